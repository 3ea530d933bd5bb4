//! A corpus from text, and as text.

use std::path::Path;

use super::Corpus;
use super::expand::Expanded;
use crate::format::{self, Parsed, writer};
use crate::support::error::Result;
use crate::support::lists::{Lists, Strings};
use crate::support::memory::{Grow, Text, collect_results};
use crate::support::meter::{Job, Meter};
use crate::support::options::{Format, Options};
use crate::tree::Tree;

impl Corpus {
    /// Reads text that holds any number of trees, in any [`Format`], compressed with gzip or not.
    pub fn parse(text: impl AsRef<[u8]>, options: &Options<'_>) -> Result<Self> {
        Self::from_text(options, move |meter| format::parse(text.as_ref(), meter))
    }

    /// As [`parse`](Self::parse), from a file, or from standard input if `path` is `-`.
    pub fn read(path: impl AsRef<Path>, options: &Options<'_>) -> Result<Self> {
        Self::from_text(options, |meter| format::read_files([path], false, meter))
    }

    /// One corpus of the trees of several files, each of which may have its own format. A tree that has no id is
    /// named by its file's path, followed by `:` and its number there if the file has several.
    pub fn read_files(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &Options<'_>,
    ) -> Result<Self> {
        Self::from_text(options, |meter| format::read_files(paths, true, meter))
    }

    /// The text is freed before the trees are sorted into classes.
    fn from_text(options: &Options<'_>, read: impl FnOnce(&mut Meter<'_>) -> Result<Parsed>) -> Result<Self> {
        let job = Job::new(options);
        let meter = &mut job.meter();
        Self::from_parsed(read(meter)?, meter)
    }

    pub(crate) fn from_parsed(Parsed { batch, skipped, .. }: Parsed, meter: &mut Meter<'_>) -> Result<Self> {
        Ok(Self { skipped, ..Self::from_batch(batch, meter)? })
    }

    /// Every tree as [`Tree::write`] has it, each on a line of its own, without ids.
    pub fn write(&self, options: &Options<'_>) -> Result<String> {
        let (write, job, mut text) =
            (writer(&self.trees.attributes, options)?, Job::new(options), Text::default());
        let mut meter = job.meter();
        meter.begin(self.size())?;
        if matches!(options.format, Format::Auto | Format::Bracket) {
            return self.write_brackets(&mut meter);
        }
        // A tree may have few of very many attributes, so each takes only those that it has values for.
        let (columns, mut holders) = (&self.trees.attributes.columns, Vec::new());
        for (place, column) in (0..).zip(columns) {
            let mut end = 0;
            for (vertex, _) in column.cells() {
                if vertex as usize >= end {
                    let tree = self.trees.ending_by(vertex as usize);
                    end = self.trees.range(tree).end;
                    holders.try_push((tree as u32, place))?;
                }
                meter.tick(1)?;
            }
        }
        for (index, held) in Lists::<u32>::group(self.size(), holders.iter().copied())?.iter().enumerate() {
            let (parents, colors) = self.trees.get(index);
            let mut tree = Tree::labelled(parents, colors, |color| self.palette.label(color))?;
            tree.attributes.columns = collect_results(
                held.iter().map(|&place| columns[place as usize].gather(self.trees.range(index))),
            )?;
            write(&tree, &mut text)?;
            text.push("\n")?;
            meter.reach(index);
            meter.tick(8 * tree.size())?;
        }
        Ok(text.into_string())
    }

    /// Bracket notation shows no attributes, so each class is written once, straight from its shape.
    fn write_brackets(&self, meter: &mut Meter<'_>) -> Result<String> {
        let (mut lines, mut line, mut expanded) = (Strings::default(), Text::default(), Expanded::default());
        for class in 0..self.class_count() as u32 {
            line.clear();
            format::write_brackets(expanded.of(self, class)?, &self.palette, &mut line)?;
            line.push("\n")?;
            lines.push(&line)?;
            meter.reach(self.representatives[class as usize] as usize);
            meter.tick(line.len())?;
        }
        let mut text = Text::default();
        for &class in self.classes() {
            text.push(lines.get(class as usize))?;
            meter.tick(4)?;
        }
        Ok(text.into_string())
    }
}
