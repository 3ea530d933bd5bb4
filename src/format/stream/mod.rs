//! Reading a file a *window* at a time, so that memory does not follow its length.
//!
//! A window is the text that has arrived and has not been read. Its reader stops before the first tree that may go on past its
//! end, and the next window starts there:
//!
//! ```text
//! {a{b}} {c} {d{e}{f          the first window gives two trees
//!            {d{e}{f}} {g     the second gives one
//! ```
//!
//! A window that gives nothing grows until it does. So a format that can be read only as a whole needs no case of its own.

mod feed;

pub use feed::Feed;

use std::time::{Duration, Instant};

use super::evidence::Evidence;
use super::readers::{Bookmark, Reader};
use super::reading::{Reading, Window};
use super::text::{Locator, whole_lines};
use super::{Parsed, detect, read_with};
use crate::support::error::{ErrorKind, Result};
use crate::support::meter::Meter;
use crate::support::method::Method;

/// The first window holds all that readers make their choices from.
const FIRST_BYTES: usize = 2 << 20;
/// Later ones have this much for each thread, up to the size of the first. That much stays in the processor's cache.
const BYTES_FOR_A_THREAD: usize = 1 << 19;
const GROWTH: usize = 4;
/// How long trees may wait for others to share their window. The first wait longer, so that a slow start is no pause.
const FIRST_PATIENCE: Duration = Duration::from_millis(250);
const PATIENCE: Duration = Duration::from_millis(10);

pub struct Windows {
    pub feed: Feed,
    pub has_ended: bool,
    /// The first window must give this many trees, unless it is the last too.
    least_trees: usize,
    /// Once a window has given trees, its reader, and what the next trees are added to.
    begun: Option<(&'static Reader, Parsed)>,
    bookmark: Bookmark,
    /// The last window had all that had come, so there is no use in another until more does.
    is_paused: bool,
}

impl Windows {
    pub fn new(feed: Feed, least_trees: usize) -> Self {
        Self {
            feed,
            has_ended: false,
            least_trees,
            begun: None,
            bookmark: Bookmark::default(),
            is_paused: false,
        }
    }

    /// The next trees, good or bad. Only the last window may have none, and with that it has ended.
    pub fn next(&mut self, meter: &mut Meter<'_>) -> Result<Parsed> {
        let (usual, mut patience) = match (meter.job.options.method, &self.begun) {
            (Some(Method::Windows(bytes)), _) => (bytes as usize, FIRST_PATIENCE),
            (_, None) => (FIRST_BYTES, FIRST_PATIENCE),
            (_, Some(_)) => (FIRST_BYTES.min(BYTES_FOR_A_THREAD * meter.job.threads()), PATIENCE),
        };
        let mut wanted = usual;
        loop {
            if self.is_paused {
                self.feed.wait_for_more(meter)?;
            }
            self.feed.fill(wanted, patience, meter)?;
            self.is_paused = !self.feed.has_ended && self.feed.len() < wanted;
            let (start, held) = (Instant::now(), self.feed.len());
            if let Some(parsed) = self.read_window(wanted, meter)? {
                return Ok(parsed);
            }
            // Either way, the time that goes on trying again stays a fraction of the whole.
            if self.is_paused {
                patience = patience.max(GROWTH as u32 * start.elapsed());
            } else {
                let consumed = held.saturating_sub(self.feed.len());
                wanted = usual.max(wanted.saturating_sub(consumed).saturating_mul(GROWTH));
            }
        }
    }

    fn read_window(&mut self, most_bytes: usize, meter: &mut Meter<'_>) -> Result<Option<Parsed>> {
        let (is_all, origin, is_continued) = (self.feed.has_ended, self.feed.origin, self.begun.is_some());
        let is_piped = self.feed.is_piped();
        // Less than a line shows neither the encoding nor the format.
        if self.is_paused && !self.feed.has_line() {
            return Ok(None);
        }
        let text = self.feed.text(meter)?;
        self.is_paused &= text.len() <= most_bytes;
        self.has_ended = is_all && text.len() <= most_bytes;
        let (is_cut, is_paused) = (!self.has_ended, self.is_paused);
        let text = if is_cut { trimmed(text, most_bytes) } else { text };
        let locate = |cause| Locator::starting_at(origin, text.as_bytes()).locate(cause);
        meter.begin(text.len())?;
        let mut reading = Reading::new(text, meter.twin());
        reading.window = Window { origin, is_continued, is_cut, is_paused, is_piped };
        let (reader, is_sure) = match &mut self.begun {
            Some((reader, sequel)) => {
                reading.parsed = std::mem::take(sequel);
                (*reader, true)
            }
            None => {
                self.bookmark = Bookmark::default();
                match detect::reader(text, meter.job.options) {
                    Ok(Some((_, Evidence::Hint))) if is_paused => return Ok(None),
                    Ok(Some((reader, evidence))) => (reader, evidence > Evidence::Hint),
                    Ok(None) => return Ok((!is_cut).then(Parsed::default)),
                    Err(cause) if is_cut && cause.byte().is_some() => return Ok(None),
                    Err(cause) => return Err(locate(cause)),
                }
            }
        };
        let (parsed, unread) = match read_with(reader, reading, &mut self.bookmark) {
            // The rest may show that this was the wrong reader.
            Err(cause) if is_cut && !is_sure && cause.kind() == ErrorKind::Parse => return Ok(None),
            outcome => outcome.map_err(locate)?,
        };
        let (trees, skipped) = (parsed.batch.trees.len(), parsed.skipped.len());
        if !is_cut {
            return Ok(Some(parsed));
        } else if !is_continued && trees < self.least_trees {
            return Ok(None);
        }
        self.feed.consume(unread);
        if trees + skipped == 0 {
            self.begun = Some((reader, parsed));
            return Ok(None);
        }
        self.begun = Some((reader, parsed.sequel()?));
        Ok(Some(parsed))
    }
}

/// The start of a text, without its unfinished last line unless that is most of it.
fn trimmed(text: &str, most_bytes: usize) -> &str {
    let text =
        &text[..(0..=most_bytes.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0)];
    // A line feed may follow, and the two are one line break.
    let text = text.strip_suffix('\r').unwrap_or(text);
    Some(whole_lines(text)).filter(|lines| 2 * lines.len() > text.len()).unwrap_or(text)
}
