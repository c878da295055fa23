//! Choosing which years and swept values stand for a result too long to read.

use crate::ir::{Axis, Dimension};

/// How much of a request its default table shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Room {
    Page,
    Unlimited,
}

impl Room {
    /// `most`, on a page.
    pub fn limit(self, most: usize) -> usize {
        match self {
            Self::Page => most,
            Self::Unlimited => usize::MAX,
        }
    }
}

#[derive(Default)]
pub struct Abridgement {
    /// The keys kept of each sweep.
    pub filters: Vec<(Axis, Vec<String>)>,
    /// What is kept where something is not: "7 of 61 values of tac".
    omissions: Vec<String>,
}

impl Abridgement {
    /// Leaves at most `most` combinations.
    pub fn of_sweeps(dimensions: &[&Dimension], most: usize) -> Self {
        let counts: Vec<_> = dimensions.iter().map(|own| own.labels.len()).collect();

        let mut abridgement = Self::default();
        for (dimension, kept) in dimensions.iter().zip(sweeps(&counts, most)) {
            let name = &dimension.name;
            let keys = dimension.keys();
            abridgement.record(kept.len(), keys.len(), &format!("values of {name}"));

            let kept = kept.iter().map(|&index| keys[index].clone()).collect();
            abridgement.filters.push((Axis::swept(name), kept));
        }
        abridgement
    }

    pub fn record(&mut self, kept: usize, all: usize, what: &str) {
        let omission = format!("{kept} of {all} {what}");
        if kept < all && !self.omissions.contains(&omission) {
            self.omissions.push(omission);
        }
    }

    pub fn combinations(&self) -> usize {
        self.filters.iter().map(|(_, keys)| keys.len()).product()
    }

    /// None if nothing is left out.
    pub fn note(&self, advice: &str) -> Option<String> {
        let kept = self.omissions.join(", ");
        (!kept.is_empty()).then(|| format!("Abridged to {kept}. {advice}"))
    }
}

/// At most `most` of `0..count`, at a round stride, with both ends where there is room for two.
pub fn evenly(count: usize, most: usize) -> Vec<usize> {
    if count <= most {
        return (0..count).collect();
    }
    if most < 2 {
        return vec![0];
    }

    let last = count - 1;
    let stride = (0..)
        .flat_map(|power| [1, 2, 3, 5].map(|step| step * 10_usize.pow(power)))
        .find(|&stride| last.div_ceil(stride) < most)
        .unwrap_or(count);

    (0..last).step_by(stride).chain([last]).collect()
}

/// For each of several sweeps, the values to keep so that they have at most `most` combinations.
fn sweeps(counts: &[usize], most: usize) -> Vec<Vec<usize>> {
    let mut kept: Vec<Vec<usize>> = counts.iter().map(|&count| (0..count).collect()).collect();

    while kept.iter().map(Vec::len).fold(1, usize::saturating_mul) > most.max(1) {
        let Some(longest) = (0..kept.len()).rev().max_by_key(|&sweep| kept[sweep].len()) else {
            break;
        };
        kept[longest] = evenly(counts[longest], kept[longest].len() - 1);
    }

    kept
}

/// About `most` years: the first few, which advice is set for, then round ones, those `named`, and
/// the last.
pub fn years(years: &[i32], most: usize, named: &[i32]) -> Vec<i32> {
    if years.len() <= most {
        return years.to_vec();
    }

    let opening = if most >= 20 { 10 } else { 0 };
    let middle = &years[opening..years.len() - 1];
    let stride = round_stride(middle, most - opening);

    let mut kept = years[..opening].to_vec();
    for year in middle {
        if stride.is_some_and(|stride| year % stride == 0) || named.contains(year) {
            kept.push(*year);
        }
    }
    kept.extend(years.last());
    kept
}

/// The least that divides fewer than `limit` of the years.
fn round_stride(years: &[i32], limit: usize) -> Option<i32> {
    (0..9)
        .flat_map(|power| [5, 10, 20].map(|step| step * 10_i32.pow(power)))
        .find(|stride| years.iter().filter(|&year| year % stride == 0).count() < limit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_keeps_round_steps_and_both_ends() {
        let tens: Vec<usize> = (0..=60).step_by(10).collect();
        assert_eq!(sweeps(&[61, 61], 60), [tens.clone(), tens]);
        assert_eq!(evenly(8, 4), [0, 3, 6, 7]);
    }

    #[test]
    fn many_short_sweeps_still_fit() {
        assert_eq!(
            sweeps(&[2; 10], 60).iter().map(Vec::len).product::<usize>(),
            32
        );
    }

    #[test]
    fn a_long_projection_keeps_its_target_year() {
        let all: Vec<i32> = (2017..=2076).collect();
        assert_eq!(years(&all, 4, &[2032]), [2020, 2032, 2040, 2060, 2076]);
        assert_eq!(years(&all, 25, &[])[9..12], [2026, 2030, 2035]);
    }
}
