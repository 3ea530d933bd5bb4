//! Distances
//!
//! A distance says how far apart two trees are, and a mapping shows why: it pairs some vertices of one tree with
//! vertices of the other. By default each vertex that is left out costs 1, as does each pair whose labels differ.
//!
//! Two trees of m and n vertices take a matching for each pair of vertices, where equal siblings count as one. A mapping
//! takes 4 m n bytes too. Under EDIT and ROOTED, large trees that are a few edits apart take far less of
//! both. A pair that would pass the work or the memory limit fails with LIMIT. These calls can also fail with
//! CANCELLED.

use libc::c_char;

use super::arguments::{Buffer, Out, Slot, optional_string};
use super::call::guard_with;
use super::corpus::vcpc_corpus;
use super::handle::Handle;
use super::matching::{relation_of, vcpc_relation};
use super::options::{set, vcpc_options};
use super::status::{vcpc_error, vcpc_status};
use super::tree::vcpc_tree;
use crate::distance::Measure;
use crate::distance::custom::rules::Rules;
use crate::distance::matrix::Matrix;
use crate::support::error::{Result, error};
use crate::support::options::Siblings;

/// A way to measure distance: one of `VCPC_MEASURE_*`.
pub type vcpc_measure = i32;

/// Zhang's constrained edit distance, in which separate subtrees must go to separate subtrees.
pub const VCPC_MEASURE_EDIT: vcpc_measure = 0;
/// The vertices of both trees that are outside a largest common subtree.
pub const VCPC_MEASURE_SUBTREE: vcpc_measure = 1;
/// As SUBTREE, where that must have both roots as its root.
pub const VCPC_MEASURE_ROOTED: vcpc_measure = 2;
/// As SUBTREE, whatever the direction of the edges.
pub const VCPC_MEASURE_UNROOTED: vcpc_measure = 3;
/// The Robinson-Foulds distance: the splits that just one of two phylogenies has, once both are cut down to the names that they
/// share. It takes near linear time, and has no mappings.
pub const VCPC_MEASURE_RF: vcpc_measure = 4;
/// The same for clades.
pub const VCPC_MEASURE_RF_ROOTED: vcpc_measure = 5;

pub fn measure_of(measure: vcpc_measure) -> Result<Measure> {
    match measure {
        VCPC_MEASURE_EDIT => Ok(Measure::Edit),
        VCPC_MEASURE_SUBTREE => Ok(Measure::Subtree),
        VCPC_MEASURE_ROOTED => Ok(Measure::Rooted),
        VCPC_MEASURE_UNROOTED => Ok(Measure::Unrooted),
        VCPC_MEASURE_RF => Ok(Measure::Rf),
        VCPC_MEASURE_RF_ROOTED => Ok(Measure::RfRooted),
        _ => Err(error!(BadArgument, "there is no measure {measure}")),
    }
}

/// Whether the order of siblings counts: one of `VCPC_SIBLINGS_*`.
pub type vcpc_siblings = i32;

/// It does not, and trees are written in canonical order. The default.
pub const VCPC_SIBLINGS_UNORDERED: vcpc_siblings = 0;
/// Siblings have the order of their vertex numbers.
pub const VCPC_SIBLINGS_WRITTEN: vcpc_siblings = 1;

/// Sets whether the order of siblings counts. In written order, EDIT is the classical distance of Tai, and trees are
/// written and drawn as they were given. Matching, queries, mining, consensus, reports and the other measures then fail
/// with UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_siblings(
    options: *mut vcpc_options,
    siblings: vcpc_siblings,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.plain.siblings = match siblings {
                VCPC_SIBLINGS_UNORDERED => Siblings::Unordered,
                VCPC_SIBLINGS_WRITTEN => Siblings::Written,
                _ => return Err(error!(BadArgument, "there is no order of siblings {siblings}")),
            };
            Ok(())
        })
    }
}

/// Sets the costs of edits under EDIT, as the text of a table with the header `edit,from,to,cost`. An edit is `delete`,
/// `insert` or `relabel`, and `*` is any label. Whatever has no row costs 1, as everything does for NULL, the default.
/// A call that uses the costs warns of a label that none of its trees has.
///
/// Errors: PARSE, with the line. The earlier costs then stay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_costs(
    options: *mut vcpc_options,
    table: *const c_char,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            let table = optional_string(table, "table")?;
            Rules::parse(table.as_deref().unwrap_or_default())?;
            settings.costs = table;
            Ok(())
        })
    }
}

/// Sets whether each distance is divided by the cost of deleting all of one tree and inserting all of the other. Under RF
/// and RF_ROOTED it is divided by the number of splits, or clades, of both.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_normalize(
    options: *mut vcpc_options,
    normalize: bool,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.plain.normalize = normalize;
            Ok(())
        })
    }
}

/// Gives the distance between two trees.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_distance(
    a: *const vcpc_tree,
    b: *const vcpc_tree,
    measure: vcpc_measure,
    options: *const vcpc_options,
    distance: *mut f64,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (a, b) = (call.hold(a, "a")?, call.hold(b, "b")?);
            let out = Out::new(distance, "distance")?;
            a.distance(&b, measure_of(measure)?, call.options).map(|distance| out.set(distance))
        })
    }
}

/// Writes a mapping that costs just the distance: for each vertex of `a`, its partner in `b`, or VCPC_NONE. Needs an
/// item for each vertex of `a`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_mapping(
    a: *const vcpc_tree,
    b: *const vcpc_tree,
    measure: vcpc_measure,
    options: *const vcpc_options,
    partners: *mut u32,
    capacity: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (a, b) = (call.hold(a, "a")?, call.hold(b, "b")?);
            let buffer = Buffer::new(partners, capacity, a.size(), "partners")?;
            a.mapping(&b, measure_of(measure)?, call.options).map(|partners| buffer.fill(&partners))
        })
    }
}

/// Makes a largest tree that is inside both, under the relation SUBTREE, ROOTED or UNROOTED; any other fails with
/// UNSUPPORTED. It is a part of `a`, with its attributes, and with its vertices in the same order. If there is none,
/// `*out` is set to NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_common_subtree(
    a: *const vcpc_tree,
    b: *const vcpc_tree,
    relation: vcpc_relation,
    options: *const vcpc_options,
    out: *mut *mut vcpc_tree,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (a, b) = (call.hold(a, "a")?, call.hold(b, "b")?);
            let out = Out::new(out, "out")?;
            let common = a.common_subtree(&b, relation_of(relation)?, call.options)?;
            out.set(common.map_or(Ok(std::ptr::null_mut()), vcpc_tree::create)?);
            Ok(())
        })
    }
}

/// Writes the distance from each of the n trees of `corpus` to each of the k of `others`, row by row, which needs n k
/// items. If `others` is NULL, it writes each pair of trees of `corpus` once, which needs n (n - 1) / 2: tree 0 with
/// each later tree, then tree 1 with each later tree, and so on. That layout is a BAD_ARGUMENT for costs
/// that are not symmetric. Each pair of classes is compared once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_distances(
    corpus: *const vcpc_corpus,
    others: *const vcpc_corpus,
    measure: vcpc_measure,
    options: *const vcpc_options,
    distances: *mut f64,
    capacity: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (corpus, others) = (call.hold(corpus, "corpus")?, call.hold_optional(others)?);
            let buffer =
                Buffer::new(distances, capacity, Matrix::count(&corpus, others.as_deref())?, "distances")?;
            let matrix = Matrix::new(&corpus, others.as_deref(), measure_of(measure)?, call.options)?;
            buffer.lend(|items| matrix.write(items, Slot::new, call.options))
        })
    }
}
