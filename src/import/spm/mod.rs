//! Reading the input and output of spm, Alaska's projection model.

mod data;
mod habits;
mod output;
mod setup;
mod stock;
mod words;

use self::data::Data;
use self::output::{MEANS, PERCENTILES};
use self::setup::{LAST_SCENARIO, Setup};
use super::assessment::tier3::{Output, Rules, Tier3};
use super::assessment::{Assessment, Results};
use super::files::{Folder, Source};
use crate::diagnostic::Diagnostic;

const SETUP: &str = "spm.dat";

/// No groundfish weighs this many kilograms at an age, and nearly all reach as many grams.
const IN_GRAMS: f64 = 100.0;

enum Kind {
    Setup,
    Data,
}

/// By its content, or by its name where it is too damaged for that.
pub fn recognises(source: &Source) -> bool {
    kind(source).is_some()
}

/// Both open with a name and four small whole numbers. In a data file the first two are flags,
/// where the settings have the tier and the number of scenarios.
fn kind(source: &Source) -> Option<Kind> {
    let name = file_name(source).to_ascii_lowercase();
    if name.trim_end_matches(".gz") == SETUP {
        return Some(Kind::Setup);
    }

    let opening: Vec<usize> = words::words(&source.text)
        .skip(1)
        .take(4)
        .map_while(|(_, word)| word.parse().ok().filter(|&value| value <= LAST_SCENARIO))
        .collect();

    match opening[..] {
        [0 | 1, 0 | 1, _, _] => Some(Kind::Data),
        [_, _, _, _] => Some(Kind::Setup),
        _ => None,
    }
}

fn file_name(source: &Source) -> &str {
    source.name.rsplit('/').next().unwrap_or_default()
}

pub fn read(source: &Source) -> Result<Assessment, Diagnostic> {
    let mut notes = Vec::new();
    let (setup, mut data) = match kind(source) {
        Some(Kind::Data) => from_data_file(source, &mut notes)?,
        _ => from_setup(source, &mut notes)?,
    };

    notes.push(settle_units(&mut data, setup.scalar));
    notes.extend_from_slice(&setup.notes);

    let recruits = habits::recruits(&data, setup.replicates);
    notes.extend(habits::note_on_recruits(&data, &recruits));

    let mut output = read_output(&source.folder, &setup, &data, &mut notes)?;
    if let Some(output) = &mut output {
        notes.extend(habits::drop_wrong_equilibria(&data, output));
    }

    let results = Results::Tier3(Box::new(Tier3 {
        rules: rules(&setup, &data),
        recruits,
        output,
    }));
    Ok(stock::assessment(&data, setup.start_year, results, notes))
}

fn from_setup(source: &Source, notes: &mut Vec<String>) -> Result<(Setup, Data), Diagnostic> {
    let setup = Setup::read(file_name(source), &source.text)?;
    let named = &setup.data_file;

    if let Some(text) = source.folder.text(named)? {
        let data = Data::read(named, &text)?;
        return Ok((setup, data));
    }

    // Scripts often give a stock its file's name, which then outlives a copy made for the run.
    if let Some(percentiles) = source.folder.text(PERCENTILES)?
        && let Ok(run) = output::run(&percentiles)
        && let Some(text) = source.folder.text(run.stock)?
    {
        notes.push(stand_in(run.stock, named));
        return Ok((setup, Data::read(run.stock, &text)?));
    }

    let message = format!(
        "{} names the data file {named}, which is not beside it",
        source.name
    );
    Err(Diagnostic::error(message)
        .help("copy it into that folder. If it is there under another name, import that file"))
}

fn from_data_file(source: &Source, notes: &mut Vec<String>) -> Result<(Setup, Data), Diagnostic> {
    let file = file_name(source);
    let refusal = |cause: &str| {
        Diagnostic::error(format!("{} is a data file of spm, {cause}", source.name))
            .help("it needs an spm.dat beside it that names it, for the first year and the catches")
    };

    let text = source.folder.text(SETUP)?;
    let setup = Setup::read(SETUP, &text.ok_or_else(|| refusal("and has no spm.dat"))?)?;
    let named = &setup.data_file;

    match source.folder.text(named)? {
        Some(text) if text == source.text => {}
        Some(_) => return Err(refusal(&format!("but spm.dat is for {named}"))),
        None => notes.push(stand_in(file, named)),
    }
    Ok((setup, Data::read(file, &source.text)?))
}

fn stand_in(file: &str, named: &str) -> String {
    format!("The data are from {file}, since the {named} that spm was told to read is not there.")
}

/// Puts weights in kilograms. The note says what was assumed.
fn settle_units(data: &mut Data, scalar: f64) -> String {
    let mut units = "kilograms and thousands of fish";
    if data
        .spawning_weight
        .iter()
        .any(|&weight| weight >= IN_GRAMS)
    {
        data.grams_to_kilograms();
        units = "grams and millions of fish";
    }

    let mut note = format!(
        "spm's files have no units, and are read as {units}. If the run's catches are in \
         thousands of tonnes, so is every `t` here."
    );
    if scalar != 1.0 {
        note += &format!(" spm's output is divided by its scalar of {scalar}, and ours is not.");
    }
    note
}

/// None, with a note, where there is none of this run.
fn read_output(
    folder: &Folder,
    setup: &Setup,
    data: &Data,
    notes: &mut Vec<String>,
) -> Result<Option<Output>, Diagnostic> {
    let Some(percentiles) = folder.text(PERCENTILES)? else {
        notes.push(format!(
            "NOTHING IS CHECKED against spm, since its {PERCENTILES} is not beside the input."
        ));
        return Ok(None);
    };

    let run = output::run(&percentiles)?;
    if run.stock != data.name || run.start_year != f64::from(setup.start_year) {
        notes.push(format!(
            "NOTHING IS CHECKED against spm, since {PERCENTILES} is of another run: {} from {}.",
            run.stock, run.start_year
        ));
        return Ok(None);
    }

    let mut output = output::read(&percentiles, setup)?;
    match folder.text(MEANS)? {
        Some(means) => output::add_limits(&mut output, &means, setup)?,
        None => notes.push(format!(
            "No ABC or OFL is checked, since spm's {MEANS} is not beside the input."
        )),
    }
    Ok(Some(output))
}

fn rules(setup: &Setup, data: &Data) -> Rules {
    Rules {
        catches: setup.catches.iter().copied().take(setup.years).collect(),
        last_year: setup.last_year(),
        spr_abc: data.spr_abc,
        spr_ofl: data.spr_ofl,
        sea_lion_prey: data.sea_lion_prey,
        author_share: data.author_share * setup.abc_multiplier,
        constant_buffer: data.constant_buffer,
        optimum_yield: setup.optimum_yield * setup.scalar,
        recent_f: data.recent_f,
        other_spr: setup.other_spr,
    }
}
