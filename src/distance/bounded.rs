//! The distance of two similar trees, from the top down, in time that follows the distance.
//!
//! This is the recurrence of [`table`](super::table) in costs instead of gains. Each question comes with a *bound*, and
//! a cost past the bound need only be known to be past it. Two facts then leave little to visit:
//!
//! - The distance is a metric, so some best matching of two vertices' children pairs all the equal ones.
//! - Of the children that are left, each on the side with more costs at least 1, with its partner if it gets one. Two
//!   subtrees also cost at least the difference of their sizes.
//!
//! For `{r{a{b}}{c{d}}{e}}` and `{r{a{b}}{c{x}}{e}}` within 1, `{a{b}}` and `{e}` are paired at a glance. That leaves `{c{d}}`
//! with `{c{x}}`, and then `{d}` with `{x}`: three questions in all.
//!
//! It serves the edit and the rooted measures. The search recurses, but only so deep. It then stops, answers the deep
//! question first, and starts again with that answer remembered.

use std::ops::Range;

use super::Measure;
use super::joined::JoinedView;
use super::trace::Part;
use crate::matching::weighted::WeightedMatcher;
use crate::support::error::{Error, Result};
use crate::support::hashing::Map;
use crate::support::memory::{Grow, OutOfMemory};
use crate::support::meter::Meter;
use crate::tree::shapes::Run;

const MOST_DEPTH: u32 = 48;
/// Within this bound, and with subtrees of up to this size, asking again is quicker than remembering.
const MOST_FORGOTTEN_BOUND: u32 = 3;
const MOST_FORGOTTEN_SIZE: u32 = 64;
const VISITS_TO_REMEMBER: u64 = 2;
/// The search counts its work in *visits*, each about one question. The meter's step is one cell of the table.
const STEPS_IN_A_VISIT: usize = 10;
/// The first bound is this much over the difference of the sizes.
const FIRST_SLACK: u32 = 3;
/// So few children are matched by trying every way.
const FEW_CHILDREN: u32 = 3;

/// Two shapes, and which cost of theirs is meant.
type Question = (u32, u32, Part);

/// Each thread has its own. All its questions must be about the same shapes, under the same measure.
#[derive(Default)]
pub struct Bounded {
    /// The least that a cost can be, and whether it is just that.
    answers: Map<Question, (u32, bool)>,
    /// The questions that the search has stopped at, each with its bound. The deepest is last.
    postponed: Vec<(Question, u32)>,
    /// These two are stacks, with a part for each matching that is under way.
    unpaired: Vec<Child>,
    costs: Vec<u32>,
    matcher: WeightedMatcher,
}

/// A run of children for which the other vertex has no equals.
#[derive(Clone, Copy, Default)]
struct Child {
    shape: u32,
    size: u32,
    copies: u32,
    /// In a wide matching: how often its bound has been doubled from 1, and whether its costs under that are known.
    doublings: u8,
    is_measured: bool,
}

/// One vertex's part of [`Bounded::unpaired`], the largest first.
#[derive(Clone, Default)]
struct Children {
    runs: Range<usize>,
    count: u32,
    size: u32,
}

/// If so, no label is on both sides, and any matching is as good as another.
fn are_all_leaves(left: &Children, right: &Children) -> bool {
    left.size + right.size == left.count + right.count
}

/// Why a search has stopped. It is small, so that it costs nothing to pass up.
#[derive(Clone, Copy)]
enum Stop {
    TooDeep,
    OutOfVisits,
    OutOfMemory,
    /// See [`Search::failure`].
    Failed,
}

impl From<OutOfMemory> for Stop {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

/// A cost, or the bound plus 1 if it is more.
type Cost = Result<u32, Stop>;

pub struct Search<'a, 'job> {
    state: &'a mut Bounded,
    shapes: JoinedView<'a>,
    is_edit: bool,
    visits_left: u64,
    depth: u32,
    failure: Option<Error>,
    meter: &'a mut Meter<'job>,
}

impl Bounded {
    /// A search that gives up after some `visits`. Its methods then return `None`.
    #[inline]
    pub fn search<'a, 'job>(
        &'a mut self,
        shapes: JoinedView<'a>,
        measure: Measure,
        visits: u64,
        meter: &'a mut Meter<'job>,
    ) -> Search<'a, 'job> {
        // What earlier pairs have left would make the visits, and so a refusal, depend on how the threads shared them out.
        if self.answers.len() > 0 {
            self.answers.clear();
        }
        let is_edit = measure == Measure::Edit;
        Search { state: self, shapes, is_edit, visits_left: visits, depth: 0, failure: None, meter }
    }
}

impl Search<'_, '_> {
    /// The distance of two shapes, or `bound + 1` if it is more. Unless that bound is small, lower ones are tried first.
    #[inline]
    pub fn distance(&mut self, a: u32, b: u32, bound: Option<u32>) -> Result<Option<u32>> {
        let (least, mut slack) = (self.shapes.size(a).abs_diff(self.shapes.size(b)), FIRST_SLACK);
        loop {
            let trial = bound.unwrap_or(u32::MAX).min(least + slack);
            match self.within((a, b, Part::Tree), trial)? {
                Some(cost) if cost > trial && Some(trial) != bound => slack *= 2,
                found => return Ok(found),
            }
        }
    }

    pub fn with_visits(self, visits: u64) -> Self {
        Self { visits_left: visits, ..self }
    }

    /// A cost, or `bound + 1` if it is more.
    #[inline]
    pub fn within(&mut self, question: Question, bound: u32) -> Result<Option<u32>> {
        self.retrying(|search| search.cost(question, bound))
    }

    /// Tells `pair` of a best matching of two shapes' children, which is known to cost `cost`: two shapes, how many such
    /// pairs there are, and the cost of each. Equal children are left out.
    pub fn match_children(
        &mut self,
        [a, b]: [u32; 2],
        cost: u32,
        mut pair: impl FnMut([u32; 2], u32, u32) -> Result<()>,
    ) -> Result<Option<()>> {
        let mut sides = [Children::default(), Children::default()];
        let found = self.retrying(|search| {
            sides = search.unpaired_children(a, b)?;
            if are_all_leaves(&sides[0], &sides[1]) {
                Ok(cost)
            } else {
                search.wide_matching(&sides[0], &sides[1], cost)
            }
        })?;
        if found.is_none() {
            return Ok(None);
        }
        if are_all_leaves(&sides[0], &sides[1]) {
            let [left, right] = sides.map(|side| {
                self.state.unpaired[side.runs]
                    .iter()
                    .flat_map(|run| std::iter::repeat_n(run.shape, run.copies as usize))
            });
            return left
                .zip(right)
                .filter(|_| self.is_edit)
                .try_for_each(|leaves| pair(leaves.into(), 1, 1))
                .map(Some);
        }
        let Bounded { unpaired, costs, matcher, .. } = &*self.state;
        matcher
            .assignment()
            .try_for_each(|(row, column, amount)| {
                let shapes =
                    [sides[0].runs.start + row, sides[1].runs.start + column].map(|run| unpaired[run].shape);
                pair(shapes, amount, costs[row * sides[1].runs.len() + column])
            })
            .map(Some)
    }

    /// Tries `attempt` until it no longer meets a question that is too deep.
    #[inline]
    fn retrying(&mut self, mut attempt: impl FnMut(&mut Self) -> Cost) -> Result<Option<u32>> {
        self.state.postponed.clear();
        loop {
            self.depth = 0;
            self.state.unpaired.clear();
            self.state.costs.clear();
            let (visits, postponed) = (self.visits_left, self.state.postponed.last().copied());
            let found = match postponed {
                Some((question, bound)) => self.remembered_cost(question, bound),
                None => attempt(self),
            };
            self.meter.tick((visits - self.visits_left).min(1 << 16) as usize * STEPS_IN_A_VISIT)?;
            match found {
                Ok(cost) if postponed.is_none() => return Ok(Some(cost)),
                Ok(_) => drop(self.state.postponed.pop()),
                Err(Stop::TooDeep) => {}
                Err(Stop::OutOfVisits) => return Ok(None),
                Err(Stop::OutOfMemory | Stop::Failed) => {
                    return Err(self.failure.take().unwrap_or(OutOfMemory.into()));
                }
            }
        }
    }

    #[inline(always)]
    fn spend(&mut self, visits: u64) -> Result<(), Stop> {
        self.visits_left = self.visits_left.checked_sub(visits).ok_or(Stop::OutOfVisits)?;
        Ok(())
    }

    fn checked<T>(&mut self, result: Result<T>) -> Result<T, Stop> {
        result.map_err(|cause| {
            self.failure = Some(cause);
            Stop::Failed
        })
    }

    #[inline(always)]
    fn cost(&mut self, question @ (a, b, part): Question, bound: u32) -> Cost {
        let sizes = [self.shapes.size(a), self.shapes.size(b)];
        let least = sizes[0].abs_diff(sizes[1]).max(u32::from(part == Part::Tree));
        if a == b {
            Ok(0)
        } else if least > bound {
            Ok(bound + 1)
        } else if part == Part::Below && sizes[0].min(sizes[1]) == 1 {
            Ok(least)
        } else if sizes == [1, 1] {
            Ok(if self.is_edit { 1 } else { 2 })
        } else if bound == 0 {
            Ok((self.shapes.runs(a) != self.shapes.runs(b)).into())
        } else if self.depth == MOST_DEPTH || bound > MOST_FORGOTTEN_BOUND || sizes[0] > MOST_FORGOTTEN_SIZE {
            self.remembered_cost(question, bound)
        } else {
            self.fresh_cost(question, sizes, bound)
        }
    }

    #[inline(never)]
    fn remembered_cost(&mut self, question: Question, bound: u32) -> Cost {
        self.spend(VISITS_TO_REMEMBER)?;
        if let Some((least, _)) =
            self.state.answers.get(question).filter(|&(least, is_exact)| is_exact || least > bound)
        {
            return Ok(least.min(bound + 1));
        }
        if self.depth == MOST_DEPTH {
            self.state.postponed.try_push((question, bound))?;
            return Err(Stop::TooDeep);
        }
        let cost =
            self.fresh_cost(question, [question.0, question.1].map(|shape| self.shapes.size(shape)), bound)?;
        *self.state.answers.entry(question, (0, false))? = (cost, cost <= bound);
        // The hash table can be half empty, and is held twice while it grows.
        if self.meter.bytes_left()
            < 3 * (self.state.answers.len() * size_of::<(Question, (u32, bool))>()) as u64
        {
            return Err(Stop::OutOfVisits);
        }
        let polled = self.meter.tick(STEPS_IN_A_VISIT);
        self.checked(polled).map(|()| cost)
    }

    /// The recurrence, for two different shapes whose sizes are within the bound.
    #[inline(always)]
    fn fresh_cost(&mut self, (a, b, part): Question, sizes: [u32; 2], bound: u32) -> Cost {
        self.spend(1)?;
        self.depth += 1;
        let cost = match part {
            Part::Tree => self.tree_cost(a, b, sizes, bound),
            Part::Below => self.below_cost(a, b, sizes, bound),
        };
        self.depth -= 1;
        cost
    }

    #[inline(never)]
    fn tree_cost(&mut self, a: u32, b: u32, sizes: [u32; 2], bound: u32) -> Cost {
        let relabelling = u32::from(self.shapes.color(a) != self.shapes.color(b));
        if relabelling == 1 && !self.is_edit {
            return Ok((sizes[0] + sizes[1]).min(bound + 1));
        }
        let root_to_root = relabelling + self.cost((a, b, Part::Below), bound - relabelling)?;
        self.or_into_one_child((a, b, Part::Tree), sizes, root_to_root)
    }

    #[inline(never)]
    fn below_cost(&mut self, a: u32, b: u32, sizes: [u32; 2], bound: u32) -> Cost {
        let matched = self.matched(a, b, bound)?;
        self.or_into_one_child((a, b, Part::Below), sizes, matched)
    }

    /// Lowers `best` if all of one side can go into a single child of the other, at the cost of what that leaves out.
    #[inline(always)]
    fn or_into_one_child(&mut self, (a, b, part): Question, sizes: [u32; 2], mut best: u32) -> Cost {
        // If the sizes are equal, the other side must then lose a vertex too.
        let gap = sizes[0].abs_diff(sizes[1]);
        let least = if gap == 0 { 2 } else { gap };
        if !self.is_edit || best <= least {
            return Ok(best);
        }
        for (side, parent) in [a, b].into_iter().enumerate() {
            for run in self.shapes.runs(parent) {
                let left_out = sizes[side] - self.shapes.size(run.shape);
                if left_out >= best {
                    break;
                }
                let question = if side == 0 { (run.shape, b, part) } else { (a, run.shape, part) };
                best = left_out + self.cost(question, best - 1 - left_out)?;
            }
        }
        Ok(best)
    }

    /// The cost of a best matching of two shapes' children.
    #[inline(always)]
    fn matched(&mut self, a: u32, b: u32, bound: u32) -> Cost {
        if let ([Run { shape: own, copies: 1 }], [Run { shape: other, copies: 1 }]) =
            (self.shapes.runs(a), self.shapes.runs(b))
        {
            return self.cost((*own, *other, Part::Tree), bound);
        }
        let [left, right] = self.unpaired_children(a, b)?;
        let (start, costs) = (left.runs.start, self.state.costs.len());
        let (fewer, more) = if left.count <= right.count { (&left, &right) } else { (&right, &left) };
        let cost = if more.count > bound {
            bound + 1
        } else if are_all_leaves(fewer, more) {
            (if self.is_edit { more.count } else { more.count + fewer.count }).min(bound + 1)
        } else if fewer.count <= 1 || more.count <= FEW_CHILDREN {
            self.narrow_matching(fewer.clone(), more.clone(), bound)?
        } else {
            self.wide_matching(&left, &right, bound)?
        };
        self.state.unpaired.truncate(start);
        self.state.costs.truncate(costs);
        Ok(cost)
    }

    /// Pairs the equal children of two shapes, and lists the rest.
    #[inline(always)]
    fn unpaired_children(&mut self, a: u32, b: u32) -> Result<[Children; 2], Stop> {
        let (shapes, start) = (self.shapes, self.state.unpaired.len());
        let (mut left, mut right) = (shapes.runs(a), shapes.runs(b));
        let (middle, length) = (start + left.len(), left.len() + right.len());
        self.spend(length as u64 / 4)?;
        self.state.unpaired.try_resize(start + length, Child::default())?;
        let unpaired = &mut self.state.unpaired[..];
        let mut keep = |side: &mut Children, shape: u32, copies: u32| {
            let size = shapes.size(shape);
            unpaired[side.runs.end] = Child { shape, size, copies, doublings: 0, is_measured: false };
            (side.runs.end, side.count, side.size) =
                (side.runs.end + 1, side.count + copies, side.size + copies * size);
        };
        let mut ours = Children { runs: start..start, count: 0, size: 0 };
        let mut theirs = Children { runs: middle..middle, count: 0, size: 0 };
        // Both lists fall by size and then by number.
        while let ([own, later @ ..], [other, others @ ..]) = (left, right) {
            if own.shape == other.shape {
                if own.copies != other.copies {
                    let side = if own.copies > other.copies { &mut ours } else { &mut theirs };
                    keep(side, own.shape, own.copies.abs_diff(other.copies));
                }
                (left, right) = (later, others);
            } else if (shapes.size(own.shape), own.shape) > (shapes.size(other.shape), other.shape) {
                keep(&mut ours, own.shape, own.copies);
                left = later;
            } else {
                keep(&mut theirs, other.shape, other.copies);
                right = others;
            }
        }
        left.iter().for_each(|run| keep(&mut ours, run.shape, run.copies));
        right.iter().for_each(|run| keep(&mut theirs, run.shape, run.copies));
        Ok([ours, theirs])
    }

    /// Tries every partner for each of the `fewer` children in turn.
    fn narrow_matching(&mut self, mut fewer: Children, more: Children, bound: u32) -> Cost {
        if fewer.count == 0 {
            return Ok(more.size.min(bound + 1));
        }
        let (first, mut best) = (fewer.runs.start, bound + 1);
        let child = self.state.unpaired[first];
        self.state.unpaired[first].copies -= 1;
        fewer.runs.start += usize::from(child.copies == 1);
        (fewer.count, fewer.size) = (fewer.count - 1, fewer.size - child.size);
        for run in more.runs.clone() {
            let partner = self.state.unpaired[run];
            if partner.copies == 0 {
                continue;
            }
            let rest =
                Children { runs: more.runs.clone(), count: more.count - 1, size: more.size - partner.size };
            let least_of_rest = rest.count.max(rest.size.abs_diff(fewer.size));
            let Some(own_bound) = best.checked_sub(1 + least_of_rest) else { continue };
            let own = self.cost((child.shape, partner.shape, Part::Tree), own_bound)?;
            if own <= own_bound && fewer.count == 0 {
                best = best.min(own + rest.size);
            } else if own <= own_bound {
                self.state.unpaired[run].copies -= 1;
                best = own + self.narrow_matching(fewer.clone(), rest, best - 1 - own)?;
                self.state.unpaired[run].copies += 1;
            }
        }
        self.state.unpaired[first].copies += 1;
        Ok(best)
    }

    /// Matches on costs that were found under low bounds, and so may be too low. Where the matching uses such a cost, that
    /// row's bound is doubled, and it starts again. So pairs that are far apart are never measured in full.
    #[inline(never)]
    fn wide_matching(&mut self, left: &Children, right: &Children, bound: u32) -> Cost {
        let (start, width) = (self.state.costs.len(), right.runs.len());
        let cells = left.runs.len() as u64 * width as u64;
        // The matcher has two tables of its own.
        if cells > self.visits_left.min(self.meter.bytes_left() / (3 * size_of::<u32>()) as u64) {
            return Err(Stop::OutOfVisits);
        }
        self.state.costs.try_resize(start + cells as usize, 0)?;
        loop {
            for (row, run) in left.runs.clone().enumerate() {
                let child = self.state.unpaired[run];
                self.state.unpaired[run].is_measured = true;
                let polled = self.meter.tick(if child.is_measured { 1 } else { width });
                self.checked(polled)?;
                for column in 0..if child.is_measured { 0 } else { width } {
                    let partner = self.state.unpaired[right.runs.start + column];
                    let cost =
                        self.cost((child.shape, partner.shape, Part::Tree), bound.min(1 << child.doublings))?;
                    self.state.costs[start + row * width + column] =
                        cost.max(child.size.abs_diff(partner.size));
                }
            }
            let cost = left.size + right.size - self.best_gain(left, right, start)?;
            let Bounded { unpaired, costs, matcher, .. } = &mut *self.state;
            let mut is_exact = true;
            for (row, column, _) in matcher.assignment() {
                let child = &mut unpaired[left.runs.start + row];
                if child.is_measured && costs[start + row * width + column] > 1 << child.doublings {
                    (child.doublings, child.is_measured, is_exact) = (child.doublings + 1, false, false);
                }
            }
            if is_exact || cost > bound {
                return Ok(cost.min(bound + 1));
            }
        }
    }

    /// Runs the matcher on the costs from `start` on.
    fn best_gain(&mut self, left: &Children, right: &Children, start: usize) -> Cost {
        let Bounded { unpaired, costs, matcher, .. } = &mut *self.state;
        let [left, right] = [left, right].map(|children| &unpaired[children.runs.clone()]);
        let gain = |row: usize, column: usize| {
            left[row].size + right[column].size - costs[start + row * right.len() + column]
        };
        let ([rows, columns], before) =
            ([left, right].map(|runs| runs.iter().map(|run| run.copies)), self.meter.steps_taken());
        self.meter.renew_work_limit();
        let (gain, cells) =
            (matcher.solve(rows, columns, gain, self.meter), (left.len() * right.len()) as u64);
        if self.meter.is_out_of_work() {
            self.meter.renew_work_limit();
            return Err(Stop::OutOfVisits);
        }
        let gain = self.checked(gain)?;
        self.spend((cells + self.meter.steps_taken() - before) / 2).map(|()| gain)
    }
}
