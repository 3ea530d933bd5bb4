//! The distances between the classes of two corpora, one pair at a time.

use std::sync::OnceLock;

use super::bounded::Bounded;
use super::joined::Joined;
use super::table::Table;
use super::{Measure, method, pair};
use crate::corpus::Corpus;
use crate::support::error::{ErrorKind, Result};
use crate::support::memory::{Allocated, cached};
use crate::support::meter::Meter;
use crate::support::options::Limit;
use crate::tree::{NONE, Tree};

/// A pair with more cells than this is compared on its own, which shares no work, but needs little memory.
const MOST_CELLS_IN_PAIR: u64 = 1 << 24;

/// The two corpora that are compared. Probes come from our own.
pub struct Sides<'a> {
    pub own: &'a Corpus,
    pub others: &'a Corpus,
    /// Whether no others were given, so that each pair is wanted once, and no tree with itself.
    pub is_one_corpus: bool,
    pub measure: Measure,
    /// The others' colour for each of our own, or `NONE`.
    pub colors: Vec<u32>,
    /// Whether the caller gave the corpora the other way round.
    is_turned: bool,
    joined: OnceLock<Joined>,
}

impl<'a> Sides<'a> {
    pub fn new(own: &'a Corpus, others: Option<&'a Corpus>, measure: Measure) -> Allocated<Self> {
        let (is_one_corpus, others) = (others.is_none(), others.unwrap_or(own));
        let colors = own.palette.colors_in(&others.palette)?;
        Ok(Self { own, others, is_one_corpus, measure, colors, is_turned: false, joined: OnceLock::new() })
    }

    pub fn turned(&self) -> Allocated<Self> {
        Ok(Self { is_turned: true, ..Self::new(self.others, Some(self.own), self.measure)? })
    }

    /// The others' colour for one of our own.
    pub fn color(&self, own: u32) -> Option<u32> {
        Some(self.colors[own as usize]).filter(|&color| color != NONE)
    }

    #[inline]
    pub fn joined(&self, meter: &mut Meter<'_>) -> Result<&Joined> {
        cached(&self.joined, || Joined::new(self.own, self.others, &self.colors, meter))
    }

    /// The other class that is equal to one of our own.
    pub fn twin(&self, class: u32, meter: &mut Meter<'_>) -> Result<Option<u32>> {
        let shape = self.joined(meter)?.number(self.own.shape_of_class[class as usize]);
        Ok(self.others.class_of_shape.get(shape as usize).copied().filter(|&class| class != NONE))
    }

    /// Runs `work` on a tree of one of our own classes, and one of the other's. An error at a limit names them.
    pub fn with_pair<T>(
        &self,
        [own, other]: [u32; 2],
        work: impl FnOnce(&Tree, &Tree) -> Result<T>,
    ) -> Result<T> {
        let (own, other) =
            (self.own.representatives()[own as usize], self.others.representatives()[other as usize]);
        work(&self.own.tree(own)?, &self.others.tree(other)?).map_err(|cause| match cause.kind() {
            ErrorKind::Limit if self.is_turned => cause.within(format_args!("trees {other} and {own}")),
            ErrorKind::Limit => cause.within(format_args!("trees {own} and {other}")),
            _ => cause,
        })
    }
}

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

    /// The distance to one of the other classes. It may be `None` if it is past `bound`.
    #[inline]
    pub fn distance_within(
        &mut self,
        sides: &Sides<'_>,
        class: u32,
        bound: u32,
        meter: &mut Meter<'_>,
    ) -> Result<Option<u32>> {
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
        let Some(steps) = method::bounded_steps(sizes, bound, sides.measure, meter) else { return Ok(None) };
        let joined = sides.joined(meter)?;
        let (a, b) = (
            joined.number(sides.own.shape_of_class[self.class as usize]),
            sides.others.shape_of_class[class as usize],
        );
        self.bounded.search(joined.view(sides.others), sides.measure, steps, meter).distance(a, b, bound)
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
