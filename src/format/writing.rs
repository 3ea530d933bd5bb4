//! Text from trees.

use std::fmt;

use super::{bracket, json, newick};
use crate::support::error::{Result, error};
use crate::support::memory::{Allocated, Text};
use crate::support::names::{Excerpt, same_name};
use crate::support::options::{ALL_ATTRIBUTES, Format, Options};
use crate::support::warnings::Warnings;
use crate::tree::Tree;
use crate::tree::attributes::Attributes;

/// The function that writes trees with these attributes. It warns of those that the format would leave out.
pub fn writer(attributes: &Attributes, options: &Options<'_>) -> Result<fn(&Tree, &mut Text) -> Allocated> {
    match options.format {
        Format::Auto | Format::Bracket => Ok(bracket::write),
        Format::Newick => {
            let mut warnings = Warnings::default();
            if let Some(column) = attributes.columns.iter().find(|column| !newick::holds(column)) {
                let name = Excerpt(column.name());
                warnings.add("attributes", || {
                    error!(Unsupported, "values of {name} are left out, since Newick holds only lengths that are numbers; write JSON, or keep fewer --attributes")
                })?;
            }
            warnings.deliver(options).map(|()| newick::write as _)
        }
        Format::Json => {
            let is_named = |name| {
                options.attributes.iter().any(|&wanted| wanted == ALL_ATTRIBUTES || same_name(wanted, name))
            };
            match attributes.names().find(|&name| json::needs_escape(name) && !is_named(name)).map(Excerpt) {
                Some(name) => Err(error!(
                    Unsupported,
                    "the attribute {name} would be taken for a key of the tree; name it among the attributes of the options, and it is written under another key"
                )),
                None => Ok(json::write),
            }
        }
        _ => Err(error!(Unsupported, "trees are written as bracket notation, Newick or JSON")),
    }
}

impl Tree {
    /// The tree in the format of `options`, on one line, with siblings in canonical order. Two trees have the same text
    /// exactly when they are isomorphic, except that JSON shows their attributes too, and Newick their `length`.
    pub fn write(&self, options: &Options<'_>) -> Result<String> {
        let mut text = Text::default();
        writer(&self.attributes, options)?(&*self.arranged(options)?, &mut text)?;
        Ok(text.into_string())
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
