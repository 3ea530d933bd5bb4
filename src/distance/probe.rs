//! A tree, or a block of them, laid out to be compared with many.

use super::Measure;
use crate::support::error::{Result, error};
use crate::support::lists::{Lists, Span};
use crate::support::memory::{Allocated, Grow, OutOfMemory};
use crate::support::meter::Meter;
use crate::tree::NONE;
use crate::tree::shapes::{Run, ShapeView};

/// A table's cell has 30 bits for a gain, which can be twice the smaller tree's vertices.
pub const MOST_VERTICES: u32 = 1 << 28;
/// Writing down a run takes as long as this many cells of a table, and the memory of three.
const STEPS_FOR_A_RUN: u64 = 16;

/// A subtree of the probe.
#[derive(Clone, Copy)]
pub struct Row {
    /// In the other tree's colours. It is wider than they are, so that it can differ from them all.
    pub color: u64,
    /// Its children, as runs of earlier rows.
    pub runs: Span,
    pub degree: u32,
    /// The shape of the vertex that is its root.
    pub shape: u32,
}

/// The distinct subtrees of a tree, children before parents. For the unrooted measure, those of all its rerootings follow.
#[derive(Default)]
pub struct Probe {
    pub rows: Vec<Row>,
    /// Here a run's `shape` is the number of a row.
    runs: Vec<Run>,
    /// The row of each whole tree.
    pub roots: Vec<u32>,
    /// For each tree, the rows in which it hangs from another vertex. Only the unrooted measure has any.
    pub rerootings: Lists<u32>,
    pub size: u32,
    /// `NONE` for the shapes that the tree lacks.
    pub row_of_shape: Vec<u32>,
    /// The work of comparing it with a single vertex.
    pub steps: u64,
    shapes: Vec<u32>,
    /// Each vertex that is still to be made a root: its row, and the row of all the rest of the tree, if there is any.
    unvisited: Vec<(u32, Option<u32>)>,
}

impl Probe {
    #[inline]
    pub fn runs(&self, row: &Row) -> &[Run] {
        &self.runs[row.runs.range()]
    }

    /// Makes it the probe of the shapes `roots`. `color` gives the other tree's colour for one of its own. Several trees share
    /// their rows, and `size` is then that of the first.
    pub fn load(
        &mut self,
        shapes: ShapeView<'_>,
        roots: &[u32],
        color: impl Fn(u32) -> Option<u32>,
        measure: Measure,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        self.size = shapes.size(roots[0]);
        if self.size > MOST_VERTICES {
            return Err(error!(Limit, "distances are for trees of up to {MOST_VERTICES} vertices"));
        }
        self.list_shapes(shapes, roots)?;
        self.rows.clear();
        self.rows.make_room(self.shapes.len())?;
        self.runs.clear();
        self.runs.make_room(self.shapes.len())?;
        for index in 0..self.shapes.len() {
            let (shape, start) = (self.shapes[index], self.runs.len());
            self.row_of_shape[shape as usize] = index as u32;
            let as_row = |run: &Run| Run { shape: self.row_of_shape[run.shape as usize], ..*run };
            self.runs.try_extend(shapes.runs(shape).iter().map(as_row))?;
            self.add_row(color(shapes.color(shape)).map_or(u64::MAX, u64::from), shape, start)?;
        }
        self.roots.clear();
        self.roots.try_extend(roots.iter().map(|&root| self.row_of_shape[root as usize]))?;
        self.rerootings.clear();
        if measure == Measure::Unrooted {
            self.add_rerootings(meter)?;
        }
        self.steps = self.rows.iter().map(|row| row.runs.range().len().max(1) as u64).sum();
        meter.tick(self.steps as usize)
    }

    /// Lists the shapes from `roots` down, ascending.
    fn list_shapes(&mut self, shapes: ShapeView<'_>, roots: &[u32]) -> Allocated {
        self.shapes.drain(..).for_each(|shape| self.row_of_shape[shape as usize] = NONE);
        self.row_of_shape.try_resize(shapes.len(), NONE)?;
        self.shapes
            .make_room(shapes.len().min(roots.iter().map(|&root| shapes.size(root) as usize).sum()))?;
        self.shapes.extend(roots);
        roots.iter().for_each(|&root| self.row_of_shape[root as usize] = 0);
        let mut next = 0;
        while let Some(&shape) = self.shapes.get(next) {
            next += 1;
            for run in shapes.runs(shape) {
                if std::mem::replace(&mut self.row_of_shape[run.shape as usize], 0) == NONE {
                    self.shapes.push(run.shape);
                }
            }
        }
        self.shapes.sort_unstable();
        Ok(())
    }

    /// Adds a row whose runs are those from `start` on.
    fn add_row(&mut self, color: u64, shape: u32, start: usize) -> Allocated<u32> {
        let degree = self.runs[start..].iter().map(|run| run.copies).sum();
        self.rows.try_push(Row { color, runs: Span::new(start, self.runs.len()), degree, shape })?;
        Ok(self.rows.len() as u32 - 1)
    }

    /// Adds, for each vertex, the tree that hangs from it, and that tree without each of the vertex's children.
    fn add_rerootings(&mut self, meter: &mut Meter<'_>) -> Result<()> {
        let runs = self.runs_in_rerootings()?;
        meter.allow_work(runs.saturating_mul(STEPS_FOR_A_RUN))?;
        u32::try_from(runs + self.runs.len() as u64).map_err(|_| OutOfMemory)?;
        meter.allow_bytes(runs * size_of::<Run>() as u64)?;
        self.unvisited.clear();
        let mut whole = Vec::new();
        for tree in 0..self.roots.len() {
            self.unvisited.try_push((self.roots[tree], None))?;
            whole.clear();
            while let Some((row, rest)) = self.unvisited.pop() {
                let row = self.rows[row as usize];
                if rest.is_some() {
                    whole.try_push(self.add_rerooted(row, rest, None)?)?;
                }
                for left_out in row.runs.range() {
                    let rest = self.add_rerooted(row, rest, Some(left_out))?;
                    self.unvisited.try_push((self.runs[left_out].shape, Some(rest)))?;
                    meter.tick(row.runs.range().len())?;
                }
            }
            self.rerootings.push(&whole)?;
        }
        Ok(())
    }

    /// A bound on the runs that all the rerootings take.
    fn runs_in_rerootings(&self) -> Allocated<u64> {
        let mut of_row: Vec<u64> = Vec::new();
        for row in &self.rows {
            let own = (self.runs(row).len() as u64 + 1).pow(2);
            of_row.try_push(
                self.runs(row).iter().map(|run| of_row[run.shape as usize]).fold(own, u64::saturating_add),
            )?;
        }
        Ok(self.roots.iter().map(|&root| of_row[root as usize]).fold(0, u64::saturating_add))
    }

    /// Adds `row` with the `rest` of the tree as one more child, and without one child of the run `left_out`.
    fn add_rerooted(&mut self, row: Row, rest: Option<u32>, left_out: Option<usize>) -> Allocated<u32> {
        let start = self.runs.len();
        for index in row.runs.range() {
            let Run { shape, copies } = self.runs[index];
            let copies = copies - u32::from(Some(index) == left_out);
            self.runs.try_extend((copies > 0).then_some(Run { shape, copies }))?;
        }
        self.runs.try_extend(rest.map(|shape| Run { shape, copies: 1 }))?;
        self.add_row(row.color, row.shape, start)
    }
}
