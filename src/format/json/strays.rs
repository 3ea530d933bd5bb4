//! Subtrees under keys that are not read as children, which must not be left out in silence.
//!
//! A *stray* is a member that holds objects, but not under the children key. In
//! `{"name": "r", "owner": {"name": "x"}, "left": {"name": "a"}}` there are two, and only `left` seems to hold a subtree.

use super::keys::{Keys, is_asked_for};
use super::tape::Value;
use super::write::START;
use crate::format::reading::Reading;
use crate::format::text::error_at;
use crate::support::error::{Error, Result};
use crate::support::names::Excerpt;
use crate::support::options::{Field, Format, Options};
use crate::support::warnings::Warnings;

/// Keys that by their names hold subtrees,
#[rustfmt::skip]
const BRANCH_KEYS: &[&str] = &[
    "left", "right", "lhs", "rhs", "yes", "no", "then", "else", "child", "children", "kids", "child_nodes", "nodes", "subtree",
    "subtrees", "branches", "operand", "operands", "left_child", "right_child",
];
/// and keys that describe their vertex.
#[rustfmt::skip]
const METADATA_KEYS: &[&str] = &[
    "meta", "metadata", "data", "info", "attributes", "attrs", "properties", "props", "style", "owner", "author", "authors",
    "user", "tags", "labels", "parent",
];

/// Whether a stray has children of its own, under the children key or under its own key again.
fn branches(stray: Value<'_, '_>, keys: &Keys<'_>) -> bool {
    let key = stray.key().inside();
    stray
        .descendants()
        .any(|inner| inner.has_key(&keys.children) || inner.is_container() && inner.has_key(&[key]))
}

fn has_label(stray: Value<'_, '_>, keys: &Keys<'_>) -> bool {
    stray.descendants().any(|inner| inner.has_key(&keys.labels))
}

fn describe(stray: Value<'_, '_>) -> Error {
    let (written, key) = (stray.key().inside(), Excerpt(stray.key().inside()));
    let plain = if written.len() < 60 && written.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        written
    } else {
        "KEY"
    };
    error_at!(
        stray.key_at(),
        "what is under {key} is left out; if {key} holds the children, name it with --children (several keys as in \
         left,right); if the whole tree, take it out with `jq .{plain}`; and otherwise add it to --attributes"
    )
}

/// Warns of a stray that seems to hold a subtree.
pub fn warn_of(
    vertex: Value<'_, '_>,
    stray: Value<'_, '_>,
    keys: &Keys<'_>,
    options: &Options<'_>,
    warnings: &mut Warnings,
) -> Result<()> {
    // Where a vertex has only an id, so may its children.
    let is_vertex = has_label(stray, keys)
        || !vertex.has(&keys.labels) && stray.descendants().any(|inner| inner.has_key(keys.id));
    if is_vertex && !is_asked_for(stray, options) && (!stray.has_key(METADATA_KEYS) || branches(stray, keys))
    {
        warnings.add(stray.key().written(), || describe(stray))?;
    }
    Ok(())
}

/// Refuses a stray of a vertex without the children key, if the children are evidently there instead. In a text that is
/// `all_leaves`, less evidence will do.
pub fn refuse(
    vertex: Value<'_, '_>,
    stray: Value<'_, '_>,
    all_leaves: bool,
    keys: &Keys<'_>,
    options: &Options<'_>,
) -> Result<()> {
    let is_like_vertex = |member: &Value<'_, '_>| member.has(&keys.labels) && !member.has_key(METADATA_KEYS);
    let has_children = match all_leaves {
        false => has_label(stray, keys) && stray.has_key(BRANCH_KEYS),
        true if stray.has_key(METADATA_KEYS) => has_label(stray, keys) && branches(stray, keys),
        true if stray.is_array() => stray.parts().any(Value::is_object),
        true => {
            stray.has_key(BRANCH_KEYS) && stray.parts().next().is_some()
                || branches(stray, keys)
                || is_like_vertex(&stray) && vertex.parts().filter(is_like_vertex).nth(1).is_some()
        }
    };
    if has_children && !is_asked_for(stray, options) { Err(describe(stray)) } else { Ok(()) }
}

/// Warns that a text of nothing but leaves may be no trees at all. Two `package.json` files would compare as equal.
pub fn warn_of_document(
    leaf: Value<'_, '_>,
    labels: &[&str],
    keys: &Keys<'_>,
    reading: &mut Reading<'_>,
) -> Result<()> {
    let options = reading.options;
    let is_meant = options.format != Format::Auto
        || options.named(Field::Label).is_some()
        || leaf.onwards().starts_with(START);
    let is_lost = |member: &Value<'_, '_>| {
        let is_used = [labels, keys.tree, keys.id, &keys.children].iter().any(|names| member.has_key(names));
        !is_used && !is_asked_for(*member, options) && (!is_meant || member.unboxed().is_none())
    };
    leaf.parts().find(is_lost).map_or(Ok(()), |lost| {
        let key = Excerpt(lost.key().inside());
        reading.warn("document", lost.key_at(), format_args!(
            "each tree here is one vertex, and {key} is left out; read any JSON as a tree with --from document, or name \
             the keys of links with --children, --parent or --source"
        ))
    })
}
