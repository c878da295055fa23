//! The forecast as rules: the shortest file that gives the report's results, with a note on each of
//! its methods that is inexact.

mod by_fleet;
mod control_rule;
mod file;
mod form;
mod inputs;
mod limit;
mod results;

use self::file::AdviceFile;
use self::form::{Exact, Form};
use crate::diagnostic::Diagnostic;
use crate::import::assessment::forecast_rules::Limit;
use crate::import::assessment::synthesis::Synthesis;
use crate::import::digits::percent_change;
use crate::import::proof::{self, Proof};
use crate::import::write::writer::Writer;
use crate::import::write::{Advice, draft};

/// A relative change that is worth a note.
const MATERIAL: f64 = 1e-3;
/// The results of `projection advice`, and what a note calls them.
const RESULTS: [(&str, &str); 3] = [("ofl", "the OFL"), ("catch", "the catch"), ("ssb", "SSB")];

pub fn advice(writer: &Writer, results: &Synthesis) -> Result<Advice, Diagnostic> {
    let rules = results.rules.as_ref().map_err(|cause| {
        Diagnostic::error(format!("cannot state the forecast's rules, since {cause}")).help(
            "import it without --advice, or run it with a forecast and keep its \
             Forecast-report.sso",
        )
    })?;

    let stock = draft(writer.assessment).body;
    let file = |form| AdviceFile::new(writer, results, rules, form);
    let run = |form| proof::run_with_stock(&file(form)?.text(), &stock);

    let forms = Form::all_for(rules);
    let mut chosen = (forms[0], run(forms[0])?);
    for &form in &forms[1..] {
        if chosen.1.results.failed()
            && let Ok(proof) = run(form)
            && !proof.results.failed()
        {
            chosen = (form, proof);
        }
    }

    let (form, proof) = chosen;
    let file = file(form)?;
    let mut notes = rules.notes.clone();
    if matches!(rules.limit, Limit::RecentF | Limit::Given) {
        let note = "The forecast's F is no benchmark, so its OFLCatch, and `ofl` here, is no \
                    overfishing limit.";
        notes.push(note.to_owned());
    }

    for (exact, about) in file.inexact_methods() {
        let changes = run(form.with(exact))
            .ok()
            .and_then(|other| changes(&proof, &other));

        match (changes.as_deref(), exact) {
            (Some([]) | None, Exact::Allocation) => notes.push(about),
            (Some([]) | None, _) => {}
            (Some(changes), _) => {
                notes.push(format!("{about} That changes {}.", changes.join(", ")))
            }
        }
    }

    Ok(Advice {
        opening:
            "It states the forecast as rules, and checks that they give the report's own OFL, \
             catch and SSB. To ask a new question, change a line and delete the `expect` \
             lines."
                .to_owned(),
        body: file.text(),
        notes,
    })
}

/// Those that show, in words. None where the `other` has no results.
fn changes(as_written: &Proof, other: &Proof) -> Option<Vec<String>> {
    let mut changes = Vec::new();

    for (quantity, name) in RESULTS {
        let [before, after] = [as_written, other].map(|own| own.totals("advice", quantity));
        let pairs = before
            .into_iter()
            .zip(after)
            .filter(|&(before, _)| before > 0.0);
        let ratios = pairs.map(|(before, after)| after / before);

        let farthest = ratios.max_by(|a, b| (a - 1.0).abs().total_cmp(&(b - 1.0).abs()))?;
        if (farthest - 1.0).abs() >= MATERIAL {
            changes.push(format!("{name} by up to {}", percent_change(farthest)));
        }
    }

    Some(changes)
}
