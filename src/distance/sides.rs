//! The two corpora that are compared: our *own*, whose trees ask, and the *others*.

use std::sync::OnceLock;

use super::Measure;
use super::joined::Joined;
use crate::corpus::Corpus;
use crate::support::error::{ErrorKind, Result};
use crate::support::memory::{Allocated, cached};
use crate::support::meter::Meter;
use crate::tree::{NONE, Tree};

/// The threads of a call share it.
pub struct Sides<'a> {
    pub own: &'a Corpus,
    pub others: &'a Corpus,
    /// Whether no others were given, so that each pair is wanted once, and no tree with itself.
    pub is_one_corpus: bool,
    pub measure: Measure,
    /// The others' colour for each of our own, or `NONE`.
    pub colors: Vec<u32>,
    /// Where the others are a part of some greater list, the number that each of their trees has there.
    pub numbers: &'a [u32],
    /// Whether the caller gave the corpora the other way round.
    is_turned: bool,
    joined: OnceLock<Joined>,
}

impl<'a> Sides<'a> {
    pub fn new(own: &'a Corpus, others: Option<&'a Corpus>, measure: Measure) -> Allocated<Self> {
        let (is_one_corpus, others) = (others.is_none(), others.unwrap_or(own));
        let colors = own.palette.colors_in(&others.palette)?;
        Ok(Self {
            own,
            others,
            is_one_corpus,
            measure,
            colors,
            numbers: &[],
            is_turned: false,
            joined: OnceLock::new(),
        })
    }

    pub fn turned(&self) -> Allocated<Self> {
        Ok(Self { is_turned: true, ..Self::new(self.others, Some(self.own), self.measure)? })
    }

    /// The others' colour for one of our own.
    pub fn color(&self, own: u32) -> Option<u32> {
        Some(self.colors[own as usize]).filter(|&color| color != NONE)
    }

    /// The caller's number for one of the other trees.
    #[inline]
    pub fn number(&self, tree: u32) -> u32 {
        self.numbers.get(tree as usize).copied().unwrap_or(tree)
    }

    #[inline]
    pub fn joined(&self, meter: &mut Meter<'_>) -> Result<&Joined> {
        cached(&self.joined, || Joined::new(self.own, self.others, &self.colors, meter))
    }

    /// The other class that is equal to one of our own.
    pub fn twin(&self, class: u32, meter: &mut Meter<'_>) -> Result<Option<u32>> {
        let shape = self.joined(meter)?.number(self.own.shape_of_class[class as usize]);
        Ok(self.others.class_of_shape.get(shape as usize).copied().filter(|&class| class != NONE))
    }

    /// Runs `work` on a tree of one of our own classes, and one of the other's. An error at a limit names them.
    pub fn with_pair<T>(
        &self,
        [own, other]: [u32; 2],
        work: impl FnOnce(&Tree, &Tree) -> Result<T>,
    ) -> Result<T> {
        let (own, other) =
            (self.own.representatives()[own as usize], self.others.representatives()[other as usize]);
        let (outcome, other) = (work(&self.own.tree(own)?, &self.others.tree(other)?), self.number(other));
        outcome.map_err(|cause| match cause.kind() {
            ErrorKind::Limit if self.is_turned => cause.within(format_args!("trees {other} and {own}")),
            ErrorKind::Limit => cause.within(format_args!("trees {own} and {other}")),
            _ => cause,
        })
    }
}
