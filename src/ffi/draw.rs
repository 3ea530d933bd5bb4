//! Pictures and reports
//!
//! A picture is text in the DOT language, which Graphviz turns into an image, or with the format SVG it is that image. Any other
//! format gives DOT. A vertex is captioned by its attributes. In SVG, a picture has a legend, a tree of over 300 vertices is folded, and
//! the attribute "weight", or the one that the field WEIGHT names, gives the edges their widths. A named one that is above 0 on no edge
//! is a BAD_ARGUMENT. Drawing takes near linear time.

use libc::c_char;

use super::arguments::{Answer, array, c_string, utf8};
use super::call::guard_with;
use super::corpus::vcpc_corpus;
use super::handle::Handle;
use super::lists::{hand_out_text, vcpc_text};
use super::matching::pattern_and_host;
use super::options::vcpc_options;
use super::pairs::vcpc_pairs;
use super::status::{guard, vcpc_error, vcpc_status};
use super::tree::vcpc_tree;

/// Makes a picture of a tree, each label in its own colour.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_tree_draw(
    tree: *const vcpc_tree,
    options: *const vcpc_options,
    out: *mut *mut vcpc_text,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let tree = call.hold(tree, "tree")?;
            hand_out_text(out, || tree.draw_with(call.options))
        })
    }
}

/// Makes a picture of `host` that highlights `pattern` in it. `map` has the host vertex for each of the pattern's `size`, under any
/// relation. Its length and range are checked, but not that it is a match.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_tree_draw_match(
    pattern: *const vcpc_tree,
    host: *const vcpc_tree,
    map: *const u32,
    size: usize,
    options: *const vcpc_options,
    out: *mut *mut vcpc_text,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (pattern, host) = (call.hold(pattern, "pattern")?, call.hold(host, "host")?);
            hand_out_text(out, || pattern.draw_match_with(&host, array(map, size, "map")?, call.options))
        })
    }
}

/// Makes a picture of two trees, that shows what a mapping keeps, relabels, deletes and inserts. `map` has the partner in `b`, or
/// VCPC_NONE, for each of the `size` vertices of `a`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_tree_draw_mapping(
    a: *const vcpc_tree,
    b: *const vcpc_tree,
    map: *const u32,
    size: usize,
    options: *const vcpc_options,
    out: *mut *mut vcpc_text,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (a, b) = (call.hold(a, "a")?, call.hold(b, "b")?);
            hand_out_text(out, || a.draw_mapping_with(&b, array(map, size, "map")?, call.options))
        })
    }
}

/// Makes the picture of each tree in turn. In SVG it is one picture, with the first trees side by side under their ids.
///
/// Errors: CANCELLED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_draw(
    corpus: *const vcpc_corpus,
    options: *const vcpc_options,
    out: *mut *mut vcpc_text,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let corpus = call.hold(corpus, "corpus")?;
            hand_out_text(out, || corpus.draw(call.options))
        })
    }
}

/// Makes the Hasse diagram of a corpus: its classes, with a line from each to those that cover it. `covers` must come from an order
/// of this corpus, which is not always checked.
///
/// Errors: LIMIT for over 1,000 classes in SVG; CANCELLED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_draw_order(
    corpus: *const vcpc_corpus,
    covers: *const vcpc_pairs,
    options: *const vcpc_options,
    out: *mut *mut vcpc_text,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (corpus, covers) = (call.hold(corpus, "corpus")?, call.hold(covers, "covers")?);
            hand_out_text(out, || corpus.draw_order_with(covers.pairs(), call.options))
        })
    }
}

/// Makes a report in HTML that needs no network: the commonest classes, the most representative tree, the motifs, the rare parts and
/// the Hasse diagram. It chooses its own thresholds, and a section that reaches a limit says so. `title` may be "".
///
/// Errors: CANCELLED. A section may ask several questions, and each takes at most an eighth of the work limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_report(
    corpus: *const vcpc_corpus,
    title: *const c_char,
    options: *const vcpc_options,
    out: *mut *mut vcpc_text,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (corpus, title) = (call.hold(corpus, "corpus")?, utf8(c_string(title, "title")?, "title")?);
            hand_out_text(out, || corpus.report(title, call.options))
        })
    }
}

/// As `vcpc_tree_draw` with no options, into your buffer.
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

/// As `vcpc_tree_draw_match` with no options, into your buffer.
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

/// As `vcpc_tree_draw_mapping` with no options, into your buffer.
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

/// As `vcpc_corpus_draw_order` with no options, into your buffer.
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
