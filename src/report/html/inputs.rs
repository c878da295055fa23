//! The rules and settings behind the results, so that the report can be checked without the file.

use maud::{Markup, html};

use crate::results::Results;

pub fn scenarios(results: &Results) -> Markup {
    html! {
        @for (index, (name, rules)) in results.scenarios.iter().enumerate() {
            @if !rules.is_empty() {
                div.rules {
                    h3 { (name) }
                    @match most_alike(rules, &results.scenarios[..index]) {
                        Some(earlier) => (differences(rules, &earlier)),
                        None => (list(rules)),
                    }
                }
            }
        }
    }
}

/// A scenario that another is described by.
struct Earlier<'a> {
    name: &'a str,
    rules: &'a [String],
    /// How many of the other's first rules it has, in their order.
    shared: usize,
    /// How many rules there are to add or take away.
    edits: usize,
}

/// A long inherited list would hide the one rule that differs.
fn most_alike<'a>(rules: &[String], earlier: &'a [(String, Vec<String>)]) -> Option<Earlier<'a>> {
    let candidates = earlier.iter().map(|(name, theirs)| {
        let shared = shared_count(rules, theirs);
        Earlier {
            name,
            rules: theirs,
            shared,
            edits: theirs.len() + rules.len() - 2 * shared,
        }
    });

    let best = candidates.min_by_key(|candidate| candidate.edits)?;
    (best.edits + 3 < rules.len()).then_some(best)
}

fn shared_count(rules: &[String], theirs: &[String]) -> usize {
    let mut theirs = theirs.iter();
    rules
        .iter()
        .take_while(|rule| theirs.any(|their| their == *rule))
        .count()
}

fn differences(rules: &[String], earlier: &Earlier) -> Markup {
    let (shared, added) = rules.split_at(earlier.shared);
    let dropped = earlier.rules.iter().filter(|rule| !shared.contains(rule));

    html! {
        @if shared.len() < earlier.rules.len() {
            p { "The rules of " b { (earlier.name) } ", without:" }
            (list(dropped))
        } @else {
            p { "The rules of " b { (earlier.name) } "." }
        }
        @if !added.is_empty() {
            p { "Then:" }
            (list(added))
        }
    }
}

fn list<'a>(rules: impl IntoIterator<Item = &'a String>) -> Markup {
    html! { ul { @for rule in rules { li { (rule) } } } }
}

/// What the requests and the file's values say. The stock and its fleets would take pages, and are
/// left to the hash.
pub fn settings(results: &Results) -> Markup {
    let mut shown = Vec::from_iter(&results.assumptions);
    shown.retain(|own| is_of_a_request(&own.subject) || is_a_value(&own.subject));

    html! {
        @if !shown.is_empty() {
            ul.settings {
                @for own in shown { li { (own.subject) " = " code { (own.value) } } }
            }
        }
    }
}

fn is_of_a_request(subject: &str) -> bool {
    let Some((block, _)) = subject.split_once(": ") else {
        return false;
    };

    block
        .split_once(' ')
        .is_some_and(|(kind, _)| !matches!(kind, "scenario" | "selectivity"))
}

fn is_a_value(subject: &str) -> bool {
    ["let ", "sweep ", "file "]
        .iter()
        .any(|word| subject.starts_with(word))
}
