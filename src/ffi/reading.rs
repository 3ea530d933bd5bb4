//! Reading a corpus
//!
//! A corpus can be read from text, from files or from an Arrow stream, with the same settings as one tree. One
//! bad tree fails the call, unless you ask for bad trees to be skipped. The corpus then tells you of each.

use libc::c_char;

use super::arguments::{array, bytes, file_path, file_paths, optional_array, text_table};
use super::call::guard_with;
use super::corpus::vcpc_corpus;
use super::handle::{Handle, hand_out};
use super::options::{set, vcpc_options};
use super::status::{Report, guard, vcpc_error, vcpc_status};
use crate::corpus::Corpus;
use crate::support::error::check_index;

/// Reads text that holds any number of trees, in any format, compressed with gzip or not. It also takes the bytes of
/// a saved or a packed corpus, of which it keeps only the attributes that the options ask for.
///
/// Errors: PARSE, with a line and column; BAD_CODE for a damaged corpus; LIMIT, UNSUPPORTED, CANCELLED. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_parse(
    text: *const c_char,
    length: usize,
    options: *const vcpc_options,
    out: *mut *mut vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let text = bytes(text, length, "text")?;
            hand_out(out, || Corpus::parse(text, call.options))
        })
    }
}

/// As `vcpc_corpus_parse`, from a file, or from file descriptor 0 if `path` is "-".
///
/// Errors: IO too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_read(
    path: *const c_char,
    options: *const vcpc_options,
    out: *mut *mut vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let path = file_path(path, "path")?;
            hand_out(out, || Corpus::read(path, call.options))
        })
    }
}

/// Reads several files into one corpus. Each may have its own format. A tree that has no id is named by its
/// file's path, followed by ":" and its number there if the file has several.
///
/// Errors: as for `vcpc_corpus_read`, naming the file. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_read_files(
    paths: *const *const c_char,
    path_count: usize,
    options: *const vcpc_options,
    out: *mut *mut vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let paths = file_paths(paths, path_count)?;
            hand_out(out, || Corpus::read_files(paths, call.options))
        })
    }
}

/// A stream of Arrow's C data interface, whose specification defines it.
pub struct ArrowArrayStream(());

/// Reads the rows of an Arrow stream, as those of a table are read: a row for each vertex, edge or tree. It reads
/// the stream to its end, and holds all its arrays until then, but it does not release the stream. An error names
/// its row, counting from 0, and its line is that number plus 2, as below a header.
///
/// Errors: PARSE; IO if the stream fails; UNSUPPORTED for a type that is needed and not read; LIMIT, CANCELLED.
/// Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_from_arrow(
    stream: *mut ArrowArrayStream,
    options: *const vcpc_options,
    out: *mut *mut vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| hand_out(out, || Corpus::from_arrow(stream.cast(), call.options)))
    }
}

/// Makes a corpus of the same trees with other ids, one for each. If `lengths` is NULL, each id ends at its NUL.
///
/// Errors: CANCELLED. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_with_ids(
    corpus: *const vcpc_corpus,
    ids: *const *const c_char,
    lengths: *const usize,
    id_count: usize,
    options: *const vcpc_options,
    out: *mut *mut vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let corpus = call.hold(corpus, "corpus")?;
            let ids = text_table(
                array(ids, id_count, "ids")?,
                optional_array(lengths, id_count, "lengths")?,
                "id",
            )?;
            hand_out(out, || corpus.with_ids(&ids, call.options))
        })
    }
}

/// Sets whether a bad tree is left out of a corpus that is read. By default it fails the call. A fault that is
/// not within one tree, such as a missing file, fails the call in either case.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_skip_bad(
    options: *mut vcpc_options,
    skip: bool,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.plain.skip_bad = skip;
            Ok(())
        })
    }
}

/// The number of bad trees that were left out when a corpus was read. One that is made from another has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_skipped_count(corpus: *const vcpc_corpus) -> usize {
    unsafe { vcpc_corpus::peek(corpus) }.map_or(0, |corpus| corpus.skipped().len())
}

/// Makes an error that gives the cause and the place of one of the trees that were left out. They are numbered
/// from 0, in the order of the text. Free it with `vcpc_error_free`. O(length of the message).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_skipped(
    corpus: *const vcpc_corpus,
    index: u32,
    out: *mut *mut vcpc_error,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard(error, || {
            let skipped = vcpc_corpus::get(corpus, "corpus")?.skipped();
            hand_out(out, || Ok(Report::of(&skipped[check_index("skipped tree", index, skipped.len())?])?))
        })
    }
}
