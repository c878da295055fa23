//! The stock's settings.

use super::seasons;
use super::value::{Settings, Value, block, joined, lines, merge_years, number, summing_to_one};
use super::writer::Writer;
use crate::import::assessment::{
    Assessment, Biology, ByAge, Conditions, Estimated, Movement, SexChange,
};
use crate::import::digits::{combine, constant, round, scaled};
use crate::import::grid::{Axis, BY_COMPARTMENT, BY_GROUP, FEMALE, Grid, MALE, Place};
use crate::model::{Allometry, Curve, CurveForm, Weights};

/// The language's default limit on a fleet's F.
pub const DEFAULT_MAX_F: f64 = 5.0;

/// Those that a scenario may change, as they stand in the forecast.
pub fn settings(writer: &Writer) -> Settings {
    let assessment = writer.assessment;
    let mut years = Vec::new();
    for conditions in &assessment.years {
        years.push(
            [
                sizes(writer, conditions),
                biology(writer, &conditions.biology),
            ]
            .concat(),
        );
    }

    let recruitment = &assessment.recruitment;
    let mut settings = merge_years(assessment.start_year, &years);
    settings.push(("recruitment", curve(writer, recruitment.curve)));
    if constant(&recruitment.multiplier) != Some(1.0) {
        settings.push((
            "recruit_multiplier",
            multiplier(writer, &recruitment.multiplier),
        ));
    }
    settings
}

pub fn declaration(writer: &Writer, settings: &Settings) -> String {
    let assessment = writer.assessment;
    let mut text = structure(writer);

    for line in lines(settings) {
        if let Some(replaced) = assessment.recruitment.replaced_curve
            && line.starts_with("recruitment =")
        {
            text.push(format!(
                "# The assessment's curve is {}",
                tidy(&curve(writer, replaced))
            ));
        }
        text.push(line);
    }

    text.extend(max_f(assessment).map(|limit| format!("max_f = {limit}")));
    text.extend(start(assessment));
    text.push(format!("numbers = {}", numbers(writer)));
    text.extend(history(writer));

    block("stock assessment", text)
}

/// The lines that place the stock in time.
pub fn start(assessment: &Assessment) -> Vec<String> {
    let mut text = Vec::new();

    if assessment.year_length != 1.0 {
        text.push(format!("year_length = {}", assessment.year_length));
    }
    text.push(format!("start_year = {}", assessment.start_year));
    text
}

/// By every compartment, since one list could be taken for their total.
pub fn numbers(writer: &Writer) -> Value {
    writer.full_map(Place::default(), BY_COMPARTMENT, &|place| {
        Value::list(&writer.assessment.numbers[place], "thousand fish")
    })
}

/// The lines that no year or scenario changes.
pub fn structure(writer: &Writer) -> Vec<String> {
    let assessment = writer.assessment;
    let mut text = vec![format!(
        "ages = {}..{}",
        assessment.ages.start(),
        assessment.ages.end()
    )];

    for (key, axis) in [
        ("areas", Axis::Area),
        ("growth_groups", Axis::Group),
        ("sexes", Axis::Sex),
    ] {
        let names = writer.names.along(axis);
        if names.len() > 1 {
            text.push(format!("{key} = [{}]", joined(names.to_vec())));
        }
    }
    if let Some(growth) = &assessment.years[0].growth {
        text.push(format!("length_bins = {}", bins(&growth.lower_edges)));
    }
    text.extend(lines(&seasons::settings(writer)));
    if assessment.pope {
        text.push("catch_equation = pope".to_owned());
    }

    if let Some(age) = assessment.summary_age {
        text.push(format!("summary_age = {age}"));
    }
    if let Some(ages) = &assessment.mean_f_ages {
        text.push(format!("mean_f_ages = {}..{}", ages.start(), ages.end()));
    }
    text
}

fn history(writer: &Writer) -> Option<String> {
    let mut series = Vec::new();

    for history in &writer.assessment.history {
        let unit = unit_of(writer, history.quantity);
        let name: &str = history.quantity.into();
        let values = Value::List(history.values.clone(), unit);

        series.push(format!("{name} = {{ {} = {values} }}", history.first_year));
    }

    (!series.is_empty()).then(|| block("history =", series).trim_end().to_owned())
}

pub fn unit_of(writer: &Writer, quantity: Estimated) -> &'static str {
    match quantity {
        Estimated::Ssb => writer.ssb_unit(),
        Estimated::Recruits => "thousand fish",
        Estimated::Biomass | Estimated::SummaryBiomass => "t",
        Estimated::Landings | Estimated::DeadCatch => "t",
        _ => "",
    }
}

/// Lengths and weights in the catch.
pub fn sizes(writer: &Writer, conditions: &Conditions) -> Settings {
    let Some(growth) = &conditions.growth else {
        return Vec::from_iter(catch_weight(writer, conditions).map(|weight| ("weight", weight)));
    };

    vec![
        ("length", writer.lists(&growth.mean, "cm")),
        ("length_sd", writer.lists(&growth.sd, "cm")),
        (
            "weight",
            writer.map(&growth.weight, |_, relation| allometric(relation)),
        ),
    ]
}

/// Where there are no lengths, the first fleet's weights stand for the stock's.
pub fn catch_weight(writer: &Writer, conditions: &Conditions) -> Option<Value> {
    if conditions.growth.is_some() {
        return None;
    }

    let weights = conditions.gear[0].map_all(|_, gear| match &gear.weights {
        Weights::ByAge { landed, .. } => Some(landed.clone()),
        Weights::OfLength(_) => None,
    })?;
    Some(writer.lists(&weights, "kg"))
}

/// Written in full, since a rounded exponent would show in every weight.
fn allometric(relation: &Allometry) -> Value {
    let arguments = vec![
        ("a", Value::Text(format!("{:e} kg", relation.a))),
        ("b", Value::Text(relation.b.to_string())),
        ("per", Value::Number(relation.per, "cm")),
    ];
    Value::Call("allometric", arguments)
}

pub fn biology(writer: &Writer, biology: &Biology) -> Settings {
    let mut settings = Settings::new();

    if let Some(weights) = &biology.stock_weight {
        settings.push(("stock_weight", writer.lists(weights, "kg")));
    }
    settings.push(("fecundity", fecundity(writer, &biology.fecundity)));
    settings.push((
        "natural_mortality",
        writer.lists(&biology.natural_mortality, ""),
    ));

    if !biology.sex_change.is_empty() {
        settings.push(("sex_change", sex_change(writer, &biology.sex_change)));
    }
    if !biology.movement.is_empty() {
        settings.push(("movement", movement(writer, &biology.movement)));
    }
    settings.extend(recruit_shares(writer, &biology.recruit_share));
    settings
}

/// A fecundity that is not by sex is the females'.
fn fecundity(writer: &Writer, fecundity: &Grid<ByAge>) -> Value {
    let unit = writer.assessment.spawning_unit.of_fecundity();
    let of_sex = |sex| {
        writer.map_within(Place::default().with(Axis::Sex, sex), BY_GROUP, &|place| {
            let mut values = writer.at_stock_ages(place, &fecundity[place]);
            // A group whose ages are shifted has borrowed its first value from an older age.
            if writer.assessment.recruit_lag == 0 {
                values[0] = 0.0;
            }
            Value::list(&values, unit)
        })
    };

    let mut males = fecundity.iter().filter(|(place, _)| place.sex == MALE);
    if males.any(|(_, by_age)| by_age.iter().any(|&output| output > 0.0)) {
        Value::Map(writer.entries(Axis::Sex, of_sex))
    } else {
        of_sex(FEMALE)
    }
}

fn sex_change(writer: &Writer, changes: &[SexChange]) -> Value {
    let mut seasons = Vec::new();
    for change in changes {
        let mut share = writer.lists(&change.share, "");
        if change.from == MALE {
            share = Value::Map(vec![(writer.names.sexes[MALE].clone(), share)]);
        }
        seasons.push((writer.names.seasons[change.season].clone(), share));
    }
    in_named_seasons(writer, seasons)
}

fn movement(writer: &Writer, routes: &[Movement]) -> Value {
    let names = &writer.names;
    let mut seasons = Vec::new();

    for in_season in routes.chunk_by(|a, b| a.season == b.season) {
        let mut sources = Vec::new();
        for from_area in in_season.chunk_by(|a, b| a.from == b.from) {
            let mut destinations = Vec::new();
            for route in from_area {
                destinations.push((
                    names.areas[route.to].clone(),
                    writer.lists(&route.share, ""),
                ));
            }
            sources.push((
                names.areas[from_area[0].from].clone(),
                Value::Map(destinations),
            ));
        }
        seasons.push((
            names.seasons[in_season[0].season].clone(),
            Value::Map(sources),
        ));
    }
    in_named_seasons(writer, seasons)
}

/// A map even where its values are alike, since without one they would apply only once a year.
fn in_named_seasons(writer: &Writer, seasons: Vec<(String, Value)>) -> Value {
    if writer.assessment.shape.seasons == 1 {
        Value::keyed(seasons)
    } else {
        Value::Map(seasons)
    }
}

/// Each share is of the one before: of all recruits, of an area's, and of a growth group's there.
fn recruit_shares(writer: &Writer, shares: &Grid<f64>) -> Settings {
    let shape = writer.assessment.shape;
    let mut settings = Settings::new();

    if shape.areas > 1 {
        let by_area = shares.totals(&[Axis::Area]);
        let value = split(writer, &by_area, Place::default(), Axis::Area);
        settings.push(("recruit_share", value));
    }
    if shape.groups > 1 {
        settings.push(("recruit_group_share", group_shares(writer, shares)));
    }
    if shape.sexes > 1 {
        settings.push(("recruit_female_share", female_shares(writer, shares)));
    }
    settings
}

/// By area. Where there are no recruits the split does not matter, and that of the whole stock
/// serves.
fn group_shares(writer: &Writer, shares: &Grid<f64>) -> Value {
    let own = shares.totals(&[Axis::Area, Axis::Group]);
    let overall = shares.totals(BY_GROUP);

    writer.map(&shares.totals(&[Axis::Area]), |place, &total| {
        let source = if total > 0.0 { &own } else { &overall };
        split(writer, source, place, Axis::Group)
    })
}

/// By area and growth group, and likewise the whole stock's where there are no recruits.
fn female_shares(writer: &Writer, shares: &Grid<f64>) -> Value {
    let both_sexes = shares.totals(&[Axis::Area, Axis::Group]);
    let overall = shares.totals(&[Axis::Sex]);

    writer.map(&both_sexes, |place, &total| match total > 0.0 {
        true => Value::percent(shares[place] / total),
        false => Value::percent(overall[place]),
    })
}

/// The `amounts` along `axis` through `place`, as shares that sum to 100%.
fn split(writer: &Writer, amounts: &Grid<f64>, place: Place, axis: Axis) -> Value {
    let indices = 0..writer.assessment.shape.count(axis);
    let parts: Vec<f64> = indices
        .map(|index| amounts[place.with(axis, index)])
        .collect();
    let total: f64 = parts.iter().sum();

    let shares = summing_to_one(&scaled(&parts, 1.0 / total));
    Value::Map(writer.entries(axis, |index| Value::percent(shares[index])))
}

pub fn curve(writer: &Writer, Curve { form, r0, ssb0 }: Curve) -> Value {
    let (name, shape) = name_and_shape(form);
    let key = if shape.is_empty() { "" } else { "r0" };

    let mut arguments = vec![(key, Value::Number(r0, "thousand fish"))];
    arguments.extend(shape);
    arguments.extend(ssb0.map(|ssb| ("ssb0", Value::Number(ssb, writer.ssb_unit()))));

    Value::Call(name, arguments)
}

/// The curve's function, with the arguments that do not set its scale.
fn name_and_shape(form: CurveForm) -> (&'static str, Settings) {
    match form {
        CurveForm::BevertonHolt { steepness } => {
            ("beverton_holt", plain(&[("steepness", steepness)]))
        }
        CurveForm::FlatTopped { steepness } => {
            let mut shape = plain(&[("steepness", steepness)]);
            shape.push(("flat_top", Value::Text("true".to_owned())));
            ("beverton_holt", shape)
        }
        CurveForm::Ricker { steepness } => ("ricker", plain(&[("steepness", steepness)])),
        CurveForm::RickerPower { steepness, gamma } => (
            "ricker_power",
            plain(&[("steepness", steepness), ("gamma", gamma)]),
        ),
        CurveForm::Shepherd { steepness, c } => {
            ("shepherd", plain(&[("steepness", steepness), ("c", c)]))
        }
        CurveForm::Survival { z_fraction, beta } => (
            "survival",
            plain(&[("z_fraction", z_fraction), ("beta", beta)]),
        ),
        CurveForm::HockeyStick { hinge, floor } => {
            let shape = vec![
                ("hinge", Value::percent(hinge)),
                ("floor", Value::percent(floor)),
            ];
            ("hockey_stick", shape)
        }
        CurveForm::Constant => ("constant", Vec::new()),
    }
}

fn plain(numbers: &[(&'static str, f64)]) -> Settings {
    numbers
        .iter()
        .map(|&(key, value)| (key, Value::plain(value)))
        .collect()
}

pub fn multiplier(writer: &Writer, by_year: &[f64]) -> Value {
    Value::by_year(
        writer.assessment.start_year,
        by_year.iter().copied().map(Value::plain),
    )
}

/// Where selectivity is low or a season short, an assessment's F can pass the default limit.
pub fn max_f(assessment: &Assessment) -> Option<f64> {
    let declared = assessment.fleets.iter().flat_map(|fleet| &fleet.f);
    let highest = declared
        .copied()
        .fold(assessment.results.highest_f(), f64::max);

    (1.25 * highest > DEFAULT_MAX_F).then(|| (2.0 * highest).ceil())
}

/// As the formatter would leave it, for a comment.
fn tidy(value: &Value) -> String {
    value
        .to_string()
        .replace(" ,", ",")
        .replace(" )", ")")
        .replace(" %", "%")
}

fn bins(lower_edges: &[f64]) -> String {
    let widths = combine(lower_edges, &lower_edges[1..], |low, high| {
        round(high - low, 6)
    });

    match (lower_edges, widths.as_slice()) {
        (&[first, .., last], &[width, ref rest @ ..])
            if rest.iter().all(|&other| other == width) =>
        {
            format!(
                "{} cm..{} cm by {} cm",
                number(first),
                number(last),
                number(width)
            )
        }
        _ => Value::List(lower_edges.to_vec(), "cm").to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_even_bins_become_a_range() {
        assert_eq!(bins(&[10.0, 10.1, 10.2]), "10 cm..10.2 cm by 0.1 cm");
        assert_eq!(bins(&[1.0, 5.0, 10.0]), "[1, 5, 10] cm");
    }
}
