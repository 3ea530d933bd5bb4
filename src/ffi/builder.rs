//! Building a corpus tree by tree
//!
//! When the trees are already handles, make a corpus of them in one call, or add them to a builder as they come.

use super::arguments::array;
use super::call::guard_with;
use super::corpus::vcpc_corpus;
use super::handle::{Handle, hand_out};
use super::options::vcpc_options;
use super::status::{guard, vcpc_error, vcpc_status};
use super::tree::vcpc_tree;
use crate::corpus::{Corpus, CorpusBuilder};
use crate::support::memory::collect_results;
use crate::support::meter::Job;

/// Makes a corpus of copies of some trees, which it does not change. It has every attribute that any tree has,
/// empty where a tree lacks it.
///
/// Errors: CANCELLED. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_from_trees(
    trees: *const *mut vcpc_tree,
    tree_count: usize,
    options: *const vcpc_options,
    out: *mut *mut vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let held = collect_results(
                array(trees, tree_count, "trees")?.iter().map(|&tree| call.hold(tree, "a tree")),
            )?;
            hand_out(out, || Corpus::from_trees(held.iter().map(|tree| &**tree), call.options))
        })
    }
}

/// Gathers trees for a corpus. One thread at a time may use it.
pub struct vcpc_builder(());

impl Handle for vcpc_builder {
    type Value = CorpusBuilder;
    const IS_MUTABLE: bool = true;
}

/// Makes a builder with no trees.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_builder_new(
    out: *mut *mut vcpc_builder,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe { guard(error, || hand_out(out, || Ok(CorpusBuilder::new()))) }
}

/// Adds copies of some trees, which it does not change. On failure the builder is as it was. Linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_builder_add(
    builder: *mut vcpc_builder,
    trees: *const *mut vcpc_tree,
    tree_count: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let trees = collect_results(
                array(trees, tree_count, "trees")?.iter().map(|&tree| vcpc_tree::get(tree, "a tree")),
            )?;
            vcpc_builder::get_mut(builder, "builder")?.add(trees)
        })
    }
}

/// As `vcpc_builder_add`, for all the trees of a corpus, with their ids too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_builder_add_corpus(
    builder: *mut vcpc_builder,
    corpus: *const vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            vcpc_builder::get_mut(builder, "builder")?.add_corpus(vcpc_corpus::get(corpus, "corpus")?)
        })
    }
}

/// Makes the corpus of the trees so far. The builder keeps them, and can go on.
///
/// Errors: CANCELLED. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_builder_build(
    builder: *const vcpc_builder,
    options: *const vcpc_options,
    out: *mut *mut vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            hand_out(out, || {
                // The builder is not looked at again, so the callback may add to it or free it.
                let batch = vcpc_builder::get(builder, "builder")?.copy_batch()?;
                Corpus::from_batch(batch, &mut Job::new(call.options).meter())
            })
        })
    }
}

/// Frees a builder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_builder_free(builder: *mut vcpc_builder) {
    unsafe { vcpc_builder::release(builder) }
}
