//! How trees are laid out in a Newick file: what stands before each, what ends it, and where the next one starts.

use super::scanner::{comment_length, next_break};
use crate::format::text::{first_line, offset, skip_comments, skip_space};

/// No id is longer. The bound keeps the search for one from growing with the line.
const LONGEST_HEADING: usize = 1 << 12;

/// What may end a tree that starts with a parenthesis, beside a semicolon.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    SemicolonOnly,
    /// Many programs leave the last semicolon out, and the parentheses show that nothing is lost.
    EndOfText,
    EndOfLine,
}

/// An id before a tree.
pub struct Heading<'a> {
    pub id: &'a str,
    /// A tab follows the id, as when `vcpc` writes it, so it may have escapes.
    pub is_column: bool,
    /// The text from the tree on, or from the comments just before it.
    pub rest: &'a str,
}

/// The heading that `text` starts with: an id and then a tab, `=`, `:` or a space.
#[inline]
pub fn heading(text: &str) -> Option<Heading<'_>> {
    // Most trees have none. An id such as `(none)` reaches its tab before any other punctuation.
    let is_telling =
        |byte: &u8| matches!(byte, b'\t' | b',' | b':' | b';' | b'\'' | b'"' | b'[' | b'\n' | b'\r');
    if text.starts_with('(') && text.bytes().find(is_telling) != Some(b'\t') {
        return None;
    }
    let end = (0..=LONGEST_HEADING.min(text.len())).rfind(|&end| text.is_char_boundary(end))?;
    let statement = &text[..next_break(&text[..end], 0)];
    column_heading(text, statement).or_else(|| named_heading(text, statement))
}

/// As in bracket notation, the id is the first of the columns before the tree.
fn column_heading<'a>(text: &'a str, statement: &'a str) -> Option<Heading<'a>> {
    let (id, _) = statement.split_once('\t')?;
    // These tabs are layout inside a tree, or inside its one quoted label.
    let is_open = id.matches('(').count() != id.matches(')').count();
    if is_open
        || id.ends_with(" =")
        || ['\'', '"'].iter().any(|&quote| id.starts_with(quote) && id.matches(quote).count() % 2 == 1)
    {
        return None;
    }
    let columns = statement.split('\t').skip(1).map(|column| column.trim_ascii_start());
    let tree = columns.clone().find(|column| column.starts_with(['(', '['])).or_else(|| {
        let is_whole = text[statement.len()..].starts_with(';') && !id.contains(['(', '[', ':']);
        columns.last().filter(|leaf| is_whole && !leaf.is_empty() && !leaf.starts_with(':'))
    })?;
    let rest = &text[offset(text, tree)..];
    let is_tree =
        !tree.starts_with('[') || past_comments(&statement[offset(text, tree)..]).starts_with(['(', '\'']);
    is_tree.then_some(Heading { id: id.trim_ascii_end(), is_column: true, rest })
}

fn named_heading<'a>(text: &'a str, statement: &'a str) -> Option<Heading<'a>> {
    let quoted = ['\'', '"'].iter().find_map(|&quote| statement.strip_prefix(quote)?.split_once(quote));
    let after_quotes = quoted.map_or(0, |(id, _)| id.len() + 2);
    let end =
        after_quotes + statement[after_quotes..].find(['(', '[']).unwrap_or(statement.len() - after_quotes);
    let (written, tree) = (statement[..end].trim_ascii_end(), past_comments(&statement[end..]));
    let id = written.strip_suffix(['=', ':']).unwrap_or(written).trim_ascii_end();
    let is_marked = id.len() < written.len();
    let is_word = !id.contains(|c: char| c.is_ascii_whitespace() || ",)".contains(c));
    let is_count = id.bytes().all(|byte| byte.is_ascii_digit());
    let is_clear = match quoted {
        Some(_) => id.len() == after_quotes,
        None if is_marked => !id.is_empty() && !id.contains([',', ')']),
        None => is_word && !is_count && written.len() < end,
    };
    // After `=` or `:`, the tree may start on the next line.
    let is_below = is_marked && end == statement.len() && text[end..].trim_ascii_start().starts_with('(');
    let is_prose =
        tree.trim_ascii_end().contains(' ') && tree.contains(')') && !tree.contains([',', ':', '\'']);
    // A line that was cut from a NEXUS file keeps its keyword.
    let keyword =
        id.split_once(' ').filter(|(word, _)| word.eq_ignore_ascii_case("tree") && written.ends_with('='));
    let id = quoted.map(|(id, _)| id).or(keyword.map(|(_, name)| name.trim_ascii_start())).unwrap_or(id);
    (is_clear && (quoted.is_some() || !id.contains(']')) && (is_below || tree.starts_with('(') && !is_prose))
        .then_some(Heading { id, is_column: false, rest: &text[end..] })
}

/// The text after white space and closed comments.
pub fn past_comments(text: &str) -> &str {
    let mut rest = skip_space(text);
    while let Some(length) = Some(rest).filter(|rest| rest.starts_with('[')).and_then(comment_length) {
        rest = skip_space(&rest[length..]);
    }
    rest
}

/// The text after the counts that PAML and PHYLIP put before a tree.
#[inline]
pub fn past_counts(text: &str) -> &str {
    let after = text.trim_start_matches(|c: char| c.is_ascii_digit() || c.is_ascii_whitespace());
    if after.len() == text.len() {
        return text;
    }
    match text[..offset(text, after)].rfind(['\n', '\r']).map(|end| skip_space(&text[end..])) {
        Some(line) if starts_tree(line) => line,
        _ if after.starts_with('(') => after,
        _ => text,
    }
}

pub fn is_comment_line(text: &str) -> bool {
    text.starts_with('#') || text.starts_with("//")
}

/// Whether the first line of `text` looks like the first of a tree.
pub fn starts_tree(text: &str) -> bool {
    match text.as_bytes().first() {
        Some(b'(') => true,
        Some(b'[') => past_comments(first_line(text)).starts_with('('),
        _ => heading(text).is_some(),
    }
}

/// A line break ends a tree only in a text where no semicolon does.
pub fn ending(text: &str) -> Ending {
    if text.trim_ascii_end().ends_with(';') {
        return Ending::EndOfText;
    }
    let mut rest = if text.contains(';') { skip_comments(text) } else { "" };
    while !rest.is_empty() {
        let end = if is_comment_line(rest) { first_line(rest).len() } else { next_break(rest, 0) };
        if rest[end..].starts_with(';') {
            return Ending::EndOfText;
        }
        rest = skip_space(&rest[end..]);
    }
    Ending::EndOfLine
}

/// Where the next tree probably starts, after the one that byte `at` is in. That one may be damaged.
pub fn next_start(text: &str, mut at: usize, ending: Ending) -> Option<usize> {
    let mut is_first_line = true;
    loop {
        let end = next_break(text, at);
        let (line, has_semicolon) = (text[at..end].trim_ascii_end(), text[end..].starts_with(';'));
        // A line after a comma goes on with the same tree, unless it is a whole tree by itself.
        let is_whole = || {
            (has_semicolon || ending == Ending::EndOfLine && !line.ends_with(','))
                && line.matches('(').count() == line.matches(')').count()
        };
        let follows_comma = || text[..at].trim_ascii_end().ends_with([',', '(']);
        if !is_first_line && starts_tree(&text[at..]) && (!follows_comma() || is_whole()) {
            return Some(at);
        }
        at = offset(text, skip_space(text.get(end + 1..)?));
        if has_semicolon {
            return Some(at);
        }
        is_first_line = false;
    }
}
