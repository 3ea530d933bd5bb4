//! Glycans in IUPAC-condensed notation, one a line: `Gal(b1-4)[Fuc(a1-3)]GlcNAc`.
//!
//! A *residue* such as `Gal` is a vertex. The *link* after it, `b1-4`, joins it to the next residue outside any branch
//! in square brackets. So children come before their parent, and the last residue is the root.

use super::evidence::{Evidence, Sample};
use super::reading::{Reading, label_fields};
use super::resume::read_trees;
use super::text::{error_at, first_line, offset, skip_space};
use crate::support::error::{Error, Result, error};
use crate::support::memory::{Allocated, Grow, Text, collect_results};
use crate::support::names::{Excerpt, same_name};
use crate::support::options::Field;
use crate::tree::NONE;

/// The symbols from which the names of monosaccharides are built.
const SYMBOLS: &str = "Glc Gal Man Fuc Neu Sia Xyl Rha Ara Kdn Kdo Hex Hep Pen Rib Fru Ido Gul Alt All Tal Qui Lyx Api \
    Abe Aci Bac Col Dha Dig Ery Fus Ins Ko Leg Mur Non Oct Oli Par Pau Pse Psi Rul Ru Sed Sor Tag Thre Tyv Xlu Xul Yer";
const ANOMERS: [char; 4] = ['a', 'b', 'α', 'β'];
/// What may stand between the two positions of a link. The longer come first.
const DASHES: [&str; 8] = ["<->", "->", "-", "→", "↔", "–", "−", "‑"];

pub fn evidence(sample: &Sample<'_>) -> Result<Option<Evidence>> {
    let lines = sample.head().split(['\n', '\r']).map(|line| skip_space(line).trim_ascii_end());
    let mut lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#')).peekable();
    // A tree in another format may have a tab and a glycan within a label.
    if lines.peek().is_some_and(|line| line.ends_with(['}', ';']) || split_id(line).0.starts_with('{')) {
        return Ok(None);
    }
    let mut glycans = lines.map(|line| split_id(line).1);
    Ok(match glycans.find(|glycan| !is_monosaccharide(glycan)) {
        Some(glycan) if is_cell(glycan) => Some(Evidence::Grammar),
        Some(glycan) => (is_other_notation(split_residue(glycan).0) && has_sugar(glycan)
            || glycans.take(20).any(is_cell))
        .then_some(Evidence::Hint),
        None => (!sample.body.is_empty()).then_some(Evidence::Hint),
    })
}

/// Whether the text clearly starts as a glycan does: with a residue and its link, perhaps after floating parts.
pub fn is_cell(cell: &str) -> bool {
    let mut rest = cell;
    while let Some((floating, after)) = rest.strip_prefix('{').and_then(|inside| inside.split_once('}')) {
        if floating.contains('{') {
            return false;
        }
        rest = after;
    }
    if rest.len() < cell.len() && is_monosaccharide(rest) {
        return true;
    }
    let (residue, rest) = split_residue(rest.trim_start_matches('['));
    let goes_on = |(link, after): (&str, &str)| {
        let next = after.trim_start_matches(['[', ']', '{', ' ']);
        is_open(link) || has_symbol(residue) || split_residue(next).0.contains(char::is_alphabetic)
    };
    !residue.is_empty() && split_link(rest).is_some_and(goes_on)
}

pub fn read(reading: &mut Reading<'_>) -> Result<()> {
    reading.label_field("residue")?;
    let label = label_parts(reading)?;
    read_trees(
        reading,
        0..reading.text.len(),
        |_| true,
        |reading, scratch: &mut Scratch, text, at| {
            let line = first_line(&text[at..]);
            if !line.starts_with('#') {
                let (id, glycan) = split_id(line.trim_ascii_end());
                scratch.read_glycan(reading, &label, text, glycan)?;
                reading.close_tree(id, at)?;
            }
            Ok(at + line.len())
        },
    )
}

/// Gives the open tree the vertices of `cell`, which must hold exactly one glycan. Places are bytes of the cell.
pub fn add_cell(reading: &mut Reading<'_>, cell: &str) -> Result<()> {
    let label = label_parts(reading)?;
    Scratch::default().read_glycan(reading, &label, cell, cell)
}

fn split_id(line: &str) -> (&str, &str) {
    line.split_once('\t').map_or(("", line), |(id, glycan)| (id.trim_ascii_end(), glycan.trim_ascii_start()))
}

#[derive(Clone, Copy)]
enum Part {
    Residue,
    Link,
}

/// What the label field names. With none named, the label is the residue.
fn label_parts(reading: &Reading<'_>) -> Result<Vec<Part>> {
    let names =
        reading.options.named(Field::Label).into_iter().flat_map(|name| label_fields(name, |_| false));
    collect_results(names.map(|name| match name {
        _ if same_name(name, "residue") => Ok(Part::Residue),
        _ if same_name(name, "link") => Ok(Part::Link),
        _ => Err(error!(
            BadArgument,
            "a glycan has no field {}; it has \"residue\" and \"link\"",
            Excerpt(name)
        )),
    }))
}

#[derive(Default)]
struct Scratch {
    /// The vertices whose parent is still to come.
    waiting: Vec<u32>,
    /// For each open branch, how many vertices were waiting before it, and its place.
    branches: Vec<(usize, usize)>,
    link: Text,
}

impl Scratch {
    /// Adds the vertices of `glycan`, which is a slice of `text`, to the open tree.
    fn read_glycan(
        &mut self,
        reading: &mut Reading<'_>,
        label: &[Part],
        text: &str,
        glycan: &str,
    ) -> Result<()> {
        self.waiting.clear();
        self.branches.clear();
        let attribute = reading.attribute("link")?;
        let mut rest = glycan;
        loop {
            while let Some(inside) = rest.strip_prefix('[') {
                self.branches.try_push((self.waiting.len(), offset(text, rest)))?;
                rest = inside.trim_start_matches(' ');
            }
            let (at, (residue, after)) = (offset(text, rest), split_residue(rest));
            if residue.is_empty() {
                return Err(unexpected(text, rest, "a residue"));
            }
            let (link, after) = split_link(after).unwrap_or(("", after));
            if is_other_notation(residue) {
                return Err(error_at!(
                    at,
                    "{} is no residue; only the condensed notation is read, as in Gal(b1-4)Glc",
                    Excerpt(residue)
                ));
            }
            let is_root = link.is_empty() || is_open(link);
            let (residue, anomer) = split_anomer(residue, link);
            let link = plain_link([anomer, link], &mut self.link)?;
            let value = |part: &Part| match part {
                Part::Residue => residue,
                Part::Link => link,
            };
            let label_id = match label {
                [] => reading.label_id(residue, at)?,
                _ => reading.joined_label_id(label.iter().map(value), at)?,
            };
            let vertex = reading.trees().add_vertex(NONE, label_id)?;
            reading.set(attribute, vertex, link)?;
            let parents = reading.trees().open_tree().0;
            let first_child = self.branches.last().map_or(0, |branch| branch.0);
            self.waiting.drain(first_child..).for_each(|child| parents[child as usize] = vertex);
            if is_root {
                return match self.branches.last() {
                    _ if !after.is_empty() => {
                        Err(unexpected(text, after, "a link such as (b1-4), or the glycan's end"))
                    }
                    Some(&(_, at)) => Err(error_at!(at, "the branch that opens here is never closed")),
                    // Without this, a header or a missing value would pass for a glycan.
                    None if residue == glycan && !has_symbol(residue) => {
                        Err(error_at!(at, "{} has no link, and is no known monosaccharide", Excerpt(residue)))
                    }
                    None => Ok(()),
                };
            }
            self.waiting.try_push(vertex)?;
            rest = after.trim_start_matches(' ');
            if let Some(outside) = rest.strip_prefix(']') {
                self.branches
                    .pop()
                    .ok_or_else(|| error_at!(offset(text, rest), "this ']' closes nothing"))?;
                rest = outside.trim_start_matches(' ');
            }
        }
    }
}

#[cold]
fn unexpected(text: &str, rest: &str, expected: &str) -> Error {
    let at = offset(text, rest);
    match rest.as_bytes().first() {
        Some(b'{') => error_at!(
            at,
            "this is a floating part, in braces: its parent is not known, so the glycan is no single tree"
        ),
        Some(_) => error_at!(at, "expected {expected}, but found {}", Excerpt(rest)),
        None => error_at!(at, "expected {expected}, but the glycan ends"),
    }
}

/// The residue at the start of `text`, which may be empty, and what follows. It may be like `3,6-Anhydro-Gal(6S)`.
#[inline]
fn split_residue(text: &str) -> (&str, &str) {
    let (bytes, mut end) = (text.as_bytes(), 0);
    loop {
        end += match bytes[end..] {
            [b'0'..=b'9', b',', b'0'..=b'9', ..] => 2,
            [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'?' | b'/' | b'.' | b'_' | b'+', ..] => 1,
            // A Greek letter.
            [0xCE | 0xCF, ..] => 2,
            [b'(', b'0'..=b'9' | b'?', b'A'..=b'Z' | b',', ..] => {
                let is_inside = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b',';
                let length = 2 + bytes[end + 2..].iter().take_while(is_inside).count();
                if bytes.get(end + length) != Some(&b')') {
                    return text.split_at(end);
                }
                length + 1
            }
            _ => return text.split_at(end),
        };
    }
}

/// The link at the start of `text`, without its parentheses, and what follows. An open link needs no `)`.
#[inline]
fn split_link(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('(')?;
    let is_position = |character: char| matches!(character, '0'..='9' | '?' | '/' | '|');
    let after_position =
        inside.strip_prefix(['a', 'b', 'α', 'β', 'ξ']).unwrap_or(inside).trim_start_matches(is_position);
    let Some(mut rest) = strip_dash(after_position).filter(|_| after_position.len() < inside.len()) else {
        // The position on the parent may be left out, as in `a1`, and so may both.
        let link = &inside[..offset(inside, after_position)];
        return Some((
            link,
            after_position
                .strip_prefix(')')
                .filter(|_| link.starts_with(ANOMERS) && link.chars().count() <= 2)?,
        ));
    };
    // The second position may be an atom, as in `a1-O`, or lie beyond a phosphate, as in `a1-P-6`.
    loop {
        rest = rest.trim_start_matches(|c| {
            is_position(c) || matches!(c, 'a' | 'b' | 'α' | 'β' | 'N' | 'O' | 'P' | 'S')
        });
        let link = &inside[..offset(inside, rest)];
        match rest.strip_prefix(')') {
            Some(after) => return Some((link, after)),
            None if rest.is_empty() && is_open(link) => return Some((link, rest)),
            None => rest = strip_dash(rest)?,
        }
    }
}

#[inline]
fn strip_dash(text: &str) -> Option<&str> {
    DASHES.iter().find_map(|dash| text.strip_prefix(dash))
}

/// An *open* link, such as `b1-`, leads to nothing. Only the last residue may have one.
#[inline]
fn is_open(link: &str) -> bool {
    !link.ends_with(|last: char| last.is_ascii_alphanumeric())
        && DASHES.iter().any(|dash| link.ends_with(dash))
}

/// The anomer may stand before the parenthesis of a link that has none, as in `Galβ(1-4)`. But `Rha` is a symbol.
#[inline(always)]
fn split_anomer<'a>(residue: &'a str, link: &str) -> (&'a str, &'a str) {
    if !matches!(link.as_bytes(), [b'0'..=b'9', ..]) {
        return (residue, "");
    }
    let name = residue.strip_suffix(ANOMERS).filter(|name| {
        has_symbol(name)
            && !residue.ends_with("Ala")
            && !SYMBOLS.split(' ').any(|symbol| residue.ends_with(symbol))
    });
    name.map_or((residue, ""), |name| (name.trim_end_matches('-'), &residue[name.len()..]))
}

/// The link in ASCII, so that `β1→4` and `b1-4` are one value.
#[inline]
fn plain_link<'a>([anomer, link]: [&'a str; 2], plain: &'a mut Text) -> Allocated<&'a str> {
    if anomer.is_empty() && link.bytes().all(|byte| byte.is_ascii() && byte != b'>') {
        return Ok(link);
    }
    plain.clear();
    for character in anomer.chars().chain(link.chars()).filter(|character| !matches!(character, '<' | '>')) {
        plain.push_char(match character {
            'α' => 'a',
            'β' => 'b',
            'ξ' => '?',
            _ if character.is_ascii() => character,
            _ => '-',
        })?;
    }
    Ok(plain)
}

pub fn is_monosaccharide(text: &str) -> bool {
    split_residue(text).1.is_empty() && has_symbol(text)
}

/// As `has_symbol`, though an anomer may be joined to the first symbol, as in `Manα1-OH`.
fn has_sugar(glycan: &str) -> bool {
    let first = glycan.split(|character: char| character.is_ascii_digit()).next().unwrap_or(glycan);
    has_symbol(glycan) || first.strip_suffix(ANOMERS).is_some_and(has_symbol)
}

/// Whether the name has a monosaccharide's symbol, perhaps with its ring form: `Galf` has, and `Galaxy` has not.
fn has_symbol(name: &str) -> bool {
    name.char_indices().any(|(at, _)| starts_with_symbol(&name[at..]))
}

fn starts_with_symbol(text: &str) -> bool {
    let ends_there =
        |rest: &str| !rest.strip_prefix(['p', 'f']).unwrap_or(rest).starts_with(char::is_lowercase);
    text.starts_with(char::is_uppercase)
        && SYMBOLS.split(' ').filter_map(|symbol| text.strip_prefix(symbol)).any(ends_there)
}

/// Whether this is a piece of the extended notation, `β-D-Galp-(1→4)-D-Glc`, or has a link in it with no parentheses, as
/// `Galβ1-4Glc`, `DGalpb1-OH` and `Galb4Glc` do.
#[inline]
fn is_other_notation(residue: &str) -> bool {
    let is_position = |character: char| character.is_ascii_digit() || character == '?';
    let leads_on = |rest: &str| {
        rest.starts_with(is_position) && starts_with_symbol(rest.trim_start_matches(is_position))
    };
    let has_link = || {
        residue.match_indices(ANOMERS).any(|(at, anomer)| {
            let (name, rest) = (&residue[..at], &residue[at + anomer.len()..]);
            let is_link = leads_on(rest)
                || rest.starts_with("-Sp")
                || rest.strip_prefix(is_position).is_some_and(|rest| rest.starts_with('-'));
            is_link && split_anomer(&residue[..at + anomer.len()], "1").0.len() <= name.len()
        })
    };
    // Most residues have neither a dash nor a digit after an anomer, and this sees that at once.
    let is_plain = residue
        .as_bytes()
        .windows(2)
        .all(|pair| pair[1] != b'-' && (pair[1] > b'?' || matches!(pair[0], b'c'..=b'z' | ..=b'Z')));
    residue.starts_with('-')
        || !is_plain && (residue.ends_with('-') || residue.split('-').skip(1).any(leads_on) || has_link())
}
