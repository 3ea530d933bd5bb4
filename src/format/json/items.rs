//! Going from item to item of a *list*: an array, or a run of values that follow each other, as in JSON Lines.

use super::syntax::{byte, space};
use super::tape::{Tape, Value, never_closed};
use crate::format::reading::Reading;
use crate::format::text::{error_at, first_line, lines_after, offset, skip_comments, skip_space};
use crate::support::error::Result;
use crate::support::meter::Meter;

#[derive(Clone, Copy)]
pub struct Items<'a> {
    /// Where the next item starts, or after the last, where the list ends.
    pub at: usize,
    pub has_ended: bool,
    /// Where the array opens, if this is one.
    pub array: Option<usize>,
    text: &'a str,
    /// More text may follow. The items then stop short of one that may go on there, and the list has not ended.
    is_cut: bool,
    /// A line that is cut short takes in those after it, as far as this. So that it happens only once, each item before
    /// this place must end before the next line seems to start one.
    wary_until: usize,
    /// Where that next line starts, for the item at hand.
    bound: usize,
}

impl<'a> Items<'a> {
    /// The items of the array at `at`, or else the values from there up to the next array.
    pub fn new(text: &'a str, at: usize, is_cut: bool) -> Self {
        let lines = Self::lines(text, at, is_cut);
        match (byte(text, at) == b'[').then(|| space(text, at + 1)) {
            Some(end) if byte(text, end) == b']' => Self { at: end + 1, has_ended: true, ..lines },
            Some(first) => Self { at: first, array: Some(at), ..lines },
            None => lines,
        }
    }

    /// The values from `at` up to the next array after the first.
    pub fn lines(text: &'a str, at: usize, is_cut: bool) -> Self {
        Self {
            at,
            has_ended: at == text.len() && !is_cut,
            array: None,
            text,
            is_cut,
            wary_until: 0,
            bound: 0,
        }
    }

    /// The rest of a list that an earlier window began.
    pub fn resumed(text: &'a str, array: Option<usize>, is_cut: bool) -> Self {
        let lines = Self::lines(text, space(text, 0), is_cut);
        Self {
            array,
            has_ended: array.is_none() && (lines.has_ended || byte(text, lines.at) == b'['),
            ..lines
        }
    }

    /// The items from the one at `at` on.
    pub fn from(self, at: usize) -> Self {
        Self { at, has_ended: false, wary_until: 0, bound: 0, ..self }
    }

    /// Parses the next item, if it starts before `stop`. The inner error is of a bad line, which can be passed over.
    #[inline]
    pub fn next<'t>(
        &mut self,
        tape: &'t mut Tape<'a>,
        stop: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Result<Value<'t, 'a>>>> {
        let (text, at) = (self.text, self.at);
        if self.has_ended || at >= stop.max(self.wary_until) && at < text.len() {
            return Ok(None);
        }
        if at < self.wary_until && at >= self.bound {
            self.bound = next_line_start(text, at);
        }
        let parsed =
            tape.parse(if at < self.wary_until { &text[..self.bound] } else { text }, at, meter).map(drop);
        let parsed = parsed.and_then(|()| self.check_end(tape.end));
        if self.is_cut && self.needs_more(&parsed, tape.end) {
            return Ok(None);
        }
        match (parsed, self.array) {
            (Ok(()), _) => self.pass(tape.end).map(|()| Some(Ok(tape.value(0)))),
            (Err(_), Some(open)) if at == text.len() => Err(never_closed(open)),
            (Err(fault), None) if fault.byte().is_some() => {
                self.wary_until = self.wary_until.max(tape.end);
                self.pass(next_line_start(text, at)).map(|()| Some(Err(fault)))
            }
            (Err(fault), _) => Err(fault),
        }
    }

    /// Whether what follows the cut could change what becomes of the item at hand, which was followed as far as `end`.
    fn needs_more(&self, parsed: &Result<()>, end: usize) -> bool {
        let text = self.text;
        match parsed {
            Ok(()) => end == text.len() || self.array.is_some() && space(text, end) == text.len(),
            Err(fault) if fault.byte().is_none() => false,
            Err(_) => {
                end + first_line(&text[end..]).len() == text.len()
                    || self.array.is_none() && next_line_start(text, self.at) == text.len()
            }
        }
    }

    /// Goes on after the item that ends at `end`.
    #[inline]
    pub fn pass(&mut self, end: usize) -> Result<()> {
        let (text, at) = (self.text, space(self.text, end));
        (self.at, self.has_ended) = match (self.array, byte(text, at)) {
            (None, next) => (at, at == text.len() && !self.is_cut || next == b'['),
            (Some(_), b',') => (space(text, at + 1), false),
            (Some(_), b']') => (at + 1, true),
            (Some(open), _) if at == text.len() => return Err(never_closed(open)),
            _ => return Err(error_at!(at, "expected ',' or ']'")),
        };
        Ok(())
    }

    /// Refuses a line that goes on after its item, since the item may have been closed too early.
    #[inline]
    fn check_end(&self, end: usize) -> Result<()> {
        let (text, at) = (self.text, space(self.text, end));
        match self.array.is_some()
            || matches!(byte(text, at), b'{' | b'[')
            || at == text.len()
            || text[end..at].contains(['\n', '\r'])
        {
            true => Ok(()),
            false => Err(error_at!(at, "expected an object, or the end of the line")),
        }
    }

    /// A place from `from` on where an item probably starts.
    pub fn guess_start(&self, from: usize) -> Option<usize> {
        match self.array {
            None => lines_after(self.text, from).find(|(_, line)| line.starts_with('{')).map(|line| line.0),
            Some(_) => outermost_object(self.text.as_bytes(), from),
        }
    }
}

/// Where the JSON starts. Only a file's first lines may be comments.
pub fn first_value(reading: &Reading<'_>) -> usize {
    offset(reading.text, if reading.window.is_continued { skip_space } else { skip_comments }(reading.text))
}

/// The next line after `at` that opens an object or an array, and is indented no further than `at` is.
fn next_line_start(text: &str, at: usize) -> usize {
    let indentation = at - text[..at].trim_end_matches([' ', '\t']).len();
    let mut lines = lines_after(text, at).map(|(start, line)| (start, line, line.trim_ascii_start()));
    let found =
        lines.find(|(_, line, rest)| rest.starts_with(['{', '[']) && line.len() - rest.len() <= indentation);
    found.map_or(text.len(), |(start, ..)| start)
}

/// If the array at `at` is one line of JSON Lines among several, where that line ends.
pub fn line_of_array(text: &str, at: usize) -> Option<usize> {
    let before = text[..at].trim_end_matches([' ', '\t']);
    let is_first = before.is_empty();
    let line = (is_first || before.ends_with(['\n', '\r'])).then(|| first_line(&text[at..]))?;
    let rest = skip_space(&text[at + line.len()..]);
    // An array of several lines breaks after a bracket or a comma, or before one.
    let goes_on = line.trim_ascii_end().ends_with(['[', ',']) && !rest.is_empty();
    let is_line = if rest.is_empty() { !is_first } else { !goes_on && rest.starts_with(['[', '{']) };
    is_line.then_some(at + line.len())
}

/// The first of the least deeply nested objects that start soon after `from`.
fn outermost_object(bytes: &[u8], from: usize) -> Option<usize> {
    const LEAST_BYTES: usize = 1 << 14;
    // A string seldom ends in a brace, so this is probably outside any.
    let opens_object = |&at: &usize| bytes[at + 1..].trim_ascii_start().starts_with(b"\"");
    let start = memchr::memchr_iter(b'{', &bytes[from..]).map(|found| from + found).find(opens_object)?;
    let (mut best, mut least, mut depth, mut in_string, mut at) = (start, 0, 0isize, false, start);
    // Large trees keep rising for longer, so the search goes on in proportion.
    while at < bytes.len() && at - start < LEAST_BYTES + 8 * (best - start) {
        match bytes[at] {
            b'\\' => at += 1,
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b'{' if depth < least => (best, least, depth) = (at, depth, depth + 1),
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth -= 1,
            _ => {}
        }
        at += 1;
    }
    Some(best)
}
