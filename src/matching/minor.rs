//! The minor relation: the children of a vertex land on vertices none of which is above another.
//!
//! A place covers an interval of the host's preorder, so this is choosing disjoint intervals, so many of
//! each kind, which is NP-complete. Two quick tests settle most cases. The exact search goes from left to
//! right, and keeps for each count of children placed only the earliest that they can end: for d different
//! children, 2^d states.

use super::bipartite::Matcher;
use super::deepest::{self, Placer, Row};
use super::pattern::Pattern;
use super::{Found, topological};
use crate::support::error::Result;
use crate::support::hashing::Map;
use crate::support::memory::{Allocated, Grow, collect, filled};
use crate::support::meter::Meter;
use crate::support::partition::Partition;
use crate::tree::node::{Node, end, runs};

/// With more different children than this, or more vertices, the search can be slow.
const FEW_KINDS: usize = 8;
const FEW_VERTICES: usize = 64;

pub fn find(pattern: &Pattern<'_>, host: &[Node], want_map: bool, meter: &mut Meter<'_>) -> Result<Found> {
    // A topological minor is a minor, and looking for one never gives up.
    let is_wide = |node| runs(pattern.nodes, node).count() > FEW_KINDS;
    if pattern.nodes.len() > FEW_VERTICES || (0..pattern.nodes.len() as u32).any(is_wide) {
        if let Some(found) = topological::find(pattern, host, want_map, meter)? {
            return Ok(Some(found));
        }
    }
    deepest::find(pattern, host, Minor::default(), want_map, meter)
}

#[derive(Clone, Copy)]
struct Interval {
    start: u32,
    end: u32,
    row: u32,
}

#[derive(Default)]
struct Minor {
    /// All the rows' places, by end and then the innermost first.
    intervals: Vec<Interval>,
    /// The starts of the places that hold no other. Any choice can be charged to different ones of these.
    innermost: Vec<u32>,
    unmet: Vec<u32>,
    matcher: Matcher,
}

impl Placer for Minor {
    fn place(
        &mut self,
        rows: &[Row<'_>],
        host: &[Node],
        _: u32,
        chosen: &mut Vec<(u32, u32)>,
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        self.intervals.clear();
        for (row, Row { places, .. }) in (0..).zip(rows) {
            self.intervals.try_extend(places.iter().map(|&start| Interval {
                start,
                end: end(host, start),
                row,
            }))?;
        }
        self.intervals.sort_unstable_by_key(|interval| (interval.end, !interval.start, interval.row));
        meter.tick(self.intervals.len())?;
        if self.choose_greedily(rows, chosen)? {
            return Ok(true);
        }
        if !self.match_innermost(rows, host, chosen, meter)? {
            return Ok(false);
        }
        chosen.sort_unstable_by_key(|&(_, place)| place);
        Ok(chosen.windows(2).all(|pair| end(host, pair[0].1) <= pair[1].1)
            || self.search(rows, host, chosen, meter)?)
    }
}

impl Minor {
    fn choose_greedily(&mut self, rows: &[Row<'_>], chosen: &mut Vec<(u32, u32)>) -> Allocated<bool> {
        chosen.clear();
        self.unmet.clear();
        self.unmet.try_extend(rows.iter().map(|row| row.demand))?;
        let mut free_from = 0;
        for &Interval { start, end, row } in &self.intervals {
            if start >= free_from && self.unmet[row as usize] > 0 {
                self.unmet[row as usize] -= 1;
                free_from = end;
                chosen.try_push((row, start))?;
            }
        }
        Ok(self.unmet.iter().all(|&unmet| unmet == 0))
    }

    /// Gives each child a place over an innermost one of its own. If that fails there is no solution; if
    /// not, the places may still overlap.
    fn match_innermost(
        &mut self,
        rows: &[Row<'_>],
        host: &[Node],
        chosen: &mut Vec<(u32, u32)>,
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        let Self { intervals, innermost, matcher, .. } = self;
        innermost.clear();
        for interval in intervals.iter() {
            if innermost.last().is_none_or(|&previous| previous < interval.start) {
                innermost.try_push(interval.start)?;
            }
        }
        let degree: usize = rows.iter().map(|row| row.demand as usize).sum();
        let before = |node: u32| innermost.partition_point(|&start| start < node) as u32;
        matcher.reset(innermost.iter().map(|_| 1))?;
        for row in rows {
            let within = row.places.iter().flat_map(|&place| before(place)..before(end(host, place)));
            matcher.push_row(row.demand, within.take(degree))?;
        }
        if !matcher.solve(meter)? {
            return Ok(false);
        }
        chosen.clear();
        chosen.try_extend(matcher.assignment().map(|(row, column, _)| {
            let places = rows[row as usize].places;
            (row, places[places.partition_point(|&place| place <= innermost[column as usize]) - 1])
        }))?;
        Ok(true)
    }

    /// Takes the places that overlap no other, which is free, and then searches each set of rows whose
    /// places overlap on its own.
    fn search(
        &mut self,
        rows: &[Row<'_>],
        host: &[Node],
        chosen: &mut Vec<(u32, u32)>,
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        let mut unmet = collect(rows.iter().map(|row| row.demand))?;
        let (mut sets, mut contested) = (Partition::new(rows.len())?, filled(Vec::new(), rows.len())?);
        chosen.clear();
        let mut rest = &self.intervals[..];
        while let Some(outermost) = rest.last() {
            let nested;
            (rest, nested) = rest.split_at(rest.partition_point(|interval| interval.end <= outermost.start));
            if nested.len() == 1 && unmet[outermost.row as usize] > 0 {
                unmet[outermost.row as usize] -= 1;
                chosen.try_push((outermost.row, outermost.start))?;
            } else {
                for interval in nested.iter().rev() {
                    sets.join(outermost.row, interval.row);
                    contested[interval.row as usize].try_push(interval.start)?;
                }
            }
        }
        contested.iter_mut().for_each(|places| places.reverse());
        let mut open = collect(
            (0..rows.len() as u32).filter(|&row| unmet[row as usize] > 0).map(|row| (sets.find(row), row)),
        )?;
        open.sort_unstable();
        for set in open.chunk_by(|a, b| a.0 == b.0) {
            let row_of = |&(_, row): &(u32, u32)| Row {
                places: &contested[row as usize],
                demand: unmet[row as usize],
            };
            let Some(found) = earliest_ends(&collect(set.iter().map(row_of))?, host, &self.innermost, meter)?
            else {
                return Ok(false);
            };
            chosen.try_extend(found.into_iter().map(|(row, place)| (set[row as usize].1, place)))?;
        }
        Ok(true)
    }
}

/// Some children placed from the left, and the last step to that.
#[derive(Clone, Copy)]
struct State {
    /// How many of each row, in mixed radix.
    placed: u64,
    free_from: u32,
    previous: u32,
    row: u32,
    place: u32,
}

/// A `(row, place)` for each child, if there is a way.
fn earliest_ends(
    rows: &[Row<'_>],
    host: &[Node],
    innermost: &[u32],
    meter: &mut Meter<'_>,
) -> Result<Option<Vec<(u32, u32)>>> {
    let (mut units, mut combinations) = (Vec::new(), 1u64);
    for row in rows {
        units.try_push(combinations)?;
        combinations =
            combinations.checked_mul(u64::from(row.demand) + 1).ok_or_else(|| meter.out_of_work())?;
    }
    let mut states = filled(State { placed: 0, free_from: 0, previous: 0, row: 0, place: 0 }, 1)?;
    let (mut numbers, mut moves, mut layer) = (Map::default(), Vec::new(), 0..1);
    for children_left in (1..=rows.iter().map(|row| row.demand as usize).sum()).rev() {
        'states: for previous in layer.clone() {
            let State { placed, free_from, .. } = states[previous];
            meter.spend(rows.len())?;
            if innermost.len() - innermost.partition_point(|&start| start < free_from) < children_left {
                continue;
            }
            moves.clear();
            for (index, row) in rows.iter().enumerate() {
                let unmet = row.demand - (placed / units[index] % (u64::from(row.demand) + 1)) as u32;
                if unmet > 0 {
                    let ahead = &row.places[row.places.partition_point(|&place| place < free_from)..];
                    if ahead.len() < unmet as usize {
                        continue 'states;
                    }
                    moves.try_push((index, ahead[0]))?;
                }
            }
            for &(row, place) in &moves {
                let (placed, free_from) = (placed + units[row], end(host, place));
                let state = State { placed, free_from, previous: previous as u32, row: row as u32, place };
                let number = *numbers.entry(placed, states.len() as u32)?;
                match states.get_mut(number as usize) {
                    Some(known) if known.free_from > free_from => *known = state,
                    Some(_) => {}
                    None => states.try_push(state)?,
                }
            }
            meter.allow_states(&states)?;
        }
        layer = layer.end..states.len();
        if layer.is_empty() {
            return Ok(None);
        }
        numbers.clear();
    }
    let way_back = std::iter::successors(states.last(), |state| Some(&states[state.previous as usize]));
    Ok(Some(collect(way_back.take_while(|state| state.placed > 0).map(|state| (state.row, state.place)))?))
}
