//! Splits
//!
//! A phylogeny's names are the labels of its leaves. A clade is the names below a vertex, if it has at least two and not all. A
//! split is the two sets of names on either side of an edge, if each has at least two. These calls take near linear time. They
//! fail with BAD_ARGUMENT if the trees have different names, or one has a name twice, and can fail with CANCELLED.

use super::call::guard_with;
use super::corpus::vcpc_corpus;
use super::handle::hand_out;
use super::lists::{VCPC_COLUMN_COUNTS, VCPC_COLUMN_SIZES, VCPC_COLUMN_VERTICES, hand_out_table, vcpc_table};
use super::options::vcpc_options;
use super::status::{vcpc_error, vcpc_status};
use super::tree::vcpc_tree;
use crate::support::memory::collect;

/// Counts the splits of a corpus, or with `rooted` its clades. The commonest come first. The table has each one's number of trees in
/// COUNTS, and its number of names in SIZES. VERTICES has those names, as the leaves of tree 0 that bear them. A split is given as its
/// side without the least name.
///
/// Errors: LIMIT too, at the memory limit. Time also follows the size of the table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_splits(
    corpus: *const vcpc_corpus,
    rooted: bool,
    options: *const vcpc_options,
    out: *mut *mut vcpc_table,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let corpus = call.hold(corpus, "corpus")?;
            hand_out_table(out, || {
                let splits = corpus.splits(rooted, call.options)?;
                Ok([
                    (VCPC_COLUMN_COUNTS, collect(splits.iter().map(|split| split.count))?),
                    (VCPC_COLUMN_SIZES, collect(splits.iter().map(|split| split.names.len() as u32))?),
                    (
                        VCPC_COLUMN_VERTICES,
                        corpus.leaves_named(splits.iter().flat_map(|split| split.names.iter().copied()))?,
                    ),
                ])
            })
        })
    }
}

/// Makes the tree that has the splits, or with `rooted` the clades, of more than half of the trees. A `min_support` that is not 0 keeps
/// only those of them that at least that many trees have. Each inner vertex but the root is labelled by its number of trees.
///
/// Errors: BAD_ARGUMENT too for an empty corpus, or a `min_support` under half of the trees or above their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_consensus(
    corpus: *const vcpc_corpus,
    min_support: u32,
    rooted: bool,
    options: *const vcpc_options,
    out: *mut *mut vcpc_tree,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let corpus = call.hold(corpus, "corpus")?;
            hand_out(out, || corpus.consensus(min_support, rooted, call.options))
        })
    }
}
