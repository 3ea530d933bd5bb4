//! The usual names of columns and JSON keys, and the choice among several that a text has.

use crate::format::text::error_at;
use crate::support::error::Result;
use crate::support::names::{Excerpt, same_name};
use crate::support::options::{Field, Options};
use crate::support::warnings::Warnings;

/// The columns of ids and of parents that are usual only as a pair: those of spans, and of processes.
pub const PAIRS: [[&str; 2]; 2] = [["span_id", "parent_span_id"], ["pid", "ppid"]];
/// A choice among columns is settled by this many values.
pub const ENOUGH_VALUES: usize = 1000;

/// The usual names, the best first.
pub const fn usual_names(field: Field) -> &'static [&'static str] {
    match field {
        Field::Label => &["label", "name", "color", "colour"],
        Field::Id => &["id", "node_id", "node", "vertex", "child", "name", "span_id"],
        Field::Parent => &["parent", "parent_id"],
        Field::Tree => &["tree", "tree_id"],
        Field::Children => &["children"],
        Field::Source => &["source", "from", "origin"],
        Field::Target => &["target", "to", "destination"],
        Field::Weight => &["weight"],
        Field::Graph | Field::Merge | Field::Trees => &[],
    }
}

/// The names to look for: the one that the options give, or else the usual ones.
pub fn names<'a>(field: Field, options: &'a Options<'a>) -> &'a [&'a str] {
    options.fields[field as usize].as_ref().map_or(usual_names(field), std::slice::from_ref)
}

/// The same in an edge list, for its upper ends and its lower ends.
pub fn end_names<'a>(options: &'a Options<'a>) -> [&'a [&'a str]; 2] {
    let named_or =
        |field: Field, usual| options.fields[field as usize].as_ref().map_or(usual, std::slice::from_ref);
    [
        named_or(Field::Source, &["source", "from", "origin", "parent", "parent_id", "source_id", "from_id"]),
        named_or(Field::Target, &["target", "to", "destination", "child", "child_id", "target_id", "to_id"]),
    ]
}

/// A column or a key that may have the labels, or the ids of trees.
#[derive(Clone, Copy, Default)]
pub struct Tally<'n> {
    pub name: &'n str,
    /// Where its name is written.
    pub at: usize,
    /// How many vertices have it, be it as a null, and how many have a value for it.
    pub present: usize,
    pub filled: usize,
    /// It has the ids of the vertices, and so is full whatever else it is.
    pub has_ids: bool,
}

/// Chooses among some columns of `vertices`, and warns if that was close. `flag` is that of their field.
///
/// The first is taken unless it is *stray*: mostly empty, beside one that is not. Colours stand in only for a column that
/// is wholly empty, since many trees have names only on their leaves.
pub fn choose(tallies: &[Tally<'_>], vertices: usize, flag: &str, warnings: &mut Warnings) -> Result<usize> {
    let first = tallies[0];
    let is_stray = 2 * first.filled < vertices || 2 * first.present <= vertices;
    let is_color = |other: &Tally<'_>| ["color", "colour"].iter().any(|name| same_name(name, other.name));
    let stands_in = |other: &Tally<'_>| {
        let is_fuller = other.present > first.present || other.filled == vertices && !other.has_ids;
        is_stray && is_fuller && other.filled > first.filled && (first.filled == 0 || !is_color(other))
    };
    let chosen = tallies.iter().position(stands_in).unwrap_or(0);
    // Two keys that share out the vertices between them may be two words for one thing.
    let fills_gaps = |other: &Tally<'_>| other.filled > 0 && first.present + other.present <= vertices;
    let is_rival = |other: &&Tally<'_>| {
        (other.filled > first.filled || fills_gaps(other)) && !other.has_ids && (is_stray || !is_color(other))
    };
    let passed_over = if chosen == 0 { tallies[1..].iter().find(is_rival) } else { Some(&first) };
    if let Some(other) = passed_over.filter(|other| other.filled > 0 && first.filled > 0) {
        let ([taken, left], at) = ([tallies[chosen].name, other.name].map(Excerpt), other.at);
        warnings.add(flag, || {
            error_at!(
                at,
                "{taken} is taken as the {flag} field, though {left} has values too; choose with --{flag}"
            )
        })?;
    }
    Ok(chosen)
}

/// Warns of labels that were not asked for, and say nothing.
pub fn warn_of_empty_labels(name: &str, at: usize, warnings: &mut Warnings) -> Result<()> {
    warnings.add("label", || {
        error_at!(at, "every label is empty, since {} has no values; choose with --label", Excerpt(name))
    })
}
