//! Numbers for people: a multiplier that keeps them short, and digits that line up.

use crate::ir::DisplayUnit;

/// Of the largest number in a column, where the user sets no digits.
const SIGNIFICANT_DIGITS: i32 = 4;
const MULTIPLIERS: [(&str, f64); 4] = [
    ("quadrillion", 1e15),
    ("trillion", 1e12),
    ("billion", 1e9),
    ("million", 1e6),
];

/// How the numbers of one quantity are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    /// Of the unit shown, in the output's units.
    pub size: f64,
    pub decimals: usize,
    /// The user set the decimals, so a small number may round to zero.
    pub chosen: bool,
    /// A gain has a plus sign.
    pub signed: bool,
}

/// `unit`, with a multiplier where `largest` would otherwise run past six digits.
pub fn readable_unit(unit: &str, largest: f64) -> DisplayUnit {
    match MULTIPLIERS.into_iter().find(|&(_, size)| largest >= size) {
        Some((word, size)) => DisplayUnit {
            name: format!("{word} {unit}").trim_end().to_owned(),
            size,
        },
        None => DisplayUnit {
            name: unit.to_owned(),
            size: 1.0,
        },
    }
}

/// "landings (t)", unless the words already give the unit.
pub fn with_unit(words: &str, unit: &str) -> String {
    if unit.is_empty() || between_blanks(words).contains(&between_blanks(unit)) {
        words.to_owned()
    } else {
        format!("{words} ({unit})")
    }
}

/// With a blank on either side of every word, so that only whole words match.
fn between_blanks(text: &str) -> String {
    format!(" {} ", text.replace(['(', ')', '[', ']', ','], " "))
}

pub fn largest(numbers: &[f64]) -> f64 {
    numbers
        .iter()
        .fold(0.0, |largest, number| number.abs().max(largest))
}

/// One number on its own, with no needless zeros.
pub fn short(number: f64) -> String {
    let text = Style::fit(&[number], 1.0, None).text(number);
    if text.contains('.') && !text.contains('e') {
        text.trim_end_matches('0').trim_end_matches('.').into()
    } else {
        text
    }
}

impl Style {
    pub fn fit(numbers: &[f64], size: f64, digits: Option<usize>) -> Self {
        Self {
            size,
            decimals: digits.unwrap_or_else(|| fitting_decimals(numbers, size)),
            chosen: digits.is_some(),
            signed: false,
        }
    }

    pub fn scaled(self, number: f64) -> f64 {
        (number / self.size).clamp(f64::MIN, f64::MAX)
    }

    pub fn text(self, number: f64) -> String {
        let number = self.scaled(number);
        let sign = self.sign(number);
        let digits = self.digits(number.abs());

        let rounds_to_zero = digits.bytes().all(|byte| matches!(byte, b'0' | b'.'));
        if !rounds_to_zero {
            format!("{sign}{digits}")
        } else if self.chosen {
            digits
        } else if number == 0.0 {
            "0".into()
        } else {
            format!("{sign}{:.1e}", number.abs())
        }
    }

    fn sign(self, number: f64) -> &'static str {
        if number < 0.0 {
            "-"
        } else if self.signed {
            "+"
        } else {
            ""
        }
    }

    fn digits(self, magnitude: f64) -> String {
        let decimals = self.decimals;
        let is_tiny = decimals > 8 && !self.chosen && magnitude != 0.0;

        if is_tiny || magnitude >= 1e12 {
            format!("{magnitude:.2e}")
        } else {
            format!("{magnitude:.decimals$}")
        }
    }
}

fn fitting_decimals(numbers: &[f64], size: f64) -> usize {
    if numbers.iter().all(|number| (number / size).fract() == 0.0) {
        return 0;
    }

    let largest = largest(numbers) / size;
    let exponent = largest.max(1e-30).log10().floor() as i32;
    // Shares read best with three decimals, so below 1 there is one digit fewer.
    let digits = SIGNIFICANT_DIGITS - i32::from(largest < 1.0);

    (digits - 1 - exponent).max(0) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(numbers: &[f64], digits: Option<usize>) -> Vec<String> {
        numbers
            .iter()
            .map(|&number| Style::fit(numbers, 1.0, digits).text(number))
            .collect()
    }

    #[test]
    fn a_column_shares_its_decimals() {
        assert_eq!(written(&[812.34, 5.0], None), ["812.3", "5.0"]);
        assert_eq!(written(&[0.26, 0.0097], None), ["0.260", "0.010"]);
        assert_eq!(written(&[2031.0, 7.0], None), ["2031", "7"]);
    }

    #[test]
    fn a_small_number_is_zero_only_at_the_users_digits() {
        assert_eq!(
            written(&[500.5, 0.002, 0.0], None),
            ["500.5", "2.0e-3", "0"]
        );
        assert_eq!(written(&[500.5, -0.002], Some(1)), ["500.5", "0.0"]);
        assert_eq!(written(&[1e300], Some(1)), ["1.00e300"]);
    }

    #[test]
    fn units_are_given_once() {
        assert_eq!(readable_unit("eggs", 4.7e15).name, "quadrillion eggs");
        assert_eq!(with_unit("Catch at MSY", "t"), "Catch at MSY (t)");
        assert_eq!(
            with_unit("ABC (million lb)", "million lb"),
            "ABC (million lb)"
        );
    }
}
