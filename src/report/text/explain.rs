//! What each fleet does in each span of years, and which line decided it.

use std::mem;

use super::table::plain_table;
use super::wrap::paragraph;
use crate::diagnostic::{Sources, Span};
use crate::ir::{Decision, PeriodOutline, ScenarioOutline};

pub fn explain(scenario: &ScenarioOutline, sources: &Sources) -> String {
    let mut text = paragraph(&format!("scenario {}", scenario.name), 0);
    for period in &scenario.periods {
        text += &format!("\n{}\n", years_in_words(period));
        text += &plain_table(&rows(period, sources), 3);
    }

    if !scenario.steering.is_empty() {
        let mut rows = vec![vec![
            "the scaled fleets".to_owned(),
            "decided at".to_owned(),
        ]];
        for decision in &scenario.steering {
            rows.push(vec![decision.words.clone(), place(decision, sources)]);
        }

        text += "\nIn a projection, in place of its own lines; a later `hold` wins in its years\n";
        text += &plain_table(&rows, 2);
    }
    text
}

fn place(decision: &Decision, sources: &Sources) -> String {
    (decision.span).map_or("default".into(), |span| location(sources, span))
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
    let mut groups = fleet_groups(period);
    groups.push(Group {
        names: vec!["the stock"],
        decisions: &period.stock,
    });

    let mut rows = vec![["fleets", "rule", "decided at"].map(String::from).to_vec()];
    for group in groups {
        // Only a group's first row names it.
        let mut fleets = group.names.join(", ");
        for decision in group.decisions {
            let place = place(decision, sources);
            rows.push(vec![mem::take(&mut fleets), decision.words.clone(), place]);
        }
    }
    rows
}

/// The file's name without its folders, which would crowd out the rule.
fn location(sources: &Sources, span: Span) -> String {
    let path = &sources.get(span.file).name;
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);

    format!("{name}:{}", sources.line(span))
}

/// Fleets that the same rules govern.
struct Group<'a> {
    names: Vec<&'a str>,
    decisions: &'a [Decision],
}

fn fleet_groups(period: &PeriodOutline) -> Vec<Group<'_>> {
    let mut groups: Vec<Group> = Vec::new();
    for (name, decisions) in &period.fleets {
        match groups.iter_mut().find(|group| group.decisions == decisions) {
            Some(group) => group.names.push(name),
            None => groups.push(Group {
                names: vec![name],
                decisions,
            }),
        }
    }
    groups
}
