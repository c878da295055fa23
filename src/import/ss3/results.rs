//! The forecast's results, to check against.

use super::forecast_report::ForecastReport;
use super::tables::Report;
use crate::import::assessment::InYear;
use crate::import::assessment::synthesis::{Cvs, Forecast};
use crate::import::digits::within;

/// The series of DERIVED_QUANTITIES whose standard errors are kept, and the names that they take.
const CV_SERIES: [(&str, &str); 3] = [
    ("ForeCatch", "forecast_catch_cv"),
    ("ForeCatchret", "forecast_landings_cv"),
    ("OFLCatch", "forecast_ofl_cv"),
];

/// By fleet. Where that is not stated, bycatch is left out if the forecast's total lacks some.
pub fn in_yield(report: &Report, stated: Option<ForecastReport>) -> Vec<bool> {
    let year = report.layout.start_year();
    let counted = report.derived.positive(&[&format!("ForeCatch_{year}")]);
    let both = counted.zip(report.series.year(year));
    let counts_all = both.is_none_or(|(counted, all)| within(counted, all.dead_catch, 1e-4));

    let mut fleets = Vec::new();
    for fleet in &report.layout.fleets {
        let stated = stated.and_then(|own| own.counts_in_yield(fleet.number));
        fleets.push(!fleet.bycatch || stated.unwrap_or(counts_all));
    }
    fleets
}

pub fn forecast(report: &Report) -> Forecast {
    let years = &report.layout.years;
    let totals: Vec<_> = years
        .clone()
        .filter_map(|year| report.series.year(year))
        .collect();

    let mut f = Vec::new();
    for fleet in &report.layout.fleets {
        f.push(
            years
                .clone()
                .map(|year| report.f(fleet.number, year))
                .collect(),
        );
    }

    Forecast {
        f,
        ssb: totals.iter().map(|year| year.ssb).collect(),
        landings: totals.iter().map(|year| year.landings).collect(),
        dead_catch: totals.iter().map(|year| year.dead_catch).collect(),
        cvs: forecast_cvs(report),
    }
}

fn forecast_cvs(report: &Report) -> Vec<Cvs> {
    let mut series = Vec::new();

    for (label, name) in CV_SERIES {
        let mut years = Vec::new();
        for year in report.layout.years.clone() {
            let cv = report.derived.cv(&format!("{label}_{year}"));
            years.extend(cv.map(|value| InYear { year, value }));
        }
        if !years.is_empty() {
            series.push(Cvs { name, years });
        }
    }
    series
}
