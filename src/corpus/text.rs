//! A corpus from text, and as text.

use std::path::Path;

use super::Corpus;
use super::expand::Expanded;
use crate::format::{self, Parsed, writer};
use crate::support::error::Result;
use crate::support::memory::Text;
use crate::support::meter::{Job, Meter};
use crate::support::options::{Format, Options};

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
        let Parsed { batch, skipped, .. } = read(meter)?;
        Ok(Self { skipped, ..Self::from_batch(batch, meter)? })
    }

    /// Every tree as [`Tree::write`] has it, each on a line of its own, without ids.
    pub fn write(&self, options: &Options<'_>) -> Result<String> {
        let (write, job, mut text) = (writer(options.format)?, Job::new(options), Text::default());
        let mut meter = job.meter();
        meter.begin(self.size())?;
        // Bracket notation shows no attributes, and so needs no `Tree`.
        let mut expanded = matches!(options.format, Format::Auto | Format::Bracket).then(Expanded::default);
        for (index, &class) in self.classes().iter().enumerate() {
            match &mut expanded {
                Some(expanded) => {
                    format::write_brackets(expanded.of(self, class)?, &self.palette, &mut text)?
                }
                None => write(&self.tree(index as u32)?, &mut text)?,
            }
            text.push("\n")?;
            meter.reach(index);
            meter.tick(8 * self.vertices_in_class(class) as usize)?;
        }
        Ok(text.into_string())
    }
}
