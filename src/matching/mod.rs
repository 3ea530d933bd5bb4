//! Is this tree inside that one?

pub mod bipartite;
pub mod bit_matcher;
mod candidates;
mod complete;
mod count;
mod cursor;
pub mod deepest;
pub mod fit;
pub mod minor;
pub mod occurrences;
pub mod pattern;
mod plans;
pub mod profile;
pub mod small;
mod subtree;
mod topological;
mod unrooted;
pub mod weighted;

use crate::support::error::{Result, error};
use crate::support::meter::{Job, Meter};
use crate::support::options::Options;
use crate::tree::Tree;
use crate::tree::node::Node;
use pattern::Pattern;

/// A meaning of "inside". Each maps pattern vertices one-to-one to host vertices of the same label.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// Each child goes to a child of its parent's image. The root may land anywhere.
    #[default]
    Subtree,
    /// As `Subtree`, keeping the canonical order of siblings: the paper's theorem, repaired.
    Ordered,
    /// As `Subtree`, root on root.
    Rooted,
    /// As `Subtree`, covering a host vertex and all its descendants.
    Complete,
    /// Edges go to edges, whatever their direction.
    Unrooted,
    /// Each edge goes to a downward path, and the paths share only their ends.
    Topological,
    /// Ancestors stay ancestors, and no others become so: tree inclusion. It is NP-complete, and runs
    /// under [`Limit::Work`](crate::Limit::Work).
    Minor,
}

impl Relation {
    /// A better name for [`Ordered`](Self::Ordered), which has nothing to do with the order in which trees are written.
    #[expect(non_upper_case_globals, reason = "it stands for a variant")]
    pub const Canonical: Self = Self::Ordered;

    /// Whether each child goes to a child of its parent's image.
    pub(crate) fn keeps_parents(self) -> bool {
        matches!(self, Self::Subtree | Self::Ordered | Self::Rooted | Self::Complete)
    }

    #[inline]
    pub(crate) fn check(self, options: &Options<'_>) -> Result<()> {
        options.refuse_written_order()?;
        if self == Self::Ordered && options.wildcard.is_some() {
            return Err(error!(
                Unsupported,
                "the ordered relation takes no wildcard, which has no place in canonical order"
            ));
        }
        Ok(())
    }
}

/// If the pattern is in the host, the image of each of its nodes. Where no map was wanted, it may be empty.
pub type Found = Option<Vec<u32>>;

pub fn find(
    pattern: &Pattern<'_>,
    host: &[Node],
    relation: Relation,
    want_map: bool,
    meter: &mut Meter<'_>,
) -> Result<Found> {
    meter.renew_work_limit();
    match relation {
        _ if pattern.nodes.len() > host.len() => Ok(None),
        Relation::Complete if !pattern.has_wildcard() => complete::find(pattern, host, want_map),
        Relation::Unrooted => unrooted::find(pattern, host, want_map, meter),
        Relation::Topological => topological::find(pattern, host, want_map, meter),
        Relation::Minor => minor::find(pattern, host, want_map, meter),
        _ => subtree::find(pattern, host, relation, want_map, meter),
    }
}

impl Tree {
    /// Whether this tree is inside `host`.
    ///
    /// ```
    /// use vcpc::{Options, Relation, Tree};
    ///
    /// let (pattern, host): (Tree, Tree) = ("{a{b}}".parse()?, "{r{a{c}{b}}}".parse()?);
    /// assert!(pattern.is_in(&host, Relation::Subtree, &Options::new())?);
    /// assert_eq!(pattern.find_in(&host, Relation::Subtree, &Options::new())?, Some(vec![1, 3]));
    /// # Ok::<(), vcpc::Error>(())
    /// ```
    #[inline]
    pub fn is_in(&self, host: &Self, relation: Relation, options: &Options<'_>) -> Result<bool> {
        Ok(self.find(host, relation, false, options)?.is_some())
    }

    /// If this tree is inside `host`, the host vertex for each of its vertices.
    pub fn find_in(
        &self,
        host: &Self,
        relation: Relation,
        options: &Options<'_>,
    ) -> Result<Option<Vec<u32>>> {
        let found = self.find(host, relation, true, options)?;
        found.map(|images| self.vertex_map(images.into_iter(), host)).transpose()
    }

    #[inline]
    fn find(&self, host: &Self, relation: Relation, want_map: bool, options: &Options<'_>) -> Result<Found> {
        relation.check(options)?;
        let has_signature = relation.keeps_parents() && options.wildcard.is_none();
        if self.size() > host.size() || has_signature && !self.signature.may_be_in(&host.signature) {
            return Ok(None);
        }
        self.search(host, relation, want_map, options)
    }

    fn search(
        &self,
        host: &Self,
        relation: Relation,
        want_map: bool,
        options: &Options<'_>,
    ) -> Result<Found> {
        let Some(pattern) = Pattern::new(&self.nodes, &self.palette, &host.palette, options)? else {
            return Ok(None);
        };
        find(&pattern, &host.nodes, relation, want_map, &mut Job::new(options).meter())
    }
}
