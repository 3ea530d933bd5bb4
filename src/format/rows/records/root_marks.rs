//! The words that have marked roots, such as `NA` and `-1`.

use super::{Group, Records, Style};
use crate::format::plan::Setting;
use crate::format::reading::Reading;
use crate::format::rows::spelling::marks_root;
use crate::format::text::error_at;
use crate::support::error::Result;
use crate::support::memory::{Allocated, Text};
use crate::support::names::Excerpt;
use crate::tree::NONE;

impl Records {
    /// Goes over a group that has been linked. In an edge list any word could be a vertex, so there a mark gets a warning.
    pub(super) fn note_marks(
        &mut self,
        reading: &mut Reading<'_>,
        group: Group<'_>,
        style: Style<'_>,
    ) -> Result<()> {
        if self.doubted.is_empty() && reading.draft.is_none() {
            return Ok(());
        }
        let [mut text, mut scratch] = <[Text; 2]>::default();
        for (vertex, &parent) in (0..group.count as u32).zip(&self.links.parents) {
            let record = self.list[group.record(vertex) as usize];
            let word = self.ids.text(record.parent, &mut text)?;
            if word.is_empty() || record.parent == record.id || !marks_root(word, &mut scratch)? {
                continue;
            }
            if parent == NONE && matches!(style, Style::Edges(_)) {
                let (at, word) = (self.place(group.record(vertex)), Excerpt(word));
                reading.parsed.warnings.add("missing", || {
                    error_at!(at, "the source {word} is taken for a missing value; confirm that with --missing {word}, or \
                                   make it a vertex with --missing \"\"")
                })?;
            }
            self.marks[usize::from(parent != NONE)].id(word)?;
        }
        Ok(())
    }

    /// No list of words will do where one of them is a name too, or has a comma.
    pub(super) fn enter_marks_in_plan(&self, reading: &mut Reading<'_>) -> Allocated {
        let ([marks, names], mut words) = (&self.marks, Text::default());
        marks.iter().try_for_each(|word| write!(words, ",{word}"))?;
        let will_do = marks.iter().all(|word| names.find(word).is_none() && !word.contains(','));
        reading.choose(Setting::Missing, will_do.then(|| words.get(1..).unwrap_or_default()))
    }
}
