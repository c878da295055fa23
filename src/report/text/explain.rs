//! What each fleet does in each span of years, and which line decided it.

use super::{paragraph, plain_table};
use crate::diagnostic::{Sources, Span};
use crate::ir::{Decision, PeriodOutline, ScenarioOutline};

pub fn explain(scenario: &ScenarioOutline, sources: &Sources) -> String {
    let mut text = paragraph(&format!("scenario {}", scenario.name), 0);
    for period in &scenario.periods {
        text += &format!("\n{}\n", years_in_words(period));
        text += &plain_table(&rows(period, sources), 3);
    }
    text
}

fn years_in_words(period: &PeriodOutline) -> String {
    match (period.first_year, period.last_year) {
        (None, None) => "In every year, and in equilibrium".into(),
        (None, Some(last)) => format!("Up to {last}"),
        (Some(first), None) => format!("From {first}, and in equilibrium"),
        (Some(first), Some(last)) if first == last => format!("In {first}"),
        (Some(first), Some(last)) => format!("From {first} to {last}"),
    }
}

fn rows(period: &PeriodOutline, sources: &Sources) -> Vec<Vec<String>> {
    let stock = (!period.stock.is_empty()).then(|| (vec!["the stock"], &period.stock[..]));
    let mut rows = vec![["fleets", "rule", "decided at"].map(String::from).to_vec()];
    for (names, decisions) in alike(period).into_iter().chain(stock) {
        for (index, decision) in decisions.iter().enumerate() {
            let fleets = if index == 0 {
                names.join(", ")
            } else {
                String::new()
            };
            let place = decision
                .span
                .map_or("default".into(), |span| location(sources, span));
            rows.push(vec![fleets, decision.words.clone(), place]);
        }
    }
    rows
}

/// The file's name without its folders, which would crowd out the rule.
fn location(sources: &Sources, span: Span) -> String {
    let name = &sources.get(span.file).name;
    format!(
        "{}:{}",
        name.rsplit(['/', '\\']).next().unwrap_or(name),
        sources.line(span)
    )
}

/// The fleets, gathered by the rules that govern them.
fn alike(period: &PeriodOutline) -> Vec<(Vec<&str>, &[Decision])> {
    let mut groups: Vec<(Vec<&str>, &[Decision])> = Vec::new();
    for (name, decisions) in &period.fleets {
        match groups.iter_mut().find(|(_, known)| known == decisions) {
            Some((names, _)) => names.push(name),
            None => groups.push((vec![name], decisions)),
        }
    }
    groups
}
