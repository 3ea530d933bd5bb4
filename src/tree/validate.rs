//! Checking that parents or edges form one rooted tree.

use super::NONE;
use crate::support::error::{Result, check_index, error};
use crate::support::hashing::Map;
use crate::support::memory::{Allocated, Grow, collect, filled};
use crate::support::partition::Partition;

/// The most vertices in a tree or in a corpus.
pub const MOST_VERTICES: usize = NONE as usize - 1;

pub fn check_size(size: usize) -> Result<()> {
    match size {
        0 => Err(error!(NotATree, "a tree needs at least one vertex")),
        1..=MOST_VERTICES => Ok(()),
        _ => Err(error!(Limit, "{size} vertices are more than the limit of {MOST_VERTICES}")),
    }
}

pub fn check_colors(colors: Option<&[u32]>, size: usize) -> Result<()> {
    match colors.map(<[u32]>::len) {
        Some(count) if count != size => Err(error!(BadArgument, "{count} colours for {size} vertices")),
        _ => Ok(()),
    }
}

/// Whether vertex 0 is the root and every other vertex comes after its parent.
fn parents_come_first(parents: &[u32]) -> bool {
    parents.first() == Some(&NONE) && parents.iter().zip(0..).skip(1).all(|(&parent, vertex)| parent < vertex)
}

/// Why some parents are no tree.
pub enum Fault {
    SecondRoot { first: usize, vertex: usize },
    ParentOutOfRange(usize),
    Cycle(usize),
}

/// Scratch space, for checking many small trees.
#[derive(Default)]
pub struct TreeChecker {
    reached_from: Vec<u32>,
}

impl TreeChecker {
    pub fn find_fault(&mut self, parents: &[u32]) -> Allocated<Option<Fault>> {
        if parents_come_first(parents) {
            return Ok(None);
        }
        let mut root = None;
        for (vertex, &parent) in parents.iter().enumerate() {
            if parent == NONE {
                if let Some(first) = root.replace(vertex) {
                    return Ok(Some(Fault::SecondRoot { first, vertex }));
                }
            } else if parent as usize >= parents.len() {
                return Ok(Some(Fault::ParentOutOfRange(vertex)));
            }
        }
        Ok(self.vertex_on_cycle(parents)?.map(Fault::Cycle))
    }

    pub fn vertex_on_cycle(&mut self, parents: &[u32]) -> Allocated<Option<usize>> {
        let reached_from = &mut self.reached_from;
        reached_from.clear();
        reached_from.try_resize(parents.len(), NONE)?;
        for start in 0..parents.len() as u32 {
            let mut vertex = start;
            while vertex != NONE && reached_from[vertex as usize] == NONE {
                reached_from[vertex as usize] = start;
                vertex = parents[vertex as usize];
            }
            if vertex != NONE && reached_from[vertex as usize] == start {
                return Ok(Some(vertex as usize));
            }
        }
        Ok(None)
    }
}

/// Whether many parents, back to back, are all trees. Tree `i` ends before vertex `ends[i]`, and these must not fall.
///
/// A branch for each vertex would take most of the time. So each vertex of a block of trees points to its parent, or a root to
/// the place after the block, and then again and again to where its parent points. Unless there is a cycle, all soon point there.
pub fn are_trees(parents: &[u32], ends: &[u32]) -> Allocated<bool> {
    const VERTICES_IN_BLOCK: u32 = 2048;
    let (mut above, mut start, mut rest) = (Vec::new(), 0, ends);
    while !rest.is_empty() {
        let count = 1 + rest[1..].iter().take_while(|&&end| end - start <= VERTICES_IN_BLOCK).count();
        let (block, first, top) = (&rest[..count], start, rest[count - 1] - start);
        let (mut is_valid, mut leads_back) = (true, true);
        above.clear();
        above.make_room(top as usize + 1)?;
        for &end in block {
            let (tree, offset, mut roots) = (&parents[start as usize..end as usize], start - first, 0);
            above.extend(tree.iter().zip(0..).map(|(&parent, vertex)| {
                roots += u32::from(parent == NONE);
                is_valid &= parent.wrapping_add(1) <= end - start;
                leads_back &= parent.wrapping_add(1) <= vertex;
                if parent == NONE { top } else { parent.wrapping_add(offset) }
            }));
            (is_valid, start) = (is_valid && roots == 1, end);
        }
        above.push(top);
        let mut jump = || {
            (0..top as usize).fold(true, |are_there, vertex| {
                above[vertex] = above[above[vertex] as usize];
                are_there & (above[vertex] == top)
            })
        };
        if !is_valid || !leads_back && !(0..=top.ilog2() + 1).any(|_| jump()) {
            return Ok(false);
        }
        rest = &rest[count..];
    }
    Ok(true)
}

pub fn parents_of_ids(ids: &[i64], parent_ids: &[i64]) -> Result<Vec<u32>> {
    check_size(ids.len())?;
    if ids.len() != parent_ids.len() {
        return Err(error!(BadArgument, "{} parents for {} ids", parent_ids.len(), ids.len()));
    }
    let mut vertices = Map::default();
    for (vertex, &id) in (0..).zip(ids) {
        if *vertices.entry(id, vertex)? != vertex {
            return Err(error!(NotATree, "two vertices have the id {id}"));
        }
    }
    let parent_of =
        |(&id, &parent): (&i64, &i64)| vertices.get(parent).filter(|_| parent != id).unwrap_or(NONE);
    let parents = collect(ids.iter().zip(parent_ids).map(parent_of))?;
    match TreeChecker::default().find_fault(&parents)? {
        Some(Fault::SecondRoot { first, vertex }) => Err(error!(
            NotATree,
            "the ids {} and {} are both roots: their parents, {} and {}, are no other vertex's id",
            ids[first],
            ids[vertex],
            parent_ids[first],
            parent_ids[vertex]
        )),
        Some(Fault::Cycle(vertex) | Fault::ParentOutOfRange(vertex)) => {
            Err(error!(NotATree, "the id {} is on a cycle of parents", ids[vertex]))
        }
        None => Ok(parents),
    }
}

pub fn check_parents(parents: &[u32]) -> Result<()> {
    check_size(parents.len())?;
    Err(match TreeChecker::default().find_fault(parents)? {
        None => return Ok(()),
        Some(Fault::SecondRoot { first, vertex }) => {
            error!(NotATree, "two roots: vertices {first} and {vertex} have no parent")
        }
        Some(Fault::ParentOutOfRange(vertex)) => {
            error!(
                NotATree,
                "vertex {vertex} has parent {}, out of the range 0 to {}",
                parents[vertex],
                parents.len() - 1
            )
        }
        Some(Fault::Cycle(vertex)) if parents.contains(&NONE) => {
            error!(NotATree, "vertex {vertex} is on a cycle")
        }
        Some(Fault::Cycle(vertex)) => error!(NotATree, "no root: vertex {vertex} is on a cycle"),
    })
}

fn check_ends(edge: usize, ends: (u32, u32), size: usize) -> Result<()> {
    match ends.0.max(ends.1) {
        vertex if (vertex as usize) < size => Ok(()),
        vertex => {
            Err(error!(NotATree, "edge {edge} has vertex {vertex}, out of the range 0 to {}", size - 1))
        }
    }
}

/// The parents that `(parent, child)` edges give. They are still to be checked.
pub fn parents_of_directed(size: usize, edges: impl Iterator<Item = (u32, u32)>) -> Result<Vec<u32>> {
    check_size(size)?;
    let mut parents = filled(NONE, size)?;
    for (edge, (parent, child)) in edges.enumerate() {
        check_ends(edge, (parent, child), size)?;
        match std::mem::replace(&mut parents[child as usize], parent) {
            NONE => {}
            first => {
                return Err(error!(
                    NotATree,
                    "edge {edge} gives vertex {child} a second parent: {first}, then {parent}"
                ));
            }
        }
    }
    Ok(parents)
}

/// The parents of an undirected tree that is hung from `root`.
pub fn parents_of_undirected(
    size: usize,
    edges: impl Iterator<Item = (u32, u32)> + Clone,
    root: u32,
) -> Result<Vec<u32>> {
    check_size(size)?;
    let root = check_index("vertex", root, size).map_err(|error| error.within("root"))?;
    // A leaf's XOR of neighbours is its one neighbour, so leaves can be peeled with no adjacency lists.
    let (mut neighbors, mut degrees) = (filled(0, size)?, filled(0usize, size)?);
    for (edge, (a, b)) in edges.clone().enumerate() {
        check_ends(edge, (a, b), size)?;
        for (vertex, neighbor) in [(a, b), (b, a)] {
            neighbors[vertex as usize] ^= neighbor;
            degrees[vertex as usize] += 1;
        }
    }
    let mut peeled = 0;
    for mut leaf in 0..size {
        while leaf != root && degrees[leaf] == 1 {
            let parent = neighbors[leaf] as usize;
            neighbors[parent] ^= leaf as u32;
            degrees[parent] -= 1;
            degrees[leaf] = 0;
            peeled += 1;
            leaf = parent;
        }
    }
    if peeled + 1 < size || degrees[root] > 0 {
        explain_undirected(size, edges, root as u32)?;
    }
    neighbors[root] = NONE;
    Ok(neighbors)
}

/// Names the edge that closes a cycle, or else a vertex that is cut off from `root`.
fn explain_undirected(size: usize, edges: impl Iterator<Item = (u32, u32)>, root: u32) -> Result<()> {
    let mut parts = Partition::new(size)?;
    for (edge, (a, b)) in edges.enumerate() {
        if !parts.join(a, b) {
            return Err(error!(NotATree, "edge {edge}, between vertices {a} and {b}, closes a cycle"));
        }
    }
    match (0..size as u32).find(|&vertex| parts.find(vertex) != parts.find(root)) {
        Some(vertex) => Err(error!(NotATree, "vertex {vertex} is not connected to the root, {root}")),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_parents_are_trees_if_each_is_one() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..20_000 {
            let (mut parents, mut ends, mut are_all) = (Vec::new(), Vec::new(), true);
            for _ in 0..rng.usize(..5) {
                let size = rng.u32(1..if round % 50 == 0 { 3000 } else { 9 });
                let mut tree: Vec<_> = (0..size)
                    .map(|at| if at == 0 { NONE } else { rng.u32(at.saturating_sub(2)..at) })
                    .collect();
                crate::tree::reroot::hang_from(&mut tree, rng.u32(..size) * (round % 2));
                if rng.u8(..4) == 0 {
                    tree[rng.usize(..size as usize)] = rng.u32(..size + 2).wrapping_sub(1);
                    tree.truncate(if rng.u8(..20) == 0 { 0 } else { tree.len() });
                }
                are_all &= check_parents(&tree).is_ok();
                parents.extend(tree);
                ends.push(parents.len() as u32);
            }
            assert_eq!(are_trees(&parents, &ends).unwrap(), are_all, "{parents:?} {ends:?}");
        }
    }
}
