//! Plans and warnings
//!
//! A reader chooses what the options leave open, such as a table's separator and its column of labels. You can
//! see those choices, and make them yourself. Where one was close, or something is left out, there is a warning.

use libc::{c_char, c_void};

use super::arguments::{Answer, bytes, file_path, optional_string};
use super::call::guard_with;
use super::handle::hand_out;
use super::options::{set, vcpc_options};
use super::settings::{Callback, Settings};
use super::status::{vcpc_error, vcpc_status};
use crate::format::{sniff, sniff_text};
use crate::support::error::{Result, error};
use crate::support::options::Orphans;

/// Makes options that read a file as `options` do, but with nothing left to guess: its *plan*. They are a copy of
/// `options`, without the callbacks, in which every choice of the reader is set. It reads the whole file, and gives
/// its warnings. A bad tree is only a warning here, but without `skip_bad` the plan has just the choices made before it.
///
/// Errors: IO; PARSE or UNSUPPORTED if the format is not known; LIMIT, CANCELLED. Near linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_sniff(
    path: *const c_char,
    options: *const vcpc_options,
    out: *mut *mut vcpc_options,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let path = file_path(path, "path")?;
            hand_out(out, || Ok(Settings::of(&sniff(path, call.options)?.apply(*call.options))?))
        })
    }
}

/// As `vcpc_options_sniff`, for a text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_sniff_text(
    text: *const c_char,
    length: usize,
    options: *const vcpc_options,
    out: *mut *mut vcpc_options,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            let text = bytes(text, length, "text")?;
            hand_out(out, || Ok(Settings::of(&sniff_text(text, call.options)?.apply(*call.options))?))
        })
    }
}

/// Writes the options for reading that are not at their defaults, as flags of the vcpc command: on one line, and
/// quoted for a shell. `strict`, limits and threads are not among them. O(length).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_flags(
    options: *const vcpc_options,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        guard_with(options, error, |call| {
            Answer::for_text(text, capacity, length)?.give_text(&call.options.flags()?)
        })
    }
}

/// Sets what stands between the cells of a table: one ASCII character, `\t` for a tab, a space for any run of blanks,
/// U+2502 for the lines of a box, or "" in a table of one column; NULL to have it chosen, the default. Any other fails
/// the call that reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_separator(
    options: *mut vcpc_options,
    separator: *const c_char,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            optional_string(separator, "separator").map(|text| settings.plan.separator = text)
        })
    }
}

/// Sets what starts a line of a table that is a comment, or "" for none; NULL to have it chosen, the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_comment(
    options: *mut vcpc_options,
    start: *const c_char,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            optional_string(start, "start").map(|text| settings.plan.comment = text)
        })
    }
}

/// Sets the words that mark a root where its parent would stand, with just a comma between them; NULL for the usual
/// ones, the default. An empty parent always marks a root.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_missing(
    options: *mut vcpc_options,
    words: *const c_char,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            optional_string(words, "words").map(|text| settings.plan.missing = text)
        })
    }
}

/// Sets the line of a table's header, counting from 1. With 0 there is none, and the columns are named 1, 2 and so
/// on. With `VCPC_NONE`, the default, it is looked for.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_header(
    options: *mut vcpc_options,
    line: u32,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.plan.header = (line != u32::MAX).then_some(line);
            Ok(())
        })
    }
}

/// What becomes of an orphan, a vertex whose parent is absent: one of `VCPC_ORPHANS_*`.
pub type vcpc_orphans = i32;

/// The default: it is a root in traces, and an error elsewhere.
pub const VCPC_ORPHANS_AUTO: vcpc_orphans = 0;
/// Its tree is a bad one.
pub const VCPC_ORPHANS_ERROR: vcpc_orphans = 1;
/// It is a root. A tree that then has several roots gets one more vertex above them, with the empty label and the
/// last number.
pub const VCPC_ORPHANS_ROOT: vcpc_orphans = 2;

fn orphans_of(orphans: vcpc_orphans) -> Result<Option<Orphans>> {
    match orphans {
        VCPC_ORPHANS_AUTO => Ok(None),
        VCPC_ORPHANS_ERROR => Ok(Some(Orphans::Error)),
        VCPC_ORPHANS_ROOT => Ok(Some(Orphans::Root)),
        _ => Err(error!(BadArgument, "there is no rule {orphans} for orphans")),
    }
}

/// Sets what becomes of an orphan, in rows and in traces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_orphans(
    options: *mut vcpc_options,
    orphans: vcpc_orphans,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| orphans_of(orphans).map(|orphans| settings.plan.orphans = orphans))
    }
}

/// Told of a close choice, of structure that is left out, or of an option that does nothing. The warning has a
/// message and a place, as an error has, and lives until the callback returns. The message names the option that
/// settles it, as a flag of the vcpc command. Returns true to go on, and false to fail the call with the warning.
pub type vcpc_warning =
    Option<unsafe extern "C" fn(context: *mut c_void, warning: *const vcpc_error) -> bool>;

/// Sets a callback that is run once for each cause of a warning, always on the calling thread; NULL for none, the
/// default. The rules for a progress callback hold for it too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_warning(
    options: *mut vcpc_options,
    warning: vcpc_warning,
    context: *mut c_void,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.warning = warning.map(|function| Callback { function, context });
            Ok(())
        })
    }
}

/// Sets whether a warning fails the call, with the warning's status and without running the callback. By default it
/// does not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_strict(
    options: *mut vcpc_options,
    strict: bool,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.plain.strict = strict;
            Ok(())
        })
    }
}
