//! The integers, strings and label tables that keys, packed corpora and saved files are made of.

use std::fmt::Display;

use crate::support::error::{Error, Result, error};
use crate::support::lists::Strings;
use crate::support::memory::{Allocated, Grow, Text, collect, with_room};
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

/// Appends an *array*: a count, a width of 1, 2 or 4 bytes, and the numbers at that width, the lowest byte first.
pub fn put_array(out: &mut Vec<u8>, numbers: impl ExactSizeIterator<Item = u32> + Clone) -> Allocated {
    let width = match numbers.clone().fold(0, u32::max) {
        ..=0xff => 1,
        0x100..=0xffff => 2,
        _ => 4,
    };
    put_integer(out, numbers.len() as u64)?;
    out.try_push(width as u8)?;
    out.make_room(numbers.len().saturating_mul(width))?;
    match width {
        1 => out.extend(numbers.map(|number| number as u8)),
        2 => out.extend(numbers.flat_map(|number| (number as u16).to_le_bytes())),
        _ => out.extend(numbers.flat_map(u32::to_le_bytes)),
    }
    Ok(())
}

/// Appends an array of the lengths of some texts, and then all of them as one text.
pub fn put_texts<'a>(out: &mut Vec<u8>, texts: impl Iterator<Item = &'a str> + Clone) -> Result<()> {
    let lengths = collect(texts.clone().map(str::len))?;
    if lengths.iter().any(|&length| u32::try_from(length).is_err()) {
        return Err(error!(Limit, "an id or a value of 4 GiB or more cannot be saved"));
    }
    put_array(out, lengths.iter().map(|&length| length as u32))?;
    put_integer(out, lengths.iter().sum::<usize>() as u64)?;
    Ok(texts.into_iter().try_for_each(|text| out.try_append(text.as_bytes()))?)
}

/// An array as it is stored.
#[derive(Clone, Copy)]
pub struct Array<'a> {
    bytes: &'a [u8],
    width: usize,
}

impl<'a> Array<'a> {
    pub fn len(self) -> usize {
        self.bytes.len() / self.width
    }

    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = u32> + 'a {
        self.bytes.chunks_exact(self.width).map(|bytes| match *bytes {
            [a, b, c, d] => u32::from_le_bytes([a, b, c, d]),
            [a, b] => u16::from_le_bytes([a, b]).into(),
            _ => bytes[0].into(),
        })
    }

    /// It is quicker than [`Self::iter`], since each width has a loop of its own.
    #[inline]
    pub fn map(self, change: impl Fn(u32) -> u32) -> Allocated<Vec<u32>> {
        let (bytes, mut all) = (self.bytes, with_room(self.len())?);
        match self.width {
            1 => all.extend(bytes.iter().map(|&byte| change(byte.into()))),
            2 => all
                .extend(bytes.chunks_exact(2).map(|two| change(u16::from_le_bytes([two[0], two[1]]).into()))),
            _ => all.extend(
                bytes
                    .chunks_exact(4)
                    .map(|four| change(u32::from_le_bytes([four[0], four[1], four[2], four[3]]))),
            ),
        }
        Ok(all)
    }

    pub fn to_vec(self) -> Allocated<Vec<u32>> {
        self.map(|number| number)
    }
}

pub struct Reader<'a> {
    /// What the bytes are meant to be, for messages.
    name: &'a str,
    bytes: &'a [u8],
    pub at: usize,
    pub version: u8,
}

impl<'a> Reader<'a> {
    /// For bytes that have no version of their own.
    pub fn of(name: &'a str, bytes: &'a [u8]) -> Self {
        Self { name, bytes, at: 0, version: 0 }
    }

    /// Starts after the `magic` bytes and a version byte, which must be from 1 to `latest`.
    pub fn new(name: &'a str, bytes: &'a [u8], magic: &[u8], latest: u8) -> Result<Self> {
        let mut reader = Self::of(name, bytes);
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

    pub fn integer(&mut self) -> Result<u64> {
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

    pub fn array(&mut self) -> Result<Array<'a>> {
        let (start, count, width) = (self.at, self.count()?, self.take(1)?[0].into());
        if ![1, 2, 4].contains(&width) {
            return Err(self.error(start, "an array has a width other than 1, 2 or 4"));
        }
        Ok(Array { bytes: self.take(count.saturating_mul(width))?, width })
    }

    pub fn texts(&mut self) -> Result<Strings> {
        let (start, lengths) = (self.at, self.array()?.to_vec()?);
        Strings::cut(self.text()?, &lengths)?
            .ok_or_else(|| self.error(start, "some texts do not have their lengths"))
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
