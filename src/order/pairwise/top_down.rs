//! Testing many patterns in one host, under a relation that keeps parents.

use std::cmp::Reverse;

use crate::matching::Relation;
use crate::matching::fit::Fitter;
use crate::matching::pattern::Pattern;
use crate::matching::profile::Profile;
use crate::support::error::Result;
use crate::support::memory::collect;
use crate::support::meter::Meter;
use crate::tree::node::Node;

pub struct TopDown<'a> {
    host: &'a [Node],
    profiles: Option<&'a [Profile]>,
    relation: Relation,
    /// The host vertices on which a pattern's root could land, the largest first.
    sites: Vec<u32>,
    fitter: Option<Fitter<'a>>,
}

impl<'a> TopDown<'a> {
    /// For patterns that have at least `least_size` vertices.
    pub fn new(
        host: &'a [Node],
        profiles: Option<&'a [Profile]>,
        relation: Relation,
        least_size: u32,
    ) -> Result<Self> {
        let count = if relation == Relation::Rooted { 1 } else { host.len() as u32 };
        let mut sites = collect((0..count).filter(|&site| host[site as usize].size >= least_size))?;
        sites.sort_unstable_by_key(|&site| Reverse(host[site as usize].size));
        Ok(Self { host, profiles, relation, sites, fitter: None })
    }

    pub fn contains(
        &mut self,
        pattern: Pattern<'a>,
        profiles: Option<&'a [Profile]>,
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        let (host, size) = (self.host, pattern.nodes[0].size);
        let fitter = match self.fitter.take() {
            Some(fitter) => fitter.for_another(pattern),
            None => Fitter::new(pattern, host, self.relation == Relation::Ordered),
        };
        let fitter = self.fitter.insert(fitter);
        fitter.profiles = profiles.zip(self.profiles);
        let roomy = &self.sites[..self.sites.partition_point(|&site| host[site as usize].size >= size)];
        meter.tick(1 + roomy.len() / 8)?;
        // The smallest first, since a tight place fails sooner than a roomy one.
        for &site in roomy.iter().rev() {
            if self.relation == Relation::Complete && host[site as usize].size > size {
                break;
            }
            if fitter.fits(0, site, meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
