//! The neighbours of one class, by measuring only the classes that may be near it.
//!
//! The search for the nearest goes in rounds, each with a greater *reach*. A round asks the [index](super::tokens) for the
//! classes that may be within reach, and measures them. It ends when enough neighbours are within reach, since no other class
//! can then be nearer.

use std::ops::RangeInclusive;

use super::Measure;
use super::gauge::Gauge;
use super::shortlist::Shortlist;
use super::sides::Sides;
use super::tokens::{TokenIndex, Tokens};
use crate::support::bits::{has, insert};
use crate::support::error::Result;
use crate::support::memory::Grow;
use crate::support::meter::Meter;

/// The distances that each round looks at. Only an unrooted distance can be 0 between trees that are not equal.
pub fn rounds(measure: Measure) -> impl Iterator<Item = RangeInclusive<u32>> {
    // The reach grows by a share of itself, so that a far neighbour takes few rounds.
    let from = |least: u32| least..=least.saturating_add(least / 8);
    std::iter::successors(Some(from(u32::from(measure != Measure::Unrooted))), move |last| {
        last.end().checked_add(1).map(from)
    })
}

/// Each thread has its own. Its methods add to a list that has been started.
#[derive(Default)]
pub struct Searcher {
    gauge: Gauge,
    tokens: Tokens,
    candidates: Vec<u32>,
    /// The classes that need no second look, as a list and as a set.
    settled: Vec<u32>,
    is_settled: Vec<u64>,
}

impl Searcher {
    /// Offers the class that is equal to ours, and these `others`.
    pub fn among(
        &mut self,
        class: u32,
        others: &[u32],
        list: &mut Shortlist,
        sides: &Sides<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let twin = sides.twin(class, meter)?;
        twin.map_or(Ok(()), |twin| list.offer(twin, 0, sides))?;
        self.candidates.clear();
        self.candidates.try_extend(others.iter().copied().filter(|&other| Some(other) != twin))?;
        self.offer_candidates(class, list, sides, meter)
    }

    /// Offers the classes within the list's radius, from the rank `first` of the index on.
    pub fn within(
        &mut self,
        class: u32,
        (index, first): (&TokenIndex, usize),
        list: &mut Shortlist,
        sides: &Sides<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        self.tokens.load(sides.own, class, |color| sides.colors[color as usize], index)?;
        self.candidates.clear();
        index.list(&self.tokens, list.farthest(), first, &mut self.candidates, meter)?;
        self.offer_candidates(class, list, sides, meter)
    }

    fn offer_candidates(
        &mut self,
        class: u32,
        list: &mut Shortlist,
        sides: &Sides<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        self.gauge.start(class);
        for &other in &self.candidates {
            if let Some(distance) = self.gauge.distance_within(sides, other, list.farthest(), meter)? {
                list.offer(other, distance, sides)?;
            }
        }
        Ok(())
    }

    /// Offers the nearest classes.
    pub fn nearest(
        &mut self,
        class: u32,
        index: &TokenIndex,
        list: &mut Shortlist,
        sides: &Sides<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        self.start_nearest(class, index, list, sides, meter)?;
        let mut rounds = rounds(sides.measure);
        while let Some(round) =
            rounds.next().filter(|round| !self.is_done(sides) && *round.start() <= list.farthest())
        {
            self.round(round, index, list, sides, meter)?;
        }
        Ok(())
    }

    /// Offers the class that is equal to ours, and gets ready for the rounds.
    pub fn start_nearest(
        &mut self,
        class: u32,
        index: &TokenIndex,
        list: &mut Shortlist,
        sides: &Sides<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        self.gauge.start(class);
        self.tokens.load(sides.own, class, |color| sides.colors[color as usize], index)?;
        self.settled.drain(..).for_each(|class| self.is_settled[class as usize / 64] = 0);
        self.is_settled.try_resize(sides.others.class_count().div_ceil(64), 0)?;
        if let Some(twin) = sides.twin(class, meter)? {
            self.settle(twin)?;
            list.offer(twin, 0, sides)?;
        }
        Ok(())
    }

    pub fn is_done(&self, sides: &Sides<'_>) -> bool {
        self.settled.len() == sides.others.class_count()
    }

    /// Offers the classes at these distances. Every class that is nearer has been settled.
    pub fn round(
        &mut self,
        distances: RangeInclusive<u32>,
        index: &TokenIndex,
        list: &mut Shortlist,
        sides: &Sides<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let (least, reach) = (*distances.start(), list.farthest().min(*distances.end()));
        self.candidates.clear();
        index.list(&self.tokens, reach, 0, &mut self.candidates, meter)?;
        meter.tick(self.candidates.len() / 4)?;
        for at in 0..self.candidates.len() {
            let (other, (distance, tree)) = (self.candidates[at], list.worst);
            // A class that would lose a tie must be nearer than the worst so far.
            let loses_tie = sides.number(sides.others.representatives()[other as usize]) > tree;
            let bound = distance.saturating_sub(loses_tie.into()).min(reach);
            if bound < least || has(&self.is_settled, other) {
                continue;
            }
            if let Some(distance) = self.gauge.distance_within(sides, other, bound, meter)? {
                self.settle(other)?;
                list.offer(other, distance, sides)?;
            }
        }
        Ok(())
    }

    fn settle(&mut self, class: u32) -> Result<()> {
        self.settled.try_push(class)?;
        insert(&mut self.is_settled, class);
        Ok(())
    }
}
