//! A statement whose first word opens none, and that is no setting.

use super::mistake::Mistake;
use crate::diagnostic::{Diagnostic, nearest_name};
use crate::syntax::numbers::is_minus;
use crate::syntax::words::{self, is_word};

pub fn bad_opening(mistake: &Mistake) -> Option<Diagnostic> {
    let tokens = words::first_tokens::<3>(mistake.statement);
    let texts = tokens.map(|token| token.text);
    if opens_well(texts) {
        return None;
    }

    let [first, second, _] = texts;
    let message = if is_word(first) {
        format!("`{first}` starts no statement, and no `=` follows it")
    } else {
        format!("a statement cannot start with `{first}`")
    };
    let help = suggestion(first, second).unwrap_or_else(|| advice(mistake, texts));

    let span = mistake
        .reader
        .span_of(mistake.start..mistake.start + first.len());
    Some(
        Diagnostic::error(message)
            .at(span, "not understood")
            .help(help),
    )
}

fn opens_well([first, second, third]: [&str; 3]) -> bool {
    if is_word(first) && second == "=" && third != "=" {
        return true;
    }

    match first.to_lowercase().as_str() {
        "discard" => second.eq_ignore_ascii_case("fleet"),
        key => words::openers().any(|opener| opener == key) && second != ".",
    }
}

fn suggestion(first: &str, second: &str) -> Option<String> {
    let could_follow_opener = is_word(second) || "[\"{".contains(second);
    if !could_follow_opener {
        return None;
    }

    match nearest_name(first, words::openers())? {
        "discard" => Some("did you mean `discard fleet`?".into()),
        opener => Some(format!("did you mean `{opener}`?")),
    }
}

fn advice(mistake: &Mistake, [first, second, third]: [&str; 3]) -> String {
    let key = first.to_lowercase();
    let is_operator =
        first.starts_with(is_minus) || "+*/^".contains(first) || key == "and" || key == "or";
    let text_before = &mistake.reader.plain[..mistake.start];
    let follows_comma = text_before.trim_end_matches(' ').ends_with(',');

    if is_operator {
        "to continue the line above, move the operator to its end".into()
    } else if key == "in" || key == "from" {
        "a rule's years go on the same line as the rule".into()
    } else if follows_comma && !mistake.statement.contains('=') {
        "a comma ends a statement; several names or values go in brackets: `[one, another]`".into()
    } else if !is_word(first) {
        "a statement starts with a word; a list of numbers goes in `[ ]`".into()
    } else if second == "." {
        "to change a setting in a scenario, put `set` before it".into()
    } else if is_word(second) && third == "=" {
        format!("a name is one word, such as `{first}_{second}`")
    } else if is_word(second) && third == "{" {
        let kinds = words::BLOCKS.map(|(words, _)| words);
        format!("the kinds of block are {}", kinds.join(", "))
    } else {
        format!("a setting reads `{first} = value`, and a comment starts with `#`")
    }
}
