//! Bracket notation: `{a{b}{c}}`.

use super::escapes;
use super::evidence::{Evidence, Sample};
use super::reading::Reading;
use super::resume::{Failure, read_cell, read_trees};
use super::text::{error_at, first_line, offset, opens_json};
use crate::support::error::Result;
use crate::support::memory::{Allocated, Text, collect};
use crate::tree::label::{Label, Palette};
use crate::tree::node::{Node, Visit, tour};
use crate::tree::{NONE, Tree};

pub fn evidence(sample: &Sample<'_>) -> Result<Option<Evidence>> {
    // The command escapes a brace in an id, and a quote that would start JSON.
    let is_printed =
        |(_, tree): (&str, &str)| first_line(tree).trim_ascii_end().ends_with('}') && !opens_json(tree);
    let has_id = || {
        sample
            .comments()
            .chain([sample.body])
            .any(|line| leading_id(line).is_some_and(|found| !found.0.starts_with(['(', '[', '\''])))
    };
    Ok(match !sample.start.starts_with('{') && leading_id(sample.start).is_some_and(is_printed) {
        true => Some(Evidence::Printed),
        false => (sample.body.starts_with('{') || has_id()).then_some(Evidence::Opening),
    })
}

pub fn read(reading: &mut Reading<'_>) -> Result<()> {
    let starts_tree =
        |line: &str| line.starts_with('{') || !line.starts_with([' ', '\t']) && leading_id(line).is_some();
    read_trees(reading, 0..reading.text.len(), starts_tree, |reading, unescaped, text, at| {
        let rest = &text[at..];
        let (id, tree) =
            if rest.starts_with('{') { ("", rest) } else { leading_id(rest).unwrap_or(("", rest)) };
        match tree.chars().next().unwrap_or_default() {
            '{' => {
                let end = read_tree(reading, text, offset(text, tree), unescaped)?;
                reading.close_tree(read_id(id, unescaped)?, offset(text, tree))?;
                Ok(end)
            }
            '#' => Ok(at + first_line(tree).len()),
            '}' => Err(error_at!(at, "this '}}' closes nothing").into()),
            found => Err(error_at!(at, "expected '{{' to start a tree, but found {found:?}").into()),
        }
    })
}

/// Gives the open tree the vertices of `cell`, which must hold exactly one tree. Places are bytes of the cell.
pub fn add_cell(reading: &mut Reading<'_>, cell: &str) -> Result<()> {
    read_cell(cell, '{', || read_tree(reading, cell, 0, &mut Text::default()))
}

/// If the text starts with columns that end in a tab and a tree, the first column and the text from the tree on.
fn leading_id(text: &str) -> Option<(&str, &str)> {
    let mut breaks = memchr::memchr3_iter(b'\t', b'\n', b'\r', text.as_bytes());
    let (columns, rest) =
        text.split_at(breaks.find(|&at| !text[at..].starts_with('\t') || text[at..].starts_with("\t{"))?);
    Some((columns.split('\t').next()?, rest.strip_prefix('\t')?))
}

/// An id has the escapes of a label, and two more: `\t`, and a backslash before a space that would be lost.
#[inline]
pub fn read_id<'a>(written: &'a str, unescaped: &'a mut Text) -> Allocated<&'a str> {
    if !written.contains('\\') {
        return Ok(written);
    }
    unescape(written, unescaped, |letter| match letter {
        b't' => Some("\t"),
        b' ' => Some(" "),
        _ => None,
    })
}

/// Reads the tree that opens at `start`, and returns where it ends.
#[inline]
fn read_tree(
    reading: &mut Reading<'_>,
    text: &str,
    start: usize,
    unescaped: &mut Text,
) -> Result<usize, Failure> {
    let (mut at, mut open) = (start, NONE);
    while let Some(&byte) = text.as_bytes().get(at) {
        at += 1;
        match byte {
            b'{' => {
                let (label, length) = read_label(&text[at..], unescaped)?;
                open = reading.add_vertex(open, label, at)?;
                at += length;
            }
            b'}' => {
                open = reading.trees().parent(open);
                if open == NONE {
                    return Ok(at);
                }
            }
            _ if byte.is_ascii_whitespace() => {}
            _ => {
                let found = text[at - 1..].chars().next().unwrap_or_default();
                return Err(
                    error_at!(at - 1, "expected '{{' or '}}' after a child, but found {found:?}").into()
                );
            }
        }
    }
    Err(Failure::Unclosed(error_at!(start, "the tree that opens here is never closed: a '}}' is missing")))
}

/// The label at the start of `text`, and how many bytes it takes there.
#[inline(always)]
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

#[cold]
fn read_unusual_label<'a>(text: &str, unescaped: &'a mut Text) -> Allocated<(&'a str, usize)> {
    let mut escaped = false;
    let ends_label = |byte: u8| {
        let ends = !escaped && matches!(byte, b'{' | b'}');
        escaped = !escaped && byte == b'\\';
        ends
    };
    let length = text.bytes().position(ends_label).unwrap_or(text.len());
    // White space that runs over the end of a line, before a label or after it, is layout.
    let is_layout = |space: &str| space.contains(['\n', '\r']);
    let mut rest = &text[..length];
    if is_layout(&rest[rest.trim_ascii_end().len()..]) {
        rest = rest.trim_ascii_end();
    }
    if is_layout(&rest[..rest.len() - rest.trim_ascii_start().len()]) {
        rest = rest.trim_ascii_start();
    }
    Ok((unescape(rest, unescaped, |_| None)?, length))
}

/// `also` gives the meaning of further escapes.
fn unescape<'a>(
    mut rest: &str,
    unescaped: &'a mut Text,
    also: fn(u8) -> Option<&'static str>,
) -> Allocated<&'a str> {
    unescaped.clear();
    while let Some((before, after)) = rest.split_once('\\') {
        let meaning = after.bytes().next().and_then(|letter| match letter {
            b'{' | b'}' | b'\\' | b'"' => Some(&after[..1]),
            _ => escapes::control(letter).or(also(letter)),
        });
        unescaped.push(before)?;
        unescaped.push(meaning.unwrap_or("\\"))?;
        rest = &after[usize::from(meaning.is_some())..];
    }
    unescaped.push(rest)?;
    Ok(unescaped)
}

pub fn write(tree: &Tree, out: &mut Text) -> Allocated {
    write_nodes(&tree.nodes, &tree.palette, out)
}

pub fn write_nodes(nodes: &[Node], palette: &Palette, out: &mut Text) -> Allocated {
    let is_plain = |byte: u8| !matches!(byte, b'{' | b'}' | b'"' | b'\\') && !escapes::is_needed(byte.into());
    tour(nodes).try_for_each(|visit| match visit {
        Visit::Enter(node) => match palette.label(nodes[node as usize].color) {
            Label::Number(number) => out.push("{").and_then(|()| out.push_number(number)),
            Label::Name(name) if name.bytes().all(is_plain) => out.push("{").and_then(|()| out.push(name)),
            Label::Name(name) => {
                // A quote at the very start could make the text JSON.
                let first_quote =
                    name.find('"').filter(|&at| node == 0 && name[..at].trim_ascii().is_empty());
                out.push("{")?;
                name.char_indices().try_for_each(|(at, character)| match character {
                    _ if matches!(character, '{' | '}') || Some(at) == first_quote => {
                        write!(out, "\\{character}")
                    }
                    _ => escapes::write(character, out),
                })
            }
        },
        Visit::Leave(_) => out.push("}"),
    })
}

/// Writes the subtree at a node, but no more than `most` characters of it. Returns whether that is all.
pub fn write_subtree(tree: &Tree, top: u32, most: usize, out: &mut Text) -> Allocated<bool> {
    let (all, start) = (&tree.nodes[top as usize..][..tree.nodes[top as usize].size as usize], out.len());
    let count = all.len().min(most) as u32;
    let own = |(node, at): (&Node, u32)| Node {
        parent: node.parent.wrapping_sub(top),
        size: node.size.min(count - at),
        ..*node
    };
    write_nodes(&collect(all.iter().zip(0..count).map(own))?, &tree.palette, out)?;
    let cut = out[start..].char_indices().nth(most).map(|(at, _)| start + at);
    out.truncate(cut.unwrap_or(out.len()));
    Ok(cut.is_none())
}
