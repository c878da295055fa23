//! Commas between digits, which may be meant as part of one number.

use std::ops::Range;

use super::draft::Draft;
use crate::diagnostic::{Diagnostic, Span};

pub fn leading_digits(bytes: &[u8]) -> usize {
    bytes
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count()
}

/// The whole of `0,75`, if such a comma stands at `position`.
pub fn digits_around(bytes: &[u8], position: usize) -> Option<Range<usize>> {
    let (before, after) = bytes.split_at(position);
    let fraction = leading_digits(after.strip_prefix(b",")?);
    if fraction == 0 {
        return None;
    }

    let whole = before
        .iter()
        .rev()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    (whole > 0).then_some(position - whole..position + 1 + fraction)
}

/// Masks the comma at `position` if it cannot safely be read as a separator, and says whether it
/// did. `quiet` leaves out the report, so that a pasted row draws one error and not twenty.
pub fn check(draft: &mut Draft, position: usize, bracket: Option<u8>, quiet: bool) -> bool {
    let Some(number) = digits_around(&draft.bytes, position) else {
        return false;
    };

    let after = &draft.bytes[position + 1..];
    let ends_a_name = draft.bytes[..number.start]
        .last()
        .is_some_and(u8::is_ascii_alphabetic);
    if ends_a_name || could_start_entry(after, bracket) {
        return false;
    }

    if !quiet {
        let written = String::from_utf8_lossy(&draft.bytes[number.clone()]);
        let error = match leading_digits(after) {
            3 => thousands_separator(draft.span(number), &written),
            _ => decimal_comma(draft.span(number), &written),
        };
        draft.report(error);
    }

    draft.mask(position..position + 1);
    true
}

/// Of the digits after a comma, within this bracket.
fn could_start_entry(after: &[u8], bracket: Option<u8>) -> bool {
    let digits = leading_digits(after);
    if digits == 3 || (digits > 1 && after[0] == b'0') {
        return false;
    }
    if matches!(bracket, Some(b'(' | b'[')) {
        return true;
    }

    // Elsewhere only the key of a map starts with a number.
    let after_number = after.iter().find(|byte| !b"0123456789._% ".contains(byte));
    after_number == Some(&b'=')
}

pub fn decimal_comma(span: Span, written: &str) -> Diagnostic {
    let message = format!("`{written}` looks like a number with a decimal comma");
    let with_point = written.replacen(',', ".", 1);

    Diagnostic::error(message)
        .at(span, "a comma separates entries")
        .help(format!("write a decimal point: `{with_point}`"))
}

fn thousands_separator(span: Span, written: &str) -> Diagnostic {
    let message =
        format!("the comma in `{written}` could be a thousands separator or a decimal comma");
    let [grouped, decimal, two] = ["_", ".", ", "].map(|mark| written.replace(',', mark));
    let help = format!("write `{grouped}` or `{decimal}` for one number, or `{two}` for two");

    Diagnostic::error(message)
        .at(span, "one number, or two?")
        .help(help)
}
