//! Formats that people try, but that are not read. Each is named in its error, with what to do instead.

use super::evidence::{Evidence, Sample};
use crate::support::error::{Result, error};

const EXPORT_TABLE: &str = "export it as CSV, with id, parent and label columns";
const AS_FRAME: &str = "read it as a frame in Python, or as an Arrow stream in C, or export it as CSV";
const UNPACK: &str = "unpack it first, or compress it with gzip";

/// How a packed corpus starts, and a saved one. `corpus/` reads them.
pub const PACKED_MAGIC: &[u8] = b"\x89VCPC";
pub const SAVED_MAGIC: &[u8] = b"\x89vcpc\r\n\x1a";

/// A saved file counts even if the rest of its mark has been spoilt or cut off, so that its error can say so.
pub fn is_stored(bytes: &[u8]) -> bool {
    bytes.starts_with(PACKED_MAGIC) || bytes.starts_with(&SAVED_MAGIC[..bytes.len().clamp(1, 5)])
}

/// Refuses what is not text at all, by its first bytes.
pub fn refuse_binary(bytes: &[u8]) -> Result<()> {
    let (name, advice) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => ("UTF-32", "save it as UTF-8 or UTF-16"),
        [b'P', b'K', 3, 4, ..] => ("a zip archive or a spreadsheet", "unpack it, or save the sheet as CSV"),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => ("a spreadsheet or another Office file", "save it as CSV"),
        [0xFD, b'7', b'z', b'X', b'Z', ..] => ("compressed with xz", UNPACK),
        [0x28, 0xB5, 0x2F, 0xFD, ..] => ("compressed with zstd", UNPACK),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => ("compressed with bzip2", UNPACK),
        [b'7', b'z', 0xBC, 0xAF, ..] => ("a 7z archive", UNPACK),
        _ if bytes.get(257..263).is_some_and(|mark| mark == b"ustar\0" || mark == b"ustar ")
            && bytes[99] == 0 =>
        {
            ("a tar archive", "unpack it, and give the files")
        }
        [b'P', b'A', b'R', b'1', ..0x20, ..] | [b'P', b'A', b'R', b'1', .., b'P', b'A', b'R', b'1'] => {
            ("Parquet", AS_FRAME)
        }
        [b'P', b'A', b'R', b'1'] => ("Parquet", AS_FRAME),
        _ if bytes.starts_with(b"SQLite format 3\0") => {
            ("an SQLite database", "export a table as CSV, as `sqlite3 -header -csv` does")
        }
        _ if bytes.starts_with(b"ARROW1\0") => ("an Arrow or Feather file", AS_FRAME),
        _ if bytes.starts_with(b"\x89HDF") => ("HDF5", EXPORT_TABLE),
        _ if bytes.starts_with(b"\x93NUMPY") => {
            ("a NumPy array", "load it, and build the trees from their parents")
        }
        [0x80, 2..=5, ..] => ("a Python pickle", "load it in Python, and write the trees as JSON"),
        [b'X', b'\n', 0, 0, 0, 2 | 3, ..] | [b'R', b'D', b'X', b'2' | b'3', b'\n', ..] => {
            ("R's own data", "write it with write.csv or ape::write.tree")
        }
        _ if is_stored(bytes) => ("a saved or packed corpus", "give this call a text"),
        _ if bytes.starts_with(b"%PDF-") => ("PDF", "give the file that the trees were drawn from"),
        _ => return Ok(()),
    };
    Err(error!(Unsupported, "the data is {name}, which is not read; {advice}"))
}

/// A format of text that is not read.
pub struct Foreign {
    pub name: &'static str,
    pub advice: &'static str,
    pub evidence: fn(&Sample<'_>) -> Option<Evidence>,
}

pub static FOREIGN: [Foreign; 5] = [
    Foreign { name: "YAML", advice: "convert it to JSON, as `yq -o json` does", evidence: yaml },
    Foreign {
        name: "Graphviz DOT",
        advice: "convert it to an edge list or to node-link JSON",
        evidence: dot,
    },
    Foreign { name: "GML", advice: "convert it to node-link JSON, as networkx can", evidence: gml },
    Foreign { name: "FASTA", advice: "it holds sequences, so build a tree from them first", evidence: fasta },
    Foreign {
        name: "the notation WURCS or GlycoCT",
        advice: "convert the glycans to IUPAC-condensed, as glycowork can",
        evidence: |sample| {
            sample
                .lines()
                .next()
                .filter(|&line| line.starts_with("WURCS=") || line == "RES")
                .map(|_| Evidence::Hint)
        },
    },
];

fn yaml(sample: &Sample<'_>) -> Option<Evidence> {
    let is_entry = |line: &str| {
        let key = line
            .trim_start_matches("- ")
            .split_once(':')
            .filter(|(_, value)| value.is_empty() || value.starts_with(' '));
        key.is_some_and(|(key, _)| !key.is_empty() && !key.contains(['(', '{', '[', ',', '\t']))
    };
    let mut lines = sample.lines().filter(|line| !line.starts_with('#')).peekable();
    if lines.peek()?.starts_with("%YAML") {
        return Some(Evidence::Mark);
    }
    lines.next_if(|&line| line == "---");
    // A title above a table or a tree can look like one entry, but the lines after it do not.
    let mut lines = lines.take(3);
    let goes_on = |line: &str| is_entry(line) || line == "-" || line.starts_with("- ");
    // `a : 1;` is Newick.
    let ends_tree = sample.text.trim_ascii_end().ends_with(';');
    (!ends_tree && lines.clone().any(is_entry) && lines.all(goes_on)).then_some(Evidence::Hint)
}

fn dot(sample: &Sample<'_>) -> Option<Evidence> {
    let line = sample.lines().find(|line| !line.starts_with("//"))?;
    let words = ["digraph", "graph", "strict"];
    let rest = words
        .iter()
        .find_map(|word| line.strip_prefix(word))
        .filter(|rest| rest.starts_with([' ', '{']) || rest.is_empty())?;
    let opens = rest.contains('{') || sample.lines().nth(1) == Some("{");
    opens.then_some(Evidence::Grammar)
}

fn gml(sample: &Sample<'_>) -> Option<Evidence> {
    let rest = sample.body.strip_prefix("graph")?;
    rest.trim_ascii_start().starts_with('[').then_some(Evidence::Grammar)
}

fn fasta(sample: &Sample<'_>) -> Option<Evidence> {
    let is_sequence =
        |line: &str| line.bytes().all(|byte| byte.is_ascii_alphabetic() || b"-*?".contains(&byte));
    (sample.body.starts_with('>') && sample.lines().nth(1).is_some_and(is_sequence)).then_some(Evidence::Hint)
}
