//! Any JSON value as a tree.
//!
//! An object is `#object`, over a vertex for each key, in the order of the keys' bytes, over its value. An array is
//! `#array`, over its items. Anything else is a leaf.

use super::items::{Items, first_value};
use super::syntax::characters;
use super::tape::{Tape, Value};
use crate::format::reading::Reading;
use crate::format::text::error_at;
use crate::support::error::Result;
use crate::support::memory::{Allocated, Grow, Text};
use crate::support::meter::Meter;
use crate::support::options::Coloring;
use crate::tree::NONE;

const OBJECT: &str = "#object";
const ARRAY: &str = "#array";

/// Each value at the top of the text is a tree, as each line of JSON Lines is.
pub fn read(reading: &mut Reading<'_>) -> Result<()> {
    let (text, start, is_cut) = (reading.text, first_value(reading), reading.window.is_cut);
    reading.has_dropped_leaves = true;
    let all = Items::lines(text, start, is_cut);
    reading.in_parts(
        start..text.len(),
        |place| all.guess_start(place),
        |reading, part| {
            let (mut items, mut tape, mut scratch) =
                (Items::lines(text, part.start, is_cut), Tape::default(), Scratch::default());
            while let Some(item) = items.next(&mut tape, part.end, &mut reading.meter)? {
                item.and_then(|root| scratch.read(root, reading))
                    .or_else(|cause| reading.skip_tree(cause))?;
                // Here an array starts no new list.
                items.has_ended = items.at == text.len();
            }
            Ok(items.at)
        },
    )
}

#[derive(Default)]
struct Scratch<'a> {
    /// The values that are still to come, the next one last: each with its key as it is written, its token and its parent.
    unvisited: Vec<(Option<&'a str>, u32, u32)>,
    text: Text,
    quoted: Text,
}

impl<'a> Scratch<'a> {
    fn read(&mut self, root: Value<'_, 'a>, reading: &mut Reading<'_>) -> Result<()> {
        let keeps_values = reading.options.coloring != Coloring::Inner;
        if !keeps_values && !root.is_container() {
            return Err(error_at!(
                root.at,
                "this document is one value, so dropping the values would leave nothing"
            ));
        }
        self.unvisited.clear();
        self.unvisited.try_push((None, root.index, NONE))?;
        while let Some((key, token, mut parent)) = self.unvisited.pop() {
            let value = root.tape.value(token);
            if key.is_some() {
                parent = reading.add_vertex(parent, value.key().text(&mut self.text)?, value.key_at())?;
            }
            if is_python_word(value) {
                return Err(error_at!(value.at, "JSON has no NaN or Infinity; write null, or a string"));
            } else if value.is_container() {
                let vertex =
                    reading.add_vertex(parent, if value.is_object() { OBJECT } else { ARRAY }, value.at)?;
                let first = self.unvisited.len();
                self.unvisited.try_extend(
                    value
                        .parts()
                        .map(|part| (value.is_object().then(|| part.key().inside()), part.index, vertex)),
                )?;
                // Characters sort as their bytes do. Items, and members with one key, stay in the order of the text.
                let by_key = |a: &str, b: &str| {
                    if a.contains('\\') || b.contains('\\') {
                        characters(a).cmp(characters(b))
                    } else {
                        a.cmp(b)
                    }
                };
                self.unvisited[first..].sort_unstable_by(|a, b| {
                    by_key(b.0.unwrap_or_default(), a.0.unwrap_or_default()).then(b.1.cmp(&a.1))
                });
            } else if keeps_values {
                let label = self.leaf(value, &mut reading.meter)?;
                reading.add_vertex(parent, label, value.at)?;
            }
        }
        reading.close_tree("", root.at)
    }

    /// A string drops its quotes, unless it could then be taken for another value.
    fn leaf(&mut self, value: Value<'_, 'a>, meter: &mut Meter<'_>) -> Result<&str> {
        if value.first_byte() != b'"' {
            return Ok(value.scalar()?.written());
        }
        let string = value.scalar()?.text(&mut self.text)?;
        if string != OBJECT && string != ARRAY && !is_json(string, meter)? {
            return Ok(string);
        }
        self.quoted.clear();
        write_quoted(string, &mut self.quoted)?;
        Ok(&self.quoted)
    }
}

fn is_python_word(value: Value<'_, '_>) -> bool {
    matches!(value.onwards().as_bytes(), [b'N' | b'I', ..] | [b'-', b'I', ..])
}

fn is_json(string: &str, meter: &mut Meter<'_>) -> Result<bool> {
    let (text, mut tape) = (string.trim_matches([' ', '\t', '\n', '\r']), Tape::default());
    if !text.starts_with(['{', '[', '"', '-']) && !text.starts_with(|first: char| first.is_ascii_digit()) {
        return Ok(matches!(text, "true" | "false" | "null"));
    }
    match tape
        .parse(text, 0, meter)
        .map(|whole| is_python_word(whole) || whole.descendants().any(is_python_word))
    {
        Err(cause) if cause.byte().is_none() => Err(cause),
        parsed => Ok(parsed == Ok(false) && tape.end == text.len()),
    }
}

/// One spelling for each string, that of RFC 8785. A string that is JSON has no other control characters.
fn write_quoted(string: &str, out: &mut Text) -> Allocated {
    out.push("\"")?;
    string.chars().try_for_each(|character| match character {
        '"' | '\\' => write!(out, "\\{character}"),
        '\t' | '\n' | '\r' => write!(out, "{}", character.escape_default()),
        _ => out.push_char(character),
    })?;
    out.push("\"")
}
