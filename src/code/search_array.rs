//! The full search array.

use crate::support::error::{Result, error};
use crate::support::memory::{Grow, with_room};
use crate::tree::label::Palette;
use crate::tree::node::children;
use crate::tree::validate::check_size;
use crate::tree::{NONE, Tree};

/// A full search array, flattened. Its first list holds the root's colour; then each vertex, in
/// canonical order, has a list of its children's colours.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct SearchArray {
    /// The length of each of the n + 1 lists.
    pub lengths: Vec<u32>,
    /// The n colours, list after list.
    pub colors: Vec<u32>,
}

impl Tree {
    /// The tree's full search array. Takes O(n).
    pub fn search_array(&self) -> Result<SearchArray> {
        let (mut lengths, mut colors) = (with_room(self.size() + 1)?, with_room(self.size())?);
        lengths.push(1);
        colors.push(self.nodes[0].color);
        for node in 0..self.size() as u32 {
            let before = colors.len();
            colors.extend(children(&self.nodes, node).map(|child| self.nodes[child as usize].color));
            lengths.push((colors.len() - before) as u32);
        }
        Ok(SearchArray { lengths, colors })
    }

    /// The tree with this full search array, its vertices numbered canonically and its labels the
    /// colours. Accepts exactly what [`search_array`](Self::search_array) can give.
    pub fn from_search_array(lengths: &[u32], colors: &[u32]) -> Result<Self> {
        let size = colors.len();
        if lengths.first() != Some(&1) || size == 0 {
            return Err(error!(BadCode, "list 0 must hold the root's colour alone"));
        }
        check_size(size)?;
        if lengths.len() != size + 1 {
            return Err(error!(BadCode, "{size} colours need {} lists, not {}", size + 1, lengths.len()));
        }
        let (mut parents, mut own_colors) = (with_room(size)?, with_room(size)?);
        // Vertices that a list has named, but whose own list is still to come.
        let mut named = with_room(1)?;
        named.push((NONE, colors[0]));
        let mut unread = &colors[1..];
        for (list, &length) in lengths.iter().enumerate().skip(1) {
            let (parent, color) =
                named.pop().ok_or_else(|| error!(BadCode, "list {list} belongs to no vertex"))?;
            parents.push(parent);
            own_colors.push(color);
            let (own, rest) = (unread.split_at_checked(length as usize))
                .ok_or_else(|| error!(BadCode, "list {list} runs past the last colour"))?;
            named.try_extend(own.iter().rev().map(|&color| (list as u32 - 1, color)))?;
            unread = rest;
        }
        super::tree_in_canonical_order(&parents, &own_colors, Palette::default(), |vertex| {
            ("list", vertex as usize + 1)
        })
    }
}
