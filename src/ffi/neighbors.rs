//! Nearest trees
//!
//! These find each tree's neighbours among `others`, exactly, and without holding all the distances. If `others` is
//! NULL, they are from the corpus itself, and a tree is not its own neighbour, though an equal tree is. The nearest
//! comes first, and among equally near ones the lowest tree number. The first call may build an index, which the corpus
//! of the neighbours keeps.

use super::arguments::{Buffer, copy_out};
use super::call::guard_with;
use super::corpus::vcpc_corpus;
use super::distance::{measure_of, vcpc_measure};
use super::handle::{Handle, hand_out};
use super::options::vcpc_options;
use super::status::{guard, vcpc_error, vcpc_status};
use crate::distance::Neighbors;

/// A list of neighbours for each tree of a corpus. Immutable.
pub struct vcpc_neighbors(());

impl Handle for vcpc_neighbors {
    type Value = Neighbors;
}

/// Finds each tree's `count` nearest, or all if there are fewer.
///
/// Errors: LIMIT, CANCELLED. At worst it compares every pair of classes; sizes and label counts rule out most.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_nearest(
    corpus: *const vcpc_corpus,
    count: u32,
    others: *const vcpc_corpus,
    measure: vcpc_measure,
    options: *const vcpc_options,
    out: *mut *mut vcpc_neighbors,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (corpus, others) = (call.hold(corpus, "corpus")?, call.hold_optional(others)?);
            hand_out(out, || corpus.nearest(count, others.as_deref(), measure_of(measure)?, call.options))
        })
    }
}

/// Finds for each tree all those that are at most `distance` away. Errors and cost as for `vcpc_corpus_nearest`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_within(
    corpus: *const vcpc_corpus,
    distance: f64,
    others: *const vcpc_corpus,
    measure: vcpc_measure,
    options: *const vcpc_options,
    out: *mut *mut vcpc_neighbors,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (corpus, others) = (call.hold(corpus, "corpus")?, call.hold_optional(others)?);
            hand_out(out, || corpus.within(distance, others.as_deref(), measure_of(measure)?, call.options))
        })
    }
}

/// The number of neighbours in all the lists together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_neighbors_count(neighbors: *const vcpc_neighbors) -> usize {
    unsafe { vcpc_neighbors::peek(neighbors) }.map_or(0, |neighbors| neighbors.trees.len())
}

/// Writes all the lists: those of tree `i` are the items from `offsets[i]` up to `offsets[i + 1]` of `trees` and
/// `distances`. `offsets` needs an item for each tree of the corpus and one more, and the others an item for each
/// neighbour. Linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_neighbors_rows(
    neighbors: *const vcpc_neighbors,
    offsets: *mut u64,
    offsets_capacity: usize,
    trees: *mut u32,
    trees_capacity: usize,
    distances: *mut f64,
    distances_capacity: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let neighbors = vcpc_neighbors::get(neighbors, "neighbors")?;
            let offsets = Buffer::new(offsets, offsets_capacity, neighbors.offsets.len(), "offsets")?;
            let trees = Buffer::new(trees, trees_capacity, neighbors.trees.len(), "trees")?;
            copy_out(&neighbors.distances, distances, distances_capacity, "distances")?;
            offsets.fill(&neighbors.offsets);
            trees.fill(&neighbors.trees);
            Ok(())
        })
    }
}

/// Frees neighbours.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_neighbors_free(neighbors: *mut vcpc_neighbors) {
    unsafe { vcpc_neighbors::release(neighbors) }
}
