//! The patterns as a trie.
//!
//! A shape is spelled from its first run of children: one step *up* to its own colour, then one step to
//! the *side* for each further run. The largest child comes first, so few shapes share a start.

use std::ops::Range;

use super::context::contexts;
use super::tall::Targets;
use crate::support::error::Result;
use crate::support::lists::{Lists, Span};
use crate::support::memory::{Allocated, Grow, filled, with_room};
use crate::support::meter::Meter;
use crate::tree::NONE;
use crate::tree::shapes::ShapeView;

#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Step {
    /// How many equal children the step adds.
    pub copies: u32,
    /// The steps that go on from here, sorted by key.
    pub sides: Span,
    /// The rest is about the shape that ends here. If none does, it has no target and no context.
    pub shape: u32,
    pub target: u32,
    pub context: u32,
    pub ups: Span,
}

const BLANK: Span = Span { start: 0, end: 0 };

pub struct Trie {
    pub steps: Vec<Step>,
    /// The parent's colour for a step up, and the child's shape for a step to the side. Most steps are
    /// passed over on this alone, so it is stored apart.
    pub keys: Vec<u32>,
    pub shape_count: usize,
    leaf_of_color: Vec<u32>,
}

impl Trie {
    pub fn new(
        shapes: ShapeView<'_>,
        color_count: usize,
        targets: &Targets,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let mut builder = Builder {
            shapes,
            targets: &targets.of_shape,
            contexts: contexts(shapes, |color| color, |shape| targets.of_shape[shape as usize] != NONE)?,
            steps: with_room(shapes.runs.len() + color_count)?,
            keys: with_room(shapes.runs.len() + color_count)?,
            step_of_shape: filled(NONE, shapes.len())?,
            unbranched: Vec::new(),
        };
        let kept = shapes.ids().filter(|&shape| !targets.is_tall(shape));
        let first_child = |shape| Some((shapes.runs(shape).first()?.shape, shape));
        let mut parents = Lists::group(shapes.len(), kept.clone().filter_map(first_child))?;
        let mut leaf_of_color = filled(NONE, color_count)?;
        for shape in kept {
            if shapes.size(shape) == 1 {
                leaf_of_color[shapes.color(shape) as usize] = builder.add_step((NONE, 0), Some(shape));
            }
            builder.add_parents(shape, &mut parents[shape as usize])?;
            meter.tick(1)?;
        }
        Ok(Self { steps: builder.steps, keys: builder.keys, shape_count: shapes.len(), leaf_of_color })
    }

    /// The step of the single vertex of this colour.
    #[inline]
    pub fn leaf(&self, color: u32) -> Option<u32> {
        self.leaf_of_color.get(color as usize).copied().filter(|&step| step != NONE)
    }

    /// The steps within `span` that have this key.
    #[inline]
    pub fn with_key(&self, span: Span, key: u32) -> impl Iterator<Item = u32> {
        let keys = &self.keys[span.range()];
        let before = keys.partition_point(|&other| other < key);
        (span.start + before as u32..)
            .zip(&keys[before..])
            .take_while(move |&(_, &other)| other == key)
            .map(|(step, _)| step)
    }
}

struct Builder<'a> {
    shapes: ShapeView<'a>,
    targets: &'a [u32],
    contexts: Vec<u32>,
    /// These two have room for all from the start.
    steps: Vec<Step>,
    keys: Vec<u32>,
    step_of_shape: Vec<u32>,
    /// Steps whose sides are still to be made, with the shapes that pass through and the run they are at.
    unbranched: Vec<(u32, Range<usize>, usize)>,
}

impl Builder<'_> {
    /// Adds the shapes whose first child is `child`.
    fn add_parents(&mut self, child: u32, parents: &mut [u32]) -> Allocated {
        let shapes = self.shapes;
        parents.sort_unstable_by_key(|&parent| (shapes.color(parent), shapes.runs(parent)));
        let ups = self.branch(parents, 0..parents.len(), 0)?;
        self.steps[self.step_of_shape[child as usize] as usize].ups = ups;
        while let Some((step, range, run)) = self.unbranched.pop() {
            self.steps[step as usize].sides = self.branch(parents, range, run)?;
        }
        Ok(())
    }

    /// Adds, side by side, a step for each way in which the sorted `parents[range]` go on at `run`.
    fn branch(&mut self, parents: &[u32], range: Range<usize>, run: usize) -> Allocated<Span> {
        let shapes = self.shapes;
        let symbol = |parent: u32| {
            let children = shapes.runs(parent)[run];
            (if run == 0 { shapes.color(parent) } else { children.shape }, children.copies)
        };
        let (first_step, mut end) = (self.steps.len(), range.start);
        for alike in parents[range].chunk_by(|&a, &b| symbol(a) == symbol(b)) {
            let ending = Some(alike[0]).filter(|&shortest| shapes.runs(shortest).len() == run + 1);
            let step = self.add_step(symbol(alike[0]), ending);
            let going_on = end + usize::from(ending.is_some())..end + alike.len();
            end = going_on.end;
            if !going_on.is_empty() {
                self.unbranched.try_push((step, going_on, run + 1))?;
            }
        }
        Ok(Span::new(first_step, self.steps.len()))
    }

    fn add_step(&mut self, (key, copies): (u32, u32), ending: Option<u32>) -> u32 {
        let index = self.steps.len() as u32;
        let mut step = Step { copies, sides: BLANK, shape: NONE, target: NONE, context: 0, ups: BLANK };
        if let Some(shape) = ending {
            (step.shape, step.target, step.context) =
                (shape, self.targets[shape as usize], self.contexts[shape as usize]);
            self.step_of_shape[shape as usize] = index;
        }
        self.steps.push(step);
        self.keys.push(key);
        index
    }
}
