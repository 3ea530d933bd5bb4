//! Giving the children of a pattern, a run at a time, each a child of the host.

use crate::matching::bipartite::Matcher;
use crate::support::error::Result;
use crate::support::lists::Lists;
use crate::support::memory::{Allocated, Grow};
use crate::support::meter::Meter;

pub trait Seating {
    /// Unseats all but the first `seated` children, then tries to seat `copies` more, of a shape that is
    /// among the host's offers. After a failure, those first children are still seated.
    fn seat(&mut self, seated: u32, offer: usize, copies: u32, meter: &mut Meter<'_>) -> Result<bool>;
}

/// For a host of up to 64 children, each a bit.
pub struct Narrow {
    /// The children that each offer fits.
    pub masks: Vec<u64>,
    rows: [u64; 64],
    seat_of_row: [u8; 64],
    row_in_seat: [u8; 64],
    taken: u64,
    count: u32,
}

impl Default for Narrow {
    fn default() -> Self {
        Self {
            masks: Vec::new(),
            rows: [0; 64],
            seat_of_row: [0; 64],
            row_in_seat: [0; 64],
            taken: 0,
            count: 0,
        }
    }
}

impl Narrow {
    pub const MOST_CHILDREN: u32 = 64;

    #[inline]
    fn place(&mut self, row: u8, seat: u32) {
        self.seat_of_row[usize::from(row % 64)] = seat as u8;
        self.row_in_seat[seat as usize % 64] = row;
    }

    #[inline]
    fn take_free_seat(&mut self, row: u8) -> bool {
        let free = self.rows[usize::from(row % 64)] & !self.taken;
        if free != 0 {
            self.taken |= free & free.wrapping_neg();
            self.place(row, free.trailing_zeros());
        }
        free != 0
    }

    /// Seats `row` by moving others along. Recurses at most once for each seat.
    fn displace(&mut self, row: u8, unseen: &mut u64) -> bool {
        while let seats @ 1.. = self.rows[usize::from(row % 64)] & *unseen {
            let seat = seats.trailing_zeros();
            *unseen &= !(1 << seat);
            let holder = self.row_in_seat[seat as usize];
            if self.take_free_seat(holder) || self.displace(holder, unseen) {
                self.place(row, seat);
                return true;
            }
        }
        false
    }
}

impl Seating for Narrow {
    #[inline]
    fn seat(&mut self, seated: u32, offer: usize, copies: u32, _: &mut Meter<'_>) -> Result<bool> {
        if seated == 0 {
            (self.count, self.taken) = (0, 0);
        }
        while self.count > seated {
            self.count -= 1;
            self.taken &= !(1 << self.seat_of_row[self.count as usize % 64]);
        }
        for _ in 0..copies {
            let row = self.count as u8;
            self.rows[usize::from(row % 64)] = self.masks[offer];
            if !self.take_free_seat(row) && !self.displace(row, &mut { u64::MAX }) {
                return Ok(false);
            }
            self.count += 1;
        }
        Ok(true)
    }
}

/// For a host of any width. Its runs of children are the columns.
#[derive(Default)]
pub struct Wide {
    /// The columns that each offer fits, ascending.
    columns: Lists<u32>,
    /// How many children are seated after each run.
    seated_after: Vec<u32>,
    matcher: Matcher,
    ordered: bool,
    /// For the ordered relation: where each column's children end, and where those after each run start.
    column_ends: Vec<u32>,
    next_after: Vec<u32>,
}

impl Wide {
    /// `fitting` holds `(offer, column)`.
    pub fn reset(
        &mut self,
        offer_count: usize,
        fitting: &[(u32, u32)],
        capacities: &[u32],
        ordered: bool,
    ) -> Allocated {
        self.columns.regroup(offer_count, fitting.iter().copied())?;
        self.ordered = ordered;
        if !ordered {
            return self.matcher.reset(capacities.iter().copied());
        }
        self.column_ends.clear();
        self.column_ends.try_extend(capacities.iter().scan(0, |end, capacity| {
            *end += capacity;
            Some(*end)
        }))
    }

    /// Takes the earliest seats, which leaves the most for the children that follow.
    fn seat_in_order(&mut self, runs: usize, offer: usize, mut copies: u32) -> Allocated<bool> {
        self.next_after.truncate(runs);
        let mut next = self.next_after.last().copied().unwrap_or(0);
        let (columns, ends) = (&self.columns[offer], &self.column_ends);
        for &column in &columns[columns.partition_point(|&column| ends[column as usize] <= next)..] {
            next = next.max(column.checked_sub(1).map_or(0, |previous| ends[previous as usize]));
            let amount = copies.min(ends[column as usize] - next);
            (next, copies) = (next + amount, copies - amount);
            if copies == 0 {
                self.next_after.try_push(next)?;
                break;
            }
        }
        Ok(copies == 0)
    }
}

impl Seating for Wide {
    fn seat(&mut self, seated: u32, offer: usize, copies: u32, meter: &mut Meter<'_>) -> Result<bool> {
        let runs = self.seated_after.partition_point(|&count| count <= seated);
        self.seated_after.truncate(runs);
        self.seated_after.try_push(seated + copies)?;
        if self.ordered {
            return Ok(self.seat_in_order(runs, offer, copies)?);
        }
        self.matcher.truncate(runs);
        self.matcher.push_row(copies, self.columns[offer].iter().copied())?;
        self.matcher.solve(meter)
    }
}
