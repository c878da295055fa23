//! What borrowing from the best fit costs, measured against the chain's own results.

use crate::diagnostic::Diagnostic;
use crate::import::assessment::Assessment;
use crate::import::proof;
use crate::import::write::pool::{BORROWING, ChainResults, Member, Own, Pool, pool};
use crate::results::Results;

/// An OFL is measured where our rule gives the best fit's own as nearly as this.
const SAME_RULE: f64 = 0.005;

/// A note on why the draws' OFL cannot be measured. `own` are the results of the `best` fit.
pub fn why_no_ofl(best: &Assessment, own: &ChainResults) -> Result<Option<String>, Diagnostic> {
    let member = Member::new("best fit", best, own.unfished_ssb, Own::Chain(own));
    let path = "best_fit.csv";
    let results = run(&pool(&[member], best, path)?, path)?;

    let cause = match statistic(&results, "ofl_error", "q50") {
        Some(error) if error.abs() <= SAME_RULE => return Ok(None),
        Some(error) => format!(
            "the F of the SPR target misses the best fit's own by {}, so the forecast has another \
             limit, or other shares of F",
            percent(error)
        ),
        None => "the best fit has no OFL, or no SPR target to work it out from".to_owned(),
    };
    Ok(Some(format!(
        "The error of the OFL is not measured: {cause}."
    )))
}

/// A note for each result.
pub fn measured(pool: &Pool, table_path: &str, year: i32) -> Result<Vec<String>, Diagnostic> {
    let results = run(pool, table_path)?;
    let mut notes = Vec::new();

    for (name, subject) in [
        ("ssb_error", format!("SSB in {year}")),
        (
            "next_ssb_error",
            format!("SSB in {}, after each draw's own catch,", year + 1),
        ),
        (
            "ofl_error",
            format!("The OFL in {year}, at the F of each draw's SPR target,"),
        ),
    ] {
        let found = ["q50", "q05", "q95", "min", "max"].map(|own| statistic(&results, name, own));
        let [Some(median), Some(low), Some(high), Some(least), Some(most)] = found else {
            continue;
        };

        let worst = if -least > most { least } else { most };
        let [median, low, high, worst] = [median, low, high, worst].map(percent);
        if worst == percent(0.0) {
            notes.push(format!("{subject} is the chain's own in every draw."));
            continue;
        }
        notes.push(format!(
            "{subject} differs from the chain's by {median} at the median, by {low} to {high} from \
             the 5th to the 95th percentile, and by {worst} at worst."
        ));
    }
    Ok(notes)
}

fn run(pool: &Pool, table_path: &str) -> Result<Results, Diagnostic> {
    Ok(proof::run(&pool.body, &[(table_path, &pool.table)])?.results)
}

fn statistic(results: &Results, name: &str, statistic: &str) -> Option<f64> {
    let found = results.request(BORROWING)?.records().find(|record| {
        record.column.is_some_and(|column| {
            column.series.quantity == name
                && column
                    .statistic
                    .is_some_and(|own| own.to_string() == statistic)
        })
    });
    found?.value
}

fn percent(share: f64) -> String {
    match 100.0 * share {
        percent if percent.abs() < 0.005 => "0.00%".to_owned(),
        percent if percent.abs() < 1.0 => format!("{percent:+.2}%"),
        percent => format!("{percent:+.1}%"),
    }
}
