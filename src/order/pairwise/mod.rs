//! Testing classes pair by pair, once most pairs have been ruled out in bulk.
//!
//! | file | job |
//! |---|---|
//! | `features` | facts about a pattern that hold of all its hosts |
//! | `filter` | the pairs in which the host has all of the pattern's features, which are the *candidates* |
//! | `top_down` | tests a host's candidates under the relations that keep parents |
//! | `bottom_up`, `places` | test them under the other relations |

mod bottom_up;
mod features;
mod filter;
mod places;
mod top_down;

use std::ops::Range;
use std::sync::OnceLock;

use super::rows::{Block, Rows};
use crate::corpus::Corpus;
use crate::matching::pattern::{Pattern, wildcard_color};
use crate::matching::{self, Relation};
use crate::support::bits::{insert, ones};
use crate::support::error::Result;
use crate::support::lists::Lists;
use crate::support::memory::{Allocated, Grow, cached};
use crate::support::meter::Meter;
use crate::support::options::Options;
use crate::support::parallel::{Crew, cut_by_weight};
use crate::tree::node::Node;
use bottom_up::{BottomUp, Patterns};
use features::Kept;
use filter::{HOSTS_IN_BLOCK, HostBlock, HostMask, Ranked};
use top_down::TopDown;

const HOST_VERTICES_IN_TASK: usize = 1 << 13;
const PATTERN_VERTICES_IN_TASK: usize = 1 << 17;
/// With fewer pairs than this for each task, a second thread costs more than it saves.
const LEAST_PAIRS_IN_CHUNK: usize = 1 << 13;

/// An estimate takes about this many hosts, but no more than one in so many.
const MOST_SAMPLED: usize = 32;
const LEAST_STRIDE: usize = 32;

/// What a corpus keeps from one call to the next, for each kind of relation.
#[derive(Default)]
struct Indexes {
    /// Then by whether small classes are left out.
    ranked: [[OnceLock<Ranked>; 2]; Kept::COUNT],
}

/// How a host's candidates are tested.
#[derive(Clone, Copy, PartialEq)]
pub enum Test {
    TopDown,
    BottomUp,
    /// As a subtree first, which is an unrooted subtree too. The search for one stops at the first that it finds.
    SubtreeOrBottomUp,
    PairMatcher,
}

/// What [`method`](super::method) has chosen.
#[derive(Clone, Copy)]
pub struct Plan {
    pub relation: Relation,
    /// Smaller classes are left out.
    pub least_size: u32,
    /// Without features, every pair is a candidate.
    pub uses_features: bool,
    /// It is told the host.
    pub test: fn(&[Node], Relation, &Options<'_>) -> Test,
}

/// For each class of hosts, the classes of patterns that are in it.
pub struct Answer {
    pub rows: Rows,
    /// The `[pattern, host]` pairs on which the search for a minor gave up, if the options allow that.
    pub undecided: Vec<[u32; 2]>,
}

/// Ranks of hosts, all in one block, and ranks of patterns.
struct Task {
    hosts: Range<usize>,
    patterns: Range<usize>,
}

struct Problem<'a> {
    pattern_corpus: &'a Corpus,
    host_corpus: &'a Corpus,
    patterns: &'a Ranked,
    hosts: &'a Ranked,
    blocks: &'a [HostBlock],
    shapes: Patterns<'a>,
    plan: Plan,
}

#[derive(Default)]
struct Worker {
    passed: Vec<(u32, HostMask)>,
    /// For each of 64 hosts, the ranks of its candidates.
    candidates: Lists<u32>,
    bottom_up: BottomUp,
    found: Block,
    undecided: Vec<[u32; 2]>,
}

/// Lends `solve` all that the threads need, and the blocks of hosts.
fn with_problem<'a, T>(
    (pattern_corpus, host_corpus): (&'a Corpus, &'a Corpus),
    plan: Plan,
    meter: &mut Meter<'_>,
    solve: impl FnOnce(&Problem<'_>, &mut Meter<'_>) -> Result<T>,
) -> Result<T> {
    let (Plan { relation, least_size, .. }, kept) = (plan, Kept::by(plan.relation));
    let wildcard = wildcard_color(&pattern_corpus.palette, meter.job.options);
    let mut ranked = |corpus: &'a Corpus| -> Result<&'a Ranked> {
        let index = &corpus.extensions.get::<Indexes>()?.ranked[kept as usize][usize::from(least_size > 0)];
        cached(index, || Ranked::new(corpus, least_size, Some(kept), None, meter))
    };
    let (patterns, hosts) = match wildcard {
        _ if !plan.uses_features => (
            &Ranked::new(pattern_corpus, 0, None, wildcard, meter)?,
            &Ranked::new(host_corpus, 0, None, None, meter)?,
        ),
        None => (ranked(pattern_corpus)?, ranked(host_corpus)?),
        Some(_) => {
            let hosts = ranked(host_corpus)?;
            (&Ranked::new(pattern_corpus, least_size, Some(kept), wildcard, meter)?, hosts)
        }
    };
    let colors = &host_corpus.palette.colors_in(&pattern_corpus.palette)?;
    let (shapes, color_count) = (pattern_corpus.shapes.view(), pattern_corpus.palette.len());
    let shapes = Patterns { shapes, color_count, colors, wildcard, relation };
    let blocks = hosts.blocks(meter)?;
    solve(&Problem { pattern_corpus, host_corpus, patterns, hosts, blocks, shapes, plan }, meter)
}

/// Adds to each of `rows` the patterns in that host.
pub fn add_patterns_in_each(
    mut rows: Rows,
    corpora: (&Corpus, &Corpus),
    plan: Plan,
    meter: &mut Meter<'_>,
) -> Result<Answer> {
    let parts = with_problem(corpora, plan, meter, |problem, meter| {
        let (tasks, patterns) = (problem.tasks()?, problem.patterns.classes.len().max(1));
        let tasks_in_chunk = (LEAST_PAIRS_IN_CHUNK / HOSTS_IN_BLOCK / patterns).max(1);
        meter.begin(tasks.len())?;
        Crew::<Worker>::new().map(tasks.len(), tasks_in_chunk, meter, |worker, chunk, meter| {
            tasks[chunk.clone()].iter().try_for_each(|task| worker.run(task, problem, meter))?;
            meter.advance(chunk.len());
            meter.hold(&worker.undecided)?;
            Ok((worker.found.take(meter)?, std::mem::take(&mut worker.undecided)))
        })
    })?;
    let mut undecided = Vec::new();
    for (found, more) in parts {
        rows.extend(found)?;
        undecided.try_append(&more)?;
    }
    Ok(Answer { rows, undecided })
}

/// About how many of the meter's steps that would take, from a sample of the hosts. With too few to sample, it says 0.
pub fn estimate_steps(corpora: (&Corpus, &Corpus), plan: Plan, meter: &mut Meter<'_>) -> Result<u64> {
    with_problem(corpora, plan, meter, |problem, meter| {
        let (count, mut worker, start) =
            (problem.hosts.classes.len(), Worker::default(), meter.steps_taken());
        let stride = (count / MOST_SAMPLED).max(LEAST_STRIDE);
        for host in (stride / 2..count).step_by(stride) {
            worker.run(
                &Task { hosts: host..host + 1, patterns: 0..problem.count_no_larger(host) },
                problem,
                meter,
            )?;
        }
        Ok((meter.steps_taken() - start).saturating_mul(stride as u64))
    })
}

impl Problem<'_> {
    /// How many patterns have at most the vertices of a host.
    fn count_no_larger(&self, host: usize) -> usize {
        self.patterns.count_up_to(self.pattern_corpus, self.hosts.nodes[host].len())
    }

    /// The largest hosts come first, so that no thread is left with them at the end.
    fn tasks(&self) -> Allocated<Vec<Task>> {
        let (mut tasks, count) = (Vec::new(), self.hosts.classes.len());
        if count == 1 {
            // The threads cannot share out the hosts, so they share out the patterns.
            let sizes = self.patterns.nodes.iter().take(self.count_no_larger(0)).map(<[_]>::len);
            let shares = cut_by_weight(sizes, PATTERN_VERTICES_IN_TASK)?;
            tasks.try_extend(shares.into_iter().map(|patterns| Task { hosts: 0..1, patterns }))?;
            return Ok(tasks);
        }
        for first in (0..count).step_by(HOSTS_IN_BLOCK) {
            let sizes = (first..count.min(first + HOSTS_IN_BLOCK)).map(|rank| self.hosts.nodes[rank].len());
            tasks.try_extend(cut_by_weight(sizes, HOST_VERTICES_IN_TASK)?.into_iter().map(|share| Task {
                hosts: first + share.start..first + share.end,
                patterns: 0..self.count_no_larger(first + share.end - 1),
            }))?;
        }
        tasks.reverse();
        Ok(tasks)
    }

    /// The answer for two ranks, if their sizes give it.
    #[inline]
    fn by_size(&self, pattern: usize, host: usize) -> Option<bool> {
        let spare = self.hosts.nodes[host].len().checked_sub(self.patterns.nodes[pattern].len());
        match spare {
            None => Some(false),
            Some(0) if std::ptr::eq(self.patterns, self.hosts) => {
                // Only another rooting can make two different classes of one size fit.
                (pattern == host || self.shapes.relation != Relation::Unrooted).then_some(pattern == host)
            }
            Some(_) => None,
        }
    }
}

impl Worker {
    fn run(&mut self, task: &Task, problem: &Problem<'_>, meter: &mut Meter<'_>) -> Result<()> {
        let (first, mut hosts) = (task.hosts.start / HOSTS_IN_BLOCK * HOSTS_IN_BLOCK, HostMask::default());
        task.hosts.clone().for_each(|rank| insert(&mut hosts, (rank - first) as u32));
        problem.blocks[first / HOSTS_IN_BLOCK].filter(
            hosts,
            problem.patterns,
            task.patterns.clone(),
            &mut self.passed,
            meter,
        )?;
        let mut candidates = std::mem::take(&mut self.candidates);
        for word in (0..hosts.len()).filter(|&word| hosts[word] != 0) {
            let pairs =
                self.passed.iter().flat_map(|(rank, hosts)| ones(0, hosts[word]).map(|host| (host, *rank)));
            candidates.regroup(64, pairs)?;
            for (host, ranks) in
                (first + 64 * word..).zip(candidates.iter()).filter(|list| !list.1.is_empty())
            {
                self.test(host, ranks, problem, meter)?;
                self.found.close_row(problem.hosts.classes[host])?;
            }
        }
        self.candidates = candidates;
        Ok(())
    }

    /// Tests the candidates of one host.
    fn test(
        &mut self,
        host: usize,
        candidates: &[u32],
        problem: &Problem<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let Problem { pattern_corpus, host_corpus, patterns, hosts, shapes, plan, .. } = problem;
        let (nodes, relation, options) = (&hosts.nodes[host], shapes.relation, meter.job.options);
        let mut top_down = None;
        let needs_tests = candidates.iter().any(|&rank| problem.by_size(rank as usize, host).is_none());
        let test = needs_tests.then(|| (plan.test)(nodes, relation, options));
        if matches!(test, Some(Test::TopDown | Test::SubtreeOrBottomUp)) {
            let relation = if relation.keeps_parents() { relation } else { Relation::Subtree };
            top_down = Some(TopDown::new(nodes, hosts.profiles(host)?, relation, plan.least_size)?);
        }
        let uses_bottom_up = matches!(test, Some(Test::BottomUp | Test::SubtreeOrBottomUp));
        if uses_bottom_up {
            self.bottom_up.start(shapes, nodes)?;
        }
        meter.tick(nodes.len() + candidates.len())?;
        for rank in candidates.iter().map(|&rank| rank as usize) {
            let class = patterns.classes[rank];
            let mut is_in = || -> Result<bool> {
                let mut known = problem.by_size(rank, host);
                let pattern = || {
                    Pattern::new(
                        &patterns.nodes[rank],
                        &pattern_corpus.palette,
                        &host_corpus.palette,
                        options,
                    )
                };
                if let Some(top_down) = top_down.as_mut().filter(|_| known.is_none()) {
                    let Some(pattern) = pattern()? else { return Ok(false) };
                    let fits = top_down.contains(pattern, patterns.profiles(rank)?, meter)?;
                    known = (fits || !uses_bottom_up).then_some(fits);
                }
                if known.is_none() && uses_bottom_up {
                    meter.renew_work_limit();
                    known = self.bottom_up.contains(
                        shapes,
                        pattern_corpus.shape_of_class[class as usize],
                        nodes,
                        meter,
                    )?;
                }
                if let Some(answer) = known {
                    return Ok(answer);
                }
                let Some(pattern) = pattern()? else { return Ok(false) };
                Ok(matching::find(&pattern, nodes, relation, false, meter)?.is_some())
            };
            match is_in() {
                Ok(true) => self.found.items.try_push(class)?,
                Ok(false) => {}
                Err(_) if options.keep_going && meter.is_out_of_work() => {
                    meter.renew_work_limit();
                    self.undecided.try_push([class, hosts.classes[host]])?;
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
