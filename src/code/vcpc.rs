//! The vertex-coloured Prüfer code.

use crate::support::error::{Result, error};
use crate::support::memory::{Grow, filled, with_room};
use crate::tree::label::Palette;
use crate::tree::node::postorder;
use crate::tree::validate::check_size;
use crate::tree::{NONE, Tree};

/// The two rows of a vertex-coloured Prüfer code, with a column for each vertex in pruning order.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Code {
    /// The canonical number of each pruned vertex's parent, and last [`NONE`] for the root.
    pub parents_row: Vec<u32>,
    /// The colour of each pruned vertex, as [`Tree::colors`] gives it.
    pub colors_row: Vec<u32>,
}

impl Tree {
    /// The tree's code. Takes O(n).
    pub fn encode(&self) -> Result<Code> {
        let mut code = Code { parents_row: with_room(self.size())?, colors_row: with_room(self.size())? };
        for node in postorder(&self.nodes).map(|node| &self.nodes[node as usize]) {
            code.parents_row.push(node.parent);
            code.colors_row.push(node.color);
        }
        Ok(code)
    }

    /// The tree with this code, its vertices numbered canonically and its labels the colours. Accepts
    /// exactly the rows that [`encode`](Self::encode) can give. Takes O(n log n).
    pub fn decode(parents_row: &[u32], colors_row: &[u32]) -> Result<Self> {
        decode_with(parents_row, colors_row, Palette::default())
    }
}

pub fn decode_with(parents_row: &[u32], colors_row: &[u32], palette: Palette) -> Result<Tree> {
    let size = parents_row.len();
    if colors_row.len() != size {
        return Err(error!(BadCode, "the rows have {size} and {} columns", colors_row.len()));
    }
    let (_, numbers) = read_parents_row(parents_row)?;
    let (mut parents, mut colors) = (filled(NONE, size)?, filled(0, size)?);
    for (column, &number) in numbers.iter().enumerate() {
        parents[number as usize] = parents_row[column];
        colors[number as usize] = colors_row[column];
    }
    let column_of = |vertex| ("column", numbers.iter().take_while(|&&number| number != vertex).count());
    super::tree_in_canonical_order(&parents, &colors, palette, column_of)
}

/// For each column of a code, the column of its vertex's parent, and [`NONE`] for the last. By the
/// paper's adjacency lemma that is the first later column with a smaller entry. Takes O(n).
pub fn parent_columns(parents_row: &[u32]) -> Result<Vec<u32>> {
    Ok(read_parents_row(parents_row)?.0)
}

/// Each column's parent column and canonical number, if some tree has this row.
fn read_parents_row(row: &[u32]) -> Result<(Vec<u32>, Vec<u32>)> {
    let size = row.len();
    let last = size.checked_sub(1).ok_or_else(|| error!(BadCode, "a code needs at least one column"))?;
    check_size(size)?;
    if row[last] != NONE {
        return Err(error!(BadCode, "the last column, {last}, is the root's and must have no parent"));
    }
    if let Some(column) = row[..last].iter().position(|&parent| parent as usize >= last) {
        return Err(match row[column] {
            NONE => error!(BadCode, "column {column} has no parent, but is not the last"),
            parent => {
                error!(BadCode, "column {column} has parent {parent}, out of the range 0 to {}", last - 1)
            }
        });
    }

    let (mut parents, mut sizes) = (filled(NONE, size)?, filled(1, size)?);
    let mut orphans: Vec<u32> = Vec::new();
    for column in 0..size {
        let is_child = |orphan: &u32| column == last || row[column] < row[*orphan as usize];
        while let Some(child) = orphans.last().copied().filter(is_child) {
            orphans.pop();
            parents[child as usize] = column as u32;
            sizes[column] += sizes[child as usize];
        }
        orphans.try_push(column as u32)?;
    }

    // In preorder a vertex follows its ancestors and all that postorder has before its subtree.
    let (mut numbers, mut depths) = (filled(0, size)?, filled(0, size)?);
    for column in (0..last).rev() {
        let parent = parents[column] as usize;
        depths[column] = depths[parent] + 1;
        numbers[column] = column as u32 + 1 - sizes[column] + depths[column];
        if row[column] != numbers[parent] {
            return Err(error!(
                BadCode,
                "column {column} has parent {}, but its parent is pruned in column {parent} and has number {}",
                row[column],
                numbers[parent]
            ));
        }
    }
    Ok((parents, numbers))
}
