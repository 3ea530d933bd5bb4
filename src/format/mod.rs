//! Trees from text, and text from trees.
//!
//! `source` turns a file into text, `detect` picks one of the `readers`, and that adds flat trees to a `Reading`. A reader
//! makes its choices before its first tree, and they are the text's `plan`. `stream` does the same for a file, a window at a time.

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
pub mod stream;
mod swc;
pub mod table;
pub mod text;
mod writing;
mod xml;

pub use bracket::{write_nodes as write_brackets, write_subtree};
pub use escapes::write_plain;
pub use foreign::{PACKED_MAGIC, SAVED_MAGIC, is_stored};
pub use json::write_string as write_json_string;
pub use parsed::Parsed;
pub use writing::writer;

use std::path::Path;

use crate::support::error::{Error, Result};
use crate::support::memory::{lowercase, shown};
use crate::support::meter::{Job, Meter};
use crate::support::options::{Format, Options};
use frame::Frame;
use plan::{Draft, Plan};
use readers::{Bookmark, Reader};
use reading::Reading;
use text::{Locator, error_at, offset, skip_comments};

/// The trees that some inflated bytes hold. They are still to be [finished](Parsed::finish).
pub fn parse(bytes: &[u8], meter: &mut Meter<'_>) -> Result<Parsed> {
    source::with_text(bytes, meter, |text, _, meter| parse_text(text, None, meter))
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
    let reader = detect::reader(text, meter.job.options)?.map(|found| found.0);
    draft
        .iter_mut()
        .for_each(|draft| draft.plan.format = reader.map_or(Format::Bracket, |reader| reader.format));
    let Some(reader) = reader else { return Ok(Parsed::default()) };
    let mut reading = Reading::new(text, meter.twin());
    reading.draft = draft;
    read_with(reader, reading, &mut Bookmark::default()).map(|read| read.0)
}

/// Returns the trees, and the byte at which the reader stopped if the text is cut.
fn read_with(reader: &Reader, mut reading: Reading<'_>, bookmark: &mut Bookmark) -> Result<(Parsed, usize)> {
    let (text, mut outcome) = (reading.text, (reader.read)(&mut reading, bookmark));
    if outcome.is_ok()
        && reading.has_found_nothing()
        && !reading.parsed.may_be_empty
        && !skip_comments(text).is_empty()
    {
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
    let (mut parsed, mut locator) =
        (reading.parsed, Locator::starting_at(reading.window.origin, text.as_bytes()));
    parsed.format = reader.format;
    parsed.skipped.sort_unstable_by_key(Error::byte);
    parsed.reword(|remark| locator.locate(remark)).map(|()| (parsed, reading.unread))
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
    let (mut parsed, plan) = source::with_input(path.as_ref(), |input| {
        source::with_bytes(input, &mut Job::new(options).meter(), plan_of)
    })?;
    let name = source::name_of(path.as_ref());
    parsed.reword(|remark| remark.within(&name))?;
    parsed.warn_of_options(options, |warning| warning.at(1, 1).within(&name)).map(|()| plan)
}

/// As [`sniff`], for a text.
pub fn sniff_text(text: impl AsRef<[u8]>, options: &Options<'_>) -> Result<Plan> {
    let (mut parsed, plan) = source::with_inflated(text.as_ref(), &mut Job::new(options).meter(), plan_of)?;
    parsed.warn_of_options(options, |warning| warning.at(1, 1)).map(|()| plan)
}

fn plan_of(bytes: &[u8], meter: &mut Meter<'_>) -> Result<(Parsed, Plan)> {
    let mut draft = Draft::default();
    // A stored corpus leaves nothing to guess.
    let parsed = match is_stored(bytes) {
        true => Parsed::default(),
        false => source::with_text(bytes, meter, |text, encoding, meter| {
            draft.plan.encoding = Some(lowercase(encoding)?);
            parse_text(text, Some(&mut draft), meter)
        })?,
    };
    Ok((parsed, draft.finish(meter.job.options)?))
}

/// The text of a file, with its compression and encoding undone. It is for the `vcpc` command, and is no part of the
/// library's interface.
#[doc(hidden)]
pub fn read_text(path: impl AsRef<Path>, options: &Options<'_>) -> Result<String> {
    source::with_file(path.as_ref(), &mut Job::new(options).meter(), |text, _, _| {
        Ok(shown(text)?.into_string())
    })
}
