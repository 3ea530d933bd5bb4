//! What every reader writes to.
//!
//! A reader adds the vertices of a tree, gives them their attributes, and closes the tree. [`Reading`] does the rest:
//! limits, progress, the colouring and topology options, warnings, skipping bad trees, and sharing a text among threads.

use std::fmt;
use std::ops::Range;

use super::parsed::Parsed;
use super::plan::{Draft, Setting};
use super::reshape::Reshaper;
use super::text::{error_at, whole_lines};
use crate::support::error::{Error, Result, error};
use crate::support::memory::{Allocated, Grow, Text, collect};
use crate::support::meter::Meter;
use crate::support::names::{Excerpt, same_name};
use crate::support::options::{ALL_ATTRIBUTES, Coloring, Field, Limit, Options, Orphans};
use crate::support::parallel::Crew;
use crate::tree::NONE;
use crate::tree::attributes::{EMPTY, Pairing, ValueId};
use crate::tree::batch::FlatTrees;
use crate::tree::label::Label;

/// A thread is not worth starting for less text than this.
const LEAST_BYTES_IN_PART: usize = 1 << 18;
const LONGEST_DOUBT: usize = 4 << 20;

/// An attribute that is being kept.
#[derive(Clone, Copy)]
pub struct Attribute(u32);

/// A value on a vertex of the open tree. It waits here, since the vertex may yet be dropped or renumbered.
#[derive(Clone, Copy)]
struct Cell {
    vertex: u32,
    /// Its place among the cells, so that of two for one vertex and attribute the later wins.
    order: u32,
    attribute: Attribute,
    value: ValueId,
}

/// Where a text stands in its file. A stream reads a long file as a series of *windows*, and any other text is one.
#[derive(Clone, Copy)]
pub struct Window {
    /// The line and the column at which it starts.
    pub origin: (u64, u64),
    /// Earlier windows have been read, and this one starts where the reader stopped.
    pub is_continued: bool,
    /// More may follow, so the last tree may not be whole. The reader stops before any tree that it cannot be sure of.
    pub is_cut: bool,
    /// It was cut because no more had come yet.
    pub is_paused: bool,
    /// It comes from a pipe, which may never end.
    pub is_piped: bool,
}

impl Window {
    pub const WHOLE: Self =
        Self { origin: (1, 1), is_continued: false, is_cut: false, is_paused: false, is_piped: false };
}

pub struct Reading<'a> {
    /// The whole text. Every place is a byte of this. A frame has no text, and its places are the numbers of its rows.
    pub text: &'a str,
    pub window: Window,
    /// Where the reader has stopped, in a window that is cut.
    pub unread: usize,
    pub options: &'a Options<'a>,
    /// Set by a reader that has its own meaning for the colouring *inner*, and applies that itself.
    pub has_dropped_leaves: bool,
    pub orphans: Orphans,
    /// While a tree is read from a cell, whose places are its own, the place of that cell.
    pub cell_place: Option<usize>,
    /// Where the choices go, if a plan is wanted. There is then one thread.
    pub draft: Option<&'a mut Draft>,
    pub meter: Meter<'a>,
    pub parsed: Parsed,
    /// For each name in `parsed.offered`, its attribute if that is kept.
    kept: Vec<Option<Attribute>>,
    cells: Vec<Cell>,
    reshaper: Reshaper,
    joined_label: Text,
    /// The place up to which progress has been reported.
    reported: usize,
    /// The bytes whose trees will end up here, until room has been made for them.
    unmeasured: Option<Range<usize>>,
}

impl<'a> Reading<'a> {
    pub fn new(text: &'a str, meter: Meter<'a>) -> Self {
        let options = meter.job.options;
        Self {
            text,
            window: Window::WHOLE,
            unread: 0,
            options,
            has_dropped_leaves: false,
            orphans: options.orphans.unwrap_or(Orphans::Error),
            cell_place: None,
            draft: None,
            meter,
            parsed: Parsed::default(),
            kept: Vec::new(),
            cells: Vec::new(),
            reshaper: Reshaper::default(),
            joined_label: Text::default(),
            reported: 0,
            unmeasured: None,
        }
    }

    /// Says that the reader has a use for these options. Any other that is given gets a warning.
    pub fn uses(&mut self, settings: &[Setting]) {
        settings.iter().for_each(|setting| self.parsed.used |= setting.bit());
    }

    /// The same for an option that the reader has chosen a value for, or has chosen to do without.
    #[inline]
    pub fn choose(&mut self, setting: Setting, value: Option<&str>) -> Allocated {
        self.parsed.used |= setting.bit();
        self.draft.as_mut().map_or(Ok(()), |draft| draft.choose(setting, value))
    }

    /// Keeps an option out of the plan, since it would change how this part of the text is read.
    #[inline]
    pub fn leave_open(&mut self, setting: Setting) -> Allocated {
        self.draft.as_mut().map_or(Ok(()), |draft| draft.choose(setting, None))
    }

    /// The label field of a format that has a usual one.
    pub fn label_field(&mut self, usual: &'static str) -> Allocated<&'a str> {
        self.choose(Setting::LABEL, Some(usual)).map(|()| self.options.named(Field::Label).unwrap_or(usual))
    }

    /// `cause` tells this warning from others. Only the first for each is described.
    #[cold]
    pub fn warn(&mut self, cause: &str, at: usize, message: fmt::Arguments<'_>) -> Result<()> {
        let at = self.cell_place.unwrap_or(at);
        self.parsed.warnings.add(cause, || error_at!(at, "{message}"))
    }

    /// Whether the file has been read to its end, and had no tree, good or bad.
    pub fn has_found_nothing(&self) -> bool {
        !self.window.is_cut
            && !self.window.is_continued
            && !self.parsed.has_trees()
            && self.parsed.skipped.is_empty()
    }

    /// The text, without a last line that may not be whole.
    pub fn whole_lines(&self) -> &'a str {
        if self.window.is_cut { whole_lines(self.text) } else { self.text }
    }

    /// For a text that is well formed with no trees. It gets a warning if it has none, and not an error.
    pub fn allow_no_trees(&mut self, at: usize, message: &str) -> Result<()> {
        self.parsed.may_be_empty = true;
        if self.has_found_nothing() {
            self.warn("empty", at, format_args!("{message}, so there are no trees"))
        } else {
            Ok(())
        }
    }

    /// The trees so far. The colours are label ids, and the open tree is the one being read.
    #[inline]
    pub fn trees(&mut self) -> &mut FlatTrees {
        &mut self.parsed.batch.trees
    }

    /// The id of a label that was read at byte `at`.
    #[inline(always)]
    pub fn label_id(&mut self, label: &str, at: usize) -> Result<u32> {
        check_label_length(label, at, self.options)?;
        self.meter.tick(1)?;
        Ok(self.parsed.batch.labels.id(label.into())?)
    }

    /// The same for a label that is made of the values of several fields. See [`label_fields`].
    #[inline]
    pub fn joined_label_id<'v>(
        &mut self,
        values: impl IntoIterator<Item = &'v str>,
        at: usize,
    ) -> Result<u32> {
        let mut label = std::mem::take(&mut self.joined_label);
        label.clear();
        for (index, value) in values.into_iter().enumerate() {
            label.push(if index == 0 { "" } else { "+" })?;
            label.push(value)?;
        }
        let id = self.label_id(&label, at);
        self.joined_label = label;
        id
    }

    /// Adds a vertex to the open tree, and returns its number there.
    #[inline(always)]
    pub fn add_vertex(&mut self, parent: u32, label: &str, at: usize) -> Result<u32> {
        let id = self.label_id(label, at)?;
        self.trees().add_vertex(parent, id)
    }

    /// Whether any attribute is wanted. If not, a reader need not look for them.
    #[inline]
    pub fn wants_attributes(&self) -> bool {
        !self.options.attributes.is_empty()
    }

    /// Says that the text has an attribute of this name, and returns it if it is to be kept. After the first call for a
    /// name, this is one look-up in a hash table.
    #[inline]
    pub fn attribute(&mut self, name: &str) -> Result<Option<Attribute>> {
        self.offer(name, true)
    }

    /// The same for a field that the trees already show, such as the label's or the parent's. It is kept only if it is
    /// asked for by name. Of the two calls, the first that is made for a name decides.
    pub fn attribute_if_named(&mut self, name: &str) -> Result<Option<Attribute>> {
        self.offer(name, false)
    }

    /// An attribute that is kept whatever the options say.
    pub fn keep(&mut self, name: &str) -> Result<Attribute> {
        Ok(Attribute(self.trees().attributes.place_of(name)? as u32))
    }

    fn offer(&mut self, name: &str, is_among_all: bool) -> Result<Option<Attribute>> {
        if !self.wants_attributes() {
            return Ok(None);
        }
        let number = self.parsed.offered.id(name)? as usize;
        // Names can also come from other threads' parts, so there may be several to catch up with.
        while self.kept.len() <= number {
            let name = self.parsed.offered.get(self.kept.len() as u32);
            let attributes = &mut self.parsed.batch.trees.attributes;
            let is_wanted = |&wanted: &&str| {
                if wanted == ALL_ATTRIBUTES { is_among_all } else { same_name(wanted, name) }
            };
            let place = match self.kept.len() == number && self.options.attributes.iter().any(is_wanted) {
                true => Some(attributes.place_of(name)?),
                false => attributes.names().position(|other| other == name),
            };
            self.kept.try_push(place.map(|place| Attribute(place as u32)))?;
        }
        Ok(self.kept[number])
    }

    /// Stores a value, for a reader that meets it before it can add the vertex.
    #[inline]
    pub fn value_id(&mut self, attribute: Attribute, value: &str) -> Result<ValueId> {
        Ok(self.trees().attributes.columns[attribute.0 as usize].value_id(value)?)
    }

    /// Gives a vertex of the open tree a value that has been stored. Vertices may come in any order.
    #[inline]
    pub fn set_value_id(&mut self, attribute: Attribute, vertex: u32, value: ValueId) -> Result<()> {
        if value != EMPTY {
            self.cells.try_push(Cell { vertex, order: self.cells.len() as u32, attribute, value })?;
        }
        Ok(())
    }

    /// Gives a vertex of the open tree a value, if the attribute is kept.
    #[inline(always)]
    pub fn set(&mut self, attribute: Option<Attribute>, vertex: u32, value: &str) -> Result<()> {
        let Some(attribute) = attribute else { return Ok(()) };
        let value = self.value_id(attribute, value)?;
        self.set_value_id(attribute, vertex, value)
    }

    /// Ends the open tree, which starts at byte `at` and whose parents must be a tree. Its id may be empty.
    #[inline]
    pub fn close_tree(&mut self, id: &str, at: usize) -> Result<()> {
        self.close_tree_with(id, at, &[])
    }

    /// The same, with values that are about the whole tree. They go to the root that it has once it is reshaped.
    #[inline]
    pub fn close_tree_with(&mut self, id: &str, at: usize, on_root: &[(Attribute, ValueId)]) -> Result<()> {
        if self.options.reshapes() {
            self.reshape(at).map_err(|cause| cause.at_byte(at))?;
        }
        if !on_root.is_empty() {
            let root = self.trees().open_tree().0.iter().position(|&parent| parent == NONE).unwrap_or(0);
            on_root
                .iter()
                .try_for_each(|&(attribute, value)| self.set_value_id(attribute, root as u32, value))?;
        }
        if !self.cells.is_empty() {
            self.store_cells()?;
        }
        // Threads share the count, so it is not touched for every tree.
        if at >= self.reported + (1 << 14) {
            self.meter.advance(at - std::mem::replace(&mut self.reported, at));
            self.make_room_for_rest(at);
        }
        Ok(self.trees().close_tree(id)?)
    }

    /// Once the start of a long text shows how many vertices its bytes hold, this spares the arrays most of their growing.
    fn make_room_for_rest(&mut self, at: usize) {
        if let Some(range) = self.unmeasured.take_if(|range| at > range.start + LEAST_BYTES_IN_PART / 2) {
            let vertices = self.trees().parents.len() as u64 * range.end.saturating_sub(at) as u64
                / (at - range.start) as u64;
            // It is only a guess, so it may fail.
            let _ = self.trees().make_room((vertices + vertices / 32).min(range.len() as u64 / 2) as usize);
        }
    }

    fn reshape(&mut self, at: usize) -> Result<()> {
        let is_applied = self.has_dropped_leaves && self.options.coloring == Coloring::Inner;
        let coloring = if is_applied { Coloring::All } else { self.options.coloring };
        if let Some(label) = self.reshaper.apply(&mut self.parsed.batch, coloring, self.options.topology)? {
            let Parsed { batch, warnings, .. } = &mut self.parsed;
            let Label::Name(name) = batch.labels.label(label) else { unreachable!("it is a name") };
            warnings.add("ancestor", || {
                error_at!(at, "the topology of this tree leaves out {}, which has one child and may be a sampled ancestor; \
                               accept that with --coloring leaves", Excerpt(name))
            })?;
        }
        self.cells.iter_mut().for_each(|cell| cell.vertex = self.reshaper.numbers[cell.vertex as usize]);
        self.cells.retain(|cell| cell.vertex != NONE);
        Ok(())
    }

    fn store_cells(&mut self) -> Result<()> {
        if !self.cells.is_sorted_by_key(|cell| cell.vertex) {
            self.cells.sort_unstable_by_key(|cell| (cell.vertex, cell.order));
        }
        let trees = &mut self.parsed.batch.trees;
        let first = trees.open().start as u32;
        for Cell { vertex, attribute, value, .. } in self.cells.drain(..) {
            trees.attributes.columns[attribute.0 as usize].set(first + vertex, value)?;
        }
        Ok(())
    }

    /// Deals with an error in one tree. If bad trees are to be skipped, it drops the open tree and notes why, and the
    /// reader goes on with the next. Otherwise, or if the error has no place in the text, it returns the error.
    #[cold]
    pub fn skip_tree(&mut self, cause: Error) -> Result<()> {
        if !self.options.skip_bad || cause.byte().is_none() {
            return Err(cause);
        }
        self.drop_open_tree();
        self.meter.tick(64)?;
        Ok(self.parsed.skipped.try_push(cause)?)
    }

    /// Whether to take what opens at `at`, and is still open at the cut, as never closed. Only the end of the input can show
    /// that, so a file is always read on. But one bad tree that is to be skipped must not stop a pipe for good.
    pub fn gives_up_on(&mut self, at: usize) -> Result<bool> {
        let gives_up = self.options.skip_bad && self.window.is_piped && self.text.len() - at > LONGEST_DOUBT;
        if gives_up {
            self.warn("unclosed", at, format_args!(
                "this is still open after 4 MiB of a pipe, and is taken as never closed; if it is that long, read it from a file"
            ))?;
        }
        Ok(gives_up)
    }

    pub fn drop_open_tree(&mut self) {
        self.trees().truncate_open_tree(0);
        self.cells.clear();
    }

    /// Reads the trees of `range`, on several threads if it is long. The results and errors are those of one thread.
    ///
    /// `read(reading, part)` reads the trees that *start* in `part`, and returns the place where the next would start,
    /// past any white space; or the end of `range` if there are no more. In a window that is cut it may stop sooner, at the
    /// start of a tree, which is then [`Self::unread`]. What it does may depend only on the text.
    ///
    /// `guess_start(place)` gives a place, not before that one, where a tree probably starts. If the part before a guess
    /// ends just there, the guess was right. Otherwise what was read from it is thrown away, and read again.
    pub fn in_parts(
        &mut self,
        range: Range<usize>,
        guess_start: impl Fn(usize) -> Option<usize>,
        read: impl Fn(&mut Reading<'_>, Range<usize>) -> Result<usize> + Sync,
    ) -> Result<()> {
        let count =
            if self.draft.is_some() { 1 } else { self.meter.job.shares(range.len(), LEAST_BYTES_IN_PART) };
        if count == 1 {
            self.unmeasured = self.parsed.batch.trees.parents.is_empty().then_some(range.clone());
            return read(self, range).map(|end| self.unread = end);
        }
        let char_start = |place| {
            (place..self.text.len()).find(|&place| self.text.is_char_boundary(place)).unwrap_or(place)
        };
        let guesses =
            (1..count).filter_map(|part| guess_start(char_start(range.start + range.len() / count * part)));
        let within = guesses.filter(|start| range.contains(start));
        let mut bounds = collect([range.start, range.end].into_iter().chain(within))?;
        bounds.sort_unstable();
        bounds.dedup();
        let (text, window, has_dropped_leaves) = (self.text, self.window, self.has_dropped_leaves);
        let parts = Crew::new().map(bounds.len() - 1, 1, &mut self.meter, |(), part, meter| {
            let part = bounds[part.start]..bounds[part.end];
            let mut reading = Reading {
                window,
                has_dropped_leaves,
                reported: part.start,
                // The others are appended to the first.
                unmeasured: Some(if part.start == range.start { range.clone() } else { part.clone() }),
                ..Reading::new(text, meter.twin())
            };
            // An error from a wrong guess is no error, so none may stop the other threads.
            Ok(read(&mut reading, part).map(|end| (reading.parsed, end)))
        })?;
        self.meter.poll()?;
        let mut at = range.start;
        for (outcome, part) in parts.into_iter().zip(bounds.windows(2)) {
            if at == part[0] {
                let parsed;
                (parsed, at) = outcome?;
                self.parsed.append(parsed, Pairing::Exact)?;
            } else if part[0] < at && at < part[1] {
                drop(outcome);
                self.reported = at;
                at = read(self, at..part[1])?;
            }
        }
        (self.reported, self.unread) = (range.end, at);
        Ok(())
    }
}

#[inline(always)]
pub fn check_label_length(label: &str, at: usize, options: &Options<'_>) -> Result<()> {
    match options.most(Limit::Label) {
        limit if label.len() as u64 > limit => {
            Err(error!(Limit, "this label is longer than the label limit of {limit} bytes").at_byte(at))
        }
        _ => Ok(()),
    }
}

/// The fields that a label is made of. `UPOS+DEPREL` names two, unless the text `has` a field of that very name.
pub fn label_fields(name: &str, has: impl FnOnce(&str) -> bool) -> impl Iterator<Item = &str> + Clone {
    let is_whole = !name.contains('+') || has(name);
    name.split(move |character| character == '+' && !is_whole)
}
