//! JSON's strings, numbers and words.

use hifijson::escape::Lex as _;
use hifijson::num::Lex as _;
use hifijson::str::Lex as _;
use hifijson::{Read as _, SliceLexer};

use crate::format::text::{error_at, offset, skip_space};
use crate::support::error::{Error, Result};

/// Python writes the last three.
const WORDS: [&str; 6] = ["null", "true", "false", "NaN", "Infinity", "-Infinity"];

/// The byte at a place, or 0 beyond the text.
#[inline(always)]
pub fn byte(text: &str, at: usize) -> u8 {
    text.as_bytes().get(at).copied().unwrap_or(0)
}

/// The first place from `at` on that is not white space.
#[inline(always)]
pub fn space(text: &str, at: usize) -> usize {
    #[inline(never)]
    fn long_space(text: &str, at: usize) -> usize {
        offset(text, skip_space(&text[at..]))
    }
    match (byte(text, at), byte(text, at + 1)) {
        (b'!'..=b'~', _) => at,
        (b' ', b'!'..=b'~') => at + 1,
        _ => long_space(text, at),
    }
}

/// Checks the string, number or word that starts at `at`, and finds its end.
#[inline(always)]
pub fn scalar_end(text: &str, at: usize) -> Result<usize> {
    match byte(text, at) {
        b'"' => return plain_string_end(text.as_bytes(), at).map_or_else(|| unusual_end(text, at), Ok),
        b'1'..=b'9' => {
            let mut end = at + 1;
            while byte(text, end).is_ascii_digit() {
                end += 1;
            }
            if !matches!(byte(text, end), b'.' | b'e' | b'E') {
                return Ok(end);
            }
        }
        b'0' if matches!(byte(text, at + 1), b',' | b'}') => return Ok(at + 1),
        _ => {}
    }
    unusual_end(text, at)
}

fn unusual_end(text: &str, at: usize) -> Result<usize> {
    let rest = &text[at..];
    if rest.starts_with('"') {
        return string_length(rest)
            .map(|length| at + length)
            .map_err(|cause| error_at!(at, "bad string: {cause}"));
    }
    let word = || WORDS.iter().find(|&word| rest.starts_with(word)).map(|word| word.len());
    Ok(at + number_length(rest).or_else(word).ok_or_else(|| expected("a JSON value", text, at))?)
}

#[cold]
pub fn expected(what: &str, text: &str, at: usize) -> Error {
    let is_python = ["'", "None", "True", "False"].iter().any(|word| text[at..].starts_with(word));
    let advice =
        if is_python { "; if this is a Python literal, write it as JSON, as json.dump does" } else { "" };
    error_at!(at, "expected {what}{advice}")
}

/// The characters that the inside of a string stands for. Half of a surrogate pair stands for none.
pub fn characters(mut rest: &str) -> impl Iterator<Item = Option<char>> {
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        rest = &rest[first.len_utf8()..];
        if first != '\\' {
            return Some(Some(first));
        }
        let mut lexer = SliceLexer::new(rest.as_bytes());
        let character = lexer.take_next().and_then(|letter| lexer.escape(letter).ok());
        rest = rest.get(rest.len() - lexer.as_slice().len()..).unwrap_or_default();
        Some(character)
    })
}

/// Most keys are too short for a call of `memcmp` to pay.
#[inline(always)]
pub fn starts_with(text: &[u8], key: &[u8]) -> bool {
    text.get(..key.len()).is_some_and(|start| match key.len() {
        2..4 => start.first_chunk::<2>() == key.first_chunk() && start.last() == key.last(),
        4..8 => start.first_chunk::<4>() == key.first_chunk() && start.last_chunk::<4>() == key.last_chunk(),
        8..=16 => {
            start.first_chunk::<8>() == key.first_chunk() && start.last_chunk::<8>() == key.last_chunk()
        }
        _ => start == key,
    })
}

/// The length of the number that a text starts with.
pub fn number_length(text: &str) -> Option<usize> {
    let mut lexer = SliceLexer::new(text.as_bytes());
    let is_number =
        matches!(text.bytes().next()?, b'-' | b'0'..=b'9') && lexer.num_ignore().validate().is_ok();
    is_number.then(|| text.len() - lexer.as_slice().len())
}

/// The length, with both quotes, of the string that a text starts with.
pub fn string_length(text: &str) -> Result<usize, hifijson::str::Error> {
    let mut lexer = SliceLexer::new(&text.as_bytes()[1..]);
    lexer.str_ignore().map(|()| text.len() - lexer.as_slice().len())
}

/// The end of the string at `at`, unless it has an escape or a fault, or is among the last few bytes.
#[inline(always)]
pub fn plain_string_end(bytes: &[u8], at: usize) -> Option<usize> {
    const EACH: u64 = u64::MAX / 255;
    // The lowest top bit that this sets is that of the first byte below `bound`.
    let below = |word: u64, bound: u8| word.wrapping_sub(EACH * u64::from(bound)) & !word;
    let mut start = at + 1;
    loop {
        let word = u64::from_le_bytes(*bytes.get(start..)?.first_chunk()?);
        let is = |byte: u8| below(word ^ (EACH * u64::from(byte)), 1);
        let stops = (is(b'"') | is(b'\\') | below(word, b' ')) & (EACH * 0x80);
        if stops != 0 {
            let index = stops.trailing_zeros() / 8;
            return ((word >> (8 * index)) as u8 == b'"').then_some(start + index as usize + 1);
        }
        start += 8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cuts_end_scalars_where_the_library_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        let pieces = [
            "\"", "\\", "a", "abcde", "é", "\n", "\u{1f}", " ", "!", "#", "]", "0", "17", ".", "e", "-", ",",
            "}",
        ];
        for _ in 0..50_000 {
            let mut text = String::from(["\"", "0", "4"][rng.usize(..3)]);
            text.extend((0..rng.usize(..12)).map(|_| pieces[rng.usize(..pieces.len())]));
            let wanted = if text.starts_with('"') { string_length(&text).ok() } else { number_length(&text) };
            assert_eq!(scalar_end(&text, 0).ok(), wanted, "{text:?}");
        }
    }
}
