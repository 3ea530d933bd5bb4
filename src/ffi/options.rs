//! Options.

use libc::{c_char, c_void};

use super::arguments::{hand_out, optional_name, optional_text};
use super::constants::{
    coloring_of, field_of, format_of, limit_of, vcpc_coloring, vcpc_field, vcpc_format, vcpc_limit,
};
use super::handle::Handle;
use super::status::{guard, vcpc_error, vcpc_status};
use crate::support::error::Result;
use crate::support::memory::Text;
use crate::support::options::{FIELD_COUNT, Options};

/// Optional settings. A call reads them while it runs and keeps nothing. Calls on several threads may
/// share them while no setter runs.
pub struct vcpc_options(());

impl Handle for vcpc_options {
    type Value = Settings;
}

/// Told how much of the current stage of a call is done, and the total, which is 0 if unknown. Returns
/// true to go on and false to cancel. It must return: no longjmp, and no exception may leave it.
pub type vcpc_progress = Option<unsafe extern "C" fn(context: *mut c_void, done: u64, total: u64) -> bool>;

/// Owns what [`Options`] borrows.
#[derive(Default)]
pub struct Settings {
    plain: Options<'static>,
    wildcard: Option<Text>,
    encoding: Option<Text>,
    fields: [Option<Text>; FIELD_COUNT],
    progress: Option<Callback>,
}

struct Callback {
    function: unsafe extern "C" fn(*mut c_void, u64, u64) -> bool,
    context: *mut c_void,
}

// SAFETY: it is only ever called on the thread that called the library.
unsafe impl Sync for Callback {}

impl Callback {
    fn call(&self, done: u64, total: u64) -> bool {
        // SAFETY: C vouched for the pair.
        unsafe { (self.function)(self.context, done, total) }
    }
}

/// Runs `body` with the options behind a handle, or with the defaults for NULL.
#[inline]
pub unsafe fn with_options<T>(options: *const vcpc_options, body: impl FnOnce(&Options<'_>) -> T) -> T {
    let Some(settings) = (unsafe { vcpc_options::peek(options) }) else { return body(&Options::new()) };
    let report = settings.progress.as_ref().map(|callback| move |done, total| callback.call(done, total));
    body(&Options {
        progress: report.as_ref().map(|report| report as _),
        wildcard: settings.wildcard.as_deref(),
        encoding: settings.encoding.as_deref(),
        fields: settings.fields.each_ref().map(Option::as_deref),
        ..settings.plain
    })
}

unsafe fn set(
    options: *mut vcpc_options,
    error: *mut *mut vcpc_error,
    change: impl FnOnce(&mut Settings) -> Result<()>,
) -> vcpc_status {
    unsafe { guard(error, || change(vcpc_options::get_mut(options, "options")?)) }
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

/// Sets a callback that long calls run every few milliseconds, always on the calling thread; NULL for
/// none, the default. `context` is passed to it, and may be NULL.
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

/// Sets the format to read or write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_format(
    options: *mut vcpc_options,
    format: vcpc_format,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.plain.format = format_of(format)?;
            Ok(())
        })
    }
}

/// Sets the encoding of text that has no byte-order mark, by its WHATWG name, such as "windows-1252"; NULL
/// for UTF-8, the default. An unknown name fails the call that reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_encoding(
    options: *mut vcpc_options,
    name: *const c_char,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.encoding = optional_name(name)?;
            Ok(())
        })
    }
}

/// Sets the decimal mark of weights in a table, '.' or ','. With 0, the default, the weights themselves must
/// show it. Any other fails the call that reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_decimal_mark(
    options: *mut vcpc_options,
    mark: c_char,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.plain.decimal_mark = (mark != 0).then(|| mark.to_ne_bytes()[0].into());
            Ok(())
        })
    }
}

/// Sets which vertices keep their labels when text is read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_coloring(
    options: *mut vcpc_options,
    coloring: vcpc_coloring,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.plain.coloring = coloring_of(coloring)?;
            Ok(())
        })
    }
}

/// Names the column, JSON key or NHX tag that plays a part; NULL for the usual names, the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_set_field(
    options: *mut vcpc_options,
    field: vcpc_field,
    name: *const c_char,
    error: *mut *mut vcpc_error,
) -> vcpc_status {
    unsafe {
        set(options, error, |settings| {
            settings.fields[field_of(field)? as usize] = optional_name(name)?;
            Ok(())
        })
    }
}

/// Frees options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vcpc_options_free(options: *mut vcpc_options) {
    unsafe { vcpc_options::release(options) }
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;
    use std::ptr::null_mut;

    use super::*;
    use crate::corpus::Corpus;
    use crate::ffi::corpus::vcpc_corpus;
    use crate::ffi::order::{vcpc_order_free, vcpc_order_new};
    use crate::ffi::status::{VCPC_ERROR_INTERNAL, VCPC_OK, vcpc_error_free, vcpc_error_message};

    #[test]
    fn a_panic_on_any_thread_comes_back_as_the_internal_status() {
        let text: String =
            (0..100_000).map(|tree| format!("{{{}{{{}{{{tree}}}}}}}", tree % 7, tree % 11)).collect();
        let corpus = vcpc_corpus::create(Corpus::parse(text, &Options::new()).unwrap()).unwrap();
        for panics_on_caller in [Some(true), Some(false), None] {
            let plain = Options { panics_on_caller, ..Options::new().threads(4) };
            let options = vcpc_options::create(Settings { plain, ..Settings::default() }).unwrap();
            let (mut order, mut error) = (null_mut(), null_mut());
            unsafe {
                // The calling thread may by chance do all the work itself.
                let mut statuses = std::iter::repeat_with(|| {
                    vcpc_order_free(std::mem::replace(&mut order, null_mut()));
                    vcpc_order_new(corpus, 0, options, &mut order, &mut error)
                });
                let wanted = panics_on_caller.map_or(VCPC_OK, |_| VCPC_ERROR_INTERNAL);
                assert!(statuses.by_ref().take(100).any(|status| status == wanted));
                let message = CStr::from_ptr(vcpc_error_message(error)).to_str().unwrap();
                assert_eq!(
                    (message.contains("injected"), order.is_null()),
                    (wanted != VCPC_OK, wanted != VCPC_OK)
                );
                vcpc_error_free(error);
                vcpc_order_free(order);
                vcpc_options_free(options);
            }
        }
        unsafe { vcpc_corpus::release(corpus) };
    }
}
