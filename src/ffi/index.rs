//! A growing index
//!
//! An index is for a program that sees trees one at a time. Between any two it says which class a tree is in, how
//! often that was seen, and which known trees are near. Trees are numbered as they are added, and classes in order
//! of first appearance, as in a corpus.

use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use libc::c_char;

use super::arguments::{Answer, Out, bytes, utf8};
use super::call::guard_with;
use super::corpus::vcpc_corpus;
use super::distance::{measure_of, vcpc_measure};
use super::handle::{Handle, hand_out};
use super::neighbors::vcpc_neighbors;
use super::options::vcpc_options;
use super::status::{guard, vcpc_error, vcpc_status};
use super::tree::vcpc_tree;
use crate::index::Index;
use crate::support::error::error;
use crate::tree::NONE;

/// A list of trees that grows. Any number of threads may ask it while none adds.
pub struct vcpc_index(());

impl Handle for vcpc_index {
    /// The lock refuses an add from within the callback of a question, or from another thread meanwhile.
    type Value = RwLock<Index>;
}

fn read(index: &RwLock<Index>) -> RwLockReadGuard<'_, Index> {
    index.read().unwrap_or_else(PoisonError::into_inner)
}

/// Makes an index with copies of the trees of a corpus, or an empty one if `start` is NULL. Free it with
/// `vcpc_index_free`. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_index_new(
    start: *const vcpc_corpus,
    out: *mut *mut vcpc_index,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe { guard(error, || hand_out(out, || Index::new(vcpc_corpus::peek(start)).map(RwLock::new))) }
}

/// Adds a copy of a tree, with its attributes and an id, and writes its class. The id may be empty. On failure the
/// index is as it was.
///
/// Errors: BAD_ARGUMENT while any other call is using the index. O(n) on average.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_index_add(
    index: *mut vcpc_index,
    tree: *const vcpc_tree,
    id: *const c_char,
    length: usize,
    class_number: *mut u32,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let (index, tree) = (vcpc_index::get(index, "index")?, vcpc_tree::get(tree, "tree")?);
            let (id, class) =
                (utf8(bytes(id, length, "id")?, "id")?, Out::new(class_number, "class_number")?);
            let mut index = index
                .try_write()
                .map_err(|_| error!(BadArgument, "a tree cannot be added while the index is in use"))?;
            index.add(tree, id).map(|added| class.set(added))
        })
    }
}

/// Writes the class of the trees that are equal to this one, or `VCPC_NONE` if there are none. O(n).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_index_find(
    index: *const vcpc_index,
    tree: *const vcpc_tree,
    class_number: *mut u32,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let (index, class) = (vcpc_index::get(index, "index")?, Out::new(class_number, "class_number")?);
            read(index).find(vcpc_tree::get(tree, "tree")?).map(|found| class.set(found.unwrap_or(NONE)))
        })
    }
}

/// The number of trees.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_index_size(index: *const vcpc_index) -> usize {
    unsafe { vcpc_index::peek(index) }.map_or(0, |index| read(index).size())
}

/// The number of isomorphism classes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_index_class_count(index: *const vcpc_index) -> usize {
    unsafe { vcpc_index::peek(index) }.map_or(0, |index| read(index).class_count())
}

/// Writes how many trees a class has. O(1).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_index_class_size(
    index: *const vcpc_index,
    class_number: u32,
    size: *mut u32,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let (index, size) = (vcpc_index::get(index, "index")?, Out::new(size, "size")?);
            read(index).class_size(class_number).map(|trees| size.set(trees))
        })
    }
}

/// Writes the id that a tree was added with. O(length).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_index_id(
    index: *const vcpc_index,
    number: u32,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            Answer::for_text(text, capacity, length)?
                .give_text(read(vcpc_index::get(index, "index")?).id(number)?)
        })
    }
}

/// Finds the `count` trees that are nearest to this one, as `vcpc_corpus_nearest` does for a corpus of one tree. Free
/// them with `vcpc_neighbors_free`.
///
/// Errors: LIMIT, CANCELLED. It costs what that call does. First it may have to bring the search index up to date, which
/// rebuilds a class some tens of times in all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_index_nearest(
    index: *const vcpc_index,
    tree: *const vcpc_tree,
    count: u32,
    measure: vcpc_measure,
    options: *const vcpc_options,
    out: *mut *mut vcpc_neighbors,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (index, tree) = (call.hold(index, "index")?, call.hold(tree, "tree")?);
            hand_out(out, || read(&index).nearest(&tree, count, measure_of(measure)?, call.options))
        })
    }
}

/// As `vcpc_index_nearest`, for all the trees that are at most `distance` away.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_index_within(
    index: *const vcpc_index,
    tree: *const vcpc_tree,
    distance: f64,
    measure: vcpc_measure,
    options: *const vcpc_options,
    out: *mut *mut vcpc_neighbors,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (index, tree) = (call.hold(index, "index")?, call.hold(tree, "tree")?);
            hand_out(out, || read(&index).within(&tree, distance, measure_of(measure)?, call.options))
        })
    }
}

/// Makes the corpus of the trees so far, with the same numbers for trees and classes. Save it, or ask it anything else.
///
/// Errors: CANCELLED. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_index_corpus(
    index: *const vcpc_index,
    options: *const vcpc_options,
    out: *mut *mut vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let index = call.hold(index, "index")?;
            hand_out(out, || read(&index).corpus(call.options))
        })
    }
}

/// Frees an index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_index_free(index: *mut vcpc_index) {
    unsafe { vcpc_index::release(index) }
}
