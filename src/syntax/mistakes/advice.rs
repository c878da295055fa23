//! How to mend the commonest slips, judged by the tokens around the mistake.

use super::Mistake;
use crate::syntax::Rule;
use crate::syntax::words::{self, is_number, is_word};

const UNITS: [&str; 9] = ["t", "kg", "g", "lb", "cm", "mm", "inch", "fish", "eggs"];

impl Mistake<'_> {
    pub(super) fn advice(&self) -> Option<String> {
        let ((found, _), (last, _), (second_last, _)) =
            (self.found(), self.earlier(1), self.earlier(2));
        let is_in = |word: &str| word.eq_ignore_ascii_case("in");
        let wants = |rule| self.wants(rule);
        let could_end = wants(Rule::entry_end) || wants(Rule::comma);
        let year_follows = words::tokens(self.after)
            .nth(1)
            .is_some_and(|(_, token)| is_number(token));
        let advice = if is_in(found) && is_number(last) && !year_follows
            || is_in(last) && is_number(second_last)
        {
            "`in` comes before a year; the unit of length is `inch`"
        } else if found.eq_ignore_ascii_case("to") && is_number(last) {
            "a range of years reads `in 2025..2030`, or `years = 2025..2030`"
        } else if (is_in(found) || found.eq_ignore_ascii_case("from")) && wants(Rule::entry_end) {
            "only a rule takes years, and only once; elsewhere use a map by year: `{ 2025 = 1, 2030 = 2 }`"
        } else if self.after.starts_with("==") && wants(Rule::equals) {
            "write a single `=` here"
        } else if wants(Rule::word) && is_number(found) && !last.eq_ignore_ascii_case("at")
            || !wants(Rule::expression) && !wants(Rule::operand) && found == "-"
        {
            "a name starts with a letter, and holds only letters, digits and `_`"
        } else if wants(Rule::close_square) && !found.is_empty() && found != "=" && found != "," {
            "put commas between the entries; only plain numbers can do without, and their unit goes after the `]`"
        } else if is_number(found) && is_number(last) {
            "a number has no spaces in it (write `1_500`), and a list of numbers goes in `[ ]`"
        } else if found == "="
            && could_end
            && is_word(last)
            && (is_number(second_last) || is_word(second_last) || second_last == "%")
        {
            return Some(format!(
                "put a comma before `{last}`, or write `==` to compare"
            ));
        } else if found == "=" && could_end {
            "write `==` to compare"
        } else if is_word(last)
            && UNITS
                .iter()
                .chain(&words::MULTIPLIERS)
                .any(|unit| *unit == found)
        {
            return Some(format!(
                "a unit follows a number; to give a name one, write `({last}) {found}`"
            ));
        } else {
            return None;
        };
        Some(advice.into())
    }

    /// How a statement of this kind is written.
    pub(super) fn form(&self) -> Option<String> {
        let mut tokens = words::tokens(self.statement()).map(|(_, token)| token.to_lowercase());
        let (first, second) = (tokens.next()?, tokens.next());
        let block = words::BLOCKS
            .iter()
            .find(|&&(_, kind)| Some(kind) == words::block_kind(&first));
        let statement = words::STATEMENTS.iter().find(|(word, _)| *word == first);
        match (block, statement) {
            _ if second.as_deref() == Some("=") => {
                Some(format!("a setting reads `{first} = value`, one to a line"))
            }
            (Some((header, _)), _) => Some(format!(
                "write `{header} name {{ … }}`, where the name is one word"
            )),
            (_, Some((_, example))) => Some(format!("for example: `{example}`")),
            _ => None,
        }
    }
}
