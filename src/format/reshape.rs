//! What the colouring and topology options do to a tree that has just been read.

use crate::support::error::{Result, error};
use crate::support::memory::{Allocated, Grow};
use crate::support::options::{Coloring, Topology};
use crate::tree::NONE;
use crate::tree::batch::Batch;
use crate::tree::center::CenterFinder;
use crate::tree::label::Label;
use crate::tree::reroot::hang_from;

/// Scratch space for changing the open tree of a batch. The vertices that are kept stay in their order.
#[derive(Default)]
pub struct Reshaper {
    /// For each vertex as it was read: its number now, or `NONE` if it has been dropped.
    pub numbers: Vec<u32>,
    /// The rest are about the vertices as they are now.
    child_counts: Vec<u32>,
    next_numbers: Vec<u32>,
    center_finder: CenterFinder,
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
            self.drop_vertices(batch, 0)?;
        }
        // A number there is a support value.
        let is_name = |id| matches!(batch.labels.label(id), Label::Name(name) if name.contains(char::is_alphabetic) && name.parse::<f64>().is_err());
        let mut labels = batch.trees.colors[batch.trees.open()].iter().zip(&self.child_counts);
        let drops_links = topology.is_some() && self.child_counts.contains(&1);
        let may_lose_names = drops_links && coloring == Coloring::All;
        let lost = may_lose_names
            .then(|| labels.find(|&(&id, &children)| children == 1 && is_name(id)))
            .flatten()
            .map(|found| *found.0);
        let blanks_inner = coloring == Coloring::Leaves || topology.is_some();
        for (color, &children) in batch.trees.open_tree().1.iter_mut().zip(&self.child_counts) {
            *color =
                if (coloring == Coloring::Shape) | blanks_inner & (children > 0) { blank } else { *color };
        }
        if drops_links {
            self.drop_vertices(batch, 1)?;
        }
        if topology == Some(Topology::Unrooted) {
            self.drop_root_of_two(batch);
            let (parents, ids) = batch.trees.open_tree();
            let center = self.center_finder.find(parents, ids, |id| batch.labels.label(id))?;
            hang_from(parents, center);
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

    /// A root with two children is only a point on the edge between them. The first takes its place.
    fn drop_root_of_two(&mut self, batch: &mut Batch) {
        let (parents, colors) = batch.trees.open_tree();
        let place_of = |parent| parents.iter().position(|&other| other == parent).unwrap_or_default();
        let (root, size) = (place_of(NONE), parents.len());
        if self.child_counts[root] != 2 {
            return;
        }
        let (first, root) = (place_of(root as u32), root as u32);
        let renumbered = |vertex: u32| vertex - u32::from(vertex > root && vertex != NONE);
        parents
            .iter_mut()
            .for_each(|parent| *parent = renumbered(if *parent == root { first as u32 } else { *parent }));
        parents[first] = NONE;
        [parents, colors].into_iter().for_each(|array| array.copy_within(root as usize + 1.., root as usize));
        batch.trees.truncate_open_tree(size - 1);
        self.numbers
            .iter_mut()
            .for_each(|number| *number = if *number == root { NONE } else { renumbered(*number) });
    }

    /// Drops the vertices that have no children, or those that have one, which then moves up.
    fn drop_vertices(&mut self, batch: &mut Batch, child_count: u32) -> Allocated {
        let (parents, colors) = batch.trees.open_tree();
        let mut kept = 0;
        self.next_numbers.clear();
        self.next_numbers.try_extend(self.child_counts.iter().map(|&children| {
            let number = if children == child_count { NONE } else { kept };
            kept += u32::from(number != NONE);
            number
        }))?;
        let numbers = &self.next_numbers;
        let kept_vertices = || (0..numbers.len()).filter(|&vertex| numbers[vertex] != NONE);
        // No dropped vertex is climbed past twice, since none has two children.
        for vertex in kept_vertices() {
            let mut above = parents[vertex];
            while above != NONE && numbers[above as usize] == NONE {
                above = parents[above as usize];
            }
            parents[vertex] = numbers.get(above as usize).copied().unwrap_or(NONE);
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
