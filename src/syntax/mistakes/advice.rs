//! How to mend the commonest slips, judged by the tokens around the mistake.

use super::mistake::Mistake;
use crate::syntax::grammar::Rule;
use crate::syntax::words::{self, is_number, is_word};

const UNITS: [&str; 9] = ["t", "kg", "g", "lb", "cm", "mm", "inch", "fish", "eggs"];

pub fn advice(mistake: &Mistake) -> Option<String> {
    about_years(mistake)
        .or_else(|| about_names_and_lists(mistake))
        .map(str::to_owned)
        .or_else(|| about_equals(mistake))
        .or_else(|| about_units(mistake))
}

fn about_years(mistake: &Mistake) -> Option<&'static str> {
    let found = mistake.found().text.to_ascii_lowercase();
    let last = mistake.earlier(1).text;
    let [_, next] = words::first_tokens(mistake.after);

    let inch_is_found = found == "in" && is_number(last) && !is_number(next.text);
    let inch_is_last = last.eq_ignore_ascii_case("in") && is_number(mistake.earlier(2).text);
    if inch_is_found || inch_is_last {
        return Some("`in` comes before a year; the unit of length is `inch`");
    }

    match found.as_str() {
        "to" if is_number(last) => {
            Some("a range of years reads `in 2025..2030`, or `years = 2025..2030`")
        }
        "in" | "from" if mistake.wants(Rule::entry_end) => Some(
            "only a rule takes years, and only once; elsewhere use a map by year: \
             `{ 2025 = 1, 2030 = 2 }`",
        ),
        _ => None,
    }
}

fn about_names_and_lists(mistake: &Mistake) -> Option<&'static str> {
    let found = mistake.found().text;
    let last = mistake.earlier(1).text;

    let wants_name = mistake.wants(Rule::word) && !last.eq_ignore_ascii_case("at");
    let wants_value = mistake.wants(Rule::expression) || mistake.wants(Rule::operand);

    if mistake.after.starts_with("==") && mistake.wants(Rule::equals) {
        Some("write a single `=` here")
    } else if (wants_name && is_number(found)) || (!wants_value && found == "-") {
        Some("a name starts with a letter, and holds only letters, digits and `_`")
    } else if mistake.wants(Rule::close_square) && !matches!(found, "" | "=" | ",") {
        Some(
            "put commas between the entries; only plain numbers can do without, and their unit \
             goes after the `]`",
        )
    } else if is_number(found) && is_number(last) {
        Some("a number has no spaces in it (write `1_500`), and a list of numbers goes in `[ ]`")
    } else {
        None
    }
}

fn about_equals(mistake: &Mistake) -> Option<String> {
    let could_end = mistake.wants(Rule::entry_end) || mistake.wants(Rule::comma);
    if mistake.found().text != "=" || !could_end {
        return None;
    }

    let last = mistake.earlier(1).text;
    let second_last = mistake.earlier(2).text;
    let follows_value = is_number(second_last) || is_word(second_last) || second_last == "%";

    Some(if is_word(last) && follows_value {
        format!("put a comma before `{last}`, or write `==` to compare")
    } else {
        "write `==` to compare".into()
    })
}

fn about_units(mistake: &Mistake) -> Option<String> {
    let found = mistake.found().text;
    let last = mistake.earlier(1).text;
    let is_unit = UNITS.contains(&found) || words::MULTIPLIERS.contains(&found);

    (is_unit && is_word(last))
        .then(|| format!("a unit follows a number; to give a name one, write `({last}) {found}`"))
}

/// How a statement of this kind is written.
pub fn form(statement: &str) -> Option<String> {
    let [first, second] = words::first_tokens(statement);
    let first = first.text.to_lowercase();

    if second.text == "=" {
        return Some(format!("a setting reads `{first} = value`, one to a line"));
    }
    if let Some(kind) = words::block_kind(&first) {
        let header = words::block_word(kind);
        return Some(format!(
            "write `{header} name {{ … }}`, where the name is one word"
        ));
    }

    let (_, example) = words::STATEMENTS.iter().find(|(word, _)| *word == first)?;
    Some(format!("for example: `{example}`"))
}
