//! Changed assumptions, narrowed to the elements that differ.

use std::collections::HashMap;

use crate::ir::Assumption;
use crate::limits;

/// Values up to this many characters are shown whole.
const SHORT: usize = 36;
const MOST_ELEMENTS: usize = 8;
const LONGEST_SHOWN: usize = 160;
const MISSING: &str = "(none)";

/// The subject, the old value and the new.
pub type Change = [String; 3];

/// Those of the new program in its order, then those that it dropped.
pub fn changes(old: &[Assumption], new: &[Assumption]) -> Vec<Change> {
    let mut changes = Vec::new();
    for Difference { subject, old, new } in differences(old, new) {
        if subject.ends_with(Assumption::ORDER) && !is_reordered(old, new) {
            continue;
        }

        let mut elements = narrowed(subject, old, new, 0);
        let rest = elements.len().saturating_sub(MOST_ELEMENTS);
        elements.truncate(MOST_ELEMENTS);
        changes.extend(elements);

        if rest > 0 {
            let more = format!("{subject}: {rest} more elements");
            changes.push([more, String::new(), String::new()]);
        }
    }
    changes
}

/// A rule that is added or dropped shows by itself, and reorders nothing.
fn is_reordered(old: &str, new: &str) -> bool {
    shared_rules(old, new) != shared_rules(new, old)
}

fn shared_rules<'a>(own: &'a str, other: &str) -> Vec<&'a str> {
    own.split("; ")
        .filter(|rule| other.split("; ").any(|known| known == *rule))
        .collect()
}

struct Difference<'a> {
    subject: &'a str,
    old: &'a str,
    new: &'a str,
}

fn differences<'a>(old: &'a [Assumption], new: &'a [Assumption]) -> Vec<Difference<'a>> {
    let before = by_subject(old);
    let after = by_subject(new);
    let dropped = old.iter().filter(|own| !after.contains_key(&own.subject));

    let mut differences = Vec::new();
    for Assumption { subject, .. } in new.iter().chain(dropped) {
        let old = before.get(subject).copied().unwrap_or(MISSING);
        let new = after.get(subject).copied().unwrap_or(MISSING);
        if old != new {
            differences.push(Difference { subject, old, new });
        }
    }
    differences
}

fn by_subject(assumptions: &[Assumption]) -> HashMap<&String, &str> {
    assumptions
        .iter()
        .map(|own| (&own.subject, own.value.as_str()))
        .collect()
}

fn narrowed(subject: &str, old: &str, new: &str, depth: usize) -> Vec<Change> {
    let is_long = old.len().max(new.len()) > SHORT;

    let mut changes = Vec::new();
    if is_long
        && depth < limits::NESTING
        && let (Some(old), Some(new)) = (Bracketed::of(old), Bracketed::of(new))
        && old.opening == new.opening
        && old.closing == new.closing
    {
        for inner in differences(&old.elements, &new.elements) {
            let subject = format!("{subject}, {}", inner.subject);
            changes.extend(narrowed(&subject, inner.old, inner.new, depth + 1));
        }
    }

    if changes.is_empty() {
        changes.push([subject.to_owned(), shortened(old), shortened(new)]);
    }
    changes
}

fn shortened(value: &str) -> String {
    let Some((end, _)) = value.char_indices().nth(LONGEST_SHOWN) else {
        return value.to_owned();
    };

    let end_of_word = value[..end].rfind(' ').unwrap_or(end);
    format!("{} …", &value[..end_of_word])
}

/// A list, map or call.
struct Bracketed<'a> {
    /// The first bracket, with what stands before it.
    opening: &'a str,
    /// The bracket that closes it, with what stands after.
    closing: &'a str,
    /// By name, or as "element 3".
    elements: Vec<Assumption>,
}

impl<'a> Bracketed<'a> {
    fn of(text: &'a str) -> Option<Self> {
        let (opening, inside) = text.split_at(text.find(['[', '{', '('])? + 1);

        let mut elements = Vec::new();
        let mut start = 0;
        let mut depth = 1;
        let mut is_quoted = false;
        for (index, letter) in inside.char_indices() {
            match letter {
                '"' => is_quoted = !is_quoted,
                _ if is_quoted => continue,
                '[' | '{' | '(' => depth += 1,
                ']' | '}' | ')' => depth -= 1,
                _ => {}
            }

            if depth == 0 || (depth == 1 && letter == ',') {
                elements.push(element(inside[start..index].trim(), elements.len()));
                start = index + 1;
            }
            if depth == 0 {
                return Some(Self {
                    opening,
                    closing: &inside[index..],
                    elements,
                });
            }
        }

        None
    }
}

fn element(text: &str, index: usize) -> Assumption {
    match text.split_once(" = ") {
        Some((name, value)) if !name.contains(['[', '{', '(']) => Assumption {
            subject: name.to_owned(),
            value: value.to_owned(),
        },
        _ => Assumption {
            subject: format!("element {}", index + 1),
            value: text.to_owned(),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn changed(old: &str, new: &str) -> Vec<Change> {
        let assumed = |value: &str| {
            [Assumption {
                subject: "m".into(),
                value: value.into(),
            }]
        };
        changes(&assumed(old), &assumed(new))
    }

    #[test]
    fn a_long_list_names_the_element() {
        let old = "{ east = [1, 2], west = [0.11, 0.22, 0.33, 0.44, 0.55, 0.66, 0.77] }";
        assert_eq!(
            changed(old, &old.replace("0.33", "0.3")),
            [["m, west, element 3", "0.33", "0.3"]]
        );
    }

    #[test]
    fn a_short_value_or_a_new_unit_is_shown_whole() {
        assert_eq!(changed("[1, 2]", "[1, 3]"), [["m", "[1, 2]", "[1, 3]"]]);
        let list = "[0.11, 0.22, 0.33, 0.44, 0.55, 0.66, 0.77]";
        assert_eq!(
            changed(&format!("{list} kg"), &format!("{list} lb"))[0][0],
            "m"
        );
    }
}
