//! Dimensions, and the units that numbers are written in.

use std::fmt;

use crate::compile::reporter::error;
use crate::compile::words::rounded;
use crate::diagnostic::{Diagnostic, Span, nearest_name};
use crate::syntax::tree::UnitWords;

/// The powers of weight, fish, eggs and length. Values are held in t, fish, eggs and cm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Unit([i8; 4]);

/// How a number was written, so that it can be shown the same way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    pub percent: bool,
    /// Indices into [`MULTIPLIERS`] and [`UNITS`].
    multiplier: Option<u8>,
    unit: Option<u8>,
}

pub const MULTIPLIERS: [(&str, f64); 3] = [("thousand", 1e3), ("million", 1e6), ("billion", 1e9)];

/// Each size is a ratio of whole numbers, so that a conversion rounds only once.
pub const UNITS: [(&str, Unit, f64, f64); 9] = [
    ("g", Unit::WEIGHT, 1.0, 1e6),
    ("kg", Unit::WEIGHT, 1.0, 1e3),
    ("t", Unit::WEIGHT, 1.0, 1.0),
    ("lb", Unit::WEIGHT, 45_359_237.0, 1e11),
    ("mm", Unit::LENGTH, 1.0, 10.0),
    ("cm", Unit::LENGTH, 1.0, 1.0),
    ("inch", Unit::LENGTH, 254.0, 100.0),
    ("fish", Unit::FISH, 1.0, 1.0),
    ("eggs", Unit::EGGS, 1.0, 1.0),
];

const OTHER_SPELLINGS: [(&str, &[&str]); 4] = [
    ("t", &["mt", "ton", "tons", "tonne", "tonnes"]),
    ("lb", &["pound", "pounds", "lbs"]),
    ("inch", &["inches"]),
    ("g", &["gram", "grams"]),
];

impl Unit {
    pub const NONE: Self = Self([0; 4]);
    pub const WEIGHT: Self = Self([1, 0, 0, 0]);
    pub const FISH: Self = Self([0, 1, 0, 0]);
    pub const EGGS: Self = Self([0, 0, 1, 0]);
    pub const LENGTH: Self = Self([0, 0, 0, 1]);

    /// This unit times `other` to a power. None where that gives a broken or an absurd power.
    pub fn times(self, other: Self, power: f64) -> Option<Self> {
        let mut powers = self.0;

        for (own, other) in powers.iter_mut().zip(other.0) {
            if other == 0 {
                continue;
            }

            let exact = f64::from(*own) + f64::from(other) * power;
            let is_sound = (exact - exact.round()).abs() < 1e-9 && exact.abs() < 100.0;
            if !is_sound {
                return None;
            }
            *own = exact.round() as i8;
        }

        Some(Self(powers))
    }

    /// "a weight"
    pub fn in_words(self) -> String {
        match self {
            Self::NONE => "a plain number".into(),
            Self::WEIGHT => "a weight".into(),
            Self::FISH => "a number of fish".into(),
            Self::EGGS => "a number of eggs".into(),
            Self::LENGTH => "a length".into(),
            _ => format!("a value in {self}"),
        }
    }

    /// The error for `name`, which has this unit.
    pub fn instead_of(self, wanted: Self, name: &str, span: Span) -> Diagnostic {
        let is = self.in_words();
        let should_be = wanted.in_words();

        let error = match (self, wanted) {
            (Self::NONE, _) => error(
                format!("{name} needs a unit, as it is {should_be}"),
                span,
                "no unit",
            ),
            (_, Self::NONE) => error(format!("{name} takes no unit"), span, is),
            _ => error(
                format!("{name} must be {should_be}, not {is}"),
                span,
                "wrong unit",
            ),
        };

        let aside = match (self, wanted) {
            (Self::WEIGHT, Self::FISH) | (Self::FISH, Self::WEIGHT) => {
                "; a catch is in weight, and with `_n` added in numbers"
            }
            _ => "",
        };

        error.help(wanted.advice() + aside)
    }

    /// What to do about a value that should have this unit and has not.
    pub fn advice(self) -> String {
        match self {
            Self::NONE => "leave the unit out, or divide by a value in the same unit".into(),
            Self::WEIGHT => "write `t`, `kg`, `g` or `lb` after it, as in `1.5 million lb`".into(),
            Self::FISH => "write `fish` after it, as in `60 thousand fish`".into(),
            Self::EGGS => "write `eggs` after it, as in `2 million eggs`".into(),
            Self::LENGTH => "write `cm`, `mm` or `inch` after it, as in `16 inch`".into(),
            _ => format!("give it in {self}"),
        }
    }
}

/// As in the output: "", "t", "t/fish", "1/cm^2".
impl fmt::Display for Unit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut is_first = true;
        for (sign, joint) in [(1, "*"), (-1, "/")] {
            let powers = ["t", "fish", "eggs", "cm"]
                .into_iter()
                .zip(self.0.map(|power| power * sign));
            for (name, power) in powers.filter(|&(_, power)| power > 0) {
                let first_joint = if sign > 0 { "" } else { "1/" };
                formatter.write_str(if std::mem::take(&mut is_first) {
                    first_joint
                } else {
                    joint
                })?;
                formatter.write_str(name)?;
                if power > 1 {
                    write!(formatter, "^{power}")?;
                }
            }
        }

        Ok(())
    }
}

impl Style {
    pub const PERCENT: Self = Self {
        percent: true,
        multiplier: None,
        unit: None,
    };

    pub fn of(words: &UnitWords) -> Result<Self, Diagnostic> {
        let [multiplier, unit] = [&words.multiplier, &words.unit]
            .map(|word| word.as_ref().map(|word| word.key.as_str()));
        let style = Self::named(multiplier, unit);

        match &words.unit {
            Some(word) if !style.names_a_unit() => {
                let message = format!("`{}` is not a unit", word.text);
                Err(error(message, word.span, "unknown unit").help(unit_help(&word.key)))
            }
            _ => Ok(style),
        }
    }

    /// Of a known multiplier and unit.
    pub fn named(multiplier: Option<&str>, unit: Option<&str>) -> Self {
        let multiplier = MULTIPLIERS
            .iter()
            .position(|&(name, _)| Some(name) == multiplier);
        let unit = UNITS.iter().position(|&(name, ..)| Some(name) == unit);

        Self {
            percent: false,
            multiplier: multiplier.map(|at| at as u8),
            unit: unit.map(|at| at as u8),
        }
    }

    /// The unit that a word in lower case stands for, in our spelling or another.
    pub fn unit_spelled(word: &str) -> Option<&'static str> {
        let other = OTHER_SPELLINGS
            .iter()
            .find(|(_, others)| others.contains(&word))
            .map(|&(unit, _)| unit);

        UNITS
            .iter()
            .map(|&(name, ..)| name)
            .find(|&name| name == word)
            .or(other)
    }

    pub fn names_a_unit(self) -> bool {
        self.unit.is_some()
    }

    /// None where the two measure different things. Where `other` names no unit, only the
    /// multipliers are compared.
    pub fn times_larger_than(self, other: Self) -> Option<f64> {
        let own = if other.names_a_unit() {
            self
        } else {
            Self { unit: None, ..self }
        };

        (own.unit() == other.unit()).then(|| own.convert(1.0) / other.convert(1.0))
    }

    pub fn unit(self) -> Unit {
        self.unit
            .map_or(Unit::NONE, |unit| UNITS[usize::from(unit)].1)
    }

    /// A number of these units, in the output's units.
    pub fn convert(self, value: f64) -> f64 {
        let multiplier = self
            .multiplier
            .map_or(1.0, |multiplier| MULTIPLIERS[usize::from(multiplier)].1);
        let (_, _, above, below) = self
            .unit
            .map_or(("", Unit::NONE, 1.0, 1.0), |unit| UNITS[usize::from(unit)]);
        value * (multiplier * above) / if self.percent { 100.0 } else { below }
    }

    /// The size and the name of what a value in `unit` is best shown in: "million lb", "%" or "".
    pub fn scale(self, unit: Unit) -> (f64, String) {
        if self.unit() != unit {
            return (1.0, unit.to_string());
        }

        let multiplier = self
            .multiplier
            .map(|multiplier| MULTIPLIERS[usize::from(multiplier)].0);
        let words = [
            self.percent.then_some("%"),
            multiplier,
            self.unit.map(|unit| UNITS[usize::from(unit)].0),
        ];
        (
            self.convert(1.0),
            words.into_iter().flatten().collect::<Vec<_>>().join(" "),
        )
    }

    /// "3.2 million lb", "26%"
    pub fn show(self, value: f64, unit: Unit) -> String {
        let (size, words) = self.scale(unit);
        let gap = if words.is_empty() || words == "%" {
            ""
        } else {
            " "
        };

        format!("{}{gap}{words}", rounded(value / size))
    }
}

fn unit_help(typed: &str) -> String {
    let units = UNITS.iter().map(|&(name, ..)| name);
    let multipliers = MULTIPLIERS.iter().map(|&(name, _)| name);
    let nearest = nearest_name(typed, units.chain(multipliers)).filter(|_| typed.len() > 2);

    match Style::unit_spelled(typed).or(nearest) {
        Some(unit) => format!("did you mean `{unit}`?"),
        None => "the units are g, kg, t, lb, mm, cm, inch, fish and eggs; time is in years, and \
                 takes no unit"
            .into(),
    }
}
