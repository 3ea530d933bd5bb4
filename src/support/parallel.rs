//! Sharing chunks of work among threads that end before the call does.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use super::error::{ErrorKind, Result};
use super::memory::{Allocated, Grow, collect, collect_results};
use super::meter::Meter;
use super::system::run_beside;

/// How often a caller with nothing left to do still reports progress.
const IDLE_POLL: Duration = Duration::from_millis(10);

/// The scratch state of each thread, kept from one [`Crew::map`] to the next.
pub struct Crew<S> {
    states: Vec<S>,
}

impl<S: Default + Send> Crew<S> {
    pub fn new() -> Self {
        Self::with(Vec::new())
    }

    pub fn with(states: Vec<S>) -> Self {
        Self { states }
    }

    pub fn into_states(self) -> Vec<S> {
        self.states
    }

    /// Cuts `0..count` into chunks and returns what `work` makes of each, in order. The chunks do not
    /// depend on the number of threads.
    pub fn map<T: Send>(
        &mut self,
        count: usize,
        chunk_size: usize,
        meter: &mut Meter<'_>,
        work: impl Fn(&mut S, Range<usize>, &mut Meter<'_>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let chunks = count.div_ceil(chunk_size);
        let run = |state: &mut S, chunk: usize, meter: &mut Meter<'_>| {
            work(state, chunk * chunk_size..count.min((chunk + 1) * chunk_size), meter)
        };
        let threads = if chunks > 1 { meter.job.threads().min(chunks) } else { 1 };
        while self.states.len() < threads {
            self.states.try_push(S::default())?;
        }
        if threads == 1 {
            return collect_results((0..chunks).map(|chunk| run(&mut self.states[0], chunk, meter)));
        }

        let results = Mutex::new(collect((0..chunks).map(|_| None))?);
        let next = AtomicUsize::new(0);
        run_on_threads(&mut self.states[..threads], meter, &|state, meter| loop {
            let chunk = next.fetch_add(1, Relaxed);
            if chunk >= chunks {
                return Ok(());
            }
            let result = run(state, chunk, meter)?;
            lock(&results)[chunk] = Some(result);
        })?;
        Ok(collect(lock(&results).drain(..).flatten())?)
    }

    /// The same for chunks that are already cut.
    pub fn map_each<T: Send>(
        &mut self,
        chunks: &[Range<usize>],
        meter: &mut Meter<'_>,
        work: impl Fn(&mut S, Range<usize>, &mut Meter<'_>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.map(chunks.len(), 1, meter, |state, chunk, meter| {
            work(state, chunks[chunk.start].clone(), meter)
        })
    }

    /// Gives `work` each chunk and its own part of `out`. The parts come one after another, and `length` gives the length that
    /// each item of a chunk adds.
    pub fn fill<T: Send>(
        &mut self,
        mut out: &mut [T],
        chunks: &[Range<usize>],
        length: impl Fn(usize) -> usize,
        meter: &mut Meter<'_>,
        work: impl Fn(&mut S, Range<usize>, &mut [T], &mut Meter<'_>) -> Result<()> + Sync,
    ) -> Result<()> {
        let parts = collect(
            chunks.iter().map(|chunk| Mutex::new(take_front(&mut out, chunk.clone().map(&length).sum()))),
        )?;
        let work = |state: &mut S, chunk: Range<usize>, meter: &mut Meter<'_>| {
            work(state, chunks[chunk.start].clone(), &mut lock(&parts[chunk.start]), meter)
        };
        self.map(chunks.len(), 1, meter, work).map(drop)
    }
}

/// Cuts the first `count` items off a slice, and returns them.
pub fn take_front<'a, T>(items: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    let front;
    (front, *items) = std::mem::take(items).split_at_mut(count);
    front
}

/// Cuts some items into chunks, each ending with the item that brings it to `enough` weight.
pub fn cut_by_weight(weights: impl Iterator<Item = usize>, enough: usize) -> Allocated<Vec<Range<usize>>> {
    let (mut chunks, mut total): (Vec<Range<usize>>, usize) = (Vec::new(), enough);
    for (item, weight) in weights.enumerate() {
        match chunks.last_mut() {
            Some(open) if total < enough => (open.end, total) = (item + 1, total + weight),
            _ => {
                chunks.try_push(item..item + 1)?;
                total = weight;
            }
        }
    }
    Ok(chunks)
}

/// Has `find` append what it finds in each chunk, and returns it all in order.
pub fn gather(
    chunks: &[Range<usize>],
    meter: &mut Meter<'_>,
    find: impl Fn(Range<usize>, &mut Vec<u32>, &mut Meter<'_>) -> Result<()> + Sync,
) -> Result<Vec<u32>> {
    meter.begin(chunks.last().map_or(0, |last| last.end))?;
    let parts = Crew::new().map_each(chunks, meter, |(), chunk, meter| {
        let mut found = Vec::new();
        find(chunk.clone(), &mut found, meter)?;
        meter.advance(chunk.len());
        Ok(found)
    })?;
    Ok(collect(parts.into_iter().flatten())?)
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` on every state, the first on this thread. The first failure stops the others.
fn run_on_threads<S: Send>(
    states: &mut [S],
    meter: &mut Meter<'_>,
    work: &(impl Fn(&mut S, &mut Meter<'_>) -> Result<()> + Sync),
) -> Result<()> {
    let job = meter.job;
    let outcome: Mutex<thread::Result<Result<()>>> = Mutex::new(Ok(Ok(())));
    let attempt = |step: &mut dyn FnMut() -> Result<()>| {
        let result = catch_unwind(AssertUnwindSafe(step));
        if matches!(result, Ok(Ok(()))) {
            return;
        }
        job.stop();
        let mut outcome = lock(&outcome);
        // The threads that a failure stops say "cancelled", which must not hide the cause.
        match &*outcome {
            Ok(Ok(())) => *outcome = result,
            Ok(Err(error)) if error.kind() == ErrorKind::Cancelled => *outcome = result,
            _ => {}
        }
    };
    let (finished, wake) = (Mutex::new(0), Condvar::new());
    let (own, others) = states.split_at_mut(1);
    let (count, others) = (others.len(), Mutex::new(others.iter_mut()));
    let worker = || {
        let state = lock(&others).next();
        if let Some(state) = state {
            attempt(&mut || work(state, &mut job.worker_meter()));
        }
        *lock(&finished) += 1;
        wake.notify_one();
    };
    // If the system has too few threads to give, those that run do all the work.
    run_beside(count, &worker, |started| {
        attempt(&mut || work(&mut own[0], meter));
        let busy = |finished: &mut usize| *finished < started;
        while wake
            .wait_timeout_while(lock(&finished), IDLE_POLL, busy)
            .is_ok_and(|(_, wait)| wait.timed_out())
        {
            attempt(&mut || meter.poll());
        }
    });
    outcome.into_inner().unwrap_or_else(PoisonError::into_inner).unwrap_or_else(|panic| resume_unwind(panic))
}
