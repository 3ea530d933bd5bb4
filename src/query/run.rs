//! Going through the results in one block, in order.

use std::sync::OnceLock;

use super::block::{Block, Blocks};
use super::family::Candidates;
use super::narrow::narrow;
use super::outline::Outline;
use super::plan::Plan;
use super::scene::Scene;
use super::search::{Goal, Search};
use super::source::Source;
use super::syntax::Syntax;
use crate::corpus::Corpus;
use crate::support::bits::Bits;
use crate::support::error::Result;
use crate::support::lists::Span;
use crate::support::memory::{Allocated, collect};
use crate::support::meter::Meter;

/// A query with its plan for a corpus.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub syntax: &'a Syntax,
    pub outline: &'a Outline,
    pub plan: &'a Plan,
    pub corpus: &'a Corpus,
    pub blocks: &'a Blocks,
    /// Where one block goes that is not to be kept.
    pub passing: Option<&'a OnceLock<Block>>,
}

impl<'a> Task<'a> {
    pub fn scene(self, block: usize) -> Allocated<Scene<'a>> {
        let Self { syntax, outline, plan, corpus, blocks, passing } = self;
        Ok(Scene { syntax, outline, plan, corpus, block: blocks.get(block, &corpus.trees, passing)? })
    }

    /// Whether any vertex of a block passes the plan's rarest test. If none does, the block need not be laid out.
    fn has_seed_in(self, block: usize) -> Allocated<bool> {
        let Some(test) = self.plan.seed.map(|test| test as usize) else { return Ok(true) };
        let (trees, vertices) = (&self.corpus.trees, self.blocks.vertices(block, &self.corpus.trees));
        let has_any = |keys: &[u32]| keys.iter().any(|&key| self.plan.passing[test].contains(key));
        Ok(match self.plan.source(self.syntax, self.syntax.tests[test].attribute) {
            Source::Column { column, .. } => has_any(&trees.attributes.columns[column].ids(vertices)?),
            _ => has_any(&trees.colors[vertices]),
        })
    }
}

/// One thread's way through one block. It can be used again for another block, or another query.
#[derive(Default)]
pub struct Run {
    candidates: Candidates,
    search: Search,
    /// The root's candidates, as the block's vertices and not its places, so that they come in the caller's order.
    /// Until they are known, `narrow` uses it as scratch space.
    sites: Bits,
    untried: Span,
    /// The search is at a site, and may have more results there.
    is_at_site: bool,
    /// The tree of the last site, and where it starts among the vertices of all the trees.
    pub tree: usize,
    first_vertex: usize,
}

impl Run {
    /// Gets ready for a block. If it is plain that there is no result in it, it gives no scene.
    pub fn start<'a>(
        &mut self,
        task: Task<'a>,
        block: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Scene<'a>>> {
        meter.tick(task.blocks.vertices(block, &task.corpus.trees).len() / 16)?;
        if task.plan.is_hopeless || !task.blocks.is_laid_out(block) && !task.has_seed_in(block)? {
            return Ok(None);
        }
        let scene = task.scene(block)?;
        if !narrow(&scene, &mut self.sites, &mut self.candidates, &mut self.search, meter)? {
            return Ok(None);
        }
        self.sites.reset(scene.block.len())?;
        self.candidates.of_vertex[0]
            .iter()
            .for_each(|place| self.sites.insert(scene.block.vertex_of_place[place as usize]));
        self.sites.seal()?;
        (self.untried, self.is_at_site) = (Span::new(0, scene.block.len()), false);
        self.tree = task.blocks.trees(block).start;
        Ok(Some(scene))
    }

    /// Moves to the next result, and says whether there is one.
    #[inline]
    pub fn next(&mut self, scene: &Scene<'_>, meter: &mut Meter<'_>) -> Result<bool> {
        loop {
            if self.is_at_site {
                let goal = goal(scene, &self.candidates, self.first_vertex);
                if self.search.next(goal, meter)? {
                    return Ok(true);
                }
            }
            let Some(site) = self.sites.first_in(self.untried) else {
                self.is_at_site = false;
                return Ok(false);
            };
            let trees = &scene.corpus.trees;
            while trees.range(self.tree).end <= scene.block.first_vertex + site as usize {
                self.tree += 1;
            }
            (self.first_vertex, self.untried.start, self.is_at_site) =
                (trees.range(self.tree).start, site + 1, true);
            self.search.start(0, scene.block.place_of_vertex[site as usize]);
        }
    }

    /// Passes over the other results in the present tree.
    pub fn leave_tree(&mut self, scene: &Scene<'_>) {
        self.untried.start = (scene.corpus.trees.range(self.tree).end - scene.block.first_vertex) as u32;
        self.is_at_site = false;
    }

    /// The present result: the caller's numbers for the root's image and for those of the names.
    #[inline]
    pub fn result<'a>(&'a self, scene: &'a Scene<'_>) -> impl Iterator<Item = u32> + 'a {
        [&0].into_iter().chain(&scene.syntax.vertex_of_name).map(|&vertex| self.image(scene, vertex))
    }

    fn image(&self, scene: &Scene<'_>, vertex: u32) -> u32 {
        (scene.block.vertex(self.search.pins.places[vertex as usize]) - self.first_vertex) as u32
    }

    /// A whole match that gives `result`, if one does. The block must be one tree, and every number one of its vertices.
    pub fn complete(
        &mut self,
        scene: &Scene<'_>,
        result: &[u32],
        meter: &mut Meter<'_>,
    ) -> Result<Option<Vec<u32>>> {
        let members = &scene.outline.parts[0].members;
        let goal = goal(scene, &self.candidates, 0);
        let place = |number: u32| scene.block.place_of_vertex[number as usize];
        if !self.sites.contains(result[0]) {
            return Ok(None);
        }
        self.search.start(0, place(result[0]));
        for (&vertex, &number) in goal.named.iter().zip(&result[1..]) {
            if !self.search.pin(goal, vertex, place(number), meter)? {
                return Ok(None);
            }
        }
        if !self.search.next(goal, meter)? {
            return Ok(None);
        }
        // Only now are the rest placed, since a dead end among them would try equal leaves in every order.
        let rest = members.iter().filter(|member| !goal.others.contains(member));
        let others = &collect(goal.others.iter().chain(rest).copied())?;
        self.search.go_deeper();
        if !self.search.next(Goal { others, ..goal }, meter)? {
            return Ok(None);
        }
        Ok(Some(collect([&0].into_iter().chain(members).map(|&vertex| self.image(scene, vertex)))?))
    }
}

#[inline]
fn goal<'a>(scene: &'a Scene<'a>, candidates: &'a Candidates, first_vertex: usize) -> Goal<'a> {
    let (part, named) = (&scene.outline.parts[0], &scene.syntax.vertex_of_name);
    Goal { scene, candidates, named, others: &part.searched, needs_search: part.needs_search, first_vertex }
}
