//! The tables that networks and decisions get where the file declares none of them.

use crate::ir::{Axis, Request, RequestKind, Selection, Shown, Table};

/// A table for each outcome or value.
pub fn usual_tables(request: &Request, declared: &[Table]) -> Vec<Table> {
    let heading = &request.heading;
    let is_network = heading.kind == RequestKind::Network;
    let is_shown = declared
        .iter()
        .any(|table| table.selection.requests.contains(&heading.name));
    if is_shown || !(is_network || heading.kind == RequestKind::Decision) {
        return Vec::new();
    }
    let (rows, columns) = axes(request, is_network);
    let table = |quantity: &str| {
        let what = match quantity {
            _ if is_network => format!("probability of {quantity} by bin"),
            "state_weight" => "weight of each state".to_owned(),
            "best" => "the best option in each state".to_owned(),
            _ => format!("mean {quantity} in each state"),
        };
        let values = vec![Shown {
            quantity: quantity.to_owned(),
            digits: is_network.then_some(2),
            ..Shown::default()
        }];
        Table {
            name: heading.name.clone(),
            title: Some(format!(
                "{}: {what} ({})",
                heading.title.as_ref().unwrap_or(&heading.name),
                heading.question
            )),
            selection: Selection {
                requests: vec![heading.name.clone()],
                values,
                ..Selection::default()
            },
            rows: rows.clone(),
            columns: columns.clone(),
            ..Table::default()
        }
    };
    request
        .outputs
        .iter()
        .map(|output| table(&output.series.quantity))
        .collect()
}

/// States of nature stand side by side. Bins run down the page, and what they are compared over
/// stands side by side.
fn axes(request: &Request, is_network: bool) -> (Vec<Axis>, Vec<Axis>) {
    let mut rows: Vec<Axis> = request
        .dimensions
        .iter()
        .map(|dimension| Axis::swept(&dimension.name))
        .collect();
    let own = rows.pop();
    let has_scenarios = request
        .entries
        .iter()
        .any(|entry| entry.scenario != request.entries[0].scenario);
    rows.extend(has_scenarios.then_some(Axis::Scenario));
    if !is_network {
        return (rows, Vec::from_iter(own));
    }
    let compared = rows.pop();
    (
        rows.into_iter().chain(own).collect(),
        Vec::from_iter(compared),
    )
}
