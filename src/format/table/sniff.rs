//! Choosing how a table is read, and then reading it.

use super::header::{Candidate, Header, named_separator, search};
use super::printed::warn_of_lost_text;
use super::{Table, header_of_trees};
use crate::format::evidence::{Evidence, Sample};
use crate::format::plan::Setting;
use crate::format::reading::Reading;
use crate::format::rows::fields::names;
use crate::format::rows::roles::{Kind, Required, Roles, is_child, kinds, names_columns};
use crate::format::rows::survey::{Linkage, Survey};
use crate::format::rows::trees::{TreeColumn, refuse_other_trees};
use crate::format::rows::{Rows, vertices};
use crate::format::text::{Locator, error_at, first_line, line_start, skip_space};
use crate::support::error::Result;
use crate::support::memory::{Grow, Text, collect, shown};
use crate::support::options::{Field, Options};

/// The header and what it stands above, or else the line that comes nearest to being a header.
fn find<'a>(
    text: &str,
    options: &'a Options<'a>,
) -> Result<Result<(Candidate, Required<'a>), Option<Header>>> {
    let kinds = collect(kinds(options))?;
    let nearest = search(text, options, &collect(kinds.iter().map(|kind| &kind.1[..]))?)?;
    if let Some(header) = nearest.as_ref().filter(|header| header.is_sure()) {
        return Ok(Ok((header.candidate, kinds[header.kind])));
    }
    let of_trees = if names_columns(options) { None } else { header_of_trees::find(text, options)? };
    Ok(of_trees.map(|candidate| (candidate, (Kind::Tree, kinds[0].1))).ok_or(nearest))
}

pub fn evidence(sample: &Sample<'_>) -> Result<Option<Evidence>> {
    let (options, is_table) =
        (sample.options, sample.options.header.is_some() || sample.options.separator.is_some());
    // These open a tree, which is stronger evidence than a header, so most texts that are no tables cost nothing.
    if !is_table && ["{", "(", "[{", "[&"].iter().any(|opening| sample.body.starts_with(opening)) {
        return Ok(None);
    }
    Ok(match find(sample.text, options)? {
        Ok((_, (kind, _))) => {
            Some(if is_table && kind != Kind::Tree { Evidence::Mark } else { Evidence::Header })
        }
        // Whoever names a column should hear that the table lacks it.
        Err(nearest) if is_table || names_columns(options) || options.named(Field::Id).is_some() => {
            let has_names =
                is_table || nearest.is_some_and(|header| header.width > 1 && header.candidate.is_plain());
            let has_trees = sample.lines().any(|line| line.contains('('));
            match options.named(Field::Trees) {
                Some(_) => header_of_trees::find(sample.text, options)?.map(|_| Evidence::Header),
                None => None,
            }
            .or((has_names && !has_trees).then_some(Evidence::Hint))
        }
        Err(_) => None,
    })
}

/// What the first window of a table of trees has shown.
pub struct Bookmark {
    /// The text as far as the end of the header.
    head: Text,
    header: Candidate,
    has_row_names: bool,
    trees: TreeColumn,
}

impl Bookmark {
    fn read(&self, reading: &mut Reading<'_>) -> Result<()> {
        let mut table = self.header.table(&self.head, reading.options)?;
        if self.has_row_names {
            table.add_row_names()?;
        }
        self.trees.read(
            reading,
            &Table { text: reading.whole_lines(), start: 0, least_cells: self.trees.width(), ..table },
        )
    }
}

pub fn read(reading: &mut Reading<'_>, bookmark: &mut Option<Bookmark>) -> Result<()> {
    if let Some(bookmark) = bookmark {
        return bookmark.read(reading);
    }
    let (text, options, is_cut) = (reading.whole_lines(), reading.options, reading.window.is_cut);
    if is_cut && options.header.is_some_and(|line| line_start(text, line.saturating_add(1)).is_none()) {
        return Ok(());
    }
    let required = |header: Option<&Header>| {
        kinds(options).nth(header.map_or(0, |header| header.kind)).expect("it was tried")
    };
    let (header, required @ (kind, [ids, parents])) = match find(text, options)? {
        Ok(found @ (_, (Kind::Tree, _))) => found,
        // The rows of one tree may be anywhere.
        _ if is_cut => return Ok(()),
        Ok(found) => found,
        Err(Some(header)) if header.is_complete => (header.candidate, required(Some(&header))),
        Err(nearest) => {
            let advice = ". A table needs a header, such as \"id,parent,label\", or \"parent,child\" for a list of edges";
            let cause = Header::lack(nearest.as_ref(), text, options, &required(nearest.as_ref()).1);
            return Err(cause.followed_by(if names_columns(options) { "" } else { advice }));
        }
    };
    let mut table = header.table(text, options)?;
    table.refuse_preview()?;
    reading.uses(&[Setting::Header, Setting::Comment]);
    reading.choose(Setting::Separator, Some(&named_separator(header.separator)?))?;
    if is_cut && (table.is_printed() || table.is_spaced()) {
        // All its lines show where its columns are.
        return Ok(());
    } else if kind == Kind::Tree {
        let width = table.header.len();
        table.settle_row_names(|rows, shift| {
            Ok((shift == 1) == rows.iter().any(|row| !row.get(width).is_empty()))
        })?;
        let lack = error_at!(table.header.start(0), "no column holds trees; choose one with --trees");
        let trees = TreeColumn::choose(&table, reading)?.ok_or(lack)?;
        table.least_cells = trees.width();
        table.enter_in_plan(header, reading)?;
        trees.read(reading, &table)?;
        if is_cut {
            let (head, has_row_names) = (shown(&text[..table.header.end])?, table.has_row_names);
            *bookmark = Some(Bookmark { head, header, has_row_names, trees });
        }
    } else {
        settle_row_names(&mut table, required, options)?;
        if kind == Kind::Edge && !names_columns(options) {
            refuse_other_trees(
                &table,
                [table.header.column(ids)?, table.header.column(parents)?],
                &reading.meter,
            )?;
        }
        let roles = Roles::choose(&table, required, reading)?;
        // A root's row may stop short of its empty parent.
        let needed = roles.columns().filter(|&column| roles.is_edge_list || column != roles.linkage.parent);
        (table.least_cells, table.has_hash_ids) = (1 + needed.max().unwrap_or(0), !roles.is_edge_list);
        if table.is_printed() && options.separator.is_none() {
            warn_of_lost_text(&table, &roles, reading)?;
        }
        table.warn_of_hashed_rows(reading)?;
        let is_settled = settle_repeated_header(&mut table, &roles, reading)?;
        table.enter_in_plan(header, reading)?;
        reading.draft.iter_mut().filter(|_| !is_settled).for_each(|draft| draft.plan.header = None);
        vertices::read(reading, &table, &roles)?;
    }
    reading.allow_no_trees(header.at, "this table has no rows")
}

/// Rows have names if they make sense only so.
fn settle_row_names(
    table: &mut Table<'_>,
    (kind, mut required): Required<'_>,
    options: &Options<'_>,
) -> Result<()> {
    // The sources of edges are their parents.
    required.rotate_left(usize::from(kind == Kind::Edge));
    let (id, parent, width) =
        (table.header.column(required[0])?, table.header.column(required[1])?, table.header.len());
    let [tree, label] = [Field::Tree, Field::Label].map(|field| table.header.find(names(field, options)));
    let (may_be_edges, text_length) =
        (is_child(&table.header, id, options), table.text.trim_ascii_end().len());
    table.settle_row_names(|rows, shift| {
        let mut survey = Survey::default();
        rows.iter().try_for_each(|row| survey.add(row, Linkage { tree, id, parent }, shift))?;
        let are_all = rows.last().is_some_and(|row| row.end >= text_length);
        // With a shift, the last column would be the empty cell after a separator that ends each row.
        let loses_labels =
            shift == 1 && label == Some(width - 1) && rows.iter().all(|row| row.get(width).is_empty());
        Ok(match kind {
            Kind::Edge => survey.suits_edges()?,
            _ => {
                !loses_labels && (survey.suits_vertices(are_all)? || may_be_edges && survey.suits_edges()?)
            }
        })
    })
}

/// Joining files repeats the header, but an edge may also lead from `source` to `target`. Where a row like the header
/// could be data, it is data if the header's line is named. Returns whether to name that line would change nothing.
fn settle_repeated_header(table: &mut Table<'_>, roles: &Roles, reading: &mut Reading<'_>) -> Result<bool> {
    let Linkage { id, parent, .. } = roles.linkage;
    let (mut repeats, mut may_be_data) = (Vec::new(), roles.is_edge_list);
    table.drops_repeats = false;
    let name = table.header.get(parent);
    if memchr::memmem::find(&table.text.as_bytes()[table.start..], name.as_bytes()).is_none() {
        return Ok(true);
    }
    (&*table as &dyn Rows).look_at([id], &reading.meter, |row| {
        may_be_data |= row.get(id) == name;
        Ok(repeats.try_extend(table.repeats_header(row).then_some(row.at)).map(|()| true)?)
    })?;
    let is_guess = may_be_data && reading.options.header.is_none();
    for &at in repeats.iter().filter(|_| is_guess) {
        reading.warn("header", at, format_args!("this row repeats the header, and is left out; to keep it, name the header's line with --header"))?;
    }
    table.drops_repeats = is_guess || !may_be_data || repeats.is_empty();
    Ok(!is_guess || repeats.is_empty())
}

impl Table<'_> {
    /// A line that is taken for a comment, but has the cells of a row, may be one whose first name starts with `#`.
    fn warn_of_hashed_rows(&self, reading: &mut Reading<'_>) -> Result<()> {
        let (text, mut row) = (self.text, self.cursor());
        let may_be_rows = self.comment.is_none() && !self.is_spaced() && self.header.len() > 1;
        let hashes = memchr::memchr_iter(b'#', &text.as_bytes()[self.start..]).map(|at| self.start + at);
        for at in hashes.take_while(|_| may_be_rows).filter(|&at| text[..at].ends_with(['\n', '\r'])) {
            reading.meter.tick(4)?;
            let is_split = self
                .split(at, &mut row)
                .map_or_else(|cause| cause.byte().map(|_| false).ok_or(cause), |()| Ok(true))?;
            let is_filled =
                is_split && row.len() >= self.header.len() && !row.cells().skip(1).all(str::is_empty);
            if is_filled
                && self.is_aside(&row, true)
                && first_line(&text[at..]).trim_ascii_end() != self.header_line
            {
                reading.warn("comment", at, format_args!(
                    "this line is taken for a comment, but has the cells of a row; confirm that with --comment \"#\", or \
                     read it with --comment \"\""
                ))?;
            }
        }
        Ok(())
    }

    /// The comment is named only if that gives the same rows: `#` may start both comments and ids.
    fn enter_in_plan(&self, header: Candidate, reading: &mut Reading<'_>) -> Result<()> {
        let Some(draft) = &mut reading.draft else { return Ok(()) };
        draft.plan.header =
            u32::try_from(Locator::new(self.text.as_bytes()).line_and_column(header.at).0).ok();
        let is_hashed = |line: &str| skip_space(line).starts_with('#');
        let mut hashed_rows = usize::from(is_hashed(self.header.get(0)) && !self.header.is_quoted(0));
        (self as &dyn Rows).look_at([], &reading.meter, |row| {
            hashed_rows += usize::from(is_hashed(first_line(&self.text[row.at..])));
            Ok(true)
        })?;
        let has_comments =
            || self.text.split(['\n', '\r']).filter(|line| is_hashed(line)).count() > hashed_rows;
        Ok(draft.choose(
            Setting::Comment,
            if hashed_rows == 0 { Some("#") } else { (!has_comments()).then_some("") },
        )?)
    }
}
