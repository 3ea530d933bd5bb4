//! The keys that the reader of trees looks for.

use super::tape::Value;
use crate::format::rows::fields::{end_names, names};
use crate::format::text::error_at;
use crate::support::error::Result;
use crate::support::memory::{Allocated, collect};
use crate::support::names::{Excerpt, same_name};
use crate::support::options::{ALL_ATTRIBUTES, Field, Options};

pub struct Keys<'a> {
    /// All of these hold children: `left,right` gives itself, `left` and `right`.
    pub children: Vec<&'a str>,
    /// Likewise `kind+role` gives itself and its parts. Unless the label is named, these are the usual names.
    pub labels: Vec<&'a str>,
    pub id: &'a [&'a str],
    pub parent: &'a [&'a str],
    pub tree: &'a [&'a str],
    pub source: &'a [&'a str],
    pub target: &'a [&'a str],
}

impl<'a> Keys<'a> {
    pub fn new(options: &'a Options<'a>) -> Allocated<Self> {
        let with_parts = |field, joiner| {
            let parts = options
                .named(field)
                .filter(|name| name.contains(joiner))
                .into_iter()
                .flat_map(|name| name.split(joiner));
            collect(names(field, options).iter().copied().chain(parts))
        };
        let ([id, parent, tree], [source, target]) =
            ([Field::Id, Field::Parent, Field::Tree].map(|field| names(field, options)), end_names(options));
        let (children, labels) = (with_parts(Field::Children, ',')?, with_parts(Field::Label, '+')?);
        Ok(Self { children, labels, id, parent, tree, source, target })
    }

    /// Whether an object has children in it.
    #[inline]
    pub fn nests(&self, object: Value<'_, '_>) -> bool {
        let holds_vertex = |value: Value<'_, '_>| {
            value.parts().next().is_some_and(|first| value.is_object() || first.is_object())
        };
        object.parts().any(|member| member.has_key(&self.children) && holds_vertex(member))
    }
}

/// Refuses a text in which a key that the options name is nowhere. Single trees may well lack one.
pub fn check_named_keys(text: &str, start: usize, options: &Options<'_>) -> Result<()> {
    // Any string will do, since a data frame may have its names as values. One that may have escapes is left to the reader.
    let is_there = |name: &str| {
        !name.bytes().all(|byte| matches!(byte, b' '..=b'~') && !b"\"\\/".contains(&byte))
            || text.split('"').any(|string| same_name(string, name))
    };
    let are_all_leaves =
        || text.lines().all(|line| line.matches('{').count() <= 1 && !line.starts_with([' ', '\t']));
    for field in
        [Field::Label, Field::Id, Field::Parent, Field::Tree, Field::Source, Field::Target, Field::Children]
    {
        let Some(name) = options.named(field) else { continue };
        let absent =
            name.split(if field == Field::Children { ',' } else { '+' }).find(|part| !is_there(part));
        if let Some(absent) =
            absent.filter(|_| !(is_there(name) || field == Field::Children && are_all_leaves()))
        {
            return Err(error_at!(start, "there is no key {}", Excerpt(absent)));
        }
    }
    Ok(())
}

/// Whether the options ask for a member as an attribute, by its name.
pub fn is_asked_for(member: Value<'_, '_>, options: &Options<'_>) -> bool {
    options.attributes.iter().any(|&name| name != ALL_ATTRIBUTES && member.matches(name).is_some())
}
