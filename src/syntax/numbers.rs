//! The value of a number as it is written.

pub fn is_minus(character: char) -> bool {
    matches!(character, '-' | '\u{2212}' | '\u{2010}'..='\u{2014}')
}

/// A number with only ASCII in it, and no blanks.
pub fn ascii_number(written: &str) -> String {
    written
        .chars()
        .map(|character| if is_minus(character) { '-' } else { character })
        .filter(char::is_ascii_graphic)
        .collect()
}

/// A percentage moves the exponent, since dividing by 100 would round twice.
pub fn value_of(written: &str) -> Option<f64> {
    if let Ok(value) = written.parse() {
        return Some(value);
    }

    let number = ascii_number(written).replace('_', "");
    let Some(percent) = number.strip_suffix('%') else {
        return number.parse().ok();
    };

    let (digits, exponent) = percent.split_once(['e', 'E']).unwrap_or((percent, "0"));
    let exponent = exponent.parse::<i64>().ok()?.saturating_sub(2);
    format!("{digits}e{exponent}").parse().ok()
}
