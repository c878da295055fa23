//! The charts that a request gets when no plot shows it.

use crate::ir::{
    Axis, Dimension, DisplayUnit, Figure, Plot, Quantity, RequestKind, Ruler, Selection, Shown,
    TargetLine,
};
use crate::limits;
use crate::report::grid::{Abridgement, by_age, headline, quantity};
use crate::results::{Column, RequestResults, Results};

/// Of the swept names that the figure does not lay along an axis.
const MOST_COMBINATIONS: usize = 7;
const MOST_VALUES: usize = 4;
/// Values of a sweep that make a line, and that make an axis of an isopleth.
const FOR_A_LINE: usize = 3;
const FOR_CONTOURS: usize = 5;

const OF_REBUILDING: [&str; 4] = [
    "tmin",
    "tmax_generation",
    "rebuilding_effort",
    "constant_landings",
];
const REBUILDING_TIMES: [&str; 5] = [
    "tmin",
    "generation_time",
    "tmax_generation",
    "tmax_double",
    "tmax_75",
];

/// A calculation with one answer has nothing to compare, and gets none.
pub fn plots(request: &RequestResults, results: &Results) -> Vec<Plot> {
    let mut plots = Vec::new();
    match request.heading.kind {
        RequestKind::YieldCurve => {
            plots.extend(yield_curve(request, "effort", results));
            plots.extend(yield_curve(request, "spr", results));
        }
        _ if !request.yearly.is_empty() => plots.push(trajectories(request, results)),
        RequestKind::Network => plots.push(network(request)),
        RequestKind::Decision => plots.push(decision(request)),
        RequestKind::Rebuilding => plots.push(rebuilding(request)),
        _ => plots.extend(comparison(request)),
    }

    plots.extend(over_ages(request));
    plots.retain(|plot| !plot.selection.values.is_empty());
    plots
}

/// Keeps a few values of the sweeps that the figure has no axis for. Returns a note if it leaves
/// any out.
pub fn abridge(plot: &mut Plot, request: &RequestResults) -> Option<String> {
    let along: Vec<&Axis> = match &plot.figure {
        Figure::Lines { x } => vec![&x.axis],
        Figure::Path { along, .. } => along.iter().collect(),
        Figure::Isopleth { x, y, .. } => vec![&x.axis, &y.axis],
        Figure::Histogram { x } => vec![x],
        Figure::Selectivity(_) => Vec::new(),
    };
    let mut others = Vec::from_iter(&request.dimensions);
    others.retain(|sweep| !along.contains(&&Axis::swept(&sweep.name)));

    let abridgement = Abridgement::of_sweeps(&others, MOST_COMBINATIONS);
    let note = abridgement.note("Declare a plot to choose others.");
    plot.selection.filters = abridgement.filters;
    note
}

fn trajectories(request: &RequestResults, results: &Results) -> Plot {
    let values = values(request, &request.yearly, &["landings", "depletion"]);
    let mut goals = Vec::from_iter(&results.presentation.goals);
    goals.retain(|goal| goal.request == request.heading.name);

    if goals.is_empty()
        && let Some(plot) = isopleth(request, &values, request.years().last().copied())
    {
        return plot;
    }

    let mut targets = Vec::new();
    for goal in goals {
        let of =
            (0..values.len()).filter(|&index| values[index].path().eq_ignore_ascii_case(&goal.aim));
        targets.push(TargetLine {
            label: "target".into(),
            value: goal.value,
            of: of.collect(),
        });
    }

    let x = ruler(Axis::Year);
    let mut plot = in_panels(plot(request, values, Figure::Lines { x }));
    plot.targets = targets;
    plot
}

/// Of an equilibrium, or of a projection's last year.
fn over_ages(request: &RequestResults) -> Option<Plot> {
    let columns = match request.heading.kind {
        RequestKind::Equilibrium => &request.overall,
        RequestKind::Projection => &request.yearly,
        _ => return None,
    };

    let year = request.years().last().copied();
    let values = by_age(columns).into_iter().take(MOST_VALUES);
    let values = values.map(|shown| Shown { year, ..shown }).collect();

    let x = ruler(Axis::Age);
    let mut plot = in_panels(plot(request, values, Figure::Lines { x }));

    let title = plot.title.as_ref().unwrap_or(&plot.name);
    plot.title = Some(format!("{title}: by age"));
    plot.name += "-age";
    Some(plot)
}

fn yield_curve(request: &RequestResults, x: &str, results: &Results) -> Option<Plot> {
    if !has_total(request, x) || !has_total(request, "landings") {
        return None;
    }

    let figure = Figure::Path {
        along: Some(Axis::swept(&request.dimensions.last()?.name)),
        kobe: false,
    };
    let mut plot = plot(request, vec![quantity(x), quantity("landings")], figure);

    let title = plot.title.as_ref().unwrap_or(&plot.name);
    plot.title = Some(format!("{title}: landings against {x}"));
    plot.name += &format!("-{x}");
    plot.marks = results
        .requests
        .iter()
        .filter(|other| is_on_the_curve(other, request, x))
        .take(limits::MARKS)
        .map(|other| other.heading.name.clone())
        .collect();

    Some(plot)
}

fn is_on_the_curve(request: &RequestResults, curve: &RequestResults, x: &str) -> bool {
    let scenarios = curve.scenarios();

    request.heading.kind == RequestKind::Equilibrium
        && !is_at_one_age(request)
        && has_total(request, x)
        && has_total(request, "landings")
        && request
            .scenarios()
            .iter()
            .any(|own| scenarios.contains(own))
        && request
            .dimensions
            .iter()
            .all(|own| curve.dimensions.contains(own))
}

fn network(request: &RequestResults) -> Plot {
    let mut values = values(request, &request.overall, &["landings", "spr"]);
    for shown in &mut values {
        shown.heading = Some(format!("probability, {}", shown.quantity));
    }

    bars_by_scenario(request, values, Axis::swept("bin"))
}

/// The options side by side under each state of nature.
fn decision(request: &RequestResults) -> Plot {
    let values = request
        .overall
        .iter()
        .map(|column| column.series.quantity.as_str())
        .take_while(|&name| name != "state_weight")
        .take(MOST_VALUES)
        .map(quantity)
        .collect();
    let options = match &request.dimensions[..] {
        [.., options, _] if request.scenarios().len() == 1 => Axis::swept(&options.name),
        _ => Axis::Scenario,
    };

    let mut plot = in_panels(bars(request, values, Axis::swept("state")));
    plot.colour = Some(vec![options]);
    plot
}

fn rebuilding(request: &RequestResults) -> Plot {
    let names = OF_REBUILDING
        .into_iter()
        .filter(|name| has_total(request, name));
    if let Some(plot) = over_numeric_sweeps(request, names.map(quantity).collect()) {
        return plot;
    }

    let years = DisplayUnit {
        name: "years".into(),
        size: 1.0,
    };
    let times = REBUILDING_TIMES.map(|name| Shown {
        unit: Some(years.clone()),
        ..quantity(name)
    });
    bars_by_scenario(request, times.to_vec(), Axis::Quantity)
}

/// For results that are given once: over a sweep if there is one, else by scenario, else by fleet.
fn comparison(request: &RequestResults) -> Option<Plot> {
    let values = values(request, &request.overall, &["landings", "spr"]);

    if let Some(plot) = over_numeric_sweeps(request, values.clone()) {
        return Some(plot);
    }
    if let Some(sweep) = request.dimensions.iter().find(|own| own.labels.len() > 1) {
        return Some(bars_by_scenario(request, values, Axis::swept(&sweep.name)));
    }
    if request.scenarios().len() > 1 {
        return Some(bars(request, values, Axis::Scenario));
    }

    catches_by_fleet(request)
}

fn over_numeric_sweeps(request: &RequestResults, values: Vec<Shown>) -> Option<Plot> {
    if let Some(plot) = isopleth(request, &values, None) {
        return Some(plot);
    }

    let sweeps = numeric_sweeps(request, FOR_A_LINE).into_iter();
    let longest = sweeps.rev().max_by_key(|sweep| sweep.labels.len())?;
    let x = ruler(Axis::swept(&longest.name));

    Some(in_panels(plot(request, values, Figure::Lines { x })))
}

fn isopleth(request: &RequestResults, values: &[Shown], year: Option<i32>) -> Option<Plot> {
    let [x, y, ..] = numeric_sweeps(request, FOR_CONTOURS)[..] else {
        return None;
    };
    let figure = Figure::Isopleth {
        x: ruler(Axis::swept(&x.name)),
        y: ruler(Axis::swept(&y.name)),
        levels: Vec::new(),
    };

    let depletion = values
        .iter()
        .find(|shown| year.is_some() && shown.quantity == "depletion");
    let mut shown = depletion.or(values.first())?.clone();
    shown.year = year;

    Some(plot(request, vec![shown], figure))
}

fn catches_by_fleet(request: &RequestResults) -> Option<Plot> {
    let has_fleets = request.overall.iter().any(|Column { series, .. }| {
        !series.fleet.is_empty() && series.quantity == "dead_discards"
    });
    if !has_fleets || is_at_one_age(request) {
        return None;
    }

    let values = vec![quantity("landings"), quantity("dead_discards")];
    let mut plot = bars(request, values, Axis::Fleet);
    plot.colour = Some(vec![Axis::Quantity]);
    Some(plot)
}

fn plot(request: &RequestResults, values: Vec<Shown>, figure: Figure) -> Plot {
    let heading = &request.heading;

    Plot {
        name: heading.name.clone(),
        title: heading.title.clone(),
        selection: Selection {
            requests: vec![heading.name.clone()],
            values,
            ..Selection::default()
        },
        figure,
        colour: None,
        panels: Vec::new(),
        targets: Vec::new(),
        marks: Vec::new(),
    }
}

fn bars(request: &RequestResults, values: Vec<Shown>, x: Axis) -> Plot {
    plot(request, values, Figure::Histogram { x })
}

fn bars_by_scenario(request: &RequestResults, values: Vec<Shown>, x: Axis) -> Plot {
    let mut plot = bars(request, values, x);
    if request.scenarios().len() > 1 {
        plot.colour = Some(vec![Axis::Scenario]);
    }
    plot
}

/// Unrelated quantities may share a unit, so each has its own panel.
fn in_panels(mut plot: Plot) -> Plot {
    if plot.selection.values.len() > 1 {
        plot.panels = vec![Axis::Quantity];
    }
    plot
}

fn ruler(axis: Axis) -> Ruler {
    Ruler { axis, unit: None }
}

/// The headline values, with no more `let` values than leave room for the `usual` ones.
fn values(request: &RequestResults, columns: &[Column], usual: &[&str]) -> Vec<Shown> {
    let (mut standard, mut own): (Vec<_>, Vec<_>) = headline(request, columns, usual)
        .into_iter()
        .filter(|shown| shown.quantity != "shortfall_replicates")
        .partition(|shown| Quantity::is_established(&shown.quantity));

    own.truncate(MOST_VALUES - standard.len().min(usual.len()));
    standard.truncate(MOST_VALUES - own.len());
    [own, standard].concat()
}

/// The sweeps of at least `least` numbers.
fn numeric_sweeps(request: &RequestResults, least: usize) -> Vec<&Dimension> {
    let mut sweeps = Vec::from_iter(&request.dimensions);
    sweeps.retain(|sweep| sweep.labels.len() >= least);
    sweeps.retain(|sweep| sweep.labels.iter().all(|label| label.number.is_some()));
    sweeps
}

fn has_total(request: &RequestResults, quantity: &str) -> bool {
    request.overall.iter().any(|Column { series, .. }| {
        series.quantity == quantity && series.area.is_empty() && series.fleet.is_empty()
    })
}

fn is_at_one_age(request: &RequestResults) -> bool {
    request.heading.question.contains("at one age")
}
