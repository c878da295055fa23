//! ASAP's file. It names no units, and thousands of fish, kilograms and tonnes are taken.

mod benchmarks;
mod fleets;

use self::benchmarks::MeanF;
use self::fleets::Fleets;
use super::annual::{Annual, Frame, next_year, recruits_of};
use super::item::Item;
use super::{Result, highest, mean};
use crate::import::assessment::reference_points::{
    CatchUnit, Figures, LastYear, Limit, Mean, ReferencePoints,
};
use crate::import::assessment::{Assessment, Estimated, History, SpawningUnit};
use crate::import::digits::combine;
use crate::limits;
use crate::model::{Curve, CurveForm};

/// An R0 this many times the largest year class is where a fit ran off along a straight line.
const RUNAWAY: f64 = 100.0;

pub fn read(file: &Item) -> Result<Assessment> {
    let parms = file.get("parms")?;
    let frame = Frame::new(&parms, 1, parms.get("nages")?.whole(2..=limits::AGES)?)?;
    let mut notes = vec![
        "ASAP names no units, so thousands of fish, kg and tonnes are assumed. It numbers ages \
         from 1, even where the first is really age 0."
            .to_owned(),
    ];

    let fleets = Fleets::read(file, frame, &mut notes)?;
    let mean_f = MeanF::read(file, frame, &mut notes)?;
    let (curve, replaced_curve) = curves(file, frame, &mut notes)?;
    let last_year = frame.last_year;

    let mut results = results(file, frame, &fleets, &mean_f, &mut notes)?;
    results.ssb0.take_if(|_| replaced_curve.is_some());

    let stock = Annual {
        program: "ASAP",
        basis: format!(
            "Biology and selectivity are those of {last_year}, as in its reference points. Its F \
             is `mean_f`."
        ),
        frame,
        recruit_lag: 1,
        spawning_time: file.get("options")?.get("frac.yr.spawn")?.number()?,
        spawning_unit: spawning_unit(file, &mut notes)?,
        natural_mortality: frame.last_row(&file.get("M.age")?)?,
        fecundity: frame.last_row(&file.get("fecundity")?)?,
        stock_weight: frame.last_row(&file.get("WAA.mats")?.get("WAA.jan1")?)?,
        curve,
        replaced_curve,
        recruit_multiplier: 1.0,
        numbers: start(file, frame, curve, &mut notes)?,
        history: history(file, frame, &fleets, &mean_f)?,
        mean_f_ages: Some(mean_f.ages),
        fleets: fleets.fleets,
        f_basis: format!(
            "Each f is that of {last_year}, so effort 1 is that year's fishing. Selectivity counts \
             only the fish that die, landed or not."
        ),
        results,
        notes,
    };
    Ok(stock.into())
}

/// The stock's curve, and ASAP's own if that is of no use.
fn curves(file: &Item, frame: Frame, notes: &mut Vec<String>) -> Result<(Curve, Option<Curve>)> {
    let parms = file.get("SR.parms")?;
    let steepness = parms.get("SR.steepness")?.positive()?;
    let fitted = Curve {
        form: CurveForm::BevertonHolt { steepness },
        r0: parms.get("SR.R0")?.positive()?,
        ssb0: None,
    };

    let past = recruits(file, frame)?;
    if fitted.r0 <= RUNAWAY * highest(&past) {
        return Ok((fitted, None));
    }

    notes.push(format!(
        "Recruits are the mean of the past. ASAP's curve found no ceiling: its R0 is over \
         {RUNAWAY} times the largest year class."
    ));
    let constant = Curve {
        form: CurveForm::Constant,
        r0: mean(&past),
        ssb0: None,
    };
    Ok((constant, Some(fitted)))
}

fn spawning_unit(file: &Item, notes: &mut Vec<String>) -> Result<SpawningUnit> {
    if file.get("options")?.get("isfecund")?.number()? == 0.0 {
        return Ok(SpawningUnit::Weight);
    }

    let note = "SSB is from a fecundity at age. That is taken to be in eggs; `--ssb-unit` names \
                another unit.";
    notes.push(note.to_owned());
    Ok(SpawningUnit::ThousandEggs)
}

/// The numbers in the year after the last, as ASAP's own projections begin.
fn start(file: &Item, frame: Frame, curve: Curve, notes: &mut Vec<String>) -> Result<Vec<f64>> {
    let ssb = file.get("SSB")?.numbers(frame.years())?[frame.years() - 1];
    let ssb0 = file.get("SR.parms")?.get("SR.S0")?.positive()?;
    let numbers = frame.last_row(&file.get("N.age")?)?;
    let z = frame.last_row(&file.get("Z.age")?)?;

    notes.push(format!(
        "ASAP has no estimate of the recruits of {}. The first of `numbers` is from `recruitment`.",
        frame.last_year + 1
    ));
    Ok(next_year(&numbers, &z, recruits_of(curve, ssb, ssb0)))
}

fn recruits(file: &Item, frame: Frame) -> Result<Vec<f64>> {
    let numbers = file.get("N.age")?;
    let years = frame.first_year..=frame.last_year;

    years
        .map(|year| Ok(numbers.in_year(year, frame.ages)?[0]))
        .collect()
}

fn history(file: &Item, frame: Frame, fleets: &Fleets, mean_f: &MeanF) -> Result<Vec<History>> {
    let f_at_age = file.get("F.age")?;
    let mut f = Vec::new();
    for year in frame.first_year..=frame.last_year {
        f.push(mean_f.plain(&f_at_age.in_year(year, frame.ages)?));
    }

    let dead_catch = combine(&fleets.landings, &fleets.dead_discards, |a, b| a + b);
    let biomass = file.get("tot.jan1.B")?.numbers(frame.years())?;

    Ok(vec![
        frame.history(Estimated::Ssb, file.get("SSB")?.numbers(frame.years())?),
        frame.history(Estimated::Biomass, biomass),
        frame.history(Estimated::Recruits, recruits(file, frame)?),
        frame.history(Estimated::DeadCatch, dead_catch),
        frame.history(Estimated::MeanF, f),
    ])
}

fn results(
    file: &Item,
    frame: Frame,
    fleets: &Fleets,
    mean_f: &MeanF,
    notes: &mut Vec<String>,
) -> Result<ReferencePoints> {
    let found = benchmarks::read(file, fleets, mean_f, notes)?;
    let limit = found.benchmarks.last().map(|benchmark| Limit {
        goal: benchmark.goal,
        msst_share: None,
    });

    Ok(ReferencePoints {
        measure: Estimated::MeanF,
        catch: Estimated::DeadCatch,
        catch_unit: CatchUnit::TONNES,
        benchmarks: found.benchmarks,
        proxy_recruits: Some(Mean::Of(frame.first_year..=frame.last_year)),
        left_out: fleets.left_out.clone(),
        ssb0: Some(file.get("SR.parms")?.get("SR.S0")?.positive()?),
        current: Mean::Of(frame.last_year..=frame.last_year),
        limit,
        last_year: last_year(file, frame, fleets)?,
        projection: None,
        highest_f: found.highest_f,
    })
}

fn last_year(file: &Item, frame: Frame, fleets: &Fleets) -> Result<LastYear> {
    Ok(LastYear {
        numbers: frame.last_row(&file.get("N.age")?)?,
        f: fleets.fleets.iter().map(|fleet| fleet.f).collect(),
        weights: Vec::new(),
        figures: Figures {
            ssb: file.get("SSB")?.numbers(frame.years())?.pop(),
            landings: fleets.landings.last().copied(),
            dead_discards: fleets
                .dead_discards
                .last()
                .copied()
                .filter(|&dead| dead > 0.0),
        },
    })
}
