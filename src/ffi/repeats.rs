//! Repeats
//!
//! A complete subtree is a vertex with all its descendants. These calls find the ones that are equal, within trees and
//! among them. They heed the order of siblings if the options say so, take linear time, and can fail with CANCELLED.

use super::arguments::{Buffer, array};
use super::call::guard_with;
use super::corpus::vcpc_corpus;
use super::counts::vcpc_counts;
use super::handle::{Handle, hand_out};
use super::lists::{
    VCPC_COLUMN_CLASSES, VCPC_COLUMN_COUNTS, VCPC_COLUMN_SIZES, VCPC_COLUMN_TREES, VCPC_COLUMN_VERTICES,
    hand_out_table, vcpc_table,
};
use super::options::vcpc_options;
use super::status::{guard, vcpc_error, vcpc_status};
use super::tree::vcpc_tree;
use crate::mining::Repeats;

/// Finds the complete subtrees that occur at least `min_count` times and have at least `min_size` vertices. With `maximal`, a repeat must
/// somewhere be a whole tree, or have a parent whose subtree occurs fewer than `min_count` times. The largest come first, then the
/// commonest. The table has an item for each in COUNTS, SIZES and CLASSES, and its first place in TREES and VERTICES.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_repeats(
    corpus: *const vcpc_corpus,
    min_count: u32,
    min_size: u32,
    maximal: bool,
    options: *const vcpc_options,
    out: *mut *mut vcpc_table,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let corpus = call.hold(corpus, "corpus")?;
            hand_out_table(out, || {
                let Repeats { counts, sizes, classes, trees, vertices } =
                    corpus.repeats(min_count, min_size, maximal, call.options)?;
                Ok([
                    (VCPC_COLUMN_COUNTS, counts),
                    (VCPC_COLUMN_SIZES, sizes),
                    (VCPC_COLUMN_CLASSES, classes),
                    (VCPC_COLUMN_TREES, trees),
                    (VCPC_COLUMN_VERTICES, vertices),
                ])
            })
        })
    }
}

/// Writes the class of each vertex's complete subtree, for all the trees back to back. Needs an item for each vertex. These classes
/// are numbered in order of first appearance, and their numbers are unrelated to those of `vcpc_corpus_classes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_subtree_classes(
    corpus: *const vcpc_corpus,
    options: *const vcpc_options,
    classes: *mut u32,
    capacity: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let corpus = call.hold(corpus, "corpus")?;
            let buffer = Buffer::new(classes, capacity, corpus.vertex_count(), "classes")?;
            corpus.subtree_classes(call.options).map(|classes| buffer.fill(&classes))
        })
    }
}

/// Counts how often each of those classes is in each tree. The classes are the patterns of the matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_subtree_counts(
    corpus: *const vcpc_corpus,
    options: *const vcpc_options,
    out: *mut *mut vcpc_counts,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let corpus = call.hold(corpus, "corpus")?;
            hand_out(out, || corpus.subtree_counts(call.options))
        })
    }
}

/// Makes the corpus of the complete subtree at vertex `vertices[i]` of tree `trees[i]`, for each `i` below `count`. Each keeps its
/// attributes, the order of its vertices, and the id of its tree.
///
/// Errors: LIMIT too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_subtrees(
    corpus: *const vcpc_corpus,
    trees: *const u32,
    vertices: *const u32,
    count: usize,
    options: *const vcpc_options,
    out: *mut *mut vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let corpus = call.hold(corpus, "corpus")?;
            let (trees, vertices) = (array(trees, count, "trees")?, array(vertices, count, "vertices")?);
            hand_out(out, || corpus.subtrees(trees, vertices, call.options))
        })
    }
}

/// Makes the same for one vertex of a tree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_tree_subtree(
    tree: *const vcpc_tree,
    vertex: u32,
    out: *mut *mut vcpc_tree,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe { guard(error, || hand_out(out, || vcpc_tree::get(tree, "tree")?.subtree(vertex))) }
}
