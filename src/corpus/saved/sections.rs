//! The frame of a saved file: a header, a directory, and named sections that each have a checksum.

use std::borrow::Cow;
use std::fs::File;
use std::io::{ErrorKind, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use crate::code::bytes::{Reader, put_integer, put_text};
use crate::format::SAVED_MAGIC;
use crate::support::error::{Error, Result, error};
use crate::support::hashing::StringIds;
use crate::support::lists::Strings;
use crate::support::memory::{Grow, OutOfMemory, shown, with_room};
use crate::support::meter::Meter;
use crate::support::names::Excerpt;

const VERSION: u32 = 1;
/// The magic, and then the version, the directory's length and its checksum, in four bytes each.
const HEADER_BYTES: usize = 20;
/// Progress is reported after each piece.
const PIECE: usize = 1 << 22;

/// The sections of a file that is to be written.
#[derive(Default)]
pub struct NewSections {
    names: Strings,
    contents: Vec<Vec<u8>>,
}

impl NewSections {
    pub fn add(&mut self, name: &str, fill: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Result<()> {
        let mut content = Vec::new();
        fill(&mut content)?;
        self.names.push(name)?;
        Ok(self.contents.try_push(content)?)
    }

    pub fn write(&self, out: &mut dyn Write, meter: &mut Meter<'_>) -> Result<()> {
        let (mut directory, mut header) = (Vec::new(), Vec::new());
        put_integer(&mut directory, self.contents.len() as u64)?;
        for (name, content) in self.names.iter().zip(&self.contents) {
            put_text(&mut directory, name)?;
            put_integer(&mut directory, content.len() as u64)?;
            put_integer(&mut directory, crc32fast::hash(content).into())?;
        }
        let length = u32::try_from(directory.len())
            .map_err(|_| error!(Limit, "the names of the attributes are too long"))?;
        header.try_append(SAVED_MAGIC)?;
        header.try_append(
            [VERSION, length, crc32fast::hash(&directory)].map(u32::to_le_bytes).as_flattened(),
        )?;
        meter.begin(self.contents.iter().map(Vec::len).sum())?;
        for piece in
            [&header, &directory].into_iter().chain(&self.contents).flat_map(|part| part.chunks(PIECE))
        {
            out.write_all(piece).map_err(Error::of_io)?;
            meter.advance(piece.len());
            meter.tick(piece.len())?;
        }
        Ok(())
    }
}

/// Where a saved file is.
#[derive(Clone, Copy)]
pub enum Store<'a> {
    /// With its length.
    File(&'a File, u64),
    Bytes(&'a [u8]),
}

impl<'a> Store<'a> {
    fn len(self) -> u64 {
        match self {
            Self::File(_, length) => length,
            Self::Bytes(bytes) => bytes.len() as u64,
        }
    }

    fn get(self, range: Range<u64>) -> Result<Cow<'a, [u8]>> {
        if range.end > self.len() {
            return Err(cut_short());
        }
        match self {
            Self::Bytes(bytes) => Ok(bytes[range.start as usize..range.end as usize].into()),
            Self::File(mut file, _) => {
                let length = usize::try_from(range.end - range.start).map_err(|_| OutOfMemory)?;
                let mut bytes = with_room(length)?;
                bytes.resize(length, 0);
                match file.seek(SeekFrom::Start(range.start)).and_then(|_| file.read_exact(&mut bytes)) {
                    Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => Err(cut_short()),
                    outcome => outcome.map(|()| bytes.into()).map_err(Error::of_io),
                }
            }
        }
    }
}

fn cut_short() -> Error {
    error!(BadCode, "this saved corpus is cut short, or its header is damaged")
}

/// The sections of a file that is being read. Each is fetched and checked only when it is asked for.
pub struct Sections<'a> {
    store: Store<'a>,
    pub names: StringIds,
    /// Where each is, and its checksum.
    entries: Vec<(Range<u64>, u32)>,
}

impl<'a> Sections<'a> {
    pub fn open(store: Store<'a>) -> Result<Self> {
        let header = store.get(0..HEADER_BYTES as u64)?;
        let [version, length, checksum] =
            [8, 12, 16].map(|at| u32::from_le_bytes(std::array::from_fn(|byte| header[at + byte])));
        if !header.starts_with(SAVED_MAGIC) || version == 0 {
            return Err(error!(
                BadCode,
                "the header of this saved corpus is damaged; was it copied as text?"
            ));
        } else if version > VERSION {
            return Err(error!(
                Unsupported,
                "this saved corpus has version {version}; this release reads up to {VERSION}"
            ));
        }
        let mut end = HEADER_BYTES as u64 + u64::from(length);
        let directory = store.get(HEADER_BYTES as u64..end)?;
        if crc32fast::hash(&directory) != checksum {
            return Err(error!(BadCode, "this saved corpus is damaged: its directory fails its checksum"));
        }
        let (mut reader, mut names, mut entries) =
            (Reader::of("directory", &directory), StringIds::default(), Vec::new());
        for number in 0..reader.count()? {
            if names.id(reader.text()?)? as usize != number {
                return Err(reader.error(reader.at, "two sections have one name"));
            }
            let start = end;
            end = end.saturating_add(reader.integer()?);
            entries.try_push((start..end, reader.entry()?))?;
        }
        reader.finish()?;
        match end.cmp(&store.len()) {
            std::cmp::Ordering::Equal => Ok(Self { store, names, entries }),
            std::cmp::Ordering::Greater => Err(cut_short()),
            std::cmp::Ordering::Less => {
                Err(error!(BadCode, "other bytes follow this saved corpus, from byte {end} on"))
            }
        }
    }

    /// Has `read` go through the whole of a section.
    pub fn read<T>(
        &self,
        name: &str,
        meter: &mut Meter<'_>,
        read: impl FnOnce(&mut Reader<'_>) -> Result<T>,
    ) -> Result<T> {
        let title = shown(format_args!("section {}", Excerpt(name)))?;
        let number =
            self.names.find(name).ok_or_else(|| error!(BadCode, "this saved corpus has no {}", &*title))?;
        let (range, checksum) = self.entries[number as usize].clone();
        let bytes = self.store.get(range)?;
        if crc32fast::hash(&bytes) != checksum {
            return Err(error!(BadCode, "this saved corpus is damaged: its {} fails its checksum", &*title));
        }
        meter.tick(bytes.len())?;
        let mut reader = Reader::of(&title, &bytes);
        read(&mut reader).and_then(|read| reader.finish().map(|()| read))
    }
}
