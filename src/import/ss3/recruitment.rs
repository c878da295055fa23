//! The stock-recruit curve, and what the forecast made of it.

use std::collections::BTreeMap;

use super::document::{Document, damaged, words};
use super::per_recruit::{recruits_per_settler, spawning_per_recruit};
use super::series::parameters;
use super::tables::Report;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{Biology, Recruitment};
use crate::import::digits::{ROUNDING, constant, round, same, within};
use crate::model::{Curve, CurveForm};

/// Stock Synthesis adds this to SSB before it reads the curve.
const SSB_OFFSET: f64 = 0.1;
/// A relative change in recruits that could show in the checks.
const MATERIAL: f64 = 2e-4;

/// A curve's shape and the point that it is scaled to: settlers, and the SSB that gives them.
#[derive(Clone, Copy)]
pub struct Anchor {
    pub form: CurveForm,
    pub recruits: f64,
    pub ssb: f64,
}

impl Anchor {
    fn settlers(self, ssb: f64) -> f64 {
        let population = crate::model::Population {
            areas: 0..1,
            form: self.form,
            ssb0: self.ssb,
            r0: self.recruits,
        };
        self.recruits * population.relative_recruits(ssb / self.ssb)
    }
}

pub struct SpawnRecruit<'a> {
    report: &'a Report<'a>,
    pub virgin: Anchor,
    years: BTreeMap<i32, Year>,
}

#[derive(Clone, Copy)]
struct Year {
    ssb: f64,
    on_curve: f64,
    /// After any regime, multiplier or override.
    expected: f64,
    /// After the deviation too.
    realised: f64,
}

/// After `Function:` on the title line, or before `# SR_Function`.
fn curve_code(document: &Document) -> Option<u32> {
    let code = |line: &str| match line.split_once("Function:") {
        Some((_, rest)) => words(rest).next()?.parse().ok(),
        None => words(line)
            .next()
            .filter(|_| line.contains("# SR_Function"))?
            .parse()
            .ok(),
    };
    document.section("SPAWN_RECRUIT")?.preamble().find_map(code)
}

pub fn unsupported_form(document: &Document) -> Option<String> {
    let code = curve_code(document).filter(|code| !(2..=5).contains(code))?;
    let name = match code {
        6 => "the flat-topped Beverton-Holt",
        7 => "the survival",
        8 => "the Shepherd",
        9 => "the Ricker-power",
        10 => "the alpha-beta Beverton-Holt",
        _ => "an unknown",
    };
    Some(format!("{name} stock-recruit curve (option {code})"))
}

/// `shape` starts with ln R0, as the parameters do.
pub fn curve_form(document: &Document, shape: &[f64]) -> Option<CurveForm> {
    Some(match curve_code(document)? {
        // The parameter is β of d·e^(β(1 − d)), and steepness is that at d = 0.2.
        2 => CurveForm::Ricker {
            steepness: round(0.2 * libm::exp(0.8 * shape.get(1)?), 6),
        },
        3 => CurveForm::BevertonHolt {
            steepness: *shape.get(1)?,
        },
        5 => CurveForm::HockeyStick {
            hinge: *shape.get(1)?,
            floor: *shape.get(2)?,
        },
        _ => CurveForm::Constant,
    })
}

impl<'a> SpawnRecruit<'a> {
    pub fn read(report: &'a Report<'a>) -> Result<Self, Diagnostic> {
        let table = report.document.require("SPAWN_RECRUIT")?.table(&[
            "Yr SpawnBio",
            "year spawn_bio",
            "Yr spawn_bio",
        ])?;
        let (on_curve, realised) = (table.column(&["exp_recr"])?, table.column(&["pred_recr"])?);
        let expected = table.column(&["bias_adjusted", "adjusted", "bias_adj"])?;
        let form = curve_form(&report.document, &parameters(&report.document, "SR_"));
        let form =
            form.ok_or_else(|| table.damaged("names no curve, or its parameters are missing"))?;
        let (mut virgin, mut years) = (None, BTreeMap::new());
        for row in table.rows() {
            let cells = [1, on_curve, expected, realised].map(|column| row.number(column));
            let [Some(ssb), Some(on_curve), Some(expected), Some(realised)] = cells else {
                continue;
            };
            years.extend(row.year(0).map(|year| {
                (
                    year,
                    Year {
                        ssb,
                        on_curve,
                        expected,
                        realised,
                    },
                )
            }));
            if row.is(0, "Virg") && ssb > 0.0 && on_curve > 0.0 {
                virgin = Some(Anchor {
                    form,
                    recruits: on_curve,
                    ssb,
                });
            }
        }
        Ok(Self {
            report,
            virgin: virgin.ok_or_else(|| table.damaged("has no virgin row"))?,
            years,
        })
    }

    /// The curve through `anchor`. It states SSB0 only where that does not follow from the `biology`.
    pub fn curve(&self, anchor: Anchor, biology: &Biology) -> Curve {
        let r0 = anchor.recruits * recruits_per_settler(biology, &self.report.layout);
        let follows = within(
            r0 * spawning_per_recruit(biology, &self.report.layout),
            anchor.ssb,
            2.0 * ROUNDING,
        );
        Curve {
            form: anchor.form,
            r0,
            ssb0: (!follows).then_some(anchor.ssb),
        }
    }

    /// Recruitment from the start year on.
    pub fn forecast(
        &self,
        biology: &Biology,
        benchmark: Anchor,
        notes: &mut Vec<String>,
    ) -> Result<Recruitment, Diagnostic> {
        let layout = &self.report.layout;
        let years = layout
            .years
            .clone()
            .filter(|_| layout.has_forecast)
            .map(|year| self.year(year));
        let years: Vec<Year> = years.collect::<Result<_, _>>()?;
        let followed = self.anchor_followed(&years, benchmark);
        let anchor = followed.unwrap_or(self.virgin);
        let (curve, fixed) = (self.curve(anchor, biology), fixed_level(&years));
        let source = |ssb: f64| fixed.unwrap_or_else(|| anchor.settlers(ssb));
        let lasting = years
            .last()
            .map_or(1.0, |last| last.expected / source(last.ssb + SSB_OFFSET));
        let multipliers = |offset: f64| self.multipliers(|ssb| source(ssb + offset), lasting);
        let (multiplier, as_computed) = (multipliers(SSB_OFFSET)?, multipliers(0.0)?);
        let offset_matters = multiplier
            .iter()
            .zip(&as_computed)
            .any(|(&a, &b)| !within(a, b, MATERIAL));
        let held_at = |level: f64| Curve {
            form: CurveForm::Constant,
            r0: curve.r0 * level / anchor.recruits,
            ssb0: Some(anchor.ssb),
        };
        let recruitment = Recruitment {
            curve: fixed.map_or(curve, held_at),
            replaced_curve: fixed.and(Some(curve)),
            multiplier,
            multiplier_as_computed: offset_matters.then_some(as_computed),
        };
        notes.extend(describe(&recruitment, followed.is_some()));
        Ok(recruitment)
    }

    /// The virgin one; or, where the curve's parameters change with time, perhaps that of the benchmarks.
    fn anchor_followed(&self, years: &[Year], benchmark: Anchor) -> Option<Anchor> {
        [self.virgin, benchmark].into_iter().find(|&anchor| {
            years.iter().all(|year| {
                within(
                    anchor.settlers(year.ssb + SSB_OFFSET),
                    year.on_curve,
                    MATERIAL,
                )
            })
        })
    }

    /// Realised recruits over those that `source` gives, by the year in which they enter. The start year's are already
    /// among its numbers, and `lasting` holds once the deviations end.
    fn multipliers(
        &self,
        source: impl Fn(f64) -> f64,
        lasting: f64,
    ) -> Result<Vec<f64>, Diagnostic> {
        let layout = &self.report.layout;
        let (start, lag) = (layout.start_year(), layout.settlement_age as i32);
        let mut multipliers = vec![lasting];
        for spawning_year in (start + 1 - lag..=*layout.years.end()).filter(|_| layout.has_forecast)
        {
            let year = self.year(spawning_year)?;
            multipliers.push(year.realised / source(year.ssb));
        }
        multipliers.push(lasting);
        Ok(multipliers
            .into_iter()
            .map(|factor| if same(factor, 1.0) { 1.0 } else { factor })
            .collect())
    }

    fn year(&self, year: i32) -> Result<Year, Diagnostic> {
        let row = self
            .years
            .get(&year)
            .filter(|row| row.on_curve > 0.0 && row.expected > 0.0);
        row.copied()
            .ok_or_else(|| damaged("SPAWN_RECRUIT", format!("lacks recruits for {year}")))
    }
}

/// The level that the forecast held recruitment at, where that is no steady multiple of the curve.
fn fixed_level(years: &[Year]) -> Option<f64> {
    let level = constant(&years.iter().map(|year| year.expected).collect::<Vec<_>>())?;
    constant(
        &years
            .iter()
            .map(|year| year.expected / year.on_curve)
            .collect::<Vec<_>>(),
    )
    .is_none()
    .then_some(level)
}

fn describe(recruitment: &Recruitment, follows_curve: bool) -> Vec<String> {
    let (steady, fixed) = (
        constant(&recruitment.multiplier),
        recruitment.replaced_curve.is_some(),
    );
    let anchored = "The curve has an `ssb0`, since the forecast's biology is not the one that the assessment scaled it \
                    to. Depletion is relative to that SSB.";
    let held = "The forecast holds recruitment constant, and so does this stock, in equilibrium too. The report's \
                benchmarks use the curve that is noted beside it.";
    let off_curve = "The forecast's recruits do not lie on the virgin curve. `recruit_multiplier` carries the \
                     difference, which holds only near the forecast's own SSB.";
    let multiple = "The forecast's recruits are a steady multiple of the curve's, and so are this stock's, in \
                    equilibrium too. The report's benchmarks use the plain curve.";
    let offset = "Stock Synthesis adds 0.1 to SSB before it reads the curve, which shows in a stock this small. Only \
                  the check of the forecast does likewise.";
    super::applying([
        (!fixed && recruitment.curve.ssb0.is_some(), anchored),
        (fixed, held),
        (!fixed && !follows_curve, off_curve),
        (steady.is_some_and(|factor| factor != 1.0), multiple),
        (
            steady.is_none(),
            "`recruit_multiplier` holds the forecast's recruitment deviations and shifts by year.",
        ),
        (recruitment.multiplier_as_computed.is_some(), offset),
    ])
}
