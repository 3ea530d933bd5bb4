//! Going from tree to tree in the formats whose trees nest brackets, and may run over many lines.

use std::ops::Range;

use super::reading::Reading;
use super::text::{error_at, lines_after, offset, skip_space, whole_lines};
use crate::support::error::{Error, Result};

/// Why the next tree could not be read.
pub enum Failure {
    Bad(Error),
    /// It was still open where the text ends.
    Unclosed(Error),
    /// It went wrong after it had taken in more than the next tree, and so counts as unclosed.
    Overran(Error),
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
        Some(Err(Failure::Bad(cause) | Failure::Unclosed(cause) | Failure::Overran(cause))) => Err(cause),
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
    let (is_cut, is_wary) =
        (reading.window.is_cut && text.len() == reading.text.len(), reading.parsed.is_wary);
    let last_line = if is_cut { whole_lines(text).len() } else { text.len() };
    reading.in_parts(range, &next_start, |reading, part| {
        let (mut scratch, mut at, mut stop) = (S::default(), part.start, part.end);
        let skips = reading.options.skip_bad;
        // An unclosed tree takes in all those after it. So that this happens only once, each later tree must end
        // before the next seems to start. That rule holds to the end of the text, so this part reads it all.
        let mut bound = is_wary.then_some(0);
        loop {
            at = offset(text, skip_space(&text[at..]));
            if at >= stop {
                return Ok(at);
            }
            bound = bound.map(|bound| if bound > at { bound } else { next_start(at).unwrap_or(text.len()) });
            let (count, end) = (reading.trees().len(), bound.unwrap_or(text.len()));
            let (reached, is_open, cause) = match read_next(reading, &mut scratch, &text[..end], at) {
                // What reaches the cut may go on after it.
                Ok(end) if is_cut && end == text.len() => {
                    reading.trees().keep_trees(count, usize::MAX);
                    return Ok(at);
                }
                Ok(end) => {
                    at = end;
                    continue;
                }
                Err(Failure::Bad(cause)) => (cause.byte(), false, cause),
                Err(Failure::Unclosed(cause)) => (Some(text.len()), end == text.len(), cause),
                Err(Failure::Overran(cause)) => (Some(text.len()), false, cause),
            };
            let next = next_start(at);
            if let Some(fault) = cause.byte().filter(|_| is_cut) {
                if fault >= last_line || skips && next.is_none() || is_open && !reading.gives_up_on(at)? {
                    reading.drop_open_tree();
                    return Ok(at);
                }
            }
            let next = next.unwrap_or(text.len());
            if skips && bound.is_none() && reached >= Some(next) && next < text.len() {
                // Once more within its bound, so that the error is about this tree and not one that it took in.
                (bound, stop, reading.parsed.is_wary) = (Some(next), text.len(), true);
                reading.drop_open_tree();
                continue;
            }
            reading.skip_tree(cause)?;
            at = next;
        }
    })
}
