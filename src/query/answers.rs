//! Putting queries to trees: which match, how often, and where.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Query;
use super::block::Blocks;
use super::hosts::Hosts;
use super::run::{Run, Task};
use super::scene::Scene;
use crate::corpus::Corpus;
use crate::support::counts::Counts;
use crate::support::error::{Result, check_index, error};
use crate::support::memory::{Grow, collect, collect_results, filled, with_room};
use crate::support::meter::{Job, Meter};
use crate::support::options::{Limit, Options};
use crate::support::parallel::Crew;
use crate::tree::Tree;

/// A thread is not worth starting for fewer blocks than this.
const BLOCKS_IN_CHUNK: usize = 4;

/// All the results of a query, by tree, and then in ascending order of their vertices.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Results {
    /// The vertices in one result: the root's image, and one for each name.
    pub width: usize,
    /// The tree of each result.
    pub trees: Vec<u32>,
    /// The vertices of each result, back to back, in the numbering of its tree.
    pub vertices: Vec<u32>,
}

/// Has `visit` go through the results of each query in each block, on several threads. Returns what it gathered, chunk
/// by chunk, in order. It is told the number of the query.
fn for_each_block<T: Default + Send>(
    queries: &[&Query],
    corpus: &Corpus,
    meter: &mut Meter<'_>,
    visit: impl Fn(&mut T, usize, &mut Run, &Scene<'_>, &mut Meter<'_>) -> Result<()> + Sync,
) -> Result<Vec<T>> {
    let plan = |(number, query): (usize, &&Query)| {
        let plan = query.plan(corpus, meter);
        if queries.len() == 1 {
            plan
        } else {
            plan.map_err(|cause| cause.within(format_args!("query {number}")))
        }
    };
    let (plans, blocks) = (collect_results(queries.iter().enumerate().map(plan))?, Blocks::of(corpus)?);
    let count =
        queries.len().checked_mul(blocks.len()).ok_or_else(|| error!(Limit, "there are too many queries"))?;
    let keeps_blocks = blocks.are_worth_keeping() || queries.len() > 1;
    meter.begin(count)?;
    Crew::<Run>::new().map(count, BLOCKS_IN_CHUNK, meter, |run, chunk, meter| {
        let mut gathered = T::default();
        for (number, block) in chunk.clone().map(|index| (index / blocks.len(), index % blocks.len())) {
            let Query { syntax, outline, .. } = queries[number];
            let passing = OnceLock::new();
            let passing = (!keeps_blocks).then_some(&passing);
            if let Some(scene) = run.start(
                Task { syntax, outline, plan: &plans[number], corpus, blocks, passing },
                block,
                meter,
            )? {
                visit(&mut gathered, number, run, &scene, meter)?;
            }
        }
        meter.advance(chunk.len());
        Ok(gathered)
    })
}

/// `(query, tree, count)` for each tree in which a query has results, in order.
fn count(queries: &[&Query], corpus: &Corpus, meter: &mut Meter<'_>) -> Result<Vec<Vec<(u32, u32, u64)>>> {
    for_each_block(queries, corpus, meter, |counts: &mut Vec<(u32, u32, u64)>, query, run, scene, meter| {
        let start = counts.len();
        while run.next(scene, meter)? {
            match counts[start..].last_mut() {
                Some((_, tree, count)) if *tree as usize == run.tree => *count += 1,
                _ => counts.try_push((query as u32, run.tree as u32, 1))?,
            }
        }
        meter.hold(&counts[start..])
    })
}

impl Query {
    /// The trees that have a match, ascending.
    pub fn trees_in<'a>(&self, hosts: impl Into<Hosts<'a>>, options: &Options<'_>) -> Result<Vec<u32>> {
        hosts.into().with_corpus(options, |corpus, meter| {
            let chunks =
                for_each_block(&[self], corpus, meter, |trees: &mut Vec<u32>, _, run, scene, meter| {
                    while run.next(scene, meter)? {
                        trees.try_push(run.tree as u32)?;
                        run.leave_tree(scene);
                    }
                    Ok(())
                })?;
            Ok(collect(chunks.into_iter().flatten())?)
        })
    }

    /// The number of results in each tree.
    pub fn counts_in<'a>(&self, hosts: impl Into<Hosts<'a>>, options: &Options<'_>) -> Result<Vec<u64>> {
        hosts.into().with_corpus(options, |corpus, meter| {
            let mut counts = filled(0, corpus.size())?;
            count(&[self], corpus, meter)?
                .iter()
                .flatten()
                .for_each(|&(_, tree, count)| counts[tree as usize] = count);
            Ok(counts)
        })
    }

    /// The number of results of each query in each tree, with a row for each query.
    pub fn count_matrix<'a>(
        queries: &[&Self],
        hosts: impl Into<Hosts<'a>>,
        options: &Options<'_>,
    ) -> Result<Counts> {
        hosts.into().with_corpus(options, |corpus, meter| {
            let chunks = count(queries, corpus, meter)?;
            Ok(Counts::new(queries.len(), corpus.size(), chunks.iter().flatten().copied())?)
        })
    }

    /// All the results. Fails past [`Limit::Results`]; [`cursor_in`](Self::cursor_in) has no such limit.
    pub fn results_in<'a>(&self, hosts: impl Into<Hosts<'a>>, options: &Options<'_>) -> Result<Results> {
        const BATCH: usize = 1024;
        let (most, total, width) = (options.most(Limit::Results), AtomicU64::new(0), 1 + self.names().len());
        // Each result is its tree and then its vertices.
        let account_for = |rows: &[u32], meter: &Meter<'_>| {
            let count = (rows.len() / (1 + width)) as u64;
            if total.fetch_add(count, Relaxed) + count > most {
                return Err(error!(Limit, "there are more results than the limit of {most}"));
            }
            meter.hold(rows)
        };
        hosts.into().with_corpus(options, |corpus, meter| {
            let chunks =
                for_each_block(&[self], corpus, meter, |rows: &mut Vec<u32>, _, run, scene, meter| {
                    let mut counted = rows.len();
                    while run.next(scene, meter)? {
                        rows.try_push(run.tree as u32)?;
                        rows.try_extend(run.result(scene))?;
                        if rows.len() - counted >= BATCH {
                            account_for(&rows[std::mem::replace(&mut counted, rows.len())..], meter)?;
                        }
                    }
                    account_for(&rows[counted..], meter)
                })?;
            let count = total.load(Relaxed) as usize;
            let mut results =
                Results { width, trees: with_room(count)?, vertices: with_room(count * width)? };
            for row in chunks.iter().flat_map(|rows| rows.chunks(1 + width)) {
                results.trees.try_push(row[0])?;
                results.vertices.try_append(&row[1..])?;
            }
            Ok(results)
        })
    }

    /// A whole match behind one result: the host vertex for each vertex of the query that is under no `!`, in the order
    /// in which they are written. Fails if `result` is not a result in `host`.
    pub fn match_in(&self, host: &Tree, result: &[u32], options: &Options<'_>) -> Result<Vec<u32>> {
        if result.len() != 1 + self.names().len() {
            return Err(error!(
                BadArgument,
                "a result has {} vertices, not {}",
                1 + self.names().len(),
                result.len()
            ));
        }
        result.iter().try_for_each(|&vertex| check_index("vertex", vertex, host.size()).map(drop))?;
        let job = Job::new(options);
        let meter = &mut job.meter();
        let corpus = &Corpus::of_trees([host], meter)?;
        let (Self { syntax, outline, .. }, plan, mut run) =
            (self, &self.plan(corpus, meter)?, Run::default());
        let found = match run.start(
            Task { syntax, outline, plan, corpus, blocks: Blocks::of(corpus)?, passing: None },
            0,
            meter,
        )? {
            Some(scene) => run.complete(&scene, result, meter)?,
            None => None,
        };
        found.ok_or_else(|| error!(BadArgument, "these vertices are no result of the query in this tree"))
    }
}
