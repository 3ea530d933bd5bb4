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
use crate::support::memory::{Allocated, Grow, Text};
use crate::support::names::Excerpt;
use crate::support::options::{Coloring, Field, Options};
use crate::tree::NONE;

#[derive(Clone, Copy)]
struct Vertex {
    token: u32,
    parent: u32,
    /// The token of its label, if that has been found.
    label: u32,
    /// A bit for each children key that it has.
    children_keys: u32,
}

/// The vertices of one tree. It is kept for the next tree, to save allocations.
#[derive(Default)]
pub struct Nest {
    vertices: Vec<Vertex>,
    /// For each depth, the vertex that the values there belong to, and whether they are its children or its members.
    owners: Vec<(u32, bool)>,
    /// The members that are arrays or objects but hold no children, each with its vertex.
    strays: Vec<(u32, u32)>,
    pub scratch: [Text; 2],
}

impl Nest {
    /// Finds the first `most` vertices of a tree, in preorder, and each one's member for the key `label`.
    ///
    /// It goes along the tape once. A loop for each object would be simpler, but the processor cannot foresee where
    /// those end, and that took a third of the time.
    pub fn walk(
        &mut self,
        root: Value<'_, '_>,
        most: usize,
        label: &[&str],
        keys: &Keys<'_>,
        options: &Options<'_>,
    ) -> Result<()> {
        self.vertices.clear();
        self.strays.clear();
        self.set_owner(0, (NONE, true))?;
        let mut next = root.index;
        while next < root.after() && self.vertices.len() < most {
            let value = root.tape.value(next);
            let (owner, is_child) = self.owners[value.depth()];
            next = value.after();
            if !is_child {
                let vertex = &mut self.vertices[owner as usize];
                let Some(key) = keys.children.iter().position(|key| value.matches(key).is_some()) else {
                    if value.is_container() {
                        self.strays.try_push((value.index, vertex.token))?;
                    }
                    if value.has_key(label) {
                        // Of two spellings, one is the better.
                        let best = if vertex.label == NONE {
                            Some(value)
                        } else {
                            root.tape.value(vertex.token).get(label[0])?
                        };
                        vertex.label = best.unwrap_or(value).index;
                    }
                    continue;
                };
                if vertex.children_keys >> (key % 32) & 1 == 1 {
                    return Err(value.repeated());
                }
                vertex.children_keys |= 1 << (key % 32);
                if value.is_array() {
                    self.set_owner(value.depth() + 1, (owner, true))?;
                    next = value.index + 1;
                    continue;
                } else if !is_one_child(value, keys, options)? {
                    continue;
                }
            } else if !value.is_object() {
                return Err(error_at!(
                    value.at,
                    "expected an object for each of the children; to read any JSON, add --from document"
                ));
            }
            self.set_owner(value.depth() + 1, (self.vertices.len() as u32, false))?;
            self.vertices.try_push(Vertex {
                token: value.index,
                parent: owner,
                label: NONE,
                children_keys: 0,
            })?;
            next = value.index + 1;
        }
        Ok(())
    }

    #[inline(always)]
    fn set_owner(&mut self, depth: usize, owner: (u32, bool)) -> Allocated {
        match self.owners.get_mut(depth) {
            Some(earlier) => *earlier = owner,
            None => self.owners.try_push(owner)?,
        }
        Ok(())
    }

    pub fn vertices<'t, 'a>(&self, root: Value<'t, 'a>) -> impl Iterator<Item = Value<'t, 'a>> + Clone {
        self.vertices.iter().map(move |vertex| root.tape.value(vertex.token))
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
        let wanted = labels.key(keys, options);
        self.walk(root, usize::MAX, wanted, keys, options)?;
        // Children under another key are the likelier cause of a missing label key, so they are reported first.
        for (stray, vertex) in
            self.strays.iter().map(|&(stray, vertex)| (tape.value(stray), tape.value(vertex)))
        {
            reading.meter.tick(1)?;
            if stray.is_object() || stray.descendants().any(Value::is_object) {
                if !vertex.has(&keys.children) {
                    strays::refuse(vertex, stray, all_leaves, keys, options)?;
                }
                strays::warn_of(vertex, stray, keys, options, &mut reading.parsed.warnings)?;
            }
        }
        let vertices = self.vertices.iter().map(|vertex| tape.value(vertex.token));
        let labels = if self.vertices.iter().any(|vertex| vertex.label != NONE) {
            for vertex in &self.vertices {
                let label = (vertex.label != NONE).then(|| tape.value(vertex.label));
                let text = text_of(label, &mut self.scratch[0])?;
                reading.add_vertex(vertex.parent, text, label.unwrap_or(root).at)?;
            }
            labels.warn_of_better_key(root, reading)?;
            reading.choose(Setting::LABEL, wanted.first().copied()).map(|()| wanted)?
        } else {
            // The colour 0 stands in until the labels are applied.
            self.vertices
                .iter()
                .try_for_each(|vertex| reading.trees().add_vertex(vertex.parent, 0).map(drop))?;
            labels.apply(vertices.clone(), keys, &mut self.scratch, reading)?
        };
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

/// Whether the value of a children key, which is no array, is one child. Null and `{}` are none.
fn is_one_child(member: Value<'_, '_>, keys: &Keys<'_>, options: &Options<'_>) -> Result<bool> {
    let Some(first) = member.parts().next() else {
        return if member.is_object() { Ok(false) } else { member.objects().map(|_| false) };
    };
    // Where labels are not wanted, any plain key will do.
    let is_vertex = options.coloring == Coloring::Shape && !first.is_container();
    if is_vertex || [&keys.labels, keys.id, &keys.children].iter().any(|names| member.has(names)) {
        return Ok(true);
    }
    Err(error_at!(
        member.at,
        "this object has no label key; if it is one child, name the label field, and if it maps names to children, \
         write them as an array of objects"
    ))
}
