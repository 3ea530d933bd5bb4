//! From a file or bytes to text: the one place that undoes compression and encodings.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::text::Locator;
use super::{encoding, foreign, gzip};
use crate::support::error::{Error, Result, error};
use crate::support::memory::{Grow, OutOfMemory, with_room};
use crate::support::meter::Meter;
use crate::support::system::with_standard_input;

const BLOCK: usize = 1 << 18;

/// What a file is called in messages and ids.
pub fn name_of(path: &Path) -> impl std::fmt::Display {
    if path.as_os_str() == "-" { Path::new("standard input") } else { path }.display()
}

/// Gives `parse` the text that these bytes hold and the name of its encoding, and turns the byte in its error, if any, into a line and a column.
pub fn with_text<'m, T>(
    bytes: &[u8],
    meter: &mut Meter<'m>,
    parse: impl FnOnce(&str, &str, &mut Meter<'m>) -> Result<T>,
) -> Result<T> {
    let inflated;
    let bytes = if bytes.starts_with(gzip::MAGIC) {
        inflated = gzip::inflate(bytes, meter)?;
        &inflated
    } else {
        meter.job.options.check_input_length(bytes.len() as u64)?;
        bytes
    };
    foreign::refuse_binary(bytes)?;
    let (text, encoding) = encoding::decode(bytes, meter)?;
    parse(&text, encoding, meter).map_err(|error| Locator::new(text.as_bytes()).locate(error))
}

/// The same for a file, or for standard input if `path` is `-`. Its name goes before any error.
pub fn with_file<'m, T>(
    path: &Path,
    meter: &mut Meter<'m>,
    parse: impl FnOnce(&str, &str, &mut Meter<'m>) -> Result<T>,
) -> Result<T> {
    let read = || {
        if path.as_os_str() == "-" {
            return with_text(&with_standard_input(|stream| read_stream(stream, 0, meter))?, meter, parse);
        }
        let file = File::open(path).map_err(|cause| io_error(&cause))?;
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        meter.job.options.check_input_length(length)?;
        #[cfg(unix)]
        if let Some(bytes) = read_large(&file, length, meter)? {
            return with_text(&bytes, meter, parse);
        }
        with_text(&read_stream(file, length, meter)?, meter, parse)
    };
    read().map_err(|error| error.within(name_of(path)))
}

fn io_error(cause: &io::Error) -> Error {
    // `Display` of a system error allocates, and could abort.
    match (cause.kind(), cause.raw_os_error()) {
        (io::ErrorKind::OutOfMemory, _) => OutOfMemory.into(),
        (io::ErrorKind::NotFound, _) => error!(Io, "no such file"),
        (kind, Some(code)) => error!(Io, "{kind} (system error {code})"),
        (_, None) => error!(Io, "{cause}"),
    }
}

/// Reads a large file on several threads, into fresh pages that need no clearing. Gives nothing if the file is small,
/// or does not have the length that it claims.
#[cfg(unix)]
fn read_large(file: &File, length: u64, meter: &mut Meter<'_>) -> Result<Option<memmap2::MmapMut>> {
    use std::os::unix::fs::FileExt;
    use std::sync::Mutex;

    use crate::support::parallel::{Crew, lock};

    /// A huge page, so that no two threads wait for the same one.
    const PIECE: usize = 2 << 20;
    let Ok(length @ PIECE..) = usize::try_from(length) else { return Ok(None) };
    let mut bytes = memmap2::MmapMut::map_anon(length).map_err(|_| OutOfMemory)?;
    // These pages are unmapped when they are dropped, and the advice goes with them.
    #[cfg(target_os = "linux")]
    drop(bytes.advise(memmap2::Advice::HugePage));
    meter.begin(length)?;
    let pieces = Mutex::new(bytes.chunks_mut(PIECE).enumerate());
    let whole = Crew::new().map(length.div_ceil(PIECE), 1, meter, |(), _, meter| {
        let (number, piece) = lock(&pieces).next().expect("there is a piece for each chunk");
        meter.advance(piece.len());
        meter.poll()?;
        Ok(file.read_exact_at(piece, (number * PIECE) as u64).is_ok())
    })?;
    let has_ended = file.read_at(&mut [0], length as u64).is_ok_and(|count| count == 0);
    Ok((has_ended && !whole.contains(&false)).then_some(bytes))
}

fn read_stream(mut stream: impl Read, expected_length: u64, meter: &mut Meter<'_>) -> Result<Vec<u8>> {
    // One byte to spare, so that the read that finds the end needs no more room.
    let mut bytes = with_room(usize::try_from(expected_length).map_err(|_| OutOfMemory)?.saturating_add(1))?;
    let mut length = 0;
    loop {
        if length == bytes.len() {
            let room = bytes.capacity() - length;
            bytes.try_resize(length + if room == 0 { BLOCK } else { room.min(BLOCK) }, 0)?;
        }
        match stream.read(&mut bytes[length..]) {
            Ok(0) => break,
            Ok(count) => length += count,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(io_error(&cause)),
        }
        meter.job.options.check_input_length(length as u64)?;
        meter.poll()?;
    }
    bytes.truncate(length);
    Ok(bytes)
}
