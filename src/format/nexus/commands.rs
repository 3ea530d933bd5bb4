//! The *commands* of NEXUS. Each is a keyword, some words, and a semicolon, as in `begin trees;`.

use crate::format::newick::scanner::{Scanner, comment_length, comment_within_word, next_break};
use crate::format::text::{error_at, first_line, offset, skip_space};
use crate::support::error::Result;
use crate::support::memory::Text;

#[derive(Clone, Copy, PartialEq)]
pub enum Keyword {
    /// `#NEXUS`, which has no semicolon. It comes again where files have been joined.
    Mark,
    Begin,
    End,
    Title,
    Link,
    TaxLabels,
    Translate,
    Tree,
    Other,
}

const KEYWORDS: [(&str, Keyword); 10] = [
    ("tree", Keyword::Tree),
    ("utree", Keyword::Tree),
    ("#nexus", Keyword::Mark),
    ("begin", Keyword::Begin),
    ("end", Keyword::End),
    ("endblock", Keyword::End),
    ("title", Keyword::Title),
    ("link", Keyword::Link),
    ("taxlabels", Keyword::TaxLabels),
    ("translate", Keyword::Translate),
];

/// The keyword that `text` starts with, and the text after it.
pub fn split_keyword(text: &str) -> (Keyword, &str) {
    let is_inside = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'#' | b'_');
    let (word, rest) = text.split_at(text.bytes().position(|byte| !is_inside(byte)).unwrap_or(text.len()));
    let known = KEYWORDS.iter().find(|(name, _)| word.eq_ignore_ascii_case(name));
    (known.map_or(Keyword::Other, |known| known.1), rest)
}

/// Reads the next word into `word`, and returns its place. At punctuation, or the end of the text, there is none.
pub fn next_word(scanner: &mut Scanner<'_>, word: &mut Text) -> Result<Option<usize>> {
    word.clear();
    let (next, at) = (scanner.peek()?, scanner.at);
    if let Some(b'\'' | b'"') = next {
        word.push(scanner.word()?)?;
        return Ok(Some(at));
    }
    let ends_word = |character: char| character.is_ascii_whitespace() || ",;=[".contains(character);
    loop {
        let part = scanner.rest().split(ends_word).next().unwrap_or_default();
        part.chars()
            .try_for_each(|character| word.push_char(if character == '_' { ' ' } else { character }))?;
        scanner.at += part.len();
        let Some(length) = comment_within_word(scanner.rest()) else { break };
        scanner.at += length;
    }
    Ok((!word.is_empty()).then_some(at))
}

/// Goes past the command's semicolon, and says whether there was a parenthesis on the way.
pub fn pass_command(scanner: &mut Scanner<'_>) -> Result<bool> {
    let (bytes, mut has_parenthesis) = (scanner.text.as_bytes(), false);
    while let Some(&byte) = bytes.get(scanner.at) {
        // An apostrophe inside a word, as in 5' or don't, opens no quote.
        let starts_word =
            || bytes[..scanner.at].last().is_none_or(|&last| last <= b' ' || b"=,(]'".contains(&last));
        let after = &bytes[scanner.at + 1..];
        let passed = match byte {
            b';' => {
                scanner.at += 1;
                break;
            }
            b'[' => {
                scanner.skip_comment()?;
                continue;
            }
            b'\'' if starts_word() => {
                1 + memchr::memchr(byte, after)
                    .ok_or_else(|| error_at!(scanner.at, "this quote is never closed"))?
            }
            // The standard has no double quotes, but FigTree does. They count if they close on their line.
            b'"' if starts_word() => memchr::memchr3(byte, b'\n', b'\r', after)
                .filter(|&end| after[end] == byte)
                .map_or(0, |end| end + 1),
            _ => 0,
        };
        has_parenthesis |= byte == b'(';
        scanner.at += 1 + passed;
    }
    Ok(has_parenthesis)
}

/// Where the next command probably starts, after the one that byte `at` is in. That one may lack its semicolon.
pub fn next_start(text: &str, mut at: usize) -> Option<usize> {
    loop {
        let end = next_break(text, at);
        let rest = skip_space(text.get(end + 1..)?);
        at = offset(text, rest);
        let starts_command = || match split_keyword(rest) {
            (Keyword::Tree, after) => first_line(after).contains('='),
            (Keyword::End, after) => after.trim_ascii_start().starts_with(';'),
            (Keyword::Begin, after) => first_line(after).contains(';') && !first_line(after).contains(')'),
            (keyword, _) => keyword == Keyword::Mark,
        };
        if text[end..].starts_with(';') || starts_command() {
            return Some(at);
        }
    }
}

/// Where the run of trees that starts at `at` ends: at the first command that changes how later trees are read.
pub fn end_of_trees(text: &str, mut at: usize) -> usize {
    loop {
        let rest = &text[at..];
        let next = match split_keyword(rest).0 {
            _ if rest.starts_with('[') => {
                comment_length(rest).map(|length| offset(text, skip_space(&rest[length..])))
            }
            Keyword::Tree | Keyword::Title | Keyword::Other => next_start(text, at),
            _ => return at,
        };
        let Some(next) = next else { return text.len() };
        at = next;
    }
}
