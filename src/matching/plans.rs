//! How the children were seated at each pair of vertices that fits, and the map that follows from it.

use crate::support::hashing::Map;
use crate::support::memory::{Allocated, Grow, filled};
use crate::tree::node::Node;

/// Some children of one pattern run, on as many children of one host run. A run is named by its first node.
#[derive(Clone, Copy)]
struct Seats {
    row: u32,
    column: u32,
    amount: u32,
    /// How many of each run earlier seats have used.
    rows_before: u32,
    columns_before: u32,
}

#[derive(Default)]
pub struct Plans {
    of_pair: Map<(u32, u32), (usize, usize)>,
    seats: Vec<Seats>,
}

impl Plans {
    /// Notes the `(row, column, amount)` seating, grouped by row, of the children of `node` at `image`.
    pub fn record(
        &mut self,
        node: u32,
        image: u32,
        seating: impl Iterator<Item = (u32, u32, u32)>,
    ) -> Allocated {
        let start = self.seats.len();
        for (row, column, amount) in seating {
            let previous = self.seats[start..].last().filter(|previous| previous.row == row);
            let rows_before = previous.map_or(0, |previous| previous.rows_before + previous.amount);
            self.seats.try_push(Seats { row, column, amount, rows_before, columns_before: 0 })?;
        }
        let seats = &mut self.seats[start..];
        seats.sort_unstable_by_key(|seats| (seats.column, seats.row));
        for next in 1..seats.len() {
            let previous = seats[next - 1];
            if previous.column == seats[next].column {
                seats[next].columns_before = previous.columns_before + previous.amount;
            }
        }
        self.of_pair.entry((node, image), (start, self.seats.len()))?;
        Ok(())
    }

    pub fn has(&self, node: u32, image: u32) -> bool {
        self.of_pair.get((node, image)).is_some()
    }

    /// The image of each pattern node, with the root at `site`.
    pub fn unfold(&self, pattern: &[Node], host: &[Node], site: u32) -> Allocated<Vec<u32>> {
        let mut images = filled(site, pattern.len())?;
        // Only the first of each run has a plan, which its copies follow at an offset.
        let mut models = filled((0, site), pattern.len())?;
        for node in (0..pattern.len()).filter(|&node| pattern[node].size > 1) {
            let (model, model_image) = models[node];
            let (start, end) = self.of_pair.get(models[node]).expect("a pair that fits has a plan");
            for &Seats { row, column, amount, rows_before, columns_before } in &self.seats[start..end] {
                for copy in 0..amount {
                    let child =
                        node + (row - model + (rows_before + copy) * pattern[row as usize].size) as usize;
                    let offset = column - model_image + (columns_before + copy) * host[column as usize].size;
                    (images[child], models[child]) = (images[node] + offset, (row, column));
                }
            }
        }
        Ok(images)
    }
}
