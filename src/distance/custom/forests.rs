//! The recurrence of [`classical`](super::classical) for blocks of small trees at once.
//!
//! Small trees share many of their forests. Each distinct forest of one block gets a row, and each of the other a column, so
//! that one loop with no branches fills the table for all their pairs of trees.

use super::outline::{Vertex, key_roots};
use super::prices::{BlockColors, Prices};
use crate::support::error::Result;
use crate::support::hashing::Map;
use crate::support::memory::{Grow, collect, filled};
use crate::support::meter::Meter;

/// A forest, by the numbers of smaller ones. The empty forest is 0.
#[derive(Clone, Copy, Default)]
struct Forest {
    without_root: u32,
    without_tree: u32,
    children: u32,
    color: u32,
}

pub struct Forests {
    list: Vec<Forest>,
    colors: BlockColors,
    numbers: Map<[u32; 3], u32>,
    /// The forest that is each whole tree.
    pub roots: Vec<u32>,
}

impl Forests {
    pub fn new() -> Result<Self> {
        Ok(Self {
            list: collect([Forest::default()])?,
            colors: BlockColors::default(),
            numbers: Map::default(),
            roots: Vec::new(),
        })
    }

    pub fn add(&mut self, outline: &[Vertex]) -> Result<()> {
        let (mut from, mut children) = (filled(0, outline.len() + 1)?, filled(0, outline.len())?);
        for root in key_roots(outline)? {
            let end = (root + outline[root as usize].size) as usize;
            from[end] = 0;
            for place in (root as usize..end).rev() {
                let after = place + outline[place].size as usize;
                if after == end {
                    children[place] = from[place + 1];
                }
                let (color, next) = (self.colors.place(outline[place].color)?, self.list.len() as u32);
                let forest = Forest {
                    without_root: from[place + 1],
                    without_tree: from[after],
                    children: children[place],
                    color,
                };
                from[place] = *self.numbers.entry([color, forest.children, forest.without_tree], next)?;
                self.list.try_extend((from[place] == next).then_some(forest))?;
            }
        }
        Ok(self.roots.try_push(from[0])?)
    }
}

#[derive(Default)]
pub struct ForestTable {
    /// A column for each of the other block's forests.
    cells: Vec<i64>,
    height: usize,
    gains: Vec<i64>,
}

impl ForestTable {
    pub fn fill(
        &mut self,
        own: &Forests,
        other: &Forests,
        prices: &Prices,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let (height, color_count) = (own.list.len(), own.colors.list.len());
        meter.allow_bytes(height as u64 * other.list.len() as u64 * size_of::<i64>() as u64)?;
        self.height = height;
        self.cells.try_resize((height * other.list.len()).max(self.cells.len()), 0)?;
        self.cells[..height].fill(0);
        own.colors.gains_with(&other.colors, prices, &mut self.gains)?;
        for (number, g) in other.list.iter().enumerate().skip(1) {
            let (filled, rest) = self.cells.split_at_mut(number * height);
            let [without_root, without_tree, children] = [g.without_root, g.without_tree, g.children]
                .map(|forest| &filled[forest as usize * height..][..height]);
            let (column, gains) =
                (&mut rest[..height], &self.gains[g.color as usize * color_count..][..color_count]);
            column[0] = 0;
            for (row, f) in own.list.iter().enumerate().skip(1) {
                let paired = gains[f.color as usize]
                    + children[f.children as usize]
                    + without_tree[f.without_tree as usize];
                column[row] = paired.max(without_root[row]).max(column[f.without_root as usize]);
            }
            meter.tick(height / 4)?;
        }
        Ok(())
    }

    pub fn gain(&self, a: u32, b: u32) -> i64 {
        self.cells[b as usize * self.height + a as usize]
    }
}
