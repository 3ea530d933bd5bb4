//! Recognising Newick, in a file and in a table's cell.

use super::layout::{heading, is_comment_line, past_comments, past_counts, starts_tree};
use crate::format::evidence::{Evidence, Sample};
use crate::format::parentheses::{Dialect, dialect};
use crate::format::text::{first_line, skip_space};
use crate::support::error::Result;

pub fn evidence(sample: &Sample<'_>) -> Result<Option<Evidence>> {
    let (head, ends_so) = (sample.head(), sample.text.trim_ascii_end().ends_with(';'));
    Ok(match head.as_bytes().first() {
        None => None,
        // An id may start as bracket notation does.
        Some(b'{') => {
            let has_id = heading(head).is_some_and(|heading| heading.is_column && heading.id.contains('}'));
            (has_id && first_line(head).trim_ascii_end().ends_with(';')).then_some(Evidence::Grammar)
        }
        Some(b'(') => (dialect(sample, sample.body) != Dialect::Sexpr).then_some(Evidence::Opening),
        Some(b'[' | b'\'') if ends_so => Some(Evidence::Opening),
        _ if has_ids(sample) => Some(Evidence::Opening),
        // Below comments and counts, a tree with spaces in it may look like a row below a header.
        _ if ends_so && past_preamble(sample.body).starts_with('(') => Some(Evidence::Opening),
        Some(b'[') => Some(Evidence::Hint),
        _ => {
            let body = past_preamble(sample.body);
            // A later tree is a hint too, so that a bad first one gets its own error, and can be skipped.
            let is_newick = body.starts_with('(') && dialect(sample, body) != Dialect::Sexpr
                || heading(body).is_some_and(|heading| opens_tree(sample, heading.rest, heading.is_column))
                || starts_with_leaf(body)
                || sample
                    .lines()
                    .any(|line| line.contains(");") || line.starts_with('(') && line.ends_with(';'));
            is_newick.then_some(Evidence::Hint)
        }
    })
}

/// Whether the first tree has an id. A table's title, such as `Trees (May, 2024)`, has no tree below it.
fn has_ids(sample: &Sample<'_>) -> bool {
    let mut lines = sample.lines().filter(|line| !is_comment_line(line));
    let Some(heading) = heading(sample.body) else { return false };
    lines.next().is_some_and(|line| !line.contains("\t{"))
        && lines.next().is_none_or(starts_tree)
        && opens_tree(sample, heading.rest, heading.is_column)
}

fn opens_tree(sample: &Sample<'_>, after_id: &str, is_column: bool) -> bool {
    match past_comments(after_id) {
        tree if tree.starts_with('(') => match dialect(sample, tree) {
            Dialect::Either => is_column,
            dialect => dialect == Dialect::Newick,
        },
        _ => sample.lines().next().is_some_and(|line| line.ends_with(';') && sample.text.contains(");")),
    }
}

/// The text after the comments and counts before the first tree.
fn past_preamble(mut text: &str) -> &str {
    loop {
        text = past_comments(text);
        if !is_comment_line(text) {
            return past_comments(past_counts(text));
        }
        text = &text[first_line(text).len()..];
    }
}

/// Whether the first tree is one vertex, as `A;` is. A sentence is not, nor is a column under its header.
fn starts_with_leaf(text: &str) -> bool {
    let Some((leaf, rest)) = first_line(text).split_once(';') else { return false };
    let leaf = heading(text).map_or(leaf, |heading| heading.rest.split(';').next().unwrap_or(leaf));
    let name = leaf.split(['[', ':']).next().unwrap_or(leaf);
    let is_sentence = !name.starts_with(['\'', '"']) && name.split_ascii_whitespace().nth(2).is_some();
    let below = skip_space(&text[first_line(text).len()..]);
    let is_header = ["id", "name", "label"].iter().any(|header| name.eq_ignore_ascii_case(header))
        && !below.is_empty()
        && !below.starts_with('(');
    !is_sentence && !is_header && (rest.trim().is_empty() || rest.contains('(') || below.starts_with('('))
}

/// Whether a cell clearly holds a tree. A remark in parentheses does not, nor does a pair such as `(1, 2)`.
pub fn is_cell(cell: &str) -> bool {
    let tree = past_comments(cell).trim_ascii_end();
    let Some((inside, tail)) = tree.strip_prefix('(').and_then(|rest| rest.rsplit_once(')')) else {
        return false;
    };
    let has_structure =
        inside.contains(['(', ':']) || inside.contains(char::is_alphabetic) && !inside.contains(' ');
    let is_spaced = |text: &str| text.contains(' ') && !text.contains(['\'', '[']);
    let has_prose = || is_spaced(tail) || inside.split([',', ':']).any(|part| is_spaced(part.trim_ascii()));
    tail.ends_with(';') || inside.contains(',') && has_structure && !has_prose()
}
