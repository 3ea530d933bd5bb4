//! Writing a tree as nested objects.

use super::syntax::number_length;
use crate::format::rows::fields::usual_names;
use crate::support::memory::{Allocated, Text};
use crate::support::names::same_name;
use crate::support::options::Field;
use crate::tree::Tree;
use crate::tree::label::Label;
use crate::tree::node::{Visit, tour};

/// How every vertex starts.
pub const START: &str = "{\"label\":";
/// How a tree of one vertex ends if it could otherwise pass for a record, as with an attribute `parent`.
pub const LONE_END: &str = ",\"children\":[]}";

/// Goes before the name of an attribute that would be taken for a key of the tree itself.
const ESCAPE: &str = "attribute.";

pub fn needs_escape(attribute: &str) -> bool {
    ["label", "children"].iter().any(|key| same_name(key, attribute.trim_start_matches(ESCAPE)))
}

/// The attribute that was written under a key.
pub fn attribute_of_key(key: &str) -> &str {
    key.strip_prefix(ESCAPE).filter(|name| needs_escape(name)).unwrap_or(key)
}

pub fn write(tree: &Tree, out: &mut Text) -> Allocated {
    tour(&tree.nodes).try_for_each(|visit| match visit {
        Visit::Enter(node) => {
            if node > 0 {
                out.push(if tree.nodes[node as usize].parent + 1 == node { ",\"children\":[" } else { "," })?;
            }
            out.push(START)?;
            match tree.label_of(node) {
                Label::Name(name) => write_string(name, out)?,
                number => write!(out, "{number}")?,
            }
            write_attributes(tree, node, out)
        }
        Visit::Leave(node) if tree.nodes[node as usize].size > 1 => out.push("]}"),
        Visit::Leave(node) => out.push(if node == 0 && looks_like_record(tree) { LONE_END } else { "}" }),
    })
}

fn write_attributes(tree: &Tree, node: u32, out: &mut Text) -> Allocated {
    for column in &tree.attributes.columns {
        let value = column.get(tree.vertices[node as usize] as usize);
        if !value.is_empty() {
            out.push(",\"")?;
            out.push(if needs_escape(column.name()) { ESCAPE } else { "" })?;
            write_inside(column.name(), out)?;
            out.push("\":")?;
            if number_length(value) == Some(value.len()) {
                out.push(value)
            } else {
                write_string(value, out)
            }?;
        }
    }
    Ok(())
}

fn looks_like_record(tree: &Tree) -> bool {
    let keys = [Field::Parent, Field::Source].into_iter().flat_map(usual_names);
    let mut present = tree.attributes.columns.iter().filter(|column| !column.get(0).is_empty());
    present.any(|column| keys.clone().any(|key| same_name(key, column.name())))
}

pub fn write_string(text: &str, out: &mut Text) -> Allocated {
    out.push("\"")?;
    write_inside(text, out)?;
    out.push("\"")
}

fn write_inside(text: &str, out: &mut Text) -> Allocated {
    text.chars().try_for_each(|character| match character {
        '"' | '\\' => write!(out, "\\{character}"),
        ..' ' => write!(out, "\\u{:04x}", u32::from(character)),
        _ => out.push_char(character),
    })
}
