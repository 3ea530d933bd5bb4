//! Rows that each hold a whole tree, such as a sampler's trace or a list of glycans.

use super::fields::names;
use super::spelling::is_missing;
use super::{ROWS_IN_SAMPLE, Row, Rows};
use crate::format::plan::Setting;
use crate::format::reading::{Attribute, Reading};
use crate::format::text::error_at;
use crate::format::{bracket, iupac, newick, sexpr};
use crate::support::error::{Error, Result};
use crate::support::memory::{Allocated, Grow, collect};
use crate::support::meter::Meter;
use crate::support::names::{Excerpt, Listed};
use crate::support::options::Field;
use crate::tree::attributes::ValueId;

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Sexpr,
    Bracket,
    Newick,
    Glycan,
}

impl Notation {
    /// The notation of a cell that clearly holds a tree.
    pub fn of(cell: &str) -> Option<Self> {
        // A cell this long may have been cut off where the search for a header ends.
        let is_huge = cell.len() > 1 << 19;
        let is_object =
            |inside: &str| inside.trim_ascii_start().starts_with(['"', '\'']) && inside.contains(':');
        match cell.strip_prefix('{') {
            _ if !cell.contains(['(', '{']) => None,
            _ if iupac::is_cell(cell) => Some(Self::Glycan),
            Some(inside) => ((cell.ends_with('}') || is_huge) && !is_object(inside)).then_some(Self::Bracket),
            None if sexpr::is_cell(cell) => Some(Self::Sexpr),
            None => (newick::is_cell(cell) || is_huge && cell.starts_with('(')).then_some(Self::Newick),
        }
    }
}

/// What the cells of one column hold.
#[derive(Clone, Copy, Default)]
struct Contents {
    trees: [usize; 4],
    /// Glycans of one residue, such as `Glc`, which alone are no clear glycans.
    residues: usize,
    others: usize,
}

/// What the columns of a sample hold.
#[derive(Default)]
pub struct Census(Vec<Contents>);

impl Census {
    fn of(rows: &dyn Rows, meter: &Meter<'_>) -> Result<Self> {
        let (mut census, mut rows_left) = (Self::default(), ROWS_IN_SAMPLE);
        rows.look_at(0..rows.header().len(), meter, |row| {
            rows_left -= 1;
            Ok(census.add(row).map(|()| rows_left > 0)?)
        })?;
        Ok(census)
    }

    pub fn add(&mut self, row: &Row<'_>) -> Allocated {
        self.0.try_resize(self.0.len().max(row.len()), Contents::default())?;
        for (cell, contents) in row.cells().zip(&mut self.0).filter(|(cell, _)| !is_missing(cell)) {
            match Notation::of(cell) {
                Some(notation) => contents.trees[notation as usize] += 1,
                None if iupac::is_monosaccharide(cell) => contents.residues += 1,
                None => contents.others += 1,
            }
        }
        Ok(())
    }

    /// The notation that most of the trees in a column have.
    pub fn notation(&self, column: usize) -> Option<Notation> {
        let (all, trees) = (
            [Notation::Sexpr, Notation::Bracket, Notation::Newick, Notation::Glycan],
            self.0.get(column)?.trees,
        );
        all.into_iter()
            .max_by_key(|&notation| trees[notation as usize])
            .filter(|&best| trees[best as usize] > 0)
    }

    /// The columns in which at least half of the cells that have a value are trees.
    pub fn tree_columns(&self) -> impl Iterator<Item = (usize, Notation)> + Clone {
        self.0.iter().enumerate().filter_map(|(column, contents)| {
            let notation = self.notation(column)?;
            let others = contents.others + if notation == Notation::Glycan { 0 } else { contents.residues };
            (contents.trees[notation as usize] >= others).then_some((column, notation))
        })
    }
}

/// Refuses an edge list that may as well be a table of trees, as `from,to,newick` is for windows along a genome.
pub fn refuse_other_trees(rows: &dyn Rows, ends: [usize; 2], meter: &Meter<'_>) -> Result<()> {
    // Databases write arrays in braces, and people write remarks in parentheses.
    let is_clear = |&(column, notation): &(usize, Notation)| {
        !ends.contains(&column) && matches!(notation, Notation::Newick | Notation::Glycan)
    };
    let Some((column, _)) = Census::of(rows, meter)?.tree_columns().find(is_clear) else { return Ok(()) };
    let [source, trees] = [ends[0], column].map(|column| Excerpt(rows.header().get(column)));
    Err(error_at!(
        rows.header().start(column),
        "the rows may be edges or trees; add --source {source}, or --trees {trees}"
    ))
}

/// Where the trees are.
pub struct TreeColumn {
    column: usize,
    notation: Notation,
    id: Option<usize>,
}

impl TreeColumn {
    /// Chooses the column and puts it in the plan, if there is one.
    pub fn choose(rows: &dyn Rows, reading: &mut Reading<'_>) -> Result<Option<Self>> {
        let (header, options, census) = (rows.header(), reading.options, Census::of(rows, &reading.meter)?);
        let mut found = collect(census.tree_columns())?;
        // Beside trees in another notation, nested parentheses are remarks.
        if found.iter().any(|found| found.1 != Notation::Sexpr) {
            found.retain(|found| found.1 != Notation::Sexpr);
        }
        let column = match (options.named(Field::Trees), &found[..]) {
            (Some(name), _) => header.column(&[name])?,
            (None, []) => return Ok(None),
            (None, &[(column, _)]) => column,
            (None, several) => {
                let (at, names) =
                    (header.start(several[1].0), Listed(several.iter().map(|found| header.get(found.0))));
                return Err(error_at!(at, "several columns hold trees: {names}; choose with --trees"));
            }
        };
        let has_residues = census.0.get(column).is_some_and(|contents| contents.residues > 0);
        let notation =
            census.notation(column).unwrap_or(if has_residues { Notation::Glycan } else { Notation::Newick });
        let id_field = if options.named(Field::Tree).is_none() && options.named(Field::Id).is_some() {
            Field::Id
        } else {
            Field::Tree
        };
        let id = match options.named(id_field) {
            Some(name) => Some(header.column(&[name])?),
            None => {
                let usual = names(Field::Tree, options).iter().chain(&["id", "name"]);
                usual.filter_map(|name| header.find(&[name])).find(|&id| id != column)
            }
        };
        reading.choose(Setting::Field(Field::Trees), header.option_name(column))?;
        reading.choose(Setting::Field(id_field), id.and_then(|id| header.option_name(id)))?;
        if matches!(notation, Notation::Newick | Notation::Glycan) {
            reading.uses(&[Setting::LABEL]);
        }
        Ok(Some(Self { column, notation, id }))
    }

    /// How many cells a row needs.
    pub fn width(&self) -> usize {
        1 + self.columns().max().unwrap_or(0)
    }

    fn columns(&self) -> impl Iterator<Item = usize> {
        self.id.into_iter().chain([self.column])
    }

    pub fn read(&self, reading: &mut Reading<'_>, rows: &dyn Rows) -> Result<()> {
        reading.has_dropped_leaves = self.notation == Notation::Sexpr;
        reading.in_parts(
            rows.places(),
            |at| rows.row_after(at),
            |reading, part| {
                let kept = rows.attributes(reading, |column| column != self.column, |_| false)?;
                let (needs, mut on_root, mut end) =
                    (rows.needs_with(&kept, self.columns())?, Vec::new(), rows.places().end);
                rows.scan(part.start, &needs, reading.meter.twin(), &mut |row, fault| {
                    let open_quote = fault
                        .as_ref()
                        .err()
                        .and_then(Error::byte)
                        .filter(|&at| reading.window.is_cut && is_open(&row.text[at..]));
                    if row.at >= part.end || open_quote.is_some() && !reading.gives_up_on(row.at)? {
                        end = row.at;
                        return Ok(false);
                    }
                    let outcome = fault.and_then(|()| self.read_row(reading, row, &kept, &mut on_root));
                    outcome.or_else(|cause| reading.skip_tree(cause)).map(|()| true)
                })?;
                Ok(end)
            },
        )?;
        if self.notation == Notation::Newick { newick::check_label(reading) } else { Ok(()) }
    }

    fn read_row(
        &self,
        reading: &mut Reading<'_>,
        row: &Row<'_>,
        kept: &[Option<Attribute>],
        on_root: &mut Vec<(Attribute, ValueId)>,
    ) -> Result<()> {
        let (padded, at) = (row.get(self.column), row.start(self.column));
        let cell = padded.trim_ascii();
        // Any word would pass for a Newick tree of one vertex.
        if is_missing(cell) || self.notation == Notation::Newick && !cell.contains(['(', ';']) {
            return Err(error_at!(at, "this row has {} in place of a tree", Excerpt(cell)));
        }
        on_root.clear();
        for (&attribute, value) in kept.iter().zip(row.cells()) {
            if let Some(attribute) = attribute {
                on_root.try_push((attribute, reading.value_id(attribute, value)?))?;
            }
        }
        let add_cell = match self.notation {
            Notation::Sexpr => sexpr::add_cell,
            Notation::Bracket => bracket::add_cell,
            Notation::Newick => newick::add_cell,
            Notation::Glycan => iupac::add_cell,
        };
        reading.cell_place = Some(at);
        let padding = padded.len() - padded.trim_ascii_start().len();
        add_cell(reading, cell).map_err(|cause| match cause.byte() {
            Some(at) => cause.at_byte(row.place_within(self.column, padding + at)),
            None => cause,
        })?;
        reading.close_tree_with(self.id.map_or("", |id| row.get(id)), at, on_root)
    }
}

/// Whether a text starts with a quote that nothing in it closes. A quote that is doubled or escaped closes nothing.
fn is_open(text: &str) -> bool {
    let Some(inside) = text.strip_prefix('"') else { return false };
    let mut quotes = memchr::memchr_iter(b'"', inside.as_bytes()).filter(|&at| !inside[..at].ends_with('\\'));
    while let Some(at) = quotes.next() {
        if quotes.next() != Some(at + 1) {
            return false;
        }
    }
    true
}
