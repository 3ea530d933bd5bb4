//! A file, a pipe or standard input. The last is read without the buffer that the standard library would keep for the life of
//! the process.

use std::fs::File;
use std::io::{ErrorKind, Read, Result};
use std::path::Path;
use std::time::Duration;

pub struct Input {
    /// Standard input has none.
    file: Option<File>,
}

impl Input {
    /// The path `-` stands for standard input.
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self { file: (path.as_os_str() != "-").then(|| File::open(path)).transpose()? })
    }

    /// The file and its length, if it is an ordinary one that can be read in any order.
    pub fn as_regular(&self) -> Option<(&File, u64)> {
        let metadata = self.file.as_ref()?.metadata().ok().filter(|metadata| metadata.is_file())?;
        Some((self.file.as_ref()?, metadata.len()))
    }

    /// Reads some bytes, of which there are 0 at the end. It gives nothing if none came in time, so that the caller can do
    /// something else, or be cancelled.
    pub fn read(&mut self, buffer: &mut [u8], patience: Duration) -> Result<Option<usize>> {
        match self.read_in_time(buffer, patience) {
            Err(cause) if matches!(cause.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    #[cfg(unix)]
    fn read_in_time(&mut self, buffer: &mut [u8], patience: Duration) -> Result<usize> {
        use std::os::fd::{AsRawFd, FromRawFd};

        // SAFETY: the descriptor is only borrowed, and is never closed.
        let standard = std::mem::ManuallyDrop::new(unsafe { File::from_raw_fd(libc::STDIN_FILENO) });
        let mut file = self.file.as_ref().unwrap_or(&standard);
        let mut wanted = libc::pollfd { fd: file.as_raw_fd(), events: libc::POLLIN, revents: 0 };
        // SAFETY: it is given the one entry that it is told of.
        match unsafe { libc::poll(&mut wanted, 1, patience.as_millis() as libc::c_int) } {
            0 => Err(ErrorKind::WouldBlock.into()),
            -1 => Err(std::io::Error::last_os_error()),
            _ => file.read(buffer),
        }
    }

    #[cfg(not(unix))]
    fn read_in_time(&mut self, buffer: &mut [u8], _: Duration) -> Result<usize> {
        match &mut self.file {
            Some(file) => file.read(buffer),
            None => std::io::stdin().read(buffer),
        }
    }
}
