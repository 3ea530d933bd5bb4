//! A pattern, with its labels put in the colours of a host.

use std::borrow::Cow;

use crate::support::error::Result;
use crate::support::hashing::IdTable;
use crate::support::memory::{Allocated, Grow, filled, with_room};
use crate::support::options::Options;
use crate::tree::label::Palette;
use crate::tree::node::{Node, runs};

pub struct Pattern<'a> {
    pub nodes: &'a [Node],
    /// The host's colour for each node; empty if the two use the same colours.
    host_colors: Cow<'a, [u32]>,
    /// In the pattern's own colours.
    wildcard: Option<u32>,
}

/// The colour of the wildcard label, if there is one and `palette` has it.
#[inline]
pub fn wildcard_color(palette: &Palette, options: &Options<'_>) -> Option<u32> {
    palette.color(options.wildcard?.into())
}

impl<'a> Pattern<'a> {
    /// `None` if the host lacks one of the labels.
    #[inline]
    pub fn new(
        nodes: &'a [Node],
        own: &Palette,
        hosts: &Palette,
        options: &Options<'_>,
    ) -> Result<Option<Self>> {
        options.refuse_written_order()?;
        let wildcard = wildcard_color(own, options);
        if std::ptr::eq(own, hosts) || own.is_empty() && hosts.is_empty() {
            return Ok(Some(Self { nodes, host_colors: Cow::Borrowed(&[]), wildcard }));
        }
        let mut host_colors = with_room(nodes.len())?;
        for node in nodes {
            let Some(color) =
                wildcard.filter(|&any| any == node.color).or_else(|| hosts.color(own.label(node.color)))
            else {
                return Ok(None);
            };
            host_colors.push(color);
        }
        Ok(Some(Self { nodes, host_colors: host_colors.into(), wildcard }))
    }

    pub fn borrowed(&self) -> Pattern<'_> {
        Pattern { host_colors: Cow::Borrowed(&self.host_colors), ..*self }
    }

    pub fn has_wildcard(&self) -> bool {
        self.wildcard.is_some() && (0..self.nodes.len() as u32).any(|node| self.wanted(node).is_none())
    }

    /// The colour that the image of `node` must have, if any.
    #[inline]
    pub fn wanted(&self, node: u32) -> Option<u32> {
        let own = self.nodes[node as usize].color;
        (self.wildcard != Some(own)).then(|| self.host_colors.get(node as usize).copied().unwrap_or(own))
    }

    #[inline]
    pub fn accepts(&self, node: u32, color: u32) -> bool {
        self.wanted(node).is_none_or(|wanted| wanted == color)
    }

    /// What any map that keeps ancestors needs of the image of `node`.
    #[inline]
    pub fn may_fit(&self, node: u32, image: &Node) -> bool {
        let own = &self.nodes[node as usize];
        own.size <= image.size && own.height <= image.height && self.accepts(node, image.color)
    }

    /// Numbers the distinct subtrees, children before parents and so the whole pattern last.
    pub fn kinds(&self) -> Allocated<Kinds> {
        let nodes = self.nodes;
        let mut kinds = Kinds { of_node: filled(0, nodes.len())?, examples: Vec::new() };
        let (mut table, mut children) = (IdTable::default(), Vec::new());
        for node in (0..nodes.len() as u32).rev() {
            let color = |node: u32| nodes[node as usize].color;
            children.clear();
            children.try_extend(kinds.children(nodes, node))?;
            let hash = table.hash((color(node), &children));
            let is_it = |kind: u32| {
                let example = kinds.examples[kind as usize];
                color(example) == color(node) && kinds.children(nodes, example).eq(children.iter().copied())
            };
            let known = table.find(hash, is_it);
            kinds.of_node[node as usize] = known.unwrap_or(kinds.examples.len() as u32);
            if known.is_none() {
                table.insert(hash, kinds.examples.len() as u32)?;
                kinds.examples.try_push(node)?;
            }
        }
        Ok(kinds)
    }
}

pub struct Kinds {
    pub of_node: Vec<u32>,
    /// A node of each kind.
    pub examples: Vec<u32>,
}

impl Kinds {
    /// The kind and the length of each run of children.
    pub fn children(&self, nodes: &[Node], node: u32) -> impl Iterator<Item = (usize, u32)> + Clone {
        runs(nodes, node).map(|run| (self.of_node[run as usize] as usize, nodes[run as usize].copies))
    }
}
