//! The relations that send each child to a child: subtree, ordered, rooted and complete. They differ in
//! where the root may land.

use super::fit::Fitter;
use super::pattern::Pattern;
use super::{Found, Relation};
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::tree::node::Node;

pub fn find(
    pattern: &Pattern<'_>,
    host: &[Node],
    relation: Relation,
    want_map: bool,
    meter: &mut Meter<'_>,
) -> Result<Found> {
    let mut fitter = Fitter::new(pattern.borrowed(), host, relation == Relation::Ordered);
    let sites = if relation == Relation::Rooted { &host[..1] } else { host };
    // From the bottom up, since a tight place fails sooner than a roomy one.
    for (site, node) in sites.iter().enumerate().rev().map(|(site, node)| (site as u32, node)) {
        let allowed = relation != Relation::Complete || node.size == pattern.nodes[0].size;
        if allowed && pattern.may_fit(0, node) && fitter.fits(0, site, meter)? {
            return Ok(Some(if want_map { fitter.witness(site, meter)? } else { Vec::new() }));
        }
    }
    Ok(None)
}
