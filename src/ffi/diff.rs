//! Differences
//!
//! A diff lists what turns one tree into another: the edits of a best mapping, and the attributes that partners disagree on.

use libc::c_char;

use super::arguments::{Answer, Buffer};
use super::call::guard_with;
use super::distance::{measure_of, vcpc_measure};
use super::handle::{Handle, hand_out};
use super::lists::{hand_out_text, vcpc_text};
use super::options::vcpc_options;
use super::status::{guard, vcpc_error, vcpc_status};
use super::tree::vcpc_tree;
use crate::diff::{Diff, Edit, EditKind};
use crate::support::error::check_index;
use crate::support::memory::collect;
use crate::tree::NONE;

/// The edits between two trees. It has copies of both.
pub struct vcpc_diff(());

impl Handle for vcpc_diff {
    type Value = Diff;
}

/// A vertex of the first tree has no partner.
pub const VCPC_EDIT_DELETE: u32 = 0;
/// A vertex of the second has none.
pub const VCPC_EDIT_INSERT: u32 = 1;
/// Partners have different labels.
pub const VCPC_EDIT_RELABEL: u32 = 2;
/// Partners have different values of an attribute. It is no part of the distance.
pub const VCPC_EDIT_ATTRIBUTE: u32 = 3;

/// Finds what differs between two trees. Where equal siblings could be paired in several ways, it pairs those whose
/// attributes agree. Free it with `vcpc_diff_free`.
///
/// Errors: as for `vcpc_mapping`, whose time it takes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_diff_new(
    a: *const vcpc_tree,
    b: *const vcpc_tree,
    measure: vcpc_measure,
    options: *const vcpc_options,
    out: *mut *mut vcpc_diff,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (a, b) = (call.hold(a, "a")?, call.hold(b, "b")?);
            hand_out(out, || a.diff(&b, measure_of(measure)?, call.options))
        })
    }
}

/// The number of edits: one for each vertex that is deleted, inserted or relabelled, and for each changed attribute.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_diff_count(diff: *const vcpc_diff) -> usize {
    unsafe { vcpc_diff::peek(diff) }.map_or(0, |diff| diff.edits().len())
}

/// Writes three items for each edit: one of `VCPC_EDIT_*`, the vertex of the first tree, and that of the second. A deletion or
/// an insertion has `VCPC_NONE` on its other side, unless its whole subtree has moved there. Each vertex of such a subtree has
/// both a deletion and an insertion. Linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_diff_edits(
    diff: *const vcpc_diff,
    edits: *mut u32,
    capacity: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    let items = |edit: Edit<'_>| {
        let kind = match edit.kind {
            EditKind::Delete => VCPC_EDIT_DELETE,
            EditKind::Insert => VCPC_EDIT_INSERT,
            EditKind::Relabel => VCPC_EDIT_RELABEL,
            EditKind::Attribute => VCPC_EDIT_ATTRIBUTE,
        };
        [kind, edit.a.unwrap_or(NONE), edit.b.unwrap_or(NONE)]
    };
    unsafe {
        guard(error, || {
            let all = collect(vcpc_diff::get(diff, "diff")?.edits().flat_map(items))?;
            Buffer::new(edits, capacity, all.len(), "edits").map(|buffer| buffer.fill(&all))
        })
    }
}

/// Writes the name of the attribute that an edit changes, which is empty for the other kinds of edit. O(length).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_diff_attribute(
    diff: *const vcpc_diff,
    number: u32,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let diff = vcpc_diff::get(diff, "diff")?;
            let edit = diff.edit(check_index("edit", number, diff.edits().len())?);
            Answer::for_text(text, capacity, length)?.give_text(edit.attribute.unwrap_or_default())
        })
    }
}

/// Makes an outline for people, or with the format JSON an object for each edit, one a line. It is empty if nothing differs.
///
/// Errors: UNSUPPORTED for any other format; CANCELLED. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_diff_write(
    diff: *const vcpc_diff,
    options: *const vcpc_options,
    out: *mut *mut vcpc_text,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let diff = call.hold(diff, "diff")?;
            hand_out_text(out, || diff.write(call.options))
        })
    }
}

/// Frees a diff.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_diff_free(diff: *mut vcpc_diff) {
    unsafe { vcpc_diff::release(diff) }
}
