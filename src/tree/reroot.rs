//! Hanging a tree from another vertex.

use super::node::{Node, children};
use super::{NONE, Tree};
use crate::support::error::{Result, check_index};

/// Makes `root` the root, by turning round the edges above it.
pub fn hang_from(parents: &mut [u32], root: u32) {
    let (mut vertex, mut below) = (root, NONE);
    while vertex != NONE {
        (vertex, below) = (std::mem::replace(&mut parents[vertex as usize], below), vertex);
    }
}

/// The middle of a longest path: one node, or two neighbours.
fn centers(nodes: &[Node]) -> (u32, Option<u32>) {
    // `elsewhere` is the longest path from `node` that does not go down its tallest child.
    let (mut node, mut elsewhere) = (0, 0);
    loop {
        let reach = |child: u32| nodes[child as usize].height + 1;
        let Some(tallest) = children(nodes, node).max_by_key(|&child| reach(child)) else {
            return (node, None);
        };
        elsewhere =
            children(nodes, node).filter(|&child| child != tallest).map(reach).fold(elsewhere, u32::max);
        match reach(tallest).saturating_sub(elsewhere) {
            0 => return (node, None),
            1 => return (node, Some(tallest)),
            _ => (node, elsewhere) = (tallest, elsewhere + 1),
        }
    }
}

impl Tree {
    /// The same edges, labels, attributes and vertex numbers, with `root` as the root. Takes O(n log n).
    pub fn reroot(&self, root: u32) -> Result<Self> {
        check_index("vertex", root, self.size())?;
        Ok(Self { attributes: self.attributes.try_clone()?, ..self.hung_from(root)? })
    }

    fn hung_from(&self, root: u32) -> Result<Self> {
        let mut parents = self.parents()?;
        hang_from(&mut parents, root);
        Self::sorted(&parents, Some(&self.colors()?), self.palette.try_clone()?)
    }

    /// The tree rerooted at its canonical centre: the middle of a longest path, and of two such the one
    /// that gives the lesser tree. Trees are isomorphic as undirected trees exactly when these are equal.
    pub fn recenter(&self) -> Result<Self> {
        Ok(Self { attributes: self.attributes.try_clone()?, ..self.centered()? })
    }

    fn centered(&self) -> Result<Self> {
        let at = |node: u32| self.hung_from(self.vertices[node as usize]);
        match centers(&self.nodes) {
            (center, None) => at(center),
            (upper, Some(lower)) => Ok(at(upper)?.min(at(lower)?)),
        }
    }
}
