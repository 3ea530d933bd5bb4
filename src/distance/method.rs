//! The one place that chooses how a distance is found. Every method gives the same answer.
//!
//! | method | serves | it wins because | it loses when |
//! |---|---|---|---|
//! | the table | any pair | it counts equal children as one, and has no bound on size | there are many pairs, or the trees are alike |
//! | the lanes | many pairs of trees that are not too large, tall or wide | it fills sixteen cells at once | one side has few vertices |
//! | the bounded search | the edit and rooted measures | it visits only the ways down to an edit | the trees are far apart |
//!
//! Whether two large trees are alike cannot be told beforehand. So the bounded search goes first, with steps for a small part
//! of the table's time.
//!
//! Neighbours are found by measuring some *candidates*, which come from one of these:
//!
//! | source | serves | it loses when |
//! |---|---|---|
//! | the equal class | a radius of 0 | |
//! | variants | a radius of 1, for many trees | few trees ask, since it keeps no index |
//! | tokens | any radius, and the nearest | they rule out little |
//! | a sweep of the lanes | many trees | tokens rule out nearly all |
//!
//! A batch of classes starts with tokens, and what is left of it goes to a sweep once they have proved the slower.

use super::classes::Sides;
use super::shortlist::Wanted;
use super::{Measure, lanes, probe};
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
const MOST_VERTICES_IN_LANES: u32 = 2000;
const _: () = assert!(MOST_VERTICES_IN_LANES <= lanes::MOST_VERTICES);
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
/// A step of that search takes as long as some ten cells, and the search gets one for this many.
const CELLS_FOR_A_STEP: u64 = 256;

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

/// The steps that the bounded search may take on two trees of these sizes, if it is to be tried before the table.
#[inline]
pub fn bounded_steps(
    sizes: [u32; 2],
    bound: Option<u32>,
    measure: Measure,
    meter: &Meter<'_>,
) -> Option<u64> {
    let (options, cells) = (meter.job.options, u64::from(sizes[0]) * u64::from(sizes[1]));
    if !matches!(measure, Measure::Edit | Measure::Rooted) || sizes[0].max(sizes[1]) > probe::MOST_VERTICES {
        return None;
    }
    let steps = match options.method {
        Some(Method::Table) => return None,
        Some(Method::Bounded) => u64::MAX,
        _ if bound.is_some_and(|bound| bound <= SMALL_BOUND) => cells + 256,
        _ if cells < LEAST_CELLS_FOR_BOUNDED => return None,
        // Where the table will be refused, it is the only hope.
        _ if cells > options.most(Limit::Work) => u64::MAX,
        _ => cells / CELLS_FOR_A_STEP,
    };
    Some(steps.min(options.most(Limit::Work) / 16))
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
    pub others: [u64; 2],
    pub classes_done: usize,
    pub vertices_done: usize,
    pub vertices_left: usize,
}

/// Whether the rest of a batch should go to a sweep.
pub fn prefers_sweep(trial: &Trial, sides: &Sides<'_>, meter: &Meter<'_>) -> bool {
    // The lanes see each distinct subtree once, and for the unrooted measure each of our rerootings.
    let shapes_for_a_vertex =
        |corpus: &Corpus| corpus.shapes.len() as f64 / corpus.vertex_count().max(1) as f64;
    let rows = if sides.measure == Measure::Unrooted {
        ROWS_FOR_AN_UNROOTED_VERTEX
    } else {
        shapes_for_a_vertex(sides.own).sqrt()
    };
    let cells = rows * shapes_for_a_vertex(sides.others).sqrt() * trial.others[1] as f64;
    let sweep_steps = trial.vertices_done as f64 * (STEPS_TO_LAY_OUT_A_VERTEX + cells / LANE_CELLS_IN_A_STEP)
        + trial.classes_done as f64 * trial.others[0] as f64 * STEPS_FOR_A_SWEPT_PAIR;
    // Classes differ much, so the fewer have been tried, the clearer the loss must be.
    let doubt = 1 + trial.vertices_left / 8 / trial.vertices_done.max(1);
    let has_lost = trial.steps as f64 > doubt as f64 * sweep_steps;
    (has_lost || meter.job.options.method.is_some())
        && allows_lanes([trial.vertices_left, sides.others.vertex_count()], meter)
}
