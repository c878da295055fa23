//! Changed assumptions, narrowed to the elements that differ.

use std::collections::HashMap;

use crate::ir::Assumption;

/// Values up to this many characters are shown whole.
const SHORT: usize = 36;
const MOST_ELEMENTS: usize = 8;
const LONGEST_SHOWN: usize = 160;
const MISSING: &str = "(none)";

/// The subject, the old value and the new.
pub type Change = [String; 3];

/// Those of the new program in its order, then those that it dropped.
pub fn changes(old: &[Assumption], new: &[Assumption]) -> Vec<Change> {
    let pairs = |list: &[Assumption]| {
        list.iter()
            .map(|own| (own.subject.clone(), own.value.clone()))
            .collect::<Vec<_>>()
    };
    let of_subject = |(subject, old, new): (&str, &str, &str)| {
        let mut changes = narrowed(subject, old, new, 0);
        let rest = changes.len().saturating_sub(MOST_ELEMENTS);
        changes.truncate(MOST_ELEMENTS);
        changes.extend((rest > 0).then(|| {
            [
                format!("{subject}: {rest} more elements"),
                String::new(),
                String::new(),
            ]
        }));
        changes
    };
    let is_news = |(subject, old, new): &(&str, &str, &str)| {
        !subject.ends_with(Assumption::ORDER) || is_reordered(old, new)
    };
    differing(&pairs(old), &pairs(new))
        .into_iter()
        .filter(is_news)
        .flat_map(of_subject)
        .collect()
}

/// A rule that is added or dropped shows by itself, and reorders nothing.
fn is_reordered(old: &str, new: &str) -> bool {
    let shared = |own: &str, other: &str| -> Vec<String> {
        own.split("; ")
            .filter(|rule| other.split("; ").any(|known| known == *rule))
            .map(str::to_owned)
            .collect()
    };
    shared(old, new) != shared(new, old)
}

fn differing<'a>(
    old: &'a [(String, String)],
    new: &'a [(String, String)],
) -> Vec<(&'a str, &'a str, &'a str)> {
    let by_key = |list: &'a [(String, String)]| {
        list.iter()
            .map(|(key, value)| (key.as_str(), value.as_str()))
            .collect()
    };
    let (before, after): (HashMap<_, _>, HashMap<_, _>) = (by_key(old), by_key(new));
    let keys = new.iter().chain(
        old.iter()
            .filter(|(key, _)| !after.contains_key(key.as_str())),
    );
    let value =
        |values: &HashMap<&str, &'a str>, key: &str| values.get(key).copied().unwrap_or(MISSING);
    keys.map(|(key, _)| (key.as_str(), value(&before, key), value(&after, key)))
        .filter(|(_, old, new)| old != new)
        .collect()
}

fn narrowed(subject: &str, old: &str, new: &str, depth: usize) -> Vec<Change> {
    let is_long = old.len().max(new.len()) > SHORT && depth < crate::limits::NESTING;
    let parts = Bracketed::of(old)
        .zip(Bracketed::of(new))
        .filter(|(old, new)| is_long && old.frame == new.frame);
    let inner = parts
        .as_ref()
        .map(|(old, new)| differing(&old.elements, &new.elements))
        .unwrap_or_default();
    if inner.is_empty() {
        return vec![[subject.to_owned(), shortened(old), shortened(new)]];
    }
    inner
        .into_iter()
        .flat_map(|(key, old, new)| narrowed(&format!("{subject}, {key}"), old, new, depth + 1))
        .collect()
}

fn shortened(value: &str) -> String {
    match value.char_indices().nth(LONGEST_SHOWN) {
        Some((end, _)) => format!(
            "{} …",
            value[..end]
                .rsplit_once(' ')
                .map_or(&value[..end], |(whole, _)| whole)
        ),
        None => value.to_owned(),
    }
}

/// A list, map or call.
struct Bracketed<'a> {
    /// What stands before and after the brackets.
    frame: (&'a str, &'a str),
    /// By name, or as "element 3".
    elements: Vec<(String, String)>,
}

impl<'a> Bracketed<'a> {
    fn of(text: &'a str) -> Option<Self> {
        let open = text.find(['[', '{', '('])?;
        let (mut depth, mut start, mut quoted, mut elements) = (0, open + 1, false, Vec::new());
        for (index, letter) in text.char_indices().skip_while(|&(index, _)| index < open) {
            quoted ^= letter == '"';
            depth += if quoted {
                0
            } else {
                i32::from("[{(".contains(letter)) - i32::from("]})".contains(letter))
            };
            if depth == 0 || (depth == 1 && letter == ',' && !quoted) {
                elements.push(element(text[start..index].trim(), elements.len()));
                start = index + 1;
            }
            if depth == 0 {
                return Some(Self {
                    frame: (&text[..=open], &text[index..]),
                    elements,
                });
            }
        }
        None
    }
}

fn element(text: &str, index: usize) -> (String, String) {
    match text
        .split_once(" = ")
        .filter(|(name, _)| !name.contains(['[', '{', '(']))
    {
        Some((name, value)) => (name.to_owned(), value.to_owned()),
        None => (format!("element {}", index + 1), text.to_owned()),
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
