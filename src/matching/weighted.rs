//! Bipartite matching of the greatest gain, for distances.
//!
//! Each pair of a row and a column has a *gain*, which is never negative, and any of them may stay unmatched.

use std::iter::Sum;
use std::ops::{Add, Mul};

use crate::support::error::Result;
use crate::support::memory::Grow;
use crate::support::meter::Meter;

/// Whole numbers for gains: small ones where every edit costs 1, and large ones for other costs.
pub trait Gain:
    Copy + Ord + Default + Add<Output = Self> + Mul<Output = Self> + Sum + From<u32> + Into<i64>
{
}
impl Gain for u32 {}
impl Gain for i64 {}

/// The best gain against a few columns, found by keeping the best for each set of them. `SETS` is 2 to the `COLUMNS`.
#[derive(Clone, Copy)]
pub struct FewColumns<const COLUMNS: usize, const SETS: usize, G = u32>([G; SETS]);

impl<const COLUMNS: usize, const SETS: usize, G: Gain> FewColumns<COLUMNS, SETS, G> {
    #[inline(always)]
    pub fn with_no_rows() -> Self {
        Self([G::default(); SETS])
    }

    /// Adds some equal rows.
    #[inline(always)]
    pub fn add(&mut self, gains: [G; COLUMNS], copies: u32) {
        self.add_one(gains);
        (1..copies.min(COLUMNS as u32)).for_each(|_| self.add_one(gains));
    }

    #[inline(always)]
    fn add_one(&mut self, gains: [G; COLUMNS]) {
        let before = self.0;
        for (column, gain) in gains.into_iter().enumerate() {
            for set in (0..SETS).filter(|set| set >> column & 1 == 1) {
                self.0[set] = self.0[set].max(before[set ^ 1 << column] + gain);
            }
        }
    }

    #[inline(always)]
    pub fn best(self) -> G {
        self.0[SETS - 1]
    }
}

/// A row or a column, which stands for a run of equal children.
#[derive(Clone, Copy)]
struct Line {
    unmatched: u32,
    /// A row's and a column's add up to at least their gain, and to just that if they are matched.
    price: i64,
    /// In the present search: the least loss at which it is reached, from where, and whether that is final.
    loss: i64,
    from: usize,
    is_reached: bool,
}

/// The method is the Hungarian one, with amounts, so that equal children cost no more than one.
#[derive(Default)]
pub struct WeightedMatcher<G = u32> {
    /// The shorter side is always the rows.
    is_turned: bool,
    rows: Vec<Line>,
    columns: Vec<Line>,
    /// These two go row by row.
    gains: Vec<G>,
    amounts: Vec<u32>,
}

impl<G: Gain> WeightedMatcher<G> {
    /// The greatest gain. `left` and `right` give the length of each run, and `gain` is told the places of two runs. Its
    /// steps count against the work limit.
    pub fn solve(
        &mut self,
        left: impl Iterator<Item = u32>,
        right: impl Iterator<Item = u32>,
        gain: impl Fn(usize, usize) -> G,
        meter: &mut Meter<'_>,
    ) -> Result<G> {
        self.load(left, right, gain, meter)?;
        let width = self.columns.len();
        for row in 0..self.rows.len() {
            let profits = self.gains[row * width..].iter().zip(&self.columns);
            self.rows[row].price =
                profits.map(|(&gain, column)| gain.into() - column.price).fold(0, i64::max);
            while self.rows[row].unmatched > 0 && self.rows[row].price > 0 {
                self.improve(row, meter)?;
            }
        }
        Ok(self.gains.iter().zip(&self.amounts).map(|(&gain, &amount)| gain * G::from(amount)).sum())
    }

    /// `(left run, right run, amount)` for what [`Self::solve`] matched at some gain.
    pub fn assignment(&self) -> impl Iterator<Item = (usize, usize, u32)> {
        let used =
            (0..self.amounts.len()).filter(|&cell| self.amounts[cell] > 0 && self.gains[cell] > G::default());
        used.map(|cell| {
            let (row, column) = (cell / self.columns.len(), cell % self.columns.len());
            if self.is_turned { (column, row, self.amounts[cell]) } else { (row, column, self.amounts[cell]) }
        })
    }

    fn load(
        &mut self,
        left: impl Iterator<Item = u32>,
        right: impl Iterator<Item = u32>,
        gain: impl Fn(usize, usize) -> G,
        meter: &Meter<'_>,
    ) -> Result<()> {
        let Self { is_turned, rows, columns, gains, amounts } = self;
        let line = |unmatched| Line { unmatched, price: 0, loss: 0, from: 0, is_reached: false };
        rows.clear();
        rows.try_extend(left.map(line))?;
        columns.clear();
        columns.try_extend(right.map(line))?;
        *is_turned = rows.len() > columns.len();
        if *is_turned {
            std::mem::swap(rows, columns);
        }
        meter.allow_bytes(
            rows.len() as u64 * columns.len() as u64 * (size_of::<G>() + size_of::<u32>()) as u64,
        )?;
        gains.clear();
        for row in 0..rows.len() {
            gains.try_extend(
                (0..columns.len()).map(|at| if *is_turned { gain(at, row) } else { gain(row, at) }),
            )?;
        }
        amounts.clear();
        Ok(amounts.try_resize(gains.len(), 0)?)
    }

    /// Finds the cheapest way to make room for more of `source`: a chain of moves that ends at a column with room, or at
    /// a row that gives some up. That row may be `source` itself, whose price then falls to 0.
    fn improve(&mut self, source: usize, meter: &mut Meter<'_>) -> Result<()> {
        let width = self.columns.len();
        self.rows
            .iter_mut()
            .chain(&mut self.columns)
            .for_each(|line| (line.loss, line.is_reached) = (i64::MAX, false));
        let mut giving_up = (i64::MAX, source);
        self.reach_row(source, 0, &mut giving_up);
        let (loss, end) = loop {
            meter.spend(width)?;
            let open = self.columns.iter().enumerate().filter(|column| !column.1.is_reached);
            let nearest = open.min_by_key(|(_, column)| (column.loss, column.unmatched == 0));
            let Some((column, &Line { loss, unmatched, .. })) =
                nearest.filter(|nearest| nearest.1.loss < giving_up.0)
            else {
                break (giving_up.0, None);
            };
            if unmatched > 0 {
                break (loss, Some(column));
            }
            self.columns[column].is_reached = true;
            for holder in 0..self.rows.len() {
                if self.amounts[holder * width + column] > 0 && !self.rows[holder].is_reached {
                    self.rows[holder].from = column;
                    self.reach_row(holder, loss, &mut giving_up);
                    meter.spend(width)?;
                }
            }
        };
        self.rows.iter_mut().filter(|row| row.is_reached).for_each(|row| row.price -= loss - row.loss);
        self.columns
            .iter_mut()
            .filter(|column| column.is_reached)
            .for_each(|column| column.price += loss - column.loss);
        self.shift(source, end.map_or(giving_up.1, |column| self.columns[column].from), end);
        Ok(())
    }

    fn reach_row(&mut self, row: usize, loss: i64, giving_up: &mut (i64, usize)) {
        (self.rows[row].loss, self.rows[row].is_reached) = (loss, true);
        let (base, first) = (loss + self.rows[row].price, row * self.columns.len());
        *giving_up = (*giving_up).min((base, row));
        for (column, &gain) in self.columns.iter_mut().zip(&self.gains[first..]) {
            if base + column.price - gain.into() < column.loss {
                (column.loss, column.from) = (base + column.price - gain.into(), row);
            }
        }
    }

    /// Moves as much as it can along the chain from `source` to the row `last`, and on to the column `end` if there is one.
    fn shift(&mut self, source: usize, last: usize, end: Option<usize>) {
        let Self { rows, columns, amounts, .. } = self;
        let cell = |row: usize, column: usize| row * columns.len() + column;
        let before = |row: usize| columns[rows[row].from].from;
        let chain = std::iter::successors(Some(last), |&row| (row != source).then(|| before(row)))
            .take_while(|&row| row != source);
        let held = chain.clone().map(|row| amounts[cell(row, rows[row].from)]);
        let amount =
            held.chain(end.map(|column| columns[column].unmatched)).fold(rows[source].unmatched, u32::min);
        for row in chain {
            amounts[cell(row, rows[row].from)] -= amount;
            amounts[cell(before(row), rows[row].from)] += amount;
        }
        rows[source].unmatched -= amount;
        if let Some(column) = end {
            amounts[cell(last, column)] += amount;
            columns[column].unmatched -= amount;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::{meter::Job, options::Options};

    fn by_trying_all(rows: &[usize], columns: &[usize], gains: &[Vec<u32>]) -> u32 {
        let Some((&row, rest)) = rows.split_first() else { return 0 };
        let taking = |at: usize| {
            gains[row][columns[at]]
                + by_trying_all(rest, &[&columns[..at], &columns[at + 1..]].concat(), gains)
        };
        (0..columns.len()).map(taking).fold(by_trying_all(rest, columns, gains), u32::max)
    }

    #[test]
    fn both_matchers_agree_with_trying_every_matching() {
        let options = Options::new();
        let job = Job::new(&options);
        let (mut rng, mut matcher) = (fastrand::Rng::with_seed(1), WeightedMatcher::<u32>::default());
        for _ in 0..3000 {
            let [left, right] = [(); 2].map(|()| {
                let mut children: Vec<_> = (0..rng.usize(0..7)).map(|_| rng.usize(0..5)).collect();
                children.sort();
                children
            });
            let most = rng.u32(1..30);
            let gains: Vec<Vec<u32>> = (0..5).map(|_| (0..5).map(|_| rng.u32(0..=most)).collect()).collect();
            let [rows, columns] =
                [&left, &right].map(|children| children.chunk_by(|a, b| a == b).collect::<Vec<_>>());
            let gain = |row: usize, column: usize| gains[rows[row][0]][columns[column][0]];
            let [left_lengths, right_lengths] =
                [&rows, &columns].map(|runs| runs.iter().map(|run| run.len() as u32));
            let best = matcher.solve(left_lengths, right_lengths, gain, &mut job.meter()).unwrap();
            assert_eq!(best, by_trying_all(&left, &right, &gains));
            let taken = |side: fn((usize, usize, u32)) -> usize, run: usize| -> u32 {
                matcher.assignment().filter(|&entry| side(entry) == run).map(|entry| entry.2).sum()
            };
            assert!((0..rows.len()).all(|row| taken(|entry| entry.0, row) as usize <= rows[row].len()));
            assert!(
                (0..columns.len())
                    .all(|column| taken(|entry| entry.1, column) as usize <= columns[column].len())
            );

            let mut few = FewColumns::<6, 64>::with_no_rows();
            for run in rows {
                few.add(
                    std::array::from_fn(|at| right.get(at).map_or(0, |&column| gains[run[0]][column])),
                    run.len() as u32,
                );
            }
            assert_eq!(few.best(), best);
        }
    }
}
