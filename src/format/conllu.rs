//! CoNLL-U: a line for each word, with ten fields between tabs, and a blank line after each sentence.
//!
//! Word 1 starts a sentence here, so that stray or missing blank lines do no harm.

use std::ops::Range;

use super::evidence::{Evidence, Sample};
use super::reading::{Attribute, Reading, label_fields};
use super::rows::fields::warn_of_empty_labels;
use super::text::{error_at, first_line, lines_after, offset, skip_comments, skip_space};
use crate::support::error::{Result, error};
use crate::support::memory::{Allocated, Grow, Text, collect, collect_results, shown};
use crate::support::names::{Excerpt, find_name, same_name};
use crate::support::options::{ALL_ATTRIBUTES, Field};
use crate::support::system::control_bytes;
use crate::tree::NONE;
use crate::tree::attributes::{feature, split_feature_name};
use crate::tree::label::Label;
use crate::tree::validate::{Fault, TreeChecker};

const COLUMNS: &str = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC";

pub fn evidence(sample: &Sample<'_>) -> Result<Option<Evidence>> {
    let line = sample.lines().next().unwrap_or_default();
    // Other formats may keep a treebank's comments, and SWC has coordinates where the lemma and tags would be.
    let is_marked = sample
        .comments()
        .any(|line| ["sent_id", "global.columns"].iter().any(|key| comment(line, key).is_some()));
    let is_neuron = line.split('\t').skip(2).take(4).all(|field| field.parse::<f64>().is_ok());
    let has_word = line.starts_with(['0', '1']) && line.split('\t').count() >= 10 && !is_neuron;
    Ok(match (is_marked && !line.starts_with(['{', '(', '[']), has_word) {
        (true, _) => Some(Evidence::Mark),
        (_, true) => Some(Evidence::Grammar),
        _ => None,
    })
}

/// The value in a line `# key = value`.
fn comment<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    let rest = line.trim_ascii().strip_prefix('#')?.trim_ascii_start().strip_prefix(key)?;
    rest.starts_with([' ', '=']).then(|| rest.trim_ascii_start().trim_start_matches('=').trim_ascii())
}

/// A column, or one feature of a column such as `Case=Nom|Number=Plur`.
#[derive(Clone, Copy)]
struct Source<'a> {
    column: usize,
    feature: Option<&'a str>,
}

struct Columns<'a> {
    names: Vec<&'a str>,
    id: usize,
    head: usize,
    label: Vec<Source<'a>>,
}

impl<'a> Columns<'a> {
    fn new(header: &'a str, label: &'a str) -> Result<Self> {
        let mut columns =
            Self { names: collect(header.split_ascii_whitespace())?, id: 0, head: 0, label: Vec::new() };
        let find = |name| {
            columns.source(name).ok_or_else(|| {
                error!(Parse, "there is no column {}; the columns are {header}", Excerpt(name))
            })
        };
        let label = collect_results(label_fields(label, |whole| columns.source(whole).is_some()).map(find))?;
        (columns.id, columns.head, columns.label) = (find("ID")?.column, find("HEAD")?.column, label);
        Ok(columns)
    }

    fn source(&self, name: &'a str) -> Option<Source<'a>> {
        let column = |name| find_name(self.names.iter().copied(), name);
        column(name).map(|column| Source { column, feature: None }).or_else(|| {
            let (list, feature) = split_feature_name(name)?;
            Some(Source { column: column(list)?, feature: Some(feature) })
        })
    }
}

/// What the earlier windows of a text have shown.
#[derive(Default)]
pub struct Bookmark {
    /// The names of the columns.
    header: Option<Text>,
    has_labels: bool,
}

pub fn read(reading: &mut Reading<'_>, bookmark: &mut Bookmark) -> Result<()> {
    let (text, earlier_header) = (reading.whole_lines(), bookmark.header.take());
    let label = reading.label_field("UPOS")?;
    // CoNLL-U Plus names its own columns, and does so again where files have been joined.
    let headers = memchr::memmem::find_iter(text.as_bytes(), "global.columns").filter_map(|found| {
        let start = text[..found].trim_end_matches([' ', '\t']).strip_suffix('#')?.len();
        let is_first = text[..start]
            .trim_end_matches([' ', '\t', '\u{feff}'])
            .bytes()
            .next_back()
            .is_none_or(|last| b"\n\r".contains(&last));
        Some((start, comment(first_line(&text[start..]), "global.columns").filter(|_| is_first)?))
    });
    let (mut start, mut header) = (0, earlier_header.as_deref().unwrap_or(COLUMNS));
    for (end, next_header) in headers.chain([(text.len(), "")]) {
        // Comments alone are no sentences, and belong to those below.
        if end == text.len() || !skip_comments(&text[start..end]).is_empty() {
            read_sentences(reading, start..end, &Columns::new(header, label)?)?;
            start = end;
        }
        if end == text.len() && reading.window.is_cut {
            bookmark.header = Some(shown(header)?);
        }
        header = next_header;
    }
    let labels = &reading.parsed.batch.labels;
    bookmark.has_labels |= (0..labels.len() as u32).any(|id| labels.label(id) != Label::Name("_"));
    let is_guess = reading.options.named(Field::Label).is_none();
    if !bookmark.has_labels && is_guess && !reading.window.is_cut && reading.parsed.has_trees() {
        warn_of_empty_labels(label, offset(text, skip_comments(text)), &mut reading.parsed.warnings)?;
    }
    Ok(())
}

fn read_sentences(reading: &mut Reading<'_>, range: Range<usize>, columns: &Columns<'_>) -> Result<()> {
    let text = &reading.text[..range.end];
    // A sentence's first line is a comment or word 1, and follows a word.
    let guess_start = |place| {
        let is_word = |line: &str| line.starts_with(|first: char| first.is_ascii_digit());
        let lines = lines_after(text, place).skip_while(|(_, line)| !is_word(line) || line.starts_with("1-"));
        lines
            .skip(1)
            .find(|(_, line)| line.starts_with('#') || line.starts_with("1\t") || line.starts_with("1-"))
            .map(|line| line.0)
    };
    // Whoever writes a blank line and then waits has ended a sentence.
    let is_ended =
        reading.window.is_paused && ["\n\n", "\n\r\n"].iter().any(|blank| reading.text.ends_with(blank));
    let is_cut = reading.window.is_cut && !is_ended && text.len() == reading.whole_lines().len();
    reading.in_parts(range, guess_start, |reading, part| {
        Reader::new(reading, columns)?.read(text.len(), is_cut, part)
    })
}

struct Reader<'r, 'a, 'c> {
    reading: &'r mut Reading<'a>,
    columns: &'c Columns<'c>,
    kept: Vec<(Source<'c>, Attribute)>,
    /// If all attributes are wanted, the columns whose features are kept as they turn up.
    feature_lists: Vec<(usize, &'static str)>,
    feature_name: Text,
    /// Where each field of the present line ends.
    ends: Vec<usize>,
    /// Where each word of the open sentence starts.
    word_starts: Vec<usize>,
    checker: TreeChecker,
}

/// The sentence that is being read.
#[derive(Default)]
struct Sentence<'a> {
    id: &'a str,
    /// Its first line, once that has been seen.
    start: Option<usize>,
    has_words: bool,
    /// It has been skipped, and so are the rest of its words.
    is_bad: bool,
}

impl<'r, 'a, 'c> Reader<'r, 'a, 'c>
where
    'a: 'c,
{
    fn new(reading: &'r mut Reading<'a>, columns: &'c Columns<'c>) -> Result<Self> {
        let (mut kept, mut feature_lists, mut name) = (Vec::new(), Vec::new(), Text::default());
        let wanted = reading.options.attributes;
        for (column, written) in columns.names.iter().enumerate().filter(|_| !wanted.is_empty()) {
            name.clear();
            written.chars().try_for_each(|letter| name.push_char(letter.to_ascii_lowercase()))?;
            kept.try_extend(
                reading.attribute(&name)?.map(|attribute| (Source { column, feature: None }, attribute)),
            )?;
            let list = ["feats", "misc"].into_iter().find(|list| same_name(list, written));
            feature_lists
                .try_extend(list.filter(|_| wanted.contains(&ALL_ATTRIBUTES)).map(|list| (column, list)))?;
        }
        // A feature that no word happens to have is still an attribute.
        for &name in wanted {
            if let Some(source) = columns.source(name).filter(|source| source.feature.is_some()) {
                kept.try_extend(reading.attribute(name)?.map(|attribute| (source, attribute)))?;
            }
        }
        let (ends, word_starts, checker) = Default::default();
        Ok(Self { reading, columns, kept, feature_lists, feature_name: name, ends, word_starts, checker })
    }

    /// Reads the sentences whose first line, be it a comment or a word, is in `part`. None goes on past `end`, but if the
    /// text `is_cut` there, the last is left unread.
    fn read(mut self, end: usize, is_cut: bool, part: Range<usize>) -> Result<usize> {
        let text = &self.reading.text[..end];
        // `next` gathers the comments after the last word of `open`. They may yet prove to lie within it.
        let (mut open, mut next) = (Sentence::default(), Sentence::default());
        let (mut rest, mut last_word_end) = (skip_space(&text[part.start..]), part.start);
        let (mut open_start, mut skipped_before) = (part.start, self.reading.parsed.skipped.len());
        while !rest.is_empty() {
            let at = offset(text, rest);
            let line_end =
                if rest.starts_with('#') { at + first_line(rest).len() } else { self.split_fields(at)? };
            rest = skip_space(&text[line_end..]);
            let (line, word) = (
                &text[at..line_end],
                if text.as_bytes()[at] == b'#' { "#" } else { self.field(at, self.columns.id) },
            );
            let new_id = if word == "#" { comment(line, "sent_id") } else { None };
            if word == "1" || new_id.is_some() && !next.id.is_empty() {
                self.close(std::mem::take(&mut open))?;
                (open_start, skipped_before) = (next.start.unwrap_or(at), self.reading.parsed.skipped.len());
                if open_start >= part.end {
                    return Ok(open_start);
                }
                open = std::mem::take(&mut next);
            }
            if word == "#" || is_range_or_empty_node(word) && self.ends.len() == self.columns.names.len() {
                next.start.get_or_insert(at);
                next.id = new_id.unwrap_or(next.id);
                continue;
            }
            // A sentence whose first word is damaged starts all the same, after an id or a blank line.
            let is_out_of_turn = || number(word) != Some(self.word_starts.len() as u32 + 1);
            let follows_blank =
                || text[last_word_end..at].lines().skip(1).any(|line| line.trim_ascii().is_empty());
            if word != "1" && (!next.id.is_empty() || is_out_of_turn() && follows_blank()) {
                self.close(std::mem::replace(&mut open, std::mem::take(&mut next)))?;
                (open_start, skipped_before) = (open.start.unwrap_or(at), self.reading.parsed.skipped.len());
            }
            last_word_end = line_end;
            (open.has_words, next.start) = (true, None);
            if !open.is_bad {
                if let Err(cause) = self.add_word(at, word) {
                    open.is_bad = true;
                    self.reading.skip_tree(cause)?;
                }
            }
        }
        if is_cut {
            self.reading.drop_open_tree();
            self.reading.parsed.skipped.truncate(skipped_before);
            return Ok(open_start);
        }
        self.close(open)?;
        self.close(next)?;
        Ok(text.len())
    }

    /// Finds the fields of the line at `at`, and returns where it ends.
    #[inline]
    fn split_fields(&mut self, at: usize) -> Allocated<usize> {
        let bytes = self.reading.text.as_bytes();
        self.ends.clear();
        // Fields are too short for a search to pay, so the bytes are sifted for control characters 64 at a time.
        let controls_from = |start: usize| match bytes[start..].first_chunk() {
            Some(chunk) => control_bytes(chunk),
            None => {
                control_bytes(&std::array::from_fn(|index| bytes.get(start + index).copied().unwrap_or(b' ')))
            }
        };
        for start in (at..bytes.len()).step_by(128) {
            let mut controls = u128::from(controls_from(bytes.len().min(start + 64))) << 64
                | u128::from(controls_from(start));
            while controls != 0 {
                let place = start + controls.trailing_zeros() as usize;
                controls &= controls - 1;
                match bytes[place] {
                    b'\t' => self.ends.try_push(place)?,
                    b'\n' | b'\r' => return self.end_line(at, place),
                    _ => {}
                }
            }
        }
        self.end_line(at, bytes.len())
    }

    /// Tabs at the end of a line are white space, and make no fields.
    #[inline]
    fn end_line(&mut self, at: usize, end: usize) -> Allocated<usize> {
        let last = at + self.reading.text.as_bytes()[at..end].trim_ascii_end().len();
        while self.ends.last().is_some_and(|&tab| tab >= last) {
            self.ends.pop();
        }
        self.ends.try_push(last).map(|()| end)
    }

    /// A field of the line at `at`, or nothing if the line is too short.
    #[inline]
    fn field(&self, at: usize, column: usize) -> &'a str {
        field(self.reading.text, at, &self.ends, column)
    }

    #[inline]
    fn add_word(&mut self, at: usize, word: &str) -> Result<()> {
        let (columns, text, expected) = (self.columns, self.reading.text, self.word_starts.len() + 1);
        if self.ends.len() != columns.names.len() {
            let (wanted, count) = (columns.names.len(), self.ends.len());
            return Err(error_at!(
                at,
                "a word needs {wanted} fields between tabs, but this line has {count}; name the columns of other CoNLL files in a \
                 first line such as \"# global.columns = ID FORM UPOS HEAD\""
            ));
        }
        if number(word) != Some(expected as u32) {
            return Err(error_at!(at, "expected word {expected}, but found {}", Excerpt(word)));
        }
        let head = self.field(at, columns.head);
        let head = number(head)
            .ok_or_else(|| error_at!(offset(text, head), "the head {} is no word number", Excerpt(head)))?;
        let value = |source: &Source<'_>| {
            let field = field(text, at, &self.ends, source.column);
            source.feature.map_or(field, |name| feature(field, name))
        };
        let label_id = match &columns.label[..] {
            [only] => self.reading.label_id(value(only), at)?,
            several => self.reading.joined_label_id(several.iter().map(value), at)?,
        };
        let vertex = self.reading.trees().add_vertex(head.checked_sub(1).unwrap_or(NONE), label_id)?;
        self.word_starts.try_push(at)?;
        for (source, attribute) in &self.kept {
            self.reading.set(Some(*attribute), vertex, value(source))?;
        }
        for &(column, list) in &self.feature_lists {
            for (name, value) in
                field(text, at, &self.ends, column).split('|').filter_map(|pair| pair.split_once('='))
            {
                self.feature_name.clear();
                [list, ".", name].iter().try_for_each(|part| self.feature_name.push(part))?;
                let attribute = self.reading.attribute(&self.feature_name)?;
                self.reading.set(attribute, vertex, value)?;
            }
        }
        Ok(())
    }

    fn close(&mut self, sentence: Sentence<'_>) -> Result<()> {
        let outcome = match sentence {
            Sentence { is_bad: true, .. } | Sentence { has_words: false, id: "", .. } => Ok(()),
            Sentence { has_words: false, id, .. } => {
                Err(error_at!(offset(self.reading.text, id), "sentence {} has no words", Excerpt(id)))
            }
            Sentence { id, .. } => self.close_tree(id),
        };
        self.word_starts.clear();
        outcome.or_else(|cause| self.reading.skip_tree(cause))
    }

    fn close_tree(&mut self, id: &str) -> Result<()> {
        let (word, cause) = match self.checker.find_fault(self.reading.trees().open_tree().0)? {
            None => return self.reading.close_tree(id, self.word_starts[0]),
            Some(Fault::SecondRoot { vertex, .. }) => {
                (vertex, "is a second root: another word has head 0 too")
            }
            Some(Fault::ParentOutOfRange(vertex)) => (vertex, "has a head beyond the end of its sentence"),
            Some(Fault::Cycle(vertex)) => (vertex, "is on a cycle of heads"),
        };
        Err(error_at!(self.word_starts[word], "word {} {cause}", word + 1))
    }
}

#[inline]
fn field<'a>(text: &'a str, line_start: usize, ends: &[usize], column: usize) -> &'a str {
    let Some(&end) = ends.get(column) else { return "" };
    text[column.checked_sub(1).map_or(line_start, |before| ends[before] + 1)..end].trim_ascii()
}

#[inline(always)]
fn number(text: &str) -> Option<u32> {
    match *text.as_bytes() {
        // One digit or two, with no branch on which.
        [first @ b'0'..=b'9', ..]
            if text.len() <= 2 && text.ends_with(|last: char| last.is_ascii_digit()) =>
        {
            let tens = u32::from(first - b'0') * (text.len() as u32 - 1);
            Some(10 * tens + u32::from(text.as_bytes()[text.len() - 1] - b'0'))
        }
        _ => text.parse().ok(),
    }
}

/// `3-4` is a token that spans two words, and `3.1` a word that is not in the basic tree.
#[inline]
fn is_range_or_empty_node(word: &str) -> bool {
    word.len() > 2
        && word
            .split_once(['-', '.'])
            .is_some_and(|(first, second)| number(first).and(number(second)).is_some())
}
