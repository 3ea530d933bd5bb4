//! Checking a group of records, and handing its trees to the reading.

use super::links::{Doubt, Flaw};
use super::salvage::intended_trees;
use super::{Group, Records, Style};
use crate::format::reading::Reading;
use crate::format::text::error_at;
use crate::support::error::{Error, Result};
use crate::support::lists::Lists;
use crate::support::memory::{Allocated, Grow, Text, collect, filled};
use crate::support::names::Excerpt;
use crate::support::options::Orphans;
use crate::tree::NONE;
use crate::tree::validate::TreeChecker;

impl Records {
    pub(super) fn add_group(
        &mut self,
        reading: &mut Reading<'_>,
        group: Group<'_>,
        style: Style<'_>,
    ) -> Result<()> {
        let record = |vertex| self.list[group.record(vertex) as usize];
        let ends = |vertex| (record(vertex).id, record(vertex).parent);
        let is_root = |vertex| self.doubted.binary_search(&group.record(vertex)).is_ok();
        self.links.link(group.count, ends, style, is_root, &mut self.ids, reading)?;
        self.note_marks(reading, group, style)?;
        self.warn_of_doubt(reading, group)?;
        let (is_named, mut is_dropped) = (!self.trees.get(group.tree).is_empty(), Vec::new());
        if !is_named {
            self.links.shrink();
        }
        match self.first_fault(reading, group, style)? {
            Some(cause) if is_named || !reading.options.skip_bad => return reading.skip_tree(cause),
            Some(_) => is_dropped = self.drop_bad_trees(reading, group, style)?,
            None => {}
        }

        // A root that has no record comes before the vertices that do.
        let (parents, count) = (&self.links.parents, group.count as u32);
        let vertices = (count..parents.len() as u32).chain(0..count);
        let mut roots = (0..).zip(parents).filter(|&(_, &parent)| parent == NONE).map(|(root, _)| root);
        match (roots.next(), roots.next()) {
            (Some(root), other)
                if is_dropped.is_empty()
                    && (other.is_none() || is_named && reading.orphans == Orphans::Root) =>
            {
                let implied = parents.len() as u32 - count;
                let number = |vertex: u32| vertex.checked_sub(count).unwrap_or(vertex + implied);
                let outcome = self.add_tree(reading, group, root, vertices, number, style);
                return outcome.or_else(|cause| reading.skip_tree(cause));
            }
            (Some(first), Some(second)) if is_named => {
                let [mut first_text, mut second_text] = <[Text; 2]>::default();
                let first = Excerpt(self.name_and_place(group, first, &mut first_text)?.0);
                let (second, at) = self.name_and_place(group, second, &mut second_text)?;
                let (tree, second) = (Excerpt(self.trees.get(group.tree)), Excerpt(second));
                return reading.skip_tree(error_at!(at, "tree {tree} has two roots, {first} and {second}; to join them under one, add --orphans root"));
            }
            _ => {}
        }
        let (roots, mut numbers) = number_trees(parents)?;
        let trees = Lists::group(roots.len(), vertices.map(|vertex| (numbers[vertex as usize], vertex)))?;
        for (members, &root) in trees.iter().zip(&roots) {
            if is_dropped.get(root as usize) != Some(&true) {
                members.iter().zip(0..).for_each(|(&vertex, number)| numbers[vertex as usize] = number);
                let number = |vertex: u32| numbers[vertex as usize];
                self.add_tree(reading, group, root, members.iter().copied(), number, style)
                    .or_else(|cause| reading.skip_tree(cause))?;
            }
        }
        Ok(())
    }

    fn warn_of_doubt(&self, reading: &mut Reading<'_>, group: Group<'_>) -> Result<()> {
        let Some((vertex, doubt)) = self.links.doubt else { return Ok(()) };
        let at = self.place(group.record(vertex));
        match doubt {
            Doubt::Zero => reading.warn("missing", at, format_args!(
                "the parent 0 is taken to mark a root, though other roots are marked otherwise; if parents are the numbers \
                 of rows, add a column of those as the ids, and otherwise list the marks with --missing"
            )),
            Doubt::Rounded => reading.warn("rounded", at, format_args!(
                "this parent is a float too large to be exact, and may have been rounded to another id; write ids as \
                 integers or as text"
            )),
        }
    }

    fn first_fault(
        &self,
        reading: &Reading<'_>,
        group: Group<'_>,
        style: Style<'_>,
    ) -> Result<Option<Error>> {
        if !self.spoiled.is_empty() {
            if let Some(cause) = (0..group.count as u32).find_map(|vertex| self.spoiled(group.record(vertex)))
            {
                return Ok(Some(cause.repeated()));
            }
        }
        let (parents, mut flaw) = (&self.links.parents, self.links.flaws.first().copied());
        let leads_up = |(vertex, &parent): (u32, &u32)| parent < vertex || parent as usize >= group.count;
        if flaw.is_none() && !(0..).zip(parents).all(leads_up) {
            flaw =
                TreeChecker::default().vertex_on_cycle(parents)?.map(|vertex| (vertex as u32, Flaw::Cycle));
        }
        flaw.map(|flaw| self.explain(reading, group, flaw, style)).transpose()
    }

    /// Reports each bad tree of records that name none, once. Cuts their links, and says which vertices are theirs.
    fn drop_bad_trees(
        &mut self,
        reading: &mut Reading<'_>,
        group: Group<'_>,
        style: Style<'_>,
    ) -> Result<Vec<bool>> {
        let tree_of = match intended_trees(&mut self.links, matches!(style, Style::Points))? {
            Ok(trees) => trees,
            Err(orphan) => {
                let cause = self.explain(reading, group, (orphan, Flaw::Orphan), style)?;
                return Err(
                    cause.within("this cannot be skipped without a tree column, since any tree may lack it")
                );
            }
        };
        let mut is_bad = filled(false, tree_of.len())?;
        let mut is_news =
            |vertex: u32| !std::mem::replace(&mut is_bad[tree_of[vertex as usize] as usize], true);
        for (_, cause) in self.spoiled.iter().filter(|entry| is_news(entry.0)) {
            reading.skip_tree(cause.repeated())?;
        }
        for &flaw in self.links.flaws.iter().filter(|flaw| is_news(flaw.0)) {
            reading.skip_tree(self.explain(reading, group, flaw, style)?)?;
        }
        let is_dropped = collect(tree_of.iter().map(|&tree| is_bad[tree as usize]))?;
        self.links.parents.iter_mut().zip(&is_dropped).filter(|pair| *pair.1).for_each(|pair| *pair.0 = NONE);
        Ok(is_dropped)
    }

    fn name_and_place<'s>(
        &'s self,
        group: Group<'_>,
        vertex: u32,
        scratch: &'s mut Text,
    ) -> Allocated<(&'s str, usize)> {
        let child = (vertex as usize).checked_sub(group.count).map(|root| self.links.implied_roots[root]);
        let number = group.record(child.unwrap_or(vertex));
        let record = self.list[number as usize];
        Ok((
            self.ids.text(if child.is_some() { record.parent } else { record.id }, scratch)?,
            self.place(number),
        ))
    }

    /// `number` gives the place of a vertex among `members`.
    fn add_tree(
        &self,
        reading: &mut Reading<'_>,
        group: Group<'_>,
        root: u32,
        members: impl Iterator<Item = u32>,
        number: impl Fn(u32) -> u32,
        style: Style<'_>,
    ) -> Result<()> {
        let (tree, mut scratch, mut roots) = (self.trees.get(group.tree), Text::default(), 0);
        for member in members {
            let parent = self.links.parents[member as usize];
            roots += usize::from(parent == NONE);
            if let (Style::Edges(add_root), true) = (style, member as usize >= group.count) {
                let (name, at) = self.name_and_place(group, member, &mut scratch)?;
                add_root(reading, name, at)?;
                continue;
            }
            let (record, parent) = (group.record(member), if parent == NONE { NONE } else { number(parent) });
            let vertex = reading.trees().add_vertex(parent, self.list[record as usize].label_id)?;
            let values = &self.values[self.values.partition_point(|entry| entry.0 < record)..];
            for &(_, attribute, value) in values.iter().take_while(|entry| entry.0 == record) {
                reading.set_value_id(attribute, vertex, value)?;
            }
            reading.meter.tick(1)?;
        }
        let (root_name, at) = match tree.is_empty() || root as usize >= group.count {
            true => self.name_and_place(group, root, &mut scratch)?,
            false => ("", self.place(group.record(root))),
        };
        if roots > 1 {
            let top = reading.add_vertex(NONE, "", at)?;
            let below = &mut reading.trees().open_tree().0[..top as usize];
            below.iter_mut().filter(|parent| **parent == NONE).for_each(|parent| *parent = top);
        }
        reading
            .close_tree(if tree.is_empty() && !matches!(style, Style::Points) { root_name } else { tree }, at)
    }
}

/// The roots of a forest, in the order in which their trees first appear, and each vertex's tree.
fn number_trees(parents: &[u32]) -> Allocated<(Vec<u32>, Vec<u32>)> {
    let (mut roots, mut trees) = (Vec::new(), filled(NONE, parents.len())?);
    for start in 0..parents.len() {
        let mut top = start;
        while trees[top] == NONE && parents[top] != NONE {
            top = parents[top] as usize;
        }
        if trees[top] == NONE {
            trees[top] = roots.len() as u32;
            roots.try_push(top as u32)?;
        }
        let mut vertex = start;
        while vertex != top {
            trees[vertex] = trees[top];
            vertex = parents[vertex] as usize;
        }
    }
    Ok((roots, trees))
}
