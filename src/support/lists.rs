//! Many short lists, or strings, stored back to back.

use std::ops::{Index, IndexMut, Range};

use super::memory::{Allocated, Grow, Text, copied, filled};

/// A range that is `Copy` and half the size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    #[inline]
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[inline]
fn range_of(ends: &[usize], list: usize) -> Range<usize> {
    list.checked_sub(1).map_or(0, |previous| ends[previous])..ends[list]
}

#[derive(Debug)]
pub struct Lists<T> {
    ends: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { ends: Vec::new(), items: Vec::new() }
    }
}

impl<T: Copy + Default> Lists<T> {
    /// Sorts `(list, item)` entries into `count` lists, keeping their order within each.
    pub fn group(count: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Allocated<Self> {
        let mut lists = Self::default();
        lists.regroup(count, entries)?;
        Ok(lists)
    }

    /// As [`Self::group`], reusing the memory of these lists.
    pub fn regroup(&mut self, count: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Allocated {
        self.clear();
        self.ends.try_resize(count, 0)?;
        entries.clone().for_each(|(list, _)| self.ends[list as usize] += 1);
        let mut total = 0;
        for end in &mut self.ends {
            total += std::mem::replace(end, total);
        }
        self.items.try_resize(total, T::default())?;
        entries.for_each(|(list, item)| {
            let end = &mut self.ends[list as usize];
            self.items[*end] = item;
            *end += 1;
        });
        Ok(())
    }

    pub fn push(&mut self, list: &[T]) -> Allocated {
        self.items.try_append(list)?;
        self.ends.try_push(self.items.len())
    }

    /// After this, pushing a list of so many items cannot fail.
    pub fn make_room(&mut self, items: usize) -> Allocated {
        self.ends.make_room(1)?;
        self.items.make_room(items)
    }

    pub fn push_all(&mut self, list: impl IntoIterator<Item = T>) -> Allocated {
        self.items.try_extend(list)?;
        self.ends.try_push(self.items.len())
    }

    pub fn append(&mut self, other: &Self) -> Allocated {
        let start = self.items.len();
        self.items.try_append(&other.items)?;
        self.ends.try_extend(other.ends.iter().map(|end| start + end))
    }

    /// All the items, and where each list ends among them.
    pub fn flat(&self) -> (&[T], &[usize]) {
        (&self.items, &self.ends)
    }

    /// The items of one list and of all that follow it.
    #[inline]
    pub fn flat_from(&self, list: usize) -> &[T] {
        &self.items[range_of(&self.ends, list).start..]
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.items.clear();
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut [T]> {
        let (ends, mut rest) = (&self.ends, &mut self.items[..]);
        (0..ends.len()).map(move |list| {
            let (own, after) = std::mem::take(&mut rest).split_at_mut(range_of(ends, list).len());
            rest = after;
            own
        })
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        (0..self.len()).map(|list| &self[list])
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[range_of(&self.ends, list)]
    }
}

impl<T> IndexMut<usize> for Lists<T> {
    #[inline]
    fn index_mut(&mut self, list: usize) -> &mut [T] {
        &mut self.items[range_of(&self.ends, list)]
    }
}

#[derive(Debug, Default)]
pub struct Strings {
    ends: Vec<usize>,
    text: Text,
}

impl Strings {
    /// Adds a string. On failure nothing has changed.
    pub fn push(&mut self, string: &str) -> Allocated {
        self.ends.make_room(1)?;
        self.text.push(string)?;
        self.ends.try_push(self.text.len())
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.text.clear();
    }

    /// Keeps the first `count`, and drops whatever a failed call has left.
    pub fn truncate(&mut self, count: usize) {
        self.ends.truncate(count);
        self.text.truncate(self.ends.last().copied().unwrap_or(0));
    }

    /// The strings of these lengths that `text` is made of, if it is.
    pub fn cut(text: &str, lengths: &[u32]) -> Allocated<Option<Self>> {
        let (mut strings, mut end) = (Self::default(), 0usize);
        strings.ends.try_extend(lengths.iter().map(|&length| {
            end = end.saturating_add(length as usize);
            end
        }))?;
        strings.text.push(text)?;
        Ok((end == text.len() && strings.ends.iter().all(|&end| text.is_char_boundary(end)))
            .then_some(strings))
    }

    pub fn append(&mut self, other: &Self) -> Allocated {
        let start = self.text.len();
        self.text.push(&other.text)?;
        self.ends.try_extend(other.ends.iter().map(|end| start + end))
    }

    pub fn push_display(&mut self, value: impl std::fmt::Display) -> Allocated {
        write!(self.text, "{value}")?;
        self.ends.try_push(self.text.len())
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        &self.text[range_of(&self.ends, index)]
    }

    pub fn try_clone(&self) -> Allocated<Self> {
        let mut text = Text::default();
        text.push(&self.text)?;
        Ok(Self { ends: copied(&self.ends)?, text })
    }
}

/// The permutation that undoes `permutation`.
pub fn inverse(permutation: &[u32]) -> Allocated<Vec<u32>> {
    let mut inverse = filled(0, permutation.len())?;
    for (index, &image) in permutation.iter().enumerate() {
        inverse[image as usize] = index as u32;
    }
    Ok(inverse)
}

/// Drops the leading items that are `before` some point, in time that follows the logarithm of their number.
#[inline]
pub fn skip_while<T>(sorted: &[T], before: impl Fn(&T) -> bool) -> &[T] {
    let mut reach = 1;
    while sorted.get(reach).is_some_and(&before) {
        reach *= 2;
    }
    let start = reach / 2;
    &sorted[start + sorted[start..reach.min(sorted.len())].partition_point(before)..]
}

/// A list that takes or refuses an item without a branch, for where that is hard to predict.
#[derive(Default)]
pub struct Sieve<T> {
    slots: Vec<T>,
    length: usize,
}

impl<T: Copy + Default> Sieve<T> {
    /// Allows `more` calls of [`Self::push_if`].
    #[inline]
    pub fn make_room(&mut self, more: usize) -> Allocated {
        if self.slots.len() - self.length < more {
            self.slots.try_resize(2 * self.length + more, T::default())
        } else {
            Ok(())
        }
    }

    #[inline]
    pub fn push_if(&mut self, item: T, keep: bool) {
        self.slots[self.length] = item;
        self.length += usize::from(keep);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.length = self.length.checked_sub(1)?;
        Some(self.slots[self.length])
    }

    pub fn retain(&mut self, keep: impl Fn(T) -> bool) {
        for index in 0..std::mem::take(&mut self.length) {
            self.push_if(self.slots[index], keep(self.slots[index]));
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.length = 0;
    }
}

impl<T> std::ops::Deref for Sieve<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.slots[..self.length]
    }
}
