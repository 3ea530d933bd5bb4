//! Which of a host vertex's children are worth trying for a pattern child.

use super::pattern::Pattern;
use crate::support::memory::{Allocated, Grow};
use crate::tree::node::Node;

/// With more columns of one colour than this, they are told apart by the labels beneath them.
const MANY_COLUMNS: usize = 32;
/// How many of a pattern child's descendants are searched for a rare label.
const SAMPLE: u32 = 32;

/// The host's nodes, sorted by colour. Built on first use.
#[derive(Default)]
pub struct ColorIndex(Vec<(u32, u32)>);

impl ColorIndex {
    fn build(&mut self, host: &[Node]) -> Allocated {
        if self.0.is_empty() {
            self.0.try_extend(host.iter().enumerate().map(|(index, node)| (node.color, index as u32)))?;
            self.0.sort_unstable();
        }
        Ok(())
    }

    /// The nodes that may be the image of a pattern node with this colour, or with none, ascending.
    pub fn bearers(&mut self, host: &[Node], color: Option<u32>) -> Allocated<impl Iterator<Item = u32>> {
        self.build(host)?;
        let of_color = color.map_or(&[][..], |color| self.between(color, 0, host.len() as u32));
        let of_any = 0..if color.is_none() { host.len() as u32 } else { 0 };
        Ok(of_color.iter().map(|entry| entry.1).chain(of_any))
    }

    /// The `(color, node)` entries of one colour from node `start` up to `end`.
    fn between(&self, color: u32, start: u32, end: u32) -> &[(u32, u32)] {
        let from = &self.0[self.0.partition_point(|&entry| entry < (color, start))..];
        &from[..from.partition_point(|&entry| entry < (color, end))]
    }

    /// Appends to `out`, ascending, the places in `columns` of the host siblings that `row` may fit.
    pub fn candidates(
        &mut self,
        pattern: &Pattern<'_>,
        row: u32,
        host: &[Node],
        columns: &[u32],
        out: &mut Vec<u32>,
    ) -> Allocated {
        let node = |column: u32| &host[column as usize];
        let (start, end) = pattern.wanted(row).map_or((0, columns.len()), |color| {
            let below = columns.partition_point(|&column| node(column).color < color);
            (below, columns.partition_point(|&column| node(column).color <= color))
        });
        let may_fit = |&place: &u32| pattern.may_fit(row, node(columns[place as usize]));
        if end - start > MANY_COLUMNS {
            self.build(host)?;
            let (first, last) = (columns[start], columns[end - 1]);
            let below = row + 1..row + pattern.nodes[row as usize].size.min(SAMPLE);
            let bearers = below.filter_map(|node| pattern.wanted(node));
            let rarest = bearers
                .map(|color| self.between(color, first, last + node(last).size))
                .min_by_key(|b| b.len());
            if let Some(rarest) = rarest.filter(|bearers| bearers.len() < end - start) {
                let place_above =
                    |bearer: u32| columns.partition_point(|&column| column <= bearer) as u32 - 1;
                let mut previous = None;
                let places = rarest.iter().map(|&(_, bearer)| place_above(bearer));
                return out.try_extend(
                    places.filter(|&place| previous.replace(place) != Some(place)).filter(may_fit),
                );
            }
        }
        out.try_extend((start as u32..end as u32).filter(may_fit))
    }
}
