//! Which records to drop, when bad trees are skipped and the records do not name their trees.

use super::links::{Flaw, Links};
use crate::support::memory::{Allocated, Grow, collect, filled};
use crate::support::partition::Partition;
use crate::tree::NONE;

/// Sorts vertices into the trees that they were meant for, and adds a flaw for each cycle. Returns a number for each
/// vertex's tree, or else an orphan whose tree cannot be told.
///
/// An orphan was cut off from some tree, which must not be kept without it. That is the only tree, or, where the trees
/// follow each other with their roots first, the one that it is written in. Where loose parts `stand_alone`, no tree
/// is dropped for them.
pub fn intended_trees(links: &mut Links, stand_alone: bool) -> Allocated<Result<Vec<u32>, u32>> {
    let Links { parents, flaws, .. } = links;
    let (vertices, mut parts) = (0..parents.len() as u32, Partition::new(parents.len())?);
    let mut is_root = collect(parents.iter().map(|&parent| parent == NONE))?;
    for (vertex, &parent) in vertices.clone().zip(&*parents) {
        if parent != NONE && !parts.join(vertex, parent) {
            flaws.try_push((if stand_alone { parent } else { vertex }, Flaw::Cycle))?;
        }
    }
    for &(vertex, flaw) in &*flaws {
        match flaw {
            Flaw::Twin(earlier) => drop(parts.join(vertex, earlier)),
            Flaw::Orphan => is_root[vertex as usize] = false,
            _ => {}
        }
    }

    let part_of = collect(vertices.clone().map(|vertex| parts.find(vertex)))?;
    if stand_alone {
        return Ok(Ok(part_of));
    }
    // For a part with a root, its last vertex.
    let mut last = filled(None, parents.len())?;
    vertices
        .clone()
        .filter(|&vertex| is_root[vertex as usize])
        .for_each(|root| last[part_of[root as usize] as usize] = Some(root));
    let (rooted_count, any_rooted) = (last.iter().flatten().count(), last.iter().flatten().next().copied());
    // For each vertex, the part with a root that was last seen by then.
    let (mut written_in, mut current, mut runs, mut roots_lead) = (Vec::new(), NONE, 0, true);
    for (vertex, &part) in vertices.clone().zip(&part_of) {
        if let Some(last) = &mut last[part as usize] {
            *last = vertex;
            if std::mem::replace(&mut current, part) != part {
                (runs, roots_lead) = (runs + 1, roots_lead && is_root[vertex as usize]);
            }
        }
        written_in.try_push(current)?;
    }
    for &(vertex, flaw) in flaws.iter().filter(|flaw| last[part_of[flaw.0 as usize] as usize].is_none()) {
        let around = Some(written_in[vertex as usize]).filter(|&part| part != NONE);
        let tree = match flaw {
            Flaw::Orphan if rooted_count <= 1 => any_rooted,
            Flaw::Orphan if runs == rooted_count && roots_lead => around,
            Flaw::Orphan => return Ok(Err(vertex)),
            // A cycle names nothing outside itself, so it is a tree of its own unless another goes on after it.
            Flaw::Cycle => around.filter(|&part| runs == rooted_count && last[part as usize] > Some(vertex)),
            _ => None,
        };
        if let Some(tree) = tree {
            parts.join(vertex, tree);
        }
    }
    Ok(Ok(collect(vertices.map(|vertex| parts.find(vertex)))?))
}
