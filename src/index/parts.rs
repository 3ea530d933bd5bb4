//! The classes of an index as a few corpora, which can be searched for neighbours.
//!
//! Write the number of classes in base 8. Each digit stands for a *part*: with 0o2305 classes, the parts have the first 0o2000,
//! the next 0o300, and the last 5. A new class changes only the last digits, so a large part lasts long, as in a log-structured
//! store. A part is built when it is first searched.

use std::ops::Range;
use std::sync::OnceLock;

use crate::corpus::Corpus;
use crate::distance::parts::Part;
use crate::support::error::Result;
use crate::support::memory::{cached, collect_results};
use crate::support::meter::Meter;
use crate::tree::batch::Batch;

/// A greater base leaves fewer parts to search, but each class is built into them more often.
const BITS_IN_DIGIT: u32 = 3;
const DIGITS: usize = u32::BITS.div_ceil(BITS_IN_DIGIT) as usize;

/// By digit, the lowest first.
#[derive(Default)]
pub struct Parts([OnceLock<Corpus>; DIGITS]);

fn classes_in(digit: usize, count: usize) -> Range<usize> {
    let rounded = |digits: usize| {
        (count as u64 >> (digits as u32 * BITS_IN_DIGIT) << (digits as u32 * BITS_IN_DIGIT)) as usize
    };
    rounded(digit + 1)..rounded(digit)
}

impl Parts {
    /// Drops the parts that have changed, now that one more class has made `count`.
    #[inline]
    pub fn grow_to(&mut self, count: usize) {
        let changed = 1 + count.trailing_zeros() / BITS_IN_DIGIT;
        self.0[..changed as usize].iter_mut().for_each(|part| drop(part.take()));
    }

    /// The parts in order. `representatives` has the first tree of each class, as its number in `trees`.
    pub fn get<'a>(
        &'a self,
        trees: &Batch,
        representatives: &'a [u32],
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Part<'a>>> {
        let members = (0..DIGITS)
            .rev()
            .map(|digit| (digit, &representatives[classes_in(digit, representatives.len())]));
        collect_results(members.filter(|(_, members)| !members.is_empty()).map(|(digit, members)| {
            let build =
                || Corpus::from_batch(trees.gather(members.iter().map(|&tree| tree as usize))?, meter);
            Ok((cached(&self.0[digit], build)?, members))
        }))
    }
}
