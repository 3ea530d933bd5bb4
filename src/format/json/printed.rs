//! The lines that the `vcpc` command prints with `--json`, so that one command can read another's.
//!
//! Each is a flat object with a whole tree in bracket notation, as in `{"id": "fuel/Northport", "tree": "{port{farm}}"}`.

use super::keys::Keys;
use super::tape::{Value, text_of};
use crate::format::bracket;
use crate::format::reading::Reading;
use crate::format::text::{error_at, opens_json};
use crate::support::error::{Error, Result};
use crate::support::memory::Text;

/// The arrays that have an item for each vertex of the tree, and the attributes that they give.
const COLUMNS: [(&str, &str); 2] = [("vertices", "name"), ("weights", "weight")];

/// The tree of an object, if that is such a line. One with a label or a parent is a vertex.
pub fn tree_in<'t, 'a>(line: Value<'t, 'a>, keys: &Keys<'_>) -> Option<Value<'t, 'a>> {
    let tree = line
        .parts()
        .find(|member| member.matches("tree") == Some(true) && member.onwards().starts_with("\"{"))?;
    let is_vertex = [&keys.labels, keys.parent, keys.source].iter().any(|names| line.has(names));
    (tree.unboxed()?.inside().ends_with('}') && !is_vertex).then_some(tree)
}

pub fn read(
    line: Value<'_, '_>,
    tree: Value<'_, '_>,
    scratch: &mut Text,
    reading: &mut Reading<'_>,
) -> Result<()> {
    let cell = text_of(Some(tree), scratch)?;
    if opens_json(cell) {
        return Err(error_at!(
            tree.at,
            "this is JSON within JSON; print it with --to json or --json, but not both"
        ));
    }
    let in_string = |cause: Error| if cause.byte().is_some() { cause.at_byte(tree.at) } else { cause };
    bracket::add_cell(reading, cell).map_err(in_string)?;
    let size = reading.trees().open().len();
    for (key, name) in COLUMNS {
        let Some(array) = line.get(key)?.filter(|array| array.is_array()) else { continue };
        let attribute @ Some(_) = reading.attribute(name)? else { continue };
        if array.parts().count() != size {
            return Err(error_at!(
                array.at,
                "there are {} {key} for a tree of {size} vertices",
                array.parts().count()
            ));
        }
        (0..)
            .zip(array.parts())
            .try_for_each(|(vertex, value)| reading.set(attribute, vertex, text_of(Some(value), scratch)?))?;
    }
    reading.close_tree(text_of(line.get("id")?, scratch)?, line.at)
}
