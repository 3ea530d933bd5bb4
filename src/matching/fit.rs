//! Whether a pattern vertex *fits* at a host vertex: root on root, each child on a child.
//!
//! The search runs from the top down, on a stack of its own. At each pair of vertices it first seats the
//! children greedily, in canonical order. For the ordered relation that is the whole answer. Otherwise,
//! if it fails, the remaining pairs of children are tried and the bipartite matcher decides. No pair of
//! vertices is tried twice.

use super::bipartite::Matcher;
use super::candidates::ColorIndex;
use super::pattern::Pattern;
use super::plans::Plans;
use crate::support::error::Result;
use crate::support::memory::{Allocated, Grow};
use crate::support::meter::Meter;
use crate::tree::node::{Node, runs};

/// A run of pattern children (a *row*) tried on a run of host children (a *column*).
#[derive(Clone, Copy)]
struct Probe {
    /// The first node of the run.
    row: u32,
    /// The run's place among its siblings.
    column: u32,
    /// How many were seated there; 0 if they do not fit.
    amount: u32,
}

#[derive(Clone, Copy)]
enum Stage {
    Greedy {
        column: u32,
        unseated: u32,
        taken: u32,
    },
    /// Tries the rows in a circle from the one that greed failed on, which is the likeliest to fit nowhere.
    Thorough {
        first_row: u32,
        greedy_end: usize,
        room: u32,
    },
}

struct Frame {
    pattern: u32,
    host: u32,
    row: u32,
    stage: Stage,
    /// Where this frame's part of each shared stack starts.
    columns: usize,
    probes: usize,
    untried: usize,
}

enum Next {
    Try(u32, u32),
    Done(bool),
}

pub struct Fitter<'a> {
    pub pattern: Pattern<'a>,
    pub host: &'a [Node],
    ordered: bool,
    frames: Vec<Frame>,
    columns: Vec<u32>,
    probes: Vec<Probe>,
    untried: Vec<u32>,
    pub index: ColorIndex,
    matcher: Matcher,
    plans: Option<Plans>,
}

impl<'a> Fitter<'a> {
    pub fn new(pattern: Pattern<'a>, host: &'a [Node], ordered: bool) -> Self {
        Self {
            pattern,
            host,
            ordered,
            frames: Vec::new(),
            columns: Vec::new(),
            probes: Vec::new(),
            untried: Vec::new(),
            index: ColorIndex::default(),
            matcher: Matcher::default(),
            plans: None,
        }
    }

    pub fn fits(&mut self, node: u32, image: u32, meter: &mut Meter<'_>) -> Result<bool> {
        let mut answer = self.enter(node, image)?;
        while let Some(mut frame) = self.frames.pop() {
            meter.tick(1)?;
            answer = match self.resume(&mut frame, answer, meter)? {
                Next::Try(node, image) => {
                    self.frames.push(frame);
                    self.enter(node, image)?
                }
                Next::Done(fits) => Some(self.leave(&frame, fits)?),
            };
        }
        Ok(answer == Some(true))
    }

    /// Forgets earlier pairs, and from now on remembers those that fit.
    pub fn remember_afresh(&mut self) {
        self.plans = Some(Plans::default());
    }

    /// The image of each pattern node, given that the root fits at `site`.
    pub fn witness(&mut self, site: u32, meter: &mut Meter<'_>) -> Result<Vec<u32>> {
        self.remember_afresh();
        self.fits(0, site, meter)?;
        let plans = self.plans.take().unwrap_or_default();
        Ok(plans.unfold(self.pattern.nodes, self.host, site)?)
    }

    /// Answers at once if it can, and otherwise opens a frame.
    #[inline]
    fn enter(&mut self, node: u32, image: u32) -> Allocated<Option<bool>> {
        if !self.pattern.may_fit(node, &self.host[image as usize]) {
            return Ok(Some(false));
        }
        if self.pattern.nodes[node as usize].size == 1
            || self.plans.as_ref().is_some_and(|plans| plans.has(node, image))
        {
            return Ok(Some(true));
        }
        self.frames.try_push(Frame {
            pattern: node,
            host: image,
            row: node + 1,
            stage: Stage::Greedy {
                column: 0,
                unseated: self.pattern.nodes[node as usize + 1].copies,
                taken: 0,
            },
            columns: self.columns.len(),
            probes: self.probes.len(),
            untried: self.untried.len(),
        })?;
        self.columns.try_extend(runs(self.host, image))?;
        Ok(None)
    }

    fn leave(&mut self, frame: &Frame, fits: bool) -> Allocated<bool> {
        if let Some(plans) = self.plans.as_mut().filter(|_| fits) {
            let used = self.probes[frame.probes..].iter().filter(|probe| probe.amount > 0);
            let node_of = |column: u32| self.columns[frame.columns + column as usize];
            let seats = used.map(|probe| (probe.row, node_of(probe.column), probe.amount));
            plans.record(frame.pattern, frame.host, seats)?;
        }
        self.columns.truncate(frame.columns);
        self.probes.truncate(frame.probes);
        self.untried.truncate(frame.untried);
        Ok(fits)
    }

    /// Carries a frame on, with the answer to what it last asked.
    fn resume(&mut self, frame: &mut Frame, mut answer: Option<bool>, meter: &mut Meter<'_>) -> Result<Next> {
        if let Stage::Greedy { .. } = frame.stage {
            match self.seat_greedily(frame, answer.take())? {
                Next::Done(false) if !self.ordered => {
                    frame.stage =
                        Stage::Thorough { first_row: frame.row, greedy_end: self.probes.len(), room: 0 };
                    self.list_candidates(frame, meter)?;
                }
                next => return Ok(next),
            }
        }
        self.try_every_pair(frame, answer, meter)
    }

    fn next_row(&self, frame: &Frame) -> Option<u32> {
        let (parent, row) =
            (&self.pattern.nodes[frame.pattern as usize], &self.pattern.nodes[frame.row as usize]);
        Some(frame.row + row.size * row.copies).filter(|&next| next < frame.pattern + parent.size)
    }

    fn seat_greedily(&mut self, frame: &mut Frame, mut answer: Option<bool>) -> Allocated<Next> {
        let Stage::Greedy { mut column, mut unseated, mut taken } = frame.stage else { unreachable!() };
        while let Some(&image) = self.columns.get(frame.columns + column as usize) {
            let seats = &self.host[image as usize];
            let fits = match answer.take() {
                Some(fits) => fits,
                None if !self.pattern.may_fit(frame.row, seats) => false,
                None if self.pattern.nodes[frame.row as usize].size == 1 => true,
                None => {
                    frame.stage = Stage::Greedy { column, unseated, taken };
                    return Ok(Next::Try(frame.row, image));
                }
            };
            let amount = if fits { unseated.min(seats.copies - taken) } else { 0 };
            self.probes.try_push(Probe { row: frame.row, column, amount })?;
            (unseated, taken) = (unseated - amount, taken + amount);
            if !fits || taken == seats.copies {
                (column, taken) = (column + 1, 0);
            }
            if unseated == 0 {
                let Some(row) = self.next_row(frame) else { return Ok(Next::Done(true)) };
                (frame.row, unseated) = (row, self.pattern.nodes[row as usize].copies);
            }
        }
        Ok(Next::Done(false))
    }

    fn list_candidates(&mut self, frame: &Frame, meter: &mut Meter<'_>) -> Result<()> {
        let columns = &self.columns[frame.columns..];
        self.index.candidates(&self.pattern, frame.row, self.host, columns, &mut self.untried)?;
        meter.tick(self.untried.len() - frame.untried)
    }

    fn try_every_pair(
        &mut self,
        frame: &mut Frame,
        mut answer: Option<bool>,
        meter: &mut Meter<'_>,
    ) -> Result<Next> {
        let Stage::Thorough { first_row, greedy_end, mut room } = frame.stage else { unreachable!() };
        loop {
            while let Some(&column) = self.untried[frame.untried..].last() {
                let image = self.columns[frame.columns + column as usize];
                let known = || {
                    let greedy = &self.probes[frame.probes..greedy_end];
                    let found =
                        greedy.binary_search_by_key(&(frame.row, column), |probe| (probe.row, probe.column));
                    found.ok().map(|at| greedy[at].amount > 0)
                };
                let Some(fits) = answer.take().or_else(known) else {
                    frame.stage = Stage::Thorough { first_row, greedy_end, room };
                    return Ok(Next::Try(frame.row, image));
                };
                self.untried.pop();
                if fits {
                    room += self.host[image as usize].copies;
                    self.probes.try_push(Probe { row: frame.row, column, amount: 0 })?;
                }
            }
            if room < self.pattern.nodes[frame.row as usize].copies {
                return Ok(Next::Done(false));
            }
            (frame.row, room) = (self.next_row(frame).unwrap_or(frame.pattern + 1), 0);
            if frame.row == first_row {
                return Ok(Next::Done(self.match_children(frame, greedy_end, meter)?));
            }
            self.list_candidates(frame, meter)?;
        }
    }

    /// Decides from the pairs that fit, which are the probes from `first_edge` on. Leaves the frame's
    /// probes holding the seating.
    fn match_children(&mut self, frame: &Frame, first_edge: usize, meter: &mut Meter<'_>) -> Result<bool> {
        self.matcher
            .reset(self.columns[frame.columns..].iter().map(|&column| self.host[column as usize].copies))?;
        for edges in self.probes[first_edge..].chunk_by(|a, b| a.row == b.row) {
            let demand = self.pattern.nodes[edges[0].row as usize].copies;
            self.matcher.push_row(demand, edges.iter().map(|edge| edge.column))?;
            self.untried.try_push(edges[0].row)?;
        }
        let fits = self.matcher.solve(meter)?;
        let rows = &self.untried[frame.untried..];
        self.probes.truncate(frame.probes);
        let seating = self.matcher.assignment();
        self.probes.try_extend(seating.map(|(row, column, amount)| Probe {
            row: rows[row as usize],
            column,
            amount,
        }))?;
        Ok(fits)
    }
}
