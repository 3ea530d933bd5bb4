//! Distinct subtrees, each stored once. A *shape* is a colour and runs of smaller shapes.

use super::NONE;
use super::validate::parents_come_first;
use crate::support::hashing::IdTable;
use crate::support::lists::Span;
use crate::support::memory::{Allocated, Grow};

/// Equal children.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Run {
    pub shape: u32,
    pub copies: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub color: u32,
    pub size: u32,
    pub runs: Span,
}

/// Shapes, numbered so that children come before their parents.
#[derive(Debug, Default)]
pub struct Shapes {
    pub list: Vec<Shape>,
    /// Each shape's children, the largest first.
    pub runs: Vec<Run>,
}

impl Shapes {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn view(&self) -> ShapeView<'_> {
        ShapeView { list: &self.list, runs: &self.runs }
    }
}

/// Shapes with their children in some order.
#[derive(Clone, Copy)]
pub struct ShapeView<'a> {
    pub list: &'a [Shape],
    pub runs: &'a [Run],
}

impl<'a> ShapeView<'a> {
    pub fn len(self) -> usize {
        self.list.len()
    }

    pub fn ids(self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    #[inline]
    pub fn color(self, shape: u32) -> u32 {
        self.list[shape as usize].color
    }

    #[inline]
    pub fn size(self, shape: u32) -> u32 {
        self.list[shape as usize].size
    }

    #[inline]
    pub fn runs(self, shape: u32) -> &'a [Run] {
        &self.runs[self.list[shape as usize].runs.range()]
    }
}

/// A vertex of the tree that is being added.
#[derive(Clone, Copy)]
struct Pending {
    shape: u32,
    size: u32,
    first_child: u32,
    next_sibling: u32,
}

/// Adds trees to [`Shapes`]. Colours must be dense, since they index an array.
#[derive(Default)]
pub struct ShapeInterner {
    shapes: Shapes,
    leaf_of_color: Vec<u32>,
    /// For each shape, the first shape that had it as its largest child. Most have only one, which
    /// then never goes through `table`.
    first_parent: Vec<u32>,
    table: IdTable,
    pending: Vec<Pending>,
    unfinished_children: Vec<u32>,
    children: Vec<u64>,
    runs: Vec<Run>,
}

impl ShapeInterner {
    /// Stores every subtree of a tree, and returns the shape of the whole.
    pub fn add(&mut self, parents: &[u32], colors: &[u32]) -> Allocated<u32> {
        self.pending.clear();
        let blank = Pending { shape: NONE, size: 1, first_child: NONE, next_sibling: NONE };
        self.pending.try_resize(parents.len(), blank)?;
        let mut shape = NONE;
        if parents_come_first(parents) {
            for vertex in (0..parents.len()).rev() {
                shape = self.finish(vertex, parents[vertex], colors[vertex])?;
            }
            return Ok(shape);
        }
        self.unfinished_children.clear();
        self.unfinished_children.try_resize(parents.len(), 0)?;
        for &parent in parents.iter().filter(|&&parent| parent != NONE) {
            self.unfinished_children[parent as usize] += 1;
        }
        for mut vertex in 0..parents.len() {
            while self.unfinished_children[vertex] == 0 && self.pending[vertex].shape == NONE {
                shape = self.finish(vertex, parents[vertex], colors[vertex])?;
                if parents[vertex] != NONE {
                    vertex = parents[vertex] as usize;
                    self.unfinished_children[vertex] -= 1;
                }
            }
        }
        Ok(shape)
    }

    pub fn into_shapes(self) -> Shapes {
        self.shapes
    }

    /// Finds the shape of a vertex whose children are done.
    #[inline]
    fn finish(&mut self, vertex: usize, parent: u32, color: u32) -> Allocated<u32> {
        let Pending { size, first_child, .. } = self.pending[vertex];
        let shape = if first_child == NONE {
            self.leaf(color)?
        } else {
            self.gather_runs(first_child)?;
            self.branch(color, size)?
        };
        self.pending[vertex].shape = shape;
        if let Some(above) = self.pending.get_mut(parent as usize) {
            above.size += size;
            self.pending[vertex].next_sibling = std::mem::replace(&mut above.first_child, vertex as u32);
        }
        Ok(shape)
    }

    #[inline]
    fn gather_runs(&mut self, mut child: u32) -> Allocated {
        self.runs.clear();
        let first = self.pending[child as usize];
        if first.next_sibling == NONE {
            return self.runs.try_push(Run { shape: first.shape, copies: 1 });
        }
        self.children.clear();
        while let Some(pending) = self.pending.get(child as usize) {
            self.children.try_push(u64::from(pending.size) << 32 | u64::from(pending.shape))?;
            child = pending.next_sibling;
        }
        self.children.sort_unstable();
        let equal = self.children.chunk_by(|a, b| a == b).rev();
        self.runs.try_extend(equal.map(|run| Run { shape: run[0] as u32, copies: run.len() as u32 }))
    }

    #[inline]
    fn leaf(&mut self, color: u32) -> Allocated<u32> {
        if let Some(&shape) = self.leaf_of_color.get(color as usize).filter(|&&shape| shape != NONE) {
            return Ok(shape);
        }
        self.leaf_of_color.try_resize(self.leaf_of_color.len().max(color as usize + 1), NONE)?;
        self.runs.clear();
        self.leaf_of_color[color as usize] = self.store(color, 1)?;
        Ok(self.leaf_of_color[color as usize])
    }

    #[inline]
    fn branch(&mut self, color: u32, size: u32) -> Allocated<u32> {
        let largest = self.runs[0].shape as usize;
        let first_parent = self.first_parent[largest];
        if first_parent == NONE {
            self.first_parent[largest] = self.store(color, size)?;
            return Ok(self.first_parent[largest]);
        }
        let view = self.shapes.view();
        let is_it = |shape| view.color(shape) == color && view.runs(shape) == self.runs;
        if is_it(first_parent) {
            return Ok(first_parent);
        }
        let hash = self.table.hash((color, &self.runs));
        if let Some(shape) = self.table.find(hash, is_it) {
            return Ok(shape);
        }
        let shape = self.store(color, size)?;
        self.table.insert(hash, shape)?;
        Ok(shape)
    }

    fn store(&mut self, color: u32, size: u32) -> Allocated<u32> {
        let Shapes { list, runs } = &mut self.shapes;
        let start = runs.len();
        runs.try_append(&self.runs)?;
        list.try_push(Shape { color, size, runs: Span::new(start, runs.len()) })?;
        self.first_parent.try_push(NONE)?;
        Ok(list.len() as u32 - 1)
    }
}
