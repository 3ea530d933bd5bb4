//! Writing a file that appears whole or not at all.

use std::ffi::OsString;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::support::error::{Error, Result};
use crate::support::memory::{Allocated, shown};

/// Has `write` fill a new file, puts that on the disk, and only then gives it the name `path`. It may be called twice. The
/// path `-` stands for standard output.
pub fn replace_file(path: &Path, mut write: impl FnMut(&mut dyn Write) -> Result<()>) -> Result<()> {
    if path.as_os_str() == "-" {
        return with_standard_output(write);
    }
    let existing = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced.
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return write(&mut File::create(path).map_err(Error::of_io)?);
    }
    let path = &past_links(path)?;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let name = shown(format_args!("/.vcpc{:016x}", RandomState::new().hash_one(0)))?;
    let spare = &joined(folder, &name)?;
    let mut fill = |file: &mut File| {
        existing
            .iter()
            .try_for_each(|existing| file.set_permissions(existing.permissions()))
            .map_err(Error::of_io)?;
        write(file)?;
        file.sync_all().map_err(Error::of_io)
    };
    let mut replace = || {
        if !fill_unnamed(folder, spare, &mut fill)? {
            fill(&mut File::create_new(spare).map_err(Error::of_io)?)?;
        }
        fs::rename(spare, path).map_err(Error::of_io)
    };
    replace().inspect_err(|_| drop(fs::remove_file(spare)))?;
    // The new name lasts through a power cut once its folder is on the disk. Not every system can be asked for that.
    drop(File::open(folder).and_then(|folder| folder.sync_all()));
    Ok(())
}

/// A path and some more text. The usual ways to make one abort if memory runs out.
pub fn joined(path: &Path, more: &str) -> Allocated<PathBuf> {
    let mut whole = OsString::new();
    whole.try_reserve_exact(path.as_os_str().len() + more.len())?;
    whole.push(path);
    whole.push(more);
    Ok(whole.into())
}

/// Fills a file that has no name, so that even a kill leaves nothing behind, and then calls it `name`. Returns whether the
/// system could do so.
#[cfg(target_os = "linux")]
fn fill_unnamed(folder: &Path, name: &Path, mut fill: impl FnMut(&mut File) -> Result<()>) -> Result<bool> {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::OpenOptionsExt;

    let Ok(mut file) = File::options().write(true).custom_flags(libc::O_TMPFILE).open(folder) else {
        return Ok(false);
    };
    fill(&mut file)?;
    let (link, name) = (shown(format_args!("/proc/self/fd/{}\0", file.as_raw_fd()))?, joined(name, "\0")?);
    let [link, name] = [link.as_ptr(), name.as_os_str().as_encoded_bytes().as_ptr()];
    // SAFETY: both names end in a NUL.
    Ok(unsafe {
        libc::linkat(libc::AT_FDCWD, link.cast(), libc::AT_FDCWD, name.cast(), libc::AT_SYMLINK_FOLLOW)
    } == 0)
}

#[cfg(not(target_os = "linux"))]
fn fill_unnamed(_: &Path, _: &Path, _: impl FnMut(&mut File) -> Result<()>) -> Result<bool> {
    Ok(false)
}

/// The file that a symbolic link leads to, which need not exist yet. The link itself then stays.
#[cfg(unix)]
fn past_links(path: &Path) -> Result<PathBuf> {
    use std::os::unix::ffi::OsStrExt;
    const MOST_LINKS: usize = 40;

    let (mut path, mut found) = (joined(path, "")?, [0u8; libc::PATH_MAX as usize]);
    for _ in 0..MOST_LINKS {
        let link = joined(&path, "\0")?;
        // SAFETY: the name ends in a NUL, and no more is written than there is room for.
        let length = unsafe {
            libc::readlink(
                link.as_os_str().as_bytes().as_ptr().cast(),
                found.as_mut_ptr().cast(),
                found.len(),
            )
        };
        let Ok(length) = usize::try_from(length) else { return Ok(path) };
        path.pop();
        path.try_reserve(length + 1).map_err(crate::support::memory::OutOfMemory::from)?;
        path.push(std::ffi::OsStr::from_bytes(&found[..length]));
    }
    Err(Error::of_io(std::io::Error::from_raw_os_error(libc::ELOOP)))
}

#[cfg(not(unix))]
fn past_links(path: &Path) -> Result<PathBuf> {
    Ok(path.canonicalize().or_else(|_| joined(path, ""))?)
}

#[cfg(unix)]
fn with_standard_output(write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    // SAFETY: the descriptor is only borrowed, and is never closed.
    let file: File = unsafe { std::os::fd::FromRawFd::from_raw_fd(libc::STDOUT_FILENO) };
    write(&mut *std::mem::ManuallyDrop::new(file))
}

#[cfg(not(unix))]
fn with_standard_output(write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    write(&mut std::io::stdout()).and_then(|()| std::io::stdout().flush().map_err(Error::of_io))
}
