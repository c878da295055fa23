//! Values as they will be written, kept as numbers until then so that they compare as numbers.

use std::fmt::{self, Display};

use crate::import::digits::{all_same, constant, round, same};

/// A report has six significant digits. A ratio of two of its numbers is good to no more.
const DIGITS: usize = 6;

/// The same for every report. Rounding to six digits leaves errors ten times smaller or less.
const TOLERANCE: &str = "0.1%";

#[derive(Clone, Debug)]
pub enum Value {
    /// With its unit, which may be empty.
    Number(f64, &'static str),
    List(Vec<f64>, &'static str),
    Map(Vec<(String, Value)>),
    Call(&'static str, Vec<(&'static str, Value)>),
    /// Written as it stands.
    Text(String),
}

/// Keys and values, in the order of their block.
pub type Settings = Vec<(&'static str, Value)>;

impl Value {
    pub fn plain(value: f64) -> Self {
        Self::Number(value, "")
    }

    pub fn percent(share: f64) -> Self {
        Self::Number(100.0 * share, "%")
    }

    /// One number where the list does not vary.
    pub fn list(values: &[f64], unit: &'static str) -> Self {
        constant(values).map_or_else(
            || Self::List(values.to_vec(), unit),
            |value| Self::Number(value, unit),
        )
    }

    /// The same, with one number as a percentage.
    pub fn shares(values: &[f64]) -> Self {
        constant(values).map_or_else(|| Self::List(values.to_vec(), ""), Self::percent)
    }

    /// With digits to spare, where the usual rounding would matter.
    pub fn exact(value: f64) -> Self {
        Self::Text(round(value, 2 * DIGITS).to_string())
    }

    /// A map, or its one value where all are the same.
    pub fn keyed(mut entries: Vec<(String, Value)>) -> Self {
        match entries.as_slice() {
            [(_, first), rest @ ..] if rest.iter().all(|(_, value)| value.same(first)) => {
                entries.swap_remove(0).1
            }
            _ => Self::Map(entries),
        }
    }

    /// With a key only for the years in which the value changes.
    pub fn by_year(first_year: i32, values: impl IntoIterator<Item = Value>) -> Self {
        let mut entries: Vec<_> = (first_year..)
            .map(|year| year.to_string())
            .zip(values)
            .collect();
        entries.dedup_by(|(_, later), (_, earlier)| later.same(earlier));
        Self::keyed(entries)
    }

    /// With a key for each year unless all are the same, so that an edit moves one year alone.
    pub fn for_each_year(first_year: i32, values: impl IntoIterator<Item = Value>) -> Self {
        let years = (first_year..).map(|year| year.to_string());
        Self::keyed(years.zip(values).collect())
    }

    pub fn same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(a, unit), Self::Number(b, other_unit)) => {
                unit == other_unit && same(*a, *b)
            }
            (Self::List(a, unit), Self::List(b, other_unit)) => {
                unit == other_unit && all_same(a, b)
            }
            (Self::Map(a), Self::Map(b)) => same_entries(a, b),
            (Self::Call(name, a), Self::Call(other_name, b)) => {
                name == other_name && same_entries(a, b)
            }
            (Self::Text(a), Self::Text(b)) => a == b,
            _ => false,
        }
    }
}

pub fn same_entries<K: PartialEq>(a: &[(K, Value)], b: &[(K, Value)]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.0 == b.0 && a.1.same(&b.1))
}

/// All on one line: the formatter breaks it.
impl Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(value, unit) => write!(out, "{} {unit}", number(*value)),
            Self::List(values, unit) => {
                write!(
                    out,
                    "[{}] {unit}",
                    joined(values.iter().copied().map(number))
                )
            }
            Self::Map(entries) => write!(out, "{{ {} }}", joined(lines(entries))),
            Self::Call(name, arguments) => write!(out, "{name}({})", joined(lines(arguments))),
            Self::Text(text) => out.write_str(text),
        }
    }
}

pub fn joined(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join(", ")
}

pub fn number(value: f64) -> String {
    match round(value, DIGITS) {
        0.0 => "0".to_owned(),
        value if (1e-4..1e7).contains(&value.abs()) => value.to_string(),
        value => format!("{value:e}"),
    }
}

/// In millionths, with the largest taking up what rounding leaves over.
pub fn summing_to_one(shares: &[f64]) -> Vec<f64> {
    let mut parts: Vec<f64> = shares.iter().map(|share| (share * 1e6).round()).collect();
    let excess = parts.iter().sum::<f64>() - 1e6;

    if let Some(largest) = parts.iter_mut().max_by(|a, b| a.total_cmp(b)) {
        *largest -= excess;
    }
    parts.into_iter().map(|part| part / 1e6).collect()
}

/// One list of settings for each year, as one list whose values are maps by year where they change.
pub fn merge_years(first_year: i32, years: &[Settings]) -> Settings {
    let mut merged = Settings::new();
    for &(key, _) in years.first().into_iter().flatten() {
        let values = years
            .iter()
            .map_while(|settings| find(settings, key).cloned());
        merged.push((key, Value::by_year(first_year, values)));
    }
    merged
}

pub fn find<'a>(settings: &'a Settings, key: &str) -> Option<&'a Value> {
    let (_, value) = settings.iter().find(|&&(name, _)| name == key)?;
    Some(value)
}

pub fn block(heading: &str, lines: impl IntoIterator<Item = String>) -> String {
    let body: String = lines.into_iter().map(|line| line + "\n").collect();
    format!("{heading} {{\n{body}}}\n")
}

/// The block of a stock file that holds its checks.
pub fn standalone(parts: &[String]) -> String {
    let comment = "# The assessment's own results. They are checked when this file is run, and not \
                   when it is used.\n";
    comment.to_owned() + &block("standalone", [parts.join("\n").trim_end().to_owned()])
}

pub fn expect(result: &str, value: Value) -> String {
    format!("expect {result} = {value} within {TOLERANCE}\n")
}

/// An empty key leaves the value alone, as an argument with no name.
pub fn lines<K: AsRef<str>>(entries: &[(K, Value)]) -> impl Iterator<Item = String> {
    entries.iter().map(|(key, value)| match key.as_ref() {
        "" => value.to_string(),
        key => format!("{key} = {value}"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        let written = [0.1 + 0.2, 1.673e-5, 4.715_34e12, 163_212.0, -0.0].map(number);
        assert_eq!(written, ["0.3", "1.673e-5", "4.71534e12", "163212", "0"]);
    }

    #[test]
    fn thirds_are_rounded_to_sum_to_one() {
        assert_eq!(
            summing_to_one(&[1.0 / 3.0; 3]),
            [0.333_333, 0.333_333, 0.333_334]
        );
    }

    #[test]
    fn a_map_by_year_keeps_only_the_changes() {
        let by_year = |values: &[f64]| {
            Value::by_year(2020, values.iter().map(|&value| Value::Number(value, "t")))
        };
        assert_eq!(
            by_year(&[1.0, 1.0, 2.0, 2.000_001]).to_string(),
            "{ 2020 = 1 t, 2022 = 2 t }"
        );
        assert_eq!(by_year(&[1.0, 1.0]).to_string(), "1 t");
    }
}
