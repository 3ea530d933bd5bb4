//! The formats that are read.

use super::evidence::{Evidence, Sample};
use super::json::{document, trace};
use super::reading::Reading;
use super::{bracket, conllu, iupac, json, newick, nexus, sexpr, swc, table, xml};
use crate::support::error::Result;
use crate::support::options::Format;

pub struct Reader {
    pub format: Format,
    /// For messages.
    pub name: &'static str,
    /// It fails only if memory runs out, or an option has no meaning.
    pub evidence: fn(&Sample<'_>) -> Result<Option<Evidence>>,
    pub read: fn(&mut Reading<'_>, &mut Bookmark) -> Result<()>,
}

/// What a reader must remember from one window of a text to the next.
#[derive(Default)]
pub struct Bookmark {
    conllu: conllu::Bookmark,
    json: json::Bookmark,
    newick: newick::Bookmark,
    /// It is slow to make.
    nexus: Option<nexus::Bookmark>,
    table: Option<table::Bookmark>,
}

/// For a format that can be read only as a whole.
fn if_whole(reading: &mut Reading<'_>, read: fn(&mut Reading<'_>) -> Result<()>) -> Result<()> {
    if reading.window.is_cut { Ok(()) } else { read(reading) }
}

#[rustfmt::skip]
pub static READERS: [Reader; 12] = [
    Reader { format: Format::Bracket, name: "bracket notation", evidence: bracket::evidence,
             read: |reading, _| bracket::read(reading) },
    Reader { format: Format::Conllu, name: "CoNLL-U", evidence: conllu::evidence,
             read: |reading, bookmark| conllu::read(reading, &mut bookmark.conllu) },
    Reader { format: Format::Csv, name: "a table", evidence: table::evidence,
             read: |reading, bookmark| table::read(reading, &mut bookmark.table) },
    // Any JSON is a document, so nothing speaks for it.
    Reader { format: Format::Document, name: "a document", evidence: |_| Ok(None),
             read: |reading, _| document::read(reading) },
    Reader { format: Format::Iupac, name: "IUPAC glycans", evidence: iupac::evidence,
             read: |reading, _| iupac::read(reading) },
    Reader { format: Format::Json, name: "JSON", evidence: json::evidence,
             read: |reading, bookmark| json::read(reading, &mut bookmark.json) },
    Reader { format: Format::Newick, name: "Newick", evidence: newick::evidence,
             read: |reading, bookmark| newick::read(reading, &mut bookmark.newick) },
    Reader { format: Format::Nexus, name: "NEXUS", evidence: nexus::evidence,
             read: |reading, bookmark| nexus::read(reading, bookmark.nexus.get_or_insert_default()) },
    Reader { format: Format::Sexpr, name: "an S-expression", evidence: sexpr::evidence,
             read: |reading, _| sexpr::read(reading) },
    Reader { format: Format::Swc, name: "SWC", evidence: swc::evidence,
             read: |reading, _| if_whole(reading, swc::read) },
    Reader { format: Format::Trace, name: "traces", evidence: trace::evidence,
             read: |reading, _| if_whole(reading, trace::read) },
    Reader { format: Format::Xml, name: "XML", evidence: xml::evidence,
             read: |reading, _| if_whole(reading, xml::read) },
];
