//! Commas between digits, which may be meant as part of one number.

use super::plain::Draft;
use crate::diagnostic::{Diagnostic, Span};

pub fn leading_digits(bytes: &[u8]) -> usize {
    bytes
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count()
}

pub fn decimal_comma(span: Span, written: &str) -> Diagnostic {
    Diagnostic::error(format!(
        "`{written}` looks like a number with a decimal comma"
    ))
    .at(span, "a comma separates entries")
    .help(format!(
        "write a decimal point: `{}`",
        written.replacen(',', ".", 1)
    ))
}

/// Masks the comma at `position` if it cannot safely be read as a separator, and says whether it did.
/// `quiet` leaves out the report, so that a pasted row draws one error and not twenty.
pub fn check(draft: &mut Draft, position: usize, bracket: Option<u8>, quiet: bool) -> bool {
    let (before, after) = (&draft.bytes[..position], &draft.bytes[position + 1..]);
    let fraction = leading_digits(after);
    if fraction == 0 || !before.last().is_some_and(u8::is_ascii_digit) {
        return false;
    }
    let whole = before
        .iter()
        .rev()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    let ends_a_name = before[..position - whole]
        .last()
        .is_some_and(u8::is_ascii_alphabetic);
    let starts_a_key =
        || after.iter().find(|byte| !b"0123456789._% ".contains(byte)) == Some(&b'=');
    let could_separate = match bracket {
        _ if ends_a_name => true,
        _ if fraction == 3 || fraction > 1 && after[0] == b'0' => false,
        Some(b'(' | b'[') => true,
        _ => starts_a_key(),
    };
    if could_separate {
        return false;
    }
    if !quiet {
        let place = position - whole..position + 1 + fraction;
        let written = String::from_utf8_lossy(&draft.bytes[place.clone()]).into_owned();
        let describe = if fraction == 3 {
            thousands_separator
        } else {
            decimal_comma
        };
        draft.report(describe(draft.span(place), &written));
    }
    draft.mask(position..position + 1);
    true
}

fn thousands_separator(span: Span, written: &str) -> Diagnostic {
    let with = |mark| written.replace(',', mark);
    Diagnostic::error(format!(
        "the comma in `{written}` could be a thousands separator or a decimal comma"
    ))
    .at(span, "one number, or two?")
    .help(format!(
        "write `{}` or `{}` for one number, or `{}` for two",
        with("_"),
        with("."),
        with(", ")
    ))
}
