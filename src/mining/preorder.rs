//! A pattern as the depth and colour of each vertex, in preorder.

use crate::support::error::Result;
use crate::support::memory::{Allocated, Grow};
use crate::tree::NONE;
use crate::tree::batch::FlatTrees;
use crate::tree::validate::check_size;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step {
    pub depth: u32,
    pub color: u32,
}

/// What patterns of equal support are listed by. The level-wise search finds them in this order.
pub fn listing_key(steps: &[Step]) -> (usize, &[Step]) {
    (steps.len(), steps)
}

/// Puts each vertex's children in falling order of their [`listing_key`], as the level-wise search has them.
pub fn sort_children(steps: &mut [Step]) -> Allocated {
    let mut sorted = Vec::new();
    for parent in (0..steps.len()).rev() {
        let depth = steps[parent].depth;
        let below =
            parent + 1..parent + 1 + steps[parent + 1..].iter().take_while(|step| step.depth > depth).count();
        let mut children = Vec::new();
        children.try_extend(steps[below.clone()].chunk_by(|_, next| next.depth > depth + 1))?;
        children.sort_unstable_by(|a, b| listing_key(b).cmp(&listing_key(a)));
        sorted.clear();
        children.into_iter().try_for_each(|child| sorted.try_append(child))?;
        steps[below].copy_from_slice(&sorted);
    }
    Ok(())
}

/// Adds a pattern to `trees`. `path` is scratch space.
pub fn write(steps: &[Step], trees: &mut FlatTrees, path: &mut Vec<u32>) -> Result<()> {
    check_size(trees.parents.len() + steps.len())?;
    path.try_resize(path.len().max(steps.len() + 1), NONE)?;
    trees.colors.try_extend(steps.iter().map(|step| step.color))?;
    trees.parents.try_extend((0..steps.len()).map(|vertex| {
        let depth = steps[vertex].depth as usize;
        path[depth + 1] = vertex as u32;
        path[depth]
    }))?;
    Ok(trees.close_tree("")?)
}
