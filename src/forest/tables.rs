//! A forest from two tables: weighted edges, and the vertices with their labels.

use std::path::Path;

use super::places::{Places, rank};
use super::span::Edge;
use super::{Forest, Vertices};
use crate::format::rows::Row;
use crate::format::rows::fields::names;
use crate::format::source;
use crate::format::table::Table;
use crate::format::table::numbers::Numbers;
use crate::support::error::Result;
use crate::support::hashing::StringIds;
use crate::support::lists::{Lists, Strings};
use crate::support::memory::{Allocated, Grow, Text, collect, collect_results, filled};
use crate::support::meter::{Job, Meter};
use crate::support::options::{Field, Options};

impl Forest {
    /// Reads a table of edges and a table of vertices, whose columns are named by the [`Field`]s of `options`.
    /// The rulers are the vertices with one of `ruler_labels`. Vertices and graphs are numbered in the order
    /// of their names, so the order of rows never matters. One of the paths may be `-`, for standard input.
    pub fn read(
        edges: impl AsRef<Path>,
        vertices: impl AsRef<Path>,
        ruler_labels: &[&str],
        options: &Options<'_>,
    ) -> Result<Self> {
        let job = Job::new(options);
        let meter = &mut job.meter();
        let places = source::with_file(vertices.as_ref(), meter, |text, _, meter| {
            Places::read(text, ruler_labels, meter)
        })?;
        let (graph_names, mut graphs) =
            source::with_file(edges.as_ref(), meter, |text, _, meter| read_edges(text, &places, meter))?;

        let label_name = |vertex: u32| places.label_names.get(places.labels[vertex as usize]);
        let rulers = collect(
            (0..places.labels.len() as u32).filter(|&vertex| ruler_labels.contains(&label_name(vertex))),
        )?;
        let label = |vertex| label_name(vertex).into();
        let vertices = Vertices {
            count: places.labels.len(),
            label: &label,
            names: places.names.try_clone()?,
            rulers: &rulers,
        };
        Self::new(vertices, graph_names.iter().zip(graphs.iter_mut()), meter)
    }
}

/// Whether the cells that are `shift` after these columns are edges.
fn are_edges(
    rows: &[Row<'_>],
    [source, target, weight]: [usize; 3],
    shift: usize,
    places: &Places,
) -> Result<bool> {
    let mut weights = Numbers::new(None)?;
    for row in rows {
        let are_known =
            places.find(row.get(source + shift))?.and(places.find(row.get(target + shift))?).is_some();
        match weights.push(row.get(weight + shift), 0) {
            Err(cause) if cause.byte().is_none() => return Err(cause),
            outcome if outcome.is_err() || !are_known => return Ok(false),
            _ => {}
        }
    }
    Ok(true)
}

/// The name and the edges of each graph.
fn read_edges(text: &str, places: &Places, meter: &mut Meter<'_>) -> Result<(Strings, Lists<Edge>)> {
    let options = meter.job.options;
    let required = [Field::Source, Field::Target, Field::Weight].map(|field| names(field, options));
    let mut table = Table::open(text, options, &required)?;
    let columns = [
        table.header.column(required[0])?,
        table.header.column(required[1])?,
        table.header.column(required[2])?,
    ];
    table.settle_row_names(|rows, shift| {
        let loops = |shift| {
            rows.iter().filter(|row| row.get(columns[0] + shift) == row.get(columns[1] + shift)).count()
        };
        // Names that are taken for sources make loops, since the first rows tend to start at the first vertices.
        let has_false_loops = shift == 0 && loops(0) > loops(1) && are_edges(rows, columns, 1, places)?;
        Ok(!has_false_loops && are_edges(rows, columns, shift, places)?)
    })?;
    let (source, target, weight) = (
        table.header.column(required[0])?,
        table.header.column(required[1])?,
        table.header.column(required[2])?,
    );
    let by = match options.fields[Field::Graph as usize] {
        None => Vec::new(),
        Some(whole) if table.header.find(&[whole]).is_some() => collect([table.header.column(&[whole])?])?,
        Some(list) => collect_results(list.split(',').map(|name| table.header.column(&[name])))?,
    };
    table.has_hash_ids = true;
    table.least_cells = 1 + by.iter().copied().fold(source.max(target).max(weight), usize::max);

    let (mut row, mut rows, mut weights) = (table.cursor(), Vec::new(), Numbers::new(options.decimal_mark)?);
    let (mut groups, mut key) = (Groups::new(by.len())?, Text::default());
    meter.begin(text.len())?;
    while table.next_row(&mut row)? {
        let (a, b, at) = (places.vertex(&row, source)?, places.vertex(&row, target)?, row.start(weight));
        Edge::new(a, b, weights.push(row.get(weight), at)?).map_err(|cause| cause.at_byte(at))?;
        rows.try_push((groups.number(by.iter().map(|&column| row.get(column)), &mut key)?, a, b))?;
        meter.reach(at);
        meter.tick(8)?;
    }
    let (graph_names, graph_of_group) = groups.sort()?;
    let weighted = rows.into_iter().zip(weights.finish(table.separator)?);
    let edges = collect_results(weighted.map(|((group, a, b), weight)| {
        Edge::new(a, b, weight).map(|edge| (graph_of_group[group as usize], edge))
    }))?;
    let graphs = Lists::group(graph_names.len(), edges.iter().copied())?;
    Ok((graph_names, graphs))
}

/// The distinct values of the columns that say which graph an edge is in.
struct Groups {
    keys: StringIds,
    columns: Vec<Strings>,
}

impl Groups {
    fn new(column_count: usize) -> Allocated<Self> {
        let mut groups = Self {
            keys: StringIds::default(),
            columns: collect((0..column_count).map(|_| Strings::default()))?,
        };
        // With no columns there is one graph, even if it has no edges.
        if column_count == 0 {
            groups.keys.id("")?;
        }
        Ok(groups)
    }

    fn number<'a>(
        &mut self,
        values: impl Iterator<Item = &'a str> + Clone,
        key: &mut Text,
    ) -> Allocated<u32> {
        key.clear();
        values.clone().try_for_each(|value| write!(key, "{}:{value}", value.len()))?;
        let known = self.keys.len();
        let group = self.keys.id(key)?;
        if self.keys.len() > known {
            self.columns.iter_mut().zip(values).try_for_each(|(column, value)| column.push(value))?;
        }
        Ok(group)
    }

    /// The names of the graphs in order, and the graph of each group.
    fn sort(&self) -> Allocated<(Strings, Vec<u32>)> {
        let ranked = collect_results(self.columns.iter().map(|column| rank(column.iter())))?;
        let ranks = |group: usize| ranked.iter().map(move |(_, ranks)| ranks[group]);
        let mut sorted = collect(0..self.keys.len())?;
        sorted.sort_unstable_by(|&a, &b| ranks(a).cmp(ranks(b)));
        let (mut names, mut graph_of_group, mut name) =
            (Strings::default(), filled(0, sorted.len())?, Text::default());
        for same in sorted.chunk_by(|&a, &b| ranks(a).eq(ranks(b))) {
            same.iter().for_each(|&group| graph_of_group[group] = names.len() as u32);
            name.clear();
            for (index, (palette, ranks)) in ranked.iter().enumerate() {
                write!(name, "{}{}", if index == 0 { "" } else { "/" }, palette.label(ranks[same[0]]))?;
            }
            names.push(&name)?;
        }
        Ok((names, graph_of_group))
    }
}
