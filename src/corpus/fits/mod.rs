//! The shared-subtree method: which classes of one corpus are in each class of another.
//!
//! A pattern shape *fits* a host shape if it goes into it root on root. What fits a host follows from
//! what fits its children (`walk`), by way of a trie of the patterns (`trie`), so no two unrelated trees
//! are ever compared. docs/corpus.md has the whole method.

mod context;
mod schedule;
mod seating;
mod tall;
mod trie;
mod walk;

use super::Corpus;
use super::rows::{Block, Rows};
use crate::matching::Relation;
use crate::support::error::Result;
use crate::support::memory::{Grow, collect};
use crate::support::meter::Meter;
use crate::support::parallel::Crew;
use crate::tree::NONE;
use crate::tree::shapes::ShapeView;
use schedule::Schedule;
use tall::Targets;
use trie::Trie;
use walk::{Column, Host, Walker};

const TASKS_IN_CHUNK: usize = 256;

/// For each class of `hosts`, the classes of `patterns` that are in it.
pub fn contents(
    patterns: &Corpus,
    hosts: &Corpus,
    relation: Relation,
    meter: &mut Meter<'_>,
) -> Result<Rows> {
    let ordered = relation == Relation::Ordered;
    let (pattern_shapes, host_shapes) = match ordered {
        true => (patterns.canonical_shapes()?, hosts.canonical_shapes()?),
        false => (patterns.shapes.view(), hosts.shapes.view()),
    };
    let schedule = Schedule::new(hosts)?;
    meter.begin(schedule.levels.iter().map(<[u32]>::len).sum())?;
    let targets = Targets::new(patterns)?;
    let trie = Trie::new(pattern_shapes, patterns.palette.len(), &targets, meter)?;
    let pattern_colors =
        collect(hosts.palette.labels().map(|label| patterns.palette.color(label).unwrap_or(NONE)))?;
    let engine = Engine {
        trie: &trie,
        hosts: host_shapes,
        contexts: &context::contexts(host_shapes, |color| pattern_colors[color as usize], |_| true)?,
        pattern_colors: &pattern_colors,
        schedule: &schedule,
        target_count: targets.count(),
        ordered,
    };

    let mut found = Found { targets: Rows::new(schedule.row_count)?, offers: Rows::new(schedule.row_count)? };
    let mut crew = Crew::new();
    for tasks in schedule.levels.iter() {
        let blocks = crew.map(tasks.len(), TASKS_IN_CHUNK, meter, |worker: &mut Worker, chunk, meter| {
            tasks[chunk.clone()].iter().try_for_each(|&task| worker.run(task, &engine, &found, meter))?;
            meter.advance(chunk.len());
            Ok((worker.targets.take(meter)?, worker.offers.take(meter)?))
        })?;
        for (targets, offers) in blocks {
            found.targets.adopt(targets)?;
            found.offers.adopt(offers)?;
        }
    }
    found.targets.truncate(hosts.class_count());
    targets.resolve_anchors(found.targets, patterns, hosts, relation, meter)
}

/// What every thread reads.
struct Engine<'a> {
    trie: &'a Trie,
    hosts: ShapeView<'a>,
    contexts: &'a [u32],
    /// The patterns' colour for each of the hosts'.
    pattern_colors: &'a [u32],
    schedule: &'a Schedule,
    target_count: usize,
    ordered: bool,
}

/// The results of the tasks so far.
struct Found {
    /// The targets that are anywhere in each.
    targets: Rows,
    /// The trie steps of the patterns that fit each, and could be of use to its parents.
    offers: Rows,
}

#[derive(Default)]
struct Worker {
    walker: Walker,
    unvisited: Vec<u32>,
    shapes: Vec<u32>,
    /// The offers of the shapes whose parent is still to come, and where each one's start.
    waiting: Vec<u32>,
    waiting_starts: Vec<usize>,
    /// For each target, the last task that listed it.
    listed_in: Vec<u32>,
    targets: Block,
    offers: Block,
}

impl Worker {
    /// Works up through a task and the shapes that only it has.
    fn run(&mut self, task: u32, engine: &Engine<'_>, found: &Found, meter: &mut Meter<'_>) -> Result<()> {
        let row_of = |shape: u32| engine.schedule.row_of_shape[shape as usize];
        self.listed_in.try_resize(engine.target_count, NONE)?;
        self.shapes.clear();
        self.unvisited.try_push(task)?;
        while let Some(shape) = self.unvisited.pop() {
            self.shapes.try_push(shape)?;
            for run in engine.hosts.runs(shape) {
                match row_of(run.shape) {
                    NONE => self.unvisited.try_push(run.shape)?,
                    row => list(found.targets.get(row), task, &mut self.listed_in, &mut self.targets.items)?,
                }
            }
        }

        for &shape in self.shapes.iter().rev() {
            let runs = engine.hosts.runs(shape);
            let first_own =
                self.waiting_starts.len() - runs.iter().filter(|run| row_of(run.shape) == NONE).count();
            let (waiting, mut own) = (&self.waiting, &self.waiting_starts[first_own..]);
            let columns = runs.iter().map(|run| {
                let offers = match row_of(run.shape) {
                    NONE => {
                        let start = own[0];
                        own = &own[1..];
                        &waiting[start..own.first().copied().unwrap_or(waiting.len())]
                    }
                    row => found.offers.get(row),
                };
                Column { offers, copies: run.copies }
            });
            let host = Host {
                color: engine.pattern_colors[engine.hosts.color(shape) as usize],
                context: engine.contexts[shape as usize],
                degree: runs.iter().map(|run| run.copies).sum(),
                ordered: engine.ordered,
            };
            let fits = self.walker.walk(engine.trie, host, columns, meter)?;
            list(&fits.targets, task, &mut self.listed_in, &mut self.targets.items)?;
            self.waiting.truncate(self.waiting_starts.get(first_own).copied().unwrap_or(self.waiting.len()));
            self.waiting_starts.truncate(first_own);
            if shape == task {
                self.offers.items.try_append(&fits.offers)?;
            } else {
                self.waiting_starts.try_push(self.waiting.len())?;
                self.waiting.try_append(&fits.offers)?;
            }
        }
        self.targets.close_row(row_of(task))?;
        Ok(self.offers.close_row(row_of(task))?)
    }
}

/// Appends to `row` the targets that `task` has not listed yet.
#[inline]
fn list(targets: &[u32], task: u32, listed_in: &mut [u32], row: &mut Vec<u32>) -> Result<()> {
    let mut end = row.len();
    row.try_append(targets)?;
    for &target in targets {
        row[end] = target;
        end += usize::from(std::mem::replace(&mut listed_in[target as usize], task) != task);
    }
    row.truncate(end);
    Ok(())
}
