//! Calls that take options, and so may run a callback that changes or frees what they were given.

use std::ops::Deref;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::handle::{Handle, Retained};
use super::options::vcpc_options;
use super::settings::Settings;
use super::status::{Report, guard, vcpc_error, vcpc_status};
use crate::support::error::{Error, Result};
use crate::support::memory::OutOfMemory;
use crate::support::options::Options;

/// What a call with options works from. Nothing that its callback does can change or free it.
pub struct Call<'a> {
    pub options: &'a Options<'a>,
}

impl Call<'_> {
    /// The value behind a handle, which lives as long as the result does. Use this in place of
    /// [`Handle::get`] for whatever is still needed once the options have been passed on.
    #[inline(always)]
    pub unsafe fn hold<H: Handle>(&self, handle: *const H, name: &str) -> Result<Held<H::Value>> {
        let value = unsafe { H::get(handle, name) }?.into();
        // Threads that share a handle would contend for its count, so only a call with a callback takes one.
        let _owner = if self.options.progress.is_some() || self.options.warning.is_some() {
            Some(unsafe { Retained::new(handle, name) }?)
        } else {
            None
        };
        Ok(Held { value, _owner })
    }

    /// The same for a handle that may be NULL.
    pub unsafe fn hold_optional<H: Handle>(&self, handle: *const H) -> Result<Option<Held<H::Value>>> {
        (!handle.is_null()).then(|| unsafe { self.hold(handle, "it") }).transpose()
    }
}

pub struct Held<T> {
    /// Not a reference, which would have to stay valid while `_owner` frees the value.
    value: NonNull<T>,
    _owner: Option<Retained<T>>,
}

impl<T> Deref for Held<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: either `_owner` keeps it alive, or there is no callback that could free it.
        unsafe { self.value.as_ref() }
    }
}

/// As [`guard`], for a call that takes options. This is the only way to get at them. `c_tests/every_call` frees
/// every handle from the callback, so it catches a body that uses [`Handle::get`] where it needs [`Call::hold`].
#[inline]
pub unsafe fn guard_with(
    options: *const vcpc_options,
    error: *mut *mut vcpc_error,
    body: impl FnOnce(Call<'_>) -> Result<()>,
) -> vcpc_status {
    // `body` is called in one place, so that it is inlined. Matching small trees would notice otherwise.
    let run = || {
        let (copy, report, tell, lent);
        let ran_out = &AtomicBool::new(false);
        let options = match unsafe { vcpc_options::peek(options) } {
            None => &const { Options::new() },
            Some(settings @ Settings { progress: None, warning: None, .. }) => {
                lent = settings.lend();
                &lent
            }
            Some(settings) => {
                copy = Settings::of(&settings.lend())?;
                // SAFETY: C vouched for each function and its context.
                report = settings.progress.map(|callback| {
                    move |done, total| {
                        let (function, context) = callback.parts();
                        unsafe { function(context, done, total) }
                    }
                });
                tell = settings.warning.map(|callback| {
                    move |warning: &Error| {
                        let ((function, context), made) =
                            (callback.parts(), Report::of(warning).and_then(vcpc_error::create));
                        ran_out.store(made.is_err(), Relaxed);
                        made.is_ok_and(|warning| unsafe {
                            (function(context, warning), vcpc_error::release(warning)).0
                        })
                    }
                });
                lent = Options {
                    progress: report.as_ref().map(|report| report as _),
                    warning: tell.as_ref().map(|tell| tell as _),
                    ..copy.lend()
                };
                &lent
            }
        };
        body(Call { options }).map_err(|cause| if ran_out.load(Relaxed) { OutOfMemory.into() } else { cause })
    };
    unsafe { guard(error, run) }
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;
    use std::ptr::null_mut;

    use super::*;
    use crate::corpus::Corpus;
    use crate::ffi::corpus::vcpc_corpus;
    use crate::ffi::options::vcpc_options_free;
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
