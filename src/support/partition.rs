//! Disjoint sets.

use super::memory::{Allocated, collect, filled};

pub struct Partition {
    leaders: Vec<u32>,
    ranks: Vec<u8>,
}

impl Partition {
    pub fn new(count: usize) -> Allocated<Self> {
        Ok(Self { leaders: collect(0..count as u32)?, ranks: filled(0, count)? })
    }

    /// The leader of the set that holds `item`.
    pub fn find(&mut self, mut item: u32) -> u32 {
        while self.leaders[item as usize] != item {
            let above = self.leaders[self.leaders[item as usize] as usize];
            self.leaders[item as usize] = above;
            item = above;
        }
        item
    }

    /// Merges the sets of `a` and `b`, and says whether they were two.
    pub fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a) as usize, self.find(b) as usize);
        let (lower, higher) = if self.ranks[a] < self.ranks[b] { (a, b) } else { (b, a) };
        if a != b {
            self.leaders[lower] = higher as u32;
            self.ranks[higher] = self.ranks[higher].max(self.ranks[lower] + 1);
        }
        a != b
    }
}
