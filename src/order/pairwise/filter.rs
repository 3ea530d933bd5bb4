//! Ruling out pairs in bulk: a pattern is tried against 256 hosts at once.
//!
//! Hosts are sorted by size and cut into *blocks*. For each feature, a block has a bit for each of its hosts. The hosts
//! that may contain a pattern are those that are left when the bits of all the pattern's features are intersected. The
//! rarest features come first, so that for most patterns nothing is left after two or three.

use std::ops::Range;
use std::sync::OnceLock;

use super::features::{FEATURE_COUNT, Feature, FeatureFinder, Kept};
use crate::corpus::Corpus;
use crate::matching::profile::Profile;
use crate::support::bits::insert;
use crate::support::error::Result;
use crate::support::lists::Lists;
use crate::support::memory::{Allocated, Grow, cached, collect, filled};
use crate::support::meter::Meter;
use crate::support::parallel::{Crew, cut_by_weight};
use crate::tree::node::Node;
use crate::tree::signature::label_hash;

pub const HOSTS_IN_BLOCK: usize = 256;
/// A block has this many rows for each feature of its richest host, so that few features share a row.
const ROWS_FOR_A_FEATURE: usize = 8;
const RAREST_FIRST: usize = 6;
const VERTICES_IN_CHUNK: usize = 1 << 15;

/// A bit for each host of a block.
pub type HostMask = [u64; HOSTS_IN_BLOCK / 64];

/// Some classes of a corpus, the smallest first, with all that pairs of them are tested on. A class's place in this
/// order is its *rank*.
pub struct Ranked {
    pub classes: Vec<u32>,
    pub nodes: Lists<Node>,
    /// That of each colour's label, or nothing for the wildcard.
    hashes: Vec<Option<u64>>,
    /// Empty unless parents are kept.
    profiles: Vec<OnceLock<Vec<Profile>>>,
    features: Lists<Feature>,
    blocks: OnceLock<Vec<HostBlock>>,
}

/// The hosts that have each feature. The number of rows is a power of two, and a feature's low bits give its row.
pub struct HostBlock(Vec<HostMask>);

impl Ranked {
    /// Takes the classes that have at least `least_size` vertices. With nothing `kept` they get no features, and every
    /// pair passes the filter.
    pub fn new(
        corpus: &Corpus,
        least_size: u32,
        kept: Option<Kept>,
        wildcard: Option<u32>,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let mut classes = corpus.classes_by_size()?;
        classes.retain(|&class| corpus.vertices_in_class(class) >= least_size);
        let labels = (0..).zip(corpus.palette.labels());
        let hashes =
            collect(labels.map(|(color, label)| (Some(color) != wildcard).then(|| label_hash(label))))?;
        let nodes = corpus.expand(classes.iter().copied(), meter)?;
        let chunks = cut_by_weight(nodes.iter().map(<[_]>::len), VERTICES_IN_CHUNK)?;
        meter.begin(classes.len())?;
        let parts = Crew::<FeatureFinder>::new().map_each(&chunks, meter, |finder, ranks, meter| {
            let mut features = Lists::default();
            for nodes in ranks.clone().map(|rank| &nodes[rank]) {
                features.push(kept.map_or(Ok(&[][..]), |kept| finder.features(nodes, &hashes, kept))?)?;
                meter.tick(4 * nodes.len())?;
            }
            meter.advance(ranks.len());
            Ok(features)
        })?;
        let mut features = Lists::default();
        parts.into_iter().try_for_each(|part| features.append(&part))?;
        put_rarest_first(&mut features, meter)?;
        let profiles =
            collect(classes.iter().filter(|_| kept == Some(Kept::Parents)).map(|_| OnceLock::new()))?;
        Ok(Self { classes, nodes, hashes, profiles, features, blocks: OnceLock::new() })
    }

    /// Those of a class's nodes, if the relation keeps parents.
    pub fn profiles(&self, rank: usize) -> Allocated<Option<&[Profile]>> {
        let profiles =
            |kept| cached(kept, || Profile::of(&self.nodes[rank], &self.hashes)).map(Vec::as_slice);
        self.profiles.get(rank).map(profiles).transpose()
    }

    /// How many of the classes have at most `size` vertices.
    pub fn count_up_to(&self, corpus: &Corpus, size: usize) -> usize {
        self.classes.partition_point(|&class| corpus.vertices_in_class(class) as usize <= size)
    }

    /// The classes as hosts.
    pub fn blocks(&self, meter: &mut Meter<'_>) -> Result<&[HostBlock]> {
        let build = || {
            Crew::new().map(self.classes.len(), HOSTS_IN_BLOCK, meter, |(), ranks, meter| {
                let richest = ranks.clone().map(|rank| self.features[rank].len()).max().unwrap_or(0);
                let count = (ROWS_FOR_A_FEATURE * richest).next_power_of_two().min(FEATURE_COUNT);
                let mut rows = filled(HostMask::default(), count)?;
                for (host, features) in (0..).zip(ranks.map(|rank| &self.features[rank])) {
                    features
                        .iter()
                        .for_each(|&feature| insert(&mut rows[feature as usize & (count - 1)], host));
                    meter.tick(features.len())?;
                }
                Ok(HostBlock(rows))
            })
        };
        Ok(cached(&self.blocks, build)?)
    }
}

fn put_rarest_first(lists: &mut Lists<Feature>, meter: &mut Meter<'_>) -> Result<()> {
    if lists.len() < 2 || lists.flat().0.is_empty() {
        return Ok(());
    }
    let mut counts = filled(0u32, FEATURE_COUNT)?;
    for &feature in lists.flat().0 {
        counts[feature as usize] = counts[feature as usize].saturating_add(1);
    }
    for features in lists.iter_mut().filter(|features| features.len() > RAREST_FIRST) {
        features.select_nth_unstable_by_key(RAREST_FIRST, |&feature| counts[feature as usize]);
        meter.tick(features.len())?;
    }
    Ok(())
}

impl HostBlock {
    /// Lists the rank of each pattern that some of `hosts` may contain, with those hosts.
    pub fn filter(
        &self,
        hosts: HostMask,
        patterns: &Ranked,
        ranks: Range<usize>,
        passed: &mut Vec<(u32, HostMask)>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let count = ranks.len();
        passed.clear();
        let narrowed = |left: HostMask, feature: &Feature| {
            let row = &self.0[*feature as usize & (self.0.len() - 1)];
            std::array::from_fn(|word| left[word] & row[word])
        };
        let is_any = |left: &HostMask| left.iter().fold(0, |any, word| any | word) != 0;
        for rank in ranks {
            // Looking at several features between tests spares branches that cannot be predicted.
            let mut groups = patterns.features[rank].chunks(RAREST_FIRST);
            if let Some(left) =
                groups.try_fold(hosts, |left, group| Some(group.iter().fold(left, narrowed)).filter(is_any))
            {
                passed.try_push((rank as u32, left))?;
            }
        }
        meter
            .tick(count / HOSTS_IN_BLOCK * hosts.iter().map(|word| word.count_ones() as usize).sum::<usize>())
    }
}
