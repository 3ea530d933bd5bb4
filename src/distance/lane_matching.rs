//! A best matching in each of sixteen lanes at once.
//!
//! The side with fewer children has a bit for each. Gains are never negative, so some best matching uses all of those.
//! The other side's children are taken in order, and `best[set]` is the best gain of giving the children in `set` one
//! each of the first `set.count_ones() + skipped`. A round for each value of `skipped` ends with the answer in the last set.
//! Two sides of one length thus take one round.

use std::ops::Range;

use crate::matching::weighted::WeightedMatcher;
use crate::support::error::Result;
use crate::support::memory::Grow;
use crate::support::meter::Meter;
use crate::support::system::{LANES, Lanes, Words};

/// The sets of this many children still fit in a fast cache.
const MOST_IN_SETS: usize = 13;
/// For each pair of runs, the Hungarian method takes about as long in one lane as this many steps on sets do in all.
const STEPS_FOR_A_PAIR: usize = 40;

#[derive(Default)]
pub struct LaneMatcher {
    /// By the child of the longer side, and then by that of the shorter.
    gains: Vec<Words>,
    /// By set, in groups of eight.
    best: Vec<[Words; 8]>,
    one_lane: WeightedMatcher,
    runs: [Vec<Range<usize>>; 2],
}

/// The places of each run of equal children.
pub fn runs(children: &[u32]) -> impl Iterator<Item = Range<usize>> {
    children
        .chunk_by(|a, b| a == b)
        .scan(0, |next, run| Some(std::mem::replace(next, *next + run.len())..*next))
}

impl LaneMatcher {
    /// The greatest gain between the `own` places for children in a pack, and the `others` children of another subtree.
    /// `of_lane` has each lane's children, and a place beyond them gains nothing. `needed` has each lane's number of
    /// runs of equal children, or 0 if its result will not be used.
    #[inline(always)]
    pub fn best<L: Lanes>(
        &mut self,
        (own, of_lane): (usize, &[&[u32]; LANES]),
        others: &[u32],
        needed: L,
        gain: impl Fn(usize, usize) -> L + Copy,
        meter: &mut Meter<'_>,
    ) -> Result<L> {
        let other = others.len();
        Ok(match (own.min(other), own <= other) {
            (0, _) => L::all(0),
            (1, true) => with_few::<L, 1>(other, gain),
            (1, false) => with_few::<L, 1>(own, turned(gain)),
            (2, true) => with_few::<L, 2>(other, gain),
            (2, false) => with_few::<L, 2>(own, turned(gain)),
            (3, true) => with_few::<L, 3>(other, gain),
            (3, false) => with_few::<L, 3>(own, turned(gain)),
            (4, true) => with_few::<L, 4>(other, gain),
            (4, false) => with_few::<L, 4>(own, turned(gain)),
            (few, is_own_few) => {
                self.gains.try_resize(self.gains.len().max(own * other), Words::default())?;
                let [own_step, other_step] = if is_own_few { [1, few] } else { [few, 1] };
                for theirs in 0..other {
                    for ours in 0..own {
                        self.gains[ours * own_step + theirs * other_step] = gain(ours, theirs).words();
                    }
                }
                let (many, needed) = (own.max(other), needed.words());
                let steps =
                    if few <= MOST_IN_SETS { ((many - few + 1) * few) << (few - 1) } else { usize::MAX };
                let pairs =
                    || runs(others).count() * needed.0.iter().map(|&runs| usize::from(runs)).sum::<usize>();
                if steps <= STEPS_FOR_A_PAIR * pairs() {
                    self.with_more(few, many, meter)?
                } else {
                    L::load(&self.lane_by_lane(of_lane, others, needed, [own_step, other_step], meter)?)
                }
            }
        })
    }

    /// As [`with_few`], on the stored gains.
    #[inline(always)]
    fn with_more<L: Lanes>(&mut self, few: usize, many: usize, meter: &mut Meter<'_>) -> Result<L> {
        let groups = 1 << (few - 3);
        meter.tick((many - few + 1) * groups * 8)?;
        self.best.clear();
        self.best.try_resize(groups, Default::default())?;
        let best = &mut self.best[..groups];
        for skipped in 0..=many - few {
            for group in 0..groups {
                // The sets of a group differ in the first three children, and stay in registers.
                let mut sets = [L::all(0); 8];
                for (set, words) in sets.iter_mut().zip(&best[group]) {
                    *set = L::load(words);
                }
                // A set of `extra` children more than the group's own takes its last partner from these gains.
                let last = group.count_ones() as usize + skipped;
                let row = |extra: usize| &self.gains[(last + extra).saturating_sub(1) * few..][..few];
                let (rows, mut later) = ([row(0), row(1), row(2), row(3)], group);
                while later != 0 {
                    let child = later.trailing_zeros() as usize;
                    let gains = [
                        L::load(&rows[0][3 + child]),
                        L::load(&rows[1][3 + child]),
                        L::load(&rows[2][3 + child]),
                        L::load(&rows[3][3 + child]),
                    ];
                    for (set, without) in best[group ^ 1 << child].iter().enumerate() {
                        sets[set] = sets[set].max(L::load(without).plus(gains[set.count_ones() as usize]));
                    }
                    later &= later - 1;
                }
                extend_sets::<L, 3>(
                    &mut sets,
                    #[inline(always)]
                    |child, count| L::load(&rows[count][child]),
                );
                for (words, set) in best[group].iter_mut().zip(sets) {
                    *words = set.words();
                }
            }
        }
        Ok(L::load(&best[groups - 1][7]))
    }

    #[inline(never)]
    fn lane_by_lane(
        &mut self,
        of_lane: &[&[u32]; LANES],
        others: &[u32],
        needed: Words,
        [own_step, other_step]: [usize; 2],
        meter: &mut Meter<'_>,
    ) -> Result<Words> {
        let mut best = Words::default();
        let [ours, theirs] = &mut self.runs;
        theirs.clear();
        theirs.try_extend(runs(others))?;
        for lane in (0..LANES).filter(|&lane| needed.0[lane] > 0) {
            ours.clear();
            ours.try_extend(runs(of_lane[lane]))?;
            let [rows, columns] = [&ours, &theirs].map(|runs| runs.iter().map(|run| run.len() as u32));
            let gain = |row: usize, column: usize| {
                u32::from(self.gains[ours[row].start * own_step + theirs[column].start * other_step].0[lane])
            };
            meter.renew_work_limit();
            best.0[lane] = self.one_lane.solve(rows, columns, gain, meter)? as u16;
        }
        Ok(best)
    }
}

#[inline(always)]
pub fn turned<L>(gain: impl Fn(usize, usize) -> L) -> impl Fn(usize, usize) -> L {
    #[inline(always)]
    move |other, own| gain(own, other)
}

/// For up to four children on one side. `gain` is told one of the `FEW`, and one of the `many`.
#[inline(always)]
pub fn with_few<L: Lanes, const FEW: usize>(many: usize, gain: impl Fn(usize, usize) -> L) -> L {
    let mut best = [L::all(0); 16];
    for skipped in 0..many + 1 - FEW {
        extend_sets::<L, FEW>(
            &mut best,
            #[inline(always)]
            |child, count| gain(child, count - 1 + skipped),
        );
    }
    best[(1 << FEW) - 1]
}

/// One round for the sets of the first `FEW` children. `gain` is told a child, and how many are in the set that it completes.
#[inline(always)]
fn extend_sets<L: Lanes, const FEW: usize>(best: &mut [L], gain: impl Fn(usize, usize) -> L) {
    // The compiler keeps the sets in registers only if it knows each one's number.
    macro_rules! for_sets {
        ($($set:literal)*) => {$(
            if const { usize::ilog2($set) < FEW as u32 } {
                for child in 0..FEW {
                    if $set >> child & 1 == 1 {
                        best[$set] = best[$set].max(best[$set ^ 1 << child].plus(gain(child, usize::count_ones($set) as usize)));
                    }
                }
            }
        )*};
    }
    for_sets!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
}
