//! Streams
//!
//! A stream reads files or pipes as a series of corpora, in little memory however long they are. A corpus comes
//! when a megabyte or so has been read, or when a pipe pauses. A file whose trees do not come one after another
//! gives a single one.

use std::cell::RefCell;

use libc::c_char;

use super::arguments::{Out, file_paths};
use super::call::guard_with;
use super::corpus::vcpc_corpus;
use super::handle::{Handle, hand_out};
use super::options::vcpc_options;
use super::status::{guard, vcpc_error, vcpc_status};
use crate::corpus::stream::Files;
use crate::support::error::error;

/// Yields corpora one at a time. One thread at a time may use it.
pub struct vcpc_stream(());

impl Handle for vcpc_stream {
    /// The cell keeps a step's callback from taking another step.
    type Value = RefCell<Files>;
}

/// Makes a stream of the trees that `vcpc_corpus_read` gives for one path, or `vcpc_corpus_read_files` for several.
/// Each file is opened when its turn comes. Free the stream with `vcpc_stream_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_corpus_stream(
    paths: *const *const c_char,
    path_count: usize,
    out: *mut *mut vcpc_stream,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe { guard(error, || hand_out(out, || Files::new(file_paths(paths, path_count)?).map(RefCell::new))) }
}

/// Makes the next corpus, waiting for it if need be, or writes NULL after the last. The corpus is yours to free, and
/// may outlive the stream. Give the same options for reading at every step.
///
/// Errors: as for `vcpc_corpus_read`, but an attribute that no tree has is an error only at the end, in place of the
/// last corpus. After any of those, every later step fails alike. BAD_ARGUMENT, which does no harm, from within the
/// callback of this stream's own step. Near linear in what is read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_stream_next(
    stream: *mut vcpc_stream,
    options: *const vcpc_options,
    out: *mut *mut vcpc_corpus,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let (stream, out) = (call.hold(stream, "stream")?, Out::new(out, "out")?);
            let Ok(mut files) = stream.try_borrow_mut() else {
                return Err(error!(BadArgument, "the stream is in the middle of a step"));
            };
            // Were a later step to go on, the trees of this one would be lost in silence.
            let next = files.next(call.options)?.map(vcpc_corpus::create).transpose();
            out.set(next.map_err(|cause| files.fail(cause.into()))?.unwrap_or(std::ptr::null_mut()));
            Ok(())
        })
    }
}

/// Frees a stream, finished or not, and closes its file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_stream_free(stream: *mut vcpc_stream) {
    unsafe { vcpc_stream::release(stream) }
}
