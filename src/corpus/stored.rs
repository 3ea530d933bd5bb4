//! A saved or packed corpus as something that is read, so that the options for reading apply to it as they do to text.

use crate::format::Parsed;
use crate::format::reading::Reading;
use crate::support::error::{Error, Result};
use crate::support::hashing::StringIds;
use crate::support::memory::collect_results;
use crate::support::meter::Meter;
use crate::support::names::{find_name, same_name};
use crate::support::options::{ALL_ATTRIBUTES, Options};
use crate::tree::attributes::{Attributes, Column, split_feature_name};
use crate::tree::batch::{Batch, FlatTrees};
use crate::tree::label::Palette;
use crate::tree::shapes::Shapes;

pub struct Stored {
    pub palette: Palette,
    pub trees: FlatTrees,
    /// The shapes and that of each tree, if they were stored too.
    pub shapes: Option<(Shapes, Vec<u32>)>,
    /// The names of all its attributes, whether or not they were loaded.
    pub offered: StringIds,
}

/// The attributes that the options ask for, of those with these `names`, and all the names. `load` gives one.
pub fn chosen_attributes<'n>(
    names: impl Iterator<Item = &'n str> + Clone,
    options: &Options<'_>,
    mut load: impl FnMut(&str) -> Result<Column>,
) -> Result<(Attributes, StringIds)> {
    let (mut chosen, mut offered) = (Attributes::default(), StringIds::default());
    for name in names.clone() {
        offered.id(name)?;
        if options.attributes.iter().any(|&wanted| wanted == ALL_ATTRIBUTES || same_name(wanted, name)) {
            chosen.push(load(name)?)?;
        }
    }
    // As in CoNLL-U, a feature that no word happens to have is still an attribute.
    for &wanted in options.attributes {
        let Some((list, feature)) = split_feature_name(wanted).filter(|_| chosen.find(wanted).is_none())
        else {
            continue;
        };
        if let Some(list) = find_name(names.clone(), list) {
            chosen.push(load(offered.get(list as u32))?.of_feature(wanted, feature)?)?;
        }
    }
    Ok((chosen, offered))
}

impl Stored {
    /// The trees as a reader of text would give them.
    pub fn into_parsed(self, meter: &mut Meter<'_>) -> Result<Parsed> {
        let Self { palette, trees, offered, .. } = self;
        if !meter.job.options.reshapes() {
            return Ok(Parsed::of(Batch::of(trees, &palette)?, offered));
        }
        // The place of a tree is its number.
        let in_tree = |remark: Error| match remark.byte() {
            Some(tree) => remark.nowhere().within(format_args!("tree {tree}")),
            None => remark,
        };
        let mut reading = Reading::new("", meter.twin());
        reading.parsed = Parsed::of(Batch::of(FlatTrees::default(), &palette)?, offered);
        let columns = &trees.attributes.columns;
        let kept = collect_results(columns.iter().map(|column| reading.keep(column.name())))?;
        for tree in 0..trees.len() {
            for (vertex, at) in (0..).zip(trees.range(tree)) {
                reading.trees().add_vertex(trees.parents[at], trees.colors[at])?;
                columns
                    .iter()
                    .zip(&kept)
                    .try_for_each(|(column, &kept)| reading.set(Some(kept), vertex, column.get(at)))?;
                reading.meter.tick(1 + columns.len())?;
            }
            reading
                .close_tree(trees.id(tree), tree)
                .or_else(|cause| reading.skip_tree(cause))
                .map_err(in_tree)?;
        }
        reading.parsed.reword(in_tree).map(|()| reading.parsed)
    }
}
