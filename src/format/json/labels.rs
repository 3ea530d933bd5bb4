//! The key of the labels in nested trees and graphs. It is chosen once for a text, from its first trees.

use super::keys::Keys;
use super::tape::{Value, text_of};
use super::write::START;
use crate::format::plan::Setting;
use crate::format::reading::Reading;
use crate::format::rows::fields::{Tally, choose, usual_names, warn_of_empty_labels};
use crate::format::text::error_at;
use crate::support::error::Result;
use crate::support::memory::{Text, collect};
use crate::support::names::Excerpt;
use crate::support::options::{Coloring, Field, Options};

/// The *candidates* for the labels are these, and then the keys of ids. A set of them has a bit for each.
const USUAL: &[&str] = usual_names(Field::Label);

/// What the first trees have under the usual keys.
#[derive(Default)]
pub struct Census {
    pub vertices: usize,
    tallies: [Tally<'static>; USUAL.len()],
    /// For each, the candidates that are in some tree with it.
    beside: [u32; USUAL.len()],
    /// Our own writer gives empty labels on purpose.
    is_written: bool,
}

impl Census {
    pub fn add_tree<'t, 'a: 't>(
        &mut self,
        vertices: impl Iterator<Item = Value<'t, 'a>>,
        keys: &Keys<'_>,
    ) -> Result<()> {
        let mut in_tree = 0;
        for vertex in vertices {
            self.vertices += 1;
            self.is_written |= vertex.onwards().starts_with(START);
            for member in vertex.parts() {
                for (place, _) in
                    USUAL.iter().chain(keys.id).enumerate().filter(|(_, name)| member.matches(name).is_some())
                {
                    in_tree |= 1 << place;
                    let Some(tally) = self.tallies.get_mut(place) else { continue };
                    if tally.present == 0 {
                        (tally.name, tally.at) = (USUAL[place], member.key_at());
                    }
                    tally.present += 1;
                    tally.filled += usize::from(
                        member
                            .unboxed()
                            .is_none_or(|value| !matches!(value.written(), "null" | "NaN" | "\"\"")),
                    );
                }
            }
        }
        (0..USUAL.len())
            .filter(|place| in_tree >> place & 1 == 1)
            .for_each(|place| self.beside[place] |= in_tree);
        Ok(())
    }

    pub fn choose(self, reading: &mut Reading<'_>) -> Result<Labels> {
        let places = collect((0..USUAL.len()).filter(|&place| self.tallies[place].present > 0))?;
        if places.is_empty() {
            return Ok(Labels::default());
        }
        let (tallies, warnings) =
            (collect(places.iter().map(|&place| self.tallies[place]))?, &mut reading.parsed.warnings);
        let place = places[choose(&tallies, self.vertices, "label", warnings)?];
        if self.tallies[place].filled == 0 && !self.is_written && reading.options.coloring != Coloring::Shape
        {
            warn_of_empty_labels(USUAL[place], self.tallies[place].at, warnings)?;
        }
        Ok(Labels { key: &USUAL[place..=place], beside: self.beside[place] })
    }
}

/// The choice, unless the options name a key.
#[derive(Clone, Copy, Default)]
pub struct Labels {
    /// One name, or none if the first trees have none.
    key: &'static [&'static str],
    /// A tree that lacks the key may have another word for it. These candidates are not that, since they stand beside it.
    beside: u32,
}

impl Labels {
    /// The key to look for first, as one name or none.
    pub fn key<'k>(self, keys: &'k Keys<'_>, options: &Options<'_>) -> &'k [&'k str] {
        if options.named(Field::Label).is_some() { &keys.labels[..1] } else { self.key }
    }

    /// Warns if a vertex has a key that comes before the chosen one, and that the first trees did not have.
    #[inline]
    pub fn warn_of_better_key(self, vertex: Value<'_, '_>, reading: &mut Reading<'_>) -> Result<()> {
        let ([key], None) = (self.key, reading.options.named(Field::Label)) else { return Ok(()) };
        let mut better = USUAL.iter().take_while(|&name| name != key).enumerate();
        match better.find(|&(place, name)| self.beside >> place & 1 == 0 && vertex.has(&[name])) {
            Some((_, other)) => reading.warn(
                "label",
                vertex.at,
                format_args!(
                    "this tree has {}, but {} is its label, as in the first trees; choose with --label",
                    Excerpt(other),
                    Excerpt(key)
                ),
            ),
            None => Ok(()),
        }
    }

    /// Labels the open tree, whose vertices these are. Returns the keys that the labels are made of.
    pub fn apply<'k, 't, 'a: 't>(
        self,
        vertices: impl Iterator<Item = Value<'t, 'a>> + Clone,
        keys: &'k Keys<'_>,
        scratch: &mut [Text; 2],
        reading: &mut Reading<'_>,
    ) -> Result<&'k [&'k str]> {
        let (named, first) =
            (reading.options.named(Field::Label), vertices.clone().next().map_or(0, |vertex| vertex.at));
        let wanted = self.key(keys, reading.options);
        let is_there = |names: &[&str]| vertices.clone().any(|vertex| vertex.has(names));
        let parts = match named {
            _ if is_there(wanted) => {
                vertices.clone().take(1).try_for_each(|vertex| self.warn_of_better_key(vertex, reading))?;
                wanted
            }
            Some(_) if is_there(&keys.labels[1..]) => &keys.labels[1..],
            _ if reading.options.coloring == Coloring::Shape => &[],
            Some(name) => {
                return Err(error_at!(first, "no vertex of this tree has the key {}", Excerpt(name)));
            }
            None => {
                let others = USUAL.chunks(1).chain(keys.id.chunks(1)).enumerate();
                let other = others
                    .filter(|(place, _)| self.beside >> place & 1 == 0)
                    .find(|(_, name)| is_there(name));
                match (other, self.key) {
                    (Some((_, [other])), [key]) => {
                        let [key, other] = [key, other].map(|name| Excerpt(name));
                        reading.warn(
                            "label",
                            first,
                            format_args!(
                                "this tree has no {key}, so {other} is its label; choose with --label"
                            ),
                        )?;
                    }
                    (None, []) => refuse_other_keys(vertices.clone(), keys)?,
                    _ => {}
                }
                other.map_or(&[][..], |other| other.1)
            }
        };
        reading.choose(Setting::LABEL, parts.first().copied())?;
        let [label, part] = scratch;
        for (place, vertex) in (reading.trees().open().start..).zip(vertices) {
            reading.trees().colors[place] = match parts {
                [name] => reading.label_id(text_of(vertex.get(name)?, label)?, vertex.at)?,
                _ => {
                    label.clear();
                    parts.iter().try_for_each(|name| {
                        Result::<_>::Ok(write!(label, "+{}", text_of(vertex.get(name)?, part)?)?)
                    })?;
                    reading.label_id(label.get(1..).unwrap_or_default(), vertex.at)?
                }
            };
        }
        Ok(parts)
    }
}

/// Vertices may have no labels only if they have nothing that could be one.
fn refuse_other_keys<'t, 'a: 't>(
    vertices: impl Iterator<Item = Value<'t, 'a>>,
    keys: &Keys<'_>,
) -> Result<()> {
    let is_other = |member: &Value<'_, '_>| !member.has_key(&keys.children) && !member.has_key(keys.tree);
    vertices.flat_map(Value::parts).find(is_other).map_or(Ok(()), |member| {
        Err(error_at!(
            member.key_at(),
            "no key is named \"label\" or \"name\"; name the label field, as in --label {}, or read any JSON as a tree \
             with --from document",
            Excerpt(member.key().inside())
        ))
    })
}
