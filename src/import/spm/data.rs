//! The stock's data file. Its figures are in any units whose product is that of the catch.

use super::words::Words;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::ByAge;
use crate::import::digits::scaled;

/// Several times what spm has room for.
const MOST_FISHERIES: usize = 20;
const MOST_AGES: usize = 300;
const MOST_RECRUITS: usize = 1_000;

/// Lists by age start at the first age.
pub struct Data {
    pub name: String,
    pub sea_lion_prey: bool,
    pub constant_buffer: bool,
    pub recent_f: f64,
    pub author_share: f64,
    pub spr_abc: f64,
    pub spr_ofl: f64,
    /// The share of the year gone.
    pub spawning_time: f64,
    /// Of the whole F, by fishery.
    pub f_shares: Vec<f64>,
    /// These two are the females'.
    pub maturity: ByAge,
    pub spawning_weight: ByAge,
    /// Females and then males, or the two together.
    pub sexes: Vec<Sex>,
    /// Of the first of the `sexes`.
    pub recruits: Vec<f64>,
    /// That which spawned each of the `recruits`. None where the list is longer than theirs.
    pub spawners: Option<Vec<f64>>,
}

#[derive(Clone, Default)]
pub struct Sex {
    pub natural_mortality: ByAge,
    /// These two are by fishery.
    pub catch_weight: Vec<ByAge>,
    pub selectivity: Vec<ByAge>,
    pub numbers: ByAge,
}

impl Data {
    pub fn read(file: &str, text: &str) -> Result<Self, Diagnostic> {
        let mut words = Words::new(file, text);

        let name = words.word("the stock's name")?.to_owned();
        let sea_lion_prey = words.flag("the flag for prey of sea lions")?;
        let constant_buffer = words.flag("the flag for a constant buffer")?;
        let fisheries = words.whole("the number of fisheries", 1..=MOST_FISHERIES)?;
        let mut sexes = vec![Sex::default(); words.whole("the number of sexes", 1..=2)?];

        let recent_f = words.amount("the recent mean F")?;
        let author_share = words.amount("the author's share of F")?;
        let spr_abc = words.spr("the SPR of the ABC")?;
        let spr_ofl = words.spr("the SPR of the OFL")?;
        let month = words.number(
            "the month of spawning",
            "1 or more, and below 13",
            |month| (1.0..13.0).contains(&month),
        )?;
        let ages = words.whole("the number of ages", 2..=MOST_AGES)?;
        let f_shares = words.amounts("the fisheries' shares of F", fisheries)?;

        for sex in &mut sexes {
            sex.natural_mortality = words.amounts("natural mortality", ages)?;
        }
        let mut maturity = words.amounts("maturity", sexes.len() * ages)?;
        maturity.truncate(ages);
        let spawning_weight = words.amounts("the weights of spawners", ages)?;
        read_fishery(&mut words, &mut sexes, fisheries, ages)?;

        let years = words.whole("the number of past recruitments", 1..=MOST_RECRUITS)?;
        let recruits = (0..years)
            .map(|_| words.positive("past recruits"))
            .collect::<Result<_, _>>()?;
        let spawners = words.amounts("past SSB", years)?;

        Ok(Self {
            name,
            sea_lion_prey,
            constant_buffer,
            recent_f,
            author_share,
            spr_abc,
            spr_ofl,
            spawning_time: (month - 1.0) / 12.0,
            f_shares,
            maturity,
            spawning_weight,
            sexes,
            recruits,
            spawners: (words.unread() == 0).then_some(spawners),
        })
    }

    /// With weights a thousand times smaller and numbers as much larger, which changes no biomass.
    pub fn grams_to_kilograms(&mut self) {
        self.spawning_weight = scaled(&self.spawning_weight, 1e-3);
        self.recruits = scaled(&self.recruits, 1e3);

        for sex in &mut self.sexes {
            sex.numbers = scaled(&sex.numbers, 1e3);
            for weights in &mut sex.catch_weight {
                *weights = scaled(weights, 1e-3);
            }
        }
    }

    /// F at `age`, for each unit of the whole F.
    pub fn joint_selectivity(&self, sex: &Sex, age: usize) -> f64 {
        let fisheries = self.f_shares.iter().zip(&sex.selectivity);
        fisheries.map(|(share, by_age)| share * by_age[age]).sum()
    }
}

/// The catch weights, selectivity and numbers.
fn read_fishery(
    words: &mut Words,
    sexes: &mut [Sex],
    fisheries: usize,
    ages: usize,
) -> Result<(), Diagnostic> {
    let mut by_fishery = |what| -> Result<Vec<ByAge>, Diagnostic> {
        (0..fisheries).map(|_| words.amounts(what, ages)).collect()
    };

    for sex in sexes.iter_mut() {
        sex.catch_weight = by_fishery("the weights in the catch")?;
    }
    for sex in sexes.iter_mut() {
        sex.selectivity = by_fishery("selectivity")?;
    }
    for sex in sexes {
        sex.numbers = words.amounts("the numbers at age", ages)?;
    }
    Ok(())
}
