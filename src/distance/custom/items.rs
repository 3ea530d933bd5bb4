//! The distinct trees of two corpora. An *item* is a class, or in written order the trees that are equal in that order.

use super::listing::{Lister, Vertex};
use super::prices::Prices;
use super::subtrees::Subtrees;
use crate::corpus::Corpus;
use crate::distance::Measure;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::hashing::Map;
use crate::support::lists::{Lists, inverse};
use crate::support::memory::{Grow, collect, collect_results, filled};
use crate::support::meter::Meter;
use crate::support::options::Siblings;
use crate::tree::label::LabelIds;

/// They are numbered by their sizes, the smallest first.
pub struct Items<'a> {
    pub corpus: &'a Corpus,
    /// The prices' colour for each of the corpus's own.
    colors: Vec<u32>,
    pub of_tree: Vec<u32>,
    /// The rest go by item. There are listings only in written order.
    pub first_trees: Vec<u32>,
    pub sizes: Vec<u32>,
    pub weights: Vec<[i64; 2]>,
    pub listings: Lists<Vertex>,
}

impl<'a> Items<'a> {
    fn new(
        corpus: &'a Corpus,
        colors: Vec<u32>,
        prices: &Prices,
        lister: &mut Lister,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let (size, mut listings) =
            (|tree: u32| corpus.trees.range(tree as usize).len() as u32, Lists::default());
        let (mut of_tree, mut first_trees) = (filled(0, corpus.size())?, Vec::new());
        if meter.job.options.siblings == Siblings::Written {
            let (mut trees, mut known, mut listing) =
                (collect(0..corpus.size() as u32)?, Map::default(), Vec::new());
            trees.sort_unstable_by_key(|&tree| (size(tree), tree));
            for tree in trees {
                let (parents, own) = corpus.trees.get(tree as usize);
                let number = lister.list(parents, |vertex| colors[own[vertex] as usize], &mut listing)?;
                of_tree[tree as usize] = *known.entry(number, first_trees.len() as u32)?;
                if known.len() > first_trees.len() {
                    first_trees.try_push(tree)?;
                    listings.push(&listing)?;
                }
                meter.tick(8 * parents.len())?;
            }
        } else {
            let classes = corpus.classes_by_size()?;
            let item_of_class = inverse(&classes)?;
            of_tree
                .iter_mut()
                .zip(corpus.classes())
                .for_each(|(item, &class)| *item = item_of_class[class as usize]);
            first_trees = collect(classes.iter().map(|&class| corpus.representatives()[class as usize]))?;
        }
        let sizes = collect(first_trees.iter().map(|&tree| size(tree)))?;
        let items = Self { corpus, colors, of_tree, first_trees, sizes, weights: Vec::new(), listings };
        Ok(Self {
            weights: collect_results((0..items.len()).map(|item| prices.weights(items.colors(item))))?,
            ..items
        })
    }

    pub fn len(&self) -> usize {
        self.first_trees.len()
    }

    pub fn class(&self, item: usize) -> u32 {
        self.corpus.classes()[self.first_trees[item] as usize]
    }

    /// Those of its vertices.
    pub fn colors(&self, item: usize) -> impl Iterator<Item = u32> {
        self.corpus
            .trees
            .get(self.first_trees[item] as usize)
            .1
            .iter()
            .map(|&color| self.colors[color as usize])
    }

    pub fn subtrees(&self, items: impl Iterator<Item = usize>) -> Result<Subtrees> {
        let roots = collect(items.map(|item| self.corpus.shape_of_class[self.class(item) as usize]))?;
        Subtrees::of(self.corpus.shapes.view(), &roots, |color| self.colors[color as usize])
    }
}

/// Our own items, those that they are compared with, and the prices.
pub struct Problem<'a> {
    pub own: Items<'a>,
    others: Option<Items<'a>>,
    pub prices: Prices,
    pub is_written: bool,
}

impl<'a> Problem<'a> {
    pub fn new(
        own: &'a Corpus,
        others: Option<&'a Corpus>,
        measure: Measure,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let (mut labels, mut lister) = (LabelIds::default(), Lister::default());
        let mut with_colors = |corpus: &'a Corpus| {
            collect_results(corpus.palette.labels().map(|label| labels.id(label)))
                .map(|colors| (corpus, colors))
        };
        let (own, others) = (with_colors(own)?, others.map(with_colors).transpose()?);
        let prices = Prices::new(&mut labels, measure, meter.job.options)?;
        let is_written = meter.job.options.siblings == Siblings::Written;
        let mut items = |(corpus, colors)| Items::new(corpus, colors, &prices, &mut lister, meter);
        Ok(Self { own: items(own)?, others: others.map(items).transpose()?, prices, is_written })
    }

    pub fn is_one_corpus(&self) -> bool {
        self.others.is_none()
    }

    pub fn others(&self) -> &Items<'a> {
        self.others.as_ref().unwrap_or(&self.own)
    }

    /// What it costs to delete one of our own items and insert one of the others.
    #[inline]
    pub fn weight(&self, own: usize, other: usize) -> i64 {
        self.own.weights[own][0] + self.others().weights[other][1]
    }

    /// An error at a limit names the trees.
    pub fn about(&self, own: usize, other: usize, cause: Error) -> Error {
        let (own, other) = (self.own.first_trees[own], self.others().first_trees[other]);
        if cause.kind() == ErrorKind::Limit {
            cause.within(format_args!("trees {own} and {other}"))
        } else {
            cause
        }
    }
}
