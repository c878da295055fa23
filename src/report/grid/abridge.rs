//! Choosing which years and swept values stand for a result too long to read.

use crate::ir::{Axis, Dimension};

/// How much of a request its default table shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Room {
    Page,
    Unlimited,
}

/// At most `most` of `0..count`, at a round stride, with both ends where there is room for two.
pub fn evenly(count: usize, most: usize) -> Vec<usize> {
    if count <= most {
        return (0..count).collect();
    }
    if most < 2 {
        return vec![0];
    }
    let strides = (0..).flat_map(|power| [1, 2, 3, 5].map(|step| step * 10_usize.pow(power)));
    let stride = strides
        .into_iter()
        .find(|&stride| (count - 1).div_ceil(stride) < most)
        .unwrap_or(count);
    (0..count - 1).step_by(stride).chain([count - 1]).collect()
}

/// Filters that leave at most `most` combinations, and what they leave: "7 of 61 values of tac".
pub fn abridged_sweeps(
    dimensions: &[&Dimension],
    most: usize,
) -> (Vec<(Axis, Vec<String>)>, Vec<String>) {
    let counts: Vec<_> = dimensions
        .iter()
        .map(|dimension| dimension.labels.len())
        .collect();
    let (mut filters, mut omissions) = (Vec::new(), Vec::new());
    for (dimension, kept) in dimensions.iter().zip(sweeps(&counts, most)) {
        let (keys, name) = (dimension.keys(), &dimension.name);
        omissions.extend(
            (kept.len() < keys.len())
                .then(|| format!("{} of {} values of {name}", kept.len(), keys.len())),
        );
        filters.push((
            Axis::swept(name),
            kept.iter().map(|&index| keys[index].clone()).collect(),
        ));
    }
    (filters, omissions)
}

/// For each of several sweeps, the values to keep so that they have at most `most` combinations.
fn sweeps(counts: &[usize], most: usize) -> Vec<Vec<usize>> {
    let mut kept: Vec<Vec<usize>> = counts.iter().map(|&count| (0..count).collect()).collect();
    while kept.iter().fold(1_usize, |product, values| {
        product.saturating_mul(values.len())
    }) > most.max(1)
    {
        let Some(longest) = (0..kept.len()).rev().max_by_key(|&sweep| kept[sweep].len()) else {
            break;
        };
        kept[longest] = evenly(counts[longest], kept[longest].len() - 1);
    }
    kept
}

/// About `most` years: the first few, which advice is set for, then round ones, those `named`, and the last.
pub fn years(years: &[i32], most: usize, named: &[i32]) -> Vec<i32> {
    if years.len() <= most {
        return years.to_vec();
    }
    let opening = if most >= 20 { 10 } else { 0 };
    let strides = (0..9).flat_map(|power| [5, 10, 20].map(|step| step * 10_i32.pow(power)));
    let round = |stride: i32| {
        years[opening..years.len() - 1]
            .iter()
            .filter(|&year| year % stride == 0)
            .count()
    };
    let stride = strides
        .into_iter()
        .find(|&stride| opening + round(stride) < most);
    let keeps = |index: usize, year: i32| {
        let is_round = stride.is_some_and(|stride| year % stride == 0);
        index < opening || index + 1 == years.len() || is_round || named.contains(&year)
    };
    years
        .iter()
        .enumerate()
        .filter(|&(index, &year)| keeps(index, year))
        .map(|(_, &year)| year)
        .collect()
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
