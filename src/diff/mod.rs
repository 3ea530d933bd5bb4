//! What differs between two trees: the edits of a best mapping, as a list and as an outline for people.
//!
//! `twins` improves the mapping by attributes, `sides` says what becomes of each vertex, `paths` names vertices, and `outline`
//! and `json` write it all.

mod change;
mod edits;
mod json;
mod outline;
mod paths;
mod sides;
mod twins;

pub use edits::{Edit, EditKind};

use std::fmt;

use crate::distance::Measure;
use crate::distance::custom::pair::{Pair, are_small};
use crate::support::error::{Result, error};
use crate::support::meter::Job;
use crate::support::options::{Format, Options};
use crate::tree::Tree;
use edits::Edits;

/// The edits that turn one tree into another. It prints as an outline, in which what is unchanged is folded.
pub struct Diff(Edits);

impl Tree {
    /// What differs between this tree and `other`: the edits of a best [mapping](Self::mapping), and the attributes that
    /// partners disagree on. Where equal siblings could be paired in several ways, it pairs those whose attributes agree.
    ///
    /// ```
    /// use vcpc::{Measure, Options, Tree};
    ///
    /// let (a, b): (Tree, Tree) = ("{r{a{x}}{b}}".parse()?, "{r{a{y}}{b}}".parse()?);
    /// let diff = a.diff(&b, Measure::Edit, &Options::new())?;
    /// assert_eq!(diff.to_string(), "  r (1 of 2 children unchanged)\n~   r/a: x → y\n");
    /// # Ok::<(), vcpc::Error>(())
    /// ```
    pub fn diff(&self, other: &Self, measure: Measure, options: &Options<'_>) -> Result<Diff> {
        let job = Job::new(options);
        // Of the best mappings, this way gives one that keeps the most labels, so that a move does not pass for two relabellings.
        let partners = match measure == Measure::Edit && are_small(self, other, options) {
            true => Pair::new([self, other], measure, &job.meter())?.mapping(&mut job.meter()),
            false => self.mapping(other, measure, options),
        }?;
        Edits::new([self, other], partners, &mut job.meter()).map(Diff)
    }
}

impl Diff {
    /// One for each vertex that is deleted, relabelled or inserted, and for each attribute that has changed. Those of the first
    /// tree's vertices come first, in written preorder.
    pub fn edits(&self) -> impl ExactSizeIterator<Item = Edit<'_>> {
        (0..self.0.list.len()).map(|index| self.0.edit(index))
    }

    pub(crate) fn edit(&self, index: usize) -> Edit<'_> {
        self.0.edit(index)
    }

    /// The outline, or with the format JSON an object for each edit, one a line. It is empty if nothing differs.
    pub fn write(&self, options: &Options<'_>) -> Result<String> {
        let job = Job::new(options);
        let meter = &mut job.meter();
        meter.begin(0)?;
        match options.format {
            Format::Auto => outline::write(&self.0, meter),
            Format::Json => json::write(&self.0, meter),
            _ => Err(error!(Unsupported, "a diff is written as an outline, or as JSON")),
        }
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.write(&Options::new()).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Diff {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Diff({} edits)", self.0.list.len())
    }
}
