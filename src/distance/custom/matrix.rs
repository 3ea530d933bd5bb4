//! The distances between all the items of one corpus, or of two, a pair of blocks at a time.

use std::ops::Range;

use super::forests::{ForestTable, Forests};
use super::items::{Items, Problem};
use super::listing::{forest_counts, mirrored};
use super::pair::WrittenGauge;
use super::subtrees::{SubtreeTable, Subtrees};
use crate::corpus::Corpus;
use crate::distance::Measure;
use crate::support::error::{Result, error};
use crate::support::memory::{OutOfMemory, collect, collect_results, copied, filled};
use crate::support::meter::Meter;
use crate::support::parallel::{Crew, cut_by_weight, take_front};

/// A block ends with the tree that takes it to this many vertices, or in written order forests, before any are shared.
const VERTICES_IN_BLOCK: usize = 700;
const FORESTS_IN_BLOCK: usize = 1800;
/// A tree with more forests than this would need too large a table, and one that weighs more might not fit in the lanes.
/// Such trees are compared pair by pair.
const MOST_FORESTS: u64 = 4000;
const MOST_WEIGHT: i64 = u16::MAX as i64 / 2;

/// A row for each of our own items, back to back. Within one corpus, a row starts at its own item.
pub struct ItemMatrix {
    pub own: Vec<u32>,
    pub others: Option<Vec<u32>>,
    pub distances: Vec<f64>,
    /// Where each row's column 0 is, or would be.
    pub origins: Vec<usize>,
}

enum Block {
    Subtrees(Subtrees),
    Forests(Forests),
    Large,
}

#[derive(Default)]
struct Worker {
    subtrees: SubtreeTable,
    forests: ForestTable,
    gauge: WrittenGauge,
}

pub fn of(
    own: &Corpus,
    others: Option<&Corpus>,
    measure: Measure,
    meter: &mut Meter<'_>,
) -> Result<ItemMatrix> {
    let problem = &Problem::new(own, others, measure, meter)?;
    if problem.is_one_corpus() && !problem.prices.are_symmetric(meter)? {
        return Err(error!(
            BadArgument,
            "these costs are not symmetric, so a pair has two distances; give the corpus as the others too"
        ));
    }
    let (own, others) = (&problem.own, problem.others());
    let total = |items: &Items<'_>, way: usize| {
        items.listings.iter().map(|listing| forest_counts(listing)[way] as f64).sum::<f64>()
    };
    let is_mirrored = total(own, 1) * total(others, 1) < total(own, 0) * total(others, 0);
    let own_blocks = &blocks(own, problem.is_written, is_mirrored, meter)?;
    let second = (!problem.is_one_corpus())
        .then(|| blocks(others, problem.is_written, is_mirrored, meter))
        .transpose()?;
    let other_blocks = second.as_ref().unwrap_or(own_blocks);

    let first_column = |item: usize| if problem.is_one_corpus() { item } else { 0 };
    let (length, mut count) = (|item| others.len() - first_column(item), 0u64);
    let origins = collect((0..own.len()).map(|item| {
        count += length(item) as u64;
        (count - others.len() as u64) as usize
    }))?;
    meter.allow_bytes(count.saturating_mul(size_of::<f64>() as u64))?;
    let mut distances = filled(0.0, usize::try_from(count).map_err(|_| OutOfMemory)?)?;
    let chunks = collect(own_blocks.iter().map(|block| block.0.clone()))?;
    meter.begin(own.len())?;
    Crew::<Worker>::new().fill(&mut distances, &chunks, length, meter, |worker, items, mut out, meter| {
        let block = &own_blocks[chunks.partition_point(|chunk| chunk.start < items.start)];
        let mut rows = collect(items.clone().map(|item| take_front(&mut out, length(item))))?;
        for other in other_blocks.iter().filter(|other| other.0.end > first_column(items.start)) {
            worker.compare(problem, block, other, meter, |a, b, gain| {
                if let Some(column) = b.checked_sub(first_column(a)) {
                    rows[a - items.start][column] = problem.prices.distance(problem.weight(a, b), gain);
                }
            })?;
        }
        meter.advance(items.len());
        Ok(())
    })?;
    let others = (!problem.is_one_corpus()).then(|| copied(&others.of_tree)).transpose()?;
    Ok(ItemMatrix { own: copied(&own.of_tree)?, others, distances, origins })
}

fn blocks(
    items: &Items<'_>,
    is_written: bool,
    is_mirrored: bool,
    meter: &mut Meter<'_>,
) -> Result<Vec<(Range<usize>, Block)>> {
    let size = |item: usize| {
        if is_written {
            forest_counts(&items.listings[item])[usize::from(is_mirrored)]
        } else {
            items.sizes[item].into()
        }
    };
    let enough = if is_written { FORESTS_IN_BLOCK } else { VERTICES_IN_BLOCK };
    let ranges = cut_by_weight((0..items.len()).map(|item| size(item).min(enough as u64) as usize), enough)?;
    let is_large =
        |item: usize| size(item) > MOST_FORESTS || items.weights[item].iter().any(|&own| own > MOST_WEIGHT);
    let listing = |item: usize| {
        let listing = &items.listings[item];
        if is_mirrored { mirrored(listing).map(|image| image.0) } else { copied(listing) }
    };
    collect_results(ranges.into_iter().map(|range| {
        meter.tick(8 * enough)?;
        let block = match is_written {
            false => Block::Subtrees(items.subtrees(range.clone())?),
            true if range.clone().any(is_large) => Block::Large,
            true => Block::Forests(Forests::of(&collect_results(range.clone().map(listing))?)?),
        };
        Result::Ok((range, block))
    }))
}

impl Worker {
    /// Tells `found` of each pair of items, with its gain.
    fn compare(
        &mut self,
        problem: &Problem<'_>,
        (rows, own): &(Range<usize>, Block),
        (columns, other): &(Range<usize>, Block),
        meter: &mut Meter<'_>,
        mut found: impl FnMut(usize, usize, i64),
    ) -> Result<()> {
        if problem.is_one_corpus() && rows == columns && rows.len() == 1 {
            found(rows.start, rows.start, problem.weight(rows.start, rows.start));
            return Ok(());
        }
        let (prices, largest) = (&problem.prices, (rows.end - 1, columns.end - 1));
        let about_largest = |cause| problem.about(largest.0, largest.1, cause);
        let cells = u64::from(problem.own.sizes[largest.0]) * u64::from(problem.others().sizes[largest.1]);
        let mut tell_all = |roots: [&[u32]; 2], gain: &dyn Fn(u32, u32) -> i64| {
            for (a, &root) in rows.clone().zip(roots[0]) {
                columns.clone().zip(roots[1]).for_each(|(b, &other)| found(a, b, gain(root, other)));
            }
        };
        match (own, other) {
            (Block::Subtrees(own), Block::Subtrees(other)) => {
                meter
                    .allow_work(cells.min(own.steps().saturating_mul(other.steps())))
                    .map_err(about_largest)?;
                self.subtrees.fill(own, other, prices, meter).map_err(about_largest)?;
                tell_all([&own.roots, &other.roots], &|a, b| self.subtrees.gain(a, b));
            }
            (Block::Forests(own), Block::Forests(other)) => {
                meter
                    .allow_work(cells)
                    .and_then(|()| self.forests.fill(own, other, prices, meter))
                    .map_err(about_largest)?;
                tell_all([&own.roots, &other.roots], &|a, b| self.forests.gain(a, b));
            }
            _ => {
                for (a, b) in rows.clone().flat_map(|a| columns.clone().map(move |b| (a, b))) {
                    let trees = [&problem.own.listings[a], &problem.others().listings[b]];
                    match problem.is_one_corpus() && b <= a {
                        true => found(a, b, problem.weight(a, b)),
                        false => found(
                            a,
                            b,
                            self.gauge
                                .gain(trees, None, prices, meter)
                                .map_err(|cause| problem.about(a, b, cause))?,
                        ),
                    }
                }
            }
        }
        Ok(())
    }
}
