//! The ids of vertices, in four bytes each. Most are small numbers, which need no other storage and no hashing.

use crate::format::rows::spelling::plain_number;
use crate::support::error::{Result, error};
use crate::support::hashing::{Map, StringIds};
use crate::support::memory::{Allocated, Grow, Text};
use crate::tree::NONE;

/// Set in an id that is the number of a stored text.
const STORED: u32 = 1 << 31;
/// Set in a number that is written with `.0`, as a data frame writes a column that has a blank.
const POINT_ZERO: u32 = 1 << 30;

/// Two ids are equal exactly when their texts are.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Id(u32);

impl Id {
    pub const EMPTY: Self = Self(u32::MAX);
    pub const ZERO: Self = Self(0);

    /// Whether it is a small number, written in the plain way.
    #[inline]
    pub fn is_plain(self) -> bool {
        self.0 < POINT_ZERO
    }
}

#[derive(Default)]
pub struct Ids {
    stored: StringIds,
    scratch: Text,
}

impl Ids {
    pub fn stored_count(&self) -> usize {
        self.stored.len()
    }

    #[inline]
    pub fn id(&mut self, text: &str) -> Result<Id> {
        let (digits, flag) = match text.as_bytes() {
            [] => return Ok(Id::EMPTY),
            [digits @ .., b'.', b'0'] => (digits, POINT_ZERO),
            digits => (digits, 0),
        };
        if matches!(digits, [b'0'] | [b'1'..=b'9', ..])
            && digits.len() <= 9
            && digits.iter().all(u8::is_ascii_digit)
        {
            return Ok(Id(
                flag | digits.iter().fold(0, |number, digit| 10 * number + u32::from(digit - b'0'))
            ));
        }
        match self.stored.id(text)? {
            number if number < STORED - 1 => Ok(Id(STORED | number)),
            _ => Err(error!(Limit, "there are more ids than the limit of {}", STORED - 1)),
        }
    }

    /// The text of an id, unless it is a small number.
    #[inline]
    pub fn stored_text(&self, id: Id) -> Option<&str> {
        id.0.checked_sub(STORED).map(|number| if id == Id::EMPTY { "" } else { self.stored.get(number) })
    }

    pub fn text<'s>(&'s self, id: Id, scratch: &'s mut Text) -> Allocated<&'s str> {
        if let Some(text) = self.stored_text(id) {
            return Ok(text);
        }
        scratch.clear();
        write!(scratch, "{}{}", id.0 & !POINT_ZERO, if id.is_plain() { "" } else { ".0" })?;
        Ok(scratch)
    }

    /// The id of the same whole number in its plain form, if it is one.
    #[inline]
    pub fn as_number(&mut self, id: Id) -> Result<Option<Id>> {
        if id.0 < STORED || id == Id::EMPTY {
            return Ok((id != Id::EMPTY).then_some(Id(id.0 & !POINT_ZERO)));
        }
        let mut scratch = std::mem::take(&mut self.scratch);
        let number = plain_number(self.stored.get(id.0 - STORED), &mut scratch)?.map(|plain| self.id(plain));
        self.scratch = scratch;
        number.transpose()
    }
}

/// Finds the vertex that has an id. It is used for one tree after another, and starting anew takes no time.
#[derive(Default)]
pub struct Directory {
    by_number: Vec<u32>,
    by_stored: Vec<u32>,
    others: Map<Id, u32>,
    /// Numbers from here on are too sparse for a list.
    number_limit: u32,
    /// The lists hold vertices plus this, so what is below it is left from earlier trees.
    first: u32,
    end: u32,
}

impl Directory {
    /// Forgets all ids, before a tree of at most `size` vertices.
    pub fn start(&mut self, size: usize) {
        let size = u32::try_from(size).unwrap_or(NONE);
        if self.end.checked_add(size).is_none() {
            *self = Self::default();
        }
        (self.first, self.end) = (self.end, self.end + size);
        self.number_limit = size.saturating_add(1024).min(POINT_ZERO);
        self.others.clear();
    }

    #[inline]
    pub fn find(&self, id: Id) -> Option<u32> {
        let entry = match id.0 {
            number if number < self.number_limit => self.by_number.get(number as usize),
            STORED.. => self.by_stored.get((id.0 - STORED) as usize),
            _ => return self.others.get(id),
        };
        entry.filter(|&&entry| entry != NONE)?.checked_sub(self.first)
    }

    /// Enters a vertex under an id that is not empty. If an earlier vertex has that id, returns it instead.
    #[inline]
    pub fn enter(&mut self, id: Id, vertex: u32) -> Allocated<Option<u32>> {
        if let Some(earlier) = self.find(id) {
            return Ok(Some(earlier));
        }
        let (list, place) = match id.0 {
            number if number < self.number_limit => (&mut self.by_number, number as usize),
            STORED.. => (&mut self.by_stored, (id.0 - STORED) as usize),
            _ => return self.others.entry(id, vertex).map(|_| None),
        };
        list.try_resize(list.len().max(place + 1), NONE)?;
        list[place] = self.first + vertex;
        Ok(None)
    }
}
