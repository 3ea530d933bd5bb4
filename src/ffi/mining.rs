//! Mining frequent and rare trees
//!
//! Mining finds the subtrees that many trees of a corpus share, whether or not they are trees of the corpus
//! themselves. A subtree's support is the number of trees that contain it.

use super::arguments::{Out, copy_out};
use super::call::guard_with;
use super::corpus::vcpc_corpus;
use super::handle::{Handle, Retained, hand_out};
use super::lists::{
    VCPC_COLUMN_PATTERNS, VCPC_COLUMN_TREES, VCPC_COLUMN_VERTICES, hand_out_table, vcpc_table,
};
use super::options::vcpc_options;
use super::status::{guard, vcpc_error, vcpc_status};
use crate::corpus::Corpus;
use crate::mining::Frequent;
use crate::order::Places;
use crate::support::error::{Result, error};

/// Which frequent trees to report: one of `VCPC_FREQUENT_*`.
pub type vcpc_frequent = i32;

/// All of them.
pub const VCPC_FREQUENT_ALL: vcpc_frequent = 0;
/// Those that no larger tree of the same support contains.
pub const VCPC_FREQUENT_CLOSED: vcpc_frequent = 1;
/// Those that no larger frequent tree contains.
pub const VCPC_FREQUENT_MAXIMAL: vcpc_frequent = 2;

pub fn frequent_of(which: vcpc_frequent) -> Result<Frequent> {
    match which {
        VCPC_FREQUENT_ALL => Ok(Frequent::All),
        VCPC_FREQUENT_CLOSED => Ok(Frequent::Closed),
        VCPC_FREQUENT_MAXIMAL => Ok(Frequent::Maximal),
        _ => Err(error!(BadArgument, "there is no kind {which} of frequent tree")),
    }
}

/// Frequent or rare trees, and their supports. Immutable.
pub struct vcpc_mined(());

impl Handle for vcpc_mined {
    type Value = Mined;
}

pub struct Mined {
    trees: Retained<Corpus>,
    supports: Vec<u32>,
    part_supports: Option<Vec<u32>>,
}

/// Gives the least number of trees that make up a share of a corpus, and at least 1: the `min_support` for that
/// share, which must be above 0 and at most 1. Constant time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_min_support_for(
    corpus: *const vcpc_corpus,
    share: f64,
    min_support: *mut u32,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let out = Out::new(min_support, "min_support")?;
            vcpc_corpus::get(corpus, "corpus")?.min_support_for(share).map(|least| out.set(least))
        })
    }
}

/// Finds the trees that are subtrees of at least `min_support` trees of a corpus. The highest support comes
/// first, and then the smaller tree. Only trees of `min_size` to `max_size` vertices are reported, which does
/// not change what is closed or maximal; pass 0 and UINT32_MAX for all.
///
/// Errors: LIMIT, CANCELLED. Time follows the number of frequent trees and of their sites, which can be
/// exponential in the size of the corpus's trees. A search for closed or maximal trees passes over most others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_mine(
    corpus: *const vcpc_corpus,
    min_support: u32,
    which: vcpc_frequent,
    min_size: u32,
    max_size: u32,
    options: *const vcpc_options,
    out: *mut *mut vcpc_mined,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (corpus, which) = (call.hold(corpus, "corpus")?, frequent_of(which)?);
            hand_out(out, || {
                let (trees, supports) = corpus.mine(min_support, which, min_size..=max_size, call.options)?;
                Ok(Mined { trees: Retained::create(trees)?, supports, part_supports: None })
            })
        })
    }
}

/// Finds the rare trees: those that are in at least one but fewer than `min_support` trees of a corpus, though every smaller
/// tree inside them is in that many. The highest part support comes first, and then the lowest support. The sizes are as for
/// `vcpc_mine`. `vcpc_corpus_join_places` says where they are. Their vertices are numbered in the order in which they are written.
///
/// Errors: BAD_ARGUMENT for a `min_support` of 0; LIMIT, CANCELLED. It takes longer than finding all the frequent trees of those sizes does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_mine_rare(
    corpus: *const vcpc_corpus,
    min_support: u32,
    min_size: u32,
    max_size: u32,
    options: *const vcpc_options,
    out: *mut *mut vcpc_mined,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let corpus = call.hold(corpus, "corpus")?;
            hand_out(out, || {
                let rare = corpus.mine_rare(min_support, min_size..=max_size, call.options)?;
                Ok(Mined {
                    trees: Retained::create(rare.corpus)?,
                    supports: rare.supports,
                    part_supports: Some(rare.part_supports),
                })
            })
        })
    }
}

/// Makes a handle of the trees that were found. Each is a class of its own. O(1).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_mined_corpus(
    mined: *const vcpc_mined,
    out: *mut *mut vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            Out::new(out, "out")?.set(vcpc_mined::get(mined, "mined")?.trees.share());
            Ok(())
        })
    }
}

/// Writes the support of each tree. Needs an item for each. Linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_mined_supports(
    mined: *const vcpc_mined,
    supports: *mut u32,
    capacity: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || copy_out(&vcpc_mined::get(mined, "mined")?.supports, supports, capacity, "supports"))
    }
}

/// Writes the part support of each rare tree: the least support of the smaller trees inside it, or 0 for a single vertex. Needs an
/// item for each. Frequent trees have none, and are a BAD_ARGUMENT. Linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_mined_part_supports(
    mined: *const vcpc_mined,
    supports: *mut u32,
    capacity: usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let all = vcpc_mined::get(mined, "mined")?.part_supports.as_ref();
            copy_out(
                all.ok_or_else(|| error!(BadArgument, "only rare trees have part supports"))?,
                supports,
                capacity,
                "supports",
            )
        })
    }
}

/// Frees what mining found.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_mined_free(mined: *mut vcpc_mined) {
    unsafe { vcpc_mined::release(mined) }
}

/// Finds where each tree of `patterns` is a subtree of each tree of `hosts`. There is a place for each host vertex on which a pattern's
/// root can land. They come by host, then by pattern, and then by that vertex. The table has TREES and PATTERNS, with an item for each
/// place, and VERTICES, with the host vertex for each vertex of each place's pattern.
///
/// Errors: LIMIT, CANCELLED. It costs a `vcpc_join`, and a `vcpc_sites` for each pair found.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_join_places(
    patterns: *const vcpc_corpus,
    hosts: *const vcpc_corpus,
    options: *const vcpc_options,
    out: *mut *mut vcpc_table,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (patterns, hosts) = (call.hold(patterns, "patterns")?, call.hold(hosts, "hosts")?);
            hand_out_table(out, || {
                let Places { trees, patterns, vertices } = patterns.join_places(&hosts, call.options)?;
                Ok([
                    (VCPC_COLUMN_TREES, trees),
                    (VCPC_COLUMN_PATTERNS, patterns),
                    (VCPC_COLUMN_VERTICES, vertices),
                ])
            })
        })
    }
}
