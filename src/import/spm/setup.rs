//! `spm.dat`: the settings of a run.

use super::words::Words;
use crate::diagnostic::Diagnostic;
use crate::limits;

/// spm keeps past and future recruits in 300 places.
const MOST_YEARS: usize = 300;
/// Scenarios beyond the standard seven have numbers up to this.
pub const LAST_SCENARIO: usize = 99;

pub struct Setup {
    pub scenarios: Vec<usize>,
    pub years: usize,
    pub replicates: usize,
    pub start_year: i32,
    /// In the units of the output.
    pub optimum_yield: f64,
    /// Without any folder.
    pub data_file: String,
    pub abc_multiplier: f64,
    /// What spm divides numbers and catches by, and so every weight that it prints.
    pub scalar: f64,
    pub other_spr: f64,
    /// From the start year on, whatever years they are labelled with.
    pub catches: Vec<f64>,
    pub notes: Vec<String>,
}

impl Setup {
    pub fn read(file: &str, text: &str) -> Result<Self, Diagnostic> {
        let mut words = Words::new(file, text);
        words.word("the run's name")?;

        let scenarios = scenarios(&mut words)?;
        let years = words.whole("the number of years", 1..=MOST_YEARS)?;
        let replicates = words.whole("the number of simulations", 1..=limits::REPLICATES)?;
        let start_year = words.whole("the first year", 1_000..=9_000)? as i32;
        let fixed_years = words.whole("the number of fixed catches", 0..=MOST_YEARS)?;

        let help = "write an spm.dat for each stock, and import them one at a time";
        only(&mut words, "the number of species", 1, help)?;
        words.amount("the least optimum yield")?;
        let optimum_yield = words.amount("the greatest optimum yield")?;
        let path = words.word("the data file's name")?;
        let abc_multiplier = words.amount("the ABC multiplier")?;
        let scalar = words.positive("the population scalar")?;
        let other_spr = words.spr("the SPR of scenario 4")?;
        words.amounts("the TAC categories", 2)?;

        let rows = words.amounts("the fixed catches and their years", 2 * fixed_years)?;
        let (labels, catches): (Vec<_>, _) = rows.chunks(2).map(|row| (row[0], row[1])).unzip();

        Ok(Self {
            scenarios,
            years,
            replicates,
            start_year,
            optimum_yield,
            data_file: path.rsplit(['/', '\\']).next().unwrap_or(path).to_owned(),
            abc_multiplier,
            scalar,
            other_spr,
            catches,
            notes: catch_notes(start_year, &labels, words.unread()),
        })
    }

    pub fn last_year(&self) -> i32 {
        self.start_year + self.years as i32 - 1
    }
}

/// The list, from among the switches that say how they are run.
fn scenarios(words: &mut Words) -> Result<Vec<usize>, Diagnostic> {
    let help = "the rule of tier 1 needs a curve that spm fits as it runs. The setup.dat of the \
                older program proj has no tier, and is not read";
    only(words, "the tier", 3, help)?;

    let count = words.whole("the number of scenarios", 1..=LAST_SCENARIO)?;
    let scenarios = (0..count)
        .map(|_| words.whole("a scenario's number", 1..=LAST_SCENARIO))
        .collect::<Result<_, _>>()?;

    let help = "with any other, spm shares a total catch among many stocks";
    only(words, "the flag that sets TAC to ABC", 1, help)?;
    words.amount("the kind of stock-recruit curve")?;

    let help = "with 1, recruits are drawn about their past mean. The other forms need a curve \
                that spm fits as it runs, or further files";
    only(words, "the form of future recruitment", 1, help)?;
    words.amounts("the curve's two conditions and the flag for detail", 3)?;

    Ok(scenarios)
}

/// A setting of which just one value can be imported.
fn only(words: &mut Words, what: &str, wanted: usize, help: &str) -> Result<(), Diagnostic> {
    let found = words.whole(what, 0..=999)?;
    if found == wanted {
        return Ok(());
    }

    let message = format!("{what} is {found}, and a run of spm can be imported only with {wanted}");
    Err(Diagnostic::error(message).help(help))
}

fn catch_notes(start_year: i32, labels: &[f64], unread: usize) -> Vec<String> {
    let mut notes = Vec::new();

    let mut years = (start_year..).zip(labels);
    if let Some((year, label)) = years.find(|&(year, &label)| label != f64::from(year)) {
        notes.push(format!(
            "spm takes the fixed catches in order from {start_year}, whatever their labels. So the \
             one labelled {label} is taken in {year}."
        ));
    }
    if unread > 0 {
        notes.push(format!(
            "More catches are listed than the {} that are declared. spm ignores the rest.",
            labels.len()
        ));
    }
    notes
}
