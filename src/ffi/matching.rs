//! Comparing two trees.

use super::arguments::{Buffer, Out};
use super::constants::{relation_of, vcpc_relation};
use super::handle::Handle;
use super::options::{vcpc_options, with_options};
use super::status::{guard, vcpc_error, vcpc_status};
use super::tree::vcpc_tree;
use crate::matching::Relation;
use crate::support::error::Result;
use crate::support::options::Options;
use crate::tree::Tree;

pub unsafe fn pattern_and_host<'a>(
    pattern: *const vcpc_tree,
    host: *const vcpc_tree,
) -> Result<(&'a Tree, &'a Tree)> {
    unsafe { Ok((vcpc_tree::get(pattern, "pattern")?, vcpc_tree::get(host, "host")?)) }
}

/// Answers a question whose "yes" comes with a map of `size` vertices, if the caller has a place for one.
pub unsafe fn answer_with_map(
    found: *mut bool,
    map: *mut u32,
    capacity: usize,
    size: usize,
    decide: impl FnOnce(bool) -> Result<Option<Vec<u32>>>,
) -> Result<()> {
    let found = unsafe { Out::new(found, "found") }?;
    let map = (!map.is_null()).then(|| unsafe { Buffer::new(map, capacity, size, "map") }).transpose()?;
    let images = decide(map.is_some())?;
    found.set(images.is_some());
    if let Some((map, images)) = map.zip(images) {
        map.fill(&images);
    }
    Ok(())
}

/// Sets `*order` to -1, 0 or 1 as `a` is before, isomorphic to, or after `b` in the total order of full
/// search arrays. O(n).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_compare(
    a: *const vcpc_tree,
    b: *const vcpc_tree,
    order: *mut i32,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            Out::new(order, "order")?.set(vcpc_tree::get(a, "a")?.cmp(vcpc_tree::get(b, "b")?) as i32);
            Ok(())
        })
    }
}

/// Says whether two trees are isomorphic. If so, and `map` is not NULL, writes the vertex of `b` for each
/// vertex of `a`; `map` needs an item for each. O(n).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_isomorphism(
    a: *const vcpc_tree,
    b: *const vcpc_tree,
    found: *mut bool,
    map: *mut u32,
    capacity: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let (a, b) = (vcpc_tree::get(a, "a")?, vcpc_tree::get(b, "b")?);
            answer_with_map(found, map, capacity, a.size(), |want_map| {
                if want_map { a.isomorphism(b) } else { Ok((a == b).then(Vec::new)) }
            })
        })
    }
}

/// Says whether `pattern` is a subtree of `host`: `vcpc_match` with the defaults and no map.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_subtree(
    pattern: *const vcpc_tree,
    host: *const vcpc_tree,
    found: *mut bool,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let (pattern, host) = pattern_and_host(pattern, host)?;
            Out::new(found, "found")?.set(pattern.is_in(host, Relation::Subtree, &Options::new())?);
            Ok(())
        })
    }
}

/// Says whether `pattern`, of m vertices, is in `host`, of n. If so, and `map` is not NULL, writes the host
/// vertex for each pattern vertex; `map` needs m items.
///
/// Errors: LIMIT, CANCELLED, UNSUPPORTED. Each relation's constant gives its cost.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_match(
    pattern: *const vcpc_tree,
    host: *const vcpc_tree,
    relation: vcpc_relation,
    options: *const vcpc_options,
    found: *mut bool,
    map: *mut u32,
    capacity: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let ((pattern, host), relation) = (pattern_and_host(pattern, host)?, relation_of(relation)?);
            answer_with_map(found, map, capacity, pattern.size(), |want_map| {
                with_options(options, |options| match want_map {
                    true => pattern.find_in(host, relation, options),
                    false => Ok(pattern.is_in(host, relation, options)?.then(Vec::new)),
                })
            })
        })
    }
}
