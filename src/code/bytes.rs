//! The integers, strings and label tables that keys and packed corpora are made of.

use std::fmt::Display;

use crate::support::error::{Error, Result, error};
use crate::support::memory::{Allocated, Grow, Text, with_room};
use crate::tree::label::{Label, Palette};

#[inline]
pub fn put_integer(out: &mut Vec<u8>, mut value: u64) -> Allocated {
    while value >= 0x80 {
        out.try_push(value as u8 | 0x80)?;
        value >>= 7;
    }
    out.try_push(value as u8)
}

pub fn put_text(out: &mut Vec<u8>, text: &str) -> Allocated {
    put_integer(out, text.len() as u64)?;
    out.try_append(text.as_bytes())
}

pub fn put_labels<'a>(out: &mut Vec<u8>, mut labels: impl ExactSizeIterator<Item = Label<'a>>) -> Allocated {
    put_integer(out, labels.len() as u64)?;
    let mut digits = Text::default();
    labels.try_for_each(|label| put_text(out, label.as_text(&mut digits)?))
}

pub struct Reader<'a> {
    /// What the bytes are meant to be, for messages.
    name: &'static str,
    bytes: &'a [u8],
    pub at: usize,
    pub version: u8,
}

impl<'a> Reader<'a> {
    /// Starts after the `magic` bytes and a version byte, which must be from 1 to `latest`.
    pub fn new(name: &'static str, bytes: &'a [u8], magic: &[u8], latest: u8) -> Result<Self> {
        let mut reader = Self { name, bytes, at: 0, version: 0 };
        match reader.take(magic.len() + 1)?.split_at(magic.len()) {
            (start, &[version]) if start == magic && (1..=latest).contains(&version) => {
                Ok(Self { version, ..reader })
            }
            (start, &[found]) if start == magic && found > latest => {
                Err(error!(Unsupported, "the {name} has version {found}; this release reads up to {latest}"))
            }
            _ => Err(reader.error(0, format_args!("no {name} starts so"))),
        }
    }

    pub fn error(&self, byte: usize, cause: impl Display) -> Error {
        error!(BadCode, "byte {byte} of the {}: {cause}", self.name)
    }

    pub fn finish(&self) -> Result<()> {
        if self.at < self.bytes.len() { Err(self.error(self.at, "bytes follow the end")) } else { Ok(()) }
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        let bytes = self.bytes[self.at..]
            .get(..count)
            .ok_or_else(|| self.error(self.bytes.len(), "it ends early"))?;
        self.at += count;
        Ok(bytes)
    }

    fn integer(&mut self) -> Result<u64> {
        let (start, mut value) = (self.at, 0);
        for shift in (0..63).step_by(7) {
            let byte = self.take(1)?[0];
            value |= u64::from(byte & 0x7f) << shift;
            match byte {
                0 if shift > 0 => break,
                ..0x80 => return Ok(value),
                _ => {}
            }
        }
        Err(self.error(start, "an integer is too long"))
    }

    pub fn entry(&mut self) -> Result<u32> {
        let start = self.at;
        self.integer()?.try_into().map_err(|_| self.error(start, "an entry has over 32 bits"))
    }

    /// A number of things that each take a byte or more, so that a few bytes cannot claim much memory.
    pub fn count(&mut self) -> Result<usize> {
        let start = self.at;
        let count =
            usize::try_from(self.integer()?).ok().filter(|&count| count <= self.bytes.len() - self.at);
        count.ok_or_else(|| self.error(start, "it ends before all that is counted here"))
    }

    pub fn text(&mut self) -> Result<&'a str> {
        let (start, length) = (self.at, self.count()?);
        std::str::from_utf8(self.take(length)?).map_err(|_| self.error(start, "some text is not UTF-8"))
    }

    pub fn palette(&mut self) -> Result<Palette> {
        let count = self.count()?;
        let mut labels: Vec<Label<'a>> = with_room(count)?;
        for _ in 0..count {
            let (start, label) = (self.at, self.text()?.into());
            if labels.last().is_some_and(|&previous| previous >= label) {
                return Err(self.error(start, "a label is out of order"));
            }
            labels.push(label);
        }
        Ok(Palette::of(labels.into_iter())?.0)
    }
}
