//! A mistake within a statement: what was expected, and what was found.

use super::advice::{advice, form};
use super::mistake::Mistake;
use crate::diagnostic::{Diagnostic, nearest_name};
use crate::syntax::grammar::Rule;
use crate::syntax::words::{self, Token};

/// What may come next, as it is worded. Operators and units are left out, since they may follow
/// nearly anything.
const WANTED: [(Rule, &str); 24] = [
    (Rule::expression, "a value"),
    (Rule::operand, "a value"),
    (Rule::argument, "a value"),
    (Rule::word, "a name"),
    (Rule::text, "a path in quotes"),
    (Rule::equals, "`=`"),
    (Rule::body, "`{`"),
    (Rule::map, "`{`"),
    (Rule::extends_word, "`extends`"),
    (Rule::at_word, "`at`"),
    (Rule::to_word, "`to`"),
    (Rule::in_word, "`in`"),
    (Rule::from_word, "`from`"),
    (Rule::within_word, "`within`"),
    (Rule::for_word, "`for`"),
    (Rule::at_one_age, "`at one age`"),
    (Rule::with_elasticity, "`with elasticity`"),
    (Rule::is_unreachable, "`is unreachable`"),
    (Rule::comma, "`,`"),
    (Rule::close_round, "`)`"),
    (Rule::close_square, "`]`"),
    (Rule::close_curly, "`}`"),
    (Rule::entry_end, "the end of the line"),
    (Rule::EOI, "the end of the value"),
];

const JOINING_WORDS: [&str; 8] = [
    "from",
    "within",
    "then",
    "else",
    "extends",
    "elasticity",
    "unreachable",
    "and",
];

pub fn unexpected(mistake: &Mistake) -> Diagnostic {
    if let Some(error) = mistake.reader.decimal_comma_at(mistake.position()) {
        return error;
    }

    // A misspelt word after a number has been read as its unit, so the word before the mistake is
    // tried too.
    for token in [mistake.found(), mistake.earlier(1)] {
        if let Some(error) = misspelt_word(mistake, token) {
            return error;
        }
    }

    let mut error = expected_and_found(mistake);
    error.help = advice(mistake).or_else(|| form(mistake.statement));
    error
}

fn misspelt_word(mistake: &Mistake, token: Token) -> Option<Diagnostic> {
    let word = token.text;
    let meant = nearest_name(word, JOINING_WORDS)?;
    if meant.eq_ignore_ascii_case(word) {
        return None;
    }

    let error = Diagnostic::error(format!("`{word}` is not understood here"))
        .at(mistake.span(token), "")
        .help(format!("did you mean `{meant}`?"));
    Some(error)
}

fn expected_and_found(mistake: &Mistake) -> Diagnostic {
    let expected = format!("expected {}", wanted_in_words(mistake));
    let found = mistake.found();
    let last = mistake.earlier(1);
    let span = mistake.span(found);

    match found.text {
        "" if last.text.is_empty() => Diagnostic::error(expected).at(span, "nothing here"),
        "" => Diagnostic::error(format!("{expected} after `{}`", last.text))
            .at(mistake.span(last), "the line ends here"),
        "\"" => Diagnostic::error(format!("{expected}, but found text")).at(span, ""),
        text => Diagnostic::error(format!("{expected}, but found `{text}`")).at(span, ""),
    }
}

fn wanted_in_words(mistake: &Mistake) -> String {
    let [_, second] = words::first_tokens(mistake.before);

    let mut wanted = Vec::new();
    for (rule, words) in WANTED {
        match rule {
            _ if !mistake.wants(rule) => {}
            // A statement's first word could also be a setting's name.
            Rule::equals if mistake.wants(Rule::word) => {}
            // A setting seldom takes a year.
            Rule::in_word if second.text == "=" => {}
            _ => wanted.push(words),
        }
    }
    wanted.dedup();

    match wanted.as_slice() {
        [] => "a unit".into(),
        [only] | [only @ "a value", ..] => (*only).to_owned(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}
