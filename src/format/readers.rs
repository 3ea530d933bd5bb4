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
    pub read: fn(&mut Reading<'_>) -> Result<()>,
}

pub static READERS: [Reader; 12] = [
    Reader {
        format: Format::Bracket,
        name: "bracket notation",
        evidence: bracket::evidence,
        read: bracket::read,
    },
    Reader { format: Format::Conllu, name: "CoNLL-U", evidence: conllu::evidence, read: conllu::read },
    Reader { format: Format::Csv, name: "a table", evidence: table::evidence, read: table::read },
    // Any JSON is a document, so nothing speaks for it.
    Reader { format: Format::Document, name: "a document", evidence: |_| Ok(None), read: document::read },
    Reader { format: Format::Iupac, name: "IUPAC glycans", evidence: iupac::evidence, read: iupac::read },
    Reader { format: Format::Json, name: "JSON", evidence: json::evidence, read: json::read },
    Reader { format: Format::Newick, name: "Newick", evidence: newick::evidence, read: newick::read },
    Reader { format: Format::Nexus, name: "NEXUS", evidence: nexus::evidence, read: nexus::read },
    Reader { format: Format::Sexpr, name: "an S-expression", evidence: sexpr::evidence, read: sexpr::read },
    Reader { format: Format::Swc, name: "SWC", evidence: swc::evidence, read: swc::read },
    Reader { format: Format::Trace, name: "traces", evidence: trace::evidence, read: trace::read },
    Reader { format: Format::Xml, name: "XML", evidence: xml::evidence, read: xml::read },
];
