//! Attributes: named texts on vertices. They take no part in codes, keys, classes or relations.
//!
//! An attribute is a [`Column`] over the vertices of one tree, or of many trees back to back. A vertex that lacks
//! it has the empty text.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use crate::support::error::{Error, Result, error};
use crate::support::hashing::StringIds;
use crate::support::lists::Strings;
use crate::support::memory::{Allocated, Grow, Text, collect, collect_results, copied};
use crate::support::names::{Listed, find_name, same_name};

/// Every tree that is taken from a corpus gets a copy of each name, so they cannot be countless.
pub const MOST_ATTRIBUTES: usize = 4096;

/// The number of a value within its column.
pub type ValueId = u32;
/// The empty text, in every column.
pub const EMPTY: ValueId = 0;

/// One attribute.
#[derive(Debug)]
pub struct Column {
    name: Text,
    /// The distinct values, each once.
    values: StringIds,
    /// The value of each vertex, as far as at least one in four has one.
    dense: Vec<ValueId>,
    /// After those, `(vertex, value)` for the vertices that have one, ascending. So a rare attribute takes little room.
    sparse: Vec<(u32, ValueId)>,
}

impl Column {
    pub fn new(name: &str) -> Allocated<Self> {
        let mut column = Self {
            name: Text::default(),
            values: StringIds::default(),
            dense: Vec::new(),
            sparse: Vec::new(),
        };
        column.name.push(name)?;
        column.values.id("")?;
        Ok(column)
    }

    /// A column with these values for vertices 0, 1 and so on.
    pub fn of<'v>(name: &str, values: impl Iterator<Item = &'v str>) -> Allocated<Self> {
        let mut column = Self::new(name)?;
        for (vertex, value) in (0..).zip(values).filter(|(_, value)| !value.is_empty()) {
            let id = column.value_id(value)?;
            column.set(vertex, id)?;
        }
        Ok(column)
    }

    /// A column with these distinct values, numbered from 1. `ids` are those of `vertices`, which ascend, or with no vertices
    /// those of all. It gives nothing if they do not keep to that, or if there are not `size` vertices.
    pub fn of_cells(
        name: &str,
        values: &Strings,
        vertices: &[u32],
        ids: Vec<ValueId>,
        size: usize,
    ) -> Allocated<Option<Self>> {
        let mut column = Self::new(name)?;
        values.iter().try_for_each(|value| column.value_id(value).map(drop))?;
        let are_cells = match vertices.last() {
            Some(&last) => {
                (last as usize) < size && vertices.is_sorted_by(|a, b| a < b) && vertices.len() == ids.len()
            }
            None => ids.is_empty() || ids.len() == size,
        };
        let largest = ids.iter().copied().fold(0, u32::max) as usize;
        if !are_cells || column.values.len() != 1 + values.len() || largest > values.len() {
            return Ok(None);
        }
        if vertices.is_empty() {
            column.dense = ids;
        } else {
            vertices.iter().zip(ids).try_for_each(|(&vertex, id)| column.set(vertex, id))?;
        }
        Ok(Some(column))
    }

    /// One feature of a column of lists, such as `feats`, as a column of its own.
    pub fn of_feature(&self, name: &str, wanted: &str) -> Allocated<Self> {
        let mut column = Self::new(name)?;
        let ids = collect_results(self.values.iter().map(|list| column.value_id(feature(list, wanted))))?;
        let mut cells =
            self.cells().map(|(vertex, list)| (vertex, ids[list as usize])).filter(|cell| cell.1 != EMPTY);
        cells.try_for_each(|(vertex, id)| column.set(vertex, id)).map(|()| column)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The distinct values by their ids, the empty one first. Some may be on no vertex.
    pub fn values(&self) -> &StringIds {
        &self.values
    }

    /// The id of a value, which is added if it is new.
    #[inline]
    pub fn value_id(&mut self, value: &str) -> Allocated<ValueId> {
        self.values.id(value)
    }

    /// Gives a vertex a value. No later vertex may have one yet.
    #[inline]
    pub fn set(&mut self, vertex: u32, value: ValueId) -> Allocated {
        if vertex as usize == self.dense.len() && self.sparse.is_empty() {
            return self.dense.try_push(value);
        }
        match (self.dense.get_mut(vertex as usize), self.sparse.last_mut()) {
            (Some(earlier), _) => *earlier = value,
            (_, Some(earlier)) if earlier.0 == vertex => earlier.1 = value,
            _ => self.sparse.try_push((vertex, value))?,
        }
        let end = vertex as usize + 1;
        if !self.sparse.is_empty() && self.sparse.len() >= (end - self.dense.len()) / 4 {
            self.dense.try_resize(end, EMPTY)?;
            self.sparse.drain(..).for_each(|(vertex, value)| self.dense[vertex as usize] = value);
        }
        Ok(())
    }

    #[inline]
    pub fn id(&self, vertex: usize) -> ValueId {
        self.dense.get(vertex).copied().unwrap_or_else(|| {
            let found = self.sparse.binary_search_by_key(&vertex, |entry| entry.0 as usize);
            found.map_or(EMPTY, |at| self.sparse[at].1)
        })
    }

    #[inline]
    pub fn get(&self, vertex: usize) -> &str {
        self.values.get(self.id(vertex))
    }

    /// The values of some vertices in a row.
    pub fn ids(&self, vertices: Range<usize>) -> Allocated<Cow<'_, [ValueId]>> {
        match self.dense.get(vertices.clone()) {
            Some(ids) => Ok(ids.into()),
            None => {
                let mut ids = copied(self.dense.get(vertices.start..).unwrap_or_default())?;
                ids.try_resize(vertices.len(), EMPTY)?;
                let first = self.sparse.partition_point(|entry| (entry.0 as usize) < vertices.start);
                let within =
                    self.sparse[first..].iter().take_while(|entry| (entry.0 as usize) < vertices.end);
                within.for_each(|&(vertex, id)| ids[vertex as usize - vertices.start] = id);
                Ok(ids.into())
            }
        }
    }

    /// `(vertex, value)` for the vertices that have one, ascending.
    pub fn cells(&self) -> impl Iterator<Item = (u32, ValueId)> + Clone {
        let all = (0..).zip(self.dense.iter().copied()).chain(self.sparse.iter().copied());
        all.filter(|&(_, value)| value != EMPTY)
    }

    /// The values of these vertices, numbered anew from 0.
    pub fn gather(&self, vertices: impl Iterator<Item = usize>) -> Allocated<Self> {
        Self::of(self.name(), vertices.map(|vertex| self.get(vertex)))
    }

    fn append(&mut self, other: &Self, first_vertex: u32) -> Allocated {
        let ids = collect_results(other.values.iter().map(|value| self.value_id(value)))?;
        other.cells().try_for_each(|(vertex, value)| self.set(first_vertex + vertex, ids[value as usize]))
    }

    pub fn try_clone(&self) -> Allocated<Self> {
        let mut copy =
            Self { dense: copied(&self.dense)?, sparse: copied(&self.sparse)?, ..Self::new(self.name())? };
        self.values.iter().try_for_each(|value| copy.value_id(value).map(drop))?;
        Ok(copy)
    }
}

/// How the names of two sets of attributes are paired, when one is appended to the other.
#[derive(Clone, Copy, PartialEq)]
pub enum Pairing {
    /// For two parts of one file, which must give what the whole would.
    Exact,
    /// As a user's name is looked up, so that one file's `Length` goes on with another's `length`.
    Loose,
}

#[derive(Debug, Default)]
pub struct Attributes {
    pub columns: Vec<Column>,
}

impl Attributes {
    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.columns.iter().map(Column::name)
    }

    /// The attribute that a user means by a name.
    pub fn find(&self, name: &str) -> Option<&Column> {
        find_name(self.names(), name).map(|found| &self.columns[found])
    }

    /// As [`Self::find`], with an error that lists the names.
    pub fn get(&self, name: &str) -> Result<&Column> {
        self.find(name).ok_or_else(|| match self.is_empty() {
            true => error!(
                BadArgument,
                "there is no attribute {name:?}, nor any other: they are kept only if asked for"
            ),
            false => unknown_attribute(name, Listed(self.names())),
        })
    }

    /// The place of the column with just this name, which is added if need be.
    pub fn place_of(&mut self, name: &str) -> Result<usize> {
        let known = self.names().position(|other| other == name);
        known.map_or_else(|| self.push(Column::new(name)?), Ok)
    }

    pub fn push(&mut self, column: Column) -> Result<usize> {
        if self.columns.len() == MOST_ATTRIBUTES {
            return Err(error!(
                Limit,
                "there are more than {MOST_ATTRIBUTES} attributes; ask for some by name"
            ));
        }
        self.columns.try_push(column)?;
        Ok(self.columns.len() - 1)
    }

    /// Adds a column for each `(name, values)`, or replaces the one of that name. There are `size` vertices.
    pub fn put(&mut self, attributes: &[(&str, &[impl AsRef<str>])], size: usize) -> Result<()> {
        for &(name, values) in attributes {
            if values.len() != size {
                return Err(error!(BadArgument, "{name:?} has {} values for {size} vertices", values.len()));
            }
            let place = self.place_of(name)?;
            self.columns[place] = Column::of(name, values.iter().map(AsRef::as_ref))?;
        }
        Ok(())
    }

    /// Adds the attributes of further vertices, which are numbered from `first_vertex` on.
    pub fn append(&mut self, other: &Self, first_vertex: usize, pairing: Pairing) -> Result<()> {
        // Each of ours takes at most one of theirs, and an exact name has the first right to it.
        let mut taken = Vec::new();
        for column in &other.columns {
            let is_free = |&place: &usize| {
                !taken.contains(&place) && other.names().all(|name| name != self.columns[place].name())
            };
            let loose = if pairing == Pairing::Loose { find_name(self.names(), column.name()) } else { None };
            let place = match loose.filter(is_free) {
                Some(place) => place,
                None => self.place_of(column.name())?,
            };
            taken.try_push(place)?;
            self.columns[place].append(column, first_vertex as u32)?;
        }
        Ok(())
    }

    /// The attributes of these vertices, numbered anew from 0.
    pub fn gather(&self, vertices: impl Iterator<Item = usize> + Clone) -> Allocated<Self> {
        Ok(Self {
            columns: collect_results(self.columns.iter().map(|column| column.gather(vertices.clone())))?,
        })
    }

    /// Drops all but the first `columns` attributes, and their values on all but the first `vertices` vertices.
    pub fn truncate(&mut self, columns: usize, vertices: usize) {
        self.columns.truncate(columns);
        for column in &mut self.columns {
            column.dense.truncate(vertices);
            column.sparse.retain(|entry| (entry.0 as usize) < vertices);
        }
    }

    /// The value of one attribute on each of `size` vertices.
    pub fn values_of(&self, name: &str, size: usize) -> Result<Vec<&str>> {
        let column = self.get(name)?;
        Ok(collect((0..size).map(|vertex| column.get(vertex)))?)
    }

    pub fn try_clone(&self) -> Allocated<Self> {
        Ok(Self { columns: collect_results(self.columns.iter().map(Column::try_clone))? })
    }
}

pub fn unknown_attribute(name: &str, known: impl fmt::Display) -> Error {
    error!(BadArgument, "there is no attribute {name:?}; the attributes are {known}")
}

/// CoNLL-U's `feats` and `misc` are lists of features. `feats.Case` names one feature of one list.
pub fn split_feature_name(name: &str) -> Option<(&str, &str)> {
    name.split_once('.').filter(|(list, _)| same_name(list, "feats") || same_name(list, "misc"))
}

/// The value of a feature in a list such as `Case=Nom|Number=Plur`, or nothing.
pub fn feature<'a>(list: &'a str, name: &str) -> &'a str {
    // Only a key that starts with the name's letter, or with no letter, can be the same name.
    let letter = |byte: &u8| byte.is_ascii_alphabetic().then_some(byte | 0x20);
    let (wanted, mut rest) = (name.as_bytes().first().and_then(letter), list);
    loop {
        let (pair, after) = rest.split_at(rest.bytes().position(|byte| byte == b'|').unwrap_or(rest.len()));
        if pair.as_bytes().first().and_then(letter).zip(wanted).is_none_or(|(a, b)| a == b) {
            let (key, value) =
                pair.split_at(pair.bytes().position(|byte| byte == b'=').unwrap_or(pair.len()));
            if !value.is_empty() && (key == name || same_name(key, name)) {
                return &value[1..];
            }
        }
        let Some(next) = after.get(1..) else { return "" };
        rest = next;
    }
}
