//! Trees from files and from bytes, be they text, or a corpus that was saved or packed.

use std::io::{Read, Seek};
use std::path::Path;
use std::str::FromStr;

use super::saved::{self, Store};
use super::stored::{Stored, chosen_attributes};
use super::{Corpus, pack};
use crate::format::source::{self, name_of};
use crate::format::{self, PACKED_MAGIC, Parsed, SAVED_MAGIC, is_stored};
use crate::support::error::{Error, Result, error};
use crate::support::memory::{Text, shown};
use crate::support::meter::{Job, Meter};
use crate::support::options::{Format, Options};
use crate::support::system::Input;
use crate::tree::Tree;
use crate::tree::attributes::Pairing;
use crate::tree::batch::Batch;

/// What a file holds, before the options have been checked against it.
#[expect(clippy::large_enum_variant, reason = "there is one for a whole file")]
pub enum Content {
    Text(Parsed),
    Stored(Stored),
}

impl Content {
    /// Of bytes that are not compressed.
    pub fn of_bytes(bytes: &[u8], meter: &mut Meter<'_>) -> Result<Self> {
        if !is_stored(bytes) {
            return format::parse(bytes, meter).map(Self::Text);
        } else if !bytes.starts_with(PACKED_MAGIC) {
            return saved::open(Store::Bytes(bytes), meter).map(Self::Stored);
        }
        let (palette, mut trees) = pack::read(bytes, meter)?;
        let all = std::mem::take(&mut trees.attributes);
        let load = |name: &str| Ok(all.get(name)?.try_clone()?);
        let (attributes, offered) = chosen_attributes(all.names(), meter.job.options, load)?;
        trees.attributes = attributes;
        Ok(Self::Stored(Stored { palette, trees, shapes: None, offered }))
    }

    /// Of an ordinary file, if that is a saved one. It then needs only some of its sections read.
    pub fn if_saved(input: &Input, meter: &mut Meter<'_>) -> Result<Option<Self>> {
        let Some((mut file, length)) = input.as_regular().filter(|regular| regular.1 > 0) else {
            return Ok(None);
        };
        let mut start = [0; SAVED_MAGIC.len()];
        if file.read_exact(&mut start).is_err() || start != SAVED_MAGIC {
            return file.rewind().map(|()| None).map_err(Error::of_io);
        }
        meter.job.options.check_passing_length(length)?;
        saved::open(Store::File(file, length), meter).map(|stored| Some(Self::Stored(stored)))
    }

    fn of_file(path: &Path, meter: &mut Meter<'_>) -> Result<Self> {
        source::with_input(path, |input| match Self::if_saved(&input, meter)? {
            Some(saved) => Ok(saved),
            None => source::with_bytes(input, meter, Self::of_bytes),
        })
    }

    /// Its trees. The name of its file, if it has one, goes before each remark.
    pub fn into_parsed(self, path: Option<&Path>, meter: &mut Meter<'_>) -> Result<Parsed> {
        let mut parsed = match self {
            Self::Text(parsed) => parsed,
            Self::Stored(stored) => stored.into_parsed(meter).map_err(|cause| in_file(cause, path))?,
        };
        path.map_or(Ok(()), |_| parsed.reword(|remark| in_file(remark, path))).map(|()| parsed)
    }

    fn finish(self, path: Option<&Path>, meter: &mut Meter<'_>) -> Result<Parsed> {
        let has_lines = matches!(self, Self::Text(_));
        let place = |warning: Error| in_file(if has_lines { warning.at(1, 1) } else { warning }, path);
        self.into_parsed(path, meter)?.finish(meter.job.options, place)
    }

    pub fn into_corpus(self, path: Option<&Path>, meter: &mut Meter<'_>) -> Result<Corpus> {
        let Self::Stored(Stored { palette, trees, shapes: Some((shapes, shape_of_tree)), offered }) = self
        else {
            return Corpus::from_parsed(self.finish(path, meter)?, meter);
        };
        // The options are checked against the attributes alone, so the trees can keep the colours that the shapes have.
        let unlabelled = Parsed::of(Batch { trees, ..Batch::default() }, offered);
        let trees = unlabelled.finish(meter.job.options, |warning| in_file(warning, path))?.batch.trees;
        Corpus::with_shapes(trees, palette, shapes, shape_of_tree)
    }

    fn into_tree(self, path: Option<&Path>, meter: &mut Meter<'_>) -> Result<(Tree, Format)> {
        let Parsed { batch, format, .. } = self.finish(path, meter)?;
        match batch.trees.len() {
            1 => batch.tree(0).map(|tree| (tree, format)),
            0 => Err(error!(Parse, "the text holds no tree").at(1, 1)),
            count => Err(error!(Parse, "the text holds {count} trees, not one; read it as a corpus")),
        }
        .map_err(|cause| in_file(cause, path))
    }
}

pub fn in_file(remark: Error, path: Option<&Path>) -> Error {
    match path {
        Some(path) => remark.within(name_of(path)),
        None => remark,
    }
}

impl Corpus {
    /// Reads text that holds any number of trees, in any [`Format`](crate::Format), compressed with gzip or not. It also
    /// takes the bytes of a [saved](Self::save) or [packed](Self::pack) corpus.
    pub fn parse(text: impl AsRef<[u8]>, options: &Options<'_>) -> Result<Self> {
        let job = Job::new(options);
        let meter = &mut job.meter();
        let content = source::with_inflated(text.as_ref(), meter, Content::of_bytes)?;
        drop(text);
        content.into_corpus(None, meter)
    }

    /// As [`parse`](Self::parse), from a file, or from standard input if `path` is `-`.
    pub fn read(path: impl AsRef<Path>, options: &Options<'_>) -> Result<Self> {
        let job = Job::new(options);
        let meter = &mut job.meter();
        Content::of_file(path.as_ref(), meter)?.into_corpus(Some(path.as_ref()), meter)
    }

    /// One corpus of the trees of several files, each of which may have its own format. A tree that has no id is
    /// named by its file's path, followed by `:` and its number there if the file has several.
    pub fn read_files(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &Options<'_>,
    ) -> Result<Self> {
        let (job, mut all, mut first_name) = (Job::new(options), Parsed::default(), Text::default());
        let meter = &mut job.meter();
        for path in paths {
            let (path, name) = (path.as_ref(), name_of(path.as_ref()));
            let mut parsed = Content::of_file(path, meter)?.into_parsed(Some(path), meter)?;
            if first_name.is_empty() {
                first_name = shown(&name)?;
            }
            parsed.name_trees(name, 0)?;
            all.append(parsed, Pairing::Loose)?;
        }
        Self::from_parsed(all.finish(options, |warning| warning.at(1, 1).within(&*first_name))?, meter)
    }

    pub(crate) fn from_parsed(Parsed { batch, skipped, .. }: Parsed, meter: &mut Meter<'_>) -> Result<Self> {
        Ok(Self { skipped, ..Self::from_batch(batch, meter)? })
    }
}

impl Tree {
    /// Reads text that holds exactly one tree, such as `{a{b}{c}}`, in any [`Format`](crate::Format), compressed with gzip
    /// or not. Vertices are numbered as written.
    pub fn parse(text: impl AsRef<[u8]>, options: &Options<'_>) -> Result<Self> {
        Ok(Self::parse_with_format(text.as_ref(), options)?.0)
    }

    /// For the command, which also needs the format that was found.
    #[doc(hidden)]
    pub fn parse_with_format(text: &[u8], options: &Options<'_>) -> Result<(Self, Format)> {
        let options = options.skip_bad(false);
        let job = Job::new(&options);
        let meter = &mut job.meter();
        source::with_inflated(text, meter, Content::of_bytes)?.into_tree(None, meter)
    }

    /// As [`parse`](Self::parse), from a file, or from standard input if `path` is `-`.
    pub fn read(path: impl AsRef<Path>, options: &Options<'_>) -> Result<Self> {
        Ok(Self::read_with_format(path.as_ref(), options)?.0)
    }

    #[doc(hidden)]
    pub fn read_with_format(path: &Path, options: &Options<'_>) -> Result<(Self, Format)> {
        let options = options.skip_bad(false);
        let job = Job::new(&options);
        let meter = &mut job.meter();
        Content::of_file(path, meter)?.into_tree(Some(path), meter)
    }
}

impl FromStr for Tree {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, &Options::new())
    }
}
