//! Comparing and matching two trees
//!
//! Two trees are isomorphic when they differ only in their vertex numbers and the order of siblings.
//! Matching looks for one tree, the pattern, inside another, the host, and a relation says what "inside"
//! means. A "yes" can come with a map, which gives the host vertex for each pattern vertex.

use libc::c_char;

use super::arguments::{Buffer, Out, optional_text};
use super::call::guard_with;
use super::handle::Handle;
use super::options::{set, vcpc_options};
use super::status::{guard, vcpc_error, vcpc_status};
use super::tree::vcpc_tree;
use crate::matching::Relation;
use crate::support::error::{Result, error};
use crate::support::options::Options;
use crate::tree::Tree;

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

/// A meaning of "inside": one of `VCPC_RELATION_*`. Each maps pattern vertices one-to-one to host vertices
/// of the same label.
pub type vcpc_relation = i32;

/// Each child goes to a child of its parent's image. The root may land anywhere. O(m^1.5 n).
pub const VCPC_RELATION_SUBTREE: vcpc_relation = 0;
/// As subtree, keeping the canonical order of siblings: the paper's theorem, repaired. O(mn).
pub const VCPC_RELATION_ORDERED: vcpc_relation = 1;
/// A better name for ORDERED, which has nothing to do with the order in which trees are written.
#[expect(dead_code, reason = "it is for the header")]
pub const VCPC_RELATION_CANONICAL: vcpc_relation = 1;
/// As subtree, root on root. O(m^1.5 n).
pub const VCPC_RELATION_ROOTED: vcpc_relation = 2;
/// As subtree, covering a host vertex and all its descendants. Linear, without wildcards.
pub const VCPC_RELATION_COMPLETE: vcpc_relation = 3;
/// Edges go to edges, whatever their direction. O(m^1.5 n).
pub const VCPC_RELATION_UNROOTED: vcpc_relation = 4;
/// Each edge goes to a downward path, and the paths share only their ends. O(m^1.5 n).
pub const VCPC_RELATION_TOPOLOGICAL: vcpc_relation = 5;
/// Ancestors stay ancestors, and no others become so: tree inclusion. Exponential in the number of
/// different children of a pattern vertex, so it runs under the work limit.
pub const VCPC_RELATION_MINOR: vcpc_relation = 6;

pub fn relation_of(relation: vcpc_relation) -> Result<Relation> {
    match relation {
        VCPC_RELATION_SUBTREE => Ok(Relation::Subtree),
        VCPC_RELATION_ORDERED => Ok(Relation::Ordered),
        VCPC_RELATION_ROOTED => Ok(Relation::Rooted),
        VCPC_RELATION_COMPLETE => Ok(Relation::Complete),
        VCPC_RELATION_UNROOTED => Ok(Relation::Unrooted),
        VCPC_RELATION_TOPOLOGICAL => Ok(Relation::Topological),
        VCPC_RELATION_MINOR => Ok(Relation::Minor),
        _ => Err(error!(BadArgument, "there is no relation {relation}")),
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
        guard_with(options, error, |call| {
            let (pattern, host) = (call.hold(pattern, "pattern")?, call.hold(host, "host")?);
            let relation = relation_of(relation)?;
            answer_with_map(found, map, capacity, pattern.size(), |want_map| match want_map {
                true => pattern.find_in(&host, relation, call.options),
                false => Ok(pattern.is_in(&host, relation, call.options)?.then(Vec::new)),
            })
        })
    }
}

/// Sets a label that, in a pattern, matches any label of a host; NULL for none, the default. The ordered
/// relation then fails with UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_wildcard(
    options: *mut vcpc_options,
    label: *const c_char,
    length: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.wildcard = optional_text(label, length, "label")?;
            Ok(())
        })
    }
}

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
