//! Two large trees, put to the [bounded search](super::bounded).

use super::bounded::{Bounded, Search};
use super::joined::Joined;
use super::trace::{Costs, Part, take_pairs, trace};
use super::{Measure, method};
use crate::corpus::Corpus;
use crate::support::error::{Error, ErrorKind, Result, error};
use crate::support::memory::collect;
use crate::support::meter::{Job, Meter};
use crate::support::options::Options;
use crate::tree::Tree;
use crate::tree::batch::Batch;
use crate::tree::node::{Node, runs};

/// Lends `work` a search that has some `visits`, the corpus of the two trees, and their distance, if the search finds that.
fn with_distance<T>(
    trees: [&Tree; 2],
    (measure, visits): (Measure, u64),
    meter: &mut Meter<'_>,
    work: impl FnOnce(Search<'_, '_>, &Corpus, u32) -> Result<T>,
) -> Result<Option<T>> {
    let mut batch = Batch::default();
    trees.into_iter().try_for_each(|tree| batch.add_vertices(tree, ""))?;
    // The numbers of shapes break ties between mappings, so they must not depend on the threads.
    let options = Options { threads: 1, ..*meter.job.options };
    let corpus = Corpus::from_batch(batch, &mut Job::new(&options).meter())?;
    let [a, b] = [0, 1].map(|tree| corpus.shape_of_class[corpus.classes()[tree] as usize]);
    let (mut bounded, joined) = (Bounded::default(), Joined::default());
    let mut search = bounded.search(joined.view(&corpus), measure, visits, meter);
    search.distance(a, b, None)?.map(|distance| work(search, &corpus, distance)).transpose()
}

pub fn distance(
    trees: [&Tree; 2],
    measure: Measure,
    visits: u64,
    meter: &mut Meter<'_>,
) -> Result<Option<u32>> {
    with_distance(trees, (measure, visits), meter, |_, _, distance| Ok(distance))
}

/// The partner of each node of the first tree.
pub fn mapping(
    trees: [&Tree; 2],
    measure: Measure,
    visits: u64,
    meter: &mut Meter<'_>,
) -> Result<Option<Vec<u32>>> {
    let most_visits = method::most_visits(meter);
    let traced = with_distance(trees, (measure, visits), meter, |search, corpus, distance| {
        let shapes = |tree: usize| corpus.shapes_of_nodes(corpus.classes()[tree]);
        let nodes = trees.map(|tree| &tree.nodes[..]);
        let mut found = Found {
            search: search.with_visits(most_visits),
            corpus,
            nodes,
            shape_of_node: [shapes(0)?, shapes(1)?],
        };
        trace(nodes, &mut found, [0, 0], distance, measure == Measure::Edit)
    });
    // The table may still do it, or else says which limit is too low.
    traced.or_else(|cause| if cause.kind() == ErrorKind::Limit { Ok(None) } else { Err(cause) })
}

fn gave_up() -> Error {
    error!(Limit, "the search for a mapping gave up")
}

struct Found<'a, 'job> {
    search: Search<'a, 'job>,
    corpus: &'a Corpus,
    nodes: [&'a [Node]; 2],
    shape_of_node: [Vec<u32>; 2],
}

impl Found<'_, '_> {
    fn shapes(&self, pair: [u32; 2]) -> [u32; 2] {
        [0, 1].map(|side| self.shape_of_node[side][pair[side] as usize])
    }
}

impl Costs for Found<'_, '_> {
    fn have_one_label(&self, pair: [u32; 2]) -> bool {
        let [a, b] = self.shapes(pair).map(|shape| self.corpus.shapes.view().color(shape));
        a == b
    }

    fn is(&mut self, pair: [u32; 2], part: Part, cost: u32) -> Result<bool> {
        let [a, b] = self.shapes(pair);
        Ok(self.search.within((a, b, part), cost)?.ok_or_else(gave_up)? == cost)
    }

    fn match_children(
        &mut self,
        pair: [u32; 2],
        cost: u32,
        matched: &mut Vec<([u32; 2], u32)>,
    ) -> Result<()> {
        let (nodes, shapes) = (self.nodes, self.shapes(pair));
        // For each run: its shape, and its first child that is still free.
        let by_shape = |side: usize| {
            collect(
                runs(nodes[side], pair[side]).map(|child| (self.shape_of_node[side][child as usize], child)),
            )
            .map(|mut runs| {
                runs.sort_unstable();
                runs
            })
        };
        let (mut left, mut right) = (by_shape(0)?, by_shape(1)?);
        for (shape, own) in &mut left {
            if let Ok(run) = right.binary_search_by_key(shape, |run| run.0) {
                let amount = nodes[0][*own as usize].copies.min(nodes[1][right[run].1 as usize].copies);
                take_pairs(nodes, [own, &mut right[run].1], amount, 0, matched)?;
            }
        }
        self.search
            .match_children(shapes, cost, |[a, b], amount, cost| {
                let [own, other] = [(&mut left, a), (&mut right, b)].map(|(runs, shape)| {
                    let run = runs.partition_point(|run| run.0 < shape);
                    &mut runs[run].1
                });
                take_pairs(nodes, [own, other], amount, cost, matched)
            })?
            .ok_or_else(gave_up)
    }
}
