//! Lines of text or JSON, to standard output or to a file that appears whole or not at all.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde_json::Value;
use tempfile::TempPath;

use crate::{Result, terminal};

pub struct Output {
    writer: BufWriter<Box<dyn Write>>,
    /// The file being written, and the name that it will get.
    renaming: Option<(TempPath, PathBuf)>,
    json: bool,
    started: bool,
}

impl Output {
    pub fn new(path: Option<&Path>, json: bool) -> Result<Self> {
        let (writer, renaming): (Box<dyn Write>, _) = match path.filter(|path| path.as_os_str() != "-") {
            None => (Box::new(io::stdout().lock()), None),
            Some(path) => {
                let (file, renaming) = open(path)
                    .map_err(|cause| format!("{}: cannot write it: {}", path.display(), cause.kind()))?;
                (Box::new(file), renaming)
            }
        };
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, writer), renaming, json, started: false })
    }

    pub fn text(&mut self, text: impl Display) -> Result {
        if !std::mem::replace(&mut self.started, true) {
            terminal::clear_progress();
        }
        Ok(write!(self.writer, "{text}")?)
    }

    /// Prints one line, in the form that was asked for.
    pub fn line(&mut self, plain: impl Display, json: impl FnOnce() -> Result<Value>) -> Result {
        match self.json {
            true => self.text(format_args!("{}\n", json()?)),
            false => self.text(format_args!("{plain}\n")),
        }
    }

    pub fn finish(mut self) -> Result {
        self.writer.flush()?;
        self.renaming.map_or(Ok(()), |(temporary, path)| Ok(temporary.persist(path)?))
    }
}

fn open(path: &Path) -> io::Result<(File, Option<(TempPath, PathBuf)>)> {
    let existing = path.metadata().ok();
    // A device or a pipe cannot be replaced.
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Ok((File::create(path)?, None));
    }
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let mut unfinished = terminal::UNFINISHED_FILE.lock().expect("no holder panics");
    let create = |name: &Path| File::create_new(name);
    let (file, temporary) = tempfile::Builder::new()
        .prefix(".vcpc")
        .make_in(path.parent().unwrap_or(&path), create)?
        .into_parts();
    *unfinished = Some(temporary.to_path_buf());
    existing.map_or(Ok(()), |existing| file.set_permissions(existing.permissions()))?;
    Ok((file, Some((temporary, path))))
}

/// Numbers with spaces between.
pub fn spaced(numbers: &[u32]) -> String {
    numbers.iter().map(u32::to_string).collect::<Vec<_>>().join(" ")
}

/// Users' text as one column of a line.
pub fn escape(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('\t', "\\t")
        .replace('\n', "\\n")
        .replace('\r', "\\r")
        .replace('{', "\\{")
}

pub fn unescape(text: &str) -> String {
    let undo =
        |part: &str| part.replace("\\t", "\t").replace("\\n", "\n").replace("\\r", "\r").replace("\\{", "{");
    text.split("\\\\").map(undo).collect::<Vec<_>>().join("\\")
}

/// A tree's id from its file, or else its number.
pub fn tree_name(corpus: &vcpc::Corpus, index: u32) -> Result<String> {
    Ok(Some(corpus.id(index)?).filter(|id| !id.is_empty()).map_or_else(|| index.to_string(), String::from))
}
