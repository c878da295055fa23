//! The checks and the advice file for spm.

mod checks;
mod expectations;
mod requests;
mod rules;

pub use self::checks::checks;

use super::Advice;
use super::writer::Writer;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::tier3::Tier3;

const OPENING: &str = "It states the seven scenarios of Alaska's tier 3, and the status \
                       determination. `effort` is spm's F.";

/// In spm's order.
const SCENARIOS: [&str; 7] = [
    "max_abc",
    "author_abc",
    "recent_f",
    "other_spr",
    "no_fishing",
    "at_ofl",
    "abc_then_ofl",
];

const REPLICATES: usize = 1_000;

/// The years that the advice turns on.
#[derive(Clone, Copy)]
struct Years {
    start: i32,
    /// The first with no fixed catch.
    free: i32,
    /// The second of the two that limits are set for.
    last_advised: i32,
    /// spm's last, or the last that the status needs.
    end: i32,
}

/// The status looks this many years ahead of the start, and of the last advised year.
const YEARS_TO_RECOVER: i32 = 10;

pub fn advice(writer: &Writer, results: &Tier3) -> Result<Advice, Diagnostic> {
    let start = writer.assessment.start_year;
    let last_advised = start + 2;
    let years = Years {
        start,
        free: start + results.rules.catches.len() as i32,
        last_advised,
        end: results.rules.last_year.max(last_advised + YEARS_TO_RECOVER),
    };

    let mut parts = vec![
        rules::control_rules(&results.rules),
        rules::scenarios(results, years),
        requests::all(&results.recruits, years),
    ];
    let output = results.output.as_ref();
    parts.extend(output.map(|output| expectations::all(writer, output, years)));

    Ok(Advice {
        opening: OPENING.to_owned(),
        body: parts.join("\n"),
        notes: notes(writer, results),
    })
}

fn notes(writer: &Writer, results: &Tier3) -> Vec<String> {
    let mut notes = Vec::new();
    let recruits = &results.recruits;

    if writer.assessment.calendar.spawning_within > 0.0 {
        let note = "Each rule reads the SSB that its own F leaves at spawning. That is solved \
                    exactly here, where spm stops after three steps. Below B40% the two differ, \
                    by more where F is high and spawning late: by 0.13% for Atka mackerel.";
        notes.push(note.to_owned());
    }
    if recruits.cv_as_computed > recruits.cv {
        notes.push(format!(
            "With two sexes spm draws recruits with a CV of {:.0}%, where the history's is {:.0}%: \
             it doubles their arithmetic mean and not their harmonic mean. `outlook` does the \
             same, and its comment has the mend.",
            100.0 * recruits.cv_as_computed,
            100.0 * recruits.cv
        ));
    }
    if recruits.cv_as_computed < recruits.cv {
        let note = "With so few replicates spm gives every year the mean recruits, and so does \
                    `outlook`.";
        notes.push(note.to_owned());
    }
    if recruits.doubled {
        let note = "B40%, B35% and the status rest on doubled recruits, as in spm. The comment in \
                    `max_abc` has the mend.";
        notes.push(note.to_owned());
    }

    notes.extend(unchecked(results));
    notes
}

fn unchecked(results: &Tier3) -> Option<String> {
    let Some(output) = &results.output else {
        return Some(
            "NOTHING IS CHECKED in the advice, since there is no output of spm.".to_owned(),
        );
    };

    let was_run = |number| {
        output
            .outcomes
            .iter()
            .any(|outcome| outcome.scenario == number)
    };
    let missing: Vec<&str> = (1..)
        .zip(SCENARIOS)
        .filter_map(|(number, name)| (!was_run(number)).then_some(name))
        .collect();

    (!missing.is_empty()).then(|| {
        format!(
            "spm did not run these, so they are not checked: {}.",
            missing.join(", ")
        )
    })
}
