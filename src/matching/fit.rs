//! Whether a pattern vertex *fits* a host vertex: whether its subtree goes into the other's, root on root.
//!
//! It fits if the labels agree, and its children can be matched one-to-one with host children that they fit.
//! Equal siblings are handled together, as a run. In the bipartite matcher's terms, a run of pattern children is
//! a *row*, and a run of host children is a *column*. Each pair of vertices goes through up to two stages.
//!
//! 1. **Greedy.** Go along rows and columns together, in canonical order, and put each child on the first free
//!    host child that it fits. This usually succeeds, and under the ordered relation it is the whole answer.
//! 2. **Thorough.** Find all the pairs of a row and a column that fit, and let the matcher decide.
//!
//! For `{r{a}{a{a}}}` in `{r{a{a}}{a{b}}}`, the greedy stage puts `{a}` on `{a{a}}`, and then finds that `{a{a}}`
//! does not fit `{a{b}}`. The thorough stage tries the other two pairs, and the matcher moves `{a}` to `{a{b}}`.
//! No pair is tried twice, so the search is polynomial.
//!
//! This is a recursion, written with a stack of [`Frame`]s so that no tree is too deep for it. A stage that needs
//! to know whether two children fit returns [`Next::Ask`], and is run again with the answer.

use super::bipartite::Matcher;
use super::candidates::ColorIndex;
use super::pattern::Pattern;
use super::plans::{Placement, Plans};
use super::profile::Profile;
use crate::support::error::Result;
use crate::support::memory::{Allocated, Grow};
use crate::support::meter::Meter;
use crate::tree::node::{Node, runs};

/// A row and a column. They sort in the order in which the greedy stage meets them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cell {
    /// The first node of the pattern's run.
    row: u32,
    /// The place of the host's run among the frame's columns.
    column: u32,
}

/// How far the greedy stage has come.
#[derive(Clone, Copy)]
struct Greedy {
    at: Cell,
    /// The children of the row that have no place yet.
    unplaced: u32,
    /// The children of the column that are taken.
    taken: u32,
}

/// How far the thorough stage has come. It goes through the rows in a circle, from the one on which the greedy
/// stage failed, since that one is the likeliest to fit nowhere.
#[derive(Clone, Copy)]
struct Thorough {
    first_row: u32,
    row: u32,
    /// The host children that the row is known to fit.
    room: u32,
}

#[derive(Clone, Copy)]
enum Stage {
    Greedy(Greedy),
    Thorough(Thorough),
}

/// A pair of vertices that is being decided.
struct Frame {
    node: u32,
    image: u32,
    stage: Stage,
    // Where its part of each of the fitter's stacks starts.
    columns_start: usize,
    greedy_steps_start: usize,
    untried_start: usize,
    fitting_start: usize,
}

enum Next {
    /// Does this pattern node fit this host node?
    Ask(u32, u32),
    Done(bool),
}

pub struct Fitter<'a> {
    pub pattern: Pattern<'a>,
    pub host: &'a [Node],
    pub index: ColorIndex,
    /// Those of the pattern's nodes and of the host's, if the caller has them.
    pub profiles: Option<(&'a [Profile], &'a [Profile])>,
    ordered: bool,
    frames: Vec<Frame>,
    // The frames share these four stacks. The part of the frame that is running is always on top.
    /// The first host node of each column.
    columns: Vec<u32>,
    /// The host node of the last outermost frame. Its columns stay, since the next pattern often tries the same node.
    outermost: Option<u32>,
    /// The cells that the greedy stage tried, ascending, and how many children it put there. That is 0 exactly
    /// when they do not fit.
    greedy_steps: Vec<(Cell, u32)>,
    /// The columns that the thorough stage has still to try for its row.
    untried: Vec<u32>,
    /// The cells that the thorough stage has found to fit, row by row.
    fitting: Vec<Cell>,
    matcher: Matcher,
    /// Kept only when a map is wanted.
    plans: Option<Plans>,
}

impl<'a> Fitter<'a> {
    pub fn new(pattern: Pattern<'a>, host: &'a [Node], ordered: bool) -> Self {
        Self {
            pattern,
            host,
            index: ColorIndex::default(),
            profiles: None,
            ordered,
            frames: Vec::new(),
            columns: Vec::new(),
            outermost: None,
            greedy_steps: Vec::new(),
            untried: Vec::new(),
            fitting: Vec::new(),
            matcher: Matcher::default(),
            plans: None,
        }
    }

    /// Goes on to another pattern in the same host, and keeps the scratch space.
    pub fn for_another(self, pattern: Pattern<'a>) -> Self {
        Self { pattern, profiles: None, ..self }
    }

    /// Whether the pattern's `node` fits the host's `image`.
    pub fn fits(&mut self, node: u32, image: u32, meter: &mut Meter<'_>) -> Result<bool> {
        // The answer to what the top frame last asked, or `None` if that frame is new.
        let mut answer = self.enter(node, image)?;
        while let Some(mut frame) = self.frames.pop() {
            meter.tick(1)?;
            let next = match frame.stage {
                Stage::Greedy(greedy) => self.run_greedy(&mut frame, greedy, answer, meter)?,
                Stage::Thorough(thorough) => self.run_thorough(&mut frame, thorough, answer, meter)?,
            };
            answer = match next {
                Next::Ask(node, image) => {
                    // It has just been popped, so there is room.
                    self.frames.push(frame);
                    self.enter(node, image)?
                }
                Next::Done(fits) => {
                    self.leave(&frame, fits)?;
                    Some(fits)
                }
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

    /// The answer for a pair, if it needs no look at their children.
    #[inline]
    fn at_a_glance(&self, node: u32, image: u32) -> Option<bool> {
        if !self.pattern.may_fit(node, &self.host[image as usize]) {
            return Some(false);
        }
        if self.pattern.nodes[node as usize].size == 1 {
            return Some(true);
        }
        let (own, hosts) = self.profiles?;
        (!own[node as usize].may_fit(&hosts[image as usize])).then_some(false)
    }

    /// Answers at once if it can, and otherwise opens a frame.
    #[inline]
    fn enter(&mut self, node: u32, image: u32) -> Allocated<Option<bool>> {
        let remembered = || self.plans.as_ref()?.has(node, image).then_some(true);
        if let Some(fits) = self.at_a_glance(node, image).or_else(remembered) {
            return Ok(Some(fits));
        }
        let (at, is_outermost) = (Cell { row: node + 1, column: 0 }, self.frames.is_empty());
        let columns_start = if is_outermost { 0 } else { self.columns.len() };
        if !is_outermost || self.outermost.take() != Some(image) {
            self.columns.truncate(columns_start);
            self.columns.try_extend(runs(self.host, image))?;
        }
        self.frames.try_push(Frame {
            node,
            image,
            stage: Stage::Greedy(Greedy { at, unplaced: self.demand(at.row), taken: 0 }),
            columns_start,
            greedy_steps_start: self.greedy_steps.len(),
            untried_start: self.untried.len(),
            fitting_start: self.fitting.len(),
        })?;
        Ok(None)
    }

    /// Notes where the children went, if a map is wanted, and gives back the frame's part of each stack.
    fn leave(&mut self, frame: &Frame, fits: bool) -> Allocated {
        if let Some(plans) = self.plans.as_mut().filter(|_| fits) {
            let columns = &self.columns[frame.columns_start..];
            let placement = |(Cell { row, column }, amount)| {
                (amount > 0).then(|| Placement { row, image: columns[column as usize], amount })
            };
            let pair = (frame.node, frame.image);
            match frame.stage {
                Stage::Greedy(_) => {
                    let steps = self.greedy_steps[frame.greedy_steps_start..].iter().copied();
                    plans.record(pair, steps.filter_map(placement))
                }
                Stage::Thorough(_) => {
                    let matched =
                        self.fitting[frame.fitting_start..].iter().copied().zip(self.matcher.amounts());
                    plans.record(pair, matched.filter_map(placement))
                }
            }?;
        }
        if self.frames.is_empty() {
            self.outermost = Some(frame.image);
        } else {
            self.columns.truncate(frame.columns_start);
        }
        self.greedy_steps.truncate(frame.greedy_steps_start);
        self.untried.truncate(frame.untried_start);
        self.fitting.truncate(frame.fitting_start);
        Ok(())
    }

    /// The number of children in a row.
    fn demand(&self, row: u32) -> u32 {
        self.pattern.nodes[row as usize].copies
    }

    fn row_after(&self, row: u32, frame: &Frame) -> Option<u32> {
        let nodes = self.pattern.nodes;
        let next = row + nodes[row as usize].size * self.demand(row);
        (next < frame.node + nodes[frame.node as usize].size).then_some(next)
    }

    /// Goes on from `greedy`. If there is an `answer`, it is about the cell at which that stopped.
    fn run_greedy(
        &mut self,
        frame: &mut Frame,
        Greedy { mut at, mut unplaced, mut taken }: Greedy,
        mut answer: Option<bool>,
        meter: &mut Meter<'_>,
    ) -> Result<Next> {
        while let Some(&image) = self.columns.get(frame.columns_start + at.column as usize) {
            // The thorough stage never asks about a column of another colour, so that needs no record.
            if !self.pattern.accepts(at.row, self.host[image as usize].color) {
                (at.column, taken) = (at.column + 1, 0);
                continue;
            }
            let Some(fits) = answer.take().or_else(|| self.at_a_glance(at.row, image)) else {
                frame.stage = Stage::Greedy(Greedy { at, unplaced, taken });
                return Ok(Next::Ask(at.row, image));
            };
            let capacity = self.host[image as usize].copies;
            let amount = if fits { unplaced.min(capacity - taken) } else { 0 };
            self.greedy_steps.try_push((at, amount))?;
            (unplaced, taken) = (unplaced - amount, taken + amount);
            if !fits || taken == capacity {
                (at.column, taken) = (at.column + 1, 0);
            }
            if unplaced == 0 {
                let Some(row) = self.row_after(at.row, frame) else { return Ok(Next::Done(true)) };
                (at.row, unplaced) = (row, self.demand(row));
            }
        }
        if self.ordered {
            return Ok(Next::Done(false));
        }
        self.list_untried(at.row, frame, meter)?;
        self.run_thorough(frame, Thorough { first_row: at.row, row: at.row, room: 0 }, None, meter)
    }

    /// Lists the columns that a row may fit.
    fn list_untried(&mut self, row: u32, frame: &Frame, meter: &mut Meter<'_>) -> Result<()> {
        let columns = &self.columns[frame.columns_start..];
        self.index.candidates(&self.pattern, row, self.host, columns, &mut self.untried)?;
        meter.tick(self.untried.len() - frame.untried_start)
    }

    /// Whether a cell fits, if the greedy stage tried it.
    fn known_from_greedy(&self, cell: Cell, frame: &Frame) -> Option<bool> {
        let steps = &self.greedy_steps[frame.greedy_steps_start..];
        steps.binary_search_by_key(&cell, |step| step.0).ok().map(|found| steps[found].1 > 0)
    }

    /// Goes on from `thorough`. If there is an `answer`, it is about the last untried column.
    fn run_thorough(
        &mut self,
        frame: &mut Frame,
        Thorough { first_row, mut row, mut room }: Thorough,
        mut answer: Option<bool>,
        meter: &mut Meter<'_>,
    ) -> Result<Next> {
        loop {
            while let Some(&column) = self.untried[frame.untried_start..].last() {
                let (cell, image) =
                    (Cell { row, column }, self.columns[frame.columns_start + column as usize]);
                let Some(fits) = answer.take().or_else(|| self.known_from_greedy(cell, frame)) else {
                    frame.stage = Stage::Thorough(Thorough { first_row, row, room });
                    return Ok(Next::Ask(row, image));
                };
                self.untried.pop();
                if fits {
                    room += self.host[image as usize].copies;
                    self.fitting.try_push(cell)?;
                }
            }
            if room < self.demand(row) {
                return Ok(Next::Done(false));
            }
            (row, room) = (self.row_after(row, frame).unwrap_or(frame.node + 1), 0);
            if row == first_row {
                // `leave` reads from the stage where the children went.
                frame.stage = Stage::Thorough(Thorough { first_row, row, room });
                return Ok(Next::Done(self.match_children(frame, meter)?));
            }
            self.list_untried(row, frame, meter)?;
        }
    }

    /// Decides from the cells that fit. Every row has one, or the thorough stage would have failed.
    fn match_children(&mut self, frame: &Frame, meter: &mut Meter<'_>) -> Result<bool> {
        let capacities =
            self.columns[frame.columns_start..].iter().map(|&image| self.host[image as usize].copies);
        self.matcher.reset(capacities)?;
        for cells in self.fitting[frame.fitting_start..].chunk_by(|a, b| a.row == b.row) {
            self.matcher.push_row(self.demand(cells[0].row), cells.iter().map(|cell| cell.column))?;
        }
        self.matcher.solve(meter)
    }
}
