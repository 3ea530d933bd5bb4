//! Distinct subtrees, each stored once. A *shape* is a colour and runs of smaller shapes.

use super::node::{Node, runs};
use crate::support::lists::Span;
use crate::support::memory::{Allocated, Grow, filled, with_room};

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
    /// Each shape's children. In a corpus the largest come first.
    pub runs: Vec<Run>,
}

impl Shapes {
    /// The subtrees of one tree, and the shape of each node. Only equal siblings share their shapes, which takes no
    /// hashing. Children stay in canonical order, and the root is the last shape.
    pub fn of_nodes(nodes: &[Node]) -> Allocated<(Self, Vec<u32>)> {
        let mut shapes = Self { list: with_room(nodes.len())?, runs: with_room(nodes.len())? };
        let (mut shape_of_node, mut next) = (filled(0, nodes.len())?, nodes.len());
        while let Some(node) = next.checked_sub(1) {
            let Node { color, size, copies, parent, .. } = nodes[node];
            let first = shapes.runs.len();
            let run = |child: u32| Run {
                shape: shape_of_node[child as usize],
                copies: nodes[child as usize].copies,
            };
            shapes.runs.try_extend(runs(nodes, node as u32).map(run))?;
            shape_of_node[node] = shapes.len() as u32;
            shapes.list.push(Shape { color, size, runs: Span::new(first, shapes.runs.len()) });
            // This is the last of its run, and those before it are copies.
            next = node;
            let is_copy = |start: usize| nodes[start].parent == parent && nodes[start].copies > copies;
            while let Some(start) =
                next.checked_sub(size as usize).filter(|&start| is_copy(start) && nodes[start].size == size)
            {
                shape_of_node.copy_within(node..node + size as usize, start);
                next = start;
            }
        }
        Ok((shapes, shape_of_node))
    }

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
