//! The *sites* of a candidate: the host vertices on which its root can land.
//!
//! A vertex is a site if the candidate's children can be matched with its children, each on one of its own sites.
//! Keeping sites, and not whole occurrences, is what makes equal siblings cost nothing extra.

use super::hosts::{Hosts, Vertex};
use super::lattice::{Lattice, Smaller, Split};
use crate::matching::bipartite::Matcher;
use crate::matching::small::Matchings;
use crate::support::error::Result;
use crate::support::lists::{Sieve, skip_while};
use crate::support::memory::{Allocated, Grow, collect, copied, filled};
use crate::support::meter::Meter;
use crate::tree::NONE;

/// A child's sites get a bit set too if at least one vertex in this many is among them.
const DENSE: usize = 128;

pub struct Sites {
    /// Ascending.
    pub list: Vec<u32>,
    pub support: u32,
    /// Whether a frequent tree has this pattern as a child.
    pub is_child: bool,
    /// The list again, as a bit for each host vertex. Empty unless the pattern is a child with many sites.
    bits: Vec<u64>,
}

/// What the miner has found so far.
pub struct Known<'a> {
    pub hosts: &'a Hosts,
    pub lattice: &'a Lattice,
    pub sites: &'a [Option<Sites>],
    pub min_support: u32,
}

impl Sites {
    pub fn new(list: &[u32], support: u32) -> Allocated<Self> {
        Ok(Self { list: copied(list)?, support, is_child: false, bits: Vec::new() })
    }

    pub fn mark_as_child(&mut self, hosts: &Hosts) -> Allocated {
        if !std::mem::replace(&mut self.is_child, true) && self.list.len() * DENSE >= hosts.vertices.len() {
            self.bits = filled(0, hosts.vertices.len() / 64 + 2)?;
            self.list.iter().for_each(|&site| self.bits[site as usize / 64] |= 1 << (site % 64));
        }
        Ok(())
    }
}

/// Equal children of a candidate. Vertices are tried in order, so their sites are used up from the front.
#[derive(Clone, Copy, Default)]
struct Run<'a> {
    ahead: &'a [u32],
    bits: &'a [u64],
    copies: u32,
}

impl<'a> Run<'a> {
    /// The sites among a vertex's children, as places from the first child.
    #[inline]
    fn places(&mut self, vertex: Vertex) -> impl Iterator<Item = u32> + use<'a> {
        self.ahead = skip_while(self.ahead, |&site| site < vertex.first_child);
        self.ahead
            .iter()
            .map(move |site| site - vertex.first_child)
            .take_while(move |&place| place < vertex.degree)
    }

    /// The same as bits, for a vertex with 1 to 64 children.
    #[inline(always)]
    fn mask(&mut self, vertex: Vertex) -> u64 {
        let word = vertex.first_child as usize / 64;
        let Some(&[low, high]) = self.bits.get(word..word + 2) else {
            return self.places(vertex).fold(0, |mask, place| mask | 1 << place);
        };
        ((u128::from(high) << 64 | u128::from(low)) >> (vertex.first_child % 64)) as u64
            & u64::MAX >> (64 - vertex.degree)
    }
}

#[derive(Default)]
pub struct Tester {
    children: Vec<u32>,
    found: Sieve<u32>,
    matcher: Matcher,
}

impl Tester {
    /// The sites of a candidate, if it is frequent. `smaller` lists the patterns that are one leaf less.
    pub fn sites_if_frequent(
        &mut self,
        known: &Known<'_>,
        candidate: Split,
        smaller: &[Smaller],
        meter: &mut Meter<'_>,
    ) -> Result<Option<Sites>> {
        let (hosts, of) = (known.hosts, |pattern: u32| known.sites[pattern as usize].as_ref());
        let color = |pattern: u32| known.lattice.patterns[pattern as usize].color;
        // A child whose sites have been dropped is under no frequent tree.
        let Some(last_child) = of(candidate.last) else { return Ok(None) };
        let lists = smaller.iter().filter_map(|less| Some((of(less.pattern)?, less.branch)));
        // A site is a site of each smaller pattern, and the parent of a site of the last child. Try the shortest list.
        let rarest = lists
            .min_by_key(|list| list.0.list.len())
            .filter(|rarest| rarest.0.list.len() <= last_child.list.len());

        // Children of different colours never compete. So at a site of a smaller pattern, only one colour is in doubt.
        let in_doubt = |&child: &u32| rarest.is_none_or(|(_, branch)| color(child) == branch);
        self.children.clear();
        self.children.try_extend(known.lattice.children(Some(candidate)).filter(in_doubt))?;
        let mut runs = self.children.chunk_by(|a, b| a == b).map(|equal| {
            let (ahead, bits) = of(equal[0]).map_or((&[][..], &[][..]), |sites| (&sites.list, &sites.bits));
            Run { ahead, bits, copies: equal.len() as u32 }
        });
        let (mut few, mut many) = ([Run::default(); 4], Vec::new());
        let count = few.iter_mut().zip(&mut runs).map(|(place, run)| *place = run).count();
        if let Some(run) = runs.next() {
            many = collect(few.into_iter().chain([run]).chain(runs))?;
        }
        let runs = if many.is_empty() { &mut few[..count] } else { &mut many[..] };

        let support = if let Some((rarest, _)) = rarest {
            self.test(hosts, rarest.list.iter().copied(), rarest.support - known.min_support, runs, meter)?
        } else {
            let mut previous = NONE;
            let parents = last_child.list.iter().map(|&site| hosts.vertices[site as usize].parent);
            let parents = parents
                .filter(|&parent| parent != NONE && std::mem::replace(&mut previous, parent) != parent)
                .filter(|&parent| hosts.color(parent) == color(candidate.prefix));
            self.test(hosts, parents, last_child.support - known.min_support, runs, meter)?
        };
        Ok((support >= known.min_support).then(|| Sites::new(&self.found, support)).transpose()?)
    }

    /// Leaves in `found` those of the `vertices` that are sites, and returns their support. Gives up, with 0, once more
    /// than `slack` trees have had such a vertex and no site.
    fn test(
        &mut self,
        hosts: &Hosts,
        vertices: impl Iterator<Item = u32>,
        slack: u32,
        runs: &mut [Run<'_>],
        meter: &mut Meter<'_>,
    ) -> Result<u32> {
        self.found.clear();
        let most = vertices.size_hint().1.expect("they come from a list");
        self.found.make_room(most)?;
        meter.tick(most)?;
        let degree = self.children.len() as u32;
        let (mut last_tried, mut last_found, mut tried, mut support) = (NONE, NONE, 0, 0);
        for number in vertices {
            let vertex = hosts.vertices[number as usize];
            let weight = hosts.weights[vertex.class as usize];
            let is_new = std::mem::replace(&mut last_tried, vertex.class) != vertex.class;
            if is_new & (tried - support > slack) {
                return Ok(0);
            }
            tried += u32::from(is_new) * weight;
            // Whether it fits is hard to predict, so nothing branches on that.
            let fits = vertex.degree >= degree && self.fits(vertex, runs, meter)?;
            self.found.push_if(number, fits);
            support += u32::from(fits & (last_found != vertex.class)) * weight;
            last_found = if fits { vertex.class } else { last_found };
        }
        Ok(support)
    }

    #[inline(always)]
    fn fits(&mut self, vertex: Vertex, runs: &mut [Run<'_>], meter: &mut Meter<'_>) -> Result<bool> {
        match runs {
            [only] if vertex.degree <= u64::BITS && only.copies == 1 => Ok(only.mask(vertex) != 0),
            _ => self.children_match(vertex, runs, meter),
        }
    }

    fn children_match(
        &mut self,
        vertex: Vertex,
        runs: &mut [Run<'_>],
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        if vertex.degree > if runs.len() <= 2 { u64::BITS } else { Matchings::MOST_CHILDREN } {
            meter.tick(vertex.degree as usize)?;
            self.matcher.reset((0..vertex.degree).map(|_| 1))?;
            for run in runs {
                self.matcher.push_row(run.copies, run.places(vertex).take(self.children.len()))?;
            }
            return self.matcher.solve(meter);
        }
        match runs {
            [only] => Ok(only.mask(vertex).count_ones() >= only.copies),
            // Hall's condition.
            [first, second] => {
                let (a, b) = (first.mask(vertex), second.mask(vertex));
                Ok((a.count_ones() >= first.copies)
                    & (b.count_ones() >= second.copies)
                    & ((a | b).count_ones() >= first.copies + second.copies))
            }
            _ => {
                let add = |matchings: Matchings, run: &mut Run<'_>| {
                    matchings.add::<6>(run.mask(vertex) as u8, run.copies)
                };
                Ok(runs.iter_mut().fold(Matchings::START, add).exist())
            }
        }
    }
}
