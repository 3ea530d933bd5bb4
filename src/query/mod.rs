//! Queries: patterns with sets of labels, attributes, negation, descendants and conditions. docs/queries.md teaches
//! the language.
//!
//! A query's vertices are *query vertices*, and the host vertex that one lands on is its *image*. An image of the root is a
//! *site*. Read in this order:
//!
//! | file | job |
//! |---|---|
//! | `syntax`, `tokens`, `parse`, `outline` | the query as written, and the parts that it falls into |
//! | `block`, `planes` | the trees, laid out so that children and descendants are ranges, and tests take 64 vertices at once |
//! | `source`, `plan` | each test, run once on each distinct value of a corpus, with `expression` and `decimal` |
//! | `scene` | all of those together, for one query and one block |
//! | `family` | whether the children of one query vertex can be placed: the one matching problem |
//! | `narrow` | where each query vertex may land, which for most queries settles the sites |
//! | `search` | the images of the names at one site |
//! | `run`, `answers`, `cursor` | the results of a block in order, and of a corpus |
//! | `hosts`, `show`, `hint` | one tree as a corpus; attributes at results; likely slips in a query |

mod answers;
mod block;
pub mod cursor;
mod decimal;
mod expression;
mod family;
mod hint;
mod hosts;
mod narrow;
mod outline;
mod parse;
mod plan;
mod planes;
mod run;
mod scene;
mod search;
mod show;
mod source;
mod syntax;
mod tokens;

pub use answers::Results;
pub use cursor::QueryCursor;
pub use hosts::Hosts;

use std::fmt;

use crate::corpus::Corpus;
use crate::support::error::{Error, Result};
use crate::support::memory::Text;
use crate::support::meter::Meter;
use outline::Outline;
use plan::Plan;
use syntax::Syntax;

/// A question about trees, parsed once. It is immutable and may be shared between threads.
///
/// A *result* is the vertex on which the query's root lands, followed by those of its `@` names.
///
/// ```
/// use vcpc::{Corpus, Options, Query};
///
/// let options = Options::new();
/// let corpus = Corpus::parse("{port{mine}{farm}} {port{mine}{mine}{town}} {town}", &options)?;
/// let query = Query::parse("{port {farm|town @x} !{}}")?;
/// assert_eq!(query.counts_in(&corpus, &options)?, [0, 0, 0]);
///
/// let results = Query::parse("{port {farm|town @x} {mine} !{mine}}")?.results_in(&corpus, &options)?;
/// assert_eq!((results.trees, results.vertices), (vec![0], vec![0, 2]));
/// # Ok::<(), vcpc::Error>(())
/// ```
///
/// A query with `..` or `where` may need a search, which runs under [`Limit::Work`](crate::Limit::Work).
pub struct Query {
    text: Text,
    syntax: Syntax,
    outline: Outline,
}

impl Query {
    /// Reads a query. An error gives its column, and says what was expected there.
    pub fn parse(text: &str) -> Result<Self> {
        let (syntax, mut copy) = (parse::parse(text)?, Text::default());
        copy.push(text)?;
        Ok(Self { text: copy, outline: Outline::new(&syntax)?, syntax })
    }

    /// The query as it was written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its names, without their `@`, in the order in which results have them.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.syntax.names.len() as u32).map(|name| self.syntax.names.get(name))
    }

    /// The attributes that trees must be [read with](crate::Options::attributes) to answer it.
    pub fn attribute_names(&self) -> impl ExactSizeIterator<Item = &str> {
        let names = &self.syntax.stored_attributes;
        (0..names.len() as u32).map(|name| names.get(name))
    }

    /// For each vertex of [`match_in`](Self::match_in), the place of its parent there. The root is its own.
    pub(crate) fn parents_in_match(&self) -> impl Iterator<Item = usize> {
        let members = &self.outline.parts[0].members;
        let place = |vertex| members.binary_search(&vertex).map_or(0, |place| place + 1);
        [0].into_iter()
            .chain(members.iter().map(move |&member| place(self.syntax.vertices[member as usize].parent)))
    }

    fn plan(&self, corpus: &Corpus, meter: &mut Meter<'_>) -> Result<Plan> {
        meter.job.options.refuse_written_order()?;
        Plan::new(&self.syntax, &self.outline, corpus, meter)
    }
}

impl std::str::FromStr for Query {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

impl fmt::Display for Query {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.text)
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Query({self})")
    }
}
