//! A corpus as bytes. docs/stored-formats.md has the layout.

use super::Corpus;
use super::expand::Expanded;
use crate::code::bytes::{Reader, put_integer, put_labels, put_text};
use crate::code::put_key;
use crate::format::PACKED_MAGIC;
use crate::support::error::Result;
use crate::support::memory::{Allocated, Grow, copied, filled, with_room};
use crate::support::meter::{Job, Meter};
use crate::support::options::Options;
use crate::tree::NONE;
use crate::tree::attributes::{Attributes, EMPTY};
use crate::tree::batch::FlatTrees;
use crate::tree::check_labels;
use crate::tree::label::{Label, Palette};
use crate::tree::validate::check_parents;

/// Version 1 is still written where it can be, so that earlier releases read it.
const WITHOUT_ATTRIBUTES: u8 = 1;
const WITH_ATTRIBUTES: u8 = 2;

impl Corpus {
    /// The trees, with their vertex numbers, ids and attributes, as bytes to store or send. They are the same on every
    /// platform, and every later release reads them.
    pub fn pack(&self) -> Result<Vec<u8>> {
        let mut bytes = copied(PACKED_MAGIC)?;
        bytes.try_push(if self.trees.attributes.is_empty() {
            WITHOUT_ATTRIBUTES
        } else {
            WITH_ATTRIBUTES
        })?;
        put_labels(&mut bytes, self.palette.labels())?;
        put_integer(&mut bytes, self.size() as u64)?;
        for tree in 0..self.size() {
            let (parents, colors) = self.trees.get(tree);
            put_text(&mut bytes, self.trees.id(tree))?;
            put_integer(&mut bytes, parents.len() as u64)?;
            for (&parent, &color) in parents.iter().zip(colors) {
                put_integer(&mut bytes, parent.wrapping_add(1).into())?;
                put_integer(&mut bytes, color.into())?;
            }
        }
        if !self.trees.attributes.is_empty() {
            put_attributes(&mut bytes, &self.trees.attributes)?;
        }
        Ok(bytes)
    }

    /// The corpus that [`pack`](Self::pack) made these bytes of.
    pub fn unpack(bytes: &[u8], options: &Options<'_>) -> Result<Self> {
        let job = Job::new(options);
        let mut meter = job.meter();
        let (palette, trees) = read(bytes, &mut meter)?;
        Self::classify(trees, palette, &mut meter)
    }

    /// The [key](crate::Tree::key) of each class, back to back, as `(offsets, keys)`: class `c` has the bytes
    /// from `offsets[c]` up to `offsets[c + 1]`.
    pub fn class_keys(&self) -> Result<(Vec<u64>, Vec<u8>)> {
        let (mut offsets, mut keys) = (with_room(self.class_count() + 1)?, Vec::new());
        offsets.push(0);
        let (mut expanded, mut used, mut place_of_color) =
            (Expanded::default(), Vec::new(), filled(NONE, self.palette.len())?);
        for class in 0..self.class_count() as u32 {
            let (nodes, label) = (expanded.of(self, class)?, |color: u32| self.palette.label(color));
            used.drain(..).for_each(|color| place_of_color[color as usize] = NONE);
            if self.palette.has_names() {
                let is_new = |&color: &u32| std::mem::replace(&mut place_of_color[color as usize], 0) == NONE;
                used.try_extend(nodes.iter().map(|node| node.color).filter(is_new))?;
                used.sort_unstable();
                (0..).zip(&used).for_each(|(place, &color)| place_of_color[color as usize] = place);
            }
            // Names sort after numbers.
            let has_names = used.last().is_some_and(|&color| matches!(label(color), Label::Name(_)));
            let labels = used[..if has_names { used.len() } else { 0 }].iter().map(|&color| label(color));
            put_key(&mut keys, nodes, labels, |color| match has_names {
                true => place_of_color[color as usize],
                false => self.palette.number(color),
            })?;
            offsets.push(keys.len() as u64);
        }
        Ok((offsets, keys))
    }
}

/// The labels and the trees of a packed corpus.
pub fn read(bytes: &[u8], meter: &mut Meter<'_>) -> Result<(Palette, FlatTrees)> {
    let mut reader = Reader::new("packed corpus", bytes, PACKED_MAGIC, WITH_ATTRIBUTES)?;
    let (palette, mut trees) = (reader.palette()?, FlatTrees::default());
    for _ in 0..reader.count()? {
        let (start, id) = (reader.at, reader.text()?);
        for _ in 0..reader.count()? {
            trees.add_vertex(reader.entry()?.wrapping_sub(1), reader.entry()?)?;
        }
        let (parents, colors) = trees.open_tree();
        let checked = check_parents(parents).and_then(|()| check_labels(colors, palette.len()));
        checked.map_err(|cause| cause.unless_out_of_memory(|cause| reader.error(start, cause)))?;
        meter.tick(parents.len())?;
        trees.close_tree(id)?;
    }
    if reader.version == WITH_ATTRIBUTES {
        trees.attributes = read_attributes(&mut reader, trees.parents.len(), meter)?;
    }
    reader.finish().map(|()| (palette, trees))
}

fn put_attributes(bytes: &mut Vec<u8>, attributes: &Attributes) -> Allocated {
    put_integer(bytes, attributes.columns.len() as u64)?;
    for column in &attributes.columns {
        put_text(bytes, column.name())?;
        put_integer(bytes, column.values().len() as u64 - 1)?;
        column.values().iter().skip(1).try_for_each(|value| put_text(bytes, value))?;
        put_integer(bytes, column.cells().count() as u64)?;
        let mut next = 0;
        for (vertex, value) in column.cells() {
            put_integer(bytes, (vertex - std::mem::replace(&mut next, vertex + 1)).into())?;
            put_integer(bytes, value.into())?;
        }
    }
    Ok(())
}

fn read_attributes(
    reader: &mut Reader<'_>,
    vertex_count: usize,
    meter: &mut Meter<'_>,
) -> Result<Attributes> {
    let (mut attributes, start, count) = (Attributes::default(), reader.at, reader.count()?);
    if count == 0 {
        return Err(reader.error(start, "this version needs an attribute"));
    }
    for place in 0..count {
        let (start, name) = (reader.at, reader.text()?);
        if attributes.place_of(name)? != place {
            return Err(reader.error(start, "two attributes have one name"));
        }
        let column = &mut attributes.columns[place];
        for id in 1..=reader.count()? {
            let (start, value) = (reader.at, reader.text()?);
            if column.value_id(value)? as usize != id {
                return Err(reader.error(start, "a value is empty or repeated"));
            }
        }
        let mut next = 0u32;
        for _ in 0..reader.count()? {
            let (start, vertex, value) = (reader.at, next.saturating_add(reader.entry()?), reader.entry()?);
            if vertex as usize >= vertex_count || value == EMPTY || value as usize >= column.values().len() {
                return Err(reader.error(start, "there is no such vertex or value"));
            }
            column.set(vertex, value)?;
            next = vertex + 1;
            meter.tick(1)?;
        }
    }
    Ok(attributes)
}
