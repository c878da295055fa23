//! The statistics that describe replicates and pools.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// In the order that they are reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Statistic {
    Mean,
    Sd,
    Quantile(Percentile),
    Min,
    Max,
}

/// The level of a quantile, between 0% and 100%, in millionths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Percentile(u32);

impl Statistic {
    pub const Q50: Self = Self::Quantile(Percentile::MEDIAN);

    /// The standard ones, which a request may add quantiles to.
    pub const POOLED: &[Self] = &[
        Self::Mean,
        Self::Sd,
        Self::Quantile(Percentile::OUTER[0]),
        Self::Quantile(Percentile::QUARTILES[0]),
        Self::Q50,
        Self::Quantile(Percentile::QUARTILES[1]),
        Self::Quantile(Percentile::OUTER[1]),
        Self::Min,
        Self::Max,
    ];
    pub const OF_REPLICATES: &[Self] = Self::POOLED.split_at(7).0;

    /// A quantile's zero may be left out, as in `q2_5`.
    pub fn named(word: &str) -> Option<Self> {
        match word {
            "mean" => Some(Self::Mean),
            "sd" => Some(Self::Sd),
            "min" => Some(Self::Min),
            "max" => Some(Self::Max),
            _ => Percentile::of_digits(word.strip_prefix('q')?).map(Self::Quantile),
        }
    }

    /// Any other word may be a user's name that only looks like a quantile's, such as season `q1`.
    pub fn is_established(word: &str) -> bool {
        Self::named(word).is_some_and(|own| Self::POOLED.contains(&own) && own.to_string() == word)
    }

    /// The level of a quantile that only `quantiles` gives.
    pub fn added_level(self) -> Option<Percentile> {
        match self {
            Self::Quantile(level) if !Self::POOLED.contains(&self) => Some(level),
            _ => None,
        }
    }
}

impl Percentile {
    pub const MEDIAN: Self = Self::whole(50);
    pub const QUARTILES: [Self; 2] = [Self::whole(25), Self::whole(75)];
    pub const OUTER: [Self; 2] = [Self::whole(5), Self::whole(95)];

    /// Of a percentage.
    pub const DECIMALS: usize = 4;
    const ONE_PERCENT: u32 = 10_u32.pow(Self::DECIMALS as u32);
    const ALL: u32 = 100 * Self::ONE_PERCENT;

    const fn whole(percent: u32) -> Self {
        Self(percent * Self::ONE_PERCENT)
    }

    /// None where it is not between 0 and 1, or has more digits than a name holds.
    pub fn of(probability: f64) -> Option<Self> {
        let millionths = probability * f64::from(Self::ALL);
        let nearest = millionths.round();

        let is_exact = (millionths - nearest).abs() < 1e-6;
        let is_inside = nearest > 0.0 && nearest < f64::from(Self::ALL);
        (is_exact && is_inside).then_some(Self(nearest as u32))
    }

    /// `97_5`
    fn of_digits(digits: &str) -> Option<Self> {
        let (whole, fraction) = digits.split_once('_').unwrap_or((digits, "0"));
        let is_number =
            |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());

        // `q025` is 2.5% to some readers and 25% to others.
        if !is_number(whole) || !is_number(fraction) || whole.len() > 2 {
            return None;
        }

        let percent: f64 = format!("{whole}.{fraction}").parse().ok()?;
        Self::of(percent / 100.0)
    }

    pub fn probability(self) -> f64 {
        f64::from(self.0) / f64::from(Self::ALL)
    }

    pub fn percent(self) -> f64 {
        f64::from(self.0) / f64::from(Self::ONE_PERCENT)
    }

    /// "5th", "2.5th", "33rd"
    pub fn ordinal(self) -> String {
        let percent = self.percent().to_string();
        let ending = match percent.as_bytes() {
            [.., b'1', _] => "th",
            [b'1'] | [_, b'1'] => "st",
            [b'2'] | [_, b'2'] => "nd",
            [b'3'] | [_, b'3'] => "rd",
            _ => "th",
        };

        percent + ending
    }
}

/// Its name: `mean`, `q05`, `q97_5`.
impl fmt::Display for Statistic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Percentile(level) = match *self {
            Self::Mean => return formatter.write_str("mean"),
            Self::Sd => return formatter.write_str("sd"),
            Self::Min => return formatter.write_str("min"),
            Self::Max => return formatter.write_str("max"),
            Self::Quantile(level) => level,
        };

        write!(formatter, "q{:02}", level / Percentile::ONE_PERCENT)?;

        let fraction = level % Percentile::ONE_PERCENT;
        if fraction > 0 {
            let digits = format!("{fraction:0width$}", width = Percentile::DECIMALS);
            write!(formatter, "_{}", digits.trim_end_matches('0'))?;
        }
        Ok(())
    }
}

impl Serialize for Statistic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Statistic {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let word = String::deserialize(deserializer)?;

        Self::named(&word).ok_or_else(|| de::Error::custom(format!("unknown statistic `{word}`")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quantile_is_named_by_its_percentage() {
        for (probability, name, ordinal) in [
            (0.025, "q02_5", "2.5th"),
            (0.01, "q01", "1st"),
            (0.12, "q12", "12th"),
            (0.33, "q33", "33rd"),
            (0.0005, "q00_05", "0.05th"),
            (0.999999, "q99_9999", "99.9999th"),
        ] {
            let level = Percentile::of(probability).unwrap();

            assert_eq!(level.probability(), probability);
            assert_eq!(level.ordinal(), ordinal);
            assert_eq!(Statistic::Quantile(level).to_string(), name);
            assert_eq!(Statistic::named(name), Some(Statistic::Quantile(level)));
        }
    }

    #[test]
    fn a_doubtful_name_is_no_quantile() {
        for word in ["q", "q0", "q025", "q100", "q5_", "q_5", "q1e1", "q2_50001"] {
            assert_eq!(Statistic::named(word), None, "{word}");
        }
    }
}
