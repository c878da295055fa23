//! Signs from other languages and from word processors.

use super::mistake::Mistake;
use crate::diagnostic::Diagnostic;

/// With what to write.
const FOREIGN_SIGNS: [(&[&str], &str); 15] = [
    (&["<-", ":="], "write `=`"),
    (&["**"], "write `^` for a power"),
    (&["//", "/*"], "a comment starts with `#`"),
    (&["...", "…"], "a range has two dots: `2025..2040`"),
    (&["=>", "≥"], "write `>=`"),
    (&["=<", "≤"], "write `<=`"),
    (&["<>", "≠"], "write `!=`"),
    (&["&&", "&"], "write `and`"),
    (&["||", "|"], "write `or`"),
    (&["×", "·"], "write `*`, or a number such as `1.5e-5`"),
    (&["÷"], "write `/`"),
    (
        &[";"],
        "separate entries with commas or line ends, and write decimals with a point",
    ),
    (&[":"], "write `name = value`, or `2025..2040` for a range"),
    (&["'", "‘", "’", "`"], "text goes in double quotes"),
    (&["$"], "write a dot, as in `proxy.effort`"),
];

pub fn foreign_sign(mistake: &Mistake) -> Option<Diagnostic> {
    // The first character of a sign such as `**` may have been read as an operator.
    let position = mistake.position();
    let starts = [position.saturating_sub(1).max(mistake.start), position];

    for (signs, help) in FOREIGN_SIGNS {
        for sign in signs {
            let text = mistake.reader.plain.as_bytes();
            let found = starts
                .into_iter()
                .find(|&start| text[start..].starts_with(sign.as_bytes()));

            if let Some(start) = found {
                let span = mistake.reader.span_of(start..start + sign.len());
                let error = Diagnostic::error(format!("`{sign}` has no meaning in a .msy file"));
                return Some(error.at(span, "").help(help));
            }
        }
    }

    None
}
