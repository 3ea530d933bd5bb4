//! Progress, cancelling and limits.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::error::{Result, error};
use super::options::Options;

/// Steps between looks at the callback: a millisecond or so.
const POLL_INTERVAL: u64 = 1 << 16;

/// What the threads of one call share.
pub struct Job<'a> {
    pub options: &'a Options<'a>,
    stopped: AtomicBool,
    done: AtomicU64,
    total: AtomicU64,
    bytes_held: AtomicU64,
}

impl<'a> Job<'a> {
    pub fn new(options: &'a Options<'a>) -> Self {
        Self { options, stopped: false.into(), done: 0.into(), total: 0.into(), bytes_held: 0.into() }
    }

    /// The meter of the calling thread, which alone runs the callback.
    pub fn meter(&self) -> Meter<'_> {
        Meter { job: self, reports: true, steps: 0 }
    }

    pub fn worker_meter(&self) -> Meter<'_> {
        Meter { reports: false, ..self.meter() }
    }

    /// Makes every thread give up at its next poll.
    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }
}

/// One thread's view of a [`Job`].
pub struct Meter<'a> {
    pub job: &'a Job<'a>,
    reports: bool,
    steps: u64,
}

impl Meter<'_> {
    /// Notes some steps of work, and polls now and then.
    #[inline]
    pub fn tick(&mut self, steps: usize) -> Result<()> {
        self.steps += steps as u64;
        if self.steps < POLL_INTERVAL { Ok(()) } else { self.poll() }
    }

    /// Reports progress, and fails if the call is to stop.
    #[cold]
    pub fn poll(&mut self) -> Result<()> {
        self.steps = 0;
        let job = self.job;
        if let Some(report) = job.options.progress.filter(|_| self.reports && !job.stopped.load(Relaxed)) {
            if !report(job.done.load(Relaxed), job.total.load(Relaxed)) {
                job.stop();
            }
        }
        if job.stopped.load(Relaxed) { Err(error!(Cancelled, "cancelled")) } else { Ok(()) }
    }

    /// Starts a stage of `total` units.
    pub fn begin(&mut self, total: usize) -> Result<()> {
        self.job.done.store(0, Relaxed);
        self.job.total.store(total as u64, Relaxed);
        self.poll()
    }

    pub fn advance(&self, units: usize) {
        self.job.done.fetch_add(units as u64, Relaxed);
    }

    /// As [`Self::advance`], and cheaper, for a stage that has one thread.
    #[inline]
    pub fn advance_alone(&self, units: usize) {
        self.job.done.store(self.job.done.load(Relaxed) + units as u64, Relaxed);
    }

    /// Counts `items` against the memory limit, until the call ends.
    pub fn hold<T>(&self, items: &[T]) -> Result<()> {
        let (bytes, limit) = (size_of_val(items) as u64, self.job.options.memory_limit);
        if self.job.bytes_held.fetch_add(bytes, Relaxed) + bytes > limit {
            return Err(error!(Limit, "gave up at the memory limit of {limit} bytes"));
        }
        Ok(())
    }
}
