//! Pictures
//!
//! These write text in the DOT language, which Graphviz turns into an image: `dot -Tsvg`. A vertex is captioned
//! by its attributes, if its tree has any.

use libc::c_char;

use super::arguments::{Answer, array};
use super::call::guard_with;
use super::corpus::vcpc_corpus;
use super::handle::Handle;
use super::matching::pattern_and_host;
use super::options::vcpc_options;
use super::pairs::vcpc_pairs;
use super::status::{guard, vcpc_error, vcpc_status};
use super::tree::vcpc_tree;

/// Writes a tree as a Graphviz picture, each label in its own colour. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_draw_tree(
    tree: *const vcpc_tree,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            Answer::for_text(text, capacity, length)?.give_text(&vcpc_tree::get(tree, "tree")?.draw()?)
        })
    }
}

/// As `vcpc_draw_tree`, with siblings in the order that the options ask for.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_draw_tree_with(
    tree: *const vcpc_tree,
    options: *const vcpc_options,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            Answer::for_text(text, capacity, length)?
                .give_text(&call.hold(tree, "tree")?.draw_with(call.options)?)
        })
    }
}

/// Writes a Graphviz picture of `host` that highlights `pattern` in it. `map` has the host vertex for each of
/// the pattern's `size`, under any relation. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_draw_match(
    pattern: *const vcpc_tree,
    host: *const vcpc_tree,
    map: *const u32,
    size: usize,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let (pattern, host) = pattern_and_host(pattern, host)?;
            Answer::for_text(text, capacity, length)?
                .give_text(&pattern.draw_match(host, array(map, size, "map")?)?)
        })
    }
}

/// Writes a Graphviz picture of two trees, that shows what a mapping keeps, relabels, deletes and inserts. `map` has
/// the partner in `b`, or VCPC_NONE, for each of the `size` vertices of `a`. Linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_draw_mapping(
    a: *const vcpc_tree,
    b: *const vcpc_tree,
    map: *const u32,
    size: usize,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let (a, b) = (vcpc_tree::get(a, "a")?, vcpc_tree::get(b, "b")?);
            Answer::for_text(text, capacity, length)?.give_text(&a.draw_mapping(b, array(map, size, "map")?)?)
        })
    }
}

/// As `vcpc_draw_mapping`, with siblings in the order that the options ask for.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_draw_mapping_with(
    a: *const vcpc_tree,
    b: *const vcpc_tree,
    map: *const u32,
    size: usize,
    options: *const vcpc_options,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (a, b) = (call.hold(a, "a")?, call.hold(b, "b")?);
            Answer::for_text(text, capacity, length)?.give_text(&a.draw_mapping_with(
                &b,
                array(map, size, "map")?,
                call.options,
            )?)
        })
    }
}

/// Writes a Graphviz picture of a corpus's classes, with an arrow from each to those that cover it. `covers`
/// must come from an order of this corpus. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_draw_order(
    corpus: *const vcpc_corpus,
    covers: *const vcpc_pairs,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let (corpus, covers) = (vcpc_corpus::get(corpus, "corpus")?, vcpc_pairs::get(covers, "covers")?);
            Answer::for_text(text, capacity, length)?.give_text(&corpus.draw_order(covers.pairs())?)
        })
    }
}
