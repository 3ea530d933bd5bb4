//! How much a number has changed.

use std::fmt;

/// It prints as the new number less the old, with a `+` if the format asks for signs.
pub struct Change {
    /// Of the old number. It is not finite if that is 0.
    pub percent: f64,
    rounded: f64,
    /// For plain decimals, the difference in their last digit, and how many follow the point. A float would invent digits.
    exact: Option<(i128, usize)>,
}

impl Change {
    pub fn between(texts: [&str; 2]) -> Option<Self> {
        let texts = texts.map(str::trim);
        let [old, new] = texts.map(|text| text.parse::<f64>().ok());
        let (old, rounded) = (old?, Some(new? - old?).filter(|growth| growth.is_finite())?);
        let decimals =
            texts.map(|text| text.split_once('.').map_or(0, |parts| parts.1.len())).into_iter().max()?;
        let [before, after] = texts.map(|text| in_last_digit(text, decimals));
        let exact =
            before.zip(after).and_then(|(before, after)| after.checked_sub(before)).filter(|_| decimals < 38);
        Some(Self {
            percent: 100.0 * rounded / old.abs(),
            rounded,
            exact: exact.map(|units| (units, decimals)),
        })
    }
}

fn in_last_digit(text: &str, decimals: usize) -> Option<i128> {
    let unsigned = text.trim_start_matches(['+', '-']);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let mut digits =
        whole.chars().chain(fraction.chars()).chain(std::iter::repeat_n('0', decimals - fraction.len()));
    let size = digits
        .try_fold(0i128, |number, digit| number.checked_mul(10)?.checked_add(digit.to_digit(10)?.into()))?;
    Some(if text.starts_with('-') { -size } else { size })
}

impl fmt::Display for Change {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_negative = self.exact.map_or(self.rounded < 0.0, |exact| exact.0 < 0);
        formatter.write_str(if is_negative {
            "-"
        } else if formatter.sign_plus() {
            "+"
        } else {
            ""
        })?;
        let Some((units, decimals)) = self.exact else {
            return write!(formatter, "{:.3e}", self.rounded.abs());
        };
        let (size, one) = (units.unsigned_abs(), 10u128.pow(decimals as u32));
        write!(formatter, "{}", size / one)?;
        if decimals == 0 { Ok(()) } else { write!(formatter, ".{:0decimals$}", size % one) }
    }
}
