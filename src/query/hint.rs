//! Likely slips in a query: a value that occurs nowhere is usually a slip of the pen.

use super::Query;
use super::block::Blocks;
use super::hosts::Hosts;
use super::source::Source;
use super::syntax::{Attribute, Check};
use crate::corpus::Corpus;
use crate::support::bits::Bits;
use crate::support::error::Result;
use crate::support::hashing::StringIds;
use crate::support::memory::{Allocated, Grow, Text, collect};
use crate::support::meter::Meter;
use crate::support::names::Excerpt;
use crate::support::options::Options;

const MOST_HINTS: usize = 3;
const VERTICES_AT_ONCE: usize = 1024;
/// Values are compared by this many characters at their start.
const MOST_CHARACTERS: usize = 64;
/// The cost of one edit, where a change of letter case costs 1.
const EDIT: usize = MOST_CHARACTERS;
/// Shorter values are often one edit apart by chance.
const LEAST_BYTES_IN_SLIP: usize = 4;

impl Query {
    /// Lines that point out likely slips. If the query finds nothing, they name its first few values that no vertex has, each
    /// with the nearest value that one does have. Otherwise they name only those that are one edit from such a value, since a
    /// slip after a `!` gives too many results. The wording is for people, and may change.
    pub fn hint_in<'a>(&self, hosts: impl Into<Hosts<'a>>, options: &Options<'_>) -> Result<String> {
        hosts.into().with_corpus(options, |corpus, meter| {
            let has_results = self.cursor_in(corpus, options)?.next().transpose()?.is_some();
            let (plan, mut hints) = (self.plan(corpus, meter)?, StringIds::default());
            let mut hint = Text::default();
            for (number, name) in (0..).zip(self.attribute_names()) {
                let source = plan.source(&self.syntax, Attribute::Stored(number));
                if hints.len() < MOST_HINTS && !has_any_value(source, corpus, meter)? {
                    hint.clear();
                    write!(hint, "no vertex has a value for {name}")?;
                    hints.id(&hint)?;
                }
            }
            // A test that no value passes explains most, so those come first.
            let mut tests = collect(0..self.syntax.tests.len())?;
            tests.sort_unstable_by_key(|&test| (!plan.passing[test].is_empty(), test));
            let (mut in_use, mut in_use_for) = (ValuesInUse::default(), None);
            for test in tests.into_iter().map(|test| &self.syntax.tests[test]) {
                let (Check::OneOf { values, .. }, Attribute::Label | Attribute::Stored(_)) =
                    (&test.check, test.attribute)
                else {
                    continue;
                };
                if in_use_for.replace(test.attribute) != Some(test.attribute) {
                    in_use = ValuesInUse::default();
                }
                let (source, wanted) = (plan.source(&self.syntax, test.attribute), values.texts.iter());
                let needs_all = !has_results && !values.expressions.is_empty();
                let present = in_use.find(source, corpus, (!needs_all).then_some(wanted), meter)?;
                let name = match test.attribute {
                    Attribute::Stored(number) => self.syntax.stored_attributes.get(number),
                    _ => "label",
                };
                for value in values.texts.iter().filter(|value| present.find(value).is_none()) {
                    if hints.len() == MOST_HINTS {
                        break;
                    }
                    let near = nearest(value, present, meter)?;
                    let is_slip =
                        value.len() >= LEAST_BYTES_IN_SLIP && near.is_some_and(|(cost, _)| cost <= EDIT);
                    if has_results && !is_slip && value != ".." {
                        continue;
                    }
                    hint.clear();
                    // Advice follows a semicolon. The command compares what comes before that from batch to batch.
                    write!(hint, "no vertex has the {name} {}", Excerpt(value))?;
                    match near {
                        _ if value == ".." => write!(hint, "; for a descendant, write ..{{ with no space")?,
                        Some((_, near)) => write!(hint, "; the nearest is {}", Excerpt(near))?,
                        None => {}
                    }
                    hints.id(&hint)?;
                }
                for expression in values.expressions.iter().filter(|_| !has_results) {
                    meter.tick(present.len())?;
                    if hints.len() < MOST_HINTS && !present.iter().any(expression.matcher()) {
                        hint.clear();
                        write!(
                            hint,
                            "no {name} matches /{}/, which must match a whole value",
                            expression.pattern()
                        )?;
                        hints.id(&hint)?;
                    }
                }
            }
            hint.clear();
            hints.iter().try_for_each(|line| writeln!(hint, "{line}"))?;
            Ok(hint.into_string())
        })
    }
}

fn has_any_value(source: Source<'_>, corpus: &Corpus, meter: &mut Meter<'_>) -> Result<bool> {
    for vertex in 0..corpus.trees.parents.len() {
        if source.value(corpus, source.key_of_vertex(corpus, vertex).unwrap_or_default()) != "".into() {
            return Ok(true);
        }
        meter.tick(1)?;
    }
    Ok(false)
}

/// The values of one attribute on the vertices that have been looked at. A corpus may also store values of vertices that it has
/// dropped, and those do not count.
#[derive(Default)]
struct ValuesInUse {
    keys: Bits,
    values: StringIds,
    next_vertex: usize,
}

impl ValuesInUse {
    /// Looks on until it has seen all the `wanted` values, or else to the end.
    fn find<'w>(
        &mut self,
        source: Source<'_>,
        corpus: &Corpus,
        wanted: Option<impl Iterator<Item = &'w str>>,
        meter: &mut Meter<'_>,
    ) -> Result<&StringIds> {
        if self.next_vertex == 0 {
            self.keys.reset(source.key_count(corpus, Blocks::of(corpus)?))?;
        }
        let (mut missing, mut digits) = (wanted.map(Iterator::peekable), Text::default());
        while self.next_vertex < corpus.vertex_count() {
            if let Some(missing) = &mut missing {
                while missing.next_if(|value| self.values.find(value).is_some()).is_some() {}
                if missing.peek().is_none() {
                    break;
                }
            }
            let some = self.next_vertex..corpus.vertex_count().min(self.next_vertex + VERTICES_AT_ONCE);
            for key in some.clone().map(|vertex| source.key_of_vertex(corpus, vertex).unwrap_or_default()) {
                if !self.keys.contains(key) {
                    self.keys.insert(key);
                    self.values.id(source.value(corpus, key).as_text(&mut digits)?)?;
                }
            }
            self.next_vertex = some.end;
            meter.tick(some.len())?;
        }
        Ok(&self.values)
    }
}

/// The value that takes the fewest edits to become `wanted`, and of several the first in order, with that cost.
fn nearest<'a>(
    wanted: &str,
    values: &'a StringIds,
    meter: &mut Meter<'_>,
) -> Result<Option<(usize, &'a str)>> {
    let (wanted, mut rows) = (collect(wanted.chars().take(MOST_CHARACTERS))?, Default::default());
    let mut best = None;
    for value in values.iter().filter(|value| !value.is_empty()) {
        let entry = (edit_cost(&wanted, value, &mut rows)?, value);
        best = Some(best.map_or(entry, |best| entry.min(best)));
        meter.tick(wanted.len() * value.len().min(MOST_CHARACTERS))?;
    }
    Ok(best)
}

/// Adding, dropping or changing a character, or swapping two, is one edit. A change of letter case is much less. The
/// usual crates for this allocate in ways that abort.
fn edit_cost(wanted: &[char], value: &str, rows: &mut [Vec<usize>; 3]) -> Allocated<usize> {
    let change = |a: char, b: char| {
        if a == b {
            0
        } else if a.to_lowercase().eq(b.to_lowercase()) {
            1
        } else {
            EDIT
        }
    };
    let [before_last, last, row] = rows;
    last.clear();
    last.try_extend((0..=wanted.len()).map(|length| length * EDIT))?;
    let mut previous = None;
    for character in value.chars().take(MOST_CHARACTERS) {
        row.clear();
        row.try_push(last[0] + EDIT)?;
        for (index, &other) in wanted.iter().enumerate() {
            let mut cost =
                (last[index] + change(character, other)).min(last[index + 1].min(row[index]) + EDIT);
            if index > 0 && previous == Some(other) && wanted[index - 1] == character {
                cost = cost.min(before_last[index - 1] + EDIT);
            }
            row.try_push(cost)?;
        }
        std::mem::swap(before_last, last);
        std::mem::swap(last, row);
        previous = Some(character);
    }
    Ok(last[wanted.len()])
}
