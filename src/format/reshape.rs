//! What the colouring and topology options do to a tree that has just been read.

use crate::support::error::{Result, error};
use crate::support::memory::{Allocated, Grow};
use crate::support::options::{Coloring, Topology};
use crate::tree::batch::Batch;
use crate::tree::label::Label;
use crate::tree::reroot::hang_from;
use crate::tree::{NONE, Tree};

/// Scratch space for changing the open tree of a batch. The vertices that are kept stay in their order.
#[derive(Default)]
pub struct Reshaper {
    /// For each vertex as it was read: its number now, or `NONE` if it has been dropped.
    pub numbers: Vec<u32>,
    /// The rest are about the vertices as they are now.
    child_counts: Vec<u32>,
    next_numbers: Vec<u32>,
}

impl Reshaper {
    /// Returns the label of a vertex with a name and one child, if the topology has dropped one.
    pub fn apply(
        &mut self,
        batch: &mut Batch,
        coloring: Coloring,
        topology: Option<Topology>,
    ) -> Result<Option<u32>> {
        let blank = batch.labels.id(Label::Name(""))?;
        self.numbers.clear();
        self.numbers.try_extend(0..batch.trees.open_tree().0.len() as u32)?;
        self.count_children(batch)?;
        if coloring == Coloring::Inner {
            if self.numbers.len() == 1 {
                return Err(error!(
                    Parse,
                    "this tree is one leaf, so dropping the leaves would leave nothing"
                ));
            }
            self.drop_vertices(batch, |children, _| children == 0)?;
        }
        // A number there is a support value.
        let is_name = |id| matches!(batch.labels.label(id), Label::Name(name) if name.contains(char::is_alphabetic) && name.parse::<f64>().is_err());
        let mut labels = batch.trees.colors[batch.trees.open()].iter().zip(&self.child_counts);
        let may_lose_names = topology.is_some() && coloring == Coloring::All;
        let lost = may_lose_names
            .then(|| labels.find(|&(&id, &children)| children == 1 && is_name(id)))
            .flatten()
            .map(|found| *found.0);
        let blanks_inner = coloring == Coloring::Leaves || topology.is_some();
        for (color, &children) in batch.trees.open_tree().1.iter_mut().zip(&self.child_counts) {
            if coloring == Coloring::Shape || blanks_inner && children > 0 {
                *color = blank;
            }
        }
        if topology.is_some() {
            self.drop_vertices(batch, |children, _| children == 1)?;
        }
        if topology == Some(Topology::Unrooted) {
            self.drop_vertices(batch, |children, parent| children == 2 && parent == NONE)?;
            let (parents, ids) = batch.trees.open_tree();
            hang_from(parents, Tree::labelled(parents, ids, |id| batch.labels.label(id))?.center()?);
        }
        Ok(lost)
    }

    fn count_children(&mut self, batch: &mut Batch) -> Allocated {
        let parents = batch.trees.open_tree().0;
        self.child_counts.clear();
        self.child_counts.try_resize(parents.len(), 0)?;
        parents
            .iter()
            .filter(|&&parent| parent != NONE)
            .for_each(|&parent| self.child_counts[parent as usize] += 1);
        Ok(())
    }

    /// Drops the vertices for which `is_dropped(number of children, parent)` holds. Their children move up. Where
    /// that leaves several roots, the first takes the others as its children.
    fn drop_vertices(&mut self, batch: &mut Batch, is_dropped: impl Fn(u32, u32) -> bool) -> Allocated {
        let (parents, colors) = batch.trees.open_tree();
        let mut kept = 0;
        self.next_numbers.clear();
        self.next_numbers.try_extend(self.child_counts.iter().zip(&*parents).map(
            |(&children, &parent)| {
                let number = if is_dropped(children, parent) { NONE } else { kept };
                kept += u32::from(number != NONE);
                number
            },
        ))?;
        let numbers = &self.next_numbers;
        let kept_vertices = || (0..numbers.len()).filter(|&vertex| numbers[vertex] != NONE);
        // No dropped vertex is climbed past more than twice, since none has more than two children.
        let mut root = NONE;
        for vertex in kept_vertices() {
            let mut above = parents[vertex];
            while above != NONE && numbers[above as usize] == NONE {
                above = parents[above as usize];
            }
            parents[vertex] = if above == NONE { root } else { numbers[above as usize] };
            if parents[vertex] == NONE {
                root = numbers[vertex];
            }
        }
        for (number, vertex) in kept_vertices().enumerate() {
            (parents[number], colors[number]) = (parents[vertex], colors[vertex]);
        }
        batch.trees.truncate_open_tree(kept as usize);
        self.numbers
            .iter_mut()
            .filter(|number| **number != NONE)
            .for_each(|number| *number = numbers[*number as usize]);
        self.count_children(batch)
    }
}
