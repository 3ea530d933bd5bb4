//! Vector instructions that the compiler does not find by itself, each beside a portable way to the same answer.
//!
//! They are from SSE2, which every x86-64 has, so they need no choice at run time, as those of `lanes` do.

/// A bit for each byte that is below 14, as tabs and line breaks are.
#[inline]
pub fn control_bytes(bytes: &[u8; 64]) -> u64 {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{
            _mm_cmpeq_epi8, _mm_loadu_si128, _mm_min_epu8, _mm_movemask_epi8, _mm_set1_epi8,
        };
        // SAFETY: each load reads the 16 bytes of its chunk, and needs no alignment.
        let bits = |chunk: &[u8]| unsafe {
            let bytes = _mm_loadu_si128(chunk.as_ptr().cast());
            _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_min_epu8(bytes, _mm_set1_epi8(13)), bytes)) as u64
        };
        bytes.chunks_exact(16).rev().fold(0, |all, chunk| all << 16 | bits(chunk))
    }
    #[cfg(not(target_arch = "x86_64"))]
    portable_control_bytes(bytes)
}

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline]
fn portable_control_bytes(bytes: &[u8; 64]) -> u64 {
    crate::support::bits::gather_bits(&bytes.map(|byte| u8::from(byte < 14)), 0)
}

#[test]
fn both_ways_find_the_control_bytes() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..1000 {
        let bytes = [(); 64].map(|()| if rng.bool() { rng.u8(..20) } else { rng.u8(..) });
        let wanted = (0..64).filter(|&at| bytes[at] < 14).map(|at| 1 << at).sum::<u64>();
        assert_eq!((control_bytes(&bytes), portable_control_bytes(&bytes)), (wanted, wanted));
    }
}
