//! The many ways in which programs write one whole number, or no value at all.

use crate::support::memory::{Allocated, Text};

/// What programs write for a missing value.
#[rustfmt::skip]
const MISSING: [&str; 23] = [
    "-", ".", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT", "None", "null", "NULL", "(null)", "(NULL)", "<null>",
    "[null]", "[NULL]", "nil", "<nil>", "\\N", "missing", "undefined",
];

/// No number that a program prints from a double has more digits.
const MOST_ZEROS: i64 = 308;

/// Whether a cell may stand for a missing value. Use this where it could be nothing else.
pub fn is_missing(cell: &str) -> bool {
    cell.is_empty() || MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// The same where it could be a name. Then `Na` is one, and so is `"NA"` in quotes, but `"<NA>"` is not.
#[inline]
pub fn is_surely_missing(cell: &str, is_quoted: bool) -> bool {
    let may_be_name =
        || is_quoted && (cell.len() == 1 || cell.bytes().all(|byte| byte.is_ascii_alphabetic()));
    cell.is_empty() || MISSING.contains(&cell) && !may_be_name()
}

/// Whether a cell is one of some words with commas between. A frame's column with a gap in it has `-1.0` for `-1`.
pub fn is_among(words: &str, cell: &str) -> bool {
    words.split(',').any(|word| word == cell || cell.strip_suffix(".0") == Some(word))
}

/// The digits of a whole number, without the leading zeros and the `.0` that programs add or drop.
pub fn whole_number(text: &str) -> Option<&str> {
    let digits = match text.split_once(['.', ',']) {
        Some((digits, "0" | "00")) => digits,
        _ => text,
    };
    let is_whole = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_whole.then(|| &digits[digits.bytes().take_while(|&byte| byte == b'0').count().min(digits.len() - 1)..])
}

/// Writes a whole number in its plain form: `1e+05`, `100000.000` and `0100000` all give `100000`. It works on the
/// digits, since a double would merge large ids. Returns nothing if the text is no whole number.
pub fn plain_number<'p>(text: &str, plain: &'p mut Text) -> Allocated<Option<&'p str>> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let digits = || whole.chars().chain(fraction.chars());
    let Ok(exponent) = exponent.parse::<i32>() else { return Ok(None) };
    if whole.is_empty() || !digits().all(|digit| digit.is_ascii_digit()) {
        return Ok(None);
    }
    plain.clear();
    let (count, leading) = (whole.len() + fraction.len(), digits().take_while(|&digit| digit == '0').count());
    if leading == count {
        plain.push("0")?;
        return Ok(Some(plain));
    }
    let trailing = digits().rev().take_while(|&digit| digit == '0').count();
    let zeros = trailing as i64 + i64::from(exponent) - fraction.len() as i64;
    if zeros < 0 || i64::from(exponent) > MOST_ZEROS {
        return Ok(None);
    }
    plain.push(if text.starts_with('-') { "-" } else { "" })?;
    digits().take(count - trailing).skip(leading).try_for_each(|digit| plain.push_char(digit))?;
    (0..zeros).try_for_each(|_| plain.push("0"))?;
    Ok(Some(plain))
}

/// Whether a parent of this text marks a root, given that no vertex has it as its id.
pub fn marks_root(parent: &str, scratch: &mut Text) -> Allocated<bool> {
    Ok(is_missing(parent) || matches!(plain_number(parent, scratch)?, Some("0" | "-1")))
}

/// For a number such as `12.000`, whose mark may separate thousands, the digits before the mark.
pub fn thousands(text: &str) -> Option<&str> {
    let digits = text.strip_suffix("000")?.strip_suffix(['.', ','])?;
    ((1..=3).contains(&digits.len()) && !digits.starts_with('0')).then_some(digits)
}

/// Writes a number that has `scale` digits after its point.
pub fn write_decimal(number: i128, scale: i32, out: &mut Text) -> Allocated {
    match u32::try_from(scale).ok().and_then(|scale| 10u128.checked_pow(scale)) {
        Some(1) => write!(out, "{number}"),
        Some(one) => {
            let (sign, size, scale) =
                (if number < 0 { "-" } else { "" }, number.unsigned_abs(), scale as usize);
            write!(out, "{sign}{}.{:0scale$}", size / one, size % one)
        }
        None => write!(out, "{number}e{}", -i64::from(scale)),
    }
}

/// Writes nanoseconds as microseconds, say, with no more digits than that takes.
pub fn write_thousandths(number: i128, out: &mut Text) -> Allocated {
    let zeros = (1..=3).take_while(|&zeros| number % 10i128.pow(zeros) == 0).count() as u32;
    write_decimal(number / 10i128.pow(zeros), 3 - zeros as i32, out)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_number_gives_its_digits() {
        let (mut rng, mut plain) = (fastrand::Rng::with_seed(1), Text::default());
        for _ in 0..5000 {
            let number = (rng.i64(..) >> rng.u32(0..64)) as i128 * 10i128.pow(rng.u32(0..6));
            let wanted = number.to_string();
            for spelling in [
                format!("{number:e}"),
                format!("{number:+030}"),
                format!("{number}.000"),
                format!("{number}00E-02"),
            ] {
                assert_eq!(plain_number(&spelling, &mut plain).unwrap(), Some(&*wanted), "{spelling}");
            }
            for other in
                [format!("{number}.5"), format!("{number}1e-1"), format!("{number}e"), format!("{number}x")]
            {
                assert_eq!(plain_number(&other, &mut plain).unwrap(), None, "{other}");
            }
        }
    }
}
