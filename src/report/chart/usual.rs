//! The chart that a request gets when no plot shows it.

use crate::ir::{
    Axis, Dimension, DisplayUnit, Figure, Plot, Quantity, RequestKind, Ruler, Selection, Shown,
    TargetLine,
};
use crate::limits;
use crate::report::cube::years_of;
use crate::report::grid::{abridged_sweeps, headline, scenarios_of};
use crate::results::{Column, RequestResults, Results};

/// Combinations of the swept names that the figure does not lay along a side.
const MOST_CELLS: usize = 7;
const MOST_VALUES: usize = 4;
/// Values of a sweep that make a line, and that make a side of an isopleth.
const FOR_A_LINE: usize = 3;
const FOR_CONTOURS: usize = 5;

/// Each with a note of what it leaves out. A calculation with one answer has nothing to compare, and gets none.
pub fn plots(request: &RequestResults, results: &Results) -> Vec<(Plot, Option<String>)> {
    let plots = match request.heading.kind {
        RequestKind::YieldCurve => ["effort", "spr"]
            .iter()
            .filter_map(|x| yield_curve(request, x, results))
            .collect(),
        _ if !request.yearly.is_empty() => vec![trajectories(request, results)],
        _ => Vec::from_iter(comparison(request)),
    };
    let plots: Vec<Plot> = plots;
    plots
        .into_iter()
        .filter(|plot| !plot.selection.values.is_empty())
        .map(|plot| abridged(plot, request))
        .collect()
}

fn plot(request: &RequestResults, values: Vec<Shown>, figure: Figure) -> Plot {
    let heading = &request.heading;
    let selection = Selection {
        requests: vec![heading.name.clone()],
        values,
        ..Selection::default()
    };
    let (name, title) = (heading.name.clone(), heading.title.clone());
    Plot {
        name,
        title,
        selection,
        figure,
        colour: None,
        panels: Vec::new(),
        targets: Vec::new(),
        marks: Vec::new(),
    }
}

/// Unrelated quantities may share a unit, so each has its own panel.
fn in_panels(plot: Plot) -> Plot {
    Plot {
        panels: if plot.selection.values.len() > 1 {
            vec![Axis::Quantity]
        } else {
            Vec::new()
        },
        ..plot
    }
}

fn total(quantity: &str) -> Shown {
    Shown {
        quantity: quantity.to_owned(),
        ..Shown::default()
    }
}

fn has_total(columns: &[Column], quantity: &str) -> bool {
    columns.iter().any(|Column { series, .. }| {
        series.quantity == quantity && series.area.is_empty() && series.fleet.is_empty()
    })
}

/// The headline values, with no more `let` values than leave room for the `usual` ones.
fn values(request: &RequestResults, columns: &[Column], usual: &[&str]) -> Vec<Shown> {
    let mut values = headline(request, columns, usual);
    values.retain(|shown| shown.quantity != "shortfall_replicates");
    let (mut standard, mut own): (Vec<_>, Vec<_>) = values
        .into_iter()
        .partition(|shown| Quantity::named(&shown.quantity).is_some());
    own.truncate(MOST_VALUES - standard.len().min(usual.len()));
    standard.truncate(MOST_VALUES - own.len());
    [own, standard].concat()
}

fn ruler(dimension: &Dimension) -> Ruler {
    Ruler {
        axis: Axis::swept(&dimension.name),
        unit: None,
    }
}

/// The sweeps of at least `least` numbers.
fn numeric_sweeps(request: &RequestResults, least: usize) -> Vec<&Dimension> {
    let is_numeric = |sweep: &&Dimension| {
        sweep.labels.len() >= least && sweep.labels.iter().all(|label| label.number.is_some())
    };
    request.dimensions.iter().filter(is_numeric).collect()
}

fn isopleth(request: &RequestResults, values: &[Shown], year: Option<i32>) -> Option<Plot> {
    let [x, y, ..] = numeric_sweeps(request, FOR_CONTOURS)[..] else {
        return None;
    };
    let shown = values
        .iter()
        .find(|shown| year.is_some() && shown.quantity == "depletion")
        .or(values.first())?;
    let figure = Figure::Isopleth {
        x: ruler(x),
        y: ruler(y),
        levels: Vec::new(),
    };
    Some(plot(
        request,
        vec![Shown {
            year,
            ..shown.clone()
        }],
        figure,
    ))
}

fn trajectories(request: &RequestResults, results: &Results) -> Plot {
    let values = values(request, &request.yearly, &["landings", "depletion"]);
    let goals = results
        .presentation
        .goals
        .iter()
        .filter(|goal| goal.request == request.heading.name);
    if let Some(plot) = isopleth(request, &values, years_of(request).last().copied())
        .filter(|_| goals.clone().count() == 0)
    {
        return plot;
    }
    let targets = goals.map(|goal| {
        let of = (0..values.len())
            .filter(|&index| values[index].path().eq_ignore_ascii_case(&goal.aim))
            .collect();
        TargetLine {
            label: "target".into(),
            value: goal.value,
            of,
        }
    });
    let targets = targets.collect();
    in_panels(Plot {
        targets,
        ..plot(
            request,
            values,
            Figure::Lines {
                x: Ruler {
                    axis: Axis::Year,
                    unit: None,
                },
            },
        )
    })
}

fn yield_curve(request: &RequestResults, x: &str, results: &Results) -> Option<Plot> {
    let has_both = |request: &RequestResults| {
        has_total(&request.overall, x) && has_total(&request.overall, "landings")
    };
    let is_on_the_curve = |other: &&RequestResults| {
        let is_fished = other.heading.kind == RequestKind::Equilibrium
            && !other.heading.question.contains("at one age");
        let shares_scenario = scenarios_of(other)
            .iter()
            .any(|name| scenarios_of(request).contains(name));
        is_fished
            && shares_scenario
            && has_both(other)
            && other
                .dimensions
                .iter()
                .all(|own| request.dimensions.contains(own))
    };
    let marks = results
        .requests
        .iter()
        .filter(is_on_the_curve)
        .take(limits::MARKS)
        .map(|other| other.heading.name.clone());
    let figure = Figure::Path {
        along: Some(Axis::swept(&request.dimensions.last()?.name)),
        kobe: false,
    };
    let plot = Plot {
        marks: marks.collect(),
        ..plot(request, vec![total(x), total("landings")], figure)
    };
    let title = Some(format!(
        "{}: landings against {x}",
        plot.title.as_ref().unwrap_or(&plot.name)
    ));
    has_both(request).then(|| Plot {
        name: format!("{}-{x}", plot.name),
        title,
        ..plot
    })
}

/// For results that are given once: over a sweep if there is one, else by scenario, else by fleet.
fn comparison(request: &RequestResults) -> Option<Plot> {
    let mut values = values(request, &request.overall, &["landings", "spr"]);
    if request.heading.kind == RequestKind::Rebuilding {
        let usual = [
            "tmin",
            "tmax_generation",
            "rebuilding_effort",
            "constant_landings",
        ]
        .into_iter();
        values = usual
            .filter(|name| has_total(&request.overall, name))
            .map(total)
            .collect();
    }
    let bars = |x: Axis, values| plot(request, values, Figure::Histogram { x });
    let several_scenarios = scenarios_of(request).len() > 1;
    let by_scenario = |plot: Plot| Plot {
        colour: several_scenarios.then(|| vec![Axis::Scenario]),
        ..plot
    };
    if request.heading.kind == RequestKind::Network {
        let chance = |shown: Shown| Shown {
            heading: Some(format!("probability, {}", shown.quantity)),
            ..shown
        };
        return Some(by_scenario(bars(
            Axis::swept("bin"),
            values.into_iter().map(chance).collect(),
        )));
    }
    if request.heading.kind == RequestKind::Decision {
        return Some(decision(request));
    }
    if let Some(plot) = isopleth(request, &values, None) {
        return Some(plot);
    }
    if let Some(sweep) = numeric_sweeps(request, FOR_A_LINE)
        .into_iter()
        .rev()
        .max_by_key(|sweep| sweep.labels.len())
    {
        return Some(in_panels(plot(
            request,
            values,
            Figure::Lines { x: ruler(sweep) },
        )));
    }
    if request.heading.kind == RequestKind::Rebuilding {
        let times = [
            "tmin",
            "generation_time",
            "tmax_generation",
            "tmax_double",
            "tmax_75",
        ];
        let unit = Some(DisplayUnit {
            name: "years".into(),
            size: 1.0,
        });
        let times = times
            .map(|name| Shown {
                unit: unit.clone(),
                ..total(name)
            })
            .to_vec();
        return Some(by_scenario(bars(Axis::Quantity, times)));
    }
    if let Some(sweep) = request
        .dimensions
        .iter()
        .find(|sweep| sweep.labels.len() > 1)
    {
        return Some(by_scenario(bars(Axis::swept(&sweep.name), values)));
    }
    if several_scenarios {
        return Some(bars(Axis::Scenario, values));
    }
    let by_fleet = |Column { series, .. }: &Column| {
        !series.fleet.is_empty() && series.quantity == "dead_discards"
    };
    let catches = bars(
        Axis::Fleet,
        ["landings", "dead_discards"].map(total).to_vec(),
    );
    let has_fleets =
        request.overall.iter().any(by_fleet) && !request.heading.question.contains("at one age");
    has_fleets.then_some(Plot {
        colour: Some(vec![Axis::Quantity]),
        ..catches
    })
}

/// The options side by side under each state of nature.
fn decision(request: &RequestResults) -> Plot {
    let names = request
        .overall
        .iter()
        .map(|column| column.series.quantity.as_str());
    let values = names
        .take_while(|&name| name != "state_weight")
        .take(MOST_VALUES)
        .map(total)
        .collect();
    let options = match &request.dimensions[..] {
        [.., options, _] if scenarios_of(request).len() == 1 => Axis::swept(&options.name),
        _ => Axis::Scenario,
    };
    in_panels(Plot {
        colour: Some(vec![options]),
        ..plot(
            request,
            values,
            Figure::Histogram {
                x: Axis::swept("state"),
            },
        )
    })
}

fn abridged(mut plot: Plot, request: &RequestResults) -> (Plot, Option<String>) {
    let along: Vec<&Axis> = match &plot.figure {
        Figure::Lines { x } => vec![&x.axis],
        Figure::Path { along, .. } => along.iter().collect(),
        Figure::Isopleth { x, y, .. } => vec![&x.axis, &y.axis],
        Figure::Histogram { x } => vec![x],
        Figure::Selectivity(_) => Vec::new(),
    };
    let others: Vec<_> = request
        .dimensions
        .iter()
        .filter(|own| !along.contains(&&Axis::swept(&own.name)))
        .collect();
    let (filters, omissions) = abridged_sweeps(&others, MOST_CELLS);
    plot.selection.filters = filters;
    let note = format!(
        "Abridged to {}. Declare a plot to choose others.",
        omissions.join(", ")
    );
    (plot, (!omissions.is_empty()).then_some(note))
}
