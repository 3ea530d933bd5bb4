//! Labels, and the colours that stand for them.

use std::fmt;

use super::NONE;
use crate::support::hashing::{IdTable, RecentIds};
use crate::support::lists::Strings;
use crate::support::memory::{Allocated, Grow, Text, collect, copied, filled};

/// The label of a vertex. Labels are ordered: numbers by value, then names by bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label<'a> {
    /// In text, plain decimal with no sign and no leading zero.
    Number(u32),
    /// Any text that does not spell a number, the empty one included.
    Name(&'a str),
}

impl<'a> Label<'a> {
    /// Its text. A number's is written to `digits`.
    pub(crate) fn as_text<'b>(self, digits: &'b mut Text) -> Allocated<&'b str>
    where
        'a: 'b,
    {
        let Self::Name(name) = self else {
            digits.clear();
            write!(digits, "{self}")?;
            return Ok(digits);
        };
        Ok(name)
    }

    /// What a colour stands for in a table of labels, or in the empty table, its own number.
    #[inline]
    pub(crate) fn from_table(color: u32, labels: &[&'a str]) -> Self {
        labels.get(color as usize).map_or(Self::Number(color), |&text| text.into())
    }
}

impl<'a> From<&'a str> for Label<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        match text.as_bytes() {
            [digit @ b'0'..=b'9'] => Self::Number(u32::from(digit - b'0')),
            [b'1'..=b'9', ..] => text.parse().map_or(Self::Name(text), Self::Number),
            _ => Self::Name(text),
        }
    }
}

impl fmt::Display for Label<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(formatter),
            Self::Name(name) => name.fmt(formatter),
        }
    }
}

/// Distinct labels in order; a colour is a place in it. The empty palette makes each colour its own
/// label. Either way, colours compare as their labels do.
#[derive(Debug, Default)]
pub struct Palette {
    numbers: Vec<u32>,
    names: Strings,
}

impl Palette {
    /// For each colour, the one that its label has in `other`, or `NONE`.
    pub fn colors_in(&self, other: &Self) -> Allocated<Vec<u32>> {
        if std::ptr::eq(self, other) {
            return collect(0..self.len() as u32);
        }
        collect(self.labels().map(|label| other.color(label).unwrap_or(super::NONE)))
    }

    /// The palette of `labels`, which may repeat, and the colour of each.
    pub fn of<'a>(labels: impl Iterator<Item = Label<'a>>) -> Allocated<(Self, Vec<u32>)> {
        let labels = collect(labels)?;
        Self::of_places(labels.len(), |place| labels[place as usize])
    }

    fn of_places<'a>(count: usize, label: impl Fn(u32) -> Label<'a>) -> Allocated<(Self, Vec<u32>)> {
        let (mut palette, mut colors) = (Self::default(), filled(0, count)?);
        let mut previous = None;
        for some in sorted_places(count, &label)?.chunks(32) {
            // All are fetched before any is used, so that their waits on memory overlap.
            let labels: [_; 32] = std::array::from_fn(|at| some.get(at).map(|entry| label(entry.1)));
            for (&(key, place), label) in some.iter().zip(labels.into_iter().flatten()) {
                match label {
                    _ if previous.replace((key, label)) == Some((key, label)) => {}
                    Label::Number(number) => palette.numbers.try_push(number)?,
                    Label::Name(name) => palette.names.push(name)?,
                }
                colors[place as usize] = palette.len() as u32 - 1;
            }
        }
        Ok((palette, colors))
    }

    pub fn len(&self) -> usize {
        self.numbers.len() + self.names.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn has_names(&self) -> bool {
        self.names.len() > 0
    }

    #[inline]
    pub fn label(&self, color: u32) -> Label<'_> {
        match self.numbers.get(color as usize) {
            Some(&number) => Label::Number(number),
            None if self.is_empty() => Label::Number(color),
            None => Label::Name(self.names.get(color as usize - self.numbers.len())),
        }
    }

    /// The label of a colour that is known to stand for a number.
    #[inline]
    pub fn number(&self, color: u32) -> u32 {
        self.numbers[color as usize]
    }

    pub fn labels(&self) -> impl ExactSizeIterator<Item = Label<'_>> + Clone {
        (0..self.len() as u32).map(|color| self.label(color))
    }

    pub fn color(&self, label: Label<'_>) -> Option<u32> {
        let name = match label {
            Label::Number(number) if self.is_empty() => return Some(number),
            Label::Number(number) => return self.numbers.binary_search(&number).ok().map(|at| at as u32),
            Label::Name(name) => name,
        };
        let (mut low, mut high) = (0, self.names.len());
        while low < high {
            let middle = low.midpoint(high);
            match self.names.get(middle).cmp(name) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some((self.numbers.len() + middle) as u32),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }

    pub fn try_clone(&self) -> Allocated<Self> {
        Ok(Self { numbers: copied(&self.numbers)?, names: self.names.try_clone()? })
    }
}

/// The places of some labels in the labels' order, each after a key that equal labels share.
///
/// Comparing two names would wait on memory for both. So they are sorted by their first few bytes, which are kept beside
/// their places, and those that tie are sorted again by their next few.
fn sorted_places<'a>(count: usize, label: impl Fn(u32) -> Label<'a>) -> Allocated<Vec<(u64, u32)>> {
    const BYTES_IN_KEY: usize = 7;
    // A name's key is a set bit, the bytes, and how many there are, counting one more if the name goes on.
    let key = |place: u32, start: usize| match label(place) {
        Label::Number(number) => u64::from(number) << 4,
        Label::Name(name) => {
            let (rest, mut bytes) = (&name.as_bytes()[start..], [0; 8]);
            bytes[1..].iter_mut().zip(rest).for_each(|(byte, &own)| *byte = own);
            1 << 63 | u64::from_be_bytes(bytes) << 4 | rest.len().min(BYTES_IN_KEY + 1) as u64
        }
    };
    let mut sorted = collect((0..count as u32).map(|place| (0, place)))?;
    let (mut next, mut ties) = (Some((0..sorted.len(), 0)), Vec::new());
    while let Some((range, start)) = next {
        let (mut first, entries) = (range.start, &mut sorted[range]);
        entries.iter_mut().for_each(|entry| entry.0 = key(entry.1, start));
        entries.sort_unstable_by_key(|entry| entry.0);
        for tied in entries.chunk_by(|a, b| a.0 == b.0) {
            if tied.len() > 1 && tied[0].0 as usize & 15 > BYTES_IN_KEY {
                ties.try_push((first..first + tied.len(), start + BYTES_IN_KEY))?;
            }
            first += tied.len();
        }
        next = ties.pop();
    }
    Ok(sorted)
}

/// Numbers below this are looked up in an array.
const SMALL_NUMBERS: u32 = 1 << 16;

#[derive(Clone, Copy, Debug)]
enum Entry {
    Number(u32),
    Name(u32),
}

/// Gives labels ids in the order in which they are first seen.
#[derive(Debug, Default)]
pub struct LabelIds {
    entries: Vec<Entry>,
    names: Strings,
    of_small_number: Vec<u32>,
    of_others: IdTable,
    recent: RecentIds,
}

impl LabelIds {
    #[inline(always)]
    pub fn id(&mut self, label: Label<'_>) -> Allocated<u32> {
        match label {
            Label::Number(number @ ..SMALL_NUMBERS) => match self.of_small_number.get(number as usize) {
                Some(&id) if id != NONE => Ok(id),
                _ => self.add_small_number(number),
            },
            Label::Name(name) => self.recent.get(name).map_or_else(|| self.hashed_id(label), Ok),
            Label::Number(_) => self.hashed_id(label),
        }
    }

    fn add_small_number(&mut self, number: u32) -> Allocated<u32> {
        self.of_small_number.try_resize(self.of_small_number.len().max(number as usize + 1), NONE)?;
        let id = self.add(Label::Number(number))?;
        self.of_small_number[number as usize] = id;
        Ok(id)
    }

    fn hashed_id(&mut self, label: Label<'_>) -> Allocated<u32> {
        let hash = match label {
            Label::Number(number) => self.of_others.hash(number),
            Label::Name(name) => self.of_others.hash(name),
        };
        if let Some(id) = self.of_others.find(hash, |id| self.label(id) == label) {
            if let Label::Name(name) = label {
                self.recent.put(name, id)?;
            }
            return Ok(id);
        }
        let id = self.add(label)?;
        self.of_others.insert(hash, id)?;
        Ok(id)
    }

    fn add(&mut self, label: Label<'_>) -> Allocated<u32> {
        let entry = match label {
            Label::Number(number) => Entry::Number(number),
            Label::Name(name) => {
                self.names.push(name)?;
                Entry::Name(self.names.len() as u32 - 1)
            }
        };
        self.entries.try_push(entry)?;
        Ok(self.entries.len() as u32 - 1)
    }

    #[inline(always)]
    pub fn label(&self, id: u32) -> Label<'_> {
        match self.entries[id as usize] {
            Entry::Number(number) => Label::Number(number),
            Entry::Name(index) => Label::Name(self.names.get(index as usize)),
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn try_clone(&self) -> Allocated<Self> {
        let mut copy = Self::default();
        (0..self.entries.len() as u32).try_for_each(|id| copy.id(self.label(id)).map(drop))?;
        Ok(copy)
    }

    /// The palette of these labels, and the colour of each id.
    pub fn palette(&self) -> Allocated<(Palette, Vec<u32>)> {
        Palette::of_places(self.len(), |id| self.label(id))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_palette_has_its_labels_in_order() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let pieces = ["", "\0", "1", "9", "a", "é", "abcdef", "abcdefg"];
            let mut text =
                |_| (0..rng.usize(..5)).map(|_| pieces[rng.usize(..pieces.len())]).collect::<String>();
            let texts: Vec<_> = (0..60).map(&mut text).collect();
            let labels: Vec<_> = texts.iter().map(|text| Label::from(&**text)).collect();
            let (palette, colors) = Palette::of(labels.iter().copied()).unwrap();
            assert!(palette.labels().is_sorted_by(|a, b| a < b));
            assert!(colors.iter().map(|&color| palette.label(color)).eq(labels));
        }
    }
}
