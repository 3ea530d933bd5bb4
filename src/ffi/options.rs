//! Options
//!
//! Every call that takes options also takes NULL, for the defaults. To change one, make options, call its
//! setter, and pass them to as many calls as you like. A call ignores the settings that do not concern it.
//! The general settings are here, and the others are beside the functions that they affect.

use libc::c_void;

use super::handle::{Handle, hand_out};
use super::settings::{Callback, Settings};
use super::status::{guard, vcpc_error, vcpc_status};
use crate::support::error::{Result, error};
use crate::support::options::Limit;

/// Optional settings. A call works from those that it had on entry, and keeps nothing. Calls on several
/// threads may share them while no setter runs.
pub struct vcpc_options(());

impl Handle for vcpc_options {
    type Value = Settings;
    const IS_MUTABLE: bool = true;
}

/// Makes options with every default. Free them with `vcpc_options_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_new(
    out: *mut *mut vcpc_options,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe { guard(error, || hand_out(out, || Ok(Settings::default()))) }
}

/// Sets the most threads that a call may use, the caller's included. The default, 0, is one for each
/// core. No answer depends on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_threads(
    options: *mut vcpc_options,
    threads: u32,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.plain.threads = threads;
            Ok(())
        })
    }
}

/// A bound on a call: one of `VCPC_LIMIT_*`.
pub type vcpc_limit = i32;

/// Steps for one pair of trees, under the minor relation, in counting and in distances, or for one result of a query.
/// The default, 1,000,000,000, is some seconds.
pub const VCPC_LIMIT_WORK: vcpc_limit = 0;
/// Bytes in results and tables that can outgrow the input, such as the pairs of an order. None by default.
pub const VCPC_LIMIT_MEMORY: vcpc_limit = 1;
/// Bytes of text that is read, after decompression. The default is 4 GiB, and none for a stream or a saved file.
pub const VCPC_LIMIT_INPUT: vcpc_limit = 2;
/// Bytes in one label that is read. The default is 1 MiB.
pub const VCPC_LIMIT_LABEL: vcpc_limit = 3;
/// Trees that mining may find, or results of a query that are held at once. The default is 10,000,000.
pub const VCPC_LIMIT_RESULTS: vcpc_limit = 4;

pub fn limit_of(limit: vcpc_limit) -> Result<Limit> {
    match limit {
        VCPC_LIMIT_WORK => Ok(Limit::Work),
        VCPC_LIMIT_MEMORY => Ok(Limit::Memory),
        VCPC_LIMIT_INPUT => Ok(Limit::Input),
        VCPC_LIMIT_LABEL => Ok(Limit::Label),
        VCPC_LIMIT_RESULTS => Ok(Limit::Results),
        _ => Err(error!(BadArgument, "there is no limit {limit}")),
    }
}

/// Sets a limit, past which calls fail with LIMIT. UINT64_MAX is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_limit(
    options: *mut vcpc_options,
    limit: vcpc_limit,
    value: u64,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.plain = settings.plain.limit(limit_of(limit)?, value);
            Ok(())
        })
    }
}

/// Told how much of the current stage of a call is done, and the total, which is 0 if unknown. A call may
/// have several stages; each counts from 0, and may end short of its total. Returns true to go on and false
/// to cancel. It must return: no longjmp, and no exception may leave it.
pub type vcpc_progress = Option<unsafe extern "C" fn(context: *mut c_void, done: u64, total: u64) -> bool>;

/// Sets a callback that long calls run every few milliseconds, always on the calling thread; NULL for
/// none, the default. `context` is passed to it, and may be NULL. A call that is already running goes on
/// with the callback and the context that it started with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_progress(
    options: *mut vcpc_options,
    progress: vcpc_progress,
    context: *mut c_void,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.progress = progress.map(|function| Callback { function, context });
            Ok(())
        })
    }
}

/// Frees options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_free(options: *mut vcpc_options) {
    unsafe { vcpc_options::release(options) }
}

/// Runs the body of a setter.
pub unsafe fn set(
    options: *mut vcpc_options,
    error: *mut *mut vcpc_error,
    change: impl FnOnce(&mut Settings) -> Result<()>,
) -> vcpc_status {
    unsafe { guard(error, || change(vcpc_options::get_mut(options, "options")?)) }
}
