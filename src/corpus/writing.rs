//! A corpus as text.

use super::Corpus;
use super::expand::Expanded;
use crate::format::{self, writer};
use crate::support::error::Result;
use crate::support::lists::{Lists, Strings};
use crate::support::memory::{Grow, Text, collect_results};
use crate::support::meter::{Job, Meter};
use crate::support::options::{Format, Options, Siblings};
use crate::tree::Tree;

impl Corpus {
    /// Every tree as [`Tree::write`] has it, each on a line of its own, without ids.
    pub fn write(&self, options: &Options<'_>) -> Result<String> {
        let (write, job, mut text) =
            (writer(&self.trees.attributes, options)?, Job::new(options), Text::default());
        let mut meter = job.meter();
        meter.begin(self.size())?;
        if matches!(options.format, Format::Auto | Format::Bracket) && options.siblings == Siblings::Unordered
        {
            return self.write_brackets(&mut meter);
        }
        // A tree may have few of very many attributes, so each takes only those that it has values for.
        let (columns, mut holders) = (&self.trees.attributes.columns, Vec::new());
        for (place, column) in (0..).zip(columns) {
            let mut end = 0;
            for (vertex, _) in column.cells() {
                if vertex as usize >= end {
                    let tree = self.trees.ending_by(vertex as usize);
                    end = self.trees.range(tree).end;
                    holders.try_push((tree as u32, place))?;
                }
                meter.tick(1)?;
            }
        }
        for (index, held) in Lists::<u32>::group(self.size(), holders.iter().copied())?.iter().enumerate() {
            let (parents, colors) = self.trees.get(index);
            let mut tree = Tree::labelled(parents, colors, |color| self.palette.label(color))?;
            tree.attributes.columns = collect_results(
                held.iter().map(|&place| columns[place as usize].gather(self.trees.range(index))),
            )?;
            write(&*tree.arranged(options)?, &mut text)?;
            text.push("\n")?;
            meter.reach(index);
            meter.tick(8 * tree.size())?;
        }
        Ok(text.into_string())
    }

    /// Bracket notation shows no attributes, so each class is written once, straight from its shape.
    fn write_brackets(&self, meter: &mut Meter<'_>) -> Result<String> {
        let (mut lines, mut line, mut expanded) = (Strings::default(), Text::default(), Expanded::default());
        for class in 0..self.class_count() as u32 {
            line.clear();
            format::write_brackets(expanded.of(self, class)?, &self.palette, &mut line)?;
            line.push("\n")?;
            lines.push(&line)?;
            meter.reach(self.representatives[class as usize] as usize);
            meter.tick(line.len())?;
        }
        let mut text = Text::default();
        for &class in self.classes() {
            text.push(lines.get(class as usize))?;
            meter.tick(4)?;
        }
        Ok(text.into_string())
    }
}
