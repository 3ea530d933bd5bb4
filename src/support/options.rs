//! Optional settings.

use std::fmt;

/// Told how much of a call is done and the total, which is 0 if unknown. Returns whether to go on.
pub(crate) type Progress<'a> = &'a (dyn Fn(u64, u64) -> bool + Sync);

/// Settings for the calls that take them. A call ignores those that do not concern it.
///
/// ```
/// let options = vcpc::Options::new().threads(2).memory_limit(1 << 30);
/// ```
#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub(crate) threads: u32,
    pub(crate) work_limit: u64,
    pub(crate) memory_limit: u64,
    pub(crate) wildcard: Option<&'a str>,
    pub(crate) progress: Option<Progress<'a>>,
}

impl<'a> Options<'a> {
    /// The defaults.
    pub const fn new() -> Self {
        Self { threads: 0, work_limit: 1_000_000_000, memory_limit: u64::MAX, wildcard: None, progress: None }
    }

    /// The most threads that a call may use, the caller's included. The default, 0, is one for each
    /// core. No answer depends on it.
    pub fn threads(self, threads: u32) -> Self {
        Self { threads, ..self }
    }

    /// The most steps of exponential search that one pair of trees may take, for the minor relation and
    /// for counting. Past it, the call fails with [`Limit`](crate::ErrorKind::Limit). The default, a
    /// thousand million, is some seconds.
    pub fn work_limit(self, steps: u64) -> Self {
        Self { work_limit: steps, ..self }
    }

    /// Makes this label, in a pattern, match any label of a host. The ordered relation refuses it, since
    /// its answers would hang on how the wildcard sorts.
    pub fn wildcard(self, label: &'a str) -> Self {
        Self { wildcard: Some(label), ..self }
    }

    /// The most bytes that a call may hold in results and tables that can outgrow its input, such as
    /// the pairs of an order. Past it, the call fails with [`Limit`](crate::ErrorKind::Limit). There is
    /// none by default.
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Has long calls report `(done, total)`, always on the calling thread; a total of 0 is unknown.
    /// Returning `false` ends the call with [`Cancelled`](crate::ErrorKind::Cancelled).
    pub fn progress(self, report: &'a (dyn Fn(u64, u64) -> bool + Sync)) -> Self {
        Self { progress: Some(report), ..self }
    }
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Options").field("threads", &self.threads).finish_non_exhaustive()
    }
}
