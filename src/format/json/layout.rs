//! Telling the layouts apart.

use super::graph::Graph;
use super::items::Items;
use super::keys::Keys;
use super::rows::{Columns, JsonRows, Orientation};
use super::tape::{Tape, Value};
use super::write::{LONE_END, START};
use super::{printed, strays};
use crate::format::reading::Reading;
use crate::format::rows::fields::usual_names;
use crate::format::rows::roles::{Kind, kind_of};
use crate::format::rows::survey::{Linkage, Survey};
use crate::format::rows::{ROWS_IN_SAMPLE, Rows};
use crate::format::text::error_at;
use crate::support::error::{Error, Result};
use crate::support::names::{Excerpt, find_name};
use crate::support::options::Field;
use crate::support::warnings::Warnings;

/// What one item of a list is.
pub enum Item<'t, 'a> {
    /// A vertex with children in it.
    Nested,
    /// A record, or a tree of one vertex.
    Flat,
    Graph(Graph<'t, 'a>),
    /// A whole data frame.
    Frame(Orientation<'t, 'a>),
    /// A line of the command's, with this tree.
    Printed(Value<'t, 'a>),
}

impl<'t, 'a> Item<'t, 'a> {
    #[inline]
    pub fn of(item: Value<'t, 'a>, keys: &Keys<'_>) -> Result<Self> {
        item.expect_object()?;
        let has_containers = item.parts().any(Value::is_container);
        if has_containers
            && item.parts().any(|member| member.is_array() && member.has_key(&keys.children))
            && keys.nests(item)
        {
            return Ok(Self::Nested);
        }
        Ok(match has_containers.then(|| Self::with_containers(item, keys)).transpose()?.flatten() {
            Some(kind) => kind,
            None if has_containers && keys.nests(item) => Self::Nested,
            None => printed::tree_in(item, keys).map_or(Self::Flat, Self::Printed),
        })
    }

    fn with_containers(whole: Value<'t, 'a>, keys: &Keys<'_>) -> Result<Option<Self>> {
        let array = |name| whole.get(name).map(|found| found.filter(|found| found.is_array()));
        let other_graph = |at, form| {
            error_at!(
                at,
                "this graph is in {form}, which is not read; write it with networkx's node_link_data"
            )
        };
        if let Some(nodes) = array("nodes")? {
            match whole.find(&["edges", "links"])? {
                Some((_, edges)) => return Ok(Some(Self::Graph(Graph { whole, nodes, edges }))),
                None if whole.has(&["adjacency"]) => {
                    return Err(other_graph(nodes.at, "networkx's adjacency form"));
                }
                None => {}
            }
        }
        if let Some(elements) =
            whole.get("elements")?.filter(|elements| elements.has(&["nodes"]) && !whole.has(&keys.children))
        {
            return Err(other_graph(elements.at, "Cytoscape's form"));
        }
        let (upper, lower) = ([keys.parent, keys.source], [keys.id, &keys.labels, keys.target]);
        let is_among =
            |member: Value<'_, '_>, fields: &[&[&str]]| fields.iter().any(|names| member.has_key(names));
        let is_column = |member: &Value<'_, '_>| {
            member.unboxed().is_none() && !member.parts().next().is_some_and(Value::is_object)
        };
        let is_record =
            |row: Value<'_, '_>| row.has(keys.parent) || row.has(keys.source) && row.has(keys.target);
        // A single id or label belongs to one vertex, whatever it has under `source`.
        let is_vertex =
            whole.parts().any(|member| !member.is_container() && is_among(member, &[keys.id, keys.parent]));
        let (mut columns, are_objects) =
            (whole.parts().filter(is_column), whole.parts().all(Value::is_object));
        let has_columns = columns.clone().any(|column| is_among(column, &upper))
            && columns.any(|column| {
                is_among(column, &lower) && !is_vertex || are_objects && column.has_key(keys.parent)
            });
        Ok(Some(Self::Frame(match (array("data")?, array("columns")?) {
            (Some(data), Some(columns)) if data.parts().all(Value::is_array) => {
                Orientation::Split { columns, index: array("index")?, data }
            }
            (Some(data), _)
                if whole.has(&["schema"]) && !whole.has(&keys.labels) && !whole.has(keys.parent) =>
            {
                Orientation::Objects(data)
            }
            _ if has_columns => Orientation::Columns(whole),
            _ if are_objects && whole.parts().any(is_record) && !whole.parts().any(|row| keys.nests(row)) => {
                Orientation::Objects(whole)
            }
            _ => return Ok(None),
        })))
    }
}

/// What a list is.
#[expect(clippy::large_enum_variant, reason = "there is one for a whole list")]
pub enum Layout<'a> {
    /// Each item stands alone.
    Trees(Company),
    /// The items are the rows of one table, and it ends at this place.
    Records(JsonRows<'a, 'a>, usize),
    /// The window ends before that can be told.
    Unknown,
}

/// What stands in a list beside a flat object, which shows what that is.
#[derive(Clone, Copy, PartialEq)]
pub enum Company {
    /// Nested trees, or leaves that have a children key. Only among these may a tree of one vertex name a parent.
    Nested,
    /// Nothing but leaves with no such key.
    Leaves,
    Others,
}

/// Finds what a list is, from as few items as will tell.
pub fn survey<'a>(
    list: Items<'a>,
    tape: &mut Tape<'a>,
    keys: &Keys<'_>,
    reading: &mut Reading<'a>,
) -> Result<Layout<'a>> {
    let (mut items, mut columns, mut warnings) =
        (list, Columns::new(reading.text, list.at), Warnings::default());
    let (mut has_parents, mut all_have_ends, mut first_fault) = (false, true, None::<Error>);
    // Our writer's trees of one vertex may have attributes called `parent` or `source`, and are still no records.
    let (mut is_all_written, mut all_have_children) = (true, true);
    while let Some(item) = items.next(tape, usize::MAX, &mut reading.meter)? {
        match item.and_then(|item| Ok((item, Item::of(item, keys)?))) {
            Ok((item, kind))
                if matches!(kind, Item::Flat) || has_parents && matches!(kind, Item::Printed(_)) =>
            {
                columns.add(item)?;
                has_parents = has_parents || item.has(keys.parent);
                all_have_children = all_have_children && item.has(&keys.children);
                let has_end =
                    |names| item.parts().any(|member| member.has_key(names) && member.unboxed().is_some());
                all_have_ends = all_have_ends && has_end(keys.source) && has_end(keys.target);
                let written = &reading.text[item.at..item.tape.end];
                is_all_written = is_all_written
                    && written.starts_with(START)
                    && (written.ends_with(LONE_END) || !item.has(keys.parent) && !item.has(keys.source));
                let mut containers = item.parts().filter(|member| member.is_container());
                containers.try_for_each(|stray| {
                    strays::warn_of(item, stray, keys, reading.options, &mut warnings)
                })?;
            }
            Ok((_, Item::Nested)) => return Ok(Layout::Trees(Company::Nested)),
            Ok((item, _)) if has_parents => {
                first_fault = first_fault.or(Some(error_at!(item.at, "expected a record, like those before")))
            }
            Ok(_) => return Ok(Layout::Trees(Company::Others)),
            Err(cause) if cause.byte().is_none() || !reading.options.skip_bad => return Err(cause),
            Err(cause) => first_fault = first_fault.or(Some(cause)),
        }
    }
    if !items.has_ended {
        // Leaves that say so are no records, and need not wait for a tree that has children.
        let are_leaves = items.at > list.at && all_have_children && !has_parents && first_fault.is_none();
        return Ok(if are_leaves { Layout::Trees(Company::Nested) } else { Layout::Unknown });
    }
    let rows = JsonRows::new(Orientation::List(list), columns)?;
    let has_children = rows.header().find(&keys.children).is_some();
    let is_table = match kind_of(rows.header(), reading.options) {
        _ if is_all_written => false,
        Some((Kind::Edge, ends)) if !has_parents => {
            all_have_ends && !has_children && (first_fault.is_some() || are_edges(&rows, ends, reading)?)
        }
        kind => has_parents || kind.is_some(),
    };
    match first_fault {
        // A bad record could be from any of the trees, so none can be skipped for it.
        Some(cause) if is_table => Err(cause),
        None if is_table => {
            reading.parsed.warnings.append(warnings).map(|()| Layout::Records(rows, items.at))
        }
        _ if has_children => Ok(Layout::Trees(Company::Nested)),
        None if !is_all_written => {
            refuse_other_parents(&rows, keys, reading).map(|()| Layout::Trees(Company::Leaves))
        }
        _ => Ok(Layout::Trees(Company::Leaves)),
    }
}

/// Objects that have labels of their own are edges only if their ends meet, or are named.
fn are_edges(rows: &dyn Rows, [sources, targets]: [&[&str]; 2], reading: &Reading<'_>) -> Result<bool> {
    let (header, options) = (rows.header(), reading.options);
    if header.find(&usual_names(Field::Label)[..2]).is_none()
        || options.named(Field::Source).or(options.named(Field::Target)).is_some()
    {
        return Ok(true);
    }
    let linkage = Linkage {
        tree: header.find(usual_names(Field::Tree)),
        id: header.column(targets)?,
        parent: header.column(sources)?,
    };
    let survey = Survey::of(rows, linkage, &reading.meter, |so_far| so_far.rows == ROWS_IN_SAMPLE)?;
    Ok(survey.rows == ROWS_IN_SAMPLE && !survey.has_bad_id || survey.rows > 1 && survey.suits_edges()?)
}

/// Refuses records that name their parents under a key such as `boss`, since each would become a tree of one vertex.
fn refuse_other_parents(rows: &dyn Rows, keys: &Keys<'_>, reading: &Reading<'_>) -> Result<()> {
    const MOST_TRIED: usize = 32;
    let header = rows.header();
    let Some(id) = header.find(keys.id) else { return Ok(()) };
    for (parent, key) in header.cells().enumerate().take(MOST_TRIED) {
        let is_known = [reading.options.attributes, keys.id, keys.tree, &keys.labels]
            .iter()
            .any(|names| find_name(names.iter().copied(), key).is_some());
        let survey = Survey::of(rows, Linkage { tree: None, id, parent }, &reading.meter, |so_far| {
            so_far.rows == ROWS_IN_SAMPLE
        })?;
        if !is_known && survey.is_linked && survey.has_root_mark && survey.suits_vertices(true)? {
            return Err(error_at!(
                header.start(parent),
                "if {} holds the parents, name it with --parent, and otherwise add it to --attributes",
                Excerpt(key)
            ));
        }
    }
    Ok(())
}
