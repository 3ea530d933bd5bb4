//! Trees from a *frame*: typed columns in Arrow's layout. `ffi/arrow.rs` makes one from a stream.

mod column;
mod rows;

pub use column::{Column, Fixed, Meaning, Values};
pub use rows::{Chunk, Frame};

use super::reading::Reading;
use super::rows::roles::{Kind, Roles, kind_of, kinds, names_columns};
use super::rows::trees::{TreeColumn, refuse_other_trees};
use super::rows::{Rows, vertices};
use crate::support::error::Result;
use crate::support::names::{Excerpt, same_name};
use crate::support::options::ALL_ATTRIBUTES;
use crate::tree::attributes::Pairing;
use rows::ByTree;

impl Frame<'_> {
    pub fn read(&self, reading: &mut Reading<'_>) -> Result<()> {
        let options = reading.options;
        if self.places().is_empty() {
            return Ok(());
        }
        for &(column, kind) in &self.unread {
            let name = self.header.get(column);
            if options.attributes.iter().any(|&wanted| wanted == ALL_ATTRIBUTES || same_name(wanted, name)) {
                reading.warn(name, 0, format_args!("the values of {} are left out, since the Arrow type {kind:?} is not read; cast it to strings", Excerpt(name)))?;
            }
        }
        let first = kinds(options).next().expect("some kind is looked for");
        let required @ (kind, [upper, lower]) = kind_of(&self.header, options).unwrap_or(first);
        let is_unknown = kind_of(&self.header, options).is_none() && !names_columns(options);
        if let Some(trees) = (kind == Kind::Tree || is_unknown)
            .then(|| TreeColumn::choose(self, reading))
            .transpose()?
            .flatten()
        {
            return trees.read(reading, self);
        }
        if kind == Kind::Edge && !names_columns(options) {
            refuse_other_trees(
                self,
                [self.header.column(upper)?, self.header.column(lower)?],
                &reading.meter,
            )?;
        }
        let roles = Roles::choose(self, required, reading)?;
        self.read_vertices(reading, &roles)
    }

    /// Unlike a text, a frame can be read in any order. So even scattered rows need memory for only one tree at a time.
    fn read_vertices(&self, reading: &mut Reading<'_>, roles: &Roles) -> Result<()> {
        if let Some(parsed) = vertices::read_tree_by_tree(reading, self, roles)? {
            return reading.parsed.append(parsed, Pairing::Exact);
        }
        if let Some(tree) = roles.linkage.tree.filter(|_| u32::try_from(self.places().end).is_ok()) {
            let sorted = ByTree::new(self, tree, &reading.meter)?;
            if let Some(mut parsed) = vertices::read_tree_by_tree(reading, &sorted, roles)? {
                parsed.reword(|warning| match warning.byte() {
                    Some(place) => warning.at_byte(sorted.row(place)),
                    None => warning,
                })?;
                return reading.parsed.append(parsed, Pairing::Exact);
            }
        }
        vertices::read_whole(reading, self, roles)
    }
}
