//! An XML document as a tree.
//!
//! An element is a vertex with its name as written. Its children are `@name` for each attribute, in the order of the
//! names, and then its elements and a `#text` for each text that is not blank. Those two have their values as leaves.
//!
//! xmlparser finds the tokens and checks their syntax. It allocates nothing, and so cannot abort. What it leaves to its
//! user is here: matching tags, and in `entities`, references.

mod entities;

use xmlparser::{ElementEnd, Error as Fault, Token, Tokenizer};

use super::evidence::{Evidence, Sample};
use super::reading::Reading;
use super::text::{error_at, offset, skip_space};
use crate::support::error::{Error, Result, error};
use crate::support::memory::{Grow, Text};
use crate::support::names::Excerpt;
use crate::support::options::{Coloring, Format};
use crate::tree::NONE;
use entities::{Entities, Piece, bad_reference, pieces};

const SPACE: [char; 4] = [' ', '\t', '\n', '\r'];
/// The roots of formats that describe some other tree than their own.
const OTHER_TREES: [&str; 3] = ["graphml", "phyloxml", "nexml"];

pub fn evidence(sample: &Sample<'_>) -> Result<Option<Evidence>> {
    let Some(tag) = sample.start.strip_prefix('<') else { return Ok(None) };
    // An id may be in angle brackets too, but then a tree ends the text.
    let is_element = tag.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && !tag.trim_ascii_end().ends_with([';', '}']);
    Ok(if tag.starts_with(['?', '!']) {
        Some(Evidence::Mark)
    } else {
        is_element.then_some(Evidence::Grammar)
    })
}

pub fn read(reading: &mut Reading<'_>) -> Result<()> {
    let document = skip_space(reading.text);
    if document.is_empty() {
        return Ok(());
    }
    reading.has_dropped_leaves = true;
    let outcome = read_document(document, reading).map_err(|cause| {
        let head = &document.as_bytes()[..document.len().min(1 << 12)];
        let has =
            |mark: &str| head.windows(mark.len()).any(|window| window.eq_ignore_ascii_case(mark.as_bytes()));
        match cause.byte().is_some()
            && ["<html", "<!doctype html", "<body", "<div", "<br>", "<img ", "&nbsp;"].into_iter().any(has)
        {
            true => cause.followed_by(
                "; if this is HTML, parse it in Python with lxml.html, and give Tree.from_element the root",
            ),
            false => cause,
        }
    });
    outcome.or_else(|cause| reading.skip_tree(cause))
}

fn read_document(document: &str, reading: &mut Reading<'_>) -> Result<()> {
    let (start, entities) = (offset(reading.text, document), Entities::of(document, reading)?);
    let (open, attributes, text, name, expanded) = Default::default();
    let mut builder =
        Builder { reading, entities: &entities, open, attributes, text, text_at: start, name, expanded };
    builder.add(Tokenizer::from(document), document, None, 0)?;
    if reading.trees().open().is_empty() {
        return Err(error_at!(start, "this XML has no element"));
    }
    reading.close_tree("", start)
}

struct Builder<'r, 'a, 'x> {
    reading: &'r mut Reading<'a>,
    entities: &'x Entities,
    /// The elements that are not closed yet: the name, the vertex and the place of each.
    open: Vec<(&'x str, u32, usize)>,
    /// Those of the tag at hand: the name, the value as it is written, and the place of each.
    attributes: Vec<(&'x str, &'x str, usize)>,
    /// The text since the last tag, or the value of an attribute.
    text: Text,
    text_at: usize,
    name: Text,
    /// How many bytes entities have stood for.
    expanded: usize,
}

impl<'x> Builder<'_, '_, 'x> {
    /// Adds what `source` holds: the document, or the text of an entity that is `depth` deep in a reference at a place.
    fn add(
        &mut self,
        tokens: Tokenizer<'x>,
        source: &'x str,
        reference: Option<usize>,
        depth: usize,
    ) -> Result<()> {
        let (whole, floor) = (self.reading.text, self.open.len());
        let (place, mut is_in_tag) = (|part: &str| reference.unwrap_or_else(|| offset(whole, part)), false);
        for token in tokens {
            self.reading.meter.tick(1)?;
            let token = token.map_err(|fault| describe(fault, source, place))?;
            let (written, at) = (token.span().as_str(), place(token.span().as_str()));
            match token {
                Token::ElementStart { local, .. } => {
                    self.end_text()?;
                    let is_other_tree = OTHER_TREES.iter().any(|root| root.eq_ignore_ascii_case(&local));
                    if self.open.is_empty() && is_other_tree && self.reading.options.format == Format::Auto {
                        return Err(error!(
                            Unsupported,
                            "this XML describes some other tree than its own; convert phyloXML or NeXML to Newick, as \
                             Biopython can, and GraphML to node-link JSON, as networkx can, or read its elements with --from xml"
                        ));
                    }
                    let vertex = self.reading.add_vertex(self.parent(), &written[1..], at)?;
                    self.open.try_push((&written[1..], vertex, at))?;
                    self.reading.meter.reach(at);
                    is_in_tag = true;
                }
                Token::Attribute { local, value, .. } => {
                    self.attributes.try_push((
                        &written[..offset(written, &local) + local.len()],
                        value.as_str(),
                        at,
                    ))?;
                }
                Token::ElementEnd { end: ElementEnd::Close(..), .. } => {
                    self.end_text()?;
                    let name = written[2..written.len() - 1].trim_end_matches(SPACE);
                    match self.open.pop().filter(|_| self.open.len() >= floor) {
                        Some((open, ..)) if open == name => {}
                        Some((open, ..)) => {
                            return Err(error_at!(
                                at,
                                "this closes {}, but {} is still open",
                                Excerpt(name),
                                Excerpt(open)
                            ));
                        }
                        None => {
                            return Err(error_at!(at, "this closes {}, which is not open", Excerpt(name)));
                        }
                    }
                }
                Token::ElementEnd { end, .. } => {
                    self.add_attributes(depth)?;
                    self.open.truncate(self.open.len() - usize::from(end == ElementEnd::Empty));
                    is_in_tag = false;
                }
                Token::Text { text } => self.add_text(text.as_str(), at, reference, depth, false)?,
                Token::Cdata { text, .. } => entities::push_lines(&text, "\n", &mut self.text)?,
                _ => {}
            }
        }
        match self.open.get(floor..).and_then(<[_]>::last) {
            Some(&(name, _, at)) => Err(error_at!(
                at,
                "the {} {} is never closed",
                if is_in_tag { "tag" } else { "element" },
                Excerpt(name)
            )),
            None => Ok(()),
        }
    }

    fn parent(&self) -> u32 {
        self.open.last().map_or(NONE, |open| open.1)
    }

    /// Appends some text, with its references replaced. In the value of an attribute, white space becomes spaces.
    fn add_text(
        &mut self,
        written: &'x str,
        at: usize,
        reference: Option<usize>,
        depth: usize,
        is_value: bool,
    ) -> Result<()> {
        if self.text.is_empty() {
            self.text_at = at;
        }
        for (within, piece) in pieces(written) {
            let at = reference.unwrap_or(at + within);
            match piece.ok_or_else(|| bad_reference(&written[within..], at))? {
                Piece::Plain(plain) if is_value && plain.contains('<') => {
                    return Err(error_at!(at, "an entity puts a < in this attribute"));
                }
                Piece::Plain(plain) => {
                    entities::push_lines(plain, if is_value { " " } else { "\n" }, &mut self.text)?
                }
                Piece::Character(character) => self.text.push_char(character)?,
                Piece::Entity(name) => {
                    match self.entities.expand(name, at, depth, &mut self.expanded, self.reading)? {
                        Some(text) if is_value => self.add_text(text, at, Some(at), depth + 1, true)?,
                        Some(text) => self.add(
                            Tokenizer::from_fragment(text, 0..text.len()),
                            text,
                            Some(at),
                            depth + 1,
                        )?,
                        None => write!(self.text, "&{name};")?,
                    }
                }
            }
        }
        Ok(())
    }

    fn end_text(&mut self) -> Result<()> {
        if self.text.trim_matches(SPACE).is_empty() {
            self.text.clear();
            return Ok(());
        }
        let vertex = self.reading.add_vertex(self.parent(), "#text", self.text_at)?;
        self.add_value(vertex)
    }

    fn add_value(&mut self, parent: u32) -> Result<()> {
        if self.reading.options.coloring != Coloring::Inner {
            self.reading.add_vertex(parent, self.text.trim_matches(SPACE), self.text_at)?;
        }
        self.text.clear();
        Ok(())
    }

    fn add_attributes(&mut self, depth: usize) -> Result<()> {
        self.attributes.sort_unstable_by_key(|&(name, _, at)| (name, at));
        for index in 0..self.attributes.len() {
            let (name, value, at) = self.attributes[index];
            if index > 0 && self.attributes[index - 1].0 == name {
                return Err(error_at!(at, "the attribute {} is repeated", Excerpt(name)));
            }
            self.name.clear();
            ["@", name].iter().try_for_each(|part| self.name.push(part))?;
            let vertex = self.reading.add_vertex(self.parent(), &self.name, at)?;
            self.add_text(value, at, Some(at), depth, true)?;
            self.add_value(vertex)?;
        }
        self.attributes.clear();
        Ok(())
    }
}

/// xmlparser's fault as one of ours. It counts lines and characters from 1.
fn describe(fault: Fault, source: &str, place: impl Fn(&str) -> usize) -> Error {
    let line = source.split('\n').nth(fault.pos().row as usize - 1).unwrap_or(source);
    let column = line.char_indices().nth(fault.pos().col as usize - 1).map_or(line.len(), |found| found.0);
    let (at, rest) = (place(&line[column..]), &line[column..]);
    let (what, cause) = match fault {
        Fault::InvalidDeclaration(cause, _) => ("declaration", cause),
        Fault::InvalidComment(cause, _) => ("comment", cause),
        Fault::InvalidPI(cause, _) => ("processing instruction", cause),
        Fault::InvalidDoctype(cause, _) | Fault::InvalidEntity(cause, _) => ("document type", cause),
        Fault::InvalidElement(cause, _) | Fault::InvalidAttribute(cause, _) => ("tag", cause),
        Fault::InvalidCdata(cause, _) | Fault::InvalidCharData(cause, _) => ("text", cause),
        Fault::UnknownToken(_)
            if source[..offset(source, rest)].rsplit_once("<!DOCTYPE").is_some_and(|(_, inside)| {
                inside.contains('[')
                    && !inside.rsplit(']').next().is_some_and(|after| after.trim_start().starts_with('>'))
            }) =>
        {
            return error_at!(
                at,
                "the document type cannot be read from {} on; write it out and drop it, as `xmllint --noent --dtdattr --dropdtd` does",
                Excerpt(rest)
            );
        }
        Fault::UnknownToken(_) => {
            return error_at!(
                at,
                "XML cannot have {} here; a document is one element, with nothing beside it",
                Excerpt(rest)
            );
        }
    };
    error_at!(at, "this {what} is not well-formed XML: {cause}")
}
