//! Nested objects: `{"name": "r", "children": [{"name": "a"}]}`.

use super::attributes::Members;
use super::keys::Keys;
use super::labels::Labels;
use super::strays;
use super::tape::{Value, text_of};
use super::write::START;
use crate::format::plan::Setting;
use crate::format::reading::Reading;
use crate::format::text::error_at;
use crate::support::error::Result;
use crate::support::memory::{Grow, Text};
use crate::support::names::Excerpt;
use crate::support::options::{Coloring, Field, Options};
use crate::tree::NONE;

/// The vertices of one tree, each by its token. It is kept for the next tree, to save allocations.
#[derive(Default)]
pub struct Nest {
    /// Each with its parent.
    vertices: Vec<(u32, u32)>,
    unvisited: Vec<(u32, u32)>,
    /// The members that are arrays or objects but hold no children, each with its vertex.
    strays: Vec<(u32, u32)>,
    pub scratch: [Text; 2],
}

impl Nest {
    /// Finds the first `most` vertices of a tree, in preorder.
    pub fn walk<'t, 'a>(
        &mut self,
        root: Value<'t, 'a>,
        most: usize,
        keys: &Keys<'_>,
        options: &Options<'_>,
    ) -> Result<impl Iterator<Item = Value<'t, 'a>>> {
        [&mut self.vertices, &mut self.unvisited, &mut self.strays].into_iter().for_each(Vec::clear);
        self.unvisited.try_push((root.index, NONE))?;
        while let Some((token, parent)) = self.unvisited.pop().filter(|_| self.vertices.len() < most) {
            let (number, first, mut keys_seen) = (self.vertices.len() as u32, self.unvisited.len(), 0u64);
            self.vertices.try_push((token, parent))?;
            for member in root.tape.value(token).parts() {
                match keys
                    .children
                    .iter()
                    .position(|key| member.matches(key).is_some())
                    .map(|key| 1 << (key % 64))
                {
                    Some(key) if keys_seen & key != 0 => return Err(member.repeated()),
                    Some(key) => {
                        keys_seen |= key;
                        self.add_children(member, number, keys, options)?;
                    }
                    None if member.is_container() => self.strays.try_push((member.index, token))?,
                    None => {}
                }
            }
            self.unvisited[first..].reverse();
        }
        Ok(self.vertices.iter().map(move |vertex| root.tape.value(vertex.0)))
    }

    /// The member is an array of children, one child, or null.
    #[inline(always)]
    fn add_children(
        &mut self,
        member: Value<'_, '_>,
        parent: u32,
        keys: &Keys<'_>,
        options: &Options<'_>,
    ) -> Result<()> {
        if member.is_array() {
            return member.parts().try_for_each(|child| match child.is_object() {
                true => Ok(self.unvisited.try_push((child.index, parent))?),
                false => Err(error_at!(child.at, "expected an object for each of the children; to read any JSON as a tree, add --from document")),
            });
        }
        let Some(first) = member.parts().next() else {
            return if member.is_object() { Ok(()) } else { member.objects().map(drop) };
        };
        // Where labels are not wanted, any plain key will do.
        let is_vertex = options.coloring == Coloring::Shape && !first.is_container();
        if !is_vertex && ![&keys.labels, keys.id, &keys.children].iter().any(|names| member.has(names)) {
            return Err(error_at!(
                member.at,
                "this object has no label key; if it is one child, name the label field, and if it maps names to \
                 children, write them as an array of objects"
            ));
        }
        Ok(self.unvisited.try_push((member.index, parent))?)
    }

    /// Reads a tree. In a text that is `all_leaves`, no object has the children key.
    pub fn read(
        &mut self,
        root: Value<'_, '_>,
        all_leaves: bool,
        labels: Labels,
        keys: &Keys<'_>,
        reading: &mut Reading<'_>,
    ) -> Result<()> {
        let (tape, options) = (root.tape, reading.options);
        drop(self.walk(root, usize::MAX, keys, options)?);
        // Children under another key are the likelier cause of a missing label key, so they are reported first.
        for (stray, vertex) in
            self.strays.iter().map(|&(stray, vertex)| (tape.value(stray), tape.value(vertex)))
        {
            reading.meter.tick(1)?;
            if stray.is_object() || stray.descendants().any(Value::is_object) {
                if !vertex.has(&keys.children) {
                    strays::refuse(vertex, stray, all_leaves, keys, options)?;
                }
                strays::warn_of(stray, keys, options, &mut reading.parsed.warnings)?;
            }
        }
        self.vertices.iter().try_for_each(|vertex| reading.trees().add_vertex(vertex.1, 0).map(drop))?;
        let vertices = self.vertices.iter().map(|vertex| tape.value(vertex.0));
        let labels = labels.apply(vertices.clone(), keys, &mut self.scratch, reading)?;
        if all_leaves {
            strays::warn_of_document(root, labels, keys, reading)?;
        }
        let (tree_key, id) = root.find(keys.tree)?.unzip();
        if let (None, Some(name)) = (id, options.named(Field::Tree)) {
            return Err(error_at!(root.at, "the root has no key {}", Excerpt(name)));
        }
        reading.choose(Setting::Field(Field::Tree), tree_key)?;
        if !all_leaves || options.named(Field::Children).is_some() {
            reading.choose(Setting::Field(Field::Children), Some(keys.children[0]))?;
        }
        // In what the writer gives, `parent` and `tree` are attributes like any other.
        let is_written = root.onwards().starts_with(START);
        let is_shown = |member: Value<'_, '_>| {
            !is_written && (member.has_key(keys.parent) || member.has_key(tree_key.as_slice()))
        };
        let members = Members { labels, children: &keys.children, is_written, taken: None };
        for (number, vertex) in (0..).zip(vertices).take_while(|_| !options.attributes.is_empty()) {
            members.set(vertex, number, is_shown, &mut self.scratch, reading)?;
        }
        reading.close_tree(text_of(id, &mut self.scratch[0])?, root.at)
    }
}
