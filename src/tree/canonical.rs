//! Canonical order, by ranking one depth at a time from the bottom.

use std::cmp::Ordering;
use std::ops::Range;

use super::NONE;
use super::node::{Node, measure_heights};
use crate::support::memory::{Allocated, Grow, collect, filled, with_room};
use crate::support::system::prefetch;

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
            // The first and second children of vertices further on.
            let first_of = |ahead| {
                vertices.get(place + ahead).map_or(NONE, |&vertex: &u32| links[vertex as usize][0]) as usize
            };
            prefetch(&links, first_of(24));
            prefetch(&links, links.get(first_of(12)).map_or(0, |links| links[1] as usize));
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
    let color_bits = bits(ranked.iter().map(|vertex| u64::from(vertex.color) + 1).max().unwrap_or(0));
    let (mut sorted, mut rank_bits) = (Vec::new(), 0);
    for bounds in levels.starts()?.windows(3).rev() {
        if bounds[2] - bounds[1] == 1 {
            rank_bits = 0;
            continue;
        }
        let children = |place: u32| levels.children(place as usize);
        sorted.clear();
        sorted.try_extend((bounds[1]..bounds[2]).map(|place| {
            (
                Prefix::new(ranked[place as usize].color, &ranked[children(place)], color_bits, rank_bits),
                place,
            )
        }))?;
        sorted.sort_unstable_by_key(|entry| entry.0);
        let mut rank = 0;
        for tied in sorted.chunk_by_mut(|a, b| a.0 == b.0) {
            let is_settled = tied.len() == 1 || tied[0].0.is_whole();
            let compare = |ranked: &[Ranked], a: u32, b: u32| {
                compare_children(&ranked[children(a)], &ranked[children(b)])
            };
            if !is_settled {
                tied.sort_unstable_by(|a, b| compare(&ranked, a.1, b.1));
            }
            for (index, &(_, place)) in tied.iter().enumerate() {
                rank +=
                    u32::from(!is_settled && index > 0 && compare(&ranked, tied[index - 1].1, place).is_ne());
                ranked[place as usize].rank = rank;
            }
            rank += 1;
        }
        rank_bits = bits(u64::from(rank) - 1);
        for parent in bounds[0]..bounds[1] {
            ranked[levels.children(parent as usize)]
                .sort_unstable_by_key(|child| u64::from(child.rank) << 32 | u64::from(child.place));
        }
    }
    Ok(ranked)
}

fn bits(largest: u64) -> u32 {
    u64::BITS - largest.leading_zeros()
}

/// The first 63 bits of what a vertex sorts by, and then a bit that says whether there is more. Most
/// comparisons end here, without a look at the children.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Prefix(u64);

impl Prefix {
    #[inline]
    fn new(color: u32, children: &[Ranked], color_bits: u32, rank_bits: u32) -> Self {
        // Children's colours count from 1, so that the 0 that ends them sorts first.
        let colors = children
            .iter()
            .map(|child| u64::from(child.color) + 1)
            .chain([0])
            .map(|color| (color, color_bits));
        let mut fields = colors.chain(children.iter().map(|child| (child.rank.into(), rank_bits)));
        let packed = fields.try_fold((u64::from(color), color_bits), |(packed, used), (field, width)| {
            match used + width {
                ..=63 => Ok((packed << width | field, used + width)),
                _ => Err(packed << (63 - used) | field >> (used + width - 63)),
            }
        });
        Self(packed.map_or_else(|cut| cut << 1 | 1, |(packed, used)| packed << (64 - used)))
    }

    fn is_whole(self) -> bool {
        self.0 & 1 == 0
    }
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
