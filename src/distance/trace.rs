//! Reading a best mapping back from the costs that a method has found.

use crate::support::error::Result;
use crate::support::memory::{Grow, collect, filled};
use crate::tree::NONE;
use crate::tree::node::{Node, runs};

/// Which cost of two subtrees is meant: that of any mapping between them, or of one between what is below their roots.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Tree,
    Below,
}

/// What a method knows of two trees. A pair has a node of each.
pub trait Costs {
    fn have_one_label(&self, pair: [u32; 2]) -> bool;

    /// Whether the least cost, which is at least `cost`, is just that.
    fn is(&mut self, pair: [u32; 2], part: Part, cost: u32) -> Result<bool>;

    /// Adds the pairs of a best matching of their children, which costs `cost`, each with its own cost.
    fn match_children(&mut self, pair: [u32; 2], cost: u32, matched: &mut Vec<([u32; 2], u32)>)
    -> Result<()>;
}

/// The partner of each node of the first tree, from a pair down whose subtrees are `cost` apart.
pub fn trace(
    nodes: [&[Node]; 2],
    costs: &mut impl Costs,
    start: [u32; 2],
    cost: u32,
    is_edit: bool,
) -> Result<Vec<u32>> {
    let (mut partners, mut unexplained) = (filled(NONE, nodes[0].len())?, collect([(start, cost)])?);
    let size = |side: usize, node: u32| nodes[side][node as usize].size;
    while let Some((mut pair, mut cost)) = unexplained.pop() {
        let mut part = Part::Tree;
        if cost == 0 {
            // Equal subtrees have their nodes in the same order.
            (0..size(0, pair[0])).for_each(|step| partners[(pair[0] + step) as usize] = pair[1] + step);
            continue;
        }
        // It ends when the cost is that of leaving everything out.
        'explain: while cost + 2 * u32::from(part == Part::Below) < size(0, pair[0]) + size(1, pair[1]) {
            let relabelling = u32::from(!costs.have_one_label(pair));
            if part == Part::Tree && relabelling <= cost && costs.is(pair, Part::Below, cost - relabelling)? {
                partners[pair[0] as usize] = pair[1];
                (part, cost) = (Part::Below, cost - relabelling);
                continue;
            }
            for side in (0..2).filter(|_| is_edit) {
                for child in runs(nodes[side], pair[side]) {
                    let (left_out, mut lower) = (size(side, pair[side]) - size(side, child), pair);
                    lower[side] = child;
                    if left_out <= cost && costs.is(lower, part, cost - left_out)? {
                        (pair, cost) = (lower, cost - left_out);
                        continue 'explain;
                    }
                }
            }
            costs.match_children(pair, cost, &mut unexplained)?;
            break;
        }
    }
    Ok(partners)
}

/// Adds `amount` pairs from two runs of children, and moves `next` past them.
pub fn take_pairs(
    nodes: [&[Node]; 2],
    next: [&mut u32; 2],
    amount: u32,
    cost: u32,
    matched: &mut Vec<([u32; 2], u32)>,
) -> Result<()> {
    let [left, right] = next;
    for _ in 0..amount {
        matched.try_push(([*left, *right], cost))?;
        *left += nodes[0][*left as usize].size;
        *right += nodes[1][*right as usize].size;
    }
    Ok(())
}
