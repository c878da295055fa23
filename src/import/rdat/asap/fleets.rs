//! ASAP's fleets, as they fished in the last year.

use crate::import::digits::{all_same, combine, scaled};
use crate::import::rdat::annual::{AnnualFleet, Frame};
use crate::import::rdat::item::Item;
use crate::import::rdat::{Result, highest, refusal};
use crate::limits;

pub struct Fleets {
    pub fleets: Vec<AnnualFleet>,
    /// Those that the reference points leave out.
    pub left_out: Vec<usize>,
    /// By year, of the directed fleets.
    pub landings: Vec<f64>,
    /// By year, with all that the other fleets kill.
    pub dead_discards: Vec<f64>,
}

/// A fleet's landings, or its dead discards.
struct Part {
    f_at_age: Vec<f64>,
    weight: Vec<f64>,
    by_year: Vec<f64>,
}

impl Fleets {
    pub fn read(file: &Item, frame: Frame, notes: &mut Vec<String>) -> Result<Self> {
        let count = file
            .get("parms")?
            .get("nfleets")?
            .whole(1..=limits::FLEETS)?;
        let directed = file
            .get("control.parms")?
            .get("directed.fleet")?
            .numbers(count)?;
        let mut fleets = Self {
            fleets: Vec::new(),
            left_out: Vec::new(),
            landings: vec![0.0; frame.years()],
            dead_discards: vec![0.0; frame.years()],
        };

        for (number, flag) in (1..).zip(directed) {
            let name = format!("fleet_{number}");
            let landed = Part::read(file, frame, number, "directed", "catch")?;
            let discarded = Part::read(file, frame, number, "discarded", "discard")?;

            if flag == 1.0 {
                fleets.add_directed(name, &landed, &discarded);
            } else {
                notes.push(fleets.add_bycatch(name, &landed, &discarded));
            }
        }

        if highest(&fleets.landed_f()) == 0.0 {
            return Err(refusal("no directed fleet has landings in its last year"));
        }
        notes.extend(fleets.weight_note(file, frame)?);
        Ok(fleets)
    }

    /// By age, of the directed fleets.
    pub fn landed_f(&self) -> Vec<f64> {
        let by_fleet = self
            .fleets
            .iter()
            .map(|fleet| combine(&fleet.selectivity, &fleet.retention, |s, r| fleet.f * s * r));
        by_fleet
            .reduce(|sum, own| add(&sum, &own))
            .unwrap_or_default()
    }

    fn add_directed(&mut self, name: String, landed: &Part, discarded: &Part) {
        let dead = add(&landed.f_at_age, &discarded.f_at_age);
        let retained = |landed, dead| if dead > 0.0 { landed / dead } else { 1.0 };

        self.fleets.push(AnnualFleet {
            scaled: true,
            retention: combine(&landed.f_at_age, &dead, retained),
            landed_weight: landed.weight.clone(),
            ..fixed_fleet(name, &dead, &discarded.weight)
        });
        self.landings = add(&self.landings, &landed.by_year);
        self.dead_discards = add(&self.dead_discards, &discarded.by_year);
    }

    /// ASAP's reference points hold such a fleet's landed F, count none of it as yield, and forget
    /// its discards. Gives the note that says so.
    fn add_bycatch(&mut self, name: String, landed: &Part, discarded: &Part) -> String {
        let mut note = format!(
            "{name} is not directed, so it is a discard fleet: its F is fixed, and its catch \
             counts as dead discards."
        );
        let discards = format!("{name}_discards");
        self.fleets
            .push(fixed_fleet(name, &landed.f_at_age, &landed.weight));

        if highest(&discarded.f_at_age) > 0.0 {
            note += &format!(
                " Its own discards are {discards}. ASAP's reference points leave those out, and \
                 so do the checks and the advice."
            );
            self.left_out.push(self.fleets.len());
            self.fleets.push(fixed_fleet(
                discards,
                &discarded.f_at_age,
                &discarded.weight,
            ));
        }

        self.dead_discards = add(
            &self.dead_discards,
            &add(&landed.by_year, &discarded.by_year),
        );
        note
    }

    fn weight_note(&self, file: &Item, frame: Frame) -> Result<Option<String>> {
        let joint = frame.last_row(&file.get("WAA.mats")?.get("WAA.catch.all")?)?;
        let mut directed = self.fleets.iter().filter(|fleet| fleet.scaled);
        let differs = directed.any(|fleet| !all_same(&fleet.landed_weight, &joint));

        let note = "Fleets have their own weights, as in ASAP's fitted catches. Its Fmax and F0.1 \
                    use `WAA.catch.all` for every fleet, so yours will differ.";
        Ok(differs.then(|| note.to_owned()))
    }
}

impl Part {
    /// The file has one word for it among the F's, and another among the weights and catches.
    fn read(file: &Item, frame: Frame, fleet: usize, f_word: &str, word: &str) -> Result<Self> {
        let f_at_age = file
            .get("fleet.FAA")?
            .get(&format!("FAA.{f_word}.fleet{fleet}"))?;
        let weight = file
            .get("WAA.mats")?
            .get(&format!("WAA.{word}.fleet{fleet}"))?;

        Ok(Self {
            f_at_age: frame.last_row(&f_at_age)?,
            weight: frame.last_row(&weight)?,
            by_year: file
                .get(&format!("{word}.pred"))?
                .row(fleet - 1, frame.years())?,
        })
    }
}

/// One that lands nothing.
fn fixed_fleet(name: String, f_at_age: &[f64], weight: &[f64]) -> AnnualFleet {
    let f = highest(f_at_age);

    AnnualFleet {
        name,
        f,
        scaled: false,
        selectivity: scaled(f_at_age, 1.0 / f.max(f64::MIN_POSITIVE)),
        retention: vec![0.0; f_at_age.len()],
        landed_weight: weight.to_vec(),
        discard_weight: weight.to_vec(),
    }
}

fn add(a: &[f64], b: &[f64]) -> Vec<f64> {
    combine(a, b, |a, b| a + b)
}
