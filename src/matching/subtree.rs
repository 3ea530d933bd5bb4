//! The relations that send each child to a child.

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
    let mut fitter = Fitter::new(pattern, host, relation == Relation::Ordered);
    // From the bottom up, since a tight place fails sooner than a roomy one.
    for site in (0..host.len() as u32).rev() {
        if pattern.may_fit(0, &host[site as usize]) && fitter.fits(0, site, meter)? {
            return Ok(Some(if want_map { fitter.witness(site, meter)? } else { Vec::new() }));
        }
    }
    Ok(None)
}
