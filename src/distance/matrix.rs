//! All the distances within a corpus, or between two.
//!
//! Classes are given *ranks*: first those that are measured pair by pair, the largest first, and then those that
//! suit the lanes, in their own order. There is a row for each rank of one corpus, with a column for each rank of the other.
//! Within one corpus, a row starts at its own rank.

use std::cmp::Reverse;
use std::ops::Range;

use super::block::Block;
use super::custom::matrix::{self as custom, ItemMatrix};
use super::gauge::Gauge;
use super::lanes::LaneTable;
use super::probe::Probe;
use super::sides::Sides;
use super::{Measure, method, pair};
use crate::corpus::Corpus;
use crate::support::error::Result;
use crate::support::lists::inverse;
use crate::support::memory::{Grow, OutOfMemory, collect, filled, with_room};
use crate::support::meter::{Job, Meter};
use crate::support::options::Options;
use crate::support::parallel::{Crew, cut_by_weight, take_front};
use crate::support::system::prefer_huge_pages_for;

/// A thread is not worth starting for fewer pairs of vertices than this, or to write fewer distances.
const VERTEX_PAIRS_IN_CHUNK: usize = 1 << 18;
const DISTANCES_IN_CHUNK: usize = 1 << 17;

/// The distances between classes, from which those between trees follow.
pub struct Matrix {
    /// The rank of each of our own trees, and of each of the others if there are any.
    own: Vec<u32>,
    others: Option<Vec<u32>>,
    /// Whether the rows are those of the others.
    is_turned: bool,
    rows: Rows,
}

enum Distances {
    Whole(Vec<u32>),
    Real(Vec<f64>),
}

struct Rows {
    /// Back to back.
    distances: Distances,
    /// Where each row's column 0 is, or would be.
    origins: Vec<usize>,
}

/// The classes of one corpus, by rank.
struct Ranked {
    classes: Vec<u32>,
    /// The first rank that is in the lanes.
    first_in_lanes: usize,
}

/// All that the threads share.
struct Problem<'a> {
    sides: Sides<'a>,
    own: &'a Ranked,
    others: &'a Ranked,
    /// The other classes that are in the lanes: their ranks, and their block.
    blocks: Vec<(Range<usize>, Block)>,
}

#[derive(Default)]
struct Worker {
    gauge: Gauge,
    probe: Probe,
    lanes: LaneTable,
}

impl Matrix {
    /// How many distances there are between trees.
    pub fn count(own: &Corpus, others: Option<&Corpus>) -> Result<usize> {
        let (rows, columns) = (own.size() as u64, others.map(|others| others.size() as u64));
        let count = columns.map_or(rows * rows.saturating_sub(1) / 2, |columns| rows * columns);
        Ok(usize::try_from(count).map_err(|_| OutOfMemory)?)
    }

    pub fn new(
        own: &Corpus,
        others: Option<&Corpus>,
        measure: Measure,
        options: &Options<'_>,
    ) -> Result<Self> {
        let job = Job::new(options);
        let meter = &mut job.meter();
        meter.allow_bytes((Self::count(own, others)? as u64).saturating_mul(size_of::<f64>() as u64))?;
        if options.changes_edits() {
            let ItemMatrix { own, others, distances, origins } = custom::of(own, others, measure, meter)?;
            return Ok(Self {
                own,
                others,
                is_turned: false,
                rows: Rows { distances: Distances::Real(distances), origins },
            });
        }
        let sides = Sides::new(own, others, measure)?;
        allow_largest_pair(&sides, meter)?;

        let uses_lanes = method::allows_lanes([own.vertex_count(), sides.others.vertex_count()], meter);
        let own_ranked = &Ranked::new(own, uses_lanes)?;
        let others_ranked = others.map(|others| Ranked::new(others, uses_lanes)).transpose()?;
        // The lanes and the threads are both shared out by rows, so those should be many.
        let is_turned = uses_lanes && own.vertex_count() < sides.others.vertex_count();
        let rows = match &others_ranked {
            Some(others) if is_turned => Problem::new(sides.turned()?, others, own_ranked, meter),
            others => Problem::new(sides, own_ranked, others.as_ref().unwrap_or(own_ranked), meter),
        }?
        .rows(meter)?;
        let others = others.zip(others_ranked).map(|(corpus, ranked)| ranked.of_trees(corpus)).transpose()?;
        Ok(Self { own: own_ranked.of_trees(own)?, others, is_turned, rows })
    }

    /// Fills `out`, in the layout of [`Corpus::distances`]. If it fails, it has written nothing.
    pub fn write<T: Send>(
        &self,
        out: &mut [T],
        item: impl Fn(f64) -> T + Sync,
        options: &Options<'_>,
    ) -> Result<()> {
        match &self.rows.distances {
            Distances::Whole(distances) => self.write_from(distances, out, item, options),
            Distances::Real(distances) => self.write_from(distances, out, item, options),
        }
    }

    fn write_from<T: Send>(
        &self,
        distances: &[impl Copy + Into<f64> + Sync],
        out: &mut [T],
        item: impl Fn(f64) -> T + Sync,
        options: &Options<'_>,
    ) -> Result<()> {
        let partners = |tree: usize| self.others.as_deref().unwrap_or_else(|| &self.own[tree + 1..]);
        let chunks = cut_by_weight((0..self.own.len()).map(|tree| partners(tree).len()), DISTANCES_IN_CHUNK)?;
        prefer_huge_pages_for(out);
        // With no callback, nothing can stop it midway.
        let options = Options::new().threads(options.threads);
        let length = |tree| partners(tree).len();
        Crew::new().fill(out, &chunks, length, &mut Job::new(&options).meter(), |(), trees, mut out, _| {
            let origins = &self.rows.origins[..];
            for tree in trees {
                let (own, cells) =
                    (self.own[tree], take_front(&mut out, length(tree)).iter_mut().zip(partners(tree)));
                let at =
                    |row: u32, column: u32| item(distances[origins[row as usize] + column as usize].into());
                match self.others {
                    None => cells.for_each(|(cell, &other)| *cell = at(own.min(other), own.max(other))),
                    _ if self.is_turned => cells.for_each(|(cell, &other)| *cell = at(other, own)),
                    _ => cells.for_each(|(cell, &other)| *cell = at(own, other)),
                }
            }
            Ok(())
        })
    }
}

/// If a pair is to be refused, it is most likely that of the two largest trees.
fn allow_largest_pair(sides: &Sides<'_>, meter: &mut Meter<'_>) -> Result<()> {
    let largest = |corpus: &Corpus, but: Option<u32>| {
        let classes = (0..corpus.class_count() as u32).filter(|&class| Some(class) != but);
        classes.max_by_key(|&class| corpus.vertices_in_class(class))
    };
    let own = largest(sides.own, None);
    let Some(classes) = own.zip(largest(sides.others, own.filter(|_| sides.is_one_corpus))) else {
        return Ok(());
    };
    let mut gauge = Gauge::default();
    gauge.start(classes.0);
    match gauge.by_bounded_search(sides, classes.1, None, meter)? {
        Some(_) => Ok(()),
        None => sides.with_pair(classes.into(), |a, b| pair::allow(a, b, sides.measure, meter)),
    }
}

impl Ranked {
    fn new(corpus: &Corpus, uses_lanes: bool) -> Result<Self> {
        let suits_lanes = if uses_lanes {
            method::classes_for_lanes(corpus)?
        } else {
            filled(false, corpus.class_count())?
        };
        let where_suited_is = |wanted: bool| {
            (0..).zip(&suits_lanes).filter(move |class| *class.1 == wanted).map(|class| class.0)
        };
        let mut classes = collect(where_suited_is(false))?;
        // The larger tree of a pair is then the probe. That takes the fewest columns, since small trees share the most shapes.
        classes.sort_unstable_by_key(|&class| (Reverse(corpus.vertices_in_class(class)), class));
        let first_in_lanes = classes.len();
        classes.try_extend(where_suited_is(true))?;
        Ok(Self { classes, first_in_lanes })
    }

    fn of_trees(&self, corpus: &Corpus) -> Result<Vec<u32>> {
        let rank_of_class = inverse(&self.classes)?;
        Ok(collect(corpus.classes().iter().map(|&class| rank_of_class[class as usize]))?)
    }

    /// The ranks of each block.
    fn cut(&self, corpus: &Corpus, vertices: usize) -> Result<Vec<Range<usize>>> {
        let first = self.first_in_lanes;
        let sizes = self.classes[first..].iter().map(|&class| corpus.vertices_in_class(class) as usize);
        Ok(collect(
            cut_by_weight(sizes, vertices)?.into_iter().map(|some| first + some.start..first + some.end),
        )?)
    }
}

impl<'a> Problem<'a> {
    fn new(sides: Sides<'a>, own: &'a Ranked, others: &'a Ranked, meter: &mut Meter<'_>) -> Result<Self> {
        let cuts = others.cut(sides.others, method::VERTICES_IN_OTHER_BLOCK)?;
        let blocks = Crew::<Probe>::new().map_each(&cuts, meter, |probe, ranks, meter| {
            let block = Block::of_others(sides.others, &others.classes[ranks.clone()], probe, meter)?;
            Ok((ranks, block))
        })?;
        Ok(Self { sides, own, others, blocks })
    }

    /// The ranks that a row has distances to.
    fn columns(&self, row: usize) -> Range<usize> {
        (if self.sides.is_one_corpus { row } else { 0 })..self.others.classes.len()
    }

    fn rows(&self, meter: &mut Meter<'_>) -> Result<Rows> {
        let Sides { own, others, .. } = self.sides;
        let mean_size = others.vertex_count() / others.size().max(1);
        let weight = |row: usize| {
            let size = own.vertices_in_class(self.own.classes[row]) as usize;
            size.saturating_mul(mean_size).saturating_mul(self.columns(row).len()).min(VERTEX_PAIRS_IN_CHUNK)
        };
        let mut chunks = cut_by_weight((0..self.own.first_in_lanes).map(weight), VERTEX_PAIRS_IN_CHUNK)?;
        chunks.try_extend(self.own.cut(own, method::VERTICES_IN_OWN_BLOCK)?)?;
        let (length, mut total) = (|row: usize| self.columns(row).len(), 0);
        let origins = collect((0..own.class_count()).map(|row| {
            total = length(row).saturating_add(total);
            total - self.columns(row).end
        }))?;
        meter.allow_bytes((total as u64).saturating_mul(size_of::<u32>() as u64))?;
        let mut distances = filled(0, total)?;
        meter.hold(&distances)?;
        meter.begin(total)?;
        Crew::<Worker>::new().fill(
            &mut distances,
            &chunks,
            length,
            meter,
            |worker, ranks, mut part, meter| {
                let mut rows = collect(ranks.clone().map(|row| take_front(&mut part, length(row))))?;
                ranks
                    .clone()
                    .zip(&mut rows)
                    .try_for_each(|(rank, row)| worker.pair_by_pair(rank, row, self, meter))?;
                if ranks.start >= self.own.first_in_lanes {
                    worker.by_lanes(ranks, &mut rows, self, meter)?;
                }
                Ok(())
            },
        )?;
        if !meter.job.options.normalize {
            return Ok(Rows { distances: Distances::Whole(distances), origins });
        }
        let size = |corpus: &Corpus, ranked: &Ranked, rank: usize| {
            f64::from(corpus.vertices_in_class(ranked.classes[rank]))
        };
        let mut shares = with_room(distances.len())?;
        for (rank, &origin) in origins.iter().enumerate() {
            let (own, first) = (size(self.sides.own, self.own, rank), shares.len() - origin);
            let share = |column| {
                f64::from(distances[origin + column]) / (own + size(self.sides.others, self.others, column))
            };
            shares.extend((first..self.others.classes.len()).map(share));
        }
        meter.hold(&shares).map(|()| Rows { distances: Distances::Real(shares), origins })
    }
}

impl Worker {
    /// Fills the columns of a row that are not for the lanes.
    fn pair_by_pair(
        &mut self,
        rank: usize,
        row: &mut [u32],
        problem: &Problem<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let Problem { sides, own, others, .. } = problem;
        let end = if rank < own.first_in_lanes { others.classes.len() } else { others.first_in_lanes };
        let columns = problem.columns(rank).start..end;
        self.gauge.start(own.classes[rank]);
        // Within one corpus, a row starts with the 0 of its own class.
        for (cell, column) in row.iter_mut().zip(columns.clone()).skip(sides.is_one_corpus.into()) {
            *cell = self.gauge.distance(sides, others.classes[column], meter)?;
        }
        meter.advance(columns.len());
        Ok(())
    }

    /// Fills the rest of the rows of one block.
    fn by_lanes(
        &mut self,
        ranks: Range<usize>,
        rows: &mut [&mut [u32]],
        problem: &Problem<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let Problem { sides, own, blocks, .. } = problem;
        let (classes, color) = (&own.classes[ranks.clone()], |own| sides.color(own));
        let block = Block::of(sides.own, classes, color, sides.measure, &mut self.probe, meter)?;
        for (columns, other) in blocks.iter().filter(|other| other.0.end > problem.columns(ranks.start).start)
        {
            self.lanes.fill(&block, other, sides.measure, meter)?;
            for (tree, (rank, row)) in ranks.clone().zip(&mut *rows).enumerate() {
                // Within one corpus, the row may start in the midst of these columns, or after them.
                let first = problem.columns(rank).start;
                let wanted = columns.start.max(first)..columns.end.max(first);
                let found =
                    self.lanes.distances(tree).get(wanted.start - columns.start..).unwrap_or_default();
                let cells = &mut row[wanted.start - first..wanted.end - first];
                cells.iter_mut().zip(found).for_each(|(cell, &distance)| *cell = distance.into());
                meter.advance(wanted.len());
            }
        }
        Ok(())
    }
}

impl Corpus {
    /// The distance from each tree to each of `others`, row by row. With no others, it gives each pair of this corpus's
    /// trees once: tree 0 with each later tree, then tree 1 with each later tree, and so on. That is SciPy's condensed layout.
    ///
    /// ```
    /// use vcpc::{Corpus, Measure, Options};
    ///
    /// let corpus = Corpus::parse("{a} {a{b}} {a{b}{c}}", &Options::new())?;
    /// assert_eq!(corpus.distances(None, Measure::Edit, &Options::new())?, [1.0, 2.0, 1.0]);
    /// # Ok::<(), vcpc::Error>(())
    /// ```
    pub fn distances(
        &self,
        others: Option<&Self>,
        measure: Measure,
        options: &Options<'_>,
    ) -> Result<Vec<f64>> {
        // Asking for the memory first refuses a matrix that is far too large before any work is done.
        let count = Matrix::count(self, others)?;
        let mut distances = with_room(count)?;
        let matrix = Matrix::new(self, others, measure, options)?;
        distances.resize(count, 0.0);
        matrix.write(&mut distances, |distance| distance, options)?;
        Ok(distances)
    }
}
