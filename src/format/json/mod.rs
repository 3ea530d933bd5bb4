//! JSON and JSON Lines.
//!
//! A text is a series of lists (`items`), and each item is parsed into a `tape`. `layout` finds whether a list is one table
//! of `rows`, or whether each item stands alone, as a `nested` tree, a `graph` or a data frame. The formats `document`
//! and `trace` are JSON too.

mod attributes;
pub mod document;
mod graph;
mod items;
mod keys;
mod labels;
mod layout;
mod nested;
mod printed;
mod rows;
mod strays;
mod syntax;
mod tape;
pub mod trace;
mod write;

pub use write::{needs_escape, write, write_string};

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::evidence::{Evidence, Sample};
use super::reading::Reading;
use super::rows::fields::{ENOUGH_VALUES, names};
use super::rows::roles::{Roles, kind_of, kinds};
use super::rows::{Rows, vertices};
use super::text::{error_at, offset, opens_json, skip_comments};
use crate::support::error::Result;
use crate::support::meter::Job;
use crate::support::options::Field;
use items::{Items, line_of_array};
use keys::{Keys, check_named_keys};
use labels::{Census, Labels};
use layout::{Company, Item, Layout, survey};
use nested::Nest;
use rows::{Columns, JsonRows};
use syntax::{byte, space};
use tape::{Tape, Value};

pub fn evidence(sample: &Sample<'_>) -> Result<Option<Evidence>> {
    let (text, options) = (sample.body, Default::default());
    let is_one_array = || {
        let mut tape = Tape::default();
        match tape.parse(text, 0, &mut Job::new(&options).meter()).map(drop) {
            Err(cause) if cause.byte().is_none() => Err(cause),
            parsed => Ok(parsed.is_ok() && space(text, tape.end) == text.len()),
        }
    };
    // What Python prints for a dict is taken for JSON, and told that it is none. But `{'a': 1}` is a vertex.
    let is_python = || {
        let fields = [Field::Label, Field::Id, Field::Parent, Field::Children, Field::Source];
        let keys = fields.into_iter().flat_map(|field| names(field, sample.options)).chain(&["nodes"]);
        let words = sample.head().split('\'');
        text.strip_prefix('{')
            .is_some_and(|rest| rest.trim_ascii_start().trim_start_matches('u').starts_with('\''))
            && words.clone().zip(words.skip(1)).any(|(word, after)| {
                after.starts_with(':') && keys.clone().any(|key| key.eq_ignore_ascii_case(word))
            })
    };
    Ok((opens_json(text) || is_python() || text.starts_with('[') && is_one_array()?)
        .then_some(Evidence::Grammar))
}

pub fn read(reading: &mut Reading<'_>) -> Result<()> {
    let (text, options) = (reading.text, reading.options);
    let start = offset(text, skip_comments(text));
    if start == text.len() {
        return Ok(());
    }
    if options.named(Field::Trees).is_some() {
        return Err(error_at!(start, "a column of trees is read only from a table; write this as CSV"));
    }
    let keys = Keys::new(options)?;
    let (mut reader, mut at) =
        (Reader { keys: &keys, tape: Tape::default(), nest: Nest::default(), labels: None }, start);
    if text[start..].contains('{') {
        check_named_keys(text, start, options)?;
    }
    while at < text.len() {
        // Threads pay only for a list that may be most of the text.
        at = space(text, reader.read_lists(at, at == start, reading)?);
    }
    reading.allow_no_trees(start, "this JSON has no objects")
}

struct Reader<'k, 'a> {
    keys: &'k Keys<'k>,
    tape: Tape<'a>,
    nest: Nest,
    /// Chosen at the first list of trees.
    labels: Option<Labels>,
}

impl<'a> Reader<'_, 'a> {
    /// Reads the list at `at`, or the lists in an array of arrays, and returns where that ends.
    fn read_lists(&mut self, at: usize, may_share: bool, reading: &mut Reading<'a>) -> Result<usize> {
        let (text, mut outer) = (reading.text, Items::new(reading.text, at));
        if let Some(line) =
            (reading.options.skip_bad && byte(text, at) == b'[').then(|| line_of_array(text, at)).flatten()
        {
            if let Err(cause) = self.tape.parse(&text[..line], at, &mut reading.meter) {
                return reading.skip_tree(cause).map(|()| line);
            }
        }
        if outer.has_ended || byte(text, outer.at) != b'[' {
            return self.read_list(outer, may_share, reading);
        }
        while !outer.has_ended {
            let inner = Items::new(text, outer.at);
            if byte(text, outer.at) != b'[' {
                return Err(error_at!(outer.at, "expected an array, like those before"));
            } else if !inner.has_ended && byte(text, inner.at) != b'{' {
                self.tape.parse(text, outer.at, &mut reading.meter)?.expect_object()?;
            }
            outer.pass(self.read_list(inner, false, reading)?)?;
        }
        Ok(outer.at)
    }

    /// Returns where the list ends.
    fn read_list(
        &mut self,
        mut items: Items<'a>,
        may_share: bool,
        reading: &mut Reading<'a>,
    ) -> Result<usize> {
        let company = match survey(items, &mut self.tape, self.keys, reading)? {
            Layout::Trees(company) => company,
            Layout::Records(rows, end) => return read_rows(&rows, reading).map(|()| end),
        };
        if self.labels.is_none() && !items.has_ended {
            self.labels = Some(self.choose_labels(items, reading)?);
        }
        // The first item is on the tape already, and may be the whole text.
        let (text, first) = (reading.text, items.at);
        self.read_trees(&mut items, if may_share { first + 1 } else { text.len() }, company, reading)?;
        if items.has_ended {
            return Ok(items.at);
        }
        let (keys, labels, goes_on) = (self.keys, self.labels, AtomicBool::new(false));
        reading.in_parts(
            items.at..text.len(),
            |place| items.guess_start(place),
            |reading, part| {
                let mut items = Items::from(items, part.start);
                Reader { keys, tape: Tape::default(), nest: Nest::default(), labels }
                    .read_trees(&mut items, part.end, company, reading)?;
                let end = space(text, items.at);
                // A part that started within a tree ends so, and is thrown away.
                if items.has_ended && matches!(byte(text, end), b'}' | b']' | b',') {
                    return Err(error_at!(end, "expected a JSON value"));
                }
                goes_on.fetch_or(items.has_ended && end < text.len(), Relaxed);
                Ok(if items.has_ended { text.len() } else { end })
            },
        )?;
        // The threads cannot say where the list ends, since some may have gone astray.
        if goes_on.into_inner() {
            while items.next(&mut self.tape, usize::MAX, &mut reading.meter)?.is_some() {}
        }
        Ok(if items.has_ended { items.at } else { text.len() })
    }

    fn choose_labels(&mut self, mut items: Items<'a>, reading: &mut Reading<'_>) -> Result<Labels> {
        let (mut census, most) = (Census::default(), 4 * ENOUGH_VALUES);
        let stop = if reading.options.named(Field::Label).is_some() { 0 } else { items.at + (1 << 20) };
        while let Some(item) = items.next(&mut self.tape, stop, &mut reading.meter)? {
            let counted = item.and_then(|item| match Item::of(item, self.keys)? {
                Item::Nested | Item::Flat => {
                    self.nest.walk(item, most, &[], self.keys, reading.options)?;
                    census.add_tree(self.nest.vertices(item), self.keys)
                }
                Item::Graph(graph) => census.add_tree(graph.nodes.parts().take(most), self.keys),
                Item::Frame(_) | Item::Printed(_) => Ok(()),
            });
            // A bad tree is for the reader to report.
            counted.or_else(|cause| cause.byte().map(drop).ok_or(cause))?;
            if census.vertices >= ENOUGH_VALUES {
                break;
            }
        }
        census.choose(reading)
    }

    /// Reads the items that start before `stop`, each of which stands alone.
    fn read_trees(
        &mut self,
        items: &mut Items<'a>,
        stop: usize,
        company: Company,
        reading: &mut Reading<'_>,
    ) -> Result<()> {
        let (keys, labels, nest) = (self.keys, self.labels.unwrap_or_default(), &mut self.nest);
        let mut read = |item: Value<'_, 'a>, reading: &mut Reading<'_>| match Item::of(item, keys)? {
            Item::Flat if company == Company::Others && item.has(keys.parent) => {
                Err(error_at!(item.at, "this is a record, but what comes before it is not"))
            }
            Item::Nested => nest.read(item, false, labels, keys, reading),
            Item::Flat => nest.read(item, company != Company::Nested, labels, keys, reading),
            Item::Graph(graph) => graph.read(labels, keys, &mut nest.scratch, reading),
            Item::Frame(orientation) => {
                read_rows(&JsonRows::new(orientation, Columns::new(item.tape.text, item.at))?, reading)
            }
            Item::Printed(tree) => printed::read(item, tree, &mut nest.scratch[0], reading),
        };
        while let Some(item) = items.next(&mut self.tape, stop, &mut reading.meter)? {
            item.and_then(|item| read(item, reading)).or_else(|cause| reading.skip_tree(cause))?;
        }
        Ok(())
    }
}

fn read_rows(rows: &dyn Rows, reading: &mut Reading<'_>) -> Result<()> {
    // With no kind that fits, the first says what is lacking. A frame with no rows has no columns either.
    let kind = kind_of(rows.header(), reading.options).or(kinds(reading.options).next());
    let Some(kind) = kind.filter(|_| rows.header().len() > 0) else { return Ok(()) };
    let roles = Roles::choose(rows, kind, reading)?;
    vertices::read(reading, rows, &roles)
}
