//! The trees of some arguments, a batch at a time, for the commands that can answer tree by tree.

use std::ops::Deref;

use vcpc::Corpus;

use crate::input::{Reading, Trees, check_one_standard_input, inline, note_no_trees, note_skipped};
use crate::output::id_or_number;
use crate::{Context, Result, terminal};

/// Some of the trees.
pub struct Batch {
    corpus: Corpus,
    /// How many came before them.
    pub first: u64,
}

impl Batch {
    /// A tree's id from its file, or else its number among all the trees.
    pub fn name(&self, index: u32) -> Result<String> {
        Ok(id_or_number(self.corpus.id(index)?, self.first + u64::from(index)))
    }
}

impl Deref for Batch {
    type Target = Corpus;

    fn deref(&self) -> &Corpus {
        &self.corpus
    }
}

impl Reading {
    /// Shows `visit` each batch as it is read, with more attributes than the flags ask for. There is at least one.
    pub fn each_batch<'a>(
        &'a self,
        trees: &Trees,
        attributes: impl IntoIterator<Item = &'a str>,
        context: &mut Context<'_>,
        mut visit: impl FnMut(&Batch, &mut Context<'_>) -> Result,
    ) -> Result {
        let (attributes, options) = (self.attributes_with(attributes), context.options);
        if matches!(&trees.files[..], [only] if inline(only).is_some()) {
            return visit(
                &Batch { corpus: self.corpus_with(trees, &attributes, options)?, first: 0 },
                context,
            );
        }
        check_one_standard_input(&trees.files)?;
        let (options, mut first, mut has_any) = (self.options(options).attributes(&attributes), 0, false);
        for corpus in Corpus::stream(&trees.files, &options)? {
            let batch = Batch { corpus: corpus?, first };
            note_skipped(&batch);
            visit(&batch, context).map_err(|cause| match cause.downcast_ref::<vcpc::Error>() {
                Some(_) if first > 0 => format!("counting from tree {first}: {cause}").into(),
                _ => cause,
            })?;
            context.out.flush()?;
            // From here on, the bar shows how much has been read.
            context.options = context.options.progress(&|_, _| true);
            (first, has_any) = (first + batch.size() as u64, true);
        }
        if has_any {
            return Ok(());
        }
        note_no_trees(&trees.files);
        let nothing = Corpus::parse("", &vcpc::Options::new().attributes(&attributes))?;
        visit(&Batch { corpus: nothing, first }, context)
    }
}

/// Hints that say what no tree has. One holds only if every batch has given it.
#[derive(Default)]
pub struct Hints(Option<Vec<String>>);

impl Hints {
    /// `find` gives those of one more batch, a line each. It is called only while some may still hold.
    pub fn add(&mut self, find: impl FnOnce() -> Result<String>) -> Result {
        // What follows a semicolon is advice, which may differ.
        let claim = |hint: &str| hint.split_once("; ").map_or(hint, |parts| parts.0).to_owned();
        match &mut self.0 {
            None => self.0 = Some(find()?.lines().map(String::from).collect()),
            Some(hints) if hints.is_empty() => {}
            Some(hints) => {
                let claims: Vec<_> = find()?.lines().map(claim).collect();
                hints.retain(|hint| claims.contains(&claim(hint)));
            }
        }
        Ok(())
    }

    pub fn has_begun(&self) -> bool {
        self.0.is_some()
    }

    pub fn print(&self, before: &str) {
        self.0.iter().flatten().for_each(|hint| terminal::note(format_args!("{before}{hint}")));
    }
}
