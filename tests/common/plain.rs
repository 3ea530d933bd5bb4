//! Trees as bare arrays, and ways to make them. Nothing here relies on the library's answers.

use std::collections::BTreeMap;

use fastrand::Rng;
use vcpc::{Corpus, NONE, Options, Tree};

#[derive(Clone, Debug)]
pub struct Plain {
    pub parents: Vec<u32>,
    pub colors: Vec<u32>,
}

impl Plain {
    pub fn from_fn(size: u32, parent: impl FnMut(u32) -> u32, color: impl FnMut(u32) -> u32) -> Self {
        Self {
            parents: [NONE].into_iter().chain((1..size).map(parent)).collect(),
            colors: (0..size).map(color).collect(),
        }
    }

    pub fn of(tree: &Tree) -> Self {
        Self { parents: tree.parents().unwrap(), colors: tree.colors().unwrap() }
    }

    pub fn path(size: u32) -> Self {
        Self::from_fn(size, |vertex| vertex - 1, |_| 0)
    }

    pub fn star(leaves: u32) -> Self {
        Self::from_fn(leaves + 1, |_| 0, |_| 0)
    }

    /// A tree that is bushy, deep or wide by turns, with its vertices in any order.
    pub fn random(rng: &mut Rng, most_vertices: u32, colors: u32) -> Self {
        let (size, style, mut paint) = (rng.u32(1..=most_vertices), rng.u8(0..4), rng.fork());
        let parent = |vertex: u32| match style {
            0 => rng.u32(vertex.saturating_sub(3)..vertex),
            1 => rng.u32(0..vertex.div_ceil(3)),
            _ => rng.u32(0..vertex),
        };
        Self::from_fn(size, parent, |_| paint.u32(0..colors)).shuffled(rng)
    }

    pub fn shuffled(&self, rng: &mut Rng) -> Self {
        let mut order = self.vertices();
        rng.shuffle(&mut order);
        self.restricted(&order)
    }

    /// The tree on these vertices, in this order, each under its nearest ancestor among them.
    pub fn restricted(&self, kept: &[u32]) -> Self {
        let mut places = vec![NONE; self.size()];
        (0..).zip(kept).for_each(|(place, &vertex)| places[vertex as usize] = place);
        let parent = |&vertex: &u32| {
            self.ancestors(vertex).map(|above| places[above as usize]).find(|&place| place != NONE)
        };
        Self {
            parents: kept.iter().map(|vertex| parent(vertex).unwrap_or(NONE)).collect(),
            colors: kept.iter().map(|&vertex| self.colors[vertex as usize]).collect(),
        }
    }

    /// A random subtree of up to `size` vertices, grown down from `top`.
    pub fn part(&self, top: u32, size: usize, rng: &mut Rng) -> Self {
        let (mut kept, mut frontier) = (Vec::new(), vec![top]);
        while kept.len() < size && !frontier.is_empty() {
            kept.push(frontier.swap_remove(rng.usize(0..frontier.len())));
            frontier.extend(self.children(kept[kept.len() - 1]));
        }
        self.restricted(&kept)
    }

    pub fn size(&self) -> usize {
        self.parents.len()
    }

    pub fn vertices(&self) -> Vec<u32> {
        (0..self.size() as u32).collect()
    }

    pub fn parent(&self, vertex: u32) -> Option<u32> {
        Some(self.parents[vertex as usize]).filter(|&parent| parent != NONE)
    }

    pub fn root(&self) -> u32 {
        self.parents.iter().position(|&parent| parent == NONE).unwrap() as u32
    }

    pub fn children(&self, vertex: u32) -> Vec<u32> {
        (0..self.size() as u32).filter(|&child| self.parents[child as usize] == vertex).collect()
    }

    /// The proper ancestors, nearest first.
    pub fn ancestors(&self, vertex: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(self.parent(vertex), |&above| self.parent(above))
    }

    pub fn is_above(&self, upper: u32, lower: u32) -> bool {
        self.ancestors(lower).any(|above| above == upper)
    }

    pub fn rerooted(&self, root: u32) -> Self {
        let mut turned = self.clone();
        for (below, above) in [NONE, root]
            .into_iter()
            .chain(self.ancestors(root))
            .zip([root].into_iter().chain(self.ancestors(root)))
        {
            turned.parents[above as usize] = below;
        }
        turned
    }

    pub fn tree(&self) -> Tree {
        Tree::from_parents(&self.parents, Some(&self.colors)).unwrap()
    }
}

/// One tree of each class, for each size from 1 to `most_vertices`.
pub fn all_trees_by_size(most_vertices: usize, colors: u32) -> Vec<Vec<Plain>> {
    let mut sizes =
        vec![(0..colors).map(|color| Plain { parents: vec![NONE], colors: vec![color] }).collect::<Vec<_>>()];
    while sizes.len() < most_vertices {
        let grown = sizes[sizes.len() - 1].iter().flat_map(|tree| with_one_more_leaf(tree, colors));
        let distinct: BTreeMap<_, _> =
            grown.map(|tree| (super::oracle::full_search_array(&tree), tree)).collect();
        sizes.push(distinct.into_values().collect());
    }
    sizes
}

pub fn with_one_more_leaf(tree: &Plain, colors: u32) -> impl Iterator<Item = Plain> {
    tree.vertices().into_iter().flat_map(move |parent| {
        (0..colors).map(move |color| Plain {
            parents: [&tree.parents[..], &[parent]].concat(),
            colors: [&tree.colors[..], &[color]].concat(),
        })
    })
}

pub fn all_trees(most_vertices: usize, colors: u32) -> Vec<Plain> {
    all_trees_by_size(most_vertices, colors).concat()
}

pub fn corpus(trees: &[Plain]) -> Corpus {
    let parents: Vec<u32> = trees.iter().flat_map(|tree| tree.parents.clone()).collect();
    let colors: Vec<u32> = trees.iter().flat_map(|tree| tree.colors.clone()).collect();
    let sizes: Vec<u32> = trees.iter().map(|tree| tree.size() as u32).collect();
    Corpus::from_parents(&parents, Some(&colors), &sizes, &[], &Options::new()).unwrap()
}

/// A wide root whose children all have its colour, over a few small subtrees each.
pub fn bush(rng: &mut Rng, most_children: u32, colors: u32) -> Plain {
    let (children, mut paint) = (rng.u32(1..=most_children), rng.fork());
    let parent = |vertex: u32| if vertex <= children { 0 } else { rng.u32(1..vertex.min(2 * children)) };
    Plain::from_fn(3 * children, parent, |vertex| if vertex <= children { 0 } else { paint.u32(0..colors) })
}
