//! The key and the fingerprint. docs/key-format.md has the bytes.

use super::vcpc::decode_with;
use crate::support::error::{Error, Result, error};
use crate::support::memory::{Allocated, Grow, Text, filled, with_room};
use crate::tree::label::{Label, Palette};
use crate::tree::{NONE, Tree};

const VERSION: u8 = 1;

impl Tree {
    /// The code and its labels as one byte string, the same on every platform. Keys are equal exactly
    /// when trees are isomorphic. Takes O(n).
    pub fn key(&self) -> Result<Vec<u8>> {
        let code = self.encode()?;
        let mut key = with_room(2 * self.size() + 8)?;
        key.push(VERSION);
        put_integer(&mut key, self.size() as u64)?;
        put_integer(&mut key, self.palette.len() as u64)?;
        let mut text = Text::default();
        for label in self.labels() {
            text.clear();
            write!(text, "{label}")?;
            put_integer(&mut key, text.len() as u64)?;
            key.try_append(text.as_bytes())?;
        }
        for &entry in code.parents_row[..self.size() - 1].iter().chain(&code.colors_row) {
            put_integer(&mut key, entry.into())?;
        }
        Ok(key)
    }

    /// The tree with this key, its vertices numbered canonically. Accepts exactly what
    /// [`key`](Self::key) can give.
    pub fn from_key(key: &[u8]) -> Result<Self> {
        let mut reader = Reader { key, at: 0 };
        match reader.bytes(1)?[0] {
            VERSION => {}
            0 => return Err(bad_key(0, "no key has version 0")),
            version => {
                return Err(error!(
                    Unsupported,
                    "the key has version {version}; this release reads {VERSION}"
                ));
            }
        }
        let size = reader.count()?;
        let palette = reader.palette()?;
        let (mut parents_row, mut colors_row) = (filled(NONE, size)?, filled(0, size)?);
        for entry in parents_row.iter_mut().take(size.saturating_sub(1)).chain(&mut colors_row) {
            let start = reader.at;
            *entry = reader.integer()?.try_into().map_err(|_| bad_key(start, "an entry has over 32 bits"))?;
        }
        if reader.at < key.len() {
            return Err(bad_key(reader.at, "bytes follow the end"));
        }
        check_colors(&colors_row, &palette)?;
        decode_with(&parents_row, &colors_row, palette)
    }

    /// XXH3-128 of the key, most significant byte first. It is not a cryptographic hash.
    pub fn fingerprint(&self) -> Result<[u8; 16]> {
        Ok(xxhash_rust::xxh3::xxh3_128(&self.key()?).to_be_bytes())
    }
}

fn put_integer(key: &mut Vec<u8>, mut value: u64) -> Allocated {
    while value >= 0x80 {
        key.try_push(value as u8 | 0x80)?;
        value >>= 7;
    }
    key.try_push(value as u8)
}

fn bad_key(byte: usize, cause: &str) -> Error {
    error!(BadCode, "byte {byte} of the key: {cause}")
}

fn check_colors(colors_row: &[u32], palette: &Palette) -> Result<()> {
    if palette.is_empty() {
        return Ok(());
    }
    let mut used = filled(false, palette.len())?;
    for (column, &color) in colors_row.iter().enumerate() {
        *(used.get_mut(color as usize)).ok_or_else(|| {
            error!(BadCode, "column {column} of the key has colour {color}, which has no label")
        })? = true;
    }
    match used.iter().position(|used| !used) {
        Some(color) => Err(error!(BadCode, "no vertex has label {color} of the key")),
        None => Ok(()),
    }
}

struct Reader<'a> {
    key: &'a [u8],
    at: usize,
}

impl<'a> Reader<'a> {
    fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        let bytes =
            self.key[self.at..].get(..count).ok_or_else(|| bad_key(self.key.len(), "it ends early"))?;
        self.at += count;
        Ok(bytes)
    }

    fn integer(&mut self) -> Result<u64> {
        let (start, mut value) = (self.at, 0);
        for shift in (0..63).step_by(7) {
            let byte = self.bytes(1)?[0];
            value |= u64::from(byte & 0x7f) << shift;
            match byte {
                0 if shift > 0 => break,
                ..0x80 => return Ok(value),
                _ => {}
            }
        }
        Err(bad_key(start, "an integer is too long"))
    }

    /// A number of things that each take a byte or more, so that a short key cannot claim much memory.
    fn count(&mut self) -> Result<usize> {
        let start = self.at;
        let count = usize::try_from(self.integer()?).ok().filter(|&count| count <= self.key.len() - self.at);
        count.ok_or_else(|| bad_key(start, "it ends before all that is counted here"))
    }

    fn palette(&mut self) -> Result<Palette> {
        let (table_start, count) = (self.at, self.count()?);
        let mut labels: Vec<Label<'a>> = with_room(count)?;
        for _ in 0..count {
            let (start, length) = (self.at, self.count()?);
            let text = std::str::from_utf8(self.bytes(length)?)
                .map_err(|_| bad_key(start, "a label is not UTF-8"))?;
            if labels.last().is_some_and(|&previous| previous >= text.into()) {
                return Err(bad_key(start, "a label is out of order"));
            }
            labels.push(text.into());
        }
        if let Some(Label::Number(_)) = labels.last() {
            return Err(bad_key(table_start, "labels are listed, but all are numbers"));
        }
        Ok(Palette::of(labels.into_iter())?.0)
    }
}
