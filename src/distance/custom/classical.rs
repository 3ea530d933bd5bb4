//! The edit distance in written order, after "Simple fast algorithms for the editing distance between trees and related problems"
//! by Kaizhong Zhang and Dennis Shasha.
//!
//! For two forests F and G, whose first roots are v and w:
//!
//! ```text
//! gain(F, G)   = the best of gain(F − v, G), gain(F, G − w), and paired(v, w) + gain(the other trees of F, those of G)
//! paired(v, w) = the gain of v with w + gain(the children of v, the children of w)
//! ```
//!
//! Only `paired` is kept. The forests' gains are worked out anew for each pair of key roots.

use std::ops::Range;

use super::listing::{Vertex, forest_counts, key_roots, mirrored};
use super::prices::Prices;
use crate::support::error::Result;
use crate::support::lists::inverse;
use crate::support::memory::{Grow, collect, filled};
use crate::support::meter::Meter;
use crate::tree::NONE;

#[derive(Default)]
pub struct Classical {
    /// A row for each vertex of the first tree.
    paired: Vec<i64>,
    /// A row for each forest of the first range, by its start, and one for the empty forest. The columns go likewise.
    forests: Vec<i64>,
}

/// The steps for two trees, and whether their mirror images take those.
pub fn steps(trees: [&[Vertex]; 2]) -> (u64, bool) {
    let [a, b] = trees.map(forest_counts);
    [0, 1].map(|way| (a[way].saturating_mul(b[way]), way == 1)).into_iter().min().unwrap_or_default()
}

impl Classical {
    pub fn gain(&mut self, trees: [&[Vertex]; 2], prices: &Prices, meter: &mut Meter<'_>) -> Result<i64> {
        match allow(trees, meter)? {
            true => self.fill([&mirrored(trees[0])?.0, &mirrored(trees[1])?.0], prices, meter),
            false => self.fill(trees, prices, meter),
        }
    }

    /// The partner of each place of the first tree.
    pub fn mapping(
        &mut self,
        trees: [&[Vertex]; 2],
        prices: &Prices,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<u32>> {
        if !allow(trees, meter)? {
            return self.trace(trees, prices, meter);
        }
        let (a, b) = (mirrored(trees[0])?, mirrored(trees[1])?);
        let (partners, back) = (self.trace([&a.0, &b.0], prices, meter)?, inverse(&b.1)?);
        Ok(collect(
            a.1.iter().map(|&place| back.get(partners[place as usize] as usize).copied().unwrap_or(NONE)),
        )?)
    }

    fn fill(&mut self, [a, b]: [&[Vertex]; 2], prices: &Prices, meter: &mut Meter<'_>) -> Result<i64> {
        self.paired.try_resize(a.len().saturating_mul(b.len()), 0)?;
        self.forests.try_resize((a.len() + 1).saturating_mul(b.len() + 1), 0)?;
        let subtree = |tree: &[Vertex], root: u32| root as usize..(root + tree[root as usize].size) as usize;
        let others = key_roots(b)?;
        for root in key_roots(a)? {
            for &other in &others {
                self.fill_forests([a, b], [subtree(a, root), subtree(b, other)], prices, meter)?;
            }
        }
        Ok(self.forests[0])
    }

    #[inline]
    fn fill_forests(
        &mut self,
        trees: [&[Vertex]; 2],
        [rows, columns]: [Range<usize>; 2],
        prices: &Prices,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let (a, b, width) = (&trees[0][rows.clone()], &trees[1][columns.clone()], columns.len() + 1);
        self.forests[a.len() * width..][..width].fill(0);
        for (i, v) in a.iter().enumerate().rev() {
            let (row, lower) = self.forests[i * width..].split_at_mut(width);
            let (without_root, without_tree) =
                (&lower[..width], &lower[(v.size as usize - 1) * width..][..width]);
            let paired = &mut self.paired[(rows.start + i) * trees[1].len() + columns.start..][..b.len()];
            let (is_one_tree, mut best) = (i + v.size as usize == a.len(), 0);
            row[b.len()] = 0;
            for (j, w) in b.iter().enumerate().rev() {
                if is_one_tree && j + w.size as usize == b.len() {
                    paired[j] = without_root[j + 1] + prices.gain(v.color, w.color);
                }
                best = without_root[j].max(paired[j] + without_tree[j + w.size as usize]).max(best);
                row[j] = best;
            }
            meter.tick(width / 4 + 1)?;
        }
        Ok(())
    }

    fn trace(
        &mut self,
        trees @ [a, b]: [&[Vertex]; 2],
        prices: &Prices,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<u32>> {
        self.fill(trees, prices, meter)?;
        let (mut partners, mut unexplained) = (filled(NONE, a.len())?, collect([[0..a.len(), 0..b.len()]])?);
        while let Some([rows, columns]) = unexplained.pop() {
            self.fill_forests(trees, [rows.clone(), columns.clone()], prices, meter)?;
            let gain =
                |i: usize, j: usize| self.forests[(i - rows.start) * (columns.len() + 1) + j - columns.start];
            let (mut i, mut j) = (rows.start, columns.start);
            while i < rows.end && j < columns.end {
                let ends = (i + a[i].size as usize, j + b[j].size as usize);
                if gain(i, j) != self.paired[i * b.len() + j] + gain(ends.0, ends.1) {
                    (i, j) = if gain(i, j) == gain(i + 1, j) { (i + 1, j) } else { (i, j + 1) };
                    continue;
                }
                if prices.gain(a[i].color, b[j].color) > 0 {
                    partners[i] = j as u32;
                }
                // The children of the last trees are among these forests already.
                if ends == (rows.end, columns.end) {
                    (i, j) = (i + 1, j + 1);
                } else {
                    unexplained.try_push([i + 1..ends.0, j + 1..ends.1])?;
                    (i, j) = ends;
                }
            }
        }
        Ok(partners)
    }
}

/// Refuses trees that would pass a limit, or else says whether to mirror them.
fn allow(trees: [&[Vertex]; 2], meter: &Meter<'_>) -> Result<bool> {
    let (steps, is_mirrored) = steps(trees);
    meter.allow_work(steps)?;
    meter.allow_bytes(
        (trees[0].len() as u64 * trees[1].len() as u64).saturating_mul(2 * size_of::<i64>() as u64),
    )?;
    Ok(is_mirrored)
}
