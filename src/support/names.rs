//! The names of columns, keys and attributes, which people and programs spell in many ways.

use std::fmt;

/// Whether two names differ at most in letter case, spaces, hyphens and underscores.
#[inline]
pub fn same_name(a: &str, b: &str) -> bool {
    !differ_at_once(a.as_bytes(), b.as_bytes()) && letters(a.chars()).eq(letters(b.chars()))
}

/// What counts in a name.
pub fn letters(name: impl Iterator<Item = char>) -> impl Iterator<Item = char> {
    name.filter(|c| !c.is_whitespace() && !matches!(c, '_' | '-' | '\u{feff}')).flat_map(char::to_lowercase)
}

/// Whether two names differ before either has anything but plain letters and digits, as most that differ do.
#[inline(always)]
pub fn differ_at_once(a: &[u8], b: &[u8]) -> bool {
    let mut plain =
        a.iter().zip(b).take_while(|(a, b)| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric());
    plain.any(|(a, b)| !a.eq_ignore_ascii_case(b))
}

/// The place of `wanted` among `names`. An exact match beats a loose one.
pub fn find_name<'a>(mut names: impl Iterator<Item = &'a str> + Clone, wanted: &str) -> Option<usize> {
    names.clone().position(|name| name == wanted).or_else(|| names.position(|name| same_name(name, wanted)))
}

/// The start of a piece of input, quoted for a message.
pub struct Excerpt<'a>(pub &'a str);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(60) {
            Some((end, _)) => write!(formatter, "{:?}...", &self.0[..end]),
            None => write!(formatter, "{:?}", self.0),
        }
    }
}

/// Some names, quoted for a message, with commas between.
pub struct Listed<I>(pub I);

impl<'a, I: Iterator<Item = &'a str> + Clone> fmt::Display for Listed<I> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_SHOWN: usize = 40;
        for (index, name) in self.0.clone().enumerate() {
            match index {
                0 => write!(formatter, "{}", Excerpt(name))?,
                MOST_SHOWN => return write!(formatter, " and {} more", self.0.clone().count() - index),
                _ => write!(formatter, ", {}", Excerpt(name))?,
            }
        }
        Ok(())
    }
}
