//! Draws from a chain's posterior files. Those give each draw's numbers, M and curve. All else is
//! borrowed from the best fit's report, and the error of that is measured.

mod best_fit;
mod errors;
mod parameters;
mod posteriors;

use std::path::{Path, PathBuf};

use self::best_fit::BestFit;
use self::parameters::Parameters;
use self::posteriors::{Chain, DERIVED, PARAMETERS};
use super::estimates::Estimates;
use super::find::{folder_of, report_in};
use super::{Draft, Options, check_size, reports};
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{Assessment, Results};
use crate::import::digits::within;
use crate::import::files::{self, Folder, Source, short_name};
use crate::import::write::pool::{ChainResults, Member, Own, pool};

/// An equilibrium below this part of the unfished SSB is a collapse, which Stock Synthesis prints
/// as a small number.
const COLLAPSED: f64 = 1e-4;

pub fn has_files_in(folder: &Path) -> bool {
    !files::find(folder, |file| file == PARAMETERS || file == DERIVED).is_empty()
}

/// A file that cannot be read counts, so that its fault is told.
pub fn is_in(folder: &Path) -> bool {
    let folder = Folder::OnDisk(folder.into());

    [PARAMETERS, DERIVED]
        .iter()
        .any(|file| match folder.text(file) {
            Ok(text) => text.is_some_and(|text| posteriors::has_draws(&text)),
            Err(_) => true,
        })
}

/// `named` is the path that the user gave.
pub fn read(folder: &Path, named: &Path, options: &Options) -> Result<Draft, Diagnostic> {
    let chain = Chain::read(&Folder::OnDisk(folder.into()))?;
    let (report, derived) = best_report(folder, named)?;

    let mut model = reports::checked(&report, options)?;
    check_is_of(&chain, &model)?;
    let parameters = Parameters::read(&report.text, &chain, model.shape.sexes)?;

    let mut notes = vec![what_is_borrowed(&model, &parameters, &chain)];
    notes.extend(restore_curve(&mut model));

    let own = results(&model, &derived, |label| Ok(derived.get(label)))?;
    let ofl_note = errors::why_no_ofl(&model, &own)?;
    let best_fit = BestFit::of(&mut model, &derived, &parameters);
    let mut members = Vec::new();

    for draw in chain.draws() {
        best_fit.make_over(&mut model, draw)?;
        let mut own = results(&model, &derived, |label| draw.derived(label))?;
        own.ofl.take_if(|_| ofl_note.is_some());

        let label = format!("iter_{}", draw.iteration);
        let virgin_ssb = draw.required("ssb_virgin")?;
        members.push(Member::new(&label, &model, virgin_ssb, Own::Chain(&own)));
    }

    let draws = members.len();
    let pool = pool(&members, &model, options.table_path)?;
    check_size(&pool, draws)?;

    notes.extend(errors::measured(
        &pool,
        options.table_path,
        model.start_year,
    )?);
    notes.extend(ofl_note);
    notes.append(&mut model.notes);

    let opening = format!(
        "Imported from the {draws} draws of {}, with the best fit in {}, written by {}. The stock \
         is that at the start of {}.",
        short_name(&folder.join(PARAMETERS)),
        report.name,
        model.program,
        model.start_year
    );
    Ok(Draft {
        opening,
        notes,
        pool,
        draws,
    })
}

/// The first of an ordinary run among those that the user named, beside the chain, and one folder
/// up. With its derived quantities.
fn best_report(folder: &Path, named: &Path) -> Result<(Source, Estimates), Diagnostic> {
    let above = std::fs::canonicalize(folder.join("..")).unwrap_or_default();
    let name = named.file_name().unwrap_or_default().to_string_lossy();
    let is_report = named.is_file() && !name.to_lowercase().contains("posterior");

    let mut paths: Vec<PathBuf> = Vec::from_iter(is_report.then(|| named.to_owned()));
    paths.extend(
        [folder_of(named), folder, &above]
            .into_iter()
            .filter_map(report_in),
    );

    for path in &paths {
        let report = files::read(path)?;
        let derived = Estimates::derived(&report.text);
        if !derived.are_zeroed() {
            return Ok((report, derived));
        }
    }

    let message = match paths.first() {
        Some(path) => format!(
            "{} has zeros for its results, as a chain leaves it",
            path.display()
        ),
        None => format!("there is no Report.sso in or above {}", folder.display()),
    };
    Err(Diagnostic::error(message).help(
        "a chain needs the report of the best fit: put the files of an ordinary run in the folder \
         above the chain's",
    ))
}

fn other_model(fault: &str) -> Diagnostic {
    Diagnostic::error(format!("the chain is not of the best fit's model: {fault}"))
        .help("use the report of an ordinary run with the chain's own input files")
}

fn check_is_of(chain: &Chain, model: &Assessment) -> Result<(), Diagnostic> {
    if !matches!(&model.results, Results::Synthesis(own) if own.forecast.is_some()) {
        return Err(
            Diagnostic::error("cannot import a chain whose best fit has no forecast").help(
                "turn the forecast on in forecast.ss, and run the best fit and -mceval again",
            ),
        );
    }
    if chain.year != model.start_year {
        let (own, other) = (chain.year, model.start_year);
        let fault = format!("its forecast starts in {own}, and the report's in {other}");
        return Err(other_model(&fault));
    }

    let shape = model.shape;
    let shifts = model.groups.iter().map(|group| group.age_shift);
    let last_age = model
        .ages
        .end()
        .saturating_add_signed(-shifts.max().unwrap_or(0));

    for draw in chain.draws() {
        let numbers = draw.numbers();
        let fits = numbers.iter().all(|(&(area, sex), by_age)| {
            area < shape.areas && sex < shape.sexes && by_age.len() == last_age + 1
        });

        if !fits || numbers.len() != shape.areas * shape.sexes {
            let fault = format!("Iter {} has other areas, sexes or ages", draw.iteration);
            return Err(other_model(&fault));
        }
    }
    Ok(())
}

fn what_is_borrowed(model: &Assessment, parameters: &Parameters, chain: &Chain) -> String {
    let mut own = vec![
        "numbers at age",
        "stock-recruit curve",
        "past SSB and recruits",
    ];
    let mut borrowed = vec![
        "selectivity",
        "retention",
        "weights",
        "fecundity",
        "each fleet's `f`",
    ];

    match parameters.give_mortality(chain) {
        true => own.insert(1, "M"),
        false => borrowed.insert(0, "M"),
    }
    if model.shape.areas > 1 {
        borrowed.push("movement and the areas' shares of recruits");
    }
    if model.recruit_lag > 1 {
        borrowed.push("the deviations of recruits that were spawned but have yet to enter");
    }
    if model.shape.groups > 1 {
        borrowed.push("the growth groups' shares of each age");
    }

    let (own, borrowed) = (own.join(", "), borrowed.join(", "));
    let mut note = format!("Each draw's own: {own}. Borrowed from the best fit: {borrowed}.");

    let estimated = parameters.borrowed(chain);
    if !estimated.is_empty() {
        let kinds = estimated.join("; ");
        note += &format!(
            " The chain's uncertainty in these is lost: {kinds}. A report for each draw would keep \
             it."
        );
    }
    note
}

/// A chain does not say what level each draw's forecast held recruitment at.
fn restore_curve(model: &mut Assessment) -> Option<String> {
    model.recruitment.curve = model.recruitment.replaced_curve.take()?;
    model.recruitment.multiplier = vec![1.0];
    model
        .notes
        .retain(|note| !note.contains("recruitment constant"));

    let note = "The best fit's forecast holds recruitment constant. The chain does not give that \
                level for each draw, so recruits here follow the draw's curve.";
    Some(note.to_owned())
}

/// Those of a draw or of the best fit, as `own` finds them by label.
fn results(
    model: &Assessment,
    best: &Estimates,
    own: impl Fn(&str) -> Result<Option<f64>, Diagnostic>,
) -> Result<ChainResults, Diagnostic> {
    let start = model.start_year;
    let positive = |label: &str| Ok(own(label)?.filter(|&value| value > 0.0));
    let missing = |label: &str| {
        Diagnostic::error(format!(
            "cannot check the draws: the chain or its best fit has no {label}"
        ))
        .help("turn on the benchmarks and the forecast in forecast.ss, and run both again")
    };

    let (mut ssb, mut catch) = (Vec::new(), Vec::new());
    for year in [start, start + 1] {
        let in_year = own(&format!("forecatch_{year}"))?;

        match positive(&format!("ssb_{year}"))?.zip(in_year) {
            Some((spawners, taken)) => {
                ssb.push(spawners);
                catch.push(taken);
            }
            None if year == start => return Err(missing(&format!("SSB and ForeCatch in {year}"))),
            None => {}
        }
    }

    let unfished_ssb = positive("ssb_unfished")?.or(positive("ssb_virgin")?);
    let unfished_ssb: f64 = unfished_ssb.ok_or_else(|| missing("virgin SSB"))?;

    Ok(ChainResults {
        unfished_ssb,
        ssb_at_target: positive("ssb_spr")?.filter(|&ssb| ssb > COLLAPSED * unfished_ssb),
        ssb,
        catch,
        counts_bycatch: counts_bycatch(model, best),
        ofl: positive(&format!("oflcatch_{start}"))?,
    })
}

/// Whether the best fit's `ForeCatch` is the dead catch of all its fleets.
fn counts_bycatch(model: &Assessment, best: &Estimates) -> bool {
    let Results::Synthesis(results) = &model.results else {
        return true;
    };
    let total = results
        .forecast
        .as_ref()
        .and_then(|own| own.dead_catch.first());
    let stated = best.get(&format!("forecatch_{}", model.start_year));

    total
        .zip(stated)
        .is_none_or(|(&total, stated)| within(total, stated, 1e-4))
}
