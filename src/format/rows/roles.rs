//! Choosing what the columns mean, once for all the rows.

use super::fields::{ENOUGH_VALUES, PAIRS, Tally, choose, end_names, names, warn_of_empty_labels};
use super::marks::have_root_rows;
use super::spelling::{is_missing, is_surely_missing, whole_number};
use super::survey::{Linkage, Survey};
use super::{ROWS_IN_SAMPLE, Row, Rows};
use crate::format::plan::Setting;
use crate::format::reading::Reading;
use crate::format::text::error_at;
use crate::support::error::Result;
use crate::support::memory::{Allocated, collect};
use crate::support::names::{Excerpt, same_name};
use crate::support::options::{Coloring, Field, Options};

/// What a row stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Vertex,
    Edge,
    Tree,
}

/// A kind of row, and for each column that it needs, the names that will do.
pub type Required<'n> = (Kind, [&'n [&'n str]; 2]);

/// The kinds of row that a header can show, the most wanted first.
pub fn kinds<'a>(options: &'a Options<'a>) -> impl Iterator<Item = Required<'a>> + Clone {
    let is_named = |fields: [Field; 2]| fields.iter().any(|&field| options.named(field).is_some());
    let vertex = (Kind::Vertex, [names(Field::Id, options), names(Field::Parent, options)]);
    let (edge, trees) = ((Kind::Edge, end_names(options)), (Kind::Tree, [names(Field::Trees, options); 2]));
    let (first, has_more) = match () {
        _ if is_named([Field::Trees; 2]) => (trees, false),
        _ if is_named([Field::Source, Field::Target]) => (edge, false),
        _ => (vertex, !is_named([Field::Id, Field::Parent])),
    };
    let pairs = PAIRS.iter().map(|[id, parent]| (Kind::Vertex, [id, parent].map(std::slice::from_ref)));
    [first].into_iter().chain([edge].into_iter().chain(pairs).filter(move |_| has_more))
}

/// Whether the options name a column that says what a row stands for.
pub fn names_columns(options: &Options<'_>) -> bool {
    [Field::Trees, Field::Source, Field::Target, Field::Parent]
        .iter()
        .any(|&field| options.named(field).is_some())
}

/// The first kind of row for which a header has the columns.
pub fn kind_of<'a>(header: &Row<'_>, options: &'a Options<'a>) -> Option<Required<'a>> {
    kinds(options).find(|(_, required)| required.iter().all(|names| header.find(names).is_some()))
}

/// The columns of vertices. A row of an edge list is read as the row of its lower end.
pub struct Roles {
    pub linkage: Linkage,
    pub labels: Vec<usize>,
    /// Whether the roots have no rows.
    pub is_edge_list: bool,
}

impl Roles {
    /// Chooses the roles in rows of vertices or edges, and puts them in the plan.
    pub fn choose(
        rows: &dyn Rows,
        (kind, required): Required<'_>,
        reading: &mut Reading<'_>,
    ) -> Result<Self> {
        let (header, options) = (rows.header(), reading.options);
        let (id, parent) = match kind {
            Kind::Edge => (header.column(required[1])?, header.column(required[0])?),
            _ => linked_columns(rows, required, reading)?,
        };
        let tree = match options.named(Field::Tree) {
            Some(name) => Some(header.column(&[name])?),
            None => fullest(rows, Field::Tree, id, reading)?
                .or(header.find(&["trace_id"]).filter(|_| same_name(header.get(id), PAIRS[0][0]))),
        };
        let (linkage, has_children) = (Linkage { tree, id, parent }, is_child(header, id, options));
        let is_edge_list = kind == Kind::Edge
            || has_children && !have_root_rows(rows, linkage, has_labels(header, options), reading)?;
        let labels = match options.named(Field::Label) {
            Some(name) => header.label_columns(name)?,
            None if is_edge_list => collect([id])?,
            None => {
                let label = fullest(rows, Field::Label, id, reading)?;
                let is_used = |column| linkage.columns().chain(rows.row_names()).any(|used| used == column);
                let has_others = (0..header.len()).any(|column| header.is_named(column) && !is_used(column));
                if label.is_none() && has_others && !has_children && options.coloring != Coloring::Shape {
                    let at = header.start(0);
                    return Err(error_at!(
                        at,
                        "no column is named \"label\"; name the label field, one of {header}"
                    ));
                }
                collect([label.unwrap_or(id)])?
            }
        };
        let roles = Self { linkage, labels, is_edge_list };
        roles.enter_in_plan(header, kind, reading).map(|()| roles)
    }

    /// The columns that make the trees.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.linkage.columns().chain(self.labels.iter().copied())
    }

    fn enter_in_plan(&self, header: &Row<'_>, kind: Kind, reading: &mut Reading<'_>) -> Result<()> {
        let Linkage { tree, id, parent } = self.linkage;
        let name = |column: usize| header.option_name(column);
        let (mut ends, mut others) = ([Field::Id, Field::Parent], [Field::Target, Field::Source]);
        if self.is_edge_list {
            std::mem::swap(&mut ends, &mut others);
        }
        // To name just one end would have the other looked up by a name that two columns share.
        let is_shared = [id, parent].iter().any(|&end| header.is_named(end) && name(end).is_none());
        for (field, column) in ends.into_iter().zip([id, parent]) {
            reading.choose(Setting::Field(field), name(column).filter(|_| !is_shared))?;
        }
        // `--parent` may have named the sources of a `parent,child` edge list.
        reading.uses(&[Setting::Orphans, Setting::Missing]);
        if kind == Kind::Vertex {
            reading.uses(&[Setting::Field(Field::Parent)]);
        }
        others.into_iter().try_for_each(|field| reading.leave_open(Setting::Field(field)))?;
        reading.choose(Setting::Field(Field::Tree), tree.and_then(name))?;
        Ok(reading.choose(Setting::LABEL, name(self.labels[0]))?)
    }
}

/// Whether the column of ids is called `child`, and the user has not said that it holds the ids of vertices.
pub fn is_child(header: &Row<'_>, id: usize, options: &Options<'_>) -> bool {
    options.named(Field::Id).is_none() && same_name(header.get(id), "child")
}

fn has_labels(header: &Row<'_>, options: &Options<'_>) -> bool {
    options.named(Field::Label).is_some() || header.find(names(Field::Label, options)).is_some()
}

/// The columns that have one of `names`, the best first.
fn columns_named(header: &Row<'_>, names: &[&str]) -> Allocated<Vec<usize>> {
    collect(names.iter().filter_map(|name| header.find(&[name])))
}

/// The best of the columns that have a usual name for the labels, or for the ids of trees.
fn fullest(rows: &dyn Rows, field: Field, id: usize, reading: &mut Reading<'_>) -> Result<Option<usize>> {
    let (header, mut count) = (rows.header(), 0);
    let columns = columns_named(header, names(field, reading.options))?;
    let tally = |&column: &usize| Tally {
        name: header.get(column),
        at: header.start(column),
        has_ids: column == id,
        ..Tally::default()
    };
    let mut tallies = collect(columns.iter().map(tally))?;
    if tallies.len() < 2 && (tallies.is_empty() || field == Field::Tree) {
        return columns.first().map(|&only| header.check_unique(only)).transpose();
    }
    rows.look_at(columns.iter().copied(), &reading.meter, |row| {
        for (tally, &column) in tallies.iter_mut().zip(&columns) {
            tally.present += usize::from(!row.lacks(column));
            tally.filled += usize::from(!is_surely_missing(row.get(column), row.is_quoted(column)));
        }
        count += 1;
        // So that an ordinary table is not read twice.
        let filled = tallies[0].filled;
        Ok(if tallies.len() == 1 { filled == 0 } else { filled < ENOUGH_VALUES || 2 * filled <= count })
    })?;
    let flag = if field == Field::Tree { "tree" } else { "label" };
    let chosen = choose(&tallies, count, flag, &mut reading.parsed.warnings)?;
    if field == Field::Label
        && count > 0
        && tallies[chosen].filled == 0
        && reading.options.coloring != Coloring::Shape
    {
        warn_of_empty_labels(tallies[chosen].name, tallies[chosen].at, &mut reading.parsed.warnings)?;
    }
    header.check_unique(columns[chosen]).map(Some)
}

/// The columns of ids and of parents. The usual ones are passed over if they link no rows, but others do: `id` may just
/// count the rows, and `parent` may hold names beside `parent_id`.
fn linked_columns(
    rows: &dyn Rows,
    [ids, parents]: [&[&str]; 2],
    reading: &mut Reading<'_>,
) -> Result<(usize, usize)> {
    let (header, options) = (rows.header(), reading.options);
    let row_names =
        rows.row_names().filter(|_| header.find(ids).is_none() && options.named(Field::Id).is_none());
    let parent = header.column(parents)?;
    let usual = (row_names.map_or_else(|| header.column(ids), Ok)?, parent);
    let (ids, parents) = (columns_named(header, ids)?, columns_named(header, parents)?);
    let child = ids.iter().copied().find(|&id| is_child(header, id, options));
    if let Some(child) = child.filter(|_| !has_labels(header, options) && options.coloring != Coloring::Shape)
    {
        return Ok((child, usual.1));
    }
    for (id, parent) in ids.iter().flat_map(|&id| parents.iter().map(move |&parent| (id, parent))) {
        let linkage = Linkage { tree: None, id, parent };
        if ids.len() * parents.len() > 1
            && Survey::of(rows, linkage, &reading.meter, |so_far| so_far.is_linked)?.is_linked
        {
            let others = parents.iter().filter(|&&other| other != parent);
            others.copied().try_for_each(|other| warn_of_other_parents(rows, linkage, other, reading))?;
            return Ok((id, parent));
        }
    }
    Ok(usual)
}

/// Warns if another column with a usual name for parents also links the first rows, and in another way.
fn warn_of_other_parents(
    rows: &dyn Rows,
    taken: Linkage,
    other: usize,
    reading: &mut Reading<'_>,
) -> Result<()> {
    let (rival, mut survey, mut differs) = (Linkage { parent: other, ..taken }, Survey::default(), false);
    rows.look_at([taken.id, taken.parent, other], &reading.meter, |row| {
        let [ours, theirs] = [taken.parent, other]
            .map(|column| row.get(column))
            .map(|cell| whole_number(cell).unwrap_or(cell));
        let is_root = |cell| is_missing(cell) || matches!(cell, "0" | "-1");
        differs |= ours != theirs && !(is_root(ours) && is_root(theirs));
        Ok(survey.add(row, rival, 0).map(|()| survey.rows < ROWS_IN_SAMPLE)?)
    })?;
    if !differs || !survey.is_linked {
        return Ok(());
    }
    let [taken, left] = [taken.parent, other].map(|column| Excerpt(rows.header().get(column)));
    reading.warn(
        "parent",
        rows.header().start(other),
        format_args!(
            "{taken} is taken as the parent field, though {left} gives other trees; choose with --parent"
        ),
    )
}
