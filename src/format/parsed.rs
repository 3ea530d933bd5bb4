//! What reading gives, for part of a text, a whole one, or several files.

use super::plan::Setting;
use crate::support::error::{Error, Result, error};
use crate::support::hashing::StringIds;
use crate::support::memory::{Grow, collect_results, shown};
use crate::support::names::{Excerpt, Listed, find_name};
use crate::support::options::{ALL_ATTRIBUTES, Format, Options};
use crate::support::warnings::{Warnings, whole};
use crate::tree::attributes::{Column, Pairing, unknown_attribute};
use crate::tree::batch::Batch;

#[derive(Default)]
pub struct Parsed {
    pub batch: Batch,
    /// That of one text.
    pub format: Format,
    /// Why each bad tree was left out, in the order of the text.
    pub skipped: Vec<Error>,
    /// The names of the attributes that the text has, whether or not they were kept.
    pub offered: StringIds,
    pub warnings: Warnings,
    /// The bits of the settings that some reader had a use for.
    pub used: u32,
    /// The text may hold no tree and still be well formed.
    pub may_be_empty: bool,
    /// A tree that was never closed has been skipped, so no later one may run past the start of the next.
    pub is_wary: bool,
    has_earlier_trees: bool,
}

impl Parsed {
    /// Trees that come from no text. Those that were `offered` with them need not have been kept.
    pub fn of(batch: Batch, offered: StringIds) -> Self {
        Self { batch, offered, ..Self::default() }
    }

    /// What the trees after these are added to: it has no trees, but knows what has been seen.
    pub fn sequel(&self) -> Result<Self> {
        let mut next = Self {
            used: self.used,
            is_wary: self.is_wary,
            has_earlier_trees: self.has_trees(),
            ..Self::default()
        };
        self.offered.iter().try_for_each(|name| next.offered.id(name).map(drop))?;
        let columns = self.batch.trees.attributes.names().map(Column::new);
        next.batch.trees.attributes.columns = collect_results(columns)?;
        Ok(next)
    }

    /// Whether there are trees, here or before.
    pub fn has_trees(&self) -> bool {
        self.has_earlier_trees || self.batch.trees.len() > 0
    }

    pub fn append(&mut self, other: Self, pairing: Pairing) -> Result<()> {
        other.offered.iter().try_for_each(|name| self.offered.id(name).map(drop))?;
        self.skipped.try_extend(other.skipped)?;
        self.warnings.append(other.warnings)?;
        self.used |= other.used;
        self.is_wary |= other.is_wary;
        self.has_earlier_trees |= other.has_earlier_trees;
        self.batch.append(other.batch, pairing)
    }

    /// Gives each tree that has no id the name of its file, and its number there if it is not the only one. The file has
    /// `earlier` trees before these.
    pub fn name_trees(&mut self, file: impl std::fmt::Display, earlier: u64) -> Result<()> {
        let (is_only, name) = (earlier == 0 && self.batch.trees.len() == 1, shown(file)?);
        Ok(self.batch.trees.rename(|tree, old, id| match old {
            "" if is_only => id.push(&name),
            "" => write!(id, "{}:{}", &*name, earlier + tree as u64),
            _ => id.push(old),
        })?)
    }

    /// Turns the places of warnings and of skipped trees into what the user is told.
    pub fn reword(&mut self, mut change: impl FnMut(Error) -> Error) -> Result<()> {
        self.warnings.reword(&mut change)?;
        self.skipped = collect_results(self.skipped.drain(..).map(|cause| whole(change(cause))))?;
        Ok(())
    }

    /// Checks the options against all that has been read, and gives the warnings. `at_start` places one about an option.
    pub fn finish(mut self, options: &Options<'_>, at_start: impl Fn(Error) -> Error) -> Result<Self> {
        self.check_attributes(options)?;
        self.warn_of_options(options, at_start).map(|()| self)
    }

    /// As [`Self::finish`], where more trees may follow. Those may yet have an attribute, so for now it is empty.
    pub fn finish_for_now(mut self, options: &Options<'_>) -> Result<Self> {
        let attributes = &mut self.batch.trees.attributes;
        for &name in options.attributes.iter().filter(|&&name| name != ALL_ATTRIBUTES) {
            if attributes.find(name).is_none() {
                attributes.place_of(name)?;
            }
        }
        self.warnings.deliver(options).map(|()| self)
    }

    pub fn warn_of_options(
        &mut self,
        options: &Options<'_>,
        at_start: impl Fn(Error) -> Error,
    ) -> Result<()> {
        for (setting, flag) in Setting::ALL.into_iter().filter(|(setting, _)| self.used & setting.bit() == 0)
        {
            if let Some(value) = setting.value(options)?.filter(|_| self.has_trees()) {
                let message = error!(
                    Parse,
                    "--{flag} {} does nothing, since these trees have no use for it",
                    Excerpt(&value)
                );
                self.warnings.add(flag, || at_start(message))?;
            }
        }
        self.warnings.deliver(options)
    }

    /// Checks that the text had every attribute that was asked for by name. With no trees, it has them all.
    fn check_attributes(&mut self, options: &Options<'_>) -> Result<()> {
        let (has_trees, trees) = (self.has_trees(), &mut self.batch.trees);
        for &name in options.attributes.iter().filter(|&&name| name != ALL_ATTRIBUTES) {
            match find_name(trees.attributes.names(), name) {
                Some(_) => {}
                None if !has_trees => drop(trees.attributes.place_of(name)?),
                None if self.offered.len() == 0 => {
                    return Err(error!(
                        BadArgument,
                        "there is no attribute {name:?}: these trees have only labels"
                    ));
                }
                None => {
                    let has_features = self.offered.find("feats").is_some();
                    let features =
                        if has_features { ", and each feature as feats.NAME or misc.NAME" } else { "" };
                    return Err(unknown_attribute(
                        name,
                        format_args!("{}{features}", Listed(self.offered.iter())),
                    ));
                }
            }
        }
        Ok(())
    }
}
