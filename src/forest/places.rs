//! A forest's table of vertices.

use crate::format::reading::check_label_length;
use crate::format::rows::Row;
use crate::format::rows::fields::names;
use crate::format::rows::spelling::{plain_number, thousands, whole_number};
use crate::format::table::Table;
use crate::format::text::error_at;
use crate::support::error::{Result, error};
use crate::support::hashing::StringIds;
use crate::support::lists::Strings;
use crate::support::memory::{Allocated, Grow, Text, collect, filled};
use crate::support::meter::Meter;
use crate::support::names::{Excerpt, same_name};
use crate::support::options::{Field, Options};
use crate::tree::label::{Label, Palette};

/// Sorts some values as labels sort, and gives the place of each. If all are whole numbers, their spelling is ignored.
pub fn rank<'a>(values: impl Iterator<Item = &'a str> + Clone) -> Allocated<(Palette, Vec<u32>)> {
    let all_whole = values.clone().all(|value| whole_number(value).is_some());
    Palette::of(values.map(|value| Label::from(whole_number(value).filter(|_| all_whole).unwrap_or(value))))
}

/// The table of vertices, and the columns that its labels are made of.
fn open_vertices<'a>(
    text: &'a str,
    ruler_labels: &[&str],
    options: &Options<'a>,
) -> Result<(Table<'a>, Vec<usize>)> {
    let (ids, named) = (names(Field::Id, options), options.fields[Field::Label as usize]);
    // A label of several columns is known by its first.
    let whole_or_first = named.map(|name| [name, name.split('+').next().unwrap_or(name)]);
    let label_names = whole_or_first.as_ref().map_or(names(Field::Label, options), |names| names);
    let mut table = Table::open(text, options, &[ids, label_names])?;
    let labels_in = |table: &Table<'_>| match named {
        Some(name) => table.header.label_columns(name),
        None => Ok(collect([table.header.column(label_names)?])?),
    };
    let (id, labels) = (table.header.column(ids)?, labels_in(&table)?);
    table.settle_row_names(|rows, shift| {
        let (mut has_ruler, mut joined) = (false, Text::default());
        for row in rows {
            has_ruler |= ruler_labels.contains(&join(row, &labels, shift, &mut joined)?);
        }
        Ok(has_ruler && rows.iter().all(|row| !row.get(id + shift).is_empty()))
    })?;
    let labels = labels_in(&table)?;
    Ok((table, labels))
}

/// The cells that are `shift` after `columns`, with `+` between.
fn join<'j>(row: &Row<'_>, columns: &[usize], shift: usize, joined: &'j mut Text) -> Allocated<&'j str> {
    joined.clear();
    for (index, column) in columns.iter().enumerate() {
        joined.push(if index == 0 { "" } else { "+" })?;
        joined.push(row.get(column + shift))?;
    }
    Ok(joined)
}

/// The table of vertices.
pub struct Places {
    ids: StringIds,
    ids_are_numbers: bool,
    vertex_of_id: Vec<u32>,
    /// The ids as plain numbers, so that `1e+05` finds `100000`. It is empty unless all are distinct whole numbers.
    numbers: StringIds,
    pub names: Strings,
    pub labels: Vec<u32>,
    pub label_names: StringIds,
}

impl Places {
    pub fn read(text: &str, ruler_labels: &[&str], meter: &mut Meter<'_>) -> Result<Self> {
        let options = meter.job.options;
        let (mut table, labels) = open_vertices(text, ruler_labels, options)?;
        let id = table.header.column(names(Field::Id, options))?;
        let merge =
            options.fields[Field::Merge as usize].map_or(Ok(id), |name| table.header.column(&[name]))?;
        let (mut ids, mut merged, mut label_names) =
            (Strings::default(), Strings::default(), StringIds::default());
        let (mut row, mut rows, mut joined) = (table.cursor(), Vec::new(), Text::default());
        table.least_cells = 1 + labels.iter().copied().fold(id.max(merge), usize::max);
        table.has_hash_ids = true;
        while table.next_row(&mut row)? {
            if let Some(&empty) = [id, merge].iter().find(|&&column| row.get(column).is_empty()) {
                return Err(error_at!(
                    row.start(empty),
                    "this vertex has no {}",
                    Excerpt(table.header.get(empty))
                ));
            }
            let own = join(&row, &labels, 0, &mut joined)?;
            check_label_length(own, row.start(labels[0]), options)?;
            let near_miss = ruler_labels.iter().find(|ruler| same_name(ruler, own.trim_end_matches('.')));
            if let Some(ruler) = near_miss.filter(|_| !ruler_labels.contains(&own)) {
                let (own, ruler) = (Excerpt(own), Excerpt(ruler));
                return Err(error_at!(
                    row.start(labels[0]),
                    "the label {own} is nearly the rulers' {ruler}; correct it, or list it too"
                ));
            }
            ids.push(row.get(id))?;
            merged.push(row.get(merge))?;
            rows.try_push((label_names.id(own)?, row.start(0)))?;
            meter.tick(4)?;
        }

        if let Some(label) = ruler_labels.iter().find(|label| label_names.find(label).is_none()) {
            return Err(error!(BadArgument, "no vertex has the rulers' label {}", Excerpt(label)));
        }

        let (palette, vertex_of_row) = rank(merged.iter())?;
        let mut places = Self {
            ids: StringIds::default(),
            ids_are_numbers: ids.iter().all(|id| whole_number(id).is_some()),
            vertex_of_id: Vec::new(),
            numbers: StringIds::default(),
            names: Strings::default(),
            labels: Vec::new(),
            label_names,
        };
        let mut labels = filled(None, palette.len())?;
        for ((id, &vertex), &(label, at)) in ids.iter().zip(&vertex_of_row).zip(&rows) {
            let known = places.ids.id(places.spelling(id))? as usize;
            places.vertex_of_id.try_resize(places.ids.len(), vertex)?;
            if places.vertex_of_id[known] != vertex {
                return Err(error_at!(at, "an earlier row merges {} into another vertex", Excerpt(id)));
            }
            let first = *labels[vertex as usize].get_or_insert(label);
            if first != label {
                let [first, second] = [first, label].map(|label| Excerpt(places.label_names.get(label)));
                return Err(error_at!(
                    at,
                    "vertex \"{}\" has two labels, {first} and {second}",
                    palette.label(vertex)
                ));
            }
        }
        places.numbers = as_numbers(&places.ids)?.unwrap_or_default();
        places.labels = collect(labels.into_iter().flatten())?;
        palette.labels().try_for_each(|name| places.names.push_display(name))?;
        Ok(places)
    }

    fn spelling<'a>(&self, id: &'a str) -> &'a str {
        whole_number(id).filter(|_| self.ids_are_numbers).unwrap_or(id)
    }

    pub fn find(&self, id: &str) -> Allocated<Option<u32>> {
        let mut known = self.ids.find(self.spelling(id));
        if known.is_none() {
            known = plain_number(id, &mut Text::default())?.and_then(|number| self.numbers.find(number));
        }
        Ok(known.map(|id| self.vertex_of_id[id as usize]))
    }

    pub fn vertex(&self, row: &Row<'_>, column: usize) -> Result<u32> {
        let id = row.get(column);
        if let Some(digits) = thousands(id).filter(|_| self.ids.find(id).is_none()) {
            let mut grouped = Text::default();
            write!(grouped, "{digits}000")?;
            if self.numbers.find(&grouped).is_some() {
                return Err(error_at!(
                    row.start(column),
                    "the mark in {} may be for decimals or thousands; write it as the table of vertices does",
                    Excerpt(id)
                ));
            }
        }
        self.find(id)?.ok_or_else(|| {
            error_at!(row.start(column), "{} is not in the table of vertices", Excerpt(row.get(column)))
        })
    }
}

fn as_numbers(ids: &StringIds) -> Allocated<Option<StringIds>> {
    let (mut numbers, mut scratch) = (StringIds::default(), Text::default());
    for id in ids.iter() {
        let Some(number) = plain_number(id, &mut scratch)? else { return Ok(None) };
        numbers.id(number)?;
    }
    Ok((numbers.len() == ids.len()).then_some(numbers))
}
