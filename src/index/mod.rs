//! A list of trees that grows one tree at a time, and can be asked between any two.
//!
//! Classes are found by their keys, in a hash table. Neighbours are found in `parts`.

mod parts;

use std::fmt;

use crate::corpus::{Corpus, CorpusBuilder};
use crate::distance::{self, Measure, Neighbors, radius_of};
use crate::support::error::{Result, check_index};
use crate::support::hashing::IdTable;
use crate::support::lists::Lists;
use crate::support::memory::{Allocated, Grow, collect};
use crate::support::meter::{Job, Meter};
use crate::support::options::Options;
use crate::tree::{NONE, Tree};
use parts::Parts;

/// Trees with their ids, for a program that sees them one at a time. Trees are numbered as they are added, and classes in
/// order of first appearance, as in a [`Corpus`]. Any number of threads may ask while none adds.
///
/// ```
/// use vcpc::{Index, Measure, Options, Tree};
///
/// let mut index = Index::new(None)?;
/// assert_eq!(index.add(&"{r{a}{b}}".parse()?, "first")?, 0);
/// assert_eq!(index.add(&"{r{b}{a}}".parse()?, "second")?, 0);
/// assert_eq!(index.class_size(0)?, 2);
///
/// let new: Tree = "{r{a}}".parse()?;
/// assert_eq!(index.find(&new)?, None);
/// let nearest = index.nearest(&new, 1, Measure::Edit, &Options::new())?;
/// assert_eq!((index.id(nearest.trees[0])?, nearest.distances[0]), ("first", 1.0));
/// # Ok::<(), vcpc::Error>(())
/// ```
#[derive(Default)]
pub struct Index {
    trees: CorpusBuilder,
    members: Vec<Member>,
    /// These three go by class, and the table finds a class by its key.
    classes: Vec<Class>,
    representatives: Vec<u32>,
    keys: Lists<u8>,
    table: IdTable,
    parts: Parts,
}

/// A tree, as one of its class.
#[derive(Clone, Copy)]
struct Member {
    class: u32,
    /// The next tree of that class, or `NONE`.
    next: u32,
}

#[derive(Clone, Copy)]
struct Class {
    size: u32,
    last_tree: u32,
}

impl Index {
    /// An index with copies of the trees of a corpus, or with none.
    pub fn new(corpus: Option<&Corpus>) -> Result<Self> {
        let mut index = Self::default();
        let Some(corpus) = corpus else { return Ok(index) };
        index.trees.add_corpus(corpus)?;
        let (offsets, keys) = corpus.class_keys()?;
        index.table.make_room(corpus.class_count())?;
        for &class in corpus.classes() {
            let key = &keys[offsets[class as usize] as usize..offsets[class as usize + 1] as usize];
            index.make_room(class, key)?;
            index.enter(class, key, index.table.hash(key))?;
        }
        Ok(index)
    }

    /// Adds a copy of a tree, with its attributes and an id, which may be empty. Returns its class. On failure the index is as
    /// it was. Takes O(n) on average.
    pub fn add(&mut self, tree: &Tree, id: &str) -> Result<u32> {
        let key = &tree.key()?[..];
        let hash = self.table.hash(key);
        let class = self.class_of_key(key, hash).unwrap_or(self.classes.len() as u32);
        self.make_room(class, key)?;
        self.trees.all_or_nothing(|trees| trees.add_tree(tree, id))?;
        Ok(self.enter(class, key, hash).map(|()| class)?)
    }

    /// After this, [`Self::enter`] cannot fail.
    #[inline]
    fn make_room(&mut self, class: u32, key: &[u8]) -> Allocated {
        if class as usize == self.classes.len() {
            self.classes.make_room(1)?;
            self.representatives.make_room(1)?;
            self.keys.make_room(key.len())?;
            self.table.make_room(1)?;
        }
        self.members.make_room(1)
    }

    /// Makes the next tree a member of a class, which may be the next class.
    #[inline]
    fn enter(&mut self, class: u32, key: &[u8], hash: u32) -> Allocated {
        let tree = self.members.len() as u32;
        self.members.push(Member { class, next: NONE });
        if let Some(known) = self.classes.get_mut(class as usize) {
            self.members[known.last_tree as usize].next = tree;
            *known = Class { size: known.size + 1, last_tree: tree };
            return Ok(());
        }
        self.classes.push(Class { size: 1, last_tree: tree });
        self.representatives.push(tree);
        self.parts.grow_to(self.classes.len());
        self.keys.push(key)?;
        self.table.insert(hash, class)
    }

    #[inline]
    fn class_of_key(&self, key: &[u8], hash: u32) -> Option<u32> {
        self.table.find(hash, |class| self.keys[class as usize] == *key)
    }

    /// The class of the trees that are equal to this one, if there are any. Takes O(n).
    pub fn find(&self, tree: &Tree) -> Result<Option<u32>> {
        let key = &tree.key()?[..];
        Ok(self.class_of_key(key, self.table.hash(key)))
    }

    /// The number of trees.
    pub fn size(&self) -> usize {
        self.members.len()
    }

    /// The number of isomorphism classes.
    pub fn class_count(&self) -> usize {
        self.classes.len()
    }

    /// How many trees a class has.
    pub fn class_size(&self, class: u32) -> Result<u32> {
        Ok(self.classes[check_index("class", class, self.class_count())?].size)
    }

    /// The id that a tree was added with.
    pub fn id(&self, index: u32) -> Result<&str> {
        Ok(self.trees.batch.trees.id(check_index("tree", index, self.size())?))
    }

    /// The `count` trees that are nearest to this one, as [`Corpus::nearest`] gives them for a corpus of one tree. A call may
    /// first have to bring the search index up to date with the classes that were added.
    pub fn nearest(
        &self,
        tree: &Tree,
        count: u32,
        measure: Measure,
        options: &Options<'_>,
    ) -> Result<Neighbors> {
        let (job, count) = (Job::new(options), count as usize);
        let meter = &mut job.meter();
        let parts = self.parts.get(&self.trees.batch, &self.representatives, meter)?;
        let class_size = |tree: u32| self.classes[self.members[tree as usize].class as usize].size as usize;
        self.with_members(
            &distance::parts::nearest(tree, count, class_size, &parts, measure, meter)?,
            count,
            meter,
        )
    }

    /// As [`nearest`](Self::nearest), for all the trees that are at most `distance` away.
    pub fn within(
        &self,
        tree: &Tree,
        distance: f64,
        measure: Measure,
        options: &Options<'_>,
    ) -> Result<Neighbors> {
        let (job, radius) = (Job::new(options), radius_of(distance)?);
        let meter = &mut job.meter();
        let parts = self.parts.get(&self.trees.batch, &self.representatives, meter)?;
        self.with_members(&distance::parts::within(tree, radius, &parts, measure, meter)?, usize::MAX, meter)
    }

    /// The nearest `count` members of some classes, each of which is given as its distance and its first tree.
    fn with_members(&self, classes: &[(u32, u32)], count: usize, meter: &mut Meter<'_>) -> Result<Neighbors> {
        let (next, mut found) =
            (|&tree: &u32| Some(self.members[tree as usize].next).filter(|&next| next != NONE), Vec::new());
        for &(distance, first) in classes {
            let before = found.len();
            found.try_extend(
                std::iter::successors(Some(first), next).take(count).map(|tree| (distance, tree)),
            )?;
            meter.hold(&found[before..])?;
            meter.tick(found.len() - before)?;
        }
        found.sort_unstable();
        found.truncate(count);
        Ok(Neighbors {
            offsets: collect([0, found.len() as u64])?,
            trees: collect(found.iter().map(|entry| entry.1))?,
            distances: collect(found.iter().map(|entry| entry.0.into()))?,
        })
    }

    /// The corpus of the trees so far, with the same numbers for trees and classes. Save it, or ask it anything else.
    pub fn corpus(&self, options: &Options<'_>) -> Result<Corpus> {
        self.trees.build(options)
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Index({} trees in {} classes)", self.size(), self.class_count())
    }
}
