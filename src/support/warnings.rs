//! Warnings: what had to be guessed or left out. A warning has a message and a place, as an error has, and so is an
//! [`Error`] that ends nothing.

use super::error::{Error, ErrorKind, Result};
use super::hashing::StringIds;
use super::memory::{Grow, OutOfMemory};
use super::options::Options;

/// A file with more causes than this is not what its reader takes it for, and the rest would only bury these.
const MOST_CAUSES: usize = 20;

/// The first warning for each cause, and how often the cause was met.
#[derive(Default)]
pub struct Warnings {
    causes: StringIds,
    firsts: Vec<(Error, usize)>,
}

impl Warnings {
    /// `cause` is any text that tells one cause from another. `describe` is called only the first time.
    #[cold]
    pub fn add(&mut self, cause: &str, describe: impl FnOnce() -> Error) -> Result<()> {
        self.add_times(cause, 1, describe)
    }

    fn add_times(&mut self, cause: &str, times: usize, describe: impl FnOnce() -> Error) -> Result<()> {
        if let Some(known) = self.causes.find(cause) {
            self.firsts[known as usize].1 += times;
        } else if self.firsts.len() < MOST_CAUSES {
            self.firsts.try_push((whole(describe())?, times))?;
            self.causes.id(cause)?;
        }
        Ok(())
    }

    /// Adds the warnings about a later text.
    pub fn append(&mut self, other: Self) -> Result<()> {
        let mut others = other.causes.iter().zip(other.firsts);
        others.try_for_each(|(cause, (first, times))| self.add_times(cause, times, || first))
    }

    /// Drops those whose causes have been `told`, and adds the causes of the others to that.
    pub fn drop_repeats(&mut self, told: &mut StringIds) -> Result<()> {
        let all = std::mem::take(self);
        for (cause, (first, times)) in all.causes.iter().zip(all.firsts) {
            if told.find(cause).is_none() && told.len() < MOST_CAUSES {
                told.id(cause)?;
                self.add_times(cause, times, || first)?;
            }
        }
        Ok(())
    }

    pub fn reword(&mut self, mut change: impl FnMut(Error) -> Error) -> Result<()> {
        for (first, _) in &mut self.firsts {
            *first = whole(change(first.repeated()))?;
        }
        Ok(())
    }

    /// Tells the callback of each warning, or fails with the first if the options are strict.
    pub fn deliver(&mut self, options: &Options<'_>) -> Result<()> {
        for (first, times) in self.firsts.drain(..) {
            let warning =
                if times == 1 { first } else { whole(first.followed_by(format_args!(" ({times} times)")))? };
            if options.strict || options.warning.is_some_and(|tell| !tell(&warning)) {
                return Err(warning);
            }
        }
        Ok(())
    }
}

/// A message that cannot be allocated turns into "out of memory", which must end the call and not pass for a remark.
pub fn whole(remark: Error) -> Result<Error> {
    if remark.kind() == ErrorKind::OutOfMemory { Err(OutOfMemory.into()) } else { Ok(remark) }
}
