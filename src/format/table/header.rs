//! Finding the header of a table, below whatever titles, comments and rules there are.

use std::cmp::Reverse;

use super::Table;
use super::cells::{BARS, Quoting, Separator};
use super::printed::is_rule;
use crate::format::rows::Row;
use crate::format::text::{first_line, line_start, offset, skip_space};
use crate::support::error::{Error, Result, error};
use crate::support::memory::{Allocated, Text, shown};
use crate::support::names::{Excerpt, same_name};
use crate::support::options::Options;

/// How far down the header may start: in lines that are no comments, and in bytes.
const TITLE_LINES: usize = 50;
const TITLE_BYTES: usize = 1 << 20;

const SEPARATORS: [Separator; 7] = [
    Separator::Byte(b','),
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b'|'),
    Separator::Bar,
    Separator::Blanks,
    Separator::NOTHING,
];

/// For each column that a kind of table needs, the names that will do.
pub type Required<'r> = &'r [&'r [&'r str]];

/// The separator that an option names.
fn separator_named(name: &str) -> Result<Separator> {
    match name.as_bytes() {
        [] => Ok(Separator::NOTHING),
        b" " => Ok(Separator::Blanks),
        br"\t" | b"tab" => Ok(Separator::Byte(b'\t')),
        &[byte] if !b"\"\r\n".contains(&byte) => Ok(Separator::Byte(byte)),
        _ if name.strip_prefix(BARS) == Some("") => Ok(Separator::Bar),
        _ => Err(error!(BadArgument, "the separator {} is not one ASCII character, \\t or │", Excerpt(name))),
    }
}

/// The other way round.
pub fn named_separator(separator: Separator) -> Allocated<Text> {
    match separator {
        Separator::NOTHING => shown(""),
        Separator::Byte(b'\t') => shown(r"\t"),
        Separator::Byte(byte) => shown(char::from(byte)),
        Separator::Bar => shown(BARS[0]),
        Separator::Blanks => shown(' '),
    }
}

/// As much of a text as its header and first rows can be in.
pub fn start_of<'t>(text: &'t str, options: &Options<'_>) -> &'t str {
    let most = if options.header.is_some() { text.len() } else { text.len().min(2 * TITLE_BYTES) };
    &text[..(0..=most).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0)]
}

/// A line, split in one of the ways in which it could be a header.
#[derive(Clone, Copy)]
pub struct Candidate {
    /// Where its first name starts, which is after the `#` of a comment.
    pub at: usize,
    pub separator: Separator,
    pub is_commented: bool,
}

impl Candidate {
    pub fn table<'a>(self, text: &'a str, options: &Options<'a>) -> Result<Table<'a>> {
        let (mut header, has_header) = (Row::before(text, self.at), options.header != Some(0));
        self.split_names(&mut header, options)?;
        let line = first_line(&text[text[..self.at].rfind(['\n', '\r']).map_or(0, |found| found + 1)..]);
        let mut table = Table {
            text,
            separator: self.separator,
            least_cells: 1,
            has_hash_ids: false,
            comment: options.comment,
            drops_repeats: has_header,
            start: if has_header { header.end } else { self.at },
            header_line: if has_header { skip_space(line).trim_ascii_end() } else { "" },
            is_ruled: false,
            alignment: None,
            has_row_names: false,
            header,
        };
        if has_header { table.find_layout().map(|()| table) } else { Ok(table) }
    }

    /// Where there is no header, the first row shows how many columns there are, and they are named by number.
    fn split_names(self, names: &mut Row<'_>, options: &Options<'_>) -> Result<()> {
        names.split(self.at, self.separator, Quoting::Doubled)?;
        if options.header == Some(0) {
            let width = names.len();
            names.truncate(0);
            (1..=width).try_for_each(|number| names.push_made(self.at, |name| write!(name, "{number}")))?;
        }
        Ok(())
    }

    /// Prose has spaces and comments have anything, so only the other candidates are taken at their word.
    pub fn is_plain(self) -> bool {
        !self.is_commented && self.separator != Separator::Blanks
    }

    /// Where the first row starts, if it is split as the header is.
    fn first_row(self, text: &str, options: &Options<'_>) -> Result<Option<usize>> {
        let table = self.table(text, options)?;
        let width = table.header.len();
        let least = if self.separator == Separator::Blanks { width } else { 2 };
        let fits = |row: &&Row<'_>| row.len() >= least && (row.len() <= width + 1 || !table.overflows(row));
        let comment = options.comment.unwrap_or("#");
        let is_data = |row: &&Row<'_>| !(self.is_commented && text[row.at..].starts_with(comment));
        Ok(table.sample()?.iter().find(is_data).filter(fits).map(|row| row.at))
    }
}

/// Goes through the first lines, and splits each at every separator that it has. If the options name the line or the
/// separator, no other is tried.
pub struct Candidates<'a> {
    text: &'a str,
    options: &'a Options<'a>,
    separator: Option<Separator>,
    line: &'a str,
    /// How many separators this line has been tried with.
    tried: usize,
    lines_left: usize,
    pub names: Row<'a>,
}

impl<'a> Candidates<'a> {
    pub fn new(text: &'a str, options: &'a Options<'a>) -> Result<Self> {
        let (text, separator) =
            (start_of(text, options), options.separator.map(separator_named).transpose()?);
        let line = options.header.unwrap_or(0).max(1);
        let start = line_start(text, line)
            .ok_or_else(|| error!(BadArgument, "there is no line {line} for the header"))?;
        let (names, lines_left) =
            (Row::before(text, 0), if options.header.is_some() { 1 } else { TITLE_LINES });
        Ok(Self {
            text,
            options,
            separator,
            line: &text[start..start],
            tried: SEPARATORS.len(),
            lines_left,
            names,
        })
    }

    /// Puts the cells of the next candidate in `self.names`.
    pub fn next(&mut self) -> Result<Option<Candidate>> {
        loop {
            if self.tried == SEPARATORS.len() {
                let rest = self.text[offset(self.text, self.line) + self.line.len()..]
                    .trim_start_matches(['\r', '\n']);
                let is_too_far = offset(self.text, rest) > TITLE_BYTES && self.options.header.is_none();
                if rest.is_empty() || self.lines_left == 0 || is_too_far {
                    return Ok(None);
                }
                (self.line, self.tried) = (first_line(rest), 0);
                let is_comment = self.after_comment().is_some();
                if self.options.header == Some(0) && (is_comment || self.line.trim().is_empty()) {
                    self.tried = SEPARATORS.len();
                    continue;
                }
                self.lines_left -= usize::from(!is_comment || self.options.header.is_some());
            }
            let separator = self.separator.unwrap_or(SEPARATORS[self.tried]);
            self.tried = if self.separator.is_some() { SEPARATORS.len() } else { self.tried + 1 };
            let may_be_absent = separator == Separator::NOTHING || self.separator.is_some();
            if !separator.is_in(self.line) && (!may_be_absent || self.line.trim().is_empty()) {
                continue;
            }
            let names = self.after_comment().filter(|_| !self.starts_with_name(separator));
            let at = offset(self.text, names.unwrap_or(self.line));
            let candidate = Candidate { at, separator, is_commented: names.is_some() };
            // A title may have stray quotes.
            match candidate.split_names(&mut self.names, self.options) {
                Err(cause) if cause.byte().is_some() => {}
                // Where a rule shows the columns, their names may have spaces.
                Ok(())
                    if separator == Separator::Blanks
                        && is_rule(first_line(self.text[self.names.end..].trim_start())) =>
                {
                    (self.names, self.names.end) =
                        (candidate.table(self.text, self.options)?.header, self.names.end);
                    return Ok(Some(candidate));
                }
                outcome => return outcome.map(|()| Some(candidate)),
            }
        }
    }

    /// The rest of the line, if it is a comment.
    fn after_comment(&self) -> Option<&'a str> {
        let (line, start) = (skip_space(self.line), self.options.comment.unwrap_or("#"));
        (!start.is_empty() && line.starts_with(start)).then(|| line.trim_start_matches(start))
    }

    /// Whether what seems to start a comment is the name of a column, or part of one that the user gave.
    fn starts_with_name(&self, separator: Separator) -> bool {
        let first = match separator {
            Separator::Byte(byte) => skip_space(self.line).split(char::from(byte)).next(),
            _ => skip_space(self.line).split(' ').next().filter(|&word| word != "#"),
        };
        let is_given = |first| self.options.fields.iter().flatten().any(|name| same_name(name, first));
        first.is_some_and(|first| {
            first.trim() == "#" && separator != Separator::Byte(b'\t') || is_given(first)
        })
    }
}

/// The line that comes nearest to being the header of one of some kinds of table.
pub struct Header {
    pub candidate: Candidate,
    /// Its place among the kinds.
    pub kind: usize,
    /// Whether it has every column that its kind needs.
    pub is_complete: bool,
    /// How many names it has.
    pub width: usize,
    /// How many of the needed columns it has.
    found: usize,
    /// If it is sure, the byte after which lines are its rows.
    rows_after: Option<usize>,
}

/// The first of `kinds` is the most wanted. There is no header at all only if the text is blank.
pub fn search(text: &str, options: &Options<'_>, kinds: &[Required<'_>]) -> Result<Option<Header>> {
    let (mut candidates, mut checks_left) = (Candidates::new(text, options)?, TITLE_LINES);
    let mut best: Option<Header> = None;
    while let Some(candidate) = candidates.next()? {
        let names = &candidates.names;
        let width = names.cells().filter(|name| !name.is_empty()).count();
        if let Some(above) = best.as_ref().filter(|best| best.rows_after.is_some_and(|at| at < candidate.at))
        {
            // This line is a row of the best header so far, and nothing can beat a plain one of the first kind.
            if above.candidate.is_plain() && above.kind == 0 {
                break;
            }
            // A header may be repeated, and an edge may join vertices that are called `parent` and `name`.
            if !candidate.is_plain()
                || above.candidate.separator == candidate.separator && above.width == width
            {
                continue;
            }
        }
        for (kind, required) in kinds.iter().enumerate() {
            let found = required.iter().filter(|wanted| names.find(wanted).is_some()).count();
            let is_complete = found == required.len();
            let rows_after = match is_complete {
                true if candidate.is_plain() || options.header.is_some() => Some(names.end - 1),
                true if checks_left > 0 => {
                    checks_left -= 1;
                    candidate.first_row(start_of(text, options), options)?
                }
                _ => None,
            };
            let header = Header { candidate, kind, is_complete, width, found, rows_after };
            if best.as_ref().is_none_or(|best| header.rank() > best.rank()) {
                best = Some(header);
            }
        }
    }
    Ok(best)
}

impl Header {
    /// Whether it is complete, and not just a title or a comment that mentions the names.
    pub fn is_sure(&self) -> bool {
        self.rows_after.is_some()
    }

    /// The better header has the higher rank. Of equals, the first stays.
    fn rank(&self) -> impl Ord {
        let Candidate { at, separator, is_commented } = self.candidate;
        let is_split = separator != Separator::Blanks && self.width > 1;
        let is_trusted = if self.is_sure() { self.candidate.is_plain() } else { is_split };
        // Of comments, the last is nearest to the rows.
        let lateness = if is_commented && self.is_sure() { at } else { 0 };
        (
            self.is_sure(),
            self.found,
            is_trusted,
            Reverse(self.kind),
            !is_commented,
            lateness,
            is_split,
            self.width,
        )
    }

    /// The error that names a column which this header lacks.
    pub fn lack(header: Option<&Self>, text: &str, options: &Options<'_>, required: Required<'_>) -> Error {
        let mut names = Row::before(text, 0);
        if let Some(Err(cause)) = header.map(|header| header.candidate.split_names(&mut names, options)) {
            return cause;
        }
        let lacking = required.iter().find(|wanted| names.find(wanted).is_none());
        names.no_column(lacking.unwrap_or(&required[0])[0])
    }
}

impl<'a> Table<'a> {
    /// The table whose header has a column for each of `required`.
    pub fn open(text: &'a str, options: &Options<'a>, required: Required<'_>) -> Result<Self> {
        match search(text, options, &[required])? {
            Some(header) if header.is_complete => header.candidate.table(text, options),
            nearest => Err(Header::lack(nearest.as_ref(), text, options, required)),
        }
    }
}
