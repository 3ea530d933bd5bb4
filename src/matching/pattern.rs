//! A pattern, with its labels put in the colours of a host.

use crate::support::memory::{Allocated, with_room};
use crate::tree::Tree;
use crate::tree::node::Node;

pub struct Pattern<'a> {
    pub nodes: &'a [Node],
    /// The host's colour for each node; empty if the two use the same colours.
    host_colors: Vec<u32>,
}

impl<'a> Pattern<'a> {
    /// `None` if the host lacks one of the labels.
    pub fn of_tree(pattern: &'a Tree, host: &Tree) -> Allocated<Option<Self>> {
        if pattern.palette.is_empty() && host.palette.is_empty() {
            return Ok(Some(Self { nodes: &pattern.nodes, host_colors: Vec::new() }));
        }
        Self::translated(&pattern.nodes, |color| host.palette.color(pattern.palette.label(color)))
    }

    /// `None` if `host_color` has nothing for one of the colours.
    pub fn translated(nodes: &'a [Node], host_color: impl Fn(u32) -> Option<u32>) -> Allocated<Option<Self>> {
        let mut host_colors = with_room(nodes.len())?;
        for node in nodes {
            let Some(color) = host_color(node.color) else { return Ok(None) };
            host_colors.push(color);
        }
        Ok(Some(Self { nodes, host_colors }))
    }

    /// The colour that the image of `node` must have, if any.
    #[inline]
    pub fn wanted(&self, node: u32) -> Option<u32> {
        Some(self.host_colors.get(node as usize).copied().unwrap_or(self.nodes[node as usize].color))
    }

    #[inline]
    pub fn accepts(&self, node: u32, color: u32) -> bool {
        self.wanted(node).is_none_or(|wanted| wanted == color)
    }

    /// What any map that keeps depth or adds to it needs of the image of `node`.
    #[inline]
    pub fn may_fit(&self, node: u32, image: &Node) -> bool {
        let own = &self.nodes[node as usize];
        own.size <= image.size && own.height <= image.height && self.accepts(node, image.color)
    }
}
