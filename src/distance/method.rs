//! The one place that chooses among the methods for distances, which all give the same answer. Its terms are defined by the
//! files that [`distance`](super) lists, so read those first.
//!
//! | method | serves | it wins because | it loses when |
//! |---|---|---|---|
//! | the table | any pair | it counts equal children as one, and has no bound on size | there are many pairs, or the trees are alike |
//! | the lanes | many pairs of trees that are not too large, tall or wide | it fills sixteen cells at once | one side has few vertices |
//! | the bounded search | the edit and rooted measures | it visits only the ways down to an edit | the trees are far apart |
//!
//! Whether two large trees are alike cannot be told beforehand. So the bounded search goes first, with visits for a small part
//! of the table's time.
//!
//! Neighbours are found by measuring some *candidates*, which come from one of these:
//!
//! | source | serves | it loses when |
//! |---|---|---|
//! | the equal class | a radius of 0 | |
//! | variants | a radius of 1, for many trees | few trees ask, since it keeps no index |
//! | tokens | any radius, and the nearest | they rule out little |
//!
//! Once tokens have proved the slower for a batch of classes, what is left of it goes to a sweep of the lanes.

use super::shortlist::Wanted;
use super::sides::Sides;
use super::{Measure, probe};
use crate::corpus::Corpus;
use crate::support::memory::{Allocated, collect, with_room};
use crate::support::meter::Meter;
use crate::support::method::Method;
use crate::support::options::Limit;

/// Larger blocks share more subtrees and fill their packs better, but smaller ones stay in the processor's caches.
pub const VERTICES_IN_OWN_BLOCK: usize = 3000;
pub const VERTICES_IN_OTHER_BLOCK: usize = 1500;
/// With fewer vertices than this on one side, laying out the other takes longer than the table does.
const LEAST_VERTICES_FOR_LANES: usize = 256;
/// The table counts equal children as one, and the lanes mostly do not. A vertex there may have this many children, and two
/// more for each run of equal ones, up to the most.
const CHILDREN_IN_LANES: u32 = 12;
const MOST_CHILDREN_IN_LANES: u32 = 48;
/// A block of taller trees would leave most lanes empty.
const MOST_HEIGHT_IN_LANES: u32 = 512;
/// It bounds the size of their table, and must stay within the 8,191 that a cell has room for.
const MOST_VERTICES_IN_LANES: u32 = 2000;
/// The lanes keep no account for each pair. Limits lower than these, which a pair might reach, leave it all to the table.
const STEPS_FOR_LANES: u64 = 100_000_000;
const BYTES_FOR_LANES: u64 = 1 << 28;
/// What a sweep costs, in the steps of the other methods.
const LANE_CELLS_IN_A_STEP: f64 = 6.0;
const STEPS_FOR_A_SWEPT_PAIR: f64 = 1.5;
const STEPS_TO_LAY_OUT_A_VERTEX: f64 = 64.0;
const ROWS_FOR_AN_UNROOTED_VERTEX: f64 = 3.0;

/// Within this bound, the bounded search is quicker than the table even for small trees.
const SMALL_BOUND: u32 = 3;
/// Otherwise two trees with fewer pairs of vertices than this go straight to the table.
const LEAST_CELLS_FOR_BOUNDED: u64 = 1 << 16;
/// The search may make a visit for this many cells, so that one that fails adds a few percent to the table's time.
const CELLS_THAT_EARN_A_VISIT: u64 = 256;
/// A visit counts as this many steps of the work limit, which then takes about as long to reach as in the table.
const STEPS_THAT_EARN_A_VISIT: u64 = 16;
/// From this many cells on, counting features in full takes a small part of the table's time.
const LEAST_CELLS_FOR_COUNTING: u64 = 1 << 18;

/// Whether the lanes may be used between these numbers of vertices, for the classes that suit them.
pub fn allows_lanes(vertices: [usize; 2], meter: &Meter<'_>) -> bool {
    let options = meter.job.options;
    match options.method {
        _ if options.most(Limit::Work) < STEPS_FOR_LANES || meter.bytes_left() < BYTES_FOR_LANES => false,
        Some(Method::Lanes | Method::PortableLanes) => true,
        Some(_) => false,
        None => vertices[0].min(vertices[1]) >= LEAST_VERTICES_FOR_LANES,
    }
}

/// For each class, whether it is small, low and narrow enough for the lanes.
pub fn classes_for_lanes(corpus: &Corpus) -> Allocated<Vec<bool>> {
    let shapes = corpus.shapes.view();
    // A shape that is too large or too wide counts as too tall.
    let mut heights: Vec<u32> = with_room(shapes.len())?;
    for shape in shapes.ids() {
        let runs = shapes.runs(shape);
        let most_children =
            MOST_CHILDREN_IN_LANES.min(CHILDREN_IN_LANES.saturating_add(2 * runs.len() as u32));
        let fits = shapes.size(shape) <= MOST_VERTICES_IN_LANES
            && runs.iter().map(|run| run.copies).sum::<u32>() <= most_children;
        let height = runs.iter().map(|run| heights[run.shape as usize] + 1).max().unwrap_or(0);
        heights.push(if fits { height } else { MOST_HEIGHT_IN_LANES + 1 });
    }
    collect(corpus.shape_of_class.iter().map(|&shape| heights[shape as usize] <= MOST_HEIGHT_IN_LANES))
}

/// The visits that the bounded search may make on two trees of these sizes, if it is to be tried before the table.
#[inline]
pub fn bounded_visits(
    sizes: [u32; 2],
    bound: Option<u32>,
    measure: Measure,
    meter: &Meter<'_>,
) -> Option<u64> {
    let (options, cells) = (meter.job.options, u64::from(sizes[0]) * u64::from(sizes[1]));
    if !has_bounded_search(measure) || sizes[0].max(sizes[1]) > probe::MOST_VERTICES {
        return None;
    }
    let visits = match options.method {
        Some(Method::Table) => return None,
        Some(Method::Bounded) => u64::MAX,
        _ if bound.is_some_and(|bound| bound <= SMALL_BOUND) => cells + 256,
        _ if cells < LEAST_CELLS_FOR_BOUNDED => return None,
        // Where the table will be refused, it is the only hope.
        _ if cells > options.most(Limit::Work) => u64::MAX,
        _ => cells / CELLS_THAT_EARN_A_VISIT,
    };
    Some(visits.min(most_visits(meter)))
}

#[inline]
pub fn most_visits(meter: &Meter<'_>) -> u64 {
    meter.job.options.most(Limit::Work) / STEPS_THAT_EARN_A_VISIT
}

/// Whether a candidate's features are counted in full before it is measured.
#[inline]
pub fn counts_features_first(sizes: [u32; 2], bound: u32, measure: Measure) -> bool {
    u64::from(sizes[0]) * u64::from(sizes[1]) >= LEAST_CELLS_FOR_COUNTING
        && (bound > SMALL_BOUND || !has_bounded_search(measure))
}

fn has_bounded_search(measure: Measure) -> bool {
    matches!(measure, Measure::Edit | Measure::Rooted)
}

/// Where the candidates come from, but for those of a sweep.
#[derive(Clone, Copy)]
pub enum Source {
    Equal,
    Variants,
    Tokens,
}

pub fn source(wanted: Wanted, sides: &Sides<'_>, meter: &Meter<'_>) -> Source {
    let uses_variants = match meter.job.options.method {
        Some(method) => method == Method::Variants,
        None => sides.own.vertex_count() >= sides.others.vertex_count() / 16,
    };
    match wanted {
        // Classes are those of rooted trees.
        _ if sides.measure == Measure::Unrooted => Source::Tokens,
        Wanted::Within(0) => Source::Equal,
        Wanted::Within(1) if uses_variants => Source::Variants,
        _ => Source::Tokens,
    }
}

/// How a batch of classes has gone so far, with tokens.
#[derive(Default)]
pub struct Trial {
    pub steps: u64,
    /// The classes that a sweep would have compared each of ours with, and their vertices.
    pub other_classes: u64,
    pub other_vertices: u64,
    pub classes_done: usize,
    pub vertices_done: usize,
    pub vertices_left: usize,
}

/// Whether the rest of a batch should go to a sweep.
pub fn prefers_sweep(trial: &Trial, sides: &Sides<'_>, meter: &Meter<'_>) -> bool {
    // The lanes see each distinct subtree of a block once, and for the unrooted measure each of our rerootings. A block
    // shares less than its whole corpus does, and the square root is a rough guess at how much.
    let shapes_for_a_vertex =
        |corpus: &Corpus| corpus.shapes.len() as f64 / corpus.vertex_count().max(1) as f64;
    let rows = if sides.measure == Measure::Unrooted {
        ROWS_FOR_AN_UNROOTED_VERTEX
    } else {
        shapes_for_a_vertex(sides.own).sqrt()
    };
    let cells = rows * shapes_for_a_vertex(sides.others).sqrt() * trial.other_vertices as f64;
    let sweep_steps = trial.vertices_done as f64 * (STEPS_TO_LAY_OUT_A_VERTEX + cells / LANE_CELLS_IN_A_STEP)
        + trial.classes_done as f64 * trial.other_classes as f64 * STEPS_FOR_A_SWEPT_PAIR;
    // Classes differ much, so until an eighth have been tried, the loss must be that much clearer.
    let doubt = 1 + trial.vertices_left / 8 / trial.vertices_done.max(1);
    let has_lost = trial.steps as f64 > doubt as f64 * sweep_steps;
    // Under a forced method, `allows_lanes` alone decides.
    (has_lost || meter.job.options.method.is_some())
        && allows_lanes([trial.vertices_left, sides.others.vertex_count()], meter)
}
