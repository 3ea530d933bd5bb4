//! The shapes of a corpus in canonical order, and a class written out as nodes for the pair matchers.

use std::cmp::Ordering;

use super::Corpus;
use crate::support::error::Result;
use crate::support::lists::Lists;
use crate::support::memory::{Allocated, Grow, cached, copied};
use crate::support::meter::Meter;
use crate::tree::NONE;
use crate::tree::node::{Node, measure_heights};
use crate::tree::shapes::{Run, ShapeView};

impl Corpus {
    /// The shapes, with each one's children in canonical order.
    pub(crate) fn canonical_shapes(&self) -> Allocated<ShapeView<'_>> {
        let list = &self.shapes.list;
        let runs = cached(&self.canonical_runs, || {
            let mut runs = copied(&self.shapes.runs)?;
            for shape in list {
                let (sorted, rest) = runs.split_at_mut(shape.runs.start as usize);
                let below = ShapeView { list, runs: sorted };
                rest[..shape.runs.range().len()].sort_unstable_by(|a, b| compare(below, a.shape, b.shape));
            }
            Allocated::Ok(runs)
        })?;
        Ok(ShapeView { list, runs })
    }

    /// The sorted tree of each class.
    pub(crate) fn class_nodes(&self, meter: &mut Meter<'_>) -> Result<&Lists<Node>> {
        cached(&self.class_nodes, || self.expand(0..self.class_count() as u32, meter))
    }

    /// The sorted trees of some classes.
    pub(crate) fn expand(
        &self,
        classes: impl Iterator<Item = u32> + Clone,
        meter: &mut Meter<'_>,
    ) -> Result<Lists<Node>> {
        let (mut lists, mut expanded) = (Lists::default(), Expanded::default());
        lists.make_room(classes.clone().map(|class| self.vertices_in_class(class) as usize).sum())?;
        for class in classes {
            let nodes = expanded.of(self, class)?;
            measure_heights(nodes);
            lists.push(nodes)?;
            meter.tick(nodes.len())?;
        }
        Ok(lists)
    }

    /// The shape of each node of a class's sorted tree.
    pub(crate) fn shapes_of_nodes(&self, class: u32) -> Allocated<Vec<u32>> {
        let mut expanded = Expanded::default();
        expanded.of(self, class)?;
        Ok(expanded.shape_of_node)
    }
}

/// Room for the sorted tree of one class after another.
#[derive(Default)]
pub struct Expanded {
    nodes: Vec<Node>,
    shape_of_node: Vec<u32>,
}

impl Expanded {
    /// The heights are left at 0, since writing needs none.
    pub fn of(&mut self, corpus: &Corpus, class: u32) -> Allocated<&mut [Node]> {
        let Self { nodes, shape_of_node } = self;
        let (shapes, root) = (corpus.canonical_shapes()?, corpus.shape_of_class[class as usize]);
        nodes.clear();
        let node = |shape, parent, copies| Node {
            color: shapes.color(shape),
            parent,
            size: shapes.size(shape),
            height: 0,
            copies,
        };
        nodes.try_resize(shapes.size(root) as usize, node(root, NONE, 1))?;
        shape_of_node.clear();
        shape_of_node.try_resize(nodes.len(), root)?;
        for parent in 0..nodes.len() {
            let mut next = parent + 1;
            for run in shapes.runs(shape_of_node[parent]) {
                for copies in (1..=run.copies).rev() {
                    (nodes[next], shape_of_node[next]) = (node(run.shape, parent as u32, copies), run.shape);
                    next += nodes[next].size as usize;
                }
            }
        }
        Ok(nodes)
    }
}

/// Compares two shapes whose children are sorted. Equal subtrees have one number, so only the first pair
/// of children that differs needs a closer look.
fn compare(shapes: ShapeView<'_>, mut a: u32, mut b: u32) -> Ordering {
    let children = |shape| {
        shapes.runs(shape).iter().flat_map(|run: &Run| std::iter::repeat_n(run.shape, run.copies as usize))
    };
    let colors = |shape| children(shape).map(|child| shapes.color(child));
    loop {
        let order = shapes.color(a).cmp(&shapes.color(b)).then_with(|| colors(a).cmp(colors(b)));
        if order.is_ne() {
            return order;
        }
        match children(a).zip(children(b)).find(|(a, b)| a != b) {
            Some(pair) => (a, b) = pair,
            None => return Ordering::Equal,
        }
    }
}
