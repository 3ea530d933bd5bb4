//! A corpus as a file that opens quickly, and shows any damage. docs/stored-formats.md has the layout.

mod classes;
mod sections;

pub use sections::Store;

use std::path::Path;

use super::Corpus;
use super::stored::{Stored, chosen_attributes};
use crate::code::bytes::{Reader, put_array, put_labels, put_texts};
use crate::format::source::name_of;
use crate::support::error::Result;
use crate::support::lists::Strings;
use crate::support::memory::{collect, shown};
use crate::support::meter::{Job, Meter};
use crate::support::options::Options;
use crate::support::system::replace_file;
use crate::tree::attributes::Column;
use crate::tree::batch::FlatTrees;
use crate::tree::validate::{MOST_VERTICES, are_trees};
use sections::{NewSections, Sections};

const LABELS: &str = "labels";
const TREES: &str = "trees";
const IDS: &str = "ids";
/// An attribute's name follows.
const ATTRIBUTE: &str = "attribute ";

impl Corpus {
    /// Writes the trees, with their ids, attributes and classes, to a file that [`read`](Self::read) opens much faster than
    /// text. The file appears whole or not at all, and is the same on every platform. The path `-` is standard output.
    ///
    /// ```
    /// use vcpc::{Corpus, Options};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("trees.vcpc");
    /// let options = Options::new();
    /// Corpus::parse("first\t{a{b}}\nsecond\t{c}", &options)?.save(&path, &options)?;
    /// assert_eq!(Corpus::read(&path, &options)?.id(1)?, "second");
    /// # Ok::<(), vcpc::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>, options: &Options<'_>) -> Result<()> {
        let (job, path, trees, mut sections) =
            (Job::new(options), path.as_ref(), &self.trees, NewSections::default());
        let meter = &mut job.meter();
        meter.begin(0)?;
        sections.add(LABELS, |out| Ok(put_labels(out, self.palette.labels())?))?;
        sections.add(TREES, |out| {
            put_array(out, (0..trees.len()).map(|tree| trees.range(tree).len() as u32))?;
            put_array(out, trees.parents.iter().map(|parent| parent.wrapping_add(1)))?;
            Ok(put_array(out, trees.colors.iter().copied())?)
        })?;
        let named = (0..trees.len()).rfind(|&tree| !trees.id(tree).is_empty()).map_or(0, |last| last + 1);
        sections.add(IDS, |out| put_texts(out, (0..named).map(|tree| trees.id(tree))))?;
        sections.add(classes::NAME, |out| classes::put(self, out, meter))?;
        for column in &trees.attributes.columns {
            let name = shown(format_args!("{ATTRIBUTE}{}", column.name()))?;
            sections.add(&name, |out| put_column(column, self.vertex_count(), out))?;
            meter.tick(self.vertex_count())?;
        }
        replace_file(path, |out| sections.write(out, meter)).map_err(|cause| match path.as_os_str() == "-" {
            true => cause.within("standard output"),
            false => cause.within(format_args!("{}: cannot write it", name_of(path))),
        })
    }
}

/// A column that few vertices have lists those. Any other has a value for each.
fn put_column(column: &Column, size: usize, out: &mut Vec<u8>) -> Result<()> {
    put_texts(out, column.values().iter().skip(1))?;
    if column.cells().count() <= size / 8 {
        let cells = collect(column.cells())?;
        put_array(out, cells.iter().map(|cell| cell.0))?;
        return Ok(put_array(out, cells.iter().map(|cell| cell.1))?);
    }
    put_array(out, [].into_iter())?;
    Ok(put_array(out, column.ids(0..size)?.iter().copied())?)
}

/// Opens a saved file, with the attributes that the options ask for.
pub fn open(store: Store<'_>, meter: &mut Meter<'_>) -> Result<Stored> {
    meter.begin(0)?;
    let (sections, options) = (Sections::open(store)?, meter.job.options);
    let palette = sections.read(LABELS, meter, |reader| reader.palette())?;
    let ids = sections.read(IDS, meter, |reader| reader.texts())?;
    let mut trees = sections.read(TREES, meter, |reader| read_trees(reader, ids, palette.len()))?;
    let read_classes =
        |_| sections.read(classes::NAME, meter, |reader| classes::read(reader, &trees, palette.len()));
    let shapes =
        sections.names.find(classes::NAME).filter(|_| !options.reshapes()).map(read_classes).transpose()?;
    let names = sections.names.iter().filter_map(|name| name.strip_prefix(ATTRIBUTE));
    let (attributes, offered) = chosen_attributes(names, options, |name| {
        sections.read(&shown(format_args!("{ATTRIBUTE}{name}"))?, meter, |reader| {
            let (values, vertices, ids) =
                (reader.texts()?, reader.array()?.to_vec()?, reader.array()?.to_vec()?);
            Column::of_cells(name, &values, &vertices, ids, trees.parents.len())?
                .ok_or_else(|| reader.error(0, "its values and its vertices do not agree"))
        })
    })?;
    trees.attributes = attributes;
    Ok(Stored { palette, trees, shapes, offered })
}

fn read_trees(reader: &mut Reader<'_>, ids: Strings, color_count: usize) -> Result<FlatTrees> {
    let (mut ends, mut total) = (reader.array()?.to_vec()?, 0u64);
    let (parents, colors) =
        (reader.array()?.map(|parent| parent.wrapping_sub(1))?, reader.array()?.to_vec()?);
    for size in &mut ends {
        total += u64::from(*size);
        *size = total as u32;
    }
    if total != parents.len() as u64
        || colors.len() != parents.len()
        || parents.len() > MOST_VERTICES
        || ids.len() > ends.len()
    {
        return Err(reader.error(0, "the numbers of trees, vertices and ids do not agree"));
    } else if !colors.is_empty() && colors.iter().copied().fold(0, u32::max) as usize >= color_count {
        return Err(reader.error(0, "a colour has no label"));
    } else if !are_trees(&parents, &ends)? {
        return Err(reader.error(0, "some parents are no tree"));
    }
    Ok(FlatTrees::new(parents, colors, ends, ids))
}
