//! The list of edits.

use super::change::Change;
use super::sides::Side;
use super::twins::trade_roles;
use crate::support::error::Result;
use crate::support::hashing::{Map, StringIds};
use crate::support::lists::Lists;
use crate::support::memory::{Grow, collect_results, filled};
use crate::support::meter::Meter;
use crate::support::names::find_name;
use crate::tree::attributes::Column;
use crate::tree::{NONE, Tree};

/// What an [`Edit`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EditKind {
    /// A vertex of the first tree has no partner.
    Delete,
    /// A vertex of the second has none.
    Insert,
    /// Partners have different labels.
    Relabel,
    /// Partners, or the two places of a vertex that has moved, have different values of an attribute. It is no part of the distance.
    Attribute,
}

/// One difference between two trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit<'a> {
    /// What it does.
    pub kind: EditKind,
    /// The vertex of the first tree. An insertion has one only if its subtree has moved from there.
    pub a: Option<u32>,
    /// The vertex of the second. A deletion has one only if its subtree has moved there.
    pub b: Option<u32>,
    /// The name of the attribute that has changed.
    pub attribute: Option<&'a str>,
}

/// An edit by the nodes of the sides. What it lacks is `NONE`.
#[derive(Clone, Copy)]
pub struct Entry {
    pub kind: EditKind,
    pub nodes: [u32; 2],
    attribute: u32,
}

pub struct Edits {
    pub sides: [Side; 2],
    /// The place of each attribute among those of each tree.
    attributes: Vec<[Option<usize>; 2]>,
    pub list: Vec<Entry>,
}

impl Edits {
    pub fn new(trees: [&Tree; 2], mut partners: Vec<u32>, meter: &mut Meter<'_>) -> Result<Self> {
        let attributes = pair_attributes(trees)?;
        if !attributes.is_empty() {
            let [own, others] = &numbered_values(trees, &attributes)?;
            trade_roles(trees[0], &mut partners, [own, others], meter)?;
            let mut backwards = turned(&partners, trees[1].size())?;
            trade_roles(trees[1], &mut backwards, [others, own], meter)?;
            partners = turned(&backwards, trees[0].size())?;
        }
        let sides = Side::both(trees, [&partners, &turned(&partners, trees[1].size())?], meter)?;
        let mut edits = Self { sides, attributes, list: Vec::new() };
        edits.list = edits.entries(meter)?;
        Ok(edits)
    }

    fn entries(&self, meter: &mut Meter<'_>) -> Result<Vec<Entry>> {
        let ([a, b], mut list) = (&self.sides, Vec::new());
        let entry = |kind, nodes| Entry { kind, nodes, attribute: NONE };
        for (node, &partner) in (0..).zip(&a.partners) {
            meter.tick(1 + self.attributes.len())?;
            let partner = if partner == NONE {
                list.try_push(entry(EditKind::Delete, [node, a.moved[node as usize]]))?;
                a.moved[node as usize]
            } else {
                partner
            };
            if partner == NONE {
                continue;
            } else if a.tree.label_of(node) != b.tree.label_of(partner) {
                list.try_push(entry(EditKind::Relabel, [node, partner]))?;
            }
            let all = (0..self.attributes.len() as u32)
                .map(|attribute| Entry { attribute, ..entry(EditKind::Attribute, [node, partner]) });
            list.try_extend(all.filter(|&entry| self.value(entry, 0) != self.value(entry, 1)))?;
        }
        let inserted = (0..).zip(&b.partners).filter(|node| *node.1 == NONE);
        list.try_extend(inserted.map(|(node, _)| entry(EditKind::Insert, [b.moved[node as usize], node])))?;
        Ok(list)
    }

    pub fn edit(&self, index: usize) -> Edit<'_> {
        let entry = self.list[index];
        let [a, b] =
            [0, 1].map(|side| self.sides[side].tree.vertices.get(entry.nodes[side] as usize).copied());
        Edit {
            kind: entry.kind,
            a,
            b,
            attribute: self.column(entry, 0).or(self.column(entry, 1)).map(Column::name),
        }
    }

    fn column(&self, entry: Entry, side: usize) -> Option<&Column> {
        Some(&self.sides[side].tree.attributes.columns[self.attributes.get(entry.attribute as usize)?[side]?])
    }

    /// The value that an edit's attribute has on one side.
    pub fn value(&self, entry: Entry, side: usize) -> &str {
        let vertex = |node: u32| self.sides[side].tree.vertices[node as usize] as usize;
        self.column(entry, side).map_or("", |column| column.get(vertex(entry.nodes[side])))
    }

    /// If both values are numbers.
    pub fn change(&self, entry: Entry) -> Option<Change> {
        Change::between([0, 1].map(|side| self.value(entry, side)))
    }
}

/// The same mapping, from the second tree, which has `size` vertices.
fn turned(partners: &[u32], size: usize) -> Result<Vec<u32>> {
    let mut backwards = filled(NONE, size)?;
    (0..)
        .zip(partners)
        .filter(|pair| *pair.1 != NONE)
        .for_each(|(vertex, &partner)| backwards[partner as usize] = vertex);
    Ok(backwards)
}

/// The attributes of the first tree, and then those that only the second has.
fn pair_attributes([a, b]: [&Tree; 2]) -> Result<Vec<[Option<usize>; 2]>> {
    let (mut pairs, mut is_paired) = (Vec::new(), filled(false, b.attributes.columns.len())?);
    for (place, name) in a.attributes.names().enumerate() {
        let other = find_name(b.attributes.names(), name);
        other.iter().for_each(|&other| is_paired[other] = true);
        pairs.try_push([Some(place), other])?;
    }
    pairs.try_extend(
        (0..is_paired.len()).filter(|&other| !is_paired[other]).map(|other| [None, Some(other)]),
    )?;
    Ok(pairs)
}

/// For each vertex of each tree, a number for each value that it has. The numbers are equal for equal texts of one attribute.
fn numbered_values(trees: [&Tree; 2], attributes: &[[Option<usize>; 2]]) -> Result<[Lists<u32>; 2]> {
    let (mut texts, mut numbers) = (StringIds::default(), Map::default());
    let mut values_of = |side: usize| -> Result<_> {
        let mut cells = Vec::new();
        for (attribute, places) in attributes.iter().enumerate() {
            let Some(column) = places[side].map(|place| &trees[side].attributes.columns[place]) else {
                continue;
            };
            let number = |value| {
                let next = numbers.len() as u32;
                numbers.entry((attribute, texts.id(value)?), next).copied()
            };
            let own = collect_results(column.values().iter().map(number))?;
            cells.try_extend(column.cells().map(|(vertex, value)| (vertex, own[value as usize])))?;
        }
        Ok(Lists::group(trees[side].size(), cells.iter().copied())?)
    };
    Ok([values_of(0)?, values_of(1)?])
}
