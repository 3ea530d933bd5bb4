//! The names of leaves. A tree may give a leaf by a key of its block's TRANSLATE table, or by its number among the
//! *taxa* that TAXLABELS lists.

use super::commands::next_word;
use crate::format::newick::scanner::Scanner;
use crate::format::text::error_at;
use crate::support::error::Result;
use crate::support::hashing::{Map, StringIds};
use crate::support::memory::{Allocated, Grow, Text};
use crate::support::meter::Meter;
use crate::support::names::Excerpt;

#[derive(Default)]
struct TaxonList {
    names: StringIds,
    /// For each taxon in order, its place in `names`.
    taxa: Vec<u32>,
    /// NEXUS has no letter case. These are the names in lower case, and for each the first that gives it.
    folded: StringIds,
    firsts: Vec<u32>,
}

impl TaxonList {
    fn push(&mut self, name: &str) -> Result<()> {
        let (place, folded) = (self.names.id(name)?, self.folded.id(&fold(name)?)?);
        self.firsts.try_resize(self.firsts.len().max(folded as usize + 1), place)?;
        Ok(self.taxa.try_push(place)?)
    }

    /// The place in `names` of a name in any letter case.
    #[inline]
    fn find(&self, name: &str) -> Result<Option<u32>> {
        match self.names.find(name) {
            None if !self.taxa.is_empty() => {
                Ok(self.folded.find(&fold(name)?).map(|folded| self.firsts[folded as usize]))
            }
            exact => Ok(exact),
        }
    }

    fn get(&self, index: usize) -> Option<&str> {
        self.taxa.get(index).map(|&name| self.names.get(name))
    }
}

fn fold(name: &str) -> Allocated<Text> {
    let mut folded = Text::default();
    name.chars().flat_map(char::to_lowercase).try_for_each(|letter| folded.push_char(letter)).map(|()| folded)
}

#[derive(Default)]
pub struct Taxa {
    lists: Vec<TaxonList>,
    /// The list that is in use: the last, unless LINK names another by its block's title.
    linked: Option<usize>,
    titles: StringIds,
    list_of_title: Map<u32, usize>,
    title: Option<u32>,
    keys: TaxonList,
    /// The taxon of each key.
    translations: TaxonList,
}

impl Taxa {
    pub fn begin_block(&mut self) {
        (self.keys, self.translations, self.title) = Default::default();
        self.linked = self.lists.len().checked_sub(1);
    }

    pub fn read_title(&mut self, scanner: &mut Scanner<'_>, word: &mut Text) -> Result<()> {
        next_word(scanner, word)?;
        self.title = Some(self.titles.id(word)?);
        Ok(())
    }

    pub fn read_link(&mut self, scanner: &mut Scanner<'_>, word: &mut Text) -> Result<()> {
        while next_word(scanner, word)?.is_some() {
            let is_taxa = word.eq_ignore_ascii_case("taxa");
            if scanner.take(b'=')? && next_word(scanner, word)?.is_some() && is_taxa {
                let list = self.titles.find(word).and_then(|title| self.list_of_title.get(title));
                self.linked = list.or(self.linked.filter(|_| self.lists.len() == 1));
            }
        }
        Ok(())
    }

    pub fn read_labels(
        &mut self,
        scanner: &mut Scanner<'_>,
        word: &mut Text,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let mut list = TaxonList::default();
        while next_word(scanner, word)?.is_some() {
            meter.tick(1)?;
            list.push(word)?;
            scanner.take(b',')?;
        }
        if let Some(title) = self.title {
            *self.list_of_title.entry(title, 0)? = self.lists.len();
        }
        self.linked = Some(self.lists.len());
        Ok(self.lists.try_push(list)?)
    }

    pub fn read_table(
        &mut self,
        scanner: &mut Scanner<'_>,
        word: &mut Text,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        (self.keys, self.translations) = Default::default();
        while let Some(at) = next_word(scanner, word)? {
            meter.tick(1)?;
            self.keys.push(word)?;
            if self.keys.names.len() != self.keys.taxa.len() {
                return Err(error_at!(at, "the translate table has {} twice", Excerpt(word)));
            }
            next_word(scanner, word)?
                .ok_or_else(|| error_at!(at, "this key of the translate table has no name"))?;
            let listed = self.linked.map(|list| &self.lists[list]);
            let place = listed.map(|list| list.find(word)).transpose()?.flatten();
            self.translations.push(listed.zip(place).map_or(word, |(list, place)| list.names.get(place)))?;
            if !scanner.take(b',')? {
                break;
            }
        }
        match scanner.peek()? {
            None | Some(b';') => Ok(()),
            _ => Err(error_at!(
                scanner.at,
                "expected ',' or ';' in the translate table; a name with spaces needs single quotes"
            )),
        }
    }

    /// The name of the leaf that is written as `word` at byte `at`, if that is known.
    #[inline]
    pub fn translate(&self, word: &str, at: usize) -> Result<Option<&str>> {
        if let Some(key) = self.keys.names.find(word) {
            return Ok(self.translations.get(key as usize));
        }
        let list = self.linked.map(|list| &self.lists[list]);
        for list in list.into_iter().chain([&self.translations]) {
            if let Some(place) = list.find(word)? {
                return Ok(Some(list.names.get(place)));
            }
        }
        if word.is_empty() || !word.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(self.keys.find(word)?.and_then(|key| self.translations.get(key as usize)));
        }
        let Some(list) = list else {
            let has_table = !self.keys.taxa.is_empty();
            return if has_table {
                Err(error_at!(at, "the translate table has no taxon {}", Excerpt(word)))
            } else {
                Ok(None)
            };
        };
        match word.parse::<usize>().ok().and_then(|number| list.get(number.checked_sub(1)?)) {
            None => Err(error_at!(at, "there is no taxon {}: {} are listed", Excerpt(word), list.taxa.len())),
            name => Ok(name),
        }
    }
}
