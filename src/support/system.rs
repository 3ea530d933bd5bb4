//! Threads, cores, standard input and memory hints, straight from the system.
//!
//! Where the standard library has a version, it aborts if an allocation fails, or leaves global
//! state behind. A library that C programs load and unload can have neither.

use std::io::Read;

/// Runs `worker` on up to `count` new threads, and `own` on this one, which is told how many started.
/// Returns when all have ended. Neither closure may unwind.
#[cfg(unix)]
#[allow(unsafe_code)]
pub fn run_beside<W: Fn() + Sync>(count: usize, worker: &W, own: impl FnOnce(usize)) {
    use std::mem::MaybeUninit;
    use std::ptr::{from_ref, null, null_mut};

    extern "C" fn start<W: Fn()>(worker: *mut libc::c_void) -> *mut libc::c_void {
        // SAFETY: `Started` joins this thread before the borrow of the worker ends.
        unsafe { (*worker.cast::<W>())() };
        null_mut()
    }

    struct Started(Vec<libc::pthread_t>);

    impl Drop for Started {
        fn drop(&mut self) {
            for &thread in &self.0 {
                // SAFETY: each thread is joinable, and is joined once.
                unsafe { libc::pthread_join(thread, null_mut()) };
            }
        }
    }

    let mut started = Started(Vec::new());
    while started.0.len() < count && started.0.try_reserve(1).is_ok() {
        let (mut thread, argument) = (MaybeUninit::uninit(), from_ref(worker).cast_mut().cast());
        // SAFETY: the worker is `Sync`, and success initialises `thread`.
        match unsafe { libc::pthread_create(thread.as_mut_ptr(), null(), start::<W>, argument) } {
            0 => started.0.push(unsafe { thread.assume_init() }),
            _ => break,
        }
    }
    own(started.0.len());
}

#[cfg(not(unix))]
pub fn run_beside<W: Fn() + Sync>(count: usize, worker: &W, own: impl FnOnce(usize)) {
    std::thread::scope(|scope| {
        own((0..count)
            .take_while(|_| std::thread::Builder::new().spawn_scoped(scope, worker).is_ok())
            .count());
    });
}

/// The cores that this process may run on, within its container's quota.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub fn core_count() -> usize {
    // SAFETY: a set of cores is plain bits, and the call is given its true size.
    let cores = unsafe {
        let mut set: libc::cpu_set_t = std::mem::zeroed();
        match libc::sched_getaffinity(0, size_of_val(&set), &mut set) {
            0 => libc::CPU_COUNT(&set) as usize,
            _ => libc::sysconf(libc::_SC_NPROCESSORS_ONLN).try_into().unwrap_or(1),
        }
    };
    let quota = || {
        let mut text = [0; 64];
        let length = std::fs::File::open("/sys/fs/cgroup/cpu.max").ok()?.read(&mut text).ok()?;
        let (time, period) = std::str::from_utf8(&text[..length]).ok()?.trim().split_once(' ')?;
        Some(time.parse::<usize>().ok()?.div_ceil(period.parse::<usize>().ok()?.max(1)))
    };
    cores.min(quota().unwrap_or(cores)).max(1)
}

#[cfg(not(target_os = "linux"))]
pub fn core_count() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

#[cfg(unix)]
#[allow(unsafe_code)]
pub fn with_standard_input<T>(read: impl FnOnce(&mut dyn Read) -> T) -> T {
    // SAFETY: the descriptor is only borrowed, and is never closed.
    let file: std::fs::File = unsafe { std::os::fd::FromRawFd::from_raw_fd(libc::STDIN_FILENO) };
    read(&mut *std::mem::ManuallyDrop::new(file))
}

#[cfg(not(unix))]
pub fn with_standard_input<T>(read: impl FnOnce(&mut dyn Read) -> T) -> T {
    read(&mut std::io::stdin())
}

/// Asks for huge pages under a large array. Faults and misses in the address cache are otherwise much of the
/// cost of filling it and of reading it at random.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
#[inline]
pub fn prefer_huge_pages<T>(array: &Vec<T>) {
    let bytes = array.capacity() * size_of::<T>();
    if bytes >= 4 << 20 {
        // SAFETY: this advice changes no contents, so it may take in neighbours on the first and last page.
        unsafe {
            let before = array.as_ptr().addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
            libc::madvise(
                array.as_ptr().wrapping_byte_sub(before).cast_mut().cast(),
                before + bytes,
                libc::MADV_HUGEPAGE,
            );
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub fn prefer_huge_pages<T>(_: &Vec<T>) {}

/// Starts to load an item that will soon be read. The index may be out of range.
#[allow(unsafe_code, unused_variables)]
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
