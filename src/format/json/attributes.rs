//! From the members of an object to the attributes of a vertex.

use super::keys::is_asked_for;
use super::tape::Value;
use super::write::attribute_of_key;
use crate::format::reading::Reading;
use crate::support::error::Result;
use crate::support::hashing::StringIds;
use crate::support::memory::Text;

/// What the members of some objects are.
#[derive(Default)]
pub struct Members<'k> {
    /// The keys that the label is made of.
    pub labels: &'k [&'k str],
    /// The keys of the children. These are never copied into a value, which would take quadratic room.
    pub children: &'k [&'k str],
    /// For edges, the keys that the nodes have. A member with one of them is called `edge.KEY`.
    pub taken: Option<&'k StringIds>,
    /// Whether our own writer gave them.
    pub is_written: bool,
}

impl Members<'_> {
    /// Gives them to a vertex of the open tree. One that the tree already shows is kept only if it is asked for by name.
    pub fn set(
        &self,
        object: Value<'_, '_>,
        vertex: u32,
        is_shown: impl Fn(Value<'_, '_>) -> bool,
        [key, value]: &mut [Text; 2],
        reading: &mut Reading<'_>,
    ) -> Result<()> {
        let is_boxed = object.parts().all(Value::is_container);
        for member in object.parts() {
            // Beside `label`, `Label` is an attribute.
            let is_label = |name: &&str| {
                member.matches(name).is_some()
                    && object
                        .get(name)
                        .is_ok_and(|found| found.is_some_and(|found| found.index == member.index))
            };
            if (self.labels.iter().any(is_label) || is_shown(member) || member.has_key(self.children))
                && !is_asked_for(member, reading.options)
            {
                continue;
            }
            let mut name = member.key().text(key)?;
            if self.taken.is_some_and(|taken| taken.find(name).is_some()) {
                value.clear();
                write!(value, "edge.{name}")?;
                name = value;
            }
            let attribute = reading.attribute(if self.is_written { attribute_of_key(name) } else { name })?;
            if attribute.is_some() && !member.has_key(self.children) {
                value.clear();
                let borrowed = member.attribute(is_boxed, value)?;
                reading.set(attribute, vertex, borrowed.unwrap_or(value))?;
            }
        }
        Ok(())
    }
}
