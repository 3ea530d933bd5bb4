//! Trees from text, and text from trees.

mod bracket;
mod source;

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::corpus::Corpus;
use crate::support::error::{Error, Result, error};
use crate::support::memory::Text;
use crate::support::meter::{Job, Meter};
use crate::support::options::Options;
use crate::tree::Tree;
use crate::tree::batch::Batch;

fn read_batch(bytes: &[u8], meter: &mut Meter<'_>) -> Result<Batch> {
    let mut batch = Batch::default();
    bracket::read(source::decode(bytes)?, &mut batch, meter)?;
    Ok(batch)
}

impl Tree {
    /// Reads text that holds exactly one tree, such as `{a{b}{c}}`. Vertices are numbered as written.
    pub fn parse(text: impl AsRef<[u8]>, options: &Options<'_>) -> Result<Self> {
        let batch = read_batch(text.as_ref(), &mut Job::new(options).meter())?;
        match batch.trees.len() {
            1 => batch.tree(0),
            0 => Err(error!(Parse, "the text holds no tree").at(1, 1)),
            count => Err(error!(Parse, "the text holds {count} trees, not one; read it as a corpus")),
        }
    }

    /// The tree in bracket notation, on one line, with siblings in canonical order. Two trees have the
    /// same text exactly when they are isomorphic.
    pub fn write(&self, _options: &Options<'_>) -> Result<String> {
        let mut text = Text::default();
        bracket::write(self, &mut text)?;
        Ok(text.into_string())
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

impl Corpus {
    /// Reads text that holds any number of trees.
    pub fn parse(text: impl AsRef<[u8]>, options: &Options<'_>) -> Result<Self> {
        let job = Job::new(options);
        let batch = read_batch(text.as_ref(), &mut job.meter())?;
        drop(text);
        Self::from_batch(batch, &mut job.meter())
    }

    /// Reads a file that holds any number of trees.
    pub fn read(path: impl AsRef<Path>, options: &Options<'_>) -> Result<Self> {
        let path = path.as_ref();
        source::read_file(path)
            .and_then(|bytes| Self::parse(bytes, options))
            .map_err(|error| error.within(path.display()))
    }
}
