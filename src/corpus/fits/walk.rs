//! What fits one host shape, given what fits its children.

use super::trie::{Step, Trie};
use crate::corpus::seating::{Narrow, Seating, Wide};
use crate::support::error::Result;
use crate::support::memory::{Allocated, Grow};
use crate::support::meter::Meter;
use crate::support::system::prefetch;
use crate::tree::NONE;

/// Past this many steps for each offer, looking the offers up beats scanning the steps.
const SCAN_RATIO: usize = 8;

#[derive(Clone, Copy)]
pub struct Host {
    /// In the patterns' colours.
    pub color: u32,
    pub wildcard: Option<u32>,
    pub context: u32,
    pub degree: u32,
    pub ordered: bool,
}

impl Host {
    /// The colours that a pattern's root may have.
    #[inline]
    fn colors(self) -> impl Iterator<Item = u32> {
        std::iter::once(self.color).chain(self.wildcard)
    }
}

/// A run of the host's children, with the steps of the patterns that fit them.
pub struct Column<'a> {
    pub offers: &'a [u32],
    pub copies: u32,
}

#[derive(Default)]
pub struct Fits {
    pub targets: Vec<u32>,
    pub offers: Vec<u32>,
}

impl Fits {
    #[inline]
    fn add(&mut self, trie: &Trie, index: u32, host: Host) -> Allocated {
        let step = &trie.steps[index as usize];
        if step.target != NONE {
            self.targets.try_push(step.target)?;
        }
        if step.context & host.context != 0 {
            prefetch(&trie.keys, step.ups.start as usize);
            self.offers.try_push(index)?;
        }
        Ok(())
    }
}

/// The distinct patterns that fit any of the host's children.
#[derive(Default)]
struct Offers {
    /// Each one's shape and step.
    list: Vec<(u32, u32)>,
    /// Each shape's place in `list`, or `NONE`.
    places: Vec<u32>,
}

impl Offers {
    #[inline]
    fn place(&mut self, trie: &Trie, step: u32) -> Allocated<usize> {
        let shape = trie.steps[step as usize].shape;
        let place = &mut self.places[shape as usize];
        if *place == NONE {
            *place = self.list.len() as u32;
            self.list.try_push((shape, step))?;
        }
        Ok(*place as usize)
    }

    fn clear(&mut self) {
        self.list.drain(..).for_each(|(shape, _)| self.places[shape as usize] = NONE);
    }
}

/// A step to take with an offer, once `seated` children have seats.
struct Visit {
    step: u32,
    offer: u32,
    seated: u32,
}

#[derive(Default)]
struct Visits(Vec<Visit>);

impl Visits {
    #[inline]
    fn plan(&mut self, trie: &Trie, visit: Visit) -> Allocated {
        prefetch(&trie.steps, visit.step as usize);
        self.0.try_push(visit)
    }
}

#[derive(Default)]
struct Search {
    offers: Offers,
    visits: Visits,
    fits: Fits,
}

#[derive(Default)]
pub struct Walker {
    search: Search,
    narrow: Narrow,
    wide: Wide,
    ups: Vec<u32>,
    fitting: Vec<(u32, u32)>,
    capacities: Vec<u32>,
}

impl Walker {
    pub fn walk<'a>(
        &mut self,
        trie: &Trie,
        host: Host,
        columns: impl Iterator<Item = Column<'a>>,
        meter: &mut Meter<'_>,
    ) -> Result<&mut Fits> {
        let fits = &mut self.search.fits;
        fits.targets.clear();
        fits.offers.clear();
        for leaf in host.colors().filter_map(|color| trie.leaf(color)) {
            fits.add(trie, leaf, host)?;
        }
        if host.degree == 0 || host.degree == 1 && host.wildcard.is_none() {
            // In two passes, so that the steps load side by side.
            self.ups.clear();
            for &offer in columns.flat_map(|column| column.offers) {
                if let Some(step) = trie.with_key(trie.steps[offer as usize].ups, host.color).next() {
                    prefetch(&trie.steps, step as usize);
                    self.ups.try_push(step)?;
                }
            }
            for &step in self.ups.iter().filter(|&&step| trie.steps[step as usize].copies == 1) {
                fits.add(trie, step, host)?;
            }
        } else {
            self.search.offers.places.try_resize(trie.shape_count, NONE)?;
            if host.degree <= Narrow::MOST_CHILDREN && !host.ordered {
                self.gather_narrow(trie, columns)?;
                self.search.run(trie, host, &mut self.narrow, meter)?;
            } else {
                self.gather_wide(trie, columns, host.ordered)?;
                self.search.run(trie, host, &mut self.wide, meter)?;
            }
        }
        meter.tick(1 + self.search.fits.offers.len())?;
        Ok(&mut self.search.fits)
    }

    fn gather_narrow<'a>(&mut self, trie: &Trie, columns: impl Iterator<Item = Column<'a>>) -> Allocated {
        let masks = &mut self.narrow.masks;
        masks.clear();
        let mut first_bit = 0;
        for column in columns {
            let bits = u64::MAX >> (64 - column.copies) << first_bit;
            first_bit += column.copies;
            for &step in column.offers {
                match masks.get_mut(self.search.offers.place(trie, step)?) {
                    Some(mask) => *mask |= bits,
                    None => masks.try_push(bits)?,
                }
            }
        }
        Ok(())
    }

    fn gather_wide<'a>(
        &mut self,
        trie: &Trie,
        columns: impl Iterator<Item = Column<'a>>,
        ordered: bool,
    ) -> Allocated {
        self.fitting.clear();
        self.capacities.clear();
        for (column, number) in columns.zip(0..) {
            self.capacities.try_push(column.copies)?;
            for &step in column.offers {
                self.fitting.try_push((self.search.offers.place(trie, step)? as u32, number))?;
            }
        }
        self.wide.reset(self.search.offers.list.len(), &self.fitting, &self.capacities, ordered)
    }
}

impl Search {
    /// Follows the trie from each offer, as far as the children that it spells can be seated.
    fn run(
        &mut self,
        trie: &Trie,
        host: Host,
        seating: &mut impl Seating,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        for color in host.colors() {
            for (offer, &(_, step)) in (0..).zip(&self.offers.list) {
                for step in trie.with_key(trie.steps[step as usize].ups, color) {
                    self.visits.plan(trie, Visit { step, offer, seated: 0 })?;
                }
            }
        }
        while let Some(Visit { step: index, offer, seated }) = self.visits.0.pop() {
            let step = &trie.steps[index as usize];
            if step.copies > host.degree - seated
                || !seating.seat(seated, offer as usize, step.copies, meter)?
            {
                continue;
            }
            self.fits.add(trie, index, host)?;
            let seated = seated + step.copies;
            if seated < host.degree {
                self.go_on(trie, step, seated)?;
            }
            meter.tick(1)?;
        }
        self.offers.clear();
        Ok(())
    }

    /// Plans a visit to each step beside `from` whose child is on offer.
    #[inline]
    fn go_on(&mut self, trie: &Trie, from: &Step, seated: u32) -> Allocated {
        let sides = &trie.keys[from.sides.range()];
        if sides.len() <= SCAN_RATIO * self.offers.list.len() {
            for (step, &shape) in (from.sides.start..).zip(sides) {
                let offer = self.offers.places[shape as usize];
                if offer != NONE {
                    self.visits.plan(trie, Visit { step, offer, seated })?;
                }
            }
            return Ok(());
        }
        for (offer, &(shape, _)) in (0..).zip(&self.offers.list) {
            for step in trie.with_key(from.sides, shape) {
                self.visits.plan(trie, Visit { step, offer, seated })?;
            }
        }
        Ok(())
    }
}
