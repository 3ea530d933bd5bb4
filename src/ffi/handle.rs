//! Opaque handles: counted boxes whose allocation can fail.

use std::alloc::{Layout, alloc};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::arguments::non_null;
use crate::support::error::Result;
use crate::support::memory::{Allocated, OutOfMemory};

struct Counted<T> {
    owners: AtomicUsize,
    value: T,
}

/// A zero-sized type that C sees in place of a `Value`. Keeping the real type out of the signatures keeps
/// it out of what ABI checkers compare.
pub trait Handle: Sized {
    type Value;

    fn create(value: Self::Value) -> Allocated<*mut Self> {
        // SAFETY: the layout is not empty, since it holds the count.
        let memory = unsafe { alloc(Layout::new::<Counted<Self::Value>>()) };
        let counted = NonNull::new(memory.cast()).ok_or(OutOfMemory)?;
        // SAFETY: the memory is fresh and has this layout.
        unsafe { counted.write(Counted { owners: AtomicUsize::new(1), value }) };
        Ok(counted.as_ptr().cast())
    }

    unsafe fn peek<'a>(handle: *const Self) -> Option<&'a Self::Value> {
        unsafe { handle.cast::<Counted<Self::Value>>().as_ref() }.map(|counted| &counted.value)
    }

    unsafe fn get<'a>(handle: *const Self, name: &str) -> Result<&'a Self::Value> {
        Ok(&unsafe { non_null(handle.cast::<Counted<Self::Value>>(), name)?.as_ref() }.value)
    }

    unsafe fn get_mut<'a>(handle: *mut Self, name: &str) -> Result<&'a mut Self::Value> {
        Ok(&mut unsafe { non_null(handle.cast::<Counted<Self::Value>>(), name)?.as_mut() }.value)
    }

    unsafe fn release(handle: *mut Self) {
        let counted = handle.cast::<Counted<Self::Value>>();
        if !counted.is_null() && unsafe { &(*counted).owners }.fetch_sub(1, Ordering::AcqRel) == 1 {
            // SAFETY: `create` allocated it as a box would, and no owner is left.
            drop(unsafe { Box::from_raw(counted) });
        }
    }
}

/// Keeps a handle's value alive after C has freed the handle.
pub struct Retained<H: Handle>(NonNull<Counted<H::Value>>);

impl<H: Handle> Retained<H> {
    pub unsafe fn new(handle: *const H, name: &str) -> Result<Self> {
        let counted = non_null(handle.cast::<Counted<H::Value>>(), name)?;
        unsafe { counted.as_ref() }.owners.fetch_add(1, Ordering::Relaxed);
        Ok(Self(counted))
    }

    pub fn create(value: H::Value) -> Allocated<Self> {
        NonNull::new(H::create(value)?.cast()).map(Self).ok_or(OutOfMemory)
    }

    /// A handle for C to own.
    pub fn share(&self) -> *mut H {
        // SAFETY: this owner keeps it alive.
        unsafe { self.0.as_ref() }.owners.fetch_add(1, Ordering::Relaxed);
        self.0.as_ptr().cast()
    }

    pub fn value(&self) -> &H::Value {
        // SAFETY: this owner keeps it alive.
        &unsafe { self.0.as_ref() }.value
    }
}

impl<H: Handle> Drop for Retained<H> {
    fn drop(&mut self) {
        // SAFETY: gives back the count that `new` took.
        unsafe { H::release(self.0.as_ptr().cast()) }
    }
}
