//! A column in Arrow's layout, and the text of its values.
//!
//! A value has the text that Python prints for it, since labels from frames have always had that. Every access is
//! checked, so a column whose buffers do not agree gives an error.

use crate::format::json::write_string;
use crate::format::rows::spelling::{write_decimal, write_thousandths};
use crate::support::error::{Error, Result, error};
use crate::support::memory::{Allocated, Text, shown};
use crate::support::system::prefetch;

const NANOSECONDS_IN_DAY: i128 = 86_400 * 1_000_000_000;

pub struct Column<'a> {
    /// A bit for each value, which is set unless that is null. With none, no value is null.
    pub validity: Option<&'a [u8]>,
    /// How many values of the buffers come before the column's first.
    pub offset: usize,
    pub values: Values<'a>,
}

/// Numbers, or other values, of `width` bytes each.
#[derive(Clone, Copy)]
pub struct Fixed<'a> {
    pub bytes: &'a [u8],
    pub width: usize,
}

pub enum Values<'a> {
    /// Of the null type, or of one that is not read.
    Nothing,
    Booleans(&'a [u8]),
    Fixed(Fixed<'a>, Meaning),
    /// Strings or bytes, each from its offset to the next.
    Bytes {
        offsets: Fixed<'a>,
        data: &'a [u8],
    },
    /// The same, each as its length, and then itself if it is short, or else its buffer and its offset there.
    Views {
        views: Fixed<'a>,
        buffers: Vec<&'a [u8]>,
    },
    /// The indexes, and the values that they stand for.
    Dictionary(Fixed<'a>, Meaning, Box<[Column<'a>; 1]>),
    /// Without offsets, each has `size` items.
    Lists {
        offsets: Option<Fixed<'a>>,
        size: usize,
        items: Box<[Column<'a>; 1]>,
    },
    Structs(Vec<(&'a str, Column<'a>)>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Signed,
    Unsigned,
    Float,
    /// With this many digits after the point.
    Decimal(i32),
    Bytes,
    /// Months, days and nanoseconds, as DuckDB gives a duration.
    Interval,
    /// The rest count in a unit of this many nanoseconds.
    Date(i64),
    Time(i64),
    Duration(i64),
    Timestamp {
        unit: i64,
        has_zone: bool,
    },
}

fn damaged() -> Error {
    error!(BadArgument, "the buffers of an Arrow array do not agree")
}

impl<'a> Fixed<'a> {
    #[inline(always)]
    fn get(self, index: usize) -> Result<&'a [u8]> {
        self.bytes
            .get(index.saturating_mul(self.width)..)
            .and_then(|rest| rest.get(..self.width))
            .ok_or_else(damaged)
    }

    #[inline(always)]
    fn number(self, index: usize, meaning: Meaning) -> Result<i128> {
        let signed = match *self.get(index)? {
            [a] => i128::from(a as i8),
            [a, b] => i16::from_ne_bytes([a, b]).into(),
            [a, b, c, d] => i32::from_ne_bytes([a, b, c, d]).into(),
            [a, b, c, d, e, f, g, h] => i64::from_ne_bytes([a, b, c, d, e, f, g, h]).into(),
            ref wide => return wide.try_into().map(i128::from_ne_bytes).map_err(|_| damaged()),
        };
        Ok(if meaning == Meaning::Unsigned && signed < 0 { signed + (1 << (8 * self.width)) } else { signed })
    }

    /// A number that is a place or a length.
    #[inline(always)]
    pub fn size(self, index: usize) -> Result<usize> {
        usize::try_from(self.number(index, Meaning::Signed)?).map_err(|_| damaged())
    }
}

#[inline(always)]
fn bit(bits: &[u8], index: usize) -> Result<bool> {
    bits.get(index / 8).map(|byte| byte >> (index % 8) & 1 == 1).ok_or_else(damaged)
}

impl<'a> Column<'a> {
    /// The text of a value, if the column has that as it is. Otherwise it is appended to `out`. Null is empty.
    #[inline]
    pub fn borrow_or_append(&self, index: usize, out: &mut Text) -> Result<Option<&'a str>> {
        let index = index.saturating_add(self.offset);
        if !self.validity.map_or(Ok(true), |bits| bit(bits, index))? {
            return Ok(Some(""));
        }
        let bytes = match &self.values {
            Values::Nothing => return Ok(Some("")),
            Values::Booleans(bits) => return Ok(Some(if bit(bits, index)? { "True" } else { "False" })),
            Values::Fixed(values, Meaning::Bytes) => {
                return Ok(write_hexadecimal(values.get(index)?, out).map(|()| None)?);
            }
            Values::Fixed(values, meaning) => {
                return Ok(write_number(values.number(index, *meaning)?, values.width, *meaning, out)
                    .map(|()| None)?);
            }
            Values::Bytes { offsets, data } => data.get(offsets.size(index)?..offsets.size(index + 1)?),
            Values::Views { views, buffers } => {
                let view = Fixed { bytes: views.get(index)?, width: 4 };
                match view.size(0)? {
                    short @ ..=12 => view.bytes.get(4..4 + short),
                    long => buffers
                        .get(view.size(2)?)
                        .zip(view.size(3).ok())
                        .and_then(|(buffer, start)| buffer.get(start..start + long)),
                }
            }
            Values::Dictionary(indexes, meaning, values) => {
                let index = usize::try_from(indexes.number(index, *meaning)?).map_err(|_| damaged())?;
                return values[0].borrow_or_append(index, out);
            }
            Values::Lists { .. } | Values::Structs(_) => return self.write_json(index, out).map(|()| None),
        };
        let bytes = bytes.ok_or_else(damaged)?;
        Ok(std::str::from_utf8(bytes).map(Some).or_else(|_| write_hexadecimal(bytes, out).map(|()| None))?)
    }

    /// Starts to load a value, or where its text is.
    #[inline]
    pub fn prefetch_entry(&self, index: usize) {
        if let Values::Fixed(entries, _)
        | Values::Dictionary(entries, ..)
        | Values::Bytes { offsets: entries, .. }
        | Values::Views { views: entries, .. } = &self.values
        {
            prefetch(entries.bytes, index.wrapping_add(self.offset).wrapping_mul(entries.width));
        }
    }

    /// Starts to load the text of a value.
    #[inline]
    pub fn prefetch_text(&self, index: usize) {
        let index = index.saturating_add(self.offset);
        let place = match &self.values {
            Values::Bytes { offsets, data } => offsets.size(index).ok().map(|start| (*data, start)),
            Values::Views { views, buffers } => views.get(index).ok().and_then(|bytes| {
                let view = Fixed { bytes, width: 4 };
                Some((*buffers.get(view.size(2).ok()?)?, view.size(3).ok()?))
            }),
            _ => None,
        };
        place.inspect(|&(data, start)| prefetch(data, start));
    }

    /// Writes a list or a struct. Their types nest only so deeply, and so does this.
    fn write_json(&self, index: usize, out: &mut Text) -> Result<()> {
        if let Values::Lists { offsets, size, items } = &self.values {
            let start =
                |index: usize| offsets.map_or(Ok(index.saturating_mul(*size)), |offsets| offsets.size(index));
            out.push("[")?;
            for item in start(index)?..start(index + 1)? {
                out.push(if item == start(index)? { "" } else { "," })?;
                items[0].write_item(item, out)?;
            }
            out.push("]")?;
        } else if let Values::Structs(fields) = &self.values {
            out.push("{")?;
            for (place, (name, field)) in fields.iter().enumerate() {
                out.push(if place == 0 { "" } else { "," })?;
                write_string(name, out)?;
                out.push(":")?;
                field.write_item(index, out)?;
            }
            out.push("}")?;
        }
        Ok(())
    }

    fn write_item(&self, index: usize, out: &mut Text) -> Result<()> {
        let mut made = Text::default();
        let is_valid = self.validity.map_or(Ok(true), |bits| bit(bits, index.saturating_add(self.offset)))?;
        let text = self.borrow_or_append(index, &mut made)?.unwrap_or(&made);
        Ok(match self.values {
            Values::Bytes { .. } | Values::Views { .. } if is_valid => write_string(text, out),
            _ if text.is_empty() => out.push("null"),
            Values::Booleans(_) => out.push(if text == "True" { "true" } else { "false" }),
            Values::Lists { .. } | Values::Structs(_) => out.push(text),
            Values::Fixed(_, meaning)
                if meaning != Meaning::Bytes && text.parse().is_ok_and(f64::is_finite) =>
            {
                out.push(text)
            }
            _ => write_string(text, out),
        }?)
    }
}

fn write_hexadecimal(bytes: &[u8], out: &mut Text) -> Allocated {
    let mut digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.try_for_each(|digit| out.push_char(b"0123456789abcdef"[usize::from(digit)].into()))
}

/// A float is given as the integer with its bits.
#[inline]
fn write_number(number: i128, width: usize, meaning: Meaning, out: &mut Text) -> Allocated {
    match meaning {
        Meaning::Signed | Meaning::Unsigned | Meaning::Bytes => {
            match (u32::try_from(number), u64::try_from(number)) {
                (Ok(small), _) => out.push_number(small),
                (_, Ok(large)) => write!(out, "{large}"),
                _ => write!(out, "{number}"),
            }
        }
        Meaning::Float if width == 4 => write_float(widen(f32::from_bits(number as u32)), out),
        Meaning::Float => write_float(f64::from_bits(number as u64), out),
        Meaning::Decimal(scale) => write_decimal(number, scale, out),
        Meaning::Interval => write_thousandths(nanoseconds_in_interval(number.to_ne_bytes()), out),
        Meaning::Duration(unit) => write_thousandths(number * i128::from(unit), out),
        Meaning::Date(unit) => write_date(number * i128::from(unit), out),
        Meaning::Time(unit) => write_time(number * i128::from(unit), out),
        Meaning::Timestamp { unit, has_zone } => {
            write_date(number * i128::from(unit), out)?;
            out.push(" ")?;
            write_time(number * i128::from(unit), out)?;
            out.push(if has_zone { "+00:00" } else { "" })
        }
    }
}

/// pandas makes floats of a column of integers as soon as one is missing. So 1.0 is 1, and NaN is null.
#[inline]
fn write_float(number: f64, out: &mut Text) -> Allocated {
    if number.is_nan() {
        return Ok(());
    } else if number.abs() <= (1u64 << 53) as f64 && number == number as i64 as f64 {
        return write_number((number as i64).into(), 8, Meaning::Signed, out);
    }
    let plain = shown(format_args!("{number:?}"))?;
    match plain.split_once('e').map(|(digits, exponent)| (digits, exponent.parse::<i32>())) {
        Some((digits, Ok(exponent))) => write!(out, "{digits}e{exponent:+03}"),
        _ => out.push(&plain),
    }
}

/// The day of a time since 1970, after Howard Hinnant's "chrono-Compatible Low-Level Date Algorithms". Years start in
/// March there, so that a leap day comes last, and the calendar repeats after an *era* of 400 years.
fn write_date(nanoseconds: i128, out: &mut Text) -> Allocated {
    let days = nanoseconds.div_euclid(NANOSECONDS_IN_DAY) as i64 + 719_468;
    let (era, day_of_era) = (days.div_euclid(146_097), days.rem_euclid(146_097));
    let year = (day_of_era - day_of_era / 1460 + day_of_era / 36_524 - day_of_era / 146_096) / 365;
    let day_of_year = day_of_era - (365 * year + year / 4 - year / 100);
    let month = (5 * day_of_year + 2) / 153;
    let (year, day) = (400 * era + year + i64::from(month >= 10), day_of_year - (153 * month + 2) / 5 + 1);
    write!(out, "{year:04}-{:02}-{day:02}", (month + 2) % 12 + 1)
}

fn write_time(nanoseconds: i128, out: &mut Text) -> Allocated {
    let of_day = nanoseconds.rem_euclid(NANOSECONDS_IN_DAY) as u64;
    let (seconds, fraction) = (of_day / 1_000_000_000, of_day % 1_000_000_000);
    write!(out, "{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)?;
    match fraction {
        0 => Ok(()),
        _ if fraction % 1000 == 0 => write!(out, ".{:06}", fraction / 1000),
        _ => write!(out, ".{fraction:09}"),
    }
}

/// The double with the same shortest digits, so that 0.1 stays 0.1.
fn widen(number: f32) -> f64 {
    let mut digits = [b' '; 24];
    let is_written = std::io::Write::write_fmt(&mut &mut digits[..], format_args!("{number:e}")).is_ok();
    let text = std::str::from_utf8(&digits).ok().filter(|_| is_written);
    text.and_then(|text| text.trim_end().parse().ok()).unwrap_or(number.into())
}

/// A month has 30 days, as it has when DuckDB gives an interval to Python.
fn nanoseconds_in_interval([a, b, c, d, e, f, g, h, nanoseconds @ ..]: [u8; 16]) -> i128 {
    let [months, days] = [[a, b, c, d], [e, f, g, h]].map(i32::from_ne_bytes).map(i128::from);
    (30 * months + days) * NANOSECONDS_IN_DAY + i128::from(i64::from_ne_bytes(nanoseconds))
}
