//! Patterns too tall for the trie.
//!
//! Every part of a one-colour path fits every longer part, so a long one would make the fits quadratic
//! though no class comes of them. Such a *tall* pattern stays out of the trie. A low subtree of it, its
//! *anchor*, goes in instead, and the pattern is matched pair by pair with the hosts that have the anchor.

use crate::corpus::Corpus;
use crate::corpus::rows::{Block, Rows};
use crate::matching::pattern::Pattern;
use crate::matching::{self, Relation};
use crate::support::error::Result;
use crate::support::lists::Lists;
use crate::support::memory::{Allocated, Grow, copied, filled};
use crate::support::meter::Meter;
use crate::support::parallel::Crew;
use crate::tree::NONE;
use crate::tree::node::Node;

/// A shape is tall if some way down from it passes more shapes in a row than this that are no class.
const LONGEST_GAP: u32 = 128;

/// The shapes whose fits are reported. The classes keep their numbers, and anchors follow.
pub struct Targets {
    pub of_shape: Vec<u32>,
    /// The anchor of each tall shape, and `NONE` for the others.
    anchor_of_shape: Vec<u32>,
    /// For each target, the tall classes that it anchors. Empty if there are none at all.
    anchored: Lists<u32>,
    count: usize,
}

impl Targets {
    pub fn new(patterns: &Corpus) -> Allocated<Self> {
        let shapes = patterns.shapes.view();
        let mut of_shape = copied(&patterns.class_of_shape)?;
        let (mut gaps, mut anchor_of_shape) = (filled(0, shapes.len())?, filled(NONE, shapes.len())?);
        for shape in shapes.ids().filter(|&shape| shapes.size(shape) > LONGEST_GAP) {
            let children = shapes.runs(shape).iter().map(|run| run.shape);
            let inherited =
                children.clone().map(|child| anchor_of_shape[child as usize]).find(|&anchor| anchor != NONE);
            let (gap, deepest) =
                children.map(|child| (gaps[child as usize] + 1, child)).max().unwrap_or_default();
            anchor_of_shape[shape as usize] =
                inherited.unwrap_or(if gap > LONGEST_GAP { deepest } else { NONE });
            gaps[shape as usize] = if of_shape[shape as usize] == NONE { gap } else { 0 };
        }

        let (mut count, mut tall_classes) = (patterns.class_count(), Vec::new());
        for (class, &shape) in (0..).zip(&patterns.shape_of_class) {
            if let Some(target) = of_shape.get_mut(anchor_of_shape[shape as usize] as usize) {
                if *target == NONE {
                    *target = count as u32;
                    count += 1;
                }
                tall_classes.try_push((*target, class))?;
            }
        }
        let anchored =
            Lists::group(if tall_classes.is_empty() { 0 } else { count }, tall_classes.iter().copied())?;
        Ok(Self { of_shape, anchor_of_shape, anchored, count })
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn is_tall(&self, shape: u32) -> bool {
        self.anchor_of_shape[shape as usize] != NONE
    }

    /// Turns each host's targets into its classes.
    pub fn resolve_anchors(
        &self,
        found: Rows,
        patterns: &Corpus,
        hosts: &Corpus,
        relation: Relation,
        meter: &mut Meter<'_>,
    ) -> Result<Rows> {
        #[derive(Default)]
        struct Scratch {
            pattern: Vec<Node>,
            host: Vec<Node>,
            block: Block,
        }
        if self.anchored.len() == 0 {
            return Ok(found);
        }
        let host_color = |color| hosts.palette.color(patterns.palette.label(color));
        meter.begin(found.len())?;
        let blocks = Crew::<Scratch>::new().map(found.len(), 16, meter, |scratch, chunk, meter| {
            for host in chunk.start as u32..chunk.end as u32 {
                let targets = found.get(host).iter().copied();
                scratch
                    .block
                    .items
                    .try_extend(targets.clone().filter(|&t| (t as usize) < patterns.class_count()))?;
                scratch.host.clear();
                let anchored = targets.flat_map(|target| &self.anchored[target as usize]);
                for &class in anchored
                    .filter(|&&class| patterns.vertices_in_class(class) <= hosts.vertices_in_class(host))
                {
                    if scratch.host.is_empty() {
                        hosts.expand(host, &mut scratch.host)?;
                    }
                    patterns.expand(class, &mut scratch.pattern)?;
                    meter.tick(scratch.host.len())?;
                    let Some(pattern) = Pattern::translated(&scratch.pattern, host_color)? else { continue };
                    if matching::find(&pattern, &scratch.host, relation, false, meter)?.is_some() {
                        scratch.block.items.try_push(class)?;
                    }
                }
                scratch.block.close_row(host)?;
            }
            meter.advance(chunk.len());
            scratch.block.take(meter)
        })?;
        Ok(Rows::from_blocks(found.len(), blocks)?)
    }
}
