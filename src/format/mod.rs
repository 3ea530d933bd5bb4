//! Trees from text, and text from trees.
//!
//! `source` turns a file into text, `detect` picks one of the `readers`, and that adds flat trees to a `Reading`.

mod bracket;
mod conllu;
mod csv;
mod detect;
mod encoding;
mod escapes;
mod evidence;
mod foreign;
mod gzip;
mod iupac;
mod json;
mod newick;
mod nexus;
mod parentheses;
mod parsed;
mod readers;
pub mod reading;
mod reshape;
mod resume;
mod sexpr;
pub mod source;
mod swc;
pub mod table;
pub mod text;

pub use bracket::write_nodes as write_brackets;
pub use parsed::Parsed;

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::support::error::{Error, ErrorKind, Result, error};
use crate::support::memory::{OutOfMemory, Text, collect};
use crate::support::meter::{Job, Meter};
use crate::support::options::{Format, Options};
use crate::tree::Tree;
use crate::tree::attributes::Pairing;
use reading::Reading;
use text::{Locator, error_at, offset, skip_comments};

/// The trees that some bytes hold.
pub fn parse(bytes: &[u8], meter: &mut Meter<'_>) -> Result<Parsed> {
    let mut parsed = source::with_text(bytes, meter, parse_text)?;
    parsed.check_attributes(meter.job.options)?;
    Ok(parsed)
}

/// The trees of some files. If `names_trees`, those that have no id are named by their file.
pub fn read_files(
    paths: impl IntoIterator<Item = impl AsRef<Path>>,
    names_trees: bool,
    meter: &mut Meter<'_>,
) -> Result<Parsed> {
    let mut all = Parsed::default();
    for path in paths {
        let (mut parsed, name) =
            (source::with_file(path.as_ref(), meter, parse_text)?, source::name_of(path.as_ref()));
        parsed.skipped = reword(parsed.skipped, |cause| cause.within(&name))?;
        if names_trees {
            parsed.name_trees(name)?;
        }
        all.append(parsed, Pairing::Loose)?;
    }
    all.check_attributes(meter.job.options)?;
    Ok(all)
}

fn parse_text(text: &str, meter: &mut Meter<'_>) -> Result<Parsed> {
    meter.begin(text.len())?;
    let Some(reader) = detect::reader(text, meter.job.options)? else { return Ok(Parsed::default()) };
    let mut reading = Reading::new(text, meter.twin());
    (reader.read)(&mut reading)?;
    let mut parsed = reading.parsed;
    if parsed.batch.trees.len() == 0 && parsed.skipped.is_empty() && !skip_comments(text).is_empty() {
        return Err(error_at!(
            offset(text, skip_comments(text)),
            "read as {}, this holds no tree",
            reader.name
        ));
    }
    parsed.skipped.sort_unstable_by_key(Error::byte);
    let mut locator = Locator::new(text.as_bytes());
    parsed.skipped = reword(parsed.skipped, |cause| locator.locate(cause))?;
    Ok(parsed)
}

/// An error whose new wording cannot be allocated turns into "out of memory", which must not pass for a bad tree.
fn reword(errors: Vec<Error>, change: impl FnMut(Error) -> Error) -> Result<Vec<Error>> {
    let errors = collect(errors.into_iter().map(change))?;
    if errors.iter().any(|error| error.kind() == ErrorKind::OutOfMemory) {
        Err(OutOfMemory.into())
    } else {
        Ok(errors)
    }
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
    source::with_file(path.as_ref(), &mut Job::new(options).meter(), |text, _| {
        let mut copy = Text::default();
        copy.push(text)?;
        Ok(copy.into_string())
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

    /// The tree in the format of `options`, on one line, with siblings in canonical order. Two trees have
    /// the same text exactly when they are isomorphic, except that JSON shows their attributes too.
    pub fn write(&self, options: &Options<'_>) -> Result<String> {
        let mut text = Text::default();
        writer(options.format)?(self, &mut text)?;
        Ok(text.into_string())
    }
}

pub fn writer(format: Format) -> Result<fn(&Tree, &mut Text) -> Result<()>> {
    match format {
        Format::Auto | Format::Bracket => Ok(|tree, out| Ok(bracket::write(tree, out)?)),
        Format::Newick => Ok(|tree, out| Ok(newick::write(tree, out)?)),
        Format::Json => Ok(json::write),
        _ => Err(error!(Unsupported, "trees are written as bracket notation, Newick or JSON")),
    }
}

impl FromStr for Tree {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, &Options::new())
    }
}

impl fmt::Display for Tree {
    /// Canonical bracket notation.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.write(&Options::new()).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Tree({self})")
    }
}
