//! Bracket notation: `{a{b}{c}}`.

use super::source::locate;
use crate::support::error::{Result, error};
use crate::support::memory::{Allocated, Text};
use crate::support::meter::Meter;
use crate::tree::batch::Batch;
use crate::tree::label::Label;
use crate::tree::node::{Visit, tour};
use crate::tree::{NONE, Tree};

pub fn read(text: &str, batch: &mut Batch, meter: &mut Meter<'_>) -> Result<()> {
    let bytes = text.as_bytes();
    let (mut at, mut tree_start, mut open) = (0, 0, NONE);
    let mut unescaped = Text::default();
    meter.begin(bytes.len())?;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'{' => {
                if open == NONE {
                    meter.advance_alone(at - tree_start);
                    tree_start = at;
                }
                let (label, length) = read_label(&text[at + 1..], &mut unescaped)?;
                let id = batch.labels.id(label.into())?;
                open = batch.add_vertex(open, id)?;
                at += length;
                meter.tick(1)?;
            }
            b'}' if open == NONE => return Err(locate(error!(Parse, "this '}}' closes nothing"), bytes, at)),
            b'}' => {
                open = batch.parent(open);
                if open == NONE {
                    batch.close_tree()?;
                }
            }
            _ if byte.is_ascii_whitespace() => {}
            _ => {
                let found = text[at..].chars().next().unwrap_or_default();
                let expected = if open == NONE { "'{' to start a tree" } else { "'{' or '}' after a child" };
                return Err(locate(error!(Parse, "expected {expected}, but found {found:?}"), bytes, at));
            }
        }
        at += 1;
    }
    if open != NONE {
        return Err(locate(
            error!(Parse, "the tree that opens here is never closed: a '}}' is missing"),
            bytes,
            tree_start,
        ));
    }
    Ok(())
}

/// The label at the start of `text`, and how many bytes it takes there.
#[inline]
fn read_label<'a>(text: &'a str, unescaped: &'a mut Text) -> Allocated<(&'a str, usize)> {
    let plain = text
        .bytes()
        .position(|byte| matches!(byte, b'{' | b'}' | b'\\' | b'\n' | b'\r'))
        .unwrap_or(text.len());
    match text.as_bytes().get(plain) {
        None | Some(b'{' | b'}') => Ok((&text[..plain], plain)),
        _ => read_unusual_label(text, unescaped),
    }
}

fn read_unusual_label<'a>(text: &str, unescaped: &'a mut Text) -> Allocated<(&'a str, usize)> {
    let mut escaped = false;
    let ends_label = |byte: u8| {
        let ends = !escaped && matches!(byte, b'{' | b'}');
        escaped = !escaped && byte == b'\\';
        ends
    };
    let length = text.bytes().position(ends_label).unwrap_or(text.len());
    // White space that runs from a label over the end of its line is layout.
    let (written, trimmed) = (&text[..length], text[..length].trim_ascii_end());
    let mut rest = if written[trimmed.len()..].contains(['\n', '\r']) { trimmed } else { written };
    unescaped.clear();
    while let Some((before, after)) = rest.split_once('\\') {
        let (meaning, used) = match after.as_bytes().first() {
            Some(b'{' | b'}' | b'\\') => (&after[..1], 1),
            Some(b'n') => ("\n", 1),
            Some(b'r') => ("\r", 1),
            _ => ("\\", 0),
        };
        unescaped.push(before)?;
        unescaped.push(meaning)?;
        rest = &after[used..];
    }
    unescaped.push(rest)?;
    Ok((unescaped, length))
}

pub fn write(tree: &Tree, out: &mut Text) -> Allocated {
    tour(&tree.nodes).try_for_each(|visit| match visit {
        Visit::Enter(node) => {
            out.push("{")?;
            write_label(tree.label_of(node), out)
        }
        Visit::Leave(_) => out.push("}"),
    })
}

fn write_label(label: Label<'_>, out: &mut Text) -> Allocated {
    let Label::Name(name) = label else { return write!(out, "{label}") };
    name.chars().try_for_each(|character| match character {
        '{' | '}' | '\\' => write!(out, "\\{character}"),
        '\n' => out.push("\\n"),
        '\r' => out.push("\\r"),
        _ => out.push(character.encode_utf8(&mut [0; 4])),
    })
}
