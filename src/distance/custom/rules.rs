//! The table of costs, as the user writes it: `edit,from,to,cost`.

use csv_core::{ReadFieldResult, ReaderBuilder};

use crate::support::error::{Error, Result, error};
use crate::support::hashing::{Map, StringIds};
use crate::support::lists::Strings;
use crate::support::memory::{Grow, filled};
use crate::support::names::{Excerpt, find_name};
use crate::tree::NONE;

const COLUMNS: [&str; 4] = ["edit", "from", "to", "cost"];
/// Sums of costs up to this stay finite.
const MOST_COST: f64 = 1e100;
/// In place of a label's number.
pub const ANY: u32 = NONE;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation {
    Delete,
    Insert,
    Relabel,
}

#[derive(Clone, Copy)]
pub struct Rule {
    pub edit: Operation,
    /// Numbers in [`Rules::labels`], or [`ANY`].
    pub from: u32,
    pub to: u32,
    pub cost: f64,
    pub line: u64,
}

#[derive(Default)]
pub struct Rules {
    pub labels: StringIds,
    pub list: Vec<Rule>,
}

/// Says where in the table of costs a remark belongs.
pub fn in_table(remark: Error, line: u64) -> Error {
    remark.at(line, 1).within("the costs")
}

impl Rules {
    pub fn parse(text: &str) -> Result<Self> {
        let (mut rules, mut columns, mut known) = (Self::default(), None, Map::default());
        for_each_row(text.trim_start_matches('\u{feff}'), |cells, line| {
            // A label may start so too.
            if cells.get(0).starts_with('#') && columns.is_none_or(|columns: [usize; 4]| columns[0] == 0) {
                return Ok(());
            }
            let Some(columns) = columns else {
                let [Some(edit), Some(from), Some(to), Some(cost)] =
                    COLUMNS.map(|name| find_name(cells.iter(), name))
                else {
                    return Err(error!(Parse, "expected the header edit,from,to,cost"));
                };
                columns = Some([edit, from, to, cost]);
                return Ok(());
            };
            if columns.iter().any(|&column| column >= cells.len()) {
                return Err(error!(
                    Parse,
                    "this row has {} cells, but needs an edit, two labels and a cost",
                    cells.len()
                ));
            }
            let rule = rules.rule(columns.map(|column| cells.get(column)), line)?;
            let &mut (cost, earlier) = known.entry((rule.edit, rule.from, rule.to), (rule.cost, line))?;
            if cost != rule.cost {
                return Err(error!(Parse, "line {earlier} has another cost for the same edit"));
            }
            Ok(rules.list.try_push(rule)?)
        })?;
        Ok(rules)
    }

    fn rule(&mut self, [edit, from, to, cost]: [&str; 4], line: u64) -> Result<Rule> {
        let names = ["delete", "insert", "relabel"];
        let Some(edit) = find_name(names.into_iter(), edit)
            .map(|at| [Operation::Delete, Operation::Insert, Operation::Relabel][at])
        else {
            return Err(error!(
                Parse,
                "the edit must be delete, insert or relabel, and not {}",
                Excerpt(edit)
            ));
        };
        let cost = match cost.trim().parse::<f64>() {
            Ok(number) if number >= 0.0 && (number <= MOST_COST || edit == Operation::Relabel) => number,
            Ok(number) if number > 0.0 => {
                return Err(error!(Parse, "only a relabelling may cost {}", Excerpt(cost)));
            }
            _ => {
                return Err(error!(
                    Parse,
                    "a cost must be a number that is 0 or more, and not {}",
                    Excerpt(cost)
                ));
            }
        };
        let unused = |label: &str, advice| match label.trim() {
            "" | "*" => Ok(ANY),
            _ => Err(error!(Parse, "{advice}, and * or nothing in place of {}", Excerpt(label))),
        };
        let (from, to) = match edit {
            Operation::Delete => (self.label(from)?, unused(to, "a deletion has its label under from")?),
            Operation::Insert => (unused(from, "an insertion has its label under to")?, self.label(to)?),
            Operation::Relabel => (self.label(from)?, self.label(to)?),
        };
        Ok(Rule { edit, from, to, cost, line })
    }

    /// A star after backslashes stands for itself after one fewer.
    fn label(&mut self, written: &str) -> Result<u32> {
        Ok(match written {
            "*" => ANY,
            _ if written.trim_start_matches('\\') == "*" => self.labels.id(&written[1..])?,
            _ => self.labels.id(written)?,
        })
    }
}

/// The cells are between commas, tabs or semicolons, whichever comes first. Blank rows are passed over.
fn for_each_row(text: &str, mut visit: impl FnMut(&Strings, u64) -> Result<()>) -> Result<()> {
    let header =
        text.lines().find(|line| !line.starts_with('#') && !line.trim().is_empty()).unwrap_or_default();
    let separator = header.bytes().find(|byte| b",\t;".contains(byte)).unwrap_or(b',');
    let mut reader = ReaderBuilder::new().delimiter(separator).build();
    let (mut rest, mut cell, mut length, mut cells) =
        (text.as_bytes(), filled(0, text.len() + 1)?, 0, Strings::default());
    loop {
        let (outcome, read, written) = reader.read_field(rest, &mut cell[length..]);
        let line = reader.line() - u64::from(rest[..read].ends_with(b"\n"));
        (rest, length) = (&rest[read..], length + written);
        match outcome {
            ReadFieldResult::End => return Ok(()),
            ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
            ReadFieldResult::Field { record_end } => {
                cells.push(
                    std::str::from_utf8(&cell[..std::mem::take(&mut length)])
                        .expect("only ASCII is taken out"),
                )?;
                if record_end && cells.iter().any(|cell| !cell.trim().is_empty()) {
                    visit(&cells, line).map_err(|cause| in_table(cause, line))?;
                }
                if record_end {
                    cells.clear();
                }
            }
        }
    }
}
