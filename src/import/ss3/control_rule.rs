//! The forecast's control rule. Its corners are stated; its anchor and its yearly buffers often are
//! not, and show only in the factors that it gave.

use super::forecast_settings::ForecastSettings;
use super::layout::Layout;
use super::passes::{Pass, Step};
use crate::import::assessment::forecast_rules::{Basis, ControlRule};
use crate::import::digits::{round, shortest, within};

/// From 3.30.24, and before.
const CORNER_SLOPES: [f64; 2] = [100.0, 10.0];
/// The factor on F at the cutoff.
const FLOOR: f64 = 1e-4;
/// What the rounding of SSB and of the factor itself can leave between two factors.
const ROUNDING: f64 = 2e-5;

/// The first of the `anchors` that explains the factors is taken. `buffered` and `in_yield` are by
/// fleet.
pub fn read(
    settings: &ForecastSettings,
    layout: &Layout,
    anchors: &[f64],
    [buffered, in_yield]: [&[bool]; 2],
    forecast_file: &str,
    notes: &mut Vec<String>,
) -> Option<ControlRule> {
    let pass = settings.passes.with_rules()?;
    let method = settings.method().filter(|&method| method > 0)?;
    let first_buffer = settings.after("Scale:")?;

    let stated = ControlRule {
        has_ramp: !settings.is_buffer_alone(forecast_file),
        is_for_catch: method % 2 == 1,
        cutoff: settings.after("Intercept:")?,
        inflection: settings.after("Inflection:")?,
        anchor: settings.after("HCR_anchor:").or(anchors.first().copied())?,
        corner_slope: CORNER_SLOPES[0],
        buffer: vec![first_buffer; layout.years.clone().count()],
        buffer_is_on_catch: method >= 3,
    };
    let years = Years {
        pass,
        layout,
        currency: settings.currency(),
        buffered,
        in_yield,
    };

    let mut readings = Vec::new();
    for anchor in [stated.anchor].into_iter().chain(anchors.iter().copied()) {
        for corner_slope in CORNER_SLOPES {
            let rule = ControlRule {
                anchor,
                corner_slope,
                ..stated.clone()
            };
            readings.extend(
                years
                    .buffers(&rule)
                    .map(|buffer| ControlRule { buffer, ..rule }),
            );
        }
    }

    // A steady factor below the inflection shows that the ramp was never applied.
    let buffer_alone = ControlRule {
        has_ramp: false,
        ..stated.clone()
    };
    if years.buffers(&buffer_alone).as_ref() == Some(&stated.buffer) {
        readings.push(buffer_alone);
    }

    // Under a wrong anchor, a buffer that changes in every year might still fit.
    let changes = |rule: &ControlRule| rule.buffer.chunk_by(|a, b| a == b).count();
    if readings.is_empty() {
        notes.push(
            "The control rule that the report states does not give the factors in its tables."
                .to_owned(),
        );
    }
    Some(readings.into_iter().min_by_key(changes).unwrap_or(stated))
}

/// The factor on F, as Stock Synthesis has it. With b = SSB/anchor, cutoff C and inflection T it is
/// (b − C)/(T − C) between the two, times T/b where it is meant for catch.
fn ramp(rule: &ControlRule, ssb: f64) -> f64 {
    if !rule.has_ramp {
        return 1.0;
    }

    let (cutoff, inflection) = (rule.cutoff * rule.anchor, rule.inflection * rule.anchor);
    let below = |corner: f64| 1.0 / (1.0 + libm::exp(rule.corner_slope * (ssb - corner)));

    let shape = if rule.is_for_catch {
        inflection / ssb
    } else {
        1.0
    };
    let sloping = FLOOR + (1.0 - FLOOR) * shape * (ssb - cutoff) / (inflection - cutoff);
    let closed = FLOOR * (ssb / cutoff).min(1.0);

    let reduced = below(cutoff) * closed + (1.0 - below(cutoff)) * sloping;
    below(inflection) * reduced + 1.0 - below(inflection)
}

struct Years<'a> {
    pass: &'a Pass,
    layout: &'a Layout,
    currency: Basis,
    buffered: &'a [bool],
    in_yield: &'a [bool],
}

impl Years<'_> {
    /// None where no buffers give the factors under this `rule`.
    fn buffers(&self, rule: &ControlRule) -> Option<Vec<f64>> {
        let mut buffers = Vec::new();

        for year in self.layout.years.clone() {
            let before = buffers.last().copied().unwrap_or(rule.buffer[0]);
            buffers.push(self.buffer(rule, year, before)?);
        }
        Some(buffers)
    }

    /// It is the year `before`'s, where that will do.
    fn buffer(&self, rule: &ControlRule, year: i32, before: f64) -> Option<f64> {
        let printed = self.pass.season(year, Step::ByRule, 0)?;
        let ramp = ramp(rule, self.ssb(year)?);
        let gives_the_factor = |buffer: f64| (buffer * ramp - printed.factor).abs() < ROUNDING;

        if rule.buffer_is_on_catch {
            let buffer = printed.buffer.or_else(|| self.buffer_on_catch(year));
            return gives_the_factor(1.0).then_some(buffer.unwrap_or(before));
        }

        let buffer = printed.buffer.unwrap_or(before);
        if gives_the_factor(buffer) {
            return Some(buffer);
        }

        // On the ramp only a short number is believed, since a long one would fit any rule.
        let digits = if within(ramp, 1.0, 1e-7) { 6 } else { 3 };
        let buffer = round(printed.factor / ramp, digits);
        (printed.buffer.is_none() && gives_the_factor(buffer)).then_some(buffer)
    }

    /// The SSB that the rule read. Where spawning comes within a season, a row has the one
    /// before's.
    fn ssb(&self, year: i32) -> Option<f64> {
        let calendar = &self.layout.calendar;
        let step = if calendar.spawning_within > 0.0 {
            Step::ByRule
        } else {
            Step::AtLimit
        };

        Some(self.pass.season(year, step, calendar.spawning_season)?.ssb)
    }

    /// The year's total is printed after the buffer, and each fleet's catch before it.
    fn buffer_on_catch(&self, year: i32) -> Option<f64> {
        let last_season = self.layout.shape.seasons - 1;
        let total = self.pass.season(year, Step::ByRule, last_season)?.total?;
        let catches = self
            .pass
            .annual(year, Step::ByRule, self.currency, self.layout)?;

        let (mut cut, mut kept) = (0.0, 0.0);
        for (fleet, catch) in catches.into_iter().enumerate() {
            match (self.in_yield[fleet], self.buffered[fleet]) {
                (true, true) => cut += catch,
                (true, false) => kept += catch,
                (false, _) => {}
            }
        }

        let buffer = Some((total - kept) / cut).filter(|_| cut > 0.0)?;
        shortest(buffer, |short| within(short * cut + kept, total, 1e-5))
    }
}
