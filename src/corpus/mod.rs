//! Many trees at once: their classes, and which contain which.

mod builder;
mod expand;
mod fits;
mod join;
mod mining;
mod narrow;
mod order;
mod pack;
mod pairs;
mod pairwise;
mod paths;
mod rows;

pub use builder::CorpusBuilder;
pub use mining::Frequent;
pub use order::Order;
pub use pairs::Pairs;

use std::fmt;
use std::sync::OnceLock;

use crate::support::error::{Result, check_index};
use crate::support::lists::Lists;
use crate::support::memory::{Grow, cached, collect, filled};
use crate::support::meter::Meter;
use crate::tree::batch::{Batch, FlatTrees};
use crate::tree::interner::intern;
use crate::tree::label::Palette;
use crate::tree::node::Node;
use crate::tree::shapes::{Run, Shapes};
use crate::tree::{NONE, Tree};

/// A list of trees, sorted into isomorphism classes.
///
/// Trees are numbered as they were given, and classes in order of first appearance. A corpus is
/// immutable and may be shared between threads.
///
/// ```
/// use vcpc::{Corpus, Options};
///
/// let corpus = Corpus::parse("{r{a}{b}} {a} {r{b}{a}}", &Options::new())?;
/// assert_eq!(corpus.classes(), [0, 1, 0]);
/// assert_eq!(corpus.members(0)?, [0, 2]);
/// # Ok::<(), vcpc::Error>(())
/// ```
pub struct Corpus {
    /// Every label, numbers too, so that colours are dense.
    palette: Palette,
    trees: FlatTrees,
    shapes: Shapes,
    class_of_tree: Vec<u32>,
    class_of_shape: Vec<u32>,
    shape_of_class: Vec<u32>,
    representatives: Vec<u32>,
    class_sizes: Vec<u32>,
    // The rest is built on first use.
    members: OnceLock<Lists<u32>>,
    canonical_runs: OnceLock<Vec<Run>>,
    class_nodes: OnceLock<Lists<Node>>,
    signatures: OnceLock<Vec<pairwise::Signature>>,
    paths: OnceLock<paths::PathIndex>,
    /// For the unordered relations, and for ordered.
    tries: [OnceLock<fits::PatternIndex>; 2],
}

impl Corpus {
    pub(crate) fn from_batch(batch: Batch, meter: &mut Meter<'_>) -> Result<Self> {
        Self::classify(batch.trees, batch.labels.palette()?, meter)
    }

    /// `trees` are coloured by label ids, and `color_of_id` leads from those to `palette`.
    fn classify(
        mut trees: FlatTrees,
        (palette, color_of_id): (Palette, Vec<u32>),
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        trees.colors.iter_mut().for_each(|color| *color = color_of_id[*color as usize]);
        let (shapes, mut class_of_tree) = intern(&trees, palette.len(), meter)?;
        let mut class_of_shape = filled(NONE, shapes.len())?;
        let (mut shape_of_class, mut representatives, mut class_sizes) = (Vec::new(), Vec::new(), Vec::new());
        for (tree, slot) in class_of_tree.iter_mut().enumerate() {
            let class = &mut class_of_shape[*slot as usize];
            if *class == NONE {
                *class = shape_of_class.len() as u32;
                shape_of_class.try_push(*slot)?;
                representatives.try_push(tree as u32)?;
                class_sizes.try_push(0)?;
            }
            class_sizes[*class as usize] += 1;
            *slot = *class;
        }
        Ok(Self {
            palette,
            trees,
            shapes,
            class_of_tree,
            class_of_shape,
            shape_of_class,
            representatives,
            class_sizes,
            members: OnceLock::new(),
            canonical_runs: OnceLock::new(),
            class_nodes: OnceLock::new(),
            signatures: OnceLock::new(),
            paths: OnceLock::new(),
            tries: Default::default(),
        })
    }

    /// The number of trees, which may be 0.
    pub fn size(&self) -> usize {
        self.trees.len()
    }

    /// The number of isomorphism classes.
    pub fn class_count(&self) -> usize {
        self.shape_of_class.len()
    }

    /// The number of vertices in each tree.
    pub fn tree_sizes(&self) -> Result<Vec<u32>> {
        Ok(collect(self.class_of_tree.iter().map(|&class| self.vertices_in_class(class)))?)
    }

    /// The class of each tree.
    pub fn classes(&self) -> &[u32] {
        &self.class_of_tree
    }

    /// The first tree of each class.
    pub fn representatives(&self) -> &[u32] {
        &self.representatives
    }

    /// How many trees each class has.
    pub fn class_sizes(&self) -> &[u32] {
        &self.class_sizes
    }

    /// The trees of a class, ascending.
    pub fn members(&self, class: u32) -> Result<&[u32]> {
        let class = check_index("class", class, self.class_count())?;
        let entries = self.class_of_tree.iter().copied().zip(0..);
        Ok(&cached(&self.members, || Lists::group(self.class_count(), entries))?[class])
    }

    /// One of the trees, its vertices numbered as they were given.
    pub fn tree(&self, index: u32) -> Result<Tree> {
        let (parents, colors) = self.trees.get(check_index("tree", index, self.size())?);
        Tree::labelled(parents, colors, |color| self.palette.label(color))
    }

    /// The id that a tree had in its file, which is empty if it had none.
    pub fn id(&self, index: u32) -> Result<&str> {
        Ok(self.trees.id(check_index("tree", index, self.size())?))
    }

    fn vertices_in_class(&self, class: u32) -> u32 {
        self.shapes.view().size(self.shape_of_class[class as usize])
    }
}

impl fmt::Debug for Corpus {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Corpus({} trees in {} classes)", self.size(), self.class_count())
    }
}
