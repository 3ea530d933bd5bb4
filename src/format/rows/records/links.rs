//! From the ids that records give for their parents to the parents themselves.

use super::Style;
use super::ids::{Directory, Id, Ids};
use crate::format::reading::Reading;
use crate::format::rows::spelling::{marks_root, thousands};
use crate::support::error::Result;
use crate::support::memory::{Grow, Text};
use crate::support::options::Orphans;
use crate::tree::NONE;

/// What is wrong with a vertex.
#[derive(Clone, Copy)]
pub enum Flaw {
    NoId,
    /// This earlier vertex has its id.
    Twin(u32),
    /// Its parent is no vertex's id.
    Orphan,
    /// Its parent is `1.000`, say, and both 1 and 1000 are ids.
    Thousands,
    Cycle,
}

/// Why a parent may not be what was meant.
#[derive(Clone, Copy)]
pub enum Doubt {
    /// It is `0`, which marks a root here, but so does something else.
    Zero,
    /// It was found by its value as a float, and floats this large are rounded.
    Rounded,
}

/// The parents within one *group* of records: those that name the same tree, or all of them if none does.
#[derive(Default)]
pub struct Links {
    /// For each record of the group, and then for each of `implied_roots`.
    pub parents: Vec<u32>,
    /// In an edge list a root has no record. These are the records that first name each.
    pub implied_roots: Vec<u32>,
    /// All but cycles. An orphan has no parent in `parents`.
    pub flaws: Vec<(u32, Flaw)>,
    /// The first, and its vertex.
    pub doubt: Option<(u32, Doubt)>,
    exact: Directory,
    by_number: Directory,
    scratch: [Text; 2],
}

/// How ids can be found by their value as numbers.
#[derive(Clone, Copy, PartialEq)]
enum Numbering {
    /// All are written plainly.
    Plain,
    /// All are whole numbers, and distinct as such.
    Spelled,
    Impossible,
}

impl Links {
    /// Links `count` records, of which `record` gives the id and the parent's. In an edge list, `is_root` says whether a
    /// record's parent is missing if it is no id.
    pub fn link(
        &mut self,
        count: usize,
        record: impl Fn(u32) -> (Id, Id),
        style: Style<'_>,
        is_root: impl Fn(u32) -> bool,
        ids: &mut Ids,
        reading: &mut Reading<'_>,
    ) -> Result<()> {
        let (meter, is_edge_list) = (&mut reading.meter, matches!(style, Style::Edges(_)));
        let has_named_marks = style.is_of_rows() && reading.options.missing.is_some();
        self.parents.clear();
        self.implied_roots.clear();
        self.flaws.clear();
        self.doubt = None;
        let (mut first_zero, mut has_other_mark) = (None, false);
        self.parents.make_room(count)?;
        let most = if is_edge_list { 2 * count } else { count };
        self.exact.start(most);
        let (vertices, mut are_plain) = (0..count as u32, true);
        for vertex in vertices.clone() {
            let id = record(vertex).0;
            are_plain &= id.is_plain() || id == Id::EMPTY;
            let flaw = if id == Id::EMPTY {
                Some(Flaw::NoId)
            } else {
                self.exact.enter(id, vertex)?.map(Flaw::Twin)
            };
            self.flaws.try_extend(flaw.map(|flaw| (vertex, flaw)))?;
            meter.tick(1)?;
        }
        let (mut numbering, mut has_plain_parent) = (are_plain.then_some(Numbering::Plain), None);
        for vertex in vertices.clone() {
            meter.tick(1)?;
            let parent = record(vertex).1;
            let mut found = self.exact.find(parent);
            let number = if found.is_none() { ids.as_number(parent)? } else { None };
            if let Some(number) = number {
                let numbering = match numbering {
                    Some(known) => known,
                    None => *numbering.insert(self.number(count, |vertex| record(vertex).0, ids)?),
                };
                found = self.find_number(number, numbering);
                if found.is_some() && is_rounded(parent, number, ids) {
                    self.doubt.get_or_insert((vertex, Doubt::Rounded));
                }
                // Where other parents are bare numbers, three zeros are no habit of the program that wrote them.
                if found.is_some() && self.may_be_thousands(parent, numbering, ids)? {
                    let is_bare = |vertex| record(vertex).1.is_plain();
                    if *has_plain_parent.get_or_insert_with(|| vertices.clone().any(is_bare)) {
                        self.flaws.try_push((vertex, Flaw::Thousands))?;
                    }
                }
            }
            let parent = match found {
                Some(found) if found == vertex && !is_edge_list => NONE,
                Some(found) => found,
                None if parent == Id::EMPTY => {
                    has_other_mark = true;
                    NONE
                }
                None if is_edge_list && is_root(vertex) => NONE,
                None if is_edge_list => {
                    let root = (count + self.implied_roots.len()) as u32;
                    self.implied_roots.try_push(vertex)?;
                    self.exact.enter(parent, root)?;
                    match (number, numbering) {
                        (Some(number), Some(Numbering::Plain)) => self.exact.enter(number, root)?,
                        (Some(number), Some(Numbering::Spelled)) => self.by_number.enter(number, root)?,
                        _ => None,
                    };
                    root
                }
                None if reading.orphans == Orphans::Root => NONE,
                None => {
                    let [text, scratch] = &mut self.scratch;
                    if has_named_marks || !marks_root(ids.text(parent, text)?, scratch)? {
                        self.flaws.try_push((vertex, Flaw::Orphan))?;
                    } else if number == Some(Id::ZERO) {
                        first_zero.get_or_insert((vertex, Doubt::Zero));
                    } else {
                        has_other_mark = true;
                    }
                    NONE
                }
            };
            self.parents.try_push(parent)?;
        }
        self.doubt = self.doubt.or(first_zero.filter(|_| has_other_mark && style.is_of_rows()));
        Ok(self.parents.try_resize(count + self.implied_roots.len(), NONE)?)
    }

    /// Frees what only linking needs.
    pub fn shrink(&mut self) {
        (self.exact, self.by_number) = Default::default();
    }

    fn number(&mut self, count: usize, id_of: impl Fn(u32) -> Id, ids: &mut Ids) -> Result<Numbering> {
        self.by_number.start(2 * count);
        for vertex in (0..count as u32).filter(|&vertex| id_of(vertex) != Id::EMPTY) {
            let Some(number) = ids.as_number(id_of(vertex))? else { return Ok(Numbering::Impossible) };
            if self.by_number.enter(number, vertex)?.is_some_and(|other| id_of(other) != id_of(vertex)) {
                return Ok(Numbering::Impossible);
            }
        }
        Ok(Numbering::Spelled)
    }

    fn find_number(&self, number: Id, numbering: Numbering) -> Option<u32> {
        match numbering {
            Numbering::Plain => self.exact.find(number),
            Numbering::Spelled => self.by_number.find(number),
            Numbering::Impossible => None,
        }
    }

    fn may_be_thousands(&mut self, parent: Id, numbering: Numbering, ids: &mut Ids) -> Result<bool> {
        let Some(digits) = ids.stored_text(parent).and_then(thousands) else { return Ok(false) };
        let grouped = &mut self.scratch[0];
        grouped.clear();
        write!(grouped, "{digits}000")?;
        let other = ids.id(grouped)?;
        Ok(self.find_number(other, numbering).is_some())
    }
}

/// Whether a parent is written as a float, and its whole `number` is past those that a double holds exactly.
fn is_rounded(parent: Id, number: Id, ids: &Ids) -> bool {
    let is_large =
        |digits: &str| digits.trim_start_matches('-').parse().ok().is_none_or(|size: u64| size >= 1 << 53);
    ids.stored_text(parent).is_some_and(|text| text.contains(['e', 'E', '.']))
        && ids.stored_text(number).is_some_and(is_large)
}
