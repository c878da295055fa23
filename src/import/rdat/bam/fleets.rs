//! BAM's fleets. Discards are fleets of their own, whose F is of dead fish.

use super::Bam;
use super::units::in_weight;
use crate::import::assessment::reference_points::{Figures, LastYear};
use crate::import::digits::{all_same, combine, scaled};
use crate::import::rdat::annual::{AnnualFleet, f_at_age};
use crate::import::rdat::item::Item;
use crate::import::rdat::{Result, highest, refusal};
use crate::limits;

/// The most by which two accounts of one list by age may differ, over the highest.
const AGREEMENT: f64 = 1e-4;

pub struct Fleet {
    /// Without the mark of a discard fleet.
    stem: String,
    lands: bool,
    /// Its F where the apical F of all the fleets is 1.
    pub share: f64,
    last_f: f64,
    selectivity: Vec<f64>,
    /// That of all the fleets of its kind, which the benchmarks and the projection use.
    pub weight: Vec<f64>,
}

/// Those that land come first.
pub fn read(bam: &Bam, notes: &mut Vec<String>) -> Result<Vec<Fleet>> {
    let mut fleets = Vec::new();
    let mut idle = Vec::new();

    // `sel.age` has surveys too, and may lack a fleet.
    let shares = bam
        .parms
        .items()
        .filter(|item| item.name.starts_with("F.prop."));
    for share in shares.take(limits::FLEETS + 1) {
        let mut fleet = Fleet::named(&share.name["F.prop.".len()..]);
        fleet.share = share.number()?;
        fleet.last_f = bam.last(&fleet.item(&bam.by_year, "F")?)?;

        if fleet.share == 0.0 && fleet.last_f == 0.0 {
            idle.push(fleet.name());
            continue;
        }
        fleet.selectivity = fleet.read_selectivity(bam)?;
        fleet.weight = fleet.joint_weight(bam)?;
        fleets.push(fleet);
    }

    if !idle.is_empty() {
        notes.push(format!(
            "Fleets that no longer fish are left out: {}.",
            idle.join(", ")
        ));
    }
    if !fleets.iter().any(|fleet| fleet.lands && fleet.share > 0.0) {
        return Err(refusal("`parms` has no `F.prop` for a fleet with landings"));
    }

    fleets.sort_by_key(|fleet| !fleet.lands);
    to_apical_f(bam, &mut fleets)?;
    Ok(fleets)
}

/// The file's shares are of the sum of F, which is more than the F of any age.
fn to_apical_f(bam: &Bam, fleets: &mut [Fleet]) -> Result<()> {
    let rates = fleets.iter().map(|fleet| (fleet.share, &fleet.selectivity));
    let apical = highest(&f_at_age(bam.frame.ages, rates));

    if !apical.is_normal() {
        return Err(refusal("its fleets select no fish in the last year"));
    }
    for fleet in fleets {
        fleet.share /= apical;
    }
    Ok(())
}

impl Fleet {
    /// From `NAME`, `L.NAME`, `NAME.L`, `D.NAME` or `NAME.D`.
    fn named(label: &str) -> Self {
        let discarded = label.strip_prefix("D.").or(label.strip_suffix(".D"));
        let landed = label.strip_prefix("L.").or(label.strip_suffix(".L"));

        Self {
            stem: discarded.or(landed).unwrap_or(label).to_owned(),
            lands: discarded.is_none(),
            share: 0.0,
            last_f: 0.0,
            selectivity: Vec::new(),
            weight: Vec::new(),
        }
    }

    fn name(&self) -> String {
        let mark = if self.lands { "" } else { "_D" };
        self.stem.replace('.', "_") + mark
    }

    fn kind(&self) -> &'static str {
        if self.lands { "L" } else { "D" }
    }

    /// One file may spell a fleet in several ways.
    fn spellings(&self, prefix: &str) -> Vec<String> {
        let (stem, kind) = (&self.stem, self.kind());
        let mut names = Vec::from_iter(self.lands.then(|| format!("{prefix}.{stem}")));

        names.push(format!("{prefix}.{stem}.{kind}"));
        names.push(format!("{prefix}.{kind}.{stem}"));
        names
    }

    fn item<'a>(&self, list: &Item<'a>, prefix: &str) -> Result<Item<'a>> {
        let names = self.spellings(prefix);
        list.any_of(&Vec::from_iter(names.iter().map(String::as_str)))
    }

    fn read_selectivity(&self, bam: &Bam) -> Result<Vec<f64>> {
        let curves = bam.file.get("sel.age")?;

        match (self.item(&curves, "sel.m"), self.item(&curves, "sel.v")) {
            (Ok(by_year), _) => bam.frame.last_row(&by_year),
            (_, Ok(constant)) => constant.numbers(bam.frame.ages),
            (Err(missing), _) => self.selectivity_of_catch(bam).ok_or(missing),
        }
    }

    /// For a fleet that borrows another's curve. Catch at age is F × selectivity × N·(1 − e^−Z)/Z,
    /// and BAM's selectivities peak at 1.
    fn selectivity_of_catch(&self, bam: &Bam) -> Option<Vec<f64>> {
        let row = |list: &Item, name: &str| bam.frame.last_row(&list.find(name)?).ok();
        let name = format!("{}n.{}", self.kind(), self.stem);
        let caught = row(&bam.file.find("CLD.est.mats")?, &name)?;

        let alive = combine(
            &row(bam.file, "N.age")?,
            &row(bam.file, "Z.age")?,
            |n, z| -n * libm::expm1(-z) / z,
        );
        let rates = combine(&caught, &alive, |caught, alive| caught / alive);

        let selectivity = scaled(&rates, 1.0 / highest(&rates));
        selectivity
            .iter()
            .all(|share| share.is_finite())
            .then_some(selectivity)
    }

    fn joint_weight(&self, bam: &Bam) -> Result<Vec<f64>> {
        let item = bam.joint_weight(self.kind())?;
        bam.units.weights(&item, &item.numbers(bam.frame.ages)?)
    }

    /// In the last year, where the file has it.
    fn own_weight(&self, bam: &Bam) -> Option<Vec<f64>> {
        let sizes = bam.file.find("size.age.fishery")?;
        let mut stems = ["wholewgt", "gutwgt", "wgt"]
            .into_iter()
            .flat_map(|kind| self.spellings(kind));
        let item = stems.find_map(|stem| in_weight(&sizes, &stem))?;

        bam.units
            .weights(&item, &bam.frame.last_row(&item).ok()?)
            .ok()
    }

    pub fn at(&self, apical_f: f64) -> AnnualFleet {
        AnnualFleet {
            name: self.name(),
            f: apical_f * self.share,
            scaled: true,
            selectivity: self.selectivity.clone(),
            retention: vec![f64::from(self.lands); self.selectivity.len()],
            landed_weight: self.weight.clone(),
            discard_weight: self.weight.clone(),
        }
    }
}

pub fn last_year(bam: &Bam, fleets: &[Fleet], notes: &mut Vec<String>) -> Result<LastYear> {
    let numbers = bam.frame.last_row(&bam.file.get("N.age")?)?;
    let mut last = LastYear {
        numbers: scaled(&numbers, bam.units.numbers),
        f: fleets.iter().map(|fleet| fleet.last_f).collect(),
        weights: own_weights(bam, fleets, notes),
        figures: Figures {
            ssb: Some(bam.last(&bam.by_year.get("SSB")?)? * bam.units.ssb),
            landings: bam
                .catches("total.L")?
                .and_then(|mut catches| catches.pop()),
            dead_discards: bam
                .catches("total.D")?
                .and_then(|mut catches| catches.pop()),
        },
    };

    let year = bam.frame.last_year;
    if let Some(index) = forgotten(bam, fleets)? {
        let Fleet { last_f, .. } = fleets[index];
        notes.push(format!(
            "The file contradicts itself. Its `F.age` and numbers leave out {}, whose F in {year} \
             was {last_f:.3}, though its catches and benchmarks count that fleet. The stock has \
             the fleet. `last_year` does without it, and checks only SSB.",
            fleets[index].name()
        ));
        last.f[index] = 0.0;
        last.figures.landings = None;
        last.figures.dead_discards = None;
    }
    if has_other_fecundity(bam, &numbers)? {
        notes.push(format!(
            "The SSB of {year} is not checked, since that year had a fecundity of its own. The \
             stock has that of the benchmarks."
        ));
        last.figures.ssb = None;
    }
    Ok(last)
}

fn own_weights(bam: &Bam, fleets: &[Fleet], notes: &mut Vec<String>) -> Vec<(usize, Vec<f64>)> {
    let mut weights = Vec::new();
    for (index, fleet) in fleets.iter().enumerate() {
        let own = fleet
            .own_weight(bam)
            .filter(|own| !all_same(own, &fleet.weight));
        weights.extend(own.map(|own| (index, bam.frame.padded(&own))));
    }

    if !weights.is_empty() {
        let note = "Fleets have the joint weights at age of BAM's benchmarks and projection. Their \
                    own differ, and are in the scenario `as_fitted`.";
        notes.push(note.to_owned());
    }
    weights
}

/// The fleet that `F.age` leaves out, if that is how it differs from Σ F × selectivity.
fn forgotten(bam: &Bam, fleets: &[Fleet]) -> Result<Option<usize>> {
    let printed = bam.frame.last_row(&bam.file.get("F.age")?)?;
    let rates = fleets
        .iter()
        .map(|fleet| (fleet.last_f, &fleet.selectivity));
    let excess = combine(&f_at_age(bam.frame.ages, rates), &printed, |a, b| a - b);

    let is_the_excess = |f: f64, selectivity: &[f64]| {
        let left = combine(&excess, selectivity, |excess, s| (excess - f * s).abs());
        highest(&left) <= AGREEMENT * highest(&printed)
    };
    if is_the_excess(0.0, &printed) {
        return Ok(None);
    }
    Ok(fleets
        .iter()
        .position(|fleet| is_the_excess(fleet.last_f, &fleet.selectivity)))
}

/// A file whose fecundity varies by year shows it only in its SSB at age.
fn has_other_fecundity(bam: &Bam, numbers: &[f64]) -> Result<bool> {
    let Some(at_age) = bam.file.find("SSB.age.pred") else {
        return Ok(false);
    };
    let time = bam.spawning_time()?;
    let z = bam.frame.last_row(&bam.file.get("Z.age")?)?;

    let spawners = combine(numbers, &z, |n, z| n * libm::exp(-time * z));
    let ours = combine(&spawners, &bam.fecundity()?, |n, output| n * output);
    let printed = bam.frame.last_row(&at_age)?;

    let gaps = combine(&ours, &printed, |a, b| (a - b).abs());
    Ok(highest(&gaps) > AGREEMENT * highest(&printed))
}
