//! Allocation that reports failure. The standard library's aborts the process instead.

use std::collections::TryReserveError;
use std::fmt;
use std::sync::OnceLock;

use super::system::prefer_huge_pages;

/// A failed allocation. It has no size, so that hot loops can return it for free.
#[derive(Clone, Copy, Debug)]
pub struct OutOfMemory;

pub type Allocated<T = ()> = Result<T, OutOfMemory>;

impl From<TryReserveError> for OutOfMemory {
    fn from(_: TryReserveError) -> Self {
        Self
    }
}

impl From<hashbrown::TryReserveError> for OutOfMemory {
    fn from(_: hashbrown::TryReserveError) -> Self {
        Self
    }
}

pub trait Grow<T> {
    fn make_room(&mut self, more: usize) -> Allocated;
    fn try_push(&mut self, item: T) -> Allocated;
    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Allocated;
    fn try_append(&mut self, items: &[T]) -> Allocated
    where
        T: Copy;
    fn try_resize(&mut self, length: usize, item: T) -> Allocated
    where
        T: Clone;
}

impl<T> Grow<T> for Vec<T> {
    #[inline]
    fn make_room(&mut self, more: usize) -> Allocated {
        if self.capacity() - self.len() < more {
            grow(self, more)?;
        }
        Ok(())
    }

    #[inline]
    fn try_push(&mut self, item: T) -> Allocated {
        self.make_room(1)?;
        self.push(item);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Allocated {
        let mut items = items.into_iter();
        let (least, most) = items.size_hint();
        self.make_room(least)?;
        if most == Some(least) {
            self.extend(items);
            return Ok(());
        }
        items.try_for_each(|item| self.try_push(item))
    }

    #[inline]
    fn try_append(&mut self, items: &[T]) -> Allocated
    where
        T: Copy,
    {
        self.make_room(items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }

    #[inline]
    fn try_resize(&mut self, length: usize, item: T) -> Allocated
    where
        T: Clone,
    {
        self.make_room(length.saturating_sub(self.len()))?;
        self.resize(length, item);
        Ok(())
    }
}

#[cold]
fn grow<T>(vector: &mut Vec<T>, more: usize) -> Allocated {
    vector.try_reserve(more)?;
    prefer_huge_pages(vector, vector.len() + more);
    Ok(())
}

pub fn with_room<T>(capacity: usize) -> Allocated<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(capacity)?;
    prefer_huge_pages(&mut vector, capacity);
    Ok(vector)
}

/// A box. It holds an array of one, since only a vector can be allocated in a way that may fail.
pub fn boxed<T>(value: T) -> Allocated<Box<[T; 1]>> {
    let mut vector = with_room(1)?;
    vector.push(value);
    vector.try_into().map_err(|_| OutOfMemory)
}

pub fn filled<T: Clone>(item: T, length: usize) -> Allocated<Vec<T>> {
    let mut vector = with_room(length)?;
    vector.resize(length, item);
    Ok(vector)
}

pub fn copied<T: Copy>(items: &[T]) -> Allocated<Vec<T>> {
    let mut vector = with_room(items.len())?;
    vector.extend_from_slice(items);
    Ok(vector)
}

pub fn collect<T>(items: impl IntoIterator<Item = T>) -> Allocated<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_extend(items)?;
    Ok(vector)
}

/// Collects items whose making can fail too.
pub fn collect_results<T, E: From<OutOfMemory>>(
    items: impl IntoIterator<Item = Result<T, E>>,
) -> Result<Vec<T>, E> {
    let items = items.into_iter();
    let mut vector = with_room(items.size_hint().0)?;
    for item in items {
        vector.try_push(item?)?;
    }
    Ok(vector)
}

/// The value in `cell`, built on first use. Racing threads may each build it, but none waits on a
/// build that could fail or be cancelled.
pub fn cached<T, E>(cell: &OnceLock<T>, build: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = build()?;
    Ok(cell.get_or_init(|| value))
}

/// A growing string, for use with `write!`.
#[derive(Debug, Default)]
pub struct Text(String);

impl Text {
    #[inline]
    pub fn push(&mut self, text: &str) -> Allocated {
        self.0.try_reserve(text.len())?;
        self.0.push_str(text);
        Ok(())
    }

    #[inline]
    pub fn push_char(&mut self, character: char) -> Allocated {
        self.push(character.encode_utf8(&mut [0; 4]))
    }

    /// It is several times as fast as `write!`.
    #[inline]
    pub fn push_number(&mut self, number: u32) -> Allocated {
        let digits = number.checked_ilog10().unwrap_or(0) + 1;
        (0..digits)
            .rev()
            .try_for_each(|place| self.push_char((b'0' + (number / 10u32.pow(place) % 10) as u8).into()))
    }

    pub fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) -> Allocated {
        fmt::write(self, arguments).map_err(|_| OutOfMemory)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn drop_start(&mut self, length: usize) {
        self.0.drain(..length);
    }

    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    pub fn into_string(self) -> String {
        self.0
    }
}

impl fmt::Write for Text {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text).map_err(|_| fmt::Error)
    }
}

impl std::ops::Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

/// As `to_string`.
pub fn shown(value: impl fmt::Display) -> Allocated<Text> {
    let mut text = Text::default();
    write!(text, "{value}").map(|()| text)
}

pub fn lowercase(value: impl fmt::Display) -> Allocated<Text> {
    let mut text = Text::default();
    shown(value)?.chars().try_for_each(|letter| text.push_char(letter.to_ascii_lowercase())).map(|()| text)
}
