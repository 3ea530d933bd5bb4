//! The complete relation without wildcards: the pattern is one of the host's subtrees, node for node.

use super::Found;
use super::pattern::Pattern;
use crate::support::error::Result;
use crate::support::memory::collect;
use crate::tree::node::Node;

/// Linear, since subtrees of one size do not overlap.
pub fn find(pattern: &Pattern<'_>, host: &[Node], want_map: bool) -> Result<Found> {
    let agrees = |(node, image): (u32, &Node)| {
        pattern.nodes[node as usize].size == image.size && pattern.accepts(node, image.color)
    };
    let Some(site) = host.windows(pattern.nodes.len()).position(|window| (0..).zip(window).all(agrees))
    else {
        return Ok(None);
    };
    let mapped = if want_map { pattern.nodes.len() } else { 0 };
    Ok(Some(collect(site as u32..(site + mapped) as u32)?))
}
