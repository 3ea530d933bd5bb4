//! The distances between the classes of two corpora, one pair at a time.

use super::bounded::Bounded;
use super::sides::Sides;
use super::table::Table;
use super::{features, method, pair};
use crate::support::error::{ErrorKind, Result};
use crate::support::meter::Meter;
use crate::support::options::Limit;

/// A pair with more cells than this is compared on its own, which shares no work, but needs little memory.
const MOST_CELLS_IN_PAIR: u64 = 1 << 24;

/// Measures the distances from one of our own classes to any of the others. Each thread has its own.
#[derive(Default)]
pub struct Gauge {
    class: u32,
    bounded: Bounded,
    table: Table,
    /// The table serves other classes of up to this many vertices, which are surely within the limits. It is `None` until
    /// our class has been made the table's probe.
    safe_size: Option<u64>,
}

impl Gauge {
    pub fn start(&mut self, class: u32) {
        (self.class, self.safe_size) = (class, None);
    }

    /// The distance to one of the other classes. If it is past `bound`, it is given only where it had to be found in full.
    #[inline]
    pub fn distance_within(
        &mut self,
        sides: &Sides<'_>,
        class: u32,
        bound: u32,
        meter: &mut Meter<'_>,
    ) -> Result<Option<u32>> {
        let sizes = [sides.own.vertices_in_class(self.class), sides.others.vertices_in_class(class)];
        if method::counts_features_first(sizes, bound, sides.measure) {
            meter.tick(8 * (sizes[0] as usize + sizes[1] as usize))?;
            if !features::may_be_within([self.class, class], bound, sides)? {
                return Ok(None);
            }
        }
        Ok(match self.by_bounded_search(sides, class, Some(bound), meter)? {
            Some(cost) => (cost <= bound).then_some(cost),
            None => Some(self.by_table(sides, class, meter)?),
        })
    }

    /// The distance to one of the other classes.
    #[inline]
    pub fn distance(&mut self, sides: &Sides<'_>, class: u32, meter: &mut Meter<'_>) -> Result<u32> {
        self.by_bounded_search(sides, class, None, meter)?
            .map_or_else(|| self.by_table(sides, class, meter), Ok)
    }

    /// The distance, or `bound + 1` if it is more. It is `None` if that search is not worth trying, or gives up.
    #[inline]
    pub fn by_bounded_search(
        &mut self,
        sides: &Sides<'_>,
        class: u32,
        bound: Option<u32>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<u32>> {
        let sizes = [sides.own.vertices_in_class(self.class), sides.others.vertices_in_class(class)];
        let Some(visits) = method::bounded_visits(sizes, bound, sides.measure, meter) else {
            return Ok(None);
        };
        let joined = sides.joined(meter)?;
        let (a, b) = (
            joined.number(sides.own.shape_of_class[self.class as usize]),
            sides.others.shape_of_class[class as usize],
        );
        self.bounded.search(joined.view(sides.others), sides.measure, visits, meter).distance(a, b, bound)
    }

    fn by_table(&mut self, sides: &Sides<'_>, class: u32, meter: &mut Meter<'_>) -> Result<u32> {
        let safe_size = self.safe_size.map_or_else(|| self.load_probe(sides, meter), Ok)?;
        if u64::from(sides.others.vertices_in_class(class)) > safe_size {
            return sides.with_pair([self.class, class], |a, b| pair::by_table(a, b, sides.measure, meter));
        }
        self.table.distance(sides.others.shapes.view(), sides.others.shape_of_class[class as usize], meter)
    }

    fn load_probe(&mut self, sides: &Sides<'_>, meter: &mut Meter<'_>) -> Result<u64> {
        let (root, color) = (sides.own.shape_of_class[self.class as usize], |own| sides.color(own));
        let safe_size = match self.table.load(sides.own.shapes.view(), root, color, sides.measure, meter) {
            // A tree that is too wide to be a probe may still be compared the other way round.
            Err(cause) if cause.kind() == ErrorKind::Limit => 0,
            Err(cause) => return Err(cause),
            // A vertex adds at most two steps, and a cell of four bytes, for each step of the probe.
            Ok(()) => {
                let cells = (meter.job.options.most(Limit::Work) / 2).min(meter.bytes_left() / 4);
                cells.min(MOST_CELLS_IN_PAIR) / self.table.probe.steps
            }
        };
        Ok(*self.safe_size.insert(safe_size))
    }
}
