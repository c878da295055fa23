//! The tables that networks and decisions get where the file declares none of them.

use crate::compile::layout::Layout;
use crate::ir::{Axis, Question, Request, RequestKind, Selection, Shown, Table};

/// The request that a network or a decision weighs.
pub fn source_name(request: &Request, all: &[Request], layout: &Layout) -> Option<String> {
    let Question::DecisionAnalysis(analysis) = &layout.tasks_of(request).next()?.question else {
        return None;
    };

    let source = layout.cases()[analysis.sources().next()?].request;
    Some(all.get(source)?.heading.name.clone())
}

/// A table for each outcome or value.
pub fn usual_tables(request: &Request, declared: &[Table]) -> Vec<Table> {
    let heading = &request.heading;
    let is_shown = declared
        .iter()
        .any(|table| table.selection.requests.contains(&heading.name));
    if is_shown || !matches!(heading.kind, RequestKind::Network | RequestKind::Decision) {
        return Vec::new();
    }

    let outputs = request.outputs.iter();
    outputs
        .map(|output| usual_table(request, &output.series.quantity))
        .collect()
}

fn usual_table(request: &Request, quantity: &str) -> Table {
    let heading = &request.heading;
    let is_network = heading.kind == RequestKind::Network;

    let title = heading.title.as_ref().unwrap_or(&heading.name);
    let what = match quantity {
        _ if is_network => format!("probability of {quantity} by bin"),
        "state_weight" => "weight of each state".to_owned(),
        "best" => "the best option in each state".to_owned(),
        _ => format!("mean {quantity} in each state"),
    };

    let shown = Shown {
        quantity: quantity.to_owned(),
        digits: is_network.then_some(2),
        ..Shown::default()
    };

    let selection = Selection {
        requests: vec![heading.name.clone()],
        values: vec![shown],
        ..Selection::default()
    };

    let (rows, columns) = axes(request, is_network);
    Table {
        name: heading.name.clone(),
        title: Some(format!("{title}: {what} ({})", heading.question)),
        selection,
        rows,
        columns,
        ..Table::default()
    }
}

/// States of nature stand side by side. Bins run down the page, and what they are compared over
/// stands side by side.
fn axes(request: &Request, is_network: bool) -> (Vec<Axis>, Vec<Axis>) {
    let dimensions = request.dimensions.iter();
    let mut rows: Vec<Axis> = dimensions.map(|own| Axis::swept(&own.name)).collect();
    let own = rows.pop();

    let entries = &request.entries;
    if entries
        .iter()
        .any(|entry| entry.scenario != entries[0].scenario)
    {
        rows.push(Axis::Scenario);
    }

    if !is_network {
        return (rows, Vec::from_iter(own));
    }

    let compared = rows.pop();
    rows.extend(own);
    (rows, Vec::from_iter(compared))
}
