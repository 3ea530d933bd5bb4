//! The text of a file or a pipe as it arrives, with its compression and its encoding undone.

use std::time::{Duration, Instant};

use encoding_rs::{Decoder, UTF_8};

use crate::format::gzip::{self, Inflater};
use crate::format::source::{LONGEST_WAIT, read_some};
use crate::format::text::Locator;
use crate::format::{encoding, foreign};
use crate::support::error::Result;
use crate::support::memory::{Grow, Text};
use crate::support::meter::Meter;
use crate::support::system::Input;

enum Decoding {
    Undecided,
    /// The bytes are the text.
    Utf8,
    /// The decoder goes once it has had the last bytes.
    Other(Option<Decoder>, Text),
}

pub struct Feed {
    input: Input,
    /// The bytes that have been read, and those in the file, or 0 if that is not known.
    pub progress: (u64, u64),
    /// Bytes that may be compressed, of which the first `taken` have been inflated.
    raw: Vec<u8>,
    taken: usize,
    inflater: Option<Inflater>,
    /// Inflated bytes that have not been consumed, and how many there have been in all.
    bytes: Vec<u8>,
    total: u64,
    decoding: Decoding,
    pub has_ended: bool,
    /// The line and the column at which the text starts.
    pub origin: (u64, u64),
}

impl Feed {
    pub fn new(input: Input) -> Self {
        let (progress, (raw, bytes)) =
            ((0, input.as_regular().map_or(0, |regular| regular.1)), Default::default());
        let decoding = Decoding::Undecided;
        Self {
            input,
            progress,
            raw,
            taken: 0,
            inflater: None,
            bytes,
            total: 0,
            decoding,
            has_ended: false,
            origin: (1, 1),
        }
    }

    /// What has arrived, for as long as no text has been made of it.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// About how long the text is.
    pub fn len(&self) -> usize {
        self.bytes.len() + if let Decoding::Other(_, text) = &self.decoding { text.len() } else { 0 }
    }

    pub fn has_line(&self) -> bool {
        !matches!(self.decoding, Decoding::Undecided) || self.bytes.contains(&b'\n')
    }

    pub fn is_piped(&self) -> bool {
        self.input.as_regular().is_none()
    }

    /// Waits until more bytes have come, or the input ends.
    pub fn wait_for_more(&mut self, meter: &mut Meter<'_>) -> Result<()> {
        self.fill(self.len() + 1, Duration::MAX, meter)
    }

    /// Goes on until it holds `wanted` bytes, or the input ends. After `patience`, it also stops if it would have to wait.
    pub fn fill(&mut self, wanted: usize, patience: Duration, meter: &mut Meter<'_>) -> Result<()> {
        let start = Instant::now();
        while !self.has_ended && self.len() < wanted {
            let wait = patience.saturating_sub(start.elapsed()).min(LONGEST_WAIT);
            let (length, has_moved) = (self.bytes.len(), self.step(wait)?);
            self.total += (self.bytes.len() - length) as u64;
            meter.job.options.check_passing_length(self.total)?;
            meter.job.options.check_input_length(self.len() as u64)?;
            meter.poll()?;
            if !has_moved && wait.is_zero() {
                break;
            }
        }
        Ok(())
    }

    /// Inflates or reads a little. Returns whether there was anything to do.
    fn step(&mut self, wait: Duration) -> Result<bool> {
        if let Some(inflater) = &mut self.inflater {
            if let Some(taken) = inflater.step(&self.raw[self.taken..], &mut self.bytes)? {
                self.taken += taken;
                return Ok(true);
            }
            self.raw.drain(..std::mem::take(&mut self.taken));
        }
        let is_plain = self.inflater.is_none() && self.total > 0;
        if self.progress.0 == 0 {
            // A small file needs little room, and the read that finds its end needs a byte.
            self.raw.make_room(self.progress.1.saturating_add(1).min(1 << 17) as usize)?;
        }
        let Some(count) =
            read_some(&mut self.input, if is_plain { &mut self.bytes } else { &mut self.raw }, wait)?
        else {
            return Ok(false);
        };
        (self.progress.0, self.has_ended) = (self.progress.0 + count as u64, count == 0);
        match &self.inflater {
            Some(inflater) if self.has_ended => inflater.finish(&self.raw)?,
            None if self.raw.starts_with(gzip::MAGIC) => self.inflater = Some(Inflater::new()?),
            None if !is_plain && (self.has_ended || !gzip::MAGIC.starts_with(&self.raw)) => {
                self.bytes = std::mem::take(&mut self.raw);
            }
            _ => {}
        }
        Ok(true)
    }

    /// The whole characters that have arrived, and have not been consumed. The first call chooses the encoding.
    pub fn text(&mut self, meter: &mut Meter<'_>) -> Result<&str> {
        if let Decoding::Undecided = self.decoding {
            foreign::refuse_binary(&self.bytes)?;
            let (encoding, mark) = encoding::choose(&self.bytes, meter.job.options)?;
            self.bytes.drain(..mark);
            self.decoding = match encoding == UTF_8 {
                true => Decoding::Utf8,
                false => Decoding::Other(Some(encoding.new_decoder_without_bom_handling()), Text::default()),
            };
        }
        let locate = |text, cause| Locator::starting_at(self.origin, text).locate(cause);
        let Decoding::Other(decoder, text) = &mut self.decoding else {
            return encoding::as_utf8(&self.bytes, self.has_ended)
                .map_err(|cause| locate(&self.bytes, cause));
        };
        let outcome = decoder
            .iter_mut()
            .try_for_each(|decoder| encoding::convert(decoder, &self.bytes, self.has_ended, text, meter));
        decoder.take_if(|_| self.has_ended);
        self.bytes.clear();
        outcome.map(|()| &**text).map_err(|cause| locate(text.as_bytes(), cause))
    }

    /// Drops the start of the text.
    pub fn consume(&mut self, length: usize) {
        let text = if let Decoding::Other(_, text) = &self.decoding { text.as_bytes() } else { &self.bytes };
        self.origin = Locator::starting_at(self.origin, text).line_and_column(length);
        match &mut self.decoding {
            Decoding::Other(_, text) => text.drop_start(length),
            _ => drop(self.bytes.drain(..length)),
        }
    }
}
