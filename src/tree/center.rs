//! The canonical centre of a tree, found from its parents without sorting the whole of it.
//!
//! Leaves are peeled off, layer by layer, until one vertex or two neighbours are left. Of two, the centre is the one that
//! gives the lesser tree. That is nearly always settled within a few steps of them, so only those vertices are sorted.

use std::cmp::Ordering;

use super::label::Label;
use super::{NONE, Tree};
use crate::support::error::Result;
use crate::support::memory::{Allocated, Grow};

/// Beyond these, or after a few steps for each vertex, it is as quick to sort the tree.
const MOST_CHILDREN: usize = 8;
const MOST_DEPTH: u32 = 48;

#[derive(Clone, Copy)]
struct Vertex {
    /// The number of neighbours that have not been peeled, and the XOR of them. For a leaf, that is its one neighbour.
    degree: u32,
    neighbors: u32,
    /// Its children are the neighbours that were peeled before it.
    first_child: u32,
    next_sibling: u32,
    /// The links of its children have been put in canonical order.
    is_sorted: bool,
}

/// Scratch space, for many trees.
#[derive(Default)]
pub struct CenterFinder {
    vertices: Vec<Vertex>,
    queue: Vec<u32>,
}

impl CenterFinder {
    /// The vertex that [`Tree::recenter`] makes the root. `label` says what a colour stands for.
    pub fn find<'a>(
        &mut self,
        parents: &[u32],
        colors: &[u32],
        label: impl Fn(u32) -> Label<'a>,
    ) -> Result<u32> {
        let (upper, lower) = match self.peel(parents)? {
            (center, None) => return Ok(center),
            (one, Some(other)) if parents[other as usize] == one => (one, other),
            (one, Some(other)) => (other, one),
        };
        let mut halves = Halves {
            vertices: &mut self.vertices,
            colors,
            label: &label,
            steps_left: 2 * parents.len() + 16,
        };
        match halves.compare([upper, lower], [lower, upper], 0) {
            Some(order) => Ok(if order.is_le() { upper } else { lower }),
            None => Ok(Tree::labelled(parents, colors, label)?.recenter()?.vertices[0]),
        }
    }

    /// The middle of a longest path: one vertex, or two that are not each other's child.
    fn peel(&mut self, parents: &[u32]) -> Allocated<(u32, Option<u32>)> {
        let Self { vertices, queue } = self;
        let size = parents.len();
        vertices.clear();
        vertices.try_resize(
            size,
            Vertex { degree: 0, neighbors: 0, first_child: NONE, next_sibling: NONE, is_sorted: false },
        )?;
        queue.try_resize(size + 1, 0)?;
        for (child, &parent) in (0..).zip(parents).filter(|edge| *edge.1 != NONE) {
            for (end, other) in [(child, parent), (parent, child)] {
                vertices[end as usize].degree += 1;
                vertices[end as usize].neighbors ^= other;
            }
        }
        // Every vertex is written to the queue, but only a leaf is kept there. A branch would be mispredicted.
        let (mut peeled, mut queued) = (0, 0);
        for (number, vertex) in (0..).zip(&*vertices) {
            queue[queued] = number;
            queued += usize::from(vertex.degree <= 1);
        }
        while size - peeled > 2 {
            let layer = std::mem::replace(&mut peeled, queued)..queued;
            for at in layer {
                let leaf = queue[at];
                let inner = vertices[leaf as usize].neighbors;
                let next = &mut vertices[inner as usize];
                (next.degree, next.neighbors) = (next.degree - 1, next.neighbors ^ leaf);
                queue[queued] = inner;
                queued += usize::from(next.degree == 1);
                vertices[leaf as usize].next_sibling = std::mem::replace(&mut next.first_child, leaf);
            }
        }
        Ok((queue[peeled], (size - peeled == 2).then(|| queue[peeled + 1])))
    }
}

/// A tree with the edge between its two centres cut.
struct Halves<'h, F> {
    vertices: &'h mut [Vertex],
    colors: &'h [u32],
    label: F,
    steps_left: usize,
}

impl<'a, F: Fn(u32) -> Label<'a>> Halves<'_, F> {
    /// Compares the subtrees at two vertices as trees are compared, unless that takes too long. Each has one of the `extras`
    /// as a further child, if that is not `NONE`.
    fn compare(&mut self, [a, b]: [u32; 2], extras: [u32; 2], depth: u32) -> Option<Ordering> {
        self.steps_left = self.steps_left.checked_sub(1).filter(|_| depth < MOST_DEPTH)?;
        let by_label = self.by_label(a, b);
        if by_label.is_ne() {
            return Some(by_label);
        }
        let [mut first, mut second] = [[NONE; MOST_CHILDREN]; 2];
        let first = self.children(a, extras[0], &mut first, depth)?;
        let second = self.children(b, extras[1], &mut second, depth)?;
        let differing =
            first.iter().zip(second).map(|(&a, &b)| self.by_label(a, b)).find(|order| order.is_ne());
        let by_labels = differing.unwrap_or(first.len().cmp(&second.len()));
        if by_labels.is_ne() {
            return Some(by_labels);
        }
        let mut pairs = first.iter().zip(second).map(|(&a, &b)| self.compare([a, b], [NONE; 2], depth + 1));
        pairs.find(|&order| order != Some(Ordering::Equal)).unwrap_or(Some(Ordering::Equal))
    }

    /// A vertex's children in canonical order, unless they do not fit or it takes too long.
    fn children<'s>(
        &mut self,
        vertex: u32,
        extra: u32,
        space: &'s mut [u32],
        depth: u32,
    ) -> Option<&'s [u32]> {
        let (Vertex { first_child: mut child, is_sorted, .. }, mut count) =
            (self.vertices[vertex as usize], 0);
        while child != NONE {
            *space.get_mut(count)? = child;
            (child, count) = (self.vertices[child as usize].next_sibling, count + 1);
        }
        if !is_sorted {
            (2..=count).try_for_each(|end| self.insert_last(&mut space[..end], depth))?;
            let link = |next, &child: &u32| {
                self.vertices[child as usize].next_sibling = next;
                child
            };
            self.vertices[vertex as usize].first_child = space[..count].iter().rfold(NONE, link);
            self.vertices[vertex as usize].is_sorted = true;
        }
        if extra != NONE {
            *space.get_mut(count)? = extra;
            count += 1;
            self.insert_last(&mut space[..count], depth)?;
        }
        Some(&space[..count])
    }

    /// Moves the last of some siblings to its place among the others, which are in order.
    fn insert_last(&mut self, siblings: &mut [u32], depth: u32) -> Option<()> {
        for at in (1..siblings.len()).rev() {
            if self.compare([siblings[at - 1], siblings[at]], [NONE; 2], depth + 1)?.is_le() {
                break;
            }
            siblings.swap(at - 1, at);
        }
        Some(())
    }

    #[inline]
    fn by_label(&self, a: u32, b: u32) -> Ordering {
        let (a, b) = (self.colors[a as usize], self.colors[b as usize]);
        if a == b { Ordering::Equal } else { (self.label)(a).cmp(&(self.label)(b)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::reroot::hang_from;

    #[test]
    fn it_is_the_root_of_the_recentered_tree() {
        let (mut rng, mut finder) = (fastrand::Rng::with_seed(1), CenterFinder::default());
        for most in [8, 30, 200].repeat(15_000) {
            let (size, reach, palette) = (rng.u32(1..most), rng.u32(1..20), rng.u32(1..4));
            let mut parents: Vec<_> = (0..size)
                .map(|vertex| if vertex == 0 { NONE } else { rng.u32(vertex.saturating_sub(reach)..vertex) })
                .collect();
            hang_from(&mut parents, rng.u32(..size));
            let colors: Vec<_> = (0..size).map(|_| rng.u32(..palette)).collect();
            let label = |color: u32| Label::from(["b", "7", ""][color as usize]);
            let recentered = Tree::labelled(&parents, &colors, label).unwrap().recenter().unwrap();
            assert_eq!(finder.find(&parents, &colors, label), Ok(recentered.vertices[0]));
        }
    }
}
