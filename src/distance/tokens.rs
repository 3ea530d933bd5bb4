//! An index that lists the classes which may be within some distance of a tree.
//!
//! The third occurrence of a [feature](super::features) in a tree is a *token* other than the first two, so a tree is a set of
//! tokens, and a tree that is near ours lacks few of ours.
//!
//! Tokens are hashed into a fixed number of *slices*. A slice has a bit for each class, set if it has a token there. Classes
//! are ranked by size and cut into *tiles* of 256, so that one vector counts what 256 classes lack. Tokens that share a slice
//! can only hide a difference, so no class that is near is ever missed.

use std::ops::Range;
use std::sync::OnceLock;

use super::Measure;
use super::features::{Features, LABELS, mix, most_missing};
use crate::corpus::Corpus;
use crate::support::bits::ones;
use crate::support::error::Result;
use crate::support::memory::{Allocated, Grow, cached, collect, collect_results, filled};
use crate::support::meter::Meter;
use crate::support::method::Method;
use crate::support::parallel::Crew;
use crate::support::system::{LaneWork, Lanes, Words, run_on_lanes};
use crate::tree::NONE;

const CLASSES_IN_TILE: usize = 256;
/// There are enough slices that a tree of the mean size sets about one in this many.
const SLICES_FOR_A_VERTEX: usize = 16;
const MOST_SLICES: usize = 1 << 14;
/// A small corpus can afford more: up to this many, and this many bits in all.
const SLICES_IF_SMALL: usize = 1024;
const BITS_IF_SMALL: usize = 1 << 24;
const VERTICES_IN_CHUNK: usize = 1 << 16;

/// What a corpus keeps, for each measure.
#[derive(Default)]
struct Indexes([OnceLock<TokenIndex>; 4]);

pub struct TokenIndex {
    measure: Measure,
    /// For each of the two kinds of feature. It is a power of two.
    slice_count: usize,
    /// By size. A class's place here is its *rank*.
    classes: Vec<u32>,
    /// Each size of tree, ascending, and its ranks.
    sizes: Vec<(u32, Range<usize>)>,
    /// Each has the slices of labels, then those of settings, and then an empty one.
    tiles: Vec<Vec<Words>>,
}

/// The tokens of one tree. Each thread has its own.
#[derive(Default)]
pub struct Tokens {
    size: u32,
    /// The slice of each token: first for labels, and then for settings.
    slices: [Vec<u32>; 2],
    features: Features,
    /// How often each feature has occurred so far. Features that share a count are taken as one.
    occurrences: Vec<u32>,
}

impl Tokens {
    /// `color` gives the indexed corpus's colour for one of this one's.
    pub fn load(
        &mut self,
        corpus: &Corpus,
        class: u32,
        color: impl Fn(u32) -> u32,
        index: &TokenIndex,
    ) -> Allocated {
        self.features.load(corpus, class, &color, index.measure)?;
        self.occurrences.try_resize(index.slice_count, 0)?;
        self.size = self.features.0[LABELS].len() as u32;
        let mask = index.slice_count as u32 - 1;
        for (kind, (slices, features)) in self.slices.iter_mut().zip(&self.features.0).enumerate() {
            slices.clear();
            slices.try_extend(features.iter().map(|&feature| {
                let occurrence = &mut self.occurrences[(feature & mask) as usize];
                *occurrence += 1;
                (kind * index.slice_count) as u32 + (mix(feature & mask, *occurrence) & mask)
            }))?;
            features.iter().for_each(|&feature| self.occurrences[(feature & mask) as usize] = 0);
        }
        // A label that the indexed corpus lacks goes to the empty slice, where no other token can hide that.
        let colors = corpus.first_tree(class).1;
        for (slice, _) in self.slices[LABELS].iter_mut().zip(colors).filter(|token| color(*token.1) == NONE) {
            *slice = 2 * index.slice_count as u32;
        }
        Ok(())
    }
}

impl TokenIndex {
    /// The index that `corpus` keeps. Its hashes have no seed, so that the same pairs are compared in every run.
    pub fn of<'a>(corpus: &'a Corpus, measure: Measure, meter: &mut Meter<'_>) -> Result<&'a Self> {
        cached(&corpus.extensions.get::<Indexes>()?.0[measure as usize], || Self::new(corpus, measure, meter))
    }

    fn new(corpus: &Corpus, measure: Measure, meter: &mut Meter<'_>) -> Result<Self> {
        let count = corpus.class_count();
        let (classes, size) = (corpus.classes_by_size()?, |class: u32| corpus.vertices_in_class(class));
        let (mut sizes, mut first, mut vertices) = (Vec::new(), 0, 0);
        for alike in classes.chunk_by(|&a, &b| size(a) == size(b)) {
            sizes.try_push((size(alike[0]), first..first + alike.len()))?;
            (first, vertices) = (first + alike.len(), vertices + alike.len() * size(alike[0]) as usize);
        }
        let mean_size = vertices / count.max(1) + 1;
        let if_small = (BITS_IF_SMALL / count.max(1)).min(count).min(SLICES_IF_SMALL);
        let slice_count =
            mean_size.saturating_mul(SLICES_FOR_A_VERTEX).max(if_small).min(MOST_SLICES).next_power_of_two();
        let index = Self { measure, slice_count, classes, sizes, tiles: Vec::new() };

        let (tile_count, tiles_in_chunk) =
            (count.div_ceil(CLASSES_IN_TILE), VERTICES_IN_CHUNK / CLASSES_IN_TILE / mean_size + 1);
        meter.begin(count)?;
        let parts =
            Crew::<Tokens>::new().map(tile_count, tiles_in_chunk, meter, |tokens, tiles, meter| {
                let classes = index.classes.chunks(CLASSES_IN_TILE).skip(tiles.start).take(tiles.len());
                collect_results(classes.map(|classes| index.tile(corpus, classes, tokens, meter)))
            })?;
        Ok(Self { tiles: collect(parts.into_iter().flatten())?, ..index })
    }

    fn tile(
        &self,
        corpus: &Corpus,
        classes: &[u32],
        tokens: &mut Tokens,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Words>> {
        let mut tile = filled(Words::default(), 2 * self.slice_count + 1)?;
        for (place, &class) in classes.iter().enumerate() {
            tokens.load(corpus, class, |color| color, self)?;
            tokens
                .slices
                .iter()
                .flatten()
                .for_each(|&slice| tile[slice as usize].0[place / 16] |= 1 << (place % 16));
            meter.tick(2 * tokens.size as usize)?;
        }
        meter.advance(classes.len());
        Ok(tile)
    }

    fn sizes_within(&self, size: u32, radius: u32) -> Range<usize> {
        self.sizes.partition_point(|other| other.0 < size.saturating_sub(radius))
            ..self.sizes.partition_point(|other| other.0 <= size.saturating_add(radius))
    }

    /// The classes whose size is within `radius` of this one, from the rank `first` on, and their vertices.
    pub fn count_within(&self, size: u32, radius: u32, first: usize) -> [u64; 2] {
        self.sizes[self.sizes_within(size, radius)].iter().fold(
            [0, 0],
            |[classes, vertices], (size, ranks)| {
                let more = (ranks.start.max(first)..ranks.end).len() as u64;
                [classes + more, vertices + more * u64::from(*size)]
            },
        )
    }

    /// Adds to `found` the classes that may be within `radius` of a tree, from the rank `first` on.
    pub fn list(
        &self,
        tokens: &Tokens,
        radius: u32,
        first: usize,
        found: &mut Vec<u32>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let is_portable = meter.job.options.method == Some(Method::PortableLanes);
        run_on_lanes(Scan { index: self, tokens, radius, first, found, meter }, is_portable)
    }
}

struct Scan<'a, 'job> {
    index: &'a TokenIndex,
    tokens: &'a Tokens,
    radius: u32,
    first: usize,
    found: &'a mut Vec<u32>,
    meter: &'a mut Meter<'job>,
}

/// The bits of a tile that stand for some ranks.
#[inline(always)]
fn bits_of<L: Lanes>(ranks: &Range<usize>, tile: usize) -> L {
    let below = |rank: usize| &BITS_BELOW[rank.saturating_sub(tile * CLASSES_IN_TILE).min(CLASSES_IN_TILE)];
    L::load(below(ranks.end)).xor(L::load(below(ranks.start)))
}

static BITS_BELOW: [Words; CLASSES_IN_TILE + 1] = {
    let (mut all, mut bit) = ([Words([0; 16]); CLASSES_IN_TILE + 1], 0);
    while bit < CLASSES_IN_TILE {
        all[bit + 1] = all[bit];
        all[bit + 1].0[bit / 16] |= 1 << (bit % 16);
        bit += 1;
    }
    all
};

impl LaneWork for Scan<'_, '_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Result<()> {
        let index = self.index;
        let mut sizes = &index.sizes[index.sizes_within(self.tokens.size, self.radius)];
        let (Some(smallest), Some(largest)) = (sizes.first(), sizes.last()) else { return Ok(()) };
        let ranks = smallest.1.start.max(self.first).min(largest.1.end)..largest.1.end;
        for tile in ranks.start / CLASSES_IN_TILE..ranks.end.div_ceil(CLASSES_IN_TILE) {
            let first = tile * CLASSES_IN_TILE;
            while sizes[0].1.end <= first {
                sizes = &sizes[1..];
            }
            let here =
                &sizes[..sizes.iter().take_while(|size| size.1.start < first + CLASSES_IN_TILE).count()];
            let mut left: L = bits_of(&ranks, tile);
            for kind in 0..2 {
                // The smallest trees may lack the most.
                left = match self.most_missing(here[0].0)[kind] {
                    most if most >= self.tokens.slices[kind].len() as u64 && here.len() == 1 => left,
                    ..4 => self.sift::<L, 2>(left, tile, here, kind),
                    4..8 => self.sift::<L, 3>(left, tile, here, kind),
                    8..64 => self.sift::<L, 6>(left, tile, here, kind),
                    _ => self.sift::<L, 12>(left, tile, here, kind),
                };
            }
            if !left.is_zero() {
                self.found.make_room(CLASSES_IN_TILE)?;
                for (word, bits) in left.words().0.chunks_exact(4).enumerate() {
                    let bits = bits.iter().rev().fold(0, |all, &some| all << 16 | u64::from(some));
                    self.found.extend(ones(word, bits).map(|place| index.classes[first + place as usize]));
                }
            }
            self.meter.tick(2 + self.tokens.size as usize / 2)?;
        }
        Ok(())
    }
}

impl Scan<'_, '_> {
    #[inline(always)]
    fn most_missing(&self, size: u32) -> [u64; 2] {
        most_missing(self.index.measure, self.radius, i64::from(size) - i64::from(self.tokens.size))
    }

    /// Keeps those of the classes `left` that lack few enough tokens of one kind.
    ///
    /// Each class has a counter, with a bit in each of `BITS` vectors. It starts so high that it overflows at the first missing
    /// token too many. A class that may lack more than it can count is kept.
    #[inline(always)]
    fn sift<L: Lanes, const BITS: usize>(
        &self,
        mut left: L,
        tile: usize,
        sizes: &[(u32, Range<usize>)],
        kind: usize,
    ) -> L {
        let (mut counters, mut kept) = ([L::all(0); BITS], L::all(0));
        for (size, ranks) in sizes {
            let classes: L = bits_of(ranks, tile);
            let Some(start) = ((1u64 << BITS) - 1).checked_sub(self.most_missing(*size)[kind]) else {
                kept = kept.or(left.and(classes));
                continue;
            };
            for (bit, counter) in counters.iter_mut().enumerate() {
                *counter = counter.or(classes.and(L::all(0u16.wrapping_sub((start >> bit & 1) as u16))));
            }
        }
        let slices = &self.index.tiles[tile][..];
        for some in self.tokens.slices[kind].chunks(8) {
            if left.is_zero() {
                break;
            }
            for &slice in some {
                let mut carry = left.xor(left.and(L::load(&slices[slice as usize])));
                for counter in &mut counters {
                    (*counter, carry) = (counter.xor(carry), counter.and(carry));
                }
                left = left.xor(carry);
            }
        }
        left.or(kept)
    }
}
