//! Hints that make memory faster to reach. None changes what it holds.

/// Backs the first `count` items of a large array with huge pages. Page faults, and misses in the processor's
/// cache of addresses, are otherwise a quarter of the time that a large tree takes.
///
/// The usual way, `MADV_HUGEPAGE`, marks a range of addresses, and the mark would stay on the caller's heap after
/// the array is freed. `MADV_COLLAPSE` marks nothing, but takes the pages at once: so `count` should be what is
/// about to be filled.
#[inline]
pub fn prefer_huge_pages<T>(array: &mut Vec<T>, count: usize) {
    collapse(array.as_ptr().cast(), count.min(array.capacity()) * size_of::<T>());
}

/// The same for items that are about to be written.
pub fn prefer_huge_pages_for<T>(items: &mut [T]) {
    collapse(items.as_ptr().cast(), size_of_val(items));
}

#[inline]
fn collapse(start: *const u8, bytes: usize) {
    const LEAST_BYTES: usize = 4 << 20;
    if bytes >= LEAST_BYTES {
        collapse_large(start, bytes);
    }
}

#[cfg(target_os = "linux")]
#[cold]
fn collapse_large(start: *const u8, bytes: usize) {
    /// Linux has had both since 6.1, and earlier kernels refuse them harmlessly.
    const MADV_POPULATE_WRITE: libc::c_int = 23;
    const MADV_COLLAPSE: libc::c_int = 25;
    const HUGE_PAGE: usize = 2 << 20;

    if !huge_pages_are_on_request() {
        return;
    }
    let first = start.addr().wrapping_neg() % HUGE_PAGE;
    let length = (bytes - first) / HUGE_PAGE * HUGE_PAGE;
    // SAFETY: neither kind of advice changes what memory holds.
    let advise = |at: usize, length, advice| unsafe {
        libc::madvise(start.wrapping_add(at).cast_mut().cast(), length, advice)
    };
    // The kernel passes over a huge page of which no part is there yet.
    for page in (first..first + length).step_by(HUGE_PAGE) {
        advise(page, 1, MADV_POPULATE_WRITE);
    }
    advise(first, length, MADV_COLLAPSE);
}

/// Under the system's other two settings, "always" and "never", there is nothing to ask for.
#[cfg(target_os = "linux")]
fn huge_pages_are_on_request() -> bool {
    use std::io::Read;

    let mut text = [0; 64];
    let file = std::fs::File::open("/sys/kernel/mm/transparent_hugepage/enabled");
    file.and_then(|mut file| file.read(&mut text))
        .is_ok_and(|length| text[..length].split(u8::is_ascii_whitespace).any(|word| word == b"[madvise]"))
}

#[cfg(not(target_os = "linux"))]
fn collapse_large(_: *const u8, _: usize) {}

/// Starts to load an item that will soon be read. The index may be out of range.
#[allow(unused_variables)]
#[inline]
pub fn prefetch<T>(items: &[T], index: usize) {
    // SAFETY: a prefetch reads nothing and cannot fault, and every x86-64 has the instruction.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch(
            items.as_ptr().wrapping_add(index).cast(),
            std::arch::x86_64::_MM_HINT_T0,
        );
    }
}
