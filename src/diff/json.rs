//! The edits as JSON Lines.

use super::edits::{EditKind, Edits};
use super::paths::Paths;
use crate::format::write_json_string;
use crate::support::error::Result;
use crate::support::memory::Text;
use crate::support::meter::Meter;

pub fn write(edits: &Edits, meter: &mut Meter<'_>) -> Result<String> {
    let (paths, [mut out, mut text]) =
        ([Paths::new(&edits.sides[0])?, Paths::new(&edits.sides[1])?], <[Text; 2]>::default());
    for (index, &entry) in edits.list.iter().enumerate() {
        let edit = edits.edit(index);
        let (word, sides) = match edit.kind {
            EditKind::Delete => ("delete", 0..1),
            EditKind::Insert => ("insert", 1..2),
            EditKind::Relabel => ("relabel", 0..2),
            EditKind::Attribute => ("attribute", 0..2),
        };
        write!(out, "{{\"edit\":\"{word}\"")?;
        for (key, vertex) in [("a", edit.a), ("b", edit.b)] {
            match vertex {
                Some(vertex) => write!(out, ",\"{key}\":{vertex}"),
                None => write!(out, ",\"{key}\":null"),
            }?;
        }
        let mut put = |key: &str, value: &str| {
            write!(out, ",\"{key}\":").and_then(|()| write_json_string(value, &mut out))
        };
        text.clear();
        paths[sides.start].write(entry.nodes[sides.start], &mut text)?;
        put("path", &text)?;
        edit.attribute.map_or(Ok(()), |name| put("attribute", name))?;
        for side in sides {
            let label = || edits.sides[side].tree.label_of(entry.nodes[side]);
            let value = if edit.attribute.is_some() {
                edits.value(entry, side)
            } else {
                label().as_text(&mut text)?
            };
            put(["from", "to"][side], value)?;
        }
        edits.change(entry).map_or(Ok(()), |change| write!(out, ",\"change\":{change}"))?;
        out.push("}\n")?;
        meter.tick(256)?;
    }
    Ok(out.into_string())
}
