//! Going from tree to tree in the formats whose trees nest brackets, and may run over many lines.

use std::ops::Range;

use super::reading::Reading;
use super::text::{error_at, lines_after, offset, skip_space};
use crate::support::error::{Error, Result};

/// Why the next tree could not be read.
pub enum Failure {
    Bad(Error),
    /// It was still open where the text ends.
    Unclosed(Error),
}

impl Failure {
    /// For a reader that stops at the first sign of trouble, having looked at the bytes in `seen`. A tree that has taken
    /// in more than the next counts as unclosed.
    pub fn after(cause: Error, seen: Range<usize>, next_start: impl Fn(usize) -> Option<usize>) -> Self {
        match next_start(seen.start).and_then(next_start) {
            Some(third) if third < seen.end => Self::Unclosed(cause),
            _ => Self::Bad(cause),
        }
    }
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(cause: E) -> Self {
        Self::Bad(cause.into())
    }
}

/// Reads the one tree of a cell, which starts with `opening`. `read` returns where the tree ends.
pub fn read_cell(cell: &str, opening: char, read: impl FnOnce() -> Result<usize, Failure>) -> Result<()> {
    match cell.starts_with(opening).then(read) {
        None => Err(error_at!(0, "expected {opening:?} to start a tree")),
        Some(Ok(end)) if end == cell.len() => Ok(()),
        Some(Ok(end)) => Err(error_at!(end, "the tree has ended, but its cell goes on")),
        Some(Err(Failure::Bad(cause) | Failure::Unclosed(cause))) => Err(cause),
    }
}

/// Reads the trees of `range`, on several threads if it is long.
///
/// `read_next(reading, scratch, text, at)` reads the tree or comment at byte `at`, and returns where it ends. `text`
/// starts as the whole text does, but may stop earlier. `starts_tree(line)` says whether a line looks like the first of
/// a tree. Threads start at such lines, and after a bad tree that is skipped, reading goes on at the next.
pub fn read_trees<S: Default>(
    reading: &mut Reading<'_>,
    range: Range<usize>,
    starts_tree: impl Fn(&str) -> bool + Sync,
    read_next: impl Fn(&mut Reading<'_>, &mut S, &str, usize) -> Result<usize, Failure> + Sync,
) -> Result<()> {
    let text = &reading.text[..range.end];
    let next_start = |at| lines_after(text, at).find(|(_, line)| starts_tree(line)).map(|line| line.0);
    read_trees_from(reading, range, next_start, read_next)
}

/// The same, where trees need not start lines. `next_start(at)` is a later place where one probably starts.
pub fn read_trees_from<S: Default>(
    reading: &mut Reading<'_>,
    range: Range<usize>,
    next_start: impl Fn(usize) -> Option<usize> + Sync,
    read_next: impl Fn(&mut Reading<'_>, &mut S, &str, usize) -> Result<usize, Failure> + Sync,
) -> Result<()> {
    let text = &reading.text[..range.end];
    reading.in_parts(range, &next_start, |reading, part| {
        let (mut scratch, mut at, mut stop) = (S::default(), part.start, part.end);
        // An unclosed tree takes in all those after it. So that this happens only once, each later tree must end
        // before the next seems to start. That rule holds to the end of the text, so this part reads it all.
        let mut bound = None;
        loop {
            at = offset(text, skip_space(&text[at..]));
            if at >= stop {
                return Ok(at);
            }
            bound = bound.map(|bound| if bound > at { bound } else { next_start(at).unwrap_or(text.len()) });
            let (reached, cause) =
                match read_next(reading, &mut scratch, &text[..bound.unwrap_or(text.len())], at) {
                    Ok(end) => {
                        at = end;
                        continue;
                    }
                    Err(Failure::Bad(cause)) => (cause.byte(), cause),
                    Err(Failure::Unclosed(cause)) => (Some(text.len()), cause),
                };
            let next = next_start(at).unwrap_or(text.len());
            if reading.options.skip_bad && bound.is_none() && reached >= Some(next) && next < text.len() {
                // Once more within its bound, so that the error is about this tree and not one that it took in.
                (bound, stop) = (Some(next), text.len());
                reading.drop_open_tree();
                continue;
            }
            reading.skip_tree(cause)?;
            at = next;
        }
    })
}
