//! The file of the Beaufort Assessment Model (BAM).
//!
//! Each assessment is a program of its own, edited from an earlier one. Names and units drift, so
//! they are matched by pattern, and the checks show whether the reading was right.

mod benchmarks;
mod fleets;
mod rules;
mod stock;
mod units;

use self::fleets::Fleet;
use self::stock::Recruitment;
use self::units::{Units, in_weight};
use super::annual::{Annual, Frame};
use super::item::Item;
use super::{Result, highest};
use crate::import::assessment::reference_points::{Mean, ReferencePoints};
use crate::import::assessment::{Assessment, Estimated, SpawningUnit};
use crate::import::digits::{same, scaled};
use crate::limits;

/// The relative error of a figure of seven digits, with some to spare.
const PRINTING: f64 = 1e-6;

/// The file, and the parts of it that are read most.
struct Bam<'a> {
    file: &'a Item<'a>,
    parms: Item<'a>,
    proxies: Option<Item<'a>>,
    by_age: Item<'a>,
    by_year: Item<'a>,
    frame: Frame,
    units: Units,
}

pub fn read(file: &Item, ssb_unit: Option<SpawningUnit>) -> Result<Assessment> {
    let mut notes = Vec::new();
    let bam = Bam::new(file, ssb_unit, &mut notes)?;
    let frame = bam.frame;

    let fleets = fleets::read(&bam, &mut notes)?;
    let recruitment = Recruitment::read(&bam, &mut notes)?;
    let (current_f, current) = rules::current_f(&bam, &bam.series("F.full")?, &mut notes);
    let results = results(
        &bam,
        &fleets,
        &recruitment,
        (current_f, current),
        &mut notes,
    )?;

    let stock = Annual {
        program: "BAM",
        basis: format!(
            "Selectivity is that of {}, and fleets have their recent shares of F, as in its \
             benchmarks. Its F is `apical_f`.",
            frame.last_year
        ),
        frame,
        recruit_lag: stock::recruit_lag(&bam, &recruitment, &mut notes),
        spawning_time: bam.spawning_time()?,
        spawning_unit: bam.units.spawning_unit,
        natural_mortality: bam.by_age.get("M")?.numbers(frame.ages)?,
        fecundity: scaled(&bam.fecundity()?, bam.units.fecundity()),
        stock_weight: stock::weight(&bam, &fleets[0].weight, &mut notes)?,
        curve: recruitment.curve,
        replaced_curve: None,
        recruit_multiplier: recruitment.bias_correction,
        numbers: stock::numbers(&bam, &recruitment, &mut notes)?,
        history: stock::history(&bam)?,
        mean_f_ages: None,
        fleets: fleets.iter().map(|fleet| fleet.at(current_f)).collect(),
        f_basis: format!(
            "Effort 1 is BAM's current fishing, an apical F of {current_f:.4}. A fleet whose name \
             ends in _D is dead discards, which move with effort as they do in BAM's benchmarks."
        ),
        results,
        notes,
    };
    Ok(stock.into())
}

fn results(
    bam: &Bam,
    fleets: &[Fleet],
    recruitment: &Recruitment,
    (current_f, current): (f64, Mean),
    notes: &mut Vec<String>,
) -> Result<ReferencePoints> {
    let benchmarks = benchmarks::read(bam, recruitment.constant().is_none(), notes)?;
    let projected = rules::projection(bam, current_f, &benchmarks.found, recruitment.constant())?;

    let mut apical_f: Vec<f64> = benchmarks
        .found
        .iter()
        .map(|benchmark| benchmark.f)
        .collect();
    apical_f.extend(projected.iter().flat_map(|projected| &projected.f));
    let largest_share = fleets.iter().map(|fleet| fleet.share).fold(0.0, f64::max);

    Ok(ReferencePoints {
        measure: Estimated::ApicalF,
        catch: Estimated::Landings,
        catch_unit: units::catch_unit(&bam.joint_weight("L")?),
        benchmarks: benchmarks.found,
        proxy_recruits: proxy_recruits(bam, benchmarks.recruits, recruitment)?,
        left_out: Vec::new(),
        ssb0: None,
        current,
        limit: benchmarks.limit,
        last_year: fleets::last_year(bam, fleets, notes)?,
        projection: projected.map(|projected| projected.projection),
        highest_f: highest(&apical_f) * largest_share,
    })
}

/// None where the file has none, or they are the stock's own.
fn proxy_recruits(bam: &Bam, printed: Option<f64>, own: &Recruitment) -> Result<Option<Mean>> {
    let Some(recruits) = printed.map(|recruits| recruits * bam.units.numbers) else {
        return Ok(None);
    };
    if own.constant().is_some_and(|own| same(own, recruits)) {
        return Ok(None);
    }

    let by_year = scaled(&bam.series("recruits")?, bam.units.numbers);
    Ok(Some(rules::mean_recruits(bam.frame, &by_year, recruits)))
}

impl<'a> Bam<'a> {
    fn new(
        file: &'a Item<'a>,
        ssb_unit: Option<SpawningUnit>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let parms = file.get("parms")?;
        let by_age = file.get("a.series")?;
        let by_year = file.get("t.series")?;

        let ages = by_age.get("age")?;
        let first_age = ages.first(2)?[0] as usize;
        if ages.length() > limits::AGES || first_age > limits::AGES {
            return Err(ages.fault(format!("goes beyond the limit of {}", limits::AGES)));
        }
        let frame = Frame::new(&parms, first_age, ages.length())?;

        counts_up(&ages, first_age as i32, frame.ages)?;
        counts_up(&by_year.get("year")?, frame.first_year, frame.years())?;

        Ok(Self {
            file,
            parms,
            proxies: file.find("spr.brps"),
            by_age,
            by_year,
            frame,
            units: Units::read(&file.get("info")?, ssb_unit, notes),
        })
    }

    /// Those that hold single figures.
    fn lists(&self) -> impl Iterator<Item = &Item<'a>> {
        self.proxies.iter().chain([&self.parms])
    }

    fn given(&self, name: &str) -> Option<f64> {
        self.lists().find_map(|list| list.given(name))
    }

    /// Up to the last year. The file may have a row beyond it.
    fn series(&self, name: &str) -> Result<Vec<f64>> {
        self.by_year.get(name)?.first(self.frame.years())
    }

    fn last(&self, series: &Item) -> Result<f64> {
        series.at(self.frame.years() - 1)
    }

    /// A series in tonnes, where the file has it.
    fn catches(&self, stem: &str) -> Result<Option<Vec<f64>>> {
        let Some(item) = in_weight(&self.by_year, stem) else {
            return Ok(None);
        };
        Ok(Some(scaled(
            &item.first(self.frame.years())?,
            self.units.catch(&item)?,
        )))
    }

    /// That of landings, `L`, or of discards, `D`.
    fn joint_weight(&self, kind: &str) -> Result<Item<'a>> {
        let part = format!("wgted.{kind}");
        let found = self.by_age.items().find(|item| item.name.contains(&part));
        found.ok_or_else(|| self.by_age.lacks(&format!("wgt.{part}.klb")))
    }

    /// It holds maturity and the sex ratio, and males where they count.
    fn fecundity(&self) -> Result<Vec<f64>> {
        self.by_age
            .any_of(&["reprod", "reprod.endyr"])?
            .numbers(self.frame.ages)
    }

    fn spawning_time(&self) -> Result<f64> {
        self.parms.get("spawn.time")?.number()
    }

    fn projection(&self) -> Option<Item<'a>> {
        self.file.any_of(&["projection", "proj.t.series"]).ok()
    }
}

/// It is an error unless `item` begins with `count` whole numbers in a row, from `first`.
fn counts_up(item: &Item, first: i32, count: usize) -> Result<()> {
    if item
        .first(count)?
        .into_iter()
        .eq((first..).take(count).map(f64::from))
    {
        Ok(())
    } else {
        Err(item.fault(format!("does not count up from {first}")))
    }
}
