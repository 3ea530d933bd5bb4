//! The trees of a NEXUS file, after Maddison, Swofford and Maddison (1997).
//!
//! A file is a list of *blocks*, each from `begin NAME;` to `end;`. In a TREES block, each `tree NAME = ...;` holds a
//! tree in Newick. Of other blocks, only the lists of taxa matter.

mod commands;
mod taxa;

use super::evidence::{Evidence, Sample};
use super::newick::Ending;
use super::newick::fields::{LabelKeys, LabelPart, check_label_parts};
use super::newick::past_comments;
use super::newick::scanner::{Buffers, Scanner};
use super::newick::tree::TreeReader;
use super::plan::Setting;
use super::reading::Reading;
use super::resume::read_trees_from;
use super::text::{error_at, offset, skip_space};
use crate::support::error::{Result, error};
use crate::support::memory::Text;
use commands::{Keyword, end_of_trees, next_start, next_word, pass_command, split_keyword};
use taxa::Taxa;

/// What the commands so far have said.
#[derive(Default)]
pub struct Bookmark {
    block: Block,
    taxa: Taxa,
    keys: LabelKeys,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Block {
    Outside,
    /// A text that has been cut out of its file may start among the trees.
    #[default]
    Trees,
    Other,
}

pub fn evidence(sample: &Sample<'_>) -> Result<Option<Evidence>> {
    let is_mark = |line: &str| line.get(..6).is_some_and(|word| word.eq_ignore_ascii_case("#nexus"));
    // A block is often cut out of its file, and so are the last commands of one.
    let (first, last) = (past_comments(sample.head()), || {
        sample.text.rsplit(['\n', '\r', ';']).find(|part| !part.trim().is_empty())
    });
    let is_command = match split_keyword(first) {
        (Keyword::Begin, rest) => rest
            .split_once(';')
            .is_some_and(|(name, more)| name.split_ascii_whitespace().count() == 1 && more.contains(';')),
        (Keyword::Translate, rest) => {
            rest.starts_with(char::is_whitespace)
                && rest.split(';').nth(1).is_some_and(|next| next.contains('='))
        }
        // Trees with only names before them are Newick too.
        (Keyword::Tree, rest) => {
            let name = rest
                .split_once('=')
                .map(|(name, _)| name)
                .filter(|name| name.starts_with(' ') && !name.contains(['(', ';']));
            name.is_some_and(|name| {
                name.contains('[')
                    || last().is_some_and(|last| split_keyword(past_comments(last)).0 == Keyword::End)
            })
        }
        _ => false,
    };
    Ok(if is_mark(sample.start) || is_mark(first) {
        Some(Evidence::Mark)
    } else {
        is_command.then_some(Evidence::Grammar)
    })
}

pub fn read(reading: &mut Reading<'_>, Bookmark { block, taxa, keys }: &mut Bookmark) -> Result<()> {
    let (text, label) = (reading.text, keys.label_parts(reading)?);
    let (mut buffers, mut word) = (Buffers::default(), Text::default());
    reading.uses(&[Setting::LABEL]);
    let mut scanner = Scanner::new(text, 0, &mut buffers);
    loop {
        reading.meter.tick(1)?;
        scanner.at = offset(text, skip_space(scanner.rest()));
        if reading.window.is_cut && !has_whole_command(&mut scanner) {
            reading.unread = scanner.at;
            return Ok(());
        } else if scanner.peek()?.is_none() {
            break;
        }
        let (start, (keyword, rest)) = (scanner.at, split_keyword(scanner.rest()));
        scanner.at = offset(text, rest);
        match (keyword, *block) {
            (Keyword::Mark, _) => {
                (*block, *taxa) = (Block::Outside, Taxa::default());
                continue;
            }
            (Keyword::Tree, Block::Trees) => {
                scanner.at = read_run(reading, start, taxa, &label)?;
                if reading.window.is_cut && scanner.at == text.len() {
                    return Ok(());
                }
                continue;
            }
            (Keyword::Tree, Block::Outside) => {
                return Err(error_at!(start, "this tree is in no block; is \"begin trees;\" missing?"));
            }
            (Keyword::Begin, _) => {
                next_word(&mut scanner, &mut word)?;
                let holds_trees = word.eq_ignore_ascii_case("trees") || word.eq_ignore_ascii_case("tree");
                *block = if holds_trees { Block::Trees } else { Block::Other };
                taxa.begin_block();
            }
            (Keyword::End, _) => *block = Block::Outside,
            (Keyword::Title, _) => taxa.read_title(&mut scanner, &mut word)?,
            (Keyword::Link, _) => taxa.read_link(&mut scanner, &mut word)?,
            (Keyword::TaxLabels, _) => taxa.read_labels(&mut scanner, &mut word, &mut reading.meter)?,
            (Keyword::Translate, Block::Trees) => {
                taxa.read_table(&mut scanner, &mut word, &mut reading.meter)?
            }
            _ => {}
        }
        if *block == Block::Other {
            pass_command(&mut scanner)?;
        } else {
            pass_treeless_command(&mut scanner, start)?;
        }
    }
    if reading.has_found_nothing() {
        return Err(error!(
            Unsupported,
            "this NEXUS file has no trees; only those of a TREES block are read"
        ));
    }
    check_label_parts(reading, &label)
}

/// Whether the next command ends within the text. A tree counts as soon as it starts, since a run sees to its own end.
fn has_whole_command(scanner: &mut Scanner<'_>) -> bool {
    let start = scanner.at;
    let is_tree = |scanner: &Scanner<'_>| matches!(split_keyword(scanner.rest()), (Keyword::Tree, rest) if !rest.is_empty());
    let is_whole = scanner.peek().is_ok()
        && (is_tree(scanner) || pass_command(scanner).is_ok() && !scanner.rest().is_empty());
    scanner.at = start;
    is_whole
}

/// The standard has unknown commands passed over, but a misspelt keyword or a missing semicolon must not hide a tree.
fn pass_treeless_command(scanner: &mut Scanner<'_>, start: usize) -> Result<()> {
    if pass_command(scanner)? {
        return Err(error_at!(
            start,
            "this seems to hold a tree, but does not start as \"tree NAME =\" does"
        ));
    }
    Ok(())
}

/// Reads the run of trees that starts at byte `start`, and returns where it ends.
fn read_run(reading: &mut Reading<'_>, start: usize, taxa: &Taxa, label: &[LabelPart<'_>]) -> Result<usize> {
    let end = end_of_trees(reading.text, start);
    let run = &reading.text[..end];
    let next_start = |at| next_start(run, at);
    read_trees_from(reading, start..end, next_start, |reading, scratch, text, at| {
        let mut reader = TreeReader::new(reading, scratch, label, text, at);
        match read_command(&mut reader, taxa) {
            Ok(()) => Ok(reader.scanner.at),
            Err(cause) => Err(reader.failure(cause, at, next_start)),
        }
    })?;
    Ok(end)
}

/// Reads one command or comment of a run of trees.
fn read_command(reader: &mut TreeReader<'_, '_>, taxa: &Taxa) -> Result<()> {
    let (start, scanner) = (reader.scanner.at, &mut reader.scanner);
    match split_keyword(scanner.rest()) {
        _ if scanner.rest().starts_with('[') => return scanner.skip_comment(),
        (Keyword::Tree, rest) => scanner.at = offset(scanner.text, rest),
        (Keyword::Title | Keyword::Other | Keyword::End, _) => return pass_treeless_command(scanner, start),
        // Damage has hidden the end of the run. The error has no place, so that reading cannot go on past it.
        _ => return Err(error!(Parse, "a comment among the trees is never closed, and hides a later block")),
    }
    // The star marks the default tree.
    scanner.take(b'*')?;
    if let Some(b'\'' | b'"') = scanner.peek()? {
        reader.id.push(scanner.word()?)?;
    } else {
        let rest = scanner.rest();
        let length = rest.bytes().position(|byte| b"=[(;\n\r".contains(&byte)).unwrap_or(rest.len());
        reader.id.push(rest[..length].trim_ascii_end())?;
        scanner.at += length;
    }
    if !scanner.take(b'=')? || matches!(scanner.peek()?, None | Some(b';')) {
        return Err(error_at!(start, "expected a name, '=' and a tree after this keyword"));
    }
    reader.read(Ending::SemicolonOnly, |word, at| taxa.translate(word, at))?;
    reader.reading.close_tree(reader.id, start)
}
