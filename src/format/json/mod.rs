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
use super::text::{Locator, error_at, opens_json};
use crate::support::error::{Error, Result};
use crate::support::meter::Job;
use crate::support::options::Field;
use crate::support::warnings::whole;
use items::{Items, first_value, line_of_array};
use keys::{Keys, check_named_keys};
use labels::{Census, Labels};
use layout::{Company, Item, Layout, survey};
use nested::Nest;
use rows::{Columns, JsonRows};
use syntax::{byte, space};
use tape::{Tape, Value, never_closed};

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

/// What the earlier windows of a text have shown.
#[derive(Default)]
pub struct Bookmark {
    /// Chosen at the first list of trees.
    labels: Option<Labels>,
    /// That of the list which is still open, if one is.
    company: Option<Company>,
    /// If that is an array, its error for the case that it is never closed.
    unclosed: Option<Error>,
}

/// In place of the byte at which an array opens, if that is in an earlier window.
const EARLIER: usize = usize::MAX;

pub fn read(reading: &mut Reading<'_>, bookmark: &mut Bookmark) -> Result<()> {
    let (text, window, options, start) =
        (reading.text, reading.window, reading.options, first_value(reading));
    if start == text.len() && !window.is_continued {
        return Ok(());
    }
    if options.named(Field::Trees).is_some() {
        return Err(error_at!(start, "a column of trees is read only from a table; write this as CSV"));
    }
    if !window.is_continued && text[start..].contains('{') {
        match check_named_keys(text, start, options) {
            Err(cause) if window.is_cut && cause.byte().is_some() => return Ok(()),
            outcome => outcome?,
        }
    }
    let (keys, unclosed) = (Keys::new(options)?, bookmark.unclosed.take());
    let (tape, nest, labels) = (Tape::default(), Nest::default(), bookmark.labels);
    let (mut reader, mut at) = (Reader { keys: &keys, tape, nest, labels, stop: None }, start);
    if let Some(company) = bookmark.company.take() {
        let items = Items::resumed(text, unclosed.as_ref().map(|_| EARLIER), window.is_cut);
        at = reader.read_items(items, company, true, reading).map_err(|cause| match &unclosed {
            Some(located) if cause.byte() == Some(EARLIER) => located.repeated(),
            _ => cause,
        })?;
    }
    while space(text, at) < text.len() {
        // Threads pay only for a list that may be most of the text.
        at = reader.read_lists(space(text, at), at == start, reading)?;
    }
    (bookmark.labels, reading.unread) = (reader.labels, text.len());
    if let Some((items, company)) = reader.stop {
        let locate =
            |open| whole(Locator::starting_at(window.origin, text.as_bytes()).locate(never_closed(open)));
        bookmark.unclosed =
            if items.array == Some(EARLIER) { unclosed } else { items.array.map(locate).transpose()? };
        (bookmark.company, reading.unread) = (company, items.at);
    }
    reading.allow_no_trees(start, "this JSON has no objects")
}

struct Reader<'k, 'a> {
    keys: &'k Keys<'k>,
    tape: Tape<'a>,
    nest: Nest,
    labels: Option<Labels>,
    /// In a window that is cut, the items that are left. They have a company if their list has been begun.
    stop: Option<(Items<'a>, Option<Company>)>,
}

impl<'a> Reader<'_, 'a> {
    /// Reads the list at `at`, or the lists in an array of arrays, and returns where that ends.
    fn read_lists(&mut self, at: usize, may_share: bool, reading: &mut Reading<'a>) -> Result<usize> {
        let (text, is_cut) = (reading.text, reading.window.is_cut);
        let mut outer = Items::new(text, at, is_cut);
        if let Some(line) =
            (reading.options.skip_bad && byte(text, at) == b'[').then(|| line_of_array(text, at)).flatten()
        {
            match self.tape.parse(&text[..line], at, &mut reading.meter) {
                Err(cause) if is_cut && cause.byte().is_some() && space(text, line) == text.len() => {
                    return Ok(self.stop_before(text, at));
                }
                Err(cause) => return reading.skip_tree(cause).map(|()| line),
                Ok(_) => {}
            }
        }
        if outer.has_ended || byte(text, outer.at) != b'[' {
            return self.read_list(at, outer, may_share, reading);
        } else if is_cut {
            return Ok(self.stop_before(text, at));
        }
        while !outer.has_ended {
            let inner = Items::new(text, outer.at, false);
            if byte(text, outer.at) != b'[' {
                return Err(error_at!(outer.at, "expected an array, like those before"));
            } else if !inner.has_ended && byte(text, inner.at) != b'{' {
                self.tape.parse(text, outer.at, &mut reading.meter)?.expect_object()?;
            }
            outer.pass(self.read_list(outer.at, inner, false, reading)?)?;
        }
        Ok(outer.at)
    }

    /// Leaves the list at `at` for a later window.
    fn stop_before(&mut self, text: &'a str, at: usize) -> usize {
        self.stop = Some((Items::lines(text, at, true), None));
        text.len()
    }

    /// Reads the list at `at`, which has these items, and returns where it ends.
    fn read_list(
        &mut self,
        at: usize,
        items: Items<'a>,
        may_share: bool,
        reading: &mut Reading<'a>,
    ) -> Result<usize> {
        let company = match survey(items, &mut self.tape, self.keys, reading)? {
            Layout::Trees(company) => company,
            Layout::Records(rows, end) => return read_rows(&rows, reading).map(|()| end),
            Layout::Unknown => return Ok(self.stop_before(reading.text, at)),
        };
        if self.labels.is_none() && !items.has_ended {
            self.labels = Some(self.choose_labels(items, reading)?);
        }
        self.read_items(items, company, may_share, reading)
    }

    /// The same for items that each stand alone.
    fn read_items(
        &mut self,
        mut items: Items<'a>,
        company: Company,
        may_share: bool,
        reading: &mut Reading<'a>,
    ) -> Result<usize> {
        // The first item is on the tape already, and may be the whole text.
        let (text, first, is_cut) = (reading.text, items.at, reading.window.is_cut);
        self.read_trees(&mut items, if may_share { first + 1 } else { text.len() }, company, reading)?;
        if may_share && !items.has_ended && items.at > first {
            let (keys, labels, goes_on) = (self.keys, self.labels, AtomicBool::new(false));
            reading.in_parts(
                items.at..text.len(),
                |place| items.guess_start(place),
                |reading, part| {
                    let mut items = Items::from(items, part.start);
                    Reader { keys, tape: Tape::default(), nest: Nest::default(), labels, stop: None }
                        .read_trees(&mut items, part.end, company, reading)?;
                    let end = space(text, items.at);
                    // A part that started within a tree ends so, and is thrown away.
                    if items.has_ended && matches!(byte(text, end), b'}' | b']' | b',') {
                        return Err(error_at!(end, "expected a JSON value"));
                    }
                    goes_on.fetch_or(items.has_ended && (end < text.len() || is_cut), Relaxed);
                    Ok(if items.has_ended { text.len() } else { end })
                },
            )?;
            // The threads cannot say where the list ends, since some may have gone astray.
            if goes_on.into_inner() {
                while items.next(&mut self.tape, usize::MAX, &mut reading.meter)?.is_some() {}
            } else {
                (items.at, items.has_ended) = (reading.unread, !is_cut);
            }
        }
        self.stop = (!items.has_ended).then_some((items, Some(company)));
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
