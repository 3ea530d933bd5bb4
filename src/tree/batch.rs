//! Many trees as they were given: what readers write and what a corpus is made from.

use std::ops::Range;

use super::Tree;
use super::label::LabelIds;
use super::validate::{MOST_VERTICES, check_size};
use crate::support::error::{Result, error};
use crate::support::lists::Strings;
use crate::support::memory::{Allocated, Grow, collect_results, copied};

/// Trees back to back, each numbering its vertices from 0.
#[derive(Debug, Default)]
pub struct FlatTrees {
    pub parents: Vec<u32>,
    pub colors: Vec<u32>,
    ends: Vec<u32>,
    /// As far as the last tree that has one.
    ids: Strings,
}

impl FlatTrees {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The parents and colours of one tree.
    pub fn get(&self, tree: usize) -> (&[u32], &[u32]) {
        let range = self.range(tree);
        (&self.parents[range.clone()], &self.colors[range])
    }

    pub fn id(&self, tree: usize) -> &str {
        if tree < self.ids.len() { self.ids.get(tree) } else { "" }
    }

    pub fn parents_mut(&mut self, tree: usize) -> &mut [u32] {
        let range = self.range(tree);
        &mut self.parents[range]
    }

    #[inline]
    pub fn range(&self, tree: usize) -> Range<usize> {
        self.start(tree)..self.ends[tree] as usize
    }

    #[inline]
    fn start(&self, tree: usize) -> usize {
        tree.checked_sub(1).map_or(0, |previous| self.ends[previous] as usize)
    }

    /// The vertices that belong to no tree yet.
    fn open(&self) -> Range<usize> {
        self.start(self.len())..self.parents.len()
    }

    pub fn try_clone(&self) -> Allocated<Self> {
        Ok(Self {
            parents: copied(&self.parents)?,
            colors: copied(&self.colors)?,
            ends: copied(&self.ends)?,
            ids: self.ids.try_clone()?,
        })
    }
}

/// Trees being gathered, vertex by vertex. Their colours are ids from `labels`.
#[derive(Debug, Default)]
pub struct Batch {
    pub trees: FlatTrees,
    pub labels: LabelIds,
}

impl Batch {
    pub fn make_room(&mut self, vertices: usize) -> Allocated {
        self.trees.parents.make_room(vertices)?;
        self.trees.colors.make_room(vertices)
    }

    /// Adds a vertex to the open tree, and returns its number there.
    #[inline(always)]
    pub fn add_vertex(&mut self, parent: u32, label_id: u32) -> Result<u32> {
        let trees = &mut self.trees;
        if trees.parents.len() == MOST_VERTICES {
            return Err(error!(Limit, "more vertices than the limit of {MOST_VERTICES}"));
        }
        let vertex = trees.open().len() as u32;
        trees.parents.try_push(parent)?;
        trees.colors.try_push(label_id)?;
        Ok(vertex)
    }

    /// The parent of a vertex of the open tree.
    #[inline]
    pub fn parent(&self, vertex: u32) -> u32 {
        self.trees.parents[self.trees.open().start + vertex as usize]
    }

    /// The parents and label ids of the open tree.
    pub fn open_tree(&mut self) -> (&mut [u32], &mut [u32]) {
        let range = self.trees.open();
        (&mut self.trees.parents[range.clone()], &mut self.trees.colors[range])
    }

    pub fn truncate_open_tree(&mut self, size: usize) {
        let end = self.trees.open().start + size;
        self.trees.parents.truncate(end);
        self.trees.colors.truncate(end);
    }

    /// Ends the open tree, whose parents must be a tree. Its id may be empty.
    #[inline]
    pub fn close_tree(&mut self, id: &str) -> Allocated {
        let trees = &mut self.trees;
        if !id.is_empty() {
            (trees.ids.len()..trees.len()).try_for_each(|_| trees.ids.push(""))?;
            trees.ids.push(id)?;
        }
        trees.ends.try_push(trees.parents.len() as u32)
    }

    /// Drops all but the first `count` trees, none of the rest having an id.
    pub fn keep_trees(&mut self, count: usize) {
        self.trees.ends.truncate(count);
        self.truncate_open_tree(0);
    }

    /// Adds a whole tree. `label_id` is asked for each vertex's.
    pub fn add(
        &mut self,
        parents: &[u32],
        mut label_id: impl FnMut(&mut LabelIds, usize) -> Allocated<u32>,
    ) -> Result<()> {
        check_size(self.trees.parents.len() + parents.len())?;
        self.trees.parents.try_append(parents)?;
        (0..parents.len())
            .try_for_each(|vertex| self.trees.colors.try_push(label_id(&mut self.labels, vertex)?))?;
        Ok(self.close_tree("")?)
    }

    pub fn add_tree(&mut self, tree: &Tree) -> Result<()> {
        let colors = tree.colors()?;
        let ids = collect_results(tree.labels().map(|label| self.labels.id(label)))?;
        self.add(&tree.parents()?, |labels, vertex| match ids.get(colors[vertex] as usize) {
            Some(&id) => Ok(id),
            None => labels.id(tree.palette.label(colors[vertex])),
        })
    }

    pub fn tree(&self, index: usize) -> Result<Tree> {
        let (parents, ids) = self.trees.get(index);
        Tree::labelled(parents, ids, |id| self.labels.label(id))
    }
}
