//! Where, and in how many ways, a pattern is a subtree of a host.

use super::count::{self, TOO_MANY};
use super::cursor::Cursor;
use super::fit::Fitter;
use super::pattern::Pattern;
use crate::support::error::{Error, Result, error};
use crate::support::memory::{Allocated, Grow, collect};
use crate::support::meter::{Job, Meter};
use crate::support::options::Options;
use crate::tree::Tree;

impl Tree {
    /// The host vertices on which this tree's root can land under the subtree relation, ascending.
    pub fn sites_in(&self, host: &Self, options: &Options<'_>) -> Result<Vec<u32>> {
        let mut sites = Vec::new();
        self.for_each_site(host, options, |_, site, _| {
            Ok(sites.try_push(host.vertices[site as usize]).map(|()| true)?)
        })?;
        sites.sort_unstable();
        Ok(sites)
    }

    /// The number of occurrences: maps, counting as one those that differ by an automorphism of this tree.
    /// Without wildcards, these are the sets of host vertices that a map covers.
    ///
    /// Fails with [`Overflow`](crate::ErrorKind::Overflow) past 64 bits, and runs under the work limit.
    pub fn count_occurrences_in(&self, host: &Self, options: &Options<'_>) -> Result<u64> {
        let mut total = 0;
        self.for_each_site(host, options, |fitter, site, meter| {
            total = count::add(total, count::occurrences_at(fitter, site, meter)?);
            Ok(total < TOO_MANY)
        })?;
        total.try_into().map_err(|_| too_many())
    }

    /// The number of maps under the subtree relation. Fails as
    /// [`count_occurrences_in`](Self::count_occurrences_in) does.
    pub fn count_maps_in(&self, host: &Self, options: &Options<'_>) -> Result<u64> {
        match self.count_automorphisms() {
            Ok(symmetries) => {
                self.count_occurrences_in(host, options)?.checked_mul(symmetries).ok_or_else(too_many)
            }
            Err(_) if self.is_in(host, super::Relation::Subtree, options)? => Err(too_many()),
            Err(_) => Ok(0),
        }
    }

    /// Yields one map for each occurrence, lazily.
    pub fn occurrences_in<'a>(&'a self, host: &'a Self, options: &Options<'a>) -> Result<Maps<'a>> {
        Ok(Maps { listing: Listing::new(self, host, false, options)?, options: *options })
    }

    /// Yields every map under the subtree relation, lazily.
    ///
    /// ```
    /// use vcpc::{Options, Tree};
    ///
    /// let (pattern, host): (Tree, Tree) = ("{v{n}{n}}".parse()?, "{v{n}{n}{n}}".parse()?);
    /// assert_eq!(pattern.maps_in(&host, &Options::new())?.count(), 6);
    /// assert_eq!(pattern.occurrences_in(&host, &Options::new())?.next(), Some(Ok(vec![0, 1, 2])));
    /// # Ok::<(), vcpc::Error>(())
    /// ```
    pub fn maps_in<'a>(&'a self, host: &'a Self, options: &Options<'a>) -> Result<Maps<'a>> {
        Ok(Maps { listing: Listing::new(self, host, true, options)?, options: *options })
    }

    fn fitter<'a>(&'a self, host: &'a Self, options: &Options<'_>) -> Allocated<Option<Fitter<'a>>> {
        let pattern = Pattern::new(&self.nodes, &self.palette, &host.palette, options)?;
        Ok(pattern.map(|pattern| Fitter::new(pattern, &host.nodes, false)))
    }

    /// Goes on while `visit` returns true.
    fn for_each_site(
        &self,
        host: &Self,
        options: &Options<'_>,
        mut visit: impl FnMut(&mut Fitter<'_>, u32, &mut Meter<'_>) -> Result<bool>,
    ) -> Result<()> {
        let Some(mut fitter) = self.fitter(host, options)? else { return Ok(()) };
        let job = Job::new(options);
        let mut meter = job.meter();
        for site in 0..host.size() as u32 {
            if fitter.fits(0, site, &mut meter)? && !visit(&mut fitter, site, &mut meter)? {
                break;
            }
        }
        Ok(())
    }
}

fn too_many() -> Error {
    error!(Overflow, "the count does not fit in 64 bits")
}

/// A cursor that speaks in the callers' vertex numbers.
pub struct Listing<'a> {
    pub pattern: &'a Tree,
    host: &'a Tree,
    /// `Err` once a step has failed, since the cursor cannot go on from there.
    cursor: Result<Option<Cursor<'a>>>,
}

impl<'a> Listing<'a> {
    pub fn new(pattern: &'a Tree, host: &'a Tree, every_map: bool, options: &Options<'_>) -> Result<Self> {
        let start = |fitter: Fitter<'a>| -> Result<_> {
            let may_be_site = |&node: &u32| fitter.pattern.may_fit(0, &host.nodes[node as usize]);
            let sites = collect(host.canonical_numbers()?.into_iter().filter(may_be_site))?;
            Ok(Cursor::new(fitter, sites, every_map)?)
        };
        Ok(Self { pattern, host, cursor: Ok(pattern.fitter(host, options)?.map(start).transpose()?) })
    }

    pub fn advance(&mut self, options: &Options<'_>) -> Result<Option<Vec<u32>>> {
        let Some(cursor) = self.cursor.as_mut().map_err(|failure| failure.repeated())? else {
            return Ok(None);
        };
        let map = cursor.advance(&mut Job::new(options).meter()).and_then(|images| {
            images.map(|images| self.pattern.vertex_map(images.iter().copied(), self.host)).transpose()
        });
        map.inspect_err(|failure| self.cursor = Err(failure.repeated()))
    }
}

/// Maps of a pattern into a host, by ascending site. Each gives the host vertex for each pattern vertex.
/// It ends after an error.
pub struct Maps<'a> {
    listing: Listing<'a>,
    options: Options<'a>,
}

impl Iterator for Maps<'_> {
    type Item = Result<Vec<u32>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.listing.cursor.as_ref().ok()?;
        self.listing.advance(&self.options).transpose()
    }
}

impl std::fmt::Debug for Maps<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Maps").finish_non_exhaustive()
    }
}
