//! The parts of a year. An annual stock has one season.

use serde::Serialize;

/// A time this near the start of a season is that start, as 0.333333 is for a third.
const NEAR: f64 = 1e-5;

/// The length δ of each season, in years. They sum to 1.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Seasons(pub Vec<f64>);

/// A time within the year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    pub season: usize,
    /// The share of that season that has gone.
    pub share: f64,
}

impl Seasons {
    pub fn equal(count: usize) -> Self {
        Self(vec![1.0 / count as f64; count])
    }

    pub fn length(&self, season: usize) -> f64 {
        self.0[season]
    }

    /// As a share of the year.
    pub fn middle(&self, season: usize) -> f64 {
        self.start(season) + self.length(season) / 2.0
    }

    fn start(&self, season: usize) -> f64 {
        self.0[..season].iter().sum()
    }

    /// `time` is the share of the year that has gone. A boundary belongs to the later season.
    pub fn moment(&self, time: f64) -> Moment {
        let season = (1..self.0.len())
            .rfind(|&season| time > self.start(season) - NEAR)
            .unwrap_or(0);

        let gone = time - self.start(season);
        let is_at_the_start = season > 0 && gone < NEAR;
        let share = (gone / self.length(season)).min(1.0);

        Moment {
            season,
            share: if is_at_the_start { 0.0 } else { share },
        }
    }

    /// p, the share of a season for which recruits have been there: none before they settle, and
    /// all of it after. `age` counts whole years, and `settlement_time` any years, from the
    /// 1 January of their first age.
    pub fn share_settled(&self, settlement_time: f64, age: usize, season: usize) -> f64 {
        let settlement = self.moment(settlement_time.fract());

        match (age, season).cmp(&(settlement_time as usize, settlement.season)) {
            std::cmp::Ordering::Less => 0.0,
            std::cmp::Ordering::Equal => 1.0 - settlement.share,
            std::cmp::Ordering::Greater => 1.0,
        }
    }
}
