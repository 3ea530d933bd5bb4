//! Arithmetic on sixteen small numbers at once: with AVX2 if the processor has it, and otherwise in a portable way.
//!
//! Code is written once, as a [`LaneWork`] for any [`Lanes`]. Everything that it calls with them must be `#[inline(always)]`,
//! closures too, since only what lands inside [`run_on_lanes`] is compiled for AVX2.

pub const LANES: usize = 16;

/// Sixteen numbers in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(32))]
pub struct Words(pub [u16; LANES]);

impl Words {
    #[inline]
    pub fn flatten(words: &[Self]) -> &[u16] {
        // SAFETY: the type is just its numbers, with no padding.
        unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), words.len() * LANES) }
    }
}

/// Sixteen numbers in registers, one in each *lane*. Sums and differences wrap round.
pub trait Lanes: Copy {
    fn load(words: &Words) -> Self;
    fn words(self) -> Words;
    fn all(value: u16) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// Every bit is set in the lanes that are equal, and none in the others.
    fn equal(self, other: Self) -> Self;
    fn shift_left<const BITS: i32>(self) -> Self;
    fn shift_right<const BITS: i32>(self) -> Self;
    fn is_zero(self) -> bool;
    /// Lane `j` of row `i` becomes lane `i` of row `j`.
    fn transpose(rows: &mut [Self; LANES]);
}

pub trait LaneWork {
    type Output;

    fn run<L: Lanes>(self) -> Self::Output;
}

/// Runs `work` on the best lanes that this processor has, or with `is_portable` on those that all have.
pub fn run_on_lanes<W: LaneWork>(work: W, is_portable: bool) -> W::Output {
    #[cfg(target_arch = "x86_64")]
    if !is_portable && is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt") {
        // SAFETY: the processor has just said that it has both.
        return unsafe { avx2::run(work) };
    }
    let _ = is_portable;
    work.run::<Portable>()
}

/// Compilers turn its loops into SSE2 or NEON.
#[derive(Clone, Copy)]
struct Portable([u16; LANES]);

type Square = [[u16; LANES]; LANES];

impl Portable {
    #[inline(always)]
    fn each(mut self, other: Self, operation: impl Fn(u16, u16) -> u16) -> Self {
        for (own, &other) in self.0.iter_mut().zip(&other.0) {
            *own = operation(*own, other);
        }
        self
    }
}

/// Deals the numbers of the two halves alternately. Four such shuffles transpose the square.
///
/// It is one long loop in a function of its own, because a short one is unrolled and then not made into vectors on aarch64.
#[inline(never)]
fn interleave(square: &Square, dealt: &mut Square) {
    let (upper, lower) = square.as_flattened().split_at(LANES * LANES / 2);
    for ((pair, &first), &second) in dealt.as_flattened_mut().chunks_exact_mut(2).zip(upper).zip(lower) {
        (pair[0], pair[1]) = (first, second);
    }
}

impl Lanes for Portable {
    #[inline(always)]
    fn load(words: &Words) -> Self {
        Self(words.0)
    }

    #[inline(always)]
    fn words(self) -> Words {
        Words(self.0)
    }

    #[inline(always)]
    fn all(value: u16) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.each(other, u16::wrapping_add)
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self.each(other, u16::wrapping_sub)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.each(other, u16::max)
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.each(other, |a, b| a & b)
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self.each(other, |a, b| a | b)
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self.each(other, |a, b| a ^ b)
    }

    #[inline(always)]
    fn equal(self, other: Self) -> Self {
        self.each(other, |a, b| if a == b { u16::MAX } else { 0 })
    }

    #[inline(always)]
    fn shift_left<const BITS: i32>(self) -> Self {
        self.each(self, |a, _| a << BITS)
    }

    #[inline(always)]
    fn shift_right<const BITS: i32>(self) -> Self {
        self.each(self, |a, _| a >> BITS)
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.0.iter().fold(0, |any, lane| any | lane) == 0
    }

    #[inline(always)]
    fn transpose(rows: &mut [Self; LANES]) {
        let (mut square, mut dealt) = (rows.map(|row| row.0), Square::default());
        for _ in 0..2 {
            interleave(&square, &mut dealt);
            interleave(&dealt, &mut square);
        }
        *rows = square.map(Self);
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{LANES, LaneWork, Lanes, Words};

    /// # Safety
    /// The processor must have AVX2 and POPCNT.
    #[target_feature(enable = "avx2,popcnt")]
    pub unsafe fn run<W: LaneWork>(work: W) -> W::Output {
        work.run::<Avx2>()
    }

    #[derive(Clone, Copy)]
    struct Avx2(__m256i);

    macro_rules! lane_by_lane {
        ($($name:ident: $instruction:ident),*) => {$(
            #[inline(always)]
            fn $name(self, other: Self) -> Self {
                Self(unsafe { $instruction(self.0, other.0) })
            }
        )*};
    }

    // SAFETY: the type is private, so its methods are reached only through `run`. `Words` has the size of a register, and
    // any bits are valid in both.
    impl Lanes for Avx2 {
        lane_by_lane!(
            plus: _mm256_add_epi16, minus: _mm256_sub_epi16, max: _mm256_max_epu16, equal: _mm256_cmpeq_epi16,
            and: _mm256_and_si256, or: _mm256_or_si256, xor: _mm256_xor_si256
        );

        #[inline(always)]
        fn load(words: &Words) -> Self {
            Self(unsafe { std::mem::transmute::<Words, __m256i>(*words) })
        }

        #[inline(always)]
        fn words(self) -> Words {
            unsafe { std::mem::transmute::<__m256i, Words>(self.0) }
        }

        #[inline(always)]
        fn all(value: u16) -> Self {
            Self(unsafe { _mm256_set1_epi16(value as i16) })
        }

        #[inline(always)]
        fn shift_left<const BITS: i32>(self) -> Self {
            Self(unsafe { _mm256_slli_epi16::<BITS>(self.0) })
        }

        #[inline(always)]
        fn shift_right<const BITS: i32>(self) -> Self {
            Self(unsafe { _mm256_srli_epi16::<BITS>(self.0) })
        }

        #[inline(always)]
        fn is_zero(self) -> bool {
            unsafe { _mm256_testz_si256(self.0, self.0) == 1 }
        }

        #[inline(always)]
        fn transpose(rows: &mut [Self; LANES]) {
            // Instructions that interleave work within each half of a register, so they transpose the four quarters of the
            // square. Two of those then change places.
            let dealt = interleave(&interleave(&interleave(rows)));
            for row in 0..8 {
                let (upper, lower) = (dealt[row].0, dealt[row + 8].0);
                rows[row] = Self(unsafe { _mm256_permute2x128_si256::<0x20>(upper, lower) });
                rows[row + 8] = Self(unsafe { _mm256_permute2x128_si256::<0x31>(upper, lower) });
            }
        }
    }

    #[inline(always)]
    fn interleave(rows: &[Avx2; LANES]) -> [Avx2; LANES] {
        let mut dealt = *rows;
        for pair in 0..8 {
            let first = pair / 4 * 8 + pair % 4;
            let (a, b) = (rows[first].0, rows[first + 4].0);
            // SAFETY: as above.
            dealt[2 * pair] = Avx2(unsafe { _mm256_unpacklo_epi16(a, b) });
            dealt[2 * pair + 1] = Avx2(unsafe { _mm256_unpackhi_epi16(a, b) });
        }
        dealt
    }
}

#[test]
fn both_kinds_of_lanes_do_what_single_numbers_do() {
    struct Check([Words; LANES]);

    impl LaneWork for Check {
        type Output = ();

        fn run<L: Lanes>(self) {
            let (mut rows, [first, second, ..]) = (self.0.each_ref().map(L::load), self.0);
            let agree = |lanes: L, single: fn(u16, u16) -> u16| {
                assert_eq!(lanes.words().0, std::array::from_fn(|at| single(first.0[at], second.0[at])));
            };
            let [a, b, ..] = rows;
            agree(a.plus(b), u16::wrapping_add);
            agree(a.minus(b), u16::wrapping_sub);
            agree(a.max(b), u16::max);
            agree(a.and(b).xor(a.or(L::all(9))), |a, b| a & b ^ (a | 9));
            agree(a.equal(b), |a, b| u16::MAX * u16::from(a == b));
            agree(a.shift_left::<2>().or(b.shift_right::<3>()), |a, b| a << 2 | b >> 3);
            assert_eq!([a.xor(a).is_zero(), a.xor(b).is_zero()], [true, first == second]);
            L::transpose(&mut rows);
            for (at, row) in rows.into_iter().enumerate() {
                assert_eq!(row.words().0, self.0.map(|row| row.0[at]));
            }
        }
    }

    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..200 {
        let most = [1, u16::MAX][round / 100];
        let rows = [(); LANES].map(|()| Words([(); LANES].map(|()| rng.u16(..=most))));
        run_on_lanes(Check(rows), round % 2 == 0);
    }
}
