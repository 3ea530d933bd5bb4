//! Trees from text, and text from trees.
//!
//! `source` turns a file into text, `detect` picks one of the `readers`, and that adds flat trees to a `Reading`. A reader
//! makes its choices before its first tree, and they are the text's `plan`.

mod bracket;
mod conllu;
mod detect;
mod encoding;
mod escapes;
mod evidence;
mod foreign;
pub mod frame;
mod gzip;
mod iupac;
mod json;
mod newick;
mod nexus;
mod parentheses;
mod parsed;
pub mod plan;
mod readers;
pub mod reading;
mod reshape;
mod resume;
pub mod rows;
mod sexpr;
pub mod source;
mod swc;
pub mod table;
pub mod text;
mod writing;
mod xml;

pub use bracket::write_nodes as write_brackets;
pub use parsed::Parsed;
pub use writing::writer;

use std::path::Path;
use std::str::FromStr;

use crate::support::error::{Error, Result, error};
use crate::support::memory::{Text, lowercase, shown};
use crate::support::meter::{Job, Meter};
use crate::support::options::{Format, Options};
use crate::tree::Tree;
use crate::tree::attributes::Pairing;
use frame::Frame;
use plan::{Draft, Plan};
use reading::Reading;
use text::{Locator, error_at, offset, skip_comments};

/// The trees that some bytes hold.
pub fn parse(bytes: &[u8], meter: &mut Meter<'_>) -> Result<Parsed> {
    let parsed = source::with_text(bytes, meter, |text, _, meter| parse_text(text, None, meter))?;
    parsed.finish(meter.job.options, |warning| warning.at(1, 1))
}

/// The trees of some files. If `names_trees`, those that have no id are named by their file.
pub fn read_files(
    paths: impl IntoIterator<Item = impl AsRef<Path>>,
    names_trees: bool,
    meter: &mut Meter<'_>,
) -> Result<Parsed> {
    let (mut all, mut first_name) = (Parsed::default(), Text::default());
    for path in paths {
        let name = source::name_of(path.as_ref());
        let mut parsed =
            source::with_file(path.as_ref(), meter, |text, _, meter| parse_text(text, None, meter))?;
        parsed.reword(|remark| remark.within(&name))?;
        if first_name.is_empty() {
            first_name = shown(&name)?;
        }
        if names_trees {
            parsed.name_trees(name)?;
        }
        all.append(parsed, Pairing::Loose)?;
    }
    all.finish(meter.job.options, |warning| warning.at(1, 1).within(&*first_name))
}

/// The trees of a frame.
pub fn read_frame(frame: &Frame<'_>, meter: &mut Meter<'_>) -> Result<Parsed> {
    meter.begin(frame.chunks.last().map_or(0, |chunk| chunk.rows.end))?;
    let mut reading = Reading::new("", meter.twin());
    let in_row = |remark: Error| match remark.byte() {
        Some(row) => remark.at_row(row),
        None => remark,
    };
    frame.read(&mut reading).map_err(in_row)?;
    reading.parsed.skipped.sort_unstable_by_key(Error::byte);
    reading.parsed.reword(in_row)?;
    reading.parsed.finish(meter.job.options, |warning| warning)
}

fn parse_text(text: &str, mut draft: Option<&mut Draft>, meter: &mut Meter<'_>) -> Result<Parsed> {
    meter.begin(text.len())?;
    let reader = detect::reader(text, meter.job.options)?;
    draft
        .iter_mut()
        .for_each(|draft| draft.plan.format = reader.map_or(Format::Bracket, |reader| reader.format));
    let Some(reader) = reader else { return Ok(Parsed::default()) };
    let mut reading = Reading::new(text, meter.twin());
    reading.draft = draft;
    let mut outcome = (reader.read)(&mut reading);
    let is_empty =
        reading.trees().len() == 0 && reading.parsed.skipped.is_empty() && !reading.parsed.may_be_empty;
    if outcome.is_ok() && is_empty && !skip_comments(text).is_empty() {
        outcome =
            Err(error_at!(offset(text, skip_comments(text)), "read as {}, this holds no tree", reader.name));
    }
    match outcome {
        // A plan is of most use for a text that it does not read.
        Err(cause) if reading.draft.is_some() && cause.byte().is_some() => {
            reading.drop_open_tree();
            reading
                .parsed
                .warnings
                .add("fault", || cause.followed_by(", so these flags do not read the text"))?;
        }
        outcome => outcome?,
    }
    let (mut parsed, mut locator) = (reading.parsed, Locator::new(text.as_bytes()));
    parsed.skipped.sort_unstable_by_key(Error::byte);
    parsed.reword(|remark| locator.locate(remark)).map(|()| parsed)
}

/// Finds how a file is read: the options that read it in the same way, with nothing left to guess. What `options` name
/// stays as it is. This reads the whole file, and gives its warnings. A bad tree is only a warning here.
///
/// ```
/// use vcpc::{Options, sniff_text};
///
/// let plan = sniff_text("from;to\nr;a\n", &Options::new())?;
/// assert!(plan.apply(Options::new()).flags()?.contains("--separator ';' --header 1"));
/// # Ok::<(), vcpc::Error>(())
/// ```
pub fn sniff(path: impl AsRef<Path>, options: &Options<'_>) -> Result<Plan> {
    let (mut parsed, plan) = source::with_file(path.as_ref(), &mut Job::new(options).meter(), plan_of)?;
    let name = source::name_of(path.as_ref());
    parsed.reword(|remark| remark.within(&name))?;
    parsed.warn_of_options(options, |warning| warning.at(1, 1).within(&name)).map(|()| plan)
}

/// As [`sniff`], for a text.
pub fn sniff_text(text: impl AsRef<[u8]>, options: &Options<'_>) -> Result<Plan> {
    let (mut parsed, plan) = source::with_text(text.as_ref(), &mut Job::new(options).meter(), plan_of)?;
    parsed.warn_of_options(options, |warning| warning.at(1, 1)).map(|()| plan)
}

fn plan_of(text: &str, encoding: &str, meter: &mut Meter<'_>) -> Result<(Parsed, Plan)> {
    let mut draft = Draft::default();
    draft.plan.encoding = Some(lowercase(encoding)?);
    let parsed = parse_text(text, Some(&mut draft), meter)?;
    Ok((parsed, draft.finish(meter.job.options)?))
}

fn only_tree(parsed: &Parsed) -> Result<Tree> {
    match parsed.batch.trees.len() {
        1 => parsed.batch.tree(0),
        0 => Err(error!(Parse, "the text holds no tree").at(1, 1)),
        count => Err(error!(Parse, "the text holds {count} trees, not one; read it as a corpus")),
    }
}

/// The text of a file, with its compression and encoding undone. It is for the `vcpc` command, and is no part of the
/// library's interface.
#[doc(hidden)]
pub fn read_text(path: impl AsRef<Path>, options: &Options<'_>) -> Result<String> {
    source::with_file(path.as_ref(), &mut Job::new(options).meter(), |text, _, _| {
        Ok(shown(text)?.into_string())
    })
}

impl Tree {
    /// Reads text that holds exactly one tree, such as `{a{b}{c}}`, in any [`Format`], compressed with gzip
    /// or not. Vertices are numbered as written.
    pub fn parse(text: impl AsRef<[u8]>, options: &Options<'_>) -> Result<Self> {
        only_tree(&parse(text.as_ref(), &mut Job::new(&options.skip_bad(false)).meter())?)
    }

    /// As [`parse`](Self::parse), from a file, or from standard input if `path` is `-`.
    pub fn read(path: impl AsRef<Path>, options: &Options<'_>) -> Result<Self> {
        let parsed = read_files([&path], false, &mut Job::new(&options.skip_bad(false)).meter())?;
        only_tree(&parsed).map_err(|error| error.within(source::name_of(path.as_ref())))
    }
}

impl FromStr for Tree {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, &Options::new())
    }
}
