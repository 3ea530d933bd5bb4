//! Canonical order, by ranking one depth at a time from the bottom.

use std::cmp::Ordering;
use std::ops::Range;

use super::NONE;
use super::node::{Node, measure_heights};
use crate::support::memory::{Allocated, Grow, collect, filled, with_room};

/// A tree in breadth-first order, in which a depth and a set of siblings are both ranges of *places*.
struct Levels {
    /// The caller's number for the vertex at each place.
    vertices: Vec<u32>,
    /// Where the children of each place start, and then the number of places.
    first_child: Vec<u32>,
}

impl Levels {
    fn new(parents: &[u32]) -> Allocated<Self> {
        let size = parents.len();
        // Each vertex's first child and next sibling, side by side since they are read together.
        let mut links = filled([NONE; 2], size)?;
        let mut vertices = with_room(size)?;
        for (vertex, &parent) in parents.iter().enumerate().rev() {
            match parent {
                NONE => vertices.push(vertex as u32),
                _ => links[vertex][1] = std::mem::replace(&mut links[parent as usize][0], vertex as u32),
            }
        }
        let mut first_child = with_room(size + 1)?;
        for place in 0..size {
            first_child.push(vertices.len() as u32);
            let mut child = links[vertices[place] as usize][0];
            while child != NONE {
                vertices.push(child);
                child = links[child as usize][1];
            }
        }
        first_child.push(size as u32);
        Ok(Self { vertices, first_child })
    }

    #[inline]
    fn children(&self, place: usize) -> Range<usize> {
        self.first_child[place] as usize..self.first_child[place + 1] as usize
    }

    /// Where each depth starts, and then the number of places.
    fn starts(&self) -> Allocated<Vec<u32>> {
        let size = self.vertices.len();
        collect(std::iter::successors(Some(0), |&start| {
            ((start as usize) < size).then(|| self.first_child[start as usize])
        }))
    }
}

/// A place, and how its subtree sorts among those of its depth.
#[derive(Clone, Copy)]
struct Ranked {
    color: u32,
    rank: u32,
    place: u32,
}

/// The nodes of the sorted tree, and the caller's number for each. Equal siblings keep the caller's
/// order. `parents` must be a tree.
pub fn sort(parents: &[u32], colors: Option<&[u32]>) -> Allocated<(Vec<Node>, Vec<u32>)> {
    let levels = Levels::new(parents)?;
    let ranked = rank(&levels, colors)?;
    lay_out(&levels, &ranked)
}

/// Ranks every place, and sorts each range of siblings by rank.
fn rank(levels: &Levels, colors: Option<&[u32]>) -> Allocated<Vec<Ranked>> {
    let mut ranked = collect(levels.vertices.iter().enumerate().map(|(place, &vertex)| Ranked {
        color: colors.map_or(0, |colors| colors[vertex as usize]),
        rank: 0,
        place: place as u32,
    }))?;
    let mut sorted: Vec<u32> = Vec::new();
    for bounds in levels.starts()?.windows(3).rev().filter(|bounds| bounds[2] - bounds[1] > 1) {
        let compare = |ranked: &[Ranked], a: u32, b: u32| {
            let (a, b) = (a as usize, b as usize);
            let by_children = || compare_children(&ranked[levels.children(a)], &ranked[levels.children(b)]);
            ranked[a].color.cmp(&ranked[b].color).then_with(by_children)
        };
        sorted.clear();
        sorted.try_extend(bounds[1]..bounds[2])?;
        sorted.sort_unstable_by(|&a, &b| compare(&ranked, a, b));
        for pair in sorted.windows(2) {
            let step = u32::from(compare(&ranked, pair[0], pair[1]).is_ne());
            ranked[pair[1] as usize].rank = ranked[pair[0] as usize].rank + step;
        }
        for parent in bounds[0]..bounds[1] {
            ranked[levels.children(parent as usize)].sort_unstable_by_key(|child| (child.rank, child.place));
        }
    }
    Ok(ranked)
}

/// A search array lists all the children's labels before anything beneath them.
#[inline]
fn compare_children(a: &[Ranked], b: &[Ranked]) -> Ordering {
    let by_color = a.iter().map(|child| child.color).cmp(b.iter().map(|child| child.color));
    by_color.then_with(|| a.iter().map(|child| child.rank).cmp(b.iter().map(|child| child.rank)))
}

fn lay_out(levels: &Levels, ranked: &[Ranked]) -> Allocated<(Vec<Node>, Vec<u32>)> {
    let size = ranked.len();
    // Holds each place's size until its parent is laid out, and its canonical number from then on.
    let mut numbers = filled(1, size)?;
    for place in (0..size).rev() {
        numbers[place] += numbers[levels.children(place)].iter().sum::<u32>();
    }
    let mut nodes = filled(Node::default(), size)?;
    nodes[0] = Node { color: ranked[0].color, parent: NONE, size: size as u32, height: 0, copies: 1 };
    numbers[0] = 0;
    let mut vertices = filled(0, size)?;
    for place in 0..size {
        let parent = numbers[place];
        vertices[parent as usize] = levels.vertices[place];
        let mut next = parent + 1;
        for run in ranked[levels.children(place)].chunk_by(|a, b| a.rank == b.rank) {
            for (child, copies) in run.iter().zip((1..=run.len() as u32).rev()) {
                let size = std::mem::replace(&mut numbers[child.place as usize], next);
                nodes[next as usize] = Node { color: child.color, parent, size, height: 0, copies };
                next += size;
            }
        }
    }
    measure_heights(&mut nodes);
    Ok((nodes, vertices))
}
