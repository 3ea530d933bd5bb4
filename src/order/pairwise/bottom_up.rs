//! Testing many patterns in one host, under the unrooted, topological and minor relations.
//!
//! The patterns share most of their subtrees. So where each pattern shape can go is worked out once for the host, when it
//! is first needed, and kept as sets of host vertices. `places` does that for one shape.

use super::places::{Placed, Placing, SETS_OF_A_SHAPE};
use crate::matching::Relation;
use crate::support::bits::insert;
use crate::support::error::Result;
use crate::support::memory::{Allocated, Grow};
use crate::support::meter::Meter;
use crate::tree::NONE;
use crate::tree::node::Node;
use crate::tree::shapes::ShapeView;

/// Past this many words, all that is known is dropped before the next pattern.
const MOST_WORDS: usize = 1 << 22;

// In place of where a shape's sets start.
const UNKNOWN: u32 = NONE;
const NOWHERE: u32 = NONE - 1;
const UNSURE: u32 = NONE - 2;

/// The patterns, as every thread sees them.
pub struct Patterns<'a> {
    pub shapes: ShapeView<'a>,
    pub color_count: usize,
    /// Their colour for each of the hosts', or `NONE`.
    pub colors: &'a [u32],
    pub wildcard: Option<u32>,
    pub relation: Relation,
}

/// One thread's scratch space, and what it knows about the present host.
#[derive(Default)]
pub struct BottomUp {
    /// Sets of host vertices, back to back: all the vertices, those of each colour, and then those of each shape.
    sets: Vec<u64>,
    start_of_color: Vec<u32>,
    start_of_shape: Vec<u32>,
    known_colors: Vec<u32>,
    known_shapes: Vec<u32>,
    /// A way down from the pattern's root: each shape, and how many of its runs are known to be in the host.
    way: Vec<(u32, usize)>,
    placing: Placing,
}

impl BottomUp {
    /// Forgets the last host, and sorts the vertices of this one by colour.
    pub fn start(&mut self, patterns: &Patterns<'_>, host: &[Node]) -> Allocated {
        self.start_of_color.try_resize(patterns.color_count, UNKNOWN)?;
        self.start_of_shape.try_resize(patterns.shapes.len(), UNKNOWN)?;
        self.known_colors.drain(..).for_each(|color| self.start_of_color[color as usize] = UNKNOWN);
        self.known_shapes.drain(..).for_each(|shape| self.start_of_shape[shape as usize] = UNKNOWN);
        let words = host.len().div_ceil(64);
        self.sets.clear();
        self.sets.try_resize(words, 0)?;
        for (vertex, node) in (0..).zip(host) {
            insert(&mut self.sets, vertex);
            let color = patterns.colors[node.color as usize];
            let Some(start) = self.start_of_color.get_mut(color as usize) else { continue };
            if *start == UNKNOWN {
                self.known_colors.try_push(color)?;
                *start = self.sets.len() as u32;
                self.sets.try_resize(self.sets.len() + words, 0)?;
            }
            insert(&mut self.sets[*start as usize..], vertex);
        }
        Ok(())
    }

    /// Whether the host contains a pattern shape, unless that takes a hard search for a minor.
    #[inline]
    pub fn contains(
        &mut self,
        patterns: &Patterns<'_>,
        pattern: u32,
        host: &[Node],
        meter: &mut Meter<'_>,
    ) -> Result<Option<bool>> {
        if self.sets.len() > MOST_WORDS {
            self.start(patterns, host)?;
        }
        if self.start_of_shape[pattern as usize] == UNKNOWN {
            self.work_out(patterns, pattern, host, meter)?;
        }
        Ok(Some(self.start_of_shape[pattern as usize])
            .filter(|&start| start != UNSURE)
            .map(|start| start != NOWHERE))
    }

    /// Places a shape, and first the shapes below it that are not known.
    fn work_out(
        &mut self,
        patterns: &Patterns<'_>,
        pattern: u32,
        host: &[Node],
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        self.way.clear();
        self.way.try_push((pattern, 0))?;
        while let Some((shape, done)) = self.way.last_mut() {
            let (shape, runs) = (*shape, patterns.shapes.runs(*shape));
            let start_of = |run: usize| self.start_of_shape[runs[run].shape as usize];
            let is_hopeless = *done == 0 && (0..runs.len()).any(|run| start_of(run) == NOWHERE);
            *done += (*done..runs.len()).take_while(|&run| start_of(run) < UNSURE).count();
            let outcome = match runs.get(*done) {
                _ if is_hopeless => NOWHERE,
                None => self.place(patterns, shape, host, meter)?,
                Some(run) if start_of(*done) == UNKNOWN => {
                    self.way.try_push((run.shape, 0))?;
                    continue;
                }
                Some(_) => start_of(*done),
            };
            self.known_shapes.try_push(shape)?;
            self.start_of_shape[shape as usize] = outcome;
            self.way.pop();
        }
        Ok(())
    }

    /// Adds the sets of a shape whose children are all in the host, and returns where they start.
    #[inline]
    fn place(
        &mut self,
        patterns: &Patterns<'_>,
        shape: u32,
        host: &[Node],
        meter: &mut Meter<'_>,
    ) -> Result<u32> {
        let color = patterns.shapes.color(shape);
        let of_color = if Some(color) == patterns.wildcard { 0 } else { self.start_of_color[color as usize] };
        if of_color == UNKNOWN {
            return Ok(NOWHERE);
        }
        let (start, words) = (self.sets.len(), host.len().div_ceil(64));
        self.placing.children.clear();
        let runs = patterns.shapes.runs(shape).iter();
        self.placing
            .children
            .try_extend(runs.map(|run| (self.start_of_shape[run.shape as usize], run.copies)))?;
        self.sets.try_resize(start + SETS_OF_A_SHAPE * words, 0)?;
        meter.allow_bytes(size_of_val(&self.sets[..]) as u64)?;
        let (known, own) = self.sets.split_at_mut(start);
        let size = patterns.shapes.size(shape);
        let failure =
            match self.placing.place(patterns.relation, host, size, known, of_color as usize, own, meter)? {
                Placed::Somewhere => return Ok(start as u32),
                Placed::Nowhere => NOWHERE,
                Placed::Unsure => UNSURE,
            };
        self.sets.truncate(start);
        Ok(failure)
    }
}
