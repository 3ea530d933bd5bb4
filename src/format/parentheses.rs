//! Newick and S-expressions both start with a parenthesis. This tells them apart, for both.

use super::evidence::Sample;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Newick,
    Sexpr,
    /// An S-expression, or Newick without its semicolon.
    Either,
}

/// What text that starts with a parenthesis is.
pub fn dialect(sample: &Sample<'_>, body: &str) -> Dialect {
    if sample.text.trim_ascii_end().ends_with(';') {
        return Dialect::Newick;
    }
    let has_punctuation = || memchr::memchr2(b',', b':', body.as_bytes()).is_some() || body.contains(");");
    match dialect_of_start(body) {
        Dialect::Newick | Dialect::Either if !has_punctuation() => Dialect::Sexpr,
        dialect => dialect,
    }
}

/// The same for a tree by itself.
pub fn is_newick(tree: &str) -> bool {
    tree.contains(',') && dialect_of_start(tree) == Dialect::Newick
}

/// Reads on only until something shows the dialect, which the first tree nearly always does.
fn dialect_of_start(body: &str) -> Dialect {
    const ENOUGH_COMMAS: usize = 1000;
    // Those that stand right after a word or a subtree, as in `(a,b)` but not in `(, ,)`.
    let mut commas = 0;
    // One that stands apart may be a word, so a tree with such a one leaves the later trees their say.
    let (mut has_lone_comma, mut seems_newick) = (false, false);
    let (mut depth, mut previous, mut after_space, mut words_side_by_side) = (0usize, b'(', false, false);
    for byte in body.bytes() {
        let is_word = |byte: u8| !b"(),:;[]".contains(&byte);
        match byte {
            _ if byte.is_ascii_whitespace() => {
                after_space = true;
                continue;
            }
            // In Newick, a subtree follows only an opening or a comma.
            b'(' if depth > 0 && (previous == b')' || after_space && is_word(previous)) => {
                return Dialect::Sexpr;
            }
            // tree-sitter's places, as in `[0, 0] - [1, 0]`, are no comments.
            b'-' if previous == b']' && after_space => return Dialect::Sexpr,
            b'(' => depth += 1,
            b')' if depth == 1 && commas > 0 && !words_side_by_side && !has_lone_comma => {
                return Dialect::Newick;
            }
            b')' if depth == 1 && commas > 0 && !words_side_by_side => (depth, seems_newick) = (0, true),
            b')' => depth = depth.saturating_sub(1),
            b';' if depth == 0 => return Dialect::Newick,
            b',' if previous == b'\'' && !after_space => return Dialect::Newick,
            b',' if commas == ENOUGH_COMMAS && !words_side_by_side => return Dialect::Newick,
            b',' if after_space => has_lone_comma = true,
            b',' => commas += usize::from(previous != b'('),
            _ => words_side_by_side |= after_space && is_word(previous) && is_word(byte),
        }
        (previous, after_space) = (byte, false);
    }
    if words_side_by_side && !seems_newick { Dialect::Either } else { Dialect::Newick }
}
