//! One of the two trees, with what becomes of each of its vertices.

use crate::format::write_subtree;
use crate::support::error::Result;
use crate::support::hashing::StringIds;
use crate::support::lists::inverse;
use crate::support::memory::{Grow, Text, collect, filled};
use crate::support::meter::Meter;
use crate::tree::node::{children, end};
use crate::tree::{NONE, Tree};

/// Everything here goes by the nodes of the tree in written order.
pub struct Side {
    pub tree: Tree,
    pub partners: Vec<u32>,
    /// Whether nothing in its subtree has a partner.
    pub is_gone: Vec<bool>,
    /// For a vertex of a subtree that is gone here and reappears in the other tree, its node there. Otherwise `NONE`.
    pub moved: Vec<u32>,
}

impl Side {
    /// `partners` go by vertex.
    pub fn both(trees: [&Tree; 2], partners: [&[u32]; 2], meter: &mut Meter<'_>) -> Result<[Self; 2]> {
        let [a, b] = [trees[0].in_written_order()?, trees[1].in_written_order()?];
        let nodes = [inverse(&a.vertices)?, inverse(&b.vertices)?];
        let mut sides = [Self::new(a, partners[0], &nodes[1])?, Self::new(b, partners[1], &nodes[0])?];
        find_moves(&mut sides, trees, &nodes, meter).map(|()| sides)
    }

    fn new(tree: Tree, partners: &[u32], other_nodes: &[u32]) -> Result<Self> {
        let node =
            |&vertex: &u32| other_nodes.get(partners[vertex as usize] as usize).copied().unwrap_or(NONE);
        let partners = collect(tree.vertices.iter().map(node))?;
        let mut is_gone = collect(partners.iter().map(|&partner| partner == NONE))?;
        for node in (1..tree.size()).rev() {
            is_gone[tree.nodes[node].parent as usize] &= is_gone[node];
        }
        Ok(Self { moved: filled(NONE, tree.size())?, tree, partners, is_gone })
    }

    pub fn parent(&self, node: u32) -> Option<u32> {
        Some(self.tree.nodes[node as usize].parent).filter(|&parent| parent != NONE)
    }

    pub fn size(&self, node: u32) -> u32 {
        self.tree.nodes[node as usize].size
    }

    pub fn only_child(&self, node: u32) -> Option<u32> {
        (self.size(node) > 1 && self.size(node + 1) + 1 == self.size(node)).then_some(node + 1)
    }

    pub fn children(&self, node: u32) -> impl Iterator<Item = u32> + Clone {
        children(&self.tree.nodes, node)
    }

    /// Whether it is the top of a largest subtree that is gone.
    pub fn heads_gone_subtree(&self, node: u32) -> bool {
        self.is_gone[node as usize] && self.parent(node).is_none_or(|parent| !self.is_gone[parent as usize])
    }

    /// If it is a *value* that has been replaced, the new one. A value is an only child, and one of the two is a leaf.
    pub fn replacement(&self, node: u32, other: &Self) -> Option<u32> {
        let parent = self
            .parent(node)
            .filter(|&parent| self.is_gone[node as usize] && self.only_child(parent).is_some())?;
        let partner = Some(self.partners[parent as usize]).filter(|&partner| partner != NONE)?;
        other
            .only_child(partner)
            .filter(|&new| other.is_gone[new as usize] && self.size(node).min(other.size(new)) == 1)
    }
}

/// Pairs the largest subtrees that are gone from one tree with equal ones that are gone from the other, each in their order.
fn find_moves(
    sides: &mut [Side; 2],
    trees: [&Tree; 2],
    nodes: &[Vec<u32>; 2],
    meter: &mut Meter<'_>,
) -> Result<()> {
    let arranged = [trees[0].arranged(meter.job.options)?, trees[1].arranged(meter.job.options)?];
    let (mut texts, mut text, mut heads) = (StringIds::default(), Text::default(), Vec::new());
    for side in 0..2 {
        for (head, &vertex) in (0..).zip(&arranged[side].vertices) {
            let node = nodes[side][vertex as usize];
            if sides[side].heads_gone_subtree(node)
                && sides[side].replacement(node, &sides[1 - side]).is_none()
            {
                text.clear();
                write_subtree(&arranged[side], head, usize::MAX, &mut text)?;
                heads.try_push((texts.id(&text)?, side, node, head))?;
                meter.tick(text.len())?;
            }
        }
    }
    heads.sort_unstable();
    for equal in heads.chunk_by(|a, b| a.0 == b.0) {
        let (old, new) = equal.split_at(equal.partition_point(|head| head.1 == 0));
        for (old, new) in old.iter().zip(new) {
            for places in (old.3..end(&arranged[0].nodes, old.3)).zip(new.3..) {
                let [a, b] = [(0, places.0), (1, places.1)]
                    .map(|(side, place)| nodes[side][arranged[side].vertices[place as usize] as usize]);
                (sides[0].moved[a as usize], sides[1].moved[b as usize]) = (b, a);
            }
        }
    }
    Ok(())
}
