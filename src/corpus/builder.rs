//! Making a corpus from arrays, tree by tree, or from another.

use super::Corpus;
use crate::support::error::{Result, error};
use crate::support::memory::{Grow, collect, collect_results};
use crate::support::meter::{Job, Meter};
use crate::support::options::Options;
use crate::support::parallel::Crew;
use crate::tree::attributes::Pairing;
use crate::tree::batch::{Batch, FlatTrees};
use crate::tree::center::CenterFinder;
use crate::tree::label::{Label, Palette};
use crate::tree::reroot::hang_from;
use crate::tree::validate::{check_colors, check_parents};
use crate::tree::{Tree, check_labels};

/// Gathers trees for a [`Corpus`], a few at a time.
#[derive(Debug, Default)]
pub struct CorpusBuilder {
    pub(crate) batch: Batch,
    /// An addition has failed, and may have left labels and values that no tree has.
    has_leftovers: bool,
}

impl CorpusBuilder {
    /// A builder with no trees.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds copies of some trees, with their attributes. On failure the builder is as it was.
    pub fn add<'a>(&mut self, trees: impl IntoIterator<Item = &'a Tree>) -> Result<()> {
        self.all_or_nothing(|batch| trees.into_iter().try_for_each(|tree| batch.add_tree(tree, "")))
    }

    /// As [`add`](Self::add), for all the trees of a corpus, with their ids too.
    pub fn add_corpus(&mut self, corpus: &Corpus) -> Result<()> {
        self.all_or_nothing(|batch| {
            batch.append(Batch::of(corpus.trees.try_clone()?, &corpus.palette)?, Pairing::Loose)
        })
    }

    #[inline]
    pub(crate) fn all_or_nothing(&mut self, add: impl FnOnce(&mut Batch) -> Result<()>) -> Result<()> {
        let (count, attributes) = (self.batch.trees.len(), self.batch.trees.attributes.columns.len());
        add(&mut self.batch).inspect_err(|_| {
            self.batch.trees.keep_trees(count, attributes);
            self.has_leftovers = true;
        })
    }

    /// The corpus of the trees so far. The builder keeps them, and can go on.
    pub fn build(&self, options: &Options<'_>) -> Result<Corpus> {
        Corpus::from_batch(self.copy_batch()?, &mut Job::new(options).meter())
    }

    pub(crate) fn copy_batch(&self) -> Result<Batch> {
        let Batch { trees, labels } = &self.batch;
        if !self.has_leftovers {
            return Ok(Batch { trees: trees.try_clone()?, labels: labels.try_clone()? });
        }
        let mut copy = self.batch.gather(0..trees.len())?;
        copy.trees.rename(|tree, _, id| id.push(trees.id(tree)))?;
        copy.trees.attributes = trees.attributes.gather(0..trees.parents.len())?;
        Ok(copy)
    }
}

impl Corpus {
    /// Builds a corpus from trees laid back to back. Tree `i` has `sizes[i]` vertices, numbered from 0
    /// within it, as for [`Tree::from_parents`]. Colour `c` stands for `labels[c]`, or with no labels for
    /// the number `c`.
    pub fn from_parents(
        parents: &[u32],
        colors: Option<&[u32]>,
        sizes: &[u32],
        labels: &[&str],
        options: &Options<'_>,
    ) -> Result<Self> {
        let total: u64 = sizes.iter().copied().map(u64::from).sum();
        if total != parents.len() as u64 {
            return Err(error!(
                BadArgument,
                "the sizes add up to {total}, but there are {} parents",
                parents.len()
            ));
        }
        check_colors(colors, parents.len())?;
        let job = Job::new(options);
        let mut meter = job.meter();
        let mut batch = Batch::default();
        batch.trees.make_room(parents.len())?;
        let (mut start, mut ids) = (0, Vec::new());
        for (tree, &size) in sizes.iter().enumerate() {
            let range = start..start + size as usize;
            start = range.end;
            let (parents, colors) =
                (&parents[range.clone()], colors.map_or(&[][..], |colors| &colors[range]));
            check_parents(parents)
                .and_then(|()| if labels.is_empty() { Ok(()) } else { check_labels(colors, labels.len()) })
                .map_err(|error| error.within(format_args!("tree {tree}")))?;
            ids.clear();
            for vertex in 0..parents.len() {
                let color = colors.get(vertex).copied().unwrap_or(0);
                ids.try_push(batch.labels.id(Label::from_table(color, labels))?)?;
            }
            batch.trees.push(parents, &ids, "")?;
            meter.tick(parents.len())?;
        }
        Self::from_batch(batch, &mut meter)
    }

    /// The same trees, each [centred](Tree::recenter), so that classes are those of undirected trees.
    pub fn recenter(&self, options: &Options<'_>) -> Result<Self> {
        let job = Job::new(options);
        let mut meter = job.meter();
        meter.begin(self.size())?;
        let roots =
            Crew::<CenterFinder>::new().map(self.size(), 1024, &mut meter, |finder, chunk, meter| {
                meter.advance(chunk.len());
                collect_results(chunk.map(|tree| {
                    let (parents, colors) = self.trees.get(tree);
                    meter.tick(8 * parents.len())?;
                    finder.find(parents, colors, Label::Number)
                }))
            })?;
        let mut trees = self.trees.try_clone()?;
        for (tree, &root) in roots.iter().flatten().enumerate() {
            hang_from(trees.parents_mut(tree), root);
        }
        Self::classify(trees, self.palette.try_clone()?, &mut meter)
    }

    /// The corpus of these trees, in this order, with their ids and attributes.
    pub fn select(&self, trees: impl IntoIterator<Item = u32>, options: &Options<'_>) -> Result<Self> {
        let (indexes, mut chosen) = (collect(trees)?, FlatTrees::default());
        for &index in &indexes {
            let (id, (parents, colors)) = (self.id(index)?, self.trees.get(index as usize));
            chosen.push(parents, colors, id)?;
        }
        let vertices = indexes.iter().flat_map(|&index| self.trees.range(index as usize));
        chosen.attributes = self.trees.attributes.gather(vertices)?;
        self.in_same_colors(chosen, &mut Job::new(options).meter())
    }

    /// The corpus of some trees that have the colours of this one.
    pub(crate) fn in_same_colors(&self, mut trees: FlatTrees, meter: &mut Meter<'_>) -> Result<Self> {
        if trees.colors.len() >= self.palette.len() {
            return Self::classify(trees, self.palette.try_clone()?, meter);
        }
        // A few trees take only their own labels, so that they do not cost what the whole corpus does.
        let (palette, colors) = Palette::of(trees.colors.iter().map(|&color| self.palette.label(color)))?;
        trees.colors = colors;
        Self::classify(trees, palette, meter)
    }

    /// The same trees with more attributes, each as its name and a value for every vertex of all the trees, back
    /// to back. One that the corpus already has is replaced.
    pub fn with_attributes(
        &self,
        attributes: &[(&str, &[impl AsRef<str>])],
        options: &Options<'_>,
    ) -> Result<Self> {
        let mut trees = self.trees.try_clone()?;
        trees.attributes.put(attributes, self.trees.parents.len())?;
        Self::classify(trees, self.palette.try_clone()?, &mut Job::new(options).meter())
    }

    /// The same trees with other ids, one for each.
    pub fn with_ids(&self, ids: &[impl AsRef<str>], options: &Options<'_>) -> Result<Self> {
        if ids.len() != self.size() {
            return Err(error!(BadArgument, "{} ids for {} trees", ids.len(), self.size()));
        }
        let mut trees = self.trees.try_clone()?;
        trees.rename(|tree, _, id| id.push(ids[tree].as_ref()))?;
        Self::classify(trees, self.palette.try_clone()?, &mut Job::new(options).meter())
    }

    /// The corpus of copies of some trees, with their attributes.
    pub fn from_trees<'a>(trees: impl IntoIterator<Item = &'a Tree>, options: &Options<'_>) -> Result<Self> {
        Self::of_trees(trees, &mut Job::new(options).meter())
    }

    pub(crate) fn of_trees<'a>(
        trees: impl IntoIterator<Item = &'a Tree>,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let mut batch = Batch::default();
        trees.into_iter().try_for_each(|tree| batch.add_tree(tree, ""))?;
        Self::from_batch(batch, meter)
    }
}
