//! What the forecast made of the stock-recruit curve.

use super::anchor::Anchor;
use super::document::damaged;
use super::forecast_settings::BaseRecruitment;
use super::layout::Layout;
use super::series::Spawning;
use super::tables::Report;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{Biology, Recruitment};
use crate::import::digits::{combine, constant, same, within};
use crate::model::{Curve, CurveForm};

/// Stock Synthesis adds this to SSB before it reads the curve.
const SSB_OFFSET: f64 = 0.1;
/// A relative change in recruits that could show in the checks.
const MATERIAL: f64 = 2e-4;

/// The recruits of the forecast's years, beside the curve or the level that they come from.
pub struct ForecastRecruits {
    anchor: Anchor,
    follows_curve: bool,
    fixed: Option<f64>,
    /// The multiple that goes on after the forecast, and so holds in equilibrium.
    lasting: f64,
    /// The spawnings whose recruits enter after the start year. Those of that year are among its
    /// numbers.
    to_come: Vec<Spawning>,
    /// How many of them came before the start year.
    spawned_before: usize,
}

impl ForecastRecruits {
    /// The curve is the virgin one; or, where the parameters change with time, perhaps that of the
    /// benchmarks. Those are the `anchors`.
    pub fn read(
        report: &Report,
        anchors: [Anchor; 2],
        stated: Option<BaseRecruitment>,
    ) -> Result<Self, Diagnostic> {
        let (start, lag) = (report.layout.start_year(), report.layout.recruit_lag());
        let years = spawnings_from(report, start)?;
        let followed = anchors.into_iter().find(|&anchor| lie_on(anchor, &years));

        let mut recruits = Self {
            anchor: followed.unwrap_or(anchors[0]),
            follows_curve: followed.is_some(),
            fixed: fixed_level(&years, stated),
            lasting: 1.0,
            to_come: spawnings_from(report, start + 1 - lag as i32)?,
            spawned_before: lag.saturating_sub(1),
        };
        recruits.lasting = recruits.lasting_multiple(report, &years, stated);
        Ok(recruits)
    }

    /// One that holds in every year of the forecast. A regime that comes or goes within it is an
    /// event.
    fn lasting_multiple(
        &self,
        report: &Report,
        years: &[Spawning],
        stated: Option<BaseRecruitment>,
    ) -> f64 {
        let multiple = |year: &Spawning| year.expected / self.source(year.ssb + SSB_OFFSET);
        let mut multiples: Vec<f64> = years.iter().map(multiple).collect();

        // One year cannot show that a multiple is steady.
        if let ([_], None) = (years, self.fixed) {
            multiples.extend(
                report
                    .spawnings
                    .years
                    .get(&report.series.end_year)
                    .map(multiple),
            );
        }

        match (constant(&multiples), stated) {
            (Some(steady), _) => steady,
            // The difference is then that of the curve, and no regime.
            _ if !self.follows_curve => years.last().map_or(1.0, multiple),
            (None, Some(BaseRecruitment::Curve { multiplier })) => multiplier,
            (None, _) => 1.0,
        }
    }

    fn source(&self, ssb: f64) -> f64 {
        self.fixed.unwrap_or_else(|| self.anchor.settlers(ssb))
    }

    /// By the year of entry, from the start year to the year after the last, which both take the
    /// lasting multiple.
    fn multipliers(&self, recruits: impl Fn(usize, &Spawning) -> f64) -> Vec<f64> {
        let mut multipliers = vec![self.lasting];
        for (index, year) in self.to_come.iter().enumerate() {
            multipliers.push(recruits(index, year) / self.source(year.ssb + SSB_OFFSET));
        }
        multipliers.push(self.lasting);

        let whole = |factor| if same(factor, 1.0) { 1.0 } else { factor };
        multipliers.into_iter().map(whole).collect()
    }

    pub fn realised(&self) -> Vec<f64> {
        self.multipliers(|_, year| year.realised)
    }

    /// Without the forecast's deviations or its bias adjustment, and whether they are multiples of
    /// the assessment's curve where the stock has a fixed level.
    pub fn planned(&self) -> (Vec<f64>, bool) {
        let mut own_years = self.to_come.iter().skip(self.spawned_before);
        let ignores_level =
            self.fixed.is_some() && own_years.any(|own| !same(own.planned, own.expected));

        let source = Self {
            fixed: self.fixed.filter(|_| !ignores_level),
            to_come: self.to_come.clone(),
            ..*self
        };
        let multipliers = source.multipliers(|index, year| match index < self.spawned_before {
            true => year.realised,
            false => year.planned,
        });
        (multipliers, ignores_level)
    }

    /// The curve as Stock Synthesis reads it, over the true one, in the same years.
    pub fn offset(&self) -> Vec<f64> {
        let ratio = |year: &Spawning| self.source(year.ssb + SSB_OFFSET) / self.source(year.ssb);
        let ratios = self.to_come.iter().map(ratio);

        [1.0].into_iter().chain(ratios).chain([1.0]).collect()
    }

    /// A bias adjustment offsets a deviation. In a year with none it only loses recruits.
    fn of_stock(&self) -> Vec<f64> {
        self.multipliers(|index, year| {
            let is_estimated = index < self.spawned_before || !same(year.realised, year.adjusted);
            if is_estimated {
                year.realised
            } else {
                year.expected
            }
        })
    }

    pub fn recruitment(
        &self,
        biology: &Biology,
        layout: &Layout,
        notes: &mut Vec<String>,
    ) -> Recruitment {
        let curve = self.anchor.curve(biology, layout);
        let multiplier = self.of_stock();
        let as_computed = combine(&self.realised(), &self.offset(), |a, b| a * b);

        let recruitment = Recruitment {
            curve: self.fixed.map_or(curve, |level| Curve {
                form: CurveForm::Constant,
                r0: level * biology.recruits_per_settler,
                ssb0: Some(self.anchor.ssb),
            }),
            replaced_curve: self.fixed.and(Some(curve)),
            multiplier_as_computed: differ(&multiplier, &as_computed).then_some(as_computed),
            multiplier,
        };

        add_notes(&recruitment, self.follows_curve, notes);
        self.add_notes_on_habits(notes);
        recruitment
    }

    /// The SSB that the stock's depletion is relative to.
    pub fn ssb0(&self) -> f64 {
        self.anchor.ssb
    }

    fn add_notes_on_habits(&self, notes: &mut Vec<String>) {
        let realised = self.realised();

        if differ(&self.of_stock(), &realised) {
            let note = "The report's forecast lowers its recruits by a bias adjustment, though it \
                        has no deviations to offset. The stock does not, after its first year.";
            notes.push(note.to_owned());
        }
        if self
            .offset()
            .iter()
            .any(|&ratio| !within(ratio, 1.0, MATERIAL))
        {
            let note = "Stock Synthesis adds 0.1 to SSB before it reads the curve, which shows in \
                        a stock this small. Only the check of the forecast does likewise.";
            notes.push(note.to_owned());
        }
    }
}

fn differ(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).any(|(&a, &b)| !within(a, b, MATERIAL))
}

/// To the end of the forecast, and none without one.
fn spawnings_from(report: &Report, first: i32) -> Result<Vec<Spawning>, Diagnostic> {
    let mut spawnings = Vec::new();
    if !report.layout.has_forecast {
        return Ok(spawnings);
    }

    for year in first..=report.layout.last_year() {
        match report.spawnings.years.get(&year) {
            Some(&row) if row.on_curve > 0.0 && row.expected > 0.0 => spawnings.push(row),
            _ => {
                return Err(damaged(
                    "SPAWN_RECRUIT",
                    format!("lacks recruits for {year}"),
                ));
            }
        }
    }
    Ok(spawnings)
}

fn lie_on(anchor: Anchor, years: &[Spawning]) -> bool {
    years.iter().all(|year| {
        within(
            anchor.settlers(year.ssb + SSB_OFFSET),
            year.on_curve,
            MATERIAL,
        )
    })
}

/// The level that the forecast held recruitment at. Where that is not stated, it shows as no steady
/// multiple of the curve, which takes two years to see.
fn fixed_level(years: &[Spawning], stated: Option<BaseRecruitment>) -> Option<f64> {
    let levels: Vec<f64> = years.iter().map(|year| year.expected).collect();
    let multiples: Vec<f64> = years
        .iter()
        .map(|year| year.expected / year.on_curve)
        .collect();

    // The survival curve ignores the forecast's option.
    let is_stated = stated == Some(BaseRecruitment::Level) && constant(&multiples) != Some(1.0);
    constant(&levels).filter(|_| is_stated || constant(&multiples).is_none())
}

fn add_notes(recruitment: &Recruitment, follows_curve: bool, notes: &mut Vec<String>) {
    let mut said = Vec::new();

    if recruitment.replaced_curve.is_some() {
        said.push(
            "The forecast holds recruitment constant, and so does this stock, in equilibrium too. \
             The report's benchmarks use the assessment's curve.",
        );
    } else {
        if recruitment.curve.ssb0.is_some() {
            said.push(
                "The curve has an `ssb0`, since the forecast's biology does not give the SSB that \
                 the assessment scaled it to. Depletion is relative to that SSB.",
            );
        }
        if !follows_curve {
            said.push(
                "The forecast's recruits do not lie on the virgin curve. `recruit_multiplier` \
                 carries the difference, which holds only near the forecast's own SSB.",
            );
        }
    }

    match constant(&recruitment.multiplier) {
        Some(1.0) => {}
        Some(_) => said.push(
            "The forecast's recruits are a steady multiple of the curve's, and so are this \
             stock's, in equilibrium too. The report's benchmarks use the plain curve.",
        ),
        None => said.push(
            "`recruit_multiplier` holds the forecast's recruitment deviations and shifts by year. \
             An equilibrium takes the last value, which holds once they end.",
        ),
    }

    notes.extend(said.into_iter().map(str::to_owned));
}
