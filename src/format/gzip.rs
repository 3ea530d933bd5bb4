//! The gzip framing of RFC 1952, around miniz_oxide's inflater. The usual wrappers allocate in ways that abort.

use miniz_oxide::inflate::TINFLStatus;
use miniz_oxide::inflate::core::inflate_flags::TINFL_FLAG_HAS_MORE_INPUT;
use miniz_oxide::inflate::core::{DecompressorOxide, decompress};

use crate::support::error::{Error, Result, error};
use crate::support::memory::{Allocated, Grow, boxed, filled};
use crate::support::meter::Meter;

pub const MAGIC: &[u8] = b"\x1f\x8b";
const DEFLATE: u8 = 8;
const HEADER_CHECKSUM: u8 = 2;
const EXTRA: u8 = 4;
const NAME: u8 = 8;
const COMMENT: u8 = 16;
/// A power of two, and no less than the 32 KiB that deflated data refers back.
const RING: usize = 1 << 16;
/// A header that is not whole within this many bytes is none.
const LONGEST_HEADER: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
enum Expected {
    Header,
    Data,
    Trailer,
}

/// Inflates every member, as bgzip and joined files have several.
pub struct Inflater {
    expected: Expected,
    core: Box<[DecompressorOxide; 1]>,
    ring: Vec<u8>,
    /// The checksum and the length of what the present member has given.
    checksum: crc32fast::Hasher,
    length: u64,
    /// The bytes that have been taken, and where among them the present member starts.
    taken: u64,
    member: u64,
}

impl Inflater {
    pub fn new() -> Allocated<Self> {
        let (core, ring, checksum) =
            (boxed(DecompressorOxide::new())?, filled(0, RING)?, crc32fast::Hasher::new());
        Ok(Self { expected: Expected::Header, core, ring, checksum, length: 0, taken: 0, member: 0 })
    }

    /// Takes some of `bytes`, and appends a little to `out`. Returns how many it took, or nothing if it needs more of them.
    pub fn step(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> Result<Option<usize>> {
        let taken = match self.expected {
            // Tape archives pad the end with zeros.
            Expected::Header if bytes.first() == Some(&0) => {
                bytes.iter().take_while(|&&byte| byte == 0).count()
            }
            Expected::Header => {
                self.member = self.taken;
                match after_header(bytes) {
                    Some(rest) => {
                        (self.expected, self.core[0], self.length) =
                            (Expected::Data, DecompressorOxide::new(), 0);
                        bytes.len() - rest.len()
                    }
                    None if bytes.len() < LONGEST_HEADER => return Ok(None),
                    None => return Err(self.damage()),
                }
            }
            Expected::Data => {
                let start = self.length as usize % RING;
                let (status, taken, given) =
                    decompress(&mut self.core[0], bytes, &mut self.ring, start, TINFL_FLAG_HAS_MORE_INPUT);
                out.try_append(&self.ring[start..start + given])?;
                self.checksum.update(&self.ring[start..start + given]);
                self.length += given as u64;
                match status {
                    TINFLStatus::Done => self.expected = Expected::Trailer,
                    TINFLStatus::NeedsMoreInput if taken + given == 0 => return Ok(None),
                    TINFLStatus::NeedsMoreInput | TINFLStatus::HasMoreOutput => {}
                    _ => return Err(self.damage()),
                }
                taken
            }
            Expected::Trailer => {
                let Some(trailer) = bytes.first_chunk::<8>() else { return Ok(None) };
                let wanted =
                    [std::mem::take(&mut self.checksum).finalize(), self.length as u32].map(u32::to_le_bytes);
                if trailer != wanted.as_flattened() {
                    return Err(self.damage());
                }
                self.expected = Expected::Header;
                trailer.len()
            }
        };
        self.taken += taken as u64;
        Ok(Some(taken))
    }

    /// Checks that the data may end here, with these bytes not taken.
    pub fn finish(&self, left: &[u8]) -> Result<()> {
        if self.expected == Expected::Header && left.is_empty() { Ok(()) } else { Err(self.damage()) }
    }

    fn damage(&self) -> Error {
        let cause = match self.expected {
            Expected::Header => "has no valid header",
            Expected::Data => "is damaged or cut short",
            Expected::Trailer => "fails its checksum, or is cut short",
        };
        error!(Parse, "the gzip data from byte {} on {cause}", self.member)
    }
}

/// Inflates all at once.
pub fn inflate(bytes: &[u8], meter: &mut Meter<'_>) -> Result<Vec<u8>> {
    let (mut inflater, mut out, mut rest) = (Inflater::new()?, Vec::new(), bytes);
    meter.begin(bytes.len())?;
    while let Some(taken) = inflater.step(rest, &mut out)? {
        rest = &rest[taken..];
        meter.job.options.check_input_length(out.len() as u64)?;
        meter.reach(bytes.len() - rest.len());
        meter.tick(RING / 4)?;
    }
    inflater.finish(rest).map(|()| out)
}

fn after_header(member: &[u8]) -> Option<&[u8]> {
    let (&[DEFLATE, flags @ 0..32, ..], mut rest) = member.strip_prefix(MAGIC)?.split_first_chunk::<8>()?
    else {
        return None;
    };
    if flags & EXTRA != 0 {
        let (&length, extra) = rest.split_first_chunk()?;
        rest = extra.get(u16::from_le_bytes(length).into()..)?;
    }
    for _ in [NAME, COMMENT].into_iter().filter(|text| flags & text != 0) {
        rest = &rest[rest.iter().position(|&byte| byte == 0)? + 1..];
    }
    rest.get(if flags & HEADER_CHECKSUM != 0 { 2 } else { 0 }..)
}
