//! Files and pipes as a series of corpora.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Corpus;
use super::reading::{Content, in_file};
use crate::format::source::{name_of, with_input};
use crate::format::stream::{Feed, Windows};
use crate::format::{Parsed, SAVED_MAGIC};
use crate::support::error::{Error, Result};
use crate::support::hashing::StringIds;
use crate::support::memory::collect_results;
use crate::support::meter::{Job, Meter};
use crate::support::options::Options;
use crate::support::system::joined;
use crate::tree::attributes::Pairing;

impl Corpus {
    /// Reads files or pipes as a series of corpora, in little memory. Together these have the trees that
    /// [`read`](Self::read) gives for one path, or [`read_files`](Self::read_files) for several.
    ///
    /// A corpus comes when a megabyte or so has been read, or when a pipe pauses. A file whose trees do not come one after
    /// another gives a single one. An attribute that no tree has is an error only at the end.
    ///
    /// ```
    /// use vcpc::{Corpus, Options};
    ///
    /// let mut trees = 0;
    /// for corpus in Corpus::stream(["examples_c/sample.bracket"], &Options::new())? {
    ///     trees += corpus?.size();
    /// }
    /// assert_eq!(trees, 16);
    /// # Ok::<(), vcpc::Error>(())
    /// ```
    pub fn stream<'a>(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &Options<'a>,
    ) -> Result<Stream<'a>> {
        Ok(Stream { files: Files::new(paths)?, options: *options })
    }
}

/// The corpora that [`Corpus::stream`] reads. An error is its last item.
pub struct Stream<'a> {
    files: Files,
    options: Options<'a>,
}

impl Iterator for Stream<'_> {
    type Item = Result<Corpus>;

    fn next(&mut self) -> Option<Result<Corpus>> {
        if self.files.failure.is_some() { None } else { self.files.next(&self.options).transpose() }
    }
}

impl fmt::Debug for Stream<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Stream").field("paths", &self.files.paths).finish_non_exhaustive()
    }
}

/// A stream without its options, which C gives at each step.
#[derive(Default)]
pub struct Files {
    paths: Vec<PathBuf>,
    /// How many have been read to their end.
    done: usize,
    /// The one after those, if it is open, and how many trees it has given.
    open: Option<Windows>,
    trees_of_file: u64,
    /// What the earlier corpora have shown of attributes and options, and the causes of their warnings.
    seen: Parsed,
    told: StringIds,
    failure: Option<Error>,
}

impl Files {
    pub fn new(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        Ok(Self {
            paths: collect_results(paths.into_iter().map(|path| joined(path.as_ref(), "")))?,
            ..Self::default()
        })
    }

    /// The next corpus, unless all has been read. After an error, every later call fails alike.
    pub fn next(&mut self, options: &Options<'_>) -> Result<Option<Corpus>> {
        if let Some(failure) = &self.failure {
            return Err(failure.repeated());
        }
        // Progress is that of the whole file, and not of each step on a window of it.
        let (done, total) = self.open.as_ref().map_or((0, 0), |windows| windows.feed.progress);
        let report = options
            .progress
            .filter(|_| self.open.is_some())
            .map(|report| move |_, _| report(done.min(total), total));
        let options =
            Options { progress: report.as_ref().map(|report| report as _).or(options.progress), ..*options };
        let outcome = self.next_with_trees(&mut Job::new(&options).meter());
        outcome.map_err(|cause| self.fail(cause))
    }

    /// Ends the stream with this error, and returns it.
    pub fn fail(&mut self, cause: Error) -> Error {
        (self.failure, self.open) = (Some(cause.repeated()), None);
        cause
    }

    fn next_with_trees(&mut self, meter: &mut Meter<'_>) -> Result<Option<Corpus>> {
        while let Some(path) = self.paths.get(self.done) {
            let path = &joined(path, "")?;
            let corpus = match self.read_on(path, meter)? {
                stored @ Content::Stored(_) if self.paths.len() == 1 => {
                    stored.into_corpus(Some(path), meter)?
                }
                content => Corpus::from_parsed(
                    self.in_series(content.into_parsed(Some(path), meter)?, path, meter.job.options)?,
                    meter,
                )?,
            };
            if self.open.is_none() {
                (self.done, self.trees_of_file) = (self.done + 1, 0);
            }
            if corpus.size() + corpus.skipped().len() > 0 {
                return Ok(Some(corpus));
            }
        }
        Ok(None)
    }

    /// The next part of the file at `path`. After its last, no file is open.
    fn read_on(&mut self, path: &Path, meter: &mut Meter<'_>) -> Result<Content> {
        let read_window = |mut windows: Windows, meter: &mut Meter<'_>| {
            let parsed = windows.next(meter)?;
            Ok((Content::Text(parsed), Some(windows).filter(|windows| !windows.has_ended)))
        };
        let content;
        (content, self.open) = match self.open.take() {
            Some(windows) => read_window(windows, meter).map_err(|cause| in_file(cause, Some(path))),
            None => with_input(path, |input| {
                if let Some(saved) = Content::if_saved(&input, meter)? {
                    return Ok((saved, None));
                }
                let mut feed = Feed::new(input);
                feed.wait_for_more(meter)?;
                // No text in UTF-8 starts as a stored corpus does.
                if feed.bytes().first() == SAVED_MAGIC.first() {
                    feed.fill(usize::MAX, Duration::MAX, meter)?;
                    return Ok((Content::of_bytes(feed.bytes(), meter)?, None));
                }
                // Among several files, the name of one's first tree depends on whether it has a second.
                let least_trees = if self.paths.len() > 1 { 2 } else { 1 };
                read_window(Windows::new(feed, least_trees), meter)
            }),
        }?;
        Ok(content)
    }

    /// Makes some trees go on from those before: in their names, in the order of their attributes, and in their warnings.
    fn in_series(&mut self, mut parsed: Parsed, path: &Path, options: &Options<'_>) -> Result<Parsed> {
        if self.paths.len() > 1 {
            parsed.name_trees(name_of(path), self.trees_of_file)?;
            self.trees_of_file += parsed.batch.trees.len() as u64;
            let mut all = std::mem::take(&mut self.seen);
            all.append(parsed, Pairing::Loose)?;
            (self.seen, parsed) = (all.sequel()?, all);
        }
        parsed.warnings.drop_repeats(&mut self.told)?;
        match self.open.is_none() && self.done + 1 == self.paths.len() {
            true => parsed.finish(options, |warning| in_file(warning.at(1, 1), Some(&self.paths[0]))),
            false => parsed.finish_for_now(options),
        }
    }
}
