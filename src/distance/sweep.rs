//! The neighbours of many classes at once, by measuring in the lanes every class of nearly their size.
//!
//! The index rules out few classes if the trees are small beside the radius, or have no near neighbours. A sweep rules out
//! none but by size, yet takes a small part of the time for each pair.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use super::block::Block;
use super::gauge::Gauge;
use super::lanes::LaneTable;
use super::method;
use super::probe::Probe;
use super::shortlist::{Shortlist, Wanted};
use super::sides::Sides;
use crate::support::bits::{gather_bits, ones};
use crate::support::error::Result;
use crate::support::memory::{Grow, cached, collect, collect_results, copied};
use crate::support::meter::Meter;
use crate::support::parallel::cut_by_weight;

/// The other classes, cut into blocks by size. The threads share it.
pub struct OtherBlocks {
    blocks: Vec<LazyBlock>,
    /// Those that do not suit the lanes.
    unsuited: Vec<u32>,
}

struct LazyBlock {
    classes: Vec<u32>,
    sizes: RangeInclusive<u32>,
    block: OnceLock<Block>,
}

impl OtherBlocks {
    pub fn new(sides: &Sides<'_>) -> Result<Self> {
        let (corpus, mut classes) = (sides.others, sides.others.classes_by_size()?);
        let (suits, size) =
            (method::classes_for_lanes(corpus)?, |class: u32| corpus.vertices_in_class(class));
        let unsuited = collect(classes.iter().copied().filter(|&class| !suits[class as usize]))?;
        classes.retain(|&class| suits[class as usize]);
        let cuts = cut_by_weight(
            classes.iter().map(|&class| size(class) as usize),
            method::VERTICES_IN_OTHER_BLOCK,
        )?;
        let blocks = collect_results(cuts.into_iter().map(|cut| {
            let sizes = size(classes[cut.start])..=size(classes[cut.end - 1]);
            copied(&classes[cut]).map(|classes| LazyBlock { classes, sizes, block: OnceLock::new() })
        }))?;
        Ok(Self { blocks, unsuited })
    }
}

/// Each thread has its own.
#[derive(Default)]
pub struct Sweeper {
    probe: Probe,
    lanes: LaneTable,
    gauge: Gauge,
}

impl Sweeper {
    /// The shortlists of some of our own classes, which must suit the lanes, and come by size.
    pub fn sweep(
        &mut self,
        classes: &[u32],
        wanted: Wanted,
        others: &OtherBlocks,
        sides: &Sides<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Shortlist>> {
        let mut lists = collect(classes.iter().map(|_| Shortlist::default()))?;
        lists.iter_mut().for_each(|list| list.start(wanted));
        let own =
            Block::of(sides.own, classes, |color| sides.color(color), sides.measure, &mut self.probe, meter)?;
        let sizes = u32::from(own.sizes[0])..=u32::from(own.sizes[classes.len() - 1]);
        // Where each pair is wanted once, it is the earlier class that finds it.
        let is_halved = wanted.is_halved(sides);
        let is_ours = |class: u32, other: u32| {
            !is_halved
                || (sides.own.vertices_in_class(class), class) <= (sides.own.vertices_in_class(other), other)
        };

        let gap = |other: &LazyBlock| {
            other
                .sizes
                .start()
                .saturating_sub(*sizes.end())
                .max(sizes.start().saturating_sub(*other.sizes.end()))
        };
        let mut nearest_first = Vec::new();
        nearest_first.try_extend(others.blocks.iter().filter(|other| {
            gap(other) <= wanted.radius()
                && other.classes.last().is_some_and(|&last| is_ours(classes[0], last))
        }))?;
        nearest_first.sort_unstable_by_key(|other| gap(other));
        for other in nearest_first {
            if lists.iter().all(|list| list.farthest() < gap(other)) {
                break;
            }
            let block = cached(&other.block, || {
                Block::of_others(sides.others, &other.classes, &mut self.probe, meter)
            })?;
            self.lanes.fill(&own, block, sides.measure, meter)?;
            for (tree, (list, &class)) in lists.iter_mut().zip(classes).enumerate() {
                let first = if is_ours(class, other.classes[0]) {
                    0
                } else {
                    other.classes.partition_point(|&other| !is_ours(class, other))
                };
                offer_near(&self.lanes.distances(tree)[first..], &other.classes[first..], list, sides)?;
            }
        }

        for (list, &class) in lists.iter_mut().zip(classes) {
            self.gauge.start(class);
            let size = sides.own.vertices_in_class(class);
            for &other in others.unsuited.iter().filter(|&&other| is_ours(class, other)) {
                meter.tick(1)?;
                if size.abs_diff(sides.others.vertices_in_class(other)) <= list.farthest() {
                    if let Some(distance) =
                        self.gauge.distance_within(sides, other, list.farthest(), meter)?
                    {
                        list.offer(other, distance, sides)?;
                    }
                }
            }
        }
        Ok(lists)
    }
}

/// Offers the classes whose distances are low enough. Few are, so they are first marked with no branches.
fn offer_near(distances: &[u16], classes: &[u32], list: &mut Shortlist, sides: &Sides<'_>) -> Result<()> {
    for (distances, classes) in distances.chunks(64).zip(classes.chunks(64)) {
        let (farthest, mut is_near) = (list.farthest().min(u16::MAX.into()) as u16, [0; 64]);
        is_near[..classes.len()]
            .iter_mut()
            .zip(distances)
            .for_each(|(mark, &distance)| *mark = u8::from(distance <= farthest));
        for place in ones(0, gather_bits(&is_near, 0)).map(|place| place as usize) {
            list.offer(classes[place], distances[place].into(), sides)?;
        }
    }
    Ok(())
}
