//! Checked views of what C passes in. Outputs are checked before the work and written after it.

use std::ffi::CStr;
use std::fmt::Display;
use std::path::Path;
use std::ptr::NonNull;

use libc::c_char;

use crate::support::error::{Error, Result, error};
use crate::support::memory::{Text, collect_results, filled};
use crate::tree::label::Label;

pub fn non_null<T>(pointer: *const T, name: &str) -> Result<NonNull<T>> {
    NonNull::new(pointer.cast_mut()).ok_or_else(|| error!(BadArgument, "{name} is NULL"))
}

pub unsafe fn array<'a, T>(items: *const T, length: usize, name: &str) -> Result<&'a [T]> {
    if length == 0 {
        return Ok(&[]);
    }
    non_null(items, name)?;
    if length > isize::MAX as usize / size_of::<T>() {
        return Err(error!(BadArgument, "{name} cannot have {length} items: no array is that long"));
    }
    if !items.is_aligned() {
        return Err(error!(BadArgument, "{name} is not aligned for its type"));
    }
    Ok(unsafe { std::slice::from_raw_parts(items, length) })
}

pub unsafe fn optional_array<'a, T>(items: *const T, length: usize, name: &str) -> Result<Option<&'a [T]>> {
    (!items.is_null()).then(|| unsafe { array(items, length, name) }).transpose()
}

pub unsafe fn bytes<'a>(text: *const c_char, length: usize, name: &str) -> Result<&'a [u8]> {
    unsafe { array(text.cast(), length, name) }
}

pub unsafe fn c_string<'a>(text: *const c_char, name: &str) -> Result<&'a [u8]> {
    Ok(unsafe { CStr::from_ptr(non_null(text, name)?.as_ptr()) }.to_bytes())
}

pub fn utf8<'a>(bytes: &'a [u8], name: &str) -> Result<&'a str> {
    std::str::from_utf8(bytes)
        .map_err(|cause| error!(BadArgument, "{name} is not UTF-8 at byte {}", cause.valid_up_to()))
}

/// A copy of some text, or nothing for `(NULL, 0)`.
pub unsafe fn optional_text(text: *const c_char, length: usize, name: &str) -> Result<Option<Text>> {
    let mut copy = Text::default();
    copy.push(utf8(unsafe { bytes(text, length, name) }?, name)?)?;
    Ok((!text.is_null()).then_some(copy))
}

/// A copy of a string that ends at its NUL, or nothing for NULL.
pub unsafe fn optional_string(text: *const c_char, name: &str) -> Result<Option<Text>> {
    unsafe { optional_text(text, if text.is_null() { 0 } else { c_string(text, name)?.len() }, name) }
}

pub unsafe fn file_path<'a>(path: *const c_char, name: &str) -> Result<&'a Path> {
    let bytes = unsafe { c_string(path, name) }?;
    #[cfg(unix)]
    let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes);
    #[cfg(not(unix))]
    let path = utf8(bytes, name)?;
    Ok(Path::new(path))
}

pub unsafe fn file_paths<'a>(paths: *const *const c_char, count: usize) -> Result<Vec<&'a Path>> {
    unsafe { collect_results(array(paths, count, "paths")?.iter().map(|&path| file_path(path, "a path"))) }
}

/// A table of labels. With no `lengths`, each ends at its NUL.
pub unsafe fn label_table<'a>(
    labels: *const *const c_char,
    lengths: *const usize,
    count: usize,
) -> Result<Vec<&'a str>> {
    unsafe {
        text_table(array(labels, count, "labels")?, optional_array(lengths, count, "lengths")?, "label")
    }
}

/// The same for any texts. `noun` says what one of them is, for messages.
pub unsafe fn text_table<'a>(
    texts: &[*const c_char],
    lengths: Option<&[usize]>,
    noun: &str,
) -> Result<Vec<&'a str>> {
    collect_results(texts.iter().enumerate().map(|(index, &text)| {
        let text = match lengths {
            Some(lengths) => unsafe { bytes(text, lengths[index], "it") },
            None => unsafe { c_string(text, "it") },
        };
        text.and_then(|text| utf8(text, "it")).map_err(|error| error.within(format_args!("{noun} {index}")))
    }))
}

/// Where one result goes.
pub struct Out<T>(NonNull<T>);

impl<T> Out<T> {
    pub unsafe fn new(pointer: *mut T, name: &str) -> Result<Self> {
        non_null(pointer, name).map(Self)
    }

    pub fn set(self, value: T) {
        // SAFETY: the caller of `new` vouched for the pointer.
        unsafe { self.0.write_unaligned(value) }
    }
}

/// A caller's array that is known to be long enough. It may be uninitialised, so it is never a slice.
pub struct Buffer<T> {
    items: *mut T,
    length: usize,
}

impl<T: Copy> Buffer<T> {
    pub unsafe fn new(items: *mut T, capacity: usize, needed: usize, name: &str) -> Result<Self> {
        if capacity > 0 {
            non_null(items, name)?;
        }
        if capacity < needed {
            return Err(Error::of_short_buffer(name, capacity, needed));
        }
        Ok(Self { items, length: needed })
    }

    pub fn fill<'a>(self, values: impl IntoIterator<Item = &'a T>)
    where
        T: 'a,
    {
        self.fill_from(values.into_iter().copied());
    }

    pub fn fill_from(self, values: impl Iterator<Item = T>) {
        for (index, value) in (0..self.length).zip(values) {
            // SAFETY: `new` checked the index against the capacity that its caller vouched for.
            unsafe { self.items.add(index).write_unaligned(value) }
        }
    }

    /// Lets `fill` write the items in any order.
    pub fn lend<R>(self, fill: impl FnOnce(&mut [Slot<T>]) -> R) -> R {
        if self.length == 0 {
            return fill(&mut []);
        }
        // SAFETY: `new` checked the length, and a slot needs neither alignment nor a value.
        fill(unsafe { std::slice::from_raw_parts_mut(self.items.cast(), self.length) })
    }
}

/// An item of a [`Buffer`].
#[repr(C, packed)]
pub struct Slot<T>(std::mem::MaybeUninit<T>);

impl<T> Slot<T> {
    pub fn new(value: T) -> Self {
        Self(std::mem::MaybeUninit::new(value))
    }
}

/// Fills an array whose length the caller knows.
pub unsafe fn copy_out<T: Copy>(values: &[T], items: *mut T, capacity: usize, name: &str) -> Result<()> {
    unsafe { Buffer::new(items, capacity, values.len(), name) }.map(|buffer| buffer.fill(values))
}

/// Where a result goes whose length the caller cannot know. `(NULL, 0)` asks for the length alone.
pub struct Answer<T> {
    items: *mut T,
    capacity: usize,
    length: Out<usize>,
    name: &'static str,
}

impl<T: Copy> Answer<T> {
    pub unsafe fn new(
        items: *mut T,
        capacity: usize,
        length: *mut usize,
        name: &'static str,
    ) -> Result<Self> {
        unsafe { Buffer::new(items, capacity, 0, name) }?;
        Ok(Self { items, capacity, length: unsafe { Out::new(length, "length") }?, name })
    }

    pub fn give(self, values: &[T]) -> Result<()> {
        self.give_ended(values, &[])
    }

    fn give_ended(self, values: &[T], ending: &[T]) -> Result<()> {
        if !self.items.is_null() {
            // SAFETY: the caller of `new` vouched for the array.
            let buffer =
                unsafe { Buffer::new(self.items, self.capacity, values.len() + ending.len(), self.name) }?;
            buffer.fill(values.iter().chain(ending));
        }
        self.length.set(values.len());
        Ok(())
    }
}

impl Answer<u8> {
    pub unsafe fn for_text(text: *mut c_char, capacity: usize, length: *mut usize) -> Result<Self> {
        unsafe { Self::new(text.cast(), capacity, length, "text") }
    }

    pub fn give_label(self, label: Label<'_>) -> Result<()> {
        let mut text = Text::default();
        write!(text, "{label}")?;
        self.give_text(&text)
    }

    /// Adds a NUL, which the length does not count.
    pub fn give_text(self, text: &str) -> Result<()> {
        self.give_ended(text.as_bytes(), &[0])
    }
}

/// Where a list of texts goes: back to back, with the offset of each and then that of the end.
pub struct TextList {
    offsets: *mut u64,
    offsets_capacity: usize,
    text: Answer<u8>,
}

impl TextList {
    pub unsafe fn new(
        offsets: *mut u64,
        offsets_capacity: usize,
        text: *mut c_char,
        capacity: usize,
        length: *mut usize,
    ) -> Result<Self> {
        Ok(Self { offsets, offsets_capacity, text: unsafe { Answer::for_text(text, capacity, length) }? })
    }

    pub fn give(self, items: impl IntoIterator<Item: Display, IntoIter: ExactSizeIterator>) -> Result<()> {
        let items = items.into_iter();
        // SAFETY: the caller of `new` vouched for the array.
        let buffer = unsafe { Buffer::new(self.offsets, self.offsets_capacity, items.len() + 1, "offsets") }?;
        let (mut offsets, mut text) = (filled(0, items.len() + 1)?, Text::default());
        for (end, item) in offsets[1..].iter_mut().zip(items) {
            write!(text, "{item}")?;
            *end = text.len() as u64;
        }
        self.text.give_text(&text).map(|()| buffer.fill(&offsets))
    }
}
