//! Reading and writing text
//!
//! A tree can be read from bracket notation, Newick, NEXUS, JSON, S-expressions, CoNLL-U, IUPAC-condensed
//! glycans, SWC, XML, traces or a table. The format is recognised from the content, so NULL options usually do.
//! The settings here also apply when a corpus or a forest is read.

use libc::c_char;

use super::arguments::{Answer, bytes, file_path, optional_string};
use super::call::guard_with;
use super::handle::hand_out;
use super::lists::{hand_out_text, vcpc_text};
use super::options::{set, vcpc_options};
use super::status::{vcpc_error, vcpc_status};
use super::tree::vcpc_tree;
use crate::support::error::{Result, error};
use crate::support::options::{Coloring, Field, Format, Topology};
use crate::tree::Tree;

/// Reads text that holds exactly one tree, such as `{a{b}{c}}`, in any format, compressed with gzip or not.
/// Vertices are numbered as written.
///
/// Errors: PARSE, with a line and column; LIMIT, UNSUPPORTED, CANCELLED. O(length + n log n).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_tree_parse(
    text: *const c_char,
    length: usize,
    options: *const vcpc_options,
    out: *mut *mut vcpc_tree,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let text = bytes(text, length, "text")?;
            hand_out(out, || Tree::parse(text, call.options))
        })
    }
}

/// As `vcpc_tree_parse`, from a file, or from file descriptor 0 if `path` is "-".
///
/// Errors: IO too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_tree_read(
    path: *const c_char,
    options: *const vcpc_options,
    out: *mut *mut vcpc_tree,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let path = file_path(path, "path")?;
            hand_out(out, || Tree::read(path, call.options))
        })
    }
}

/// Writes the tree in the format of `options`, on one line, with siblings in canonical order. Two trees have
/// the same text exactly when they are isomorphic, except that JSON shows their attributes too, and Newick their
/// "length".
///
/// Errors: UNSUPPORTED for a format that is only read. O(length).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_tree_write(
    tree: *const vcpc_tree,
    options: *const vcpc_options,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (tree, answer) = (call.hold(tree, "tree")?, Answer::for_text(text, capacity, length)?);
            answer.give_text(&tree.write(call.options)?)
        })
    }
}

/// As `vcpc_tree_write`, in one call for a text of any length. Free it with `vcpc_text_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_tree_write_alloc(
    tree: *const vcpc_tree,
    options: *const vcpc_options,
    out: *mut *mut vcpc_text,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let tree = call.hold(tree, "tree")?;
            hand_out_text(out, || tree.write(call.options))
        })
    }
}

/// A way to write trees as text: one of `VCPC_FORMAT_*`.
pub type vcpc_format = i32;

/// The default: recognised from the content when reading, and bracket notation when writing.
pub const VCPC_FORMAT_AUTO: vcpc_format = 0;
/// `{a{b}{c}}`
pub const VCPC_FORMAT_BRACKET: vcpc_format = 1;
/// `(b,c)a;`
pub const VCPC_FORMAT_NEWICK: vcpc_format = 2;
/// JSON or JSON Lines: nested, node-link or flat records. It is written nested.
pub const VCPC_FORMAT_JSON: vcpc_format = 3;
/// Penn-style S-expressions. Read only.
pub const VCPC_FORMAT_SEXPR: vcpc_format = 4;
/// CoNLL-U dependency trees. Read only.
pub const VCPC_FORMAT_CONLLU: vcpc_format = 5;
/// A table, whatever its separator, with a row for each vertex, edge or tree. Read only.
pub const VCPC_FORMAT_CSV: vcpc_format = 6;
/// The trees of a NEXUS file. Read only.
pub const VCPC_FORMAT_NEXUS: vcpc_format = 7;
/// Glycans in IUPAC-condensed notation, one a line: `Gal(b1-4)[Fuc(a1-3)]GlcNAc`. Read only.
pub const VCPC_FORMAT_IUPAC: vcpc_format = 8;
/// SWC neurons. Read only.
pub const VCPC_FORMAT_SWC: vcpc_format = 9;
/// Any JSON value, as the tree of its objects, keys, arrays and values. Read only, and only if it is named.
pub const VCPC_FORMAT_DOCUMENT: vcpc_format = 10;
/// An XML document, as the tree of its elements, attributes and texts. Read only.
pub const VCPC_FORMAT_XML: vcpc_format = 11;
/// Traces in the JSON of OTLP or Jaeger, each as the tree of its spans. Read only.
pub const VCPC_FORMAT_TRACE: vcpc_format = 12;
/// A picture that needs no Graphviz. It is only for the calls that draw.
pub const VCPC_FORMAT_SVG: vcpc_format = 13;

pub fn format_of(format: vcpc_format) -> Result<Format> {
    match format {
        VCPC_FORMAT_AUTO => Ok(Format::Auto),
        VCPC_FORMAT_BRACKET => Ok(Format::Bracket),
        VCPC_FORMAT_NEWICK => Ok(Format::Newick),
        VCPC_FORMAT_JSON => Ok(Format::Json),
        VCPC_FORMAT_SEXPR => Ok(Format::Sexpr),
        VCPC_FORMAT_CONLLU => Ok(Format::Conllu),
        VCPC_FORMAT_CSV => Ok(Format::Csv),
        VCPC_FORMAT_NEXUS => Ok(Format::Nexus),
        VCPC_FORMAT_IUPAC => Ok(Format::Iupac),
        VCPC_FORMAT_SWC => Ok(Format::Swc),
        VCPC_FORMAT_DOCUMENT => Ok(Format::Document),
        VCPC_FORMAT_XML => Ok(Format::Xml),
        VCPC_FORMAT_TRACE => Ok(Format::Trace),
        VCPC_FORMAT_SVG => Ok(Format::Svg),
        _ => Err(error!(BadArgument, "there is no format {format}")),
    }
}

/// Sets the format to read or write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_format(
    options: *mut vcpc_options,
    format: vcpc_format,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.plan.format = format_of(format)?;
            Ok(())
        })
    }
}

/// Sets the encoding of text that has no byte-order mark, by its WHATWG name, such as "windows-1252"; NULL
/// for UTF-8, the default. An unknown name fails the call that reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_encoding(
    options: *mut vcpc_options,
    name: *const c_char,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.plan.encoding = optional_string(name, "name")?;
            Ok(())
        })
    }
}

/// Which vertices keep their labels when text is read: one of `VCPC_COLORING_*`.
pub type vcpc_coloring = i32;

/// All of them, the default.
pub const VCPC_COLORING_ALL: vcpc_coloring = 0;
/// The leaves. The others get the empty label.
pub const VCPC_COLORING_LEAVES: vcpc_coloring = 1;
/// The inner vertices. The leaves are dropped: in S-expressions just the words, and in documents just the values.
pub const VCPC_COLORING_INNER: vcpc_coloring = 2;
/// None: every vertex gets the empty label.
pub const VCPC_COLORING_SHAPE: vcpc_coloring = 3;

pub fn coloring_of(coloring: vcpc_coloring) -> Result<Coloring> {
    match coloring {
        VCPC_COLORING_ALL => Ok(Coloring::All),
        VCPC_COLORING_LEAVES => Ok(Coloring::Leaves),
        VCPC_COLORING_INNER => Ok(Coloring::Inner),
        VCPC_COLORING_SHAPE => Ok(Coloring::Shape),
        _ => Err(error!(BadArgument, "there is no coloring {coloring}")),
    }
}

/// Sets which vertices keep their labels when text is read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_coloring(
    options: *mut vcpc_options,
    coloring: vcpc_coloring,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.plain.coloring = coloring_of(coloring)?;
            Ok(())
        })
    }
}

/// A way to read a phylogeny as its branching alone: one of `VCPC_TOPOLOGY_*`.
pub type vcpc_topology = i32;

/// The default: trees are read as they are written.
pub const VCPC_TOPOLOGY_NONE: vcpc_topology = 0;
/// Only leaves keep their labels, and a vertex with exactly one child is replaced by that child. With
/// distinct leaf names, trees are then isomorphic exactly when they have the same clades.
pub const VCPC_TOPOLOGY_ROOTED: vcpc_topology = 1;
/// Besides, a root with two children becomes an edge between them, and the tree is recentred. With distinct
/// leaf names, trees are then isomorphic exactly when they have the same splits.
pub const VCPC_TOPOLOGY_UNROOTED: vcpc_topology = 2;

pub fn topology_of(topology: vcpc_topology) -> Result<Option<Topology>> {
    match topology {
        VCPC_TOPOLOGY_NONE => Ok(None),
        VCPC_TOPOLOGY_ROOTED => Ok(Some(Topology::Rooted)),
        VCPC_TOPOLOGY_UNROOTED => Ok(Some(Topology::Unrooted)),
        _ => Err(error!(BadArgument, "there is no topology {topology}")),
    }
}

/// Sets whether each tree is read as its topology. The vertices that remain are numbered from 0, in the
/// order in which they were written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_topology(
    options: *mut vcpc_options,
    topology: vcpc_topology,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.plain.topology = topology_of(topology)?;
            Ok(())
        })
    }
}

/// The part that a column, JSON key or NHX tag plays: one of `VCPC_FIELD_*`.
pub type vcpc_field = i32;

/// A vertex's label. Several names with "+" between, such as "UPOS+DEPREL", make one label of their values.
pub const VCPC_FIELD_LABEL: vcpc_field = 0;
/// A vertex's id.
pub const VCPC_FIELD_ID: vcpc_field = 1;
/// The id of a vertex's parent.
pub const VCPC_FIELD_PARENT: vcpc_field = 2;
/// The id of a vertex's tree.
pub const VCPC_FIELD_TREE: vcpc_field = 3;
/// A vertex's children, in nested JSON.
pub const VCPC_FIELD_CHILDREN: vcpc_field = 4;
/// One end of an edge. In an edge list, it is the parent.
pub const VCPC_FIELD_SOURCE: vcpc_field = 5;
/// The other end.
pub const VCPC_FIELD_TARGET: vcpc_field = 6;
/// An edge's weight.
pub const VCPC_FIELD_WEIGHT: vcpc_field = 7;
/// The columns, separated by commas, whose values say which graph an edge is in.
pub const VCPC_FIELD_GRAPH: vcpc_field = 8;
/// In a table of vertices: those with one value here become one vertex.
pub const VCPC_FIELD_MERGE: vcpc_field = 9;
/// The column that holds a whole tree in each row.
pub const VCPC_FIELD_TREES: vcpc_field = 10;

pub fn field_of(field: vcpc_field) -> Result<Field> {
    match field {
        VCPC_FIELD_LABEL => Ok(Field::Label),
        VCPC_FIELD_ID => Ok(Field::Id),
        VCPC_FIELD_PARENT => Ok(Field::Parent),
        VCPC_FIELD_TREE => Ok(Field::Tree),
        VCPC_FIELD_CHILDREN => Ok(Field::Children),
        VCPC_FIELD_SOURCE => Ok(Field::Source),
        VCPC_FIELD_TARGET => Ok(Field::Target),
        VCPC_FIELD_WEIGHT => Ok(Field::Weight),
        VCPC_FIELD_GRAPH => Ok(Field::Graph),
        VCPC_FIELD_MERGE => Ok(Field::Merge),
        VCPC_FIELD_TREES => Ok(Field::Trees),
        _ => Err(error!(BadArgument, "there is no field {field}")),
    }
}

/// Names the column, JSON key or NHX tag that plays a part; NULL for the usual names, the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_field(
    options: *mut vcpc_options,
    field: vcpc_field,
    name: *const c_char,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.plan.fields[field_of(field)? as usize] = optional_string(name, "name")?;
            Ok(())
        })
    }
}
