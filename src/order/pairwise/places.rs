//! Where one pattern shape can go in a host, given where its children can.
//!
//! This is the step of the pair matchers `deepest` and `unrooted`, on bits instead of lists. A shape has three sets of
//! host vertices:
//!
//! | set | topological and minor | unrooted |
//! |---|---|---|
//! | `HOLDERS`, on which its parent might land | the ancestors of its places | the vertices with a neighbour at which it fits without them |
//! | `DOWN` | its deepest places | the vertices at which it fits without their parents |
//! | `UP` | none | the vertices at whose parents it fits without them |

use std::ops::Range;

use crate::matching::Relation;
use crate::matching::bit_matcher::BitMatcher;
use crate::matching::deepest::{Placer, Row};
use crate::matching::minor::Minor;
use crate::support::bits::{has, insert, members};
use crate::support::error::Result;
use crate::support::lists::Lists;
use crate::support::memory::{Grow, collect};
use crate::support::meter::Meter;
use crate::tree::NONE;
use crate::tree::node::{Node, children, end};

const LEAST_VERTICES_IN_A_WORD: usize = 4;

const HOLDERS: usize = 0;
const DOWN: usize = 1;
const UP: usize = 2;
pub const SETS_OF_A_SHAPE: usize = 3;

pub enum Placed {
    Somewhere,
    Nowhere,
    /// It would take a hard search for a minor to tell.
    Unsure,
}

#[derive(Default)]
pub struct Placing {
    /// For each run of the shape's children, where its sets start and its length.
    pub children: Vec<(u32, u32)>,
    matcher: BitMatcher,
    /// If the matcher's columns are host vertices: the first of them, and those that are in use. Otherwise they are places.
    first_column: Option<u32>,
    columns: Vec<u64>,
    minor: Minor,
    places: Lists<u32>,
    chosen: Vec<(u32, u32)>,
}

/// The host, and the sets that are known.
#[derive(Clone, Copy)]
struct Known<'a> {
    host: &'a [Node],
    sets: &'a [u64],
    words: usize,
}

impl<'a> Known<'a> {
    #[inline]
    fn set(self, start: u32, which: usize) -> &'a [u64] {
        &self.sets[start as usize + which * self.words..]
    }
}

impl Placing {
    /// Fills `own`, the empty sets of a shape of `size` vertices. The vertices of its colour start at `of_color` in `sets`.
    #[allow(clippy::too_many_arguments)]
    #[inline]
    pub fn place(
        &mut self,
        relation: Relation,
        host: &[Node],
        size: u32,
        sets: &[u64],
        of_color: usize,
        own: &mut [u64],
        meter: &mut Meter<'_>,
    ) -> Result<Placed> {
        let words = own.len() / SETS_OF_A_SHAPE;
        let (known, mut placed) = (Known { host, sets, words }, Placed::Nowhere);
        meter.tick(4 + words)?;
        // Backwards, so that a vertex comes after its descendants.
        for word in (0..words).rev() {
            let holds = |left: u64, child: &(u32, u32)| left & known.set(child.0, HOLDERS)[word];
            let mut left = self.children.iter().fold(sets[of_color + word], holds);
            loop {
                if relation != Relation::Unrooted {
                    left &= !own[HOLDERS * words + word];
                }
                let Some(bit) = left.checked_ilog2() else { break };
                left ^= 1 << bit;
                let vertex = 64 * word as u32 + bit;
                let fits = match relation {
                    Relation::Unrooted => self.place_unrooted(known, vertex, own, meter)?,
                    _ if host[vertex as usize].size < size => false,
                    Relation::Topological => self.fit_under_children(known, vertex, meter)?,
                    _ => self.fit_apart(known, vertex, meter)?,
                };
                if std::mem::take(&mut self.minor.was_unsure) {
                    return Ok(Placed::Unsure);
                }
                if fits {
                    placed = Placed::Somewhere;
                    if relation != Relation::Unrooted {
                        add_deepest_place(host, vertex, own);
                    }
                }
            }
        }
        Ok(placed)
    }

    /// Whether the shape's children fit below different children of `vertex`.
    #[inline]
    fn fit_under_children(&mut self, known: Known<'_>, vertex: u32, meter: &mut Meter<'_>) -> Result<bool> {
        let holders =
            |start: u32, word: usize| known.set(start, HOLDERS)[word] | known.set(start, DOWN)[word];
        match self.children[..] {
            [] | [(_, 1)] => Ok(true),
            _ => self.match_children(
                children(known.host, vertex),
                vertex..end(known.host, vertex),
                holders,
                meter,
            ),
        }
    }

    /// Whether the shape's children fit on descendants of `vertex` of which none is above another.
    #[inline]
    fn fit_apart(&mut self, known: Known<'_>, vertex: u32, meter: &mut Meter<'_>) -> Result<bool> {
        let host = known.host;
        let below = |start: u32, from: u32| members(known.set(start, DOWN), from..end(host, vertex));
        let goes_before = |left: u32, right: u32| {
            below(left, vertex + 1)
                .next()
                .is_some_and(|first| below(right, end(host, first)).next().is_some())
        };
        match self.children[..] {
            [] | [(_, 1)] => return Ok(true),
            [(only, copies)] => return Ok(below(only, vertex + 1).nth(copies as usize - 1).is_some()),
            [(a, 1), (b, 1)] => return Ok(goes_before(a, b) || goes_before(b, a)),
            _ => {}
        }
        self.places.clear();
        for &(start, _) in &self.children {
            self.places.push_all(below(start, vertex + 1))?;
        }
        let rows =
            self.places.iter().zip(&self.children).map(|(places, &(_, demand))| Row { places, demand });
        self.minor.place(&collect(rows)?, host, vertex, &mut self.chosen, meter)
    }

    /// Whether the shape fits at `vertex` with its children on any neighbours. Notes each neighbour that it can do without.
    #[inline]
    fn place_unrooted(
        &mut self,
        known: Known<'_>,
        vertex: u32,
        own: &mut [u64],
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        let parent = known.host[vertex as usize].parent;
        // The way to the parent goes by the vertex's own number, as it does in `UP`.
        let ways = children(known.host, vertex).chain((parent != NONE).then_some(vertex));
        let leads_to =
            |start: u32, way: u32| has(known.set(start, if way == vertex { UP } else { DOWN }), way);
        let mut do_without = |way: u32| {
            let (which, neighbor) = if way == vertex { (DOWN, parent) } else { (UP, way) };
            insert(&mut own[which * known.words..], way);
            insert(&mut own[HOLDERS * known.words..], neighbor);
        };
        match self.children[..] {
            [] => ways.for_each(do_without),
            [(only, copies)] => {
                let count = ways.clone().filter(|&way| leads_to(only, way)).count() as u32;
                if count < copies {
                    return Ok(false);
                }
                ways.filter(|&way| count > copies || !leads_to(only, way)).for_each(do_without);
            }
            _ => {
                let leading = |start: u32, word: usize| {
                    let own = u64::from(word == vertex as usize / 64) << (vertex % 64);
                    known.set(start, DOWN)[word] & !own | known.set(start, UP)[word] & own
                };
                if !self.match_children(ways.clone(), vertex..end(known.host, vertex), leading, meter)? {
                    return Ok(false);
                }
                self.matcher.find_spare(None)?;
                let column = |place: u32, way: u32| self.first_column.map_or(place, |first| way - first);
                (0..)
                    .zip(ways)
                    .filter(|&(place, way)| self.matcher.is_spare(column(place, way)))
                    .for_each(|way| do_without(way.1));
            }
        }
        Ok(true)
    }

    /// Matches the shape's children with some host `vertices`, all of which are in `range`. `allowed` is told where a child's
    /// sets start and the number of a word, and gives that word of the vertices that the child may take.
    #[inline]
    fn match_children(
        &mut self,
        vertices: impl Iterator<Item = u32> + Clone,
        range: Range<u32>,
        allowed: impl Fn(u32, usize) -> u64,
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        let (count, words) =
            (vertices.clone().count(), range.start as usize / 64..(range.end as usize).div_ceil(64));
        if count < self.children.len() {
            return Ok(false);
        }
        // Where the vertices lie close together, rows are copied a word at a time, gaps and all.
        self.first_column =
            (count >= LEAST_VERTICES_IN_A_WORD * words.len()).then_some(64 * words.start as u32);
        if let Some(first) = self.first_column {
            self.columns.clear();
            self.columns.try_resize(words.len(), 0)?;
            vertices.clone().for_each(|vertex| insert(&mut self.columns, vertex - first));
        }
        meter.tick(count + self.children.len() * self.first_column.map_or(count, |_| words.len()))?;
        self.matcher.reset(self.first_column.map_or(count, |_| 64 * words.len()));
        for &(start, copies) in &self.children {
            let row = self.matcher.push_row(copies)?;
            if self.first_column.is_some() {
                for ((row, columns), word) in row.iter_mut().zip(&self.columns).zip(words.clone()) {
                    *row = columns & allowed(start, word);
                }
                continue;
            }
            for (place, vertex) in vertices.clone().enumerate() {
                row[place / 64] |=
                    (allowed(start, vertex as usize / 64) >> (vertex % 64) & 1) << (place % 64);
            }
        }
        self.matcher.solve(meter)
    }
}

#[inline]
fn add_deepest_place(host: &[Node], place: u32, own: &mut [u64]) {
    let words = own.len() / SETS_OF_A_SHAPE;
    insert(&mut own[DOWN * words..], place);
    let (holders, mut above) = (&mut own[HOLDERS * words..], host[place as usize].parent);
    while above != NONE && !has(holders, above) {
        insert(holders, above);
        above = host[above as usize].parent;
    }
}
