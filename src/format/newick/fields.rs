//! A vertex's *fields*: its name, its branch length, and the keys of its notes. They become attributes and labels.

use std::ops::Range;

use crate::format::reading::{Attribute, Reading, label_fields};
use crate::support::error::{Result, error};
use crate::support::memory::{Allocated, Grow, Text, collect, shown};
use crate::support::names::{Excerpt, Listed, same_name};
use crate::support::options::{Field, Options};

pub const NAME: &str = "name";
pub const LENGTH: &str = "length";
/// BEAST has notes such as `[&length=2]` beside the branch length. That key's field is `comment.length`.
const CLASH: &str = "comment.";

fn clashes(key: &str) -> bool {
    key.starts_with(['n', 'N', 'l', 'L']) && (same_name(key, NAME) || same_name(key, LENGTH))
}

/// One of the fields that labels are made of.
#[derive(Clone, Copy)]
pub struct LabelPart<'a> {
    name: &'a str,
    /// It stands for the key of just this spelling. Otherwise it is matched as a column's name is.
    is_exact_key: bool,
}

impl LabelPart<'_> {
    fn is(self, field: &str) -> bool {
        if self.is_exact_key {
            field.strip_prefix(CLASH).filter(|key| clashes(key)).or(Some(field).filter(|key| !clashes(key)))
                == Some(self.name)
        } else {
            same_name(field, self.name)
        }
    }
}

/// Where a text first has a note with a key of just this spelling.
fn key_place(text: &str, key: &str) -> Option<usize> {
    let marks: &[char] = if clashes(key) { &[':'] } else { &[':', ',', '&'] };
    let is_key = |&at: &usize| text[..at].ends_with(marks) && text[at + key.len()..].starts_with('=');
    memchr::memmem::find_iter(text.as_bytes(), key).take_while(|_| !key.is_empty()).find(is_key)
}

fn parts<'a>(options: &Options<'a>, is_key: impl Fn(&str) -> bool) -> Allocated<Vec<LabelPart<'a>>> {
    let names =
        options.fields[Field::Label as usize].into_iter().flat_map(|name| label_fields(name, &is_key));
    collect(names.map(|name| LabelPart { name, is_exact_key: is_key(name) }))
}

/// The fields that the label option names in `text`. With none, a label is the name.
pub fn label_parts<'a>(options: &Options<'a>, text: &str) -> Allocated<Vec<LabelPart<'a>>> {
    parts(options, |key| key_place(text, key).is_some())
}

/// The words of the label option that some window has had as keys. They are keys in all later windows too.
#[derive(Default)]
pub struct LabelKeys(Vec<Text>);

impl LabelKeys {
    /// As [`label_parts`], for the next window.
    pub fn label_parts<'a>(&mut self, reading: &mut Reading<'a>) -> Result<Vec<LabelPart<'a>>> {
        let option = reading.options.fields[Field::Label as usize];
        for key in option.into_iter().flat_map(|whole| [whole].into_iter().chain(whole.split('+'))) {
            let Some(at) = (!self.has(key)).then(|| key_place(reading.text, key)).flatten() else { continue };
            self.0.try_push(shown(key)?)?;
            let is_other = |field: &str| same_name(field, key) && (field != key || clashes(key));
            if reading.parsed.offered.iter().any(is_other) {
                let key = Excerpt(key);
                reading.warn("label", at, format_args!(
                    "the key {key} first appears here, so earlier trees have their labels from another field of that name"
                ))?;
            }
        }
        Ok(parts(reading.options, |key| self.has(key))?)
    }

    fn has(&self, key: &str) -> bool {
        self.0.iter().any(|seen| **seen == *key)
    }
}

/// Checks, after the last tree, that some vertex had each field that labels are made of.
pub fn check_label_parts(reading: &Reading<'_>, parts: &[LabelPart<'_>]) -> Result<()> {
    let offered = &reading.parsed.offered;
    match parts.iter().find(|part| !offered.iter().any(|field| part.is(field))) {
        Some(part) if reading.parsed.has_trees() && !reading.window.is_cut => Err(error!(
            Parse,
            "no vertex has the NHX tag {}, or a comment with that key; the fields are {}",
            Excerpt(part.name),
            Listed(offered.iter())
        )),
        _ => Ok(()),
    }
}

/// Takes the fields of the open tree. It is used only if attributes or a label field are asked for.
#[derive(Default)]
pub struct Fields {
    /// For each vertex and each part of its label, the range of `values` that holds it.
    ranges: Vec<Range<usize>>,
    values: Text,
    renamed: Text,
}

impl Fields {
    /// Returns the attributes of names and of lengths.
    pub fn begin_tree(&mut self, reading: &mut Reading<'_>) -> Result<[Option<Attribute>; 2]> {
        self.ranges.clear();
        self.values.clear();
        Ok([offer(reading, NAME)?, offer(reading, LENGTH)?])
    }

    /// Keeps the value if labels are made of this field.
    #[inline]
    pub fn keep(&mut self, parts: &[LabelPart<'_>], vertex: u32, field: &str, value: &str) -> Allocated {
        for (index, _) in parts.iter().enumerate().filter(|(_, part)| part.is(field)) {
            let place = vertex as usize * parts.len() + index;
            self.ranges.try_resize(self.ranges.len().max(place + 1), 0..0)?;
            self.ranges[place] = self.values.len()..self.values.len() + value.len();
            self.values.push(value)?;
        }
        Ok(())
    }

    /// Takes the keys of `note`, which is what stands between `[&` and `]`.
    pub fn add_note(
        &mut self,
        reading: &mut Reading<'_>,
        parts: &[LabelPart<'_>],
        vertex: u32,
        note: &str,
    ) -> Result<()> {
        let mut renamed = std::mem::take(&mut self.renamed);
        for (mut key, value) in pairs(note) {
            reading.meter.tick(1)?;
            if clashes(key) {
                renamed.clear();
                write!(renamed, "{CLASH}{key}")?;
                key = &renamed;
            }
            let attribute = offer(reading, key)?;
            reading.set(attribute, vertex, value)?;
            self.keep(parts, vertex, key, value)?;
        }
        self.renamed = renamed;
        Ok(())
    }

    /// Gives each vertex of the open tree, which starts at byte `at`, the label that its fields make.
    pub fn label_tree(
        &mut self,
        reading: &mut Reading<'_>,
        parts: &[LabelPart<'_>],
        at: usize,
    ) -> Result<()> {
        self.ranges.try_resize(reading.trees().open().len() * parts.len(), 0..0)?;
        for (vertex, ranges) in self.ranges.chunks(parts.len()).enumerate() {
            let id = reading.joined_label_id(ranges.iter().map(|range| &self.values[range.clone()]), at)?;
            reading.trees().open_tree().1[vertex] = id;
        }
        Ok(())
    }
}

/// As `Reading::attribute`, but the field is on record for `check_label_parts` even if no attribute is wanted.
fn offer(reading: &mut Reading<'_>, field: &str) -> Result<Option<Attribute>> {
    if !reading.wants_attributes() {
        reading.parsed.offered.id(field)?;
    }
    reading.attribute(field)
}

/// The keys and values of `&NHX:a=1:b=2` or `a=1,b={2,3},c="x,y"`. What has no value, such as `R`, is left out.
fn pairs(note: &str) -> impl Iterator<Item = (&str, &str)> {
    let tags = note.strip_prefix("&NHX");
    let mut rest = tags.unwrap_or(note);
    let items = std::iter::from_fn(move || {
        let length = if tags.is_some() { rest.find(':') } else { item_length(rest) };
        let item = Some(&rest[..length.unwrap_or(rest.len())]).filter(|_| !rest.is_empty());
        rest = length.map_or("", |length| &rest[length + 1..]);
        item
    });
    let pairs = items.filter_map(|item| item.split_once('=')).map(move |(key, value)| match tags {
        Some(_) => (key, value),
        None => (unquote(key.trim_start_matches('&')), unquote(value)),
    });
    pairs.filter(|(key, _)| !key.is_empty())
}

/// The place of the first comma that is not in braces or quotes.
fn item_length(text: &str) -> Option<usize> {
    let (mut depth, mut quote, mut previous) = (0usize, None, b',');
    text.bytes().position(|byte| {
        match (byte, quote) {
            (b' ', _) => return false,
            (_, Some(open)) => quote = quote.filter(|_| byte != open),
            (b'"' | b'\'', _) if previous == byte || b"={,".contains(&previous) => quote = Some(byte),
            (b'{' | b'[', _) => depth += 1,
            (b'}' | b']', _) => depth = depth.saturating_sub(1),
            (b',', _) if depth == 0 => return true,
            _ => {}
        }
        previous = byte;
        false
    })
}

fn unquote(text: &str) -> &str {
    let text = text.trim_ascii();
    ['"', '\''].iter().find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text)
}
