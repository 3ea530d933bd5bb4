//! The neighbours of one class, while they are being found.

use std::collections::BinaryHeap;

use super::sides::Sides;
use crate::support::error::Result;
use crate::support::memory::{Grow, OutOfMemory};

/// A distance, and a tree or a class. They sort as neighbours do.
pub type Entry = (u32, u32);

#[derive(Clone, Copy)]
pub enum Wanted {
    /// This many trees.
    Nearest(usize),
    /// All the classes up to this distance.
    Within(u32),
}

impl Wanted {
    pub fn radius(self) -> u32 {
        if let Self::Within(radius) = self { radius } else { u32::MAX }
    }

    /// Whether a pair of classes need be found from only one of its sides.
    pub fn is_halved(self, sides: &Sides<'_>) -> bool {
        sides.is_one_corpus && matches!(self, Self::Within(_))
    }
}

#[derive(Default)]
pub struct Shortlist {
    /// How many trees are wanted, unless it is all within a radius.
    count: Option<usize>,
    /// Nothing after this can be a neighbour.
    pub worst: Entry,
    /// The nearest trees so far, with the worst of them on top.
    nearest: BinaryHeap<Entry>,
    entries: Vec<Entry>,
}

impl Shortlist {
    pub fn start(&mut self, wanted: Wanted) {
        self.count = if let Wanted::Nearest(count) = wanted { Some(count) } else { None };
        self.worst = if self.count == Some(0) { (0, 0) } else { (wanted.radius(), u32::MAX) };
        self.entries.clear();
    }

    #[inline]
    pub fn farthest(&self) -> u32 {
        self.worst.0
    }

    /// Considers one of the other classes. Each may be offered once.
    #[inline]
    pub fn offer(&mut self, class: u32, distance: u32, sides: &Sides<'_>) -> Result<()> {
        match self.count {
            _ if distance > self.farthest() => Ok(()),
            None => Ok(self.entries.try_push((distance, class))?),
            Some(count) => self.offer_trees(
                sides.others.members(class)?.iter().map(|&tree| sides.number(tree)),
                distance,
                count,
            ),
        }
    }

    fn offer_trees(&mut self, trees: impl Iterator<Item = u32>, distance: u32, count: usize) -> Result<()> {
        for tree in trees {
            if (distance, tree) > self.worst {
                break;
            }
            self.nearest.try_reserve(1).map_err(OutOfMemory::from)?;
            self.nearest.push((distance, tree));
            if self.nearest.len() > count {
                self.nearest.pop();
            }
            if self.nearest.len() == count {
                self.worst = self.nearest.peek().copied().unwrap_or(self.worst);
            }
        }
        Ok(())
    }

    /// The nearest trees so far, in no order.
    pub fn so_far(&self) -> &[Entry] {
        self.nearest.as_slice()
    }

    /// The nearest trees in order, or the classes within the radius in no order.
    pub fn finish(&mut self) -> Result<&[Entry]> {
        if self.count.is_some() {
            self.entries.try_extend(self.nearest.drain())?;
            self.entries.sort_unstable();
        }
        Ok(&self.entries)
    }
}
