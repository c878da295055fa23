//! `percentiles.out` and `alt_proj.out`: spm's own results.

use super::setup::Setup;
use super::words::{amount, lines};
use crate::diagnostic::Diagnostic;
use crate::import::assessment::tier3::{Limits, Outcome, Output, Proxy, Spread};

pub const PERCENTILES: &str = "percentiles.out";
pub const MEANS: &str = "alt_proj.out";

/// A year's line in any table of `percentiles.out`.
#[derive(Clone, Copy)]
struct Row {
    /// These three are equilibria, and the same in every line.
    unfished: f64,
    at_abc: f64,
    at_ofl: f64,
    spread: Spread,
}

/// What the first scenario of `percentiles.out` says of its run.
pub struct Run<'a> {
    pub stock: &'a str,
    pub start_year: f64,
}

pub fn run(percentiles: &str) -> Result<Run<'_>, Diagnostic> {
    let mut rest = filled_lines(percentiles).skip_while(|(_, words)| words[0] != "Alternative");
    let stock = rest.next().and_then(|(_, words)| words.last().copied());
    let start_year = rest.nth(2).and_then(|(_, words)| amount(words[0]));

    match (stock, start_year) {
        (Some(stock), Some(start_year)) => Ok(Run { stock, start_year }),
        _ => Err(damaged(PERCENTILES, "it has no table of results")),
    }
}

/// In the units of the input.
pub fn read(percentiles: &str, setup: &Setup) -> Result<Output, Diagnostic> {
    let mut rest = filled_lines(percentiles);
    let mut outcomes = Vec::new();
    let mut first = None;

    for &scenario in &setup.scenarios {
        let number = scenario.to_string();
        rest.find(|(_, words)| words.starts_with(&["Alternative", &number]))
            .ok_or_else(|| damaged(PERCENTILES, &format!("it lacks scenario {scenario}")))?;

        let catch = table(&mut rest, "Mean_Catch", setup.scalar, setup)?;
        let ssb = table(&mut rest, "Mean_SSB", setup.scalar, setup)?;
        let f = table(&mut rest, "Mean_F", 1.0, setup)?;
        let biomass = table(&mut rest, "Mean_Biom", setup.scalar, setup)?;
        first.get_or_insert([catch[0], ssb[0], f[0], biomass[0]]);

        outcomes.extend((0..setup.years).map(|index| Outcome {
            scenario,
            year: setup.start_year + index as i32,
            catch: catch[index].spread,
            ssb: ssb[index].spread,
            f: f[index].spread.mean,
            biomass: biomass[index].spread.mean,
            limits: None,
        }));
    }

    let [catch, ssb, f, biomass] = first.expect("a run has a scenario");
    let proxy = |column: fn(Row) -> f64| Proxy {
        f: column(f),
        ssb: column(ssb),
        catch: Some(column(catch)),
        biomass: Some(column(biomass)),
    };
    Ok(Output {
        unfished_ssb: ssb.unfished,
        unfished_biomass: biomass.unfished,
        abc: proxy(|row| row.at_abc),
        ofl: proxy(|row| row.at_ofl),
        replicates: setup.replicates,
        outcomes,
    })
}

/// The next table: a title, the headings, and a row for each year.
fn table<'a>(
    rest: &mut impl Iterator<Item = (usize, Vec<&'a str>)>,
    heading: &str,
    scale: f64,
    setup: &Setup,
) -> Result<Vec<Row>, Diagnostic> {
    rest.nth(1)
        .filter(|(_, words)| words.get(6) == Some(&heading))
        .ok_or_else(|| {
            damaged(
                PERCENTILES,
                &format!("a table of {heading} is out of place"),
            )
        })?;

    let mut rows = Vec::new();
    for year in setup.start_year..=setup.last_year() {
        let (line, words) = rest
            .next()
            .ok_or_else(|| damaged(PERCENTILES, &format!("it ends before {heading} in {year}")))?;

        let cause = format!("line {line} is not the row of {heading} in {year}");
        rows.push(row(&words, year, scale).ok_or_else(|| damaged(PERCENTILES, &cause))?);
    }
    Ok(rows)
}

fn row(words: &[&str], year: i32, scale: f64) -> Option<Row> {
    let [label, unfished, at_abc, at_ofl, _, _, mean, _, sd] = amounts(words)?;

    (label == f64::from(year)).then_some(Row {
        unfished: scale * unfished,
        at_abc: scale * at_abc,
        at_ofl: scale * at_ofl,
        spread: Spread {
            mean: scale * mean,
            sd: scale * sd,
        },
    })
}

/// From `alt_proj.out`, which has a line for each outcome but those of the start year.
pub fn add_limits(output: &mut Output, means: &str, setup: &Setup) -> Result<(), Diagnostic> {
    let mut rest = filled_lines(means).skip(1);

    let outcomes = output.outcomes.iter_mut();
    for outcome in outcomes.filter(|outcome| outcome.year > setup.start_year) {
        let Outcome { scenario, year, .. } = *outcome;

        match rest.next().and_then(|(_, words)| amounts(&words[1..])) {
            Some([number, label, _, max_abc, ofl, _, _])
                if number == scenario as f64 && label == f64::from(year) =>
            {
                outcome.limits = Some(Limits {
                    max_abc: setup.scalar * max_abc,
                    ofl: setup.scalar * ofl,
                });
            }
            _ => {
                let cause = format!("it lacks the row of scenario {scenario} in {year}");
                return Err(damaged(MEANS, &cause));
            }
        }
    }
    Ok(())
}

fn amounts<const N: usize>(words: &[&str]) -> Option<[f64; N]> {
    let values: Option<Vec<f64>> = words.iter().map(|word| amount(word)).collect();
    values?.try_into().ok()
}

/// Each line that has words, with its number.
fn filled_lines(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    lines(text)
        .map(|(number, line)| (number, line.split_whitespace().take(20).collect::<Vec<_>>()))
        .filter(|(_, words)| !words.is_empty())
}

fn damaged(file: &str, cause: &str) -> Diagnostic {
    Diagnostic::error(format!("{file} is damaged, or of other settings: {cause}"))
        .help("run spm again, or move the file away to import without its checks")
}
