//! From a file or bytes to a text that is held whole, with its compression and its encoding undone.

use std::path::Path;
use std::time::Duration;

use super::text::Locator;
use super::{encoding, foreign, gzip};
use crate::support::error::{Error, Result};
use crate::support::memory::{Grow, OutOfMemory, with_room};
use crate::support::meter::Meter;
use crate::support::system::Input;

const BLOCK: usize = 1 << 17;
/// A call that waits for a pipe reports progress this often, so that it can be cancelled.
pub const LONGEST_WAIT: Duration = Duration::from_millis(50);

/// What a file is called in messages and ids.
pub fn name_of(path: &Path) -> impl std::fmt::Display {
    if path.as_os_str() == "-" { Path::new("standard input") } else { path }.display()
}

/// Gives `work` these bytes, or what they inflate to.
pub fn with_inflated<'m, T>(
    bytes: &[u8],
    meter: &mut Meter<'m>,
    work: impl FnOnce(&[u8], &mut Meter<'m>) -> Result<T>,
) -> Result<T> {
    if bytes.starts_with(gzip::MAGIC) {
        return work(&gzip::inflate(bytes, meter)?, meter);
    }
    meter.job.options.check_input_length(bytes.len() as u64)?;
    work(bytes, meter)
}

/// The same for all that is in a file.
pub fn with_bytes<'m, T>(
    mut input: Input,
    meter: &mut Meter<'m>,
    work: impl FnOnce(&[u8], &mut Meter<'m>) -> Result<T>,
) -> Result<T> {
    let length = input.as_regular().map_or(0, |regular| regular.1);
    meter.job.options.check_input_length(length)?;
    #[cfg(unix)]
    if let Some(bytes) =
        input.as_regular().map(|(file, length)| read_large(file, length, meter)).transpose()?.flatten()
    {
        return with_inflated(&bytes, meter, work);
    }
    // One byte to spare, so that the read that finds the end needs no more room.
    let mut bytes = with_room(usize::try_from(length).map_err(|_| OutOfMemory)?.saturating_add(1))?;
    while read_some(&mut input, &mut bytes, LONGEST_WAIT)? != Some(0) {
        meter.job.options.check_input_length(bytes.len() as u64)?;
        meter.poll()?;
    }
    with_inflated(&bytes, meter, work)
}

/// Gives `parse` the text of some inflated bytes and the name of its encoding, and turns the byte in its error, if any, into a
/// line and a column.
pub fn with_text<'m, T>(
    bytes: &[u8],
    meter: &mut Meter<'m>,
    parse: impl FnOnce(&str, &str, &mut Meter<'m>) -> Result<T>,
) -> Result<T> {
    foreign::refuse_binary(bytes)?;
    let (text, encoding) = encoding::decode(bytes, meter)?;
    parse(&text, encoding, meter).map_err(|error| Locator::new(text.as_bytes()).locate(error))
}

/// Gives `work` a file, or standard input if `path` is `-`. Its name goes before any error.
pub fn with_input<T>(path: &Path, work: impl FnOnce(Input) -> Result<T>) -> Result<T> {
    Input::open(path).map_err(Error::of_io).and_then(work).map_err(|error| error.within(name_of(path)))
}

/// All of the above in turn.
pub fn with_file<'m, T>(
    path: &Path,
    meter: &mut Meter<'m>,
    parse: impl FnOnce(&str, &str, &mut Meter<'m>) -> Result<T>,
) -> Result<T> {
    with_input(path, |input| with_bytes(input, meter, |bytes, meter| with_text(bytes, meter, parse)))
}

/// Appends some bytes, and says how many, as [`Input::read`] does.
pub fn read_some(input: &mut Input, bytes: &mut Vec<u8>, patience: Duration) -> Result<Option<usize>> {
    let (length, room) = (bytes.len(), bytes.capacity() - bytes.len());
    bytes.try_resize(length + if room == 0 { BLOCK } else { room.min(BLOCK) }, 0)?;
    let count = input.read(&mut bytes[length..], patience).map_err(Error::of_io)?;
    bytes.truncate(length + count.unwrap_or(0));
    Ok(count)
}

/// Reads a large file on several threads, into fresh pages that need no clearing. Gives nothing if the file is small,
/// or does not have the length that it claims.
#[cfg(unix)]
fn read_large(file: &std::fs::File, length: u64, meter: &mut Meter<'_>) -> Result<Option<memmap2::MmapMut>> {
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
