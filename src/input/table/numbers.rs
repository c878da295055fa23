//! Numbers that are saved as text. The table as a whole shows whether its decimal mark is a point or a comma.

use super::{Cell, Table};

/// What the delimiter says of the decimal mark, where no cell settles it.
#[derive(Clone, Copy, PartialEq)]
pub enum Hint {
    CommaDelimited,
    SemicolonDelimited,
    None,
}

/// A cell's value with a decimal point, and with a decimal comma.
#[derive(Clone, Copy)]
struct Readings {
    point: Option<f64>,
    comma: Option<f64>,
}

pub fn looks_numeric(text: &str) -> bool {
    let Readings { point, comma } = readings(text);
    point.or(comma).is_some()
}

/// Turns every cell that spells a number into one.
pub fn convert(table: &mut Table, hint: Hint) -> Result<(), String> {
    let with_point = first_cell(table, |cell| cell.point.is_some() && cell.comma.is_none());
    let with_comma = first_cell(table, |cell| cell.point.is_none() && cell.comma.is_some());
    if let (Some(point), Some(comma)) = (&with_point, &with_comma) {
        return Err(format!(
            "{point} has a decimal point, but {comma} has a decimal comma; use one mark throughout"
        ));
    }
    let is_settled = with_point.is_some() || with_comma.is_some();
    for row in &mut table.rows {
        for (cell, header) in row.cells.iter_mut().zip(&table.headers) {
            let Cell::Text(text) = cell else { continue };
            let value = match readings(text) {
                Readings {
                    point: Some(point),
                    comma: Some(comma),
                } if point != comma => match hint {
                    Hint::CommaDelimited if text.contains('.') && with_comma.is_some() => {
                        return Err(ambiguous(&place(text, row.line, header), point, comma));
                    }
                    _ if is_settled => {
                        if with_comma.is_some() {
                            comma
                        } else {
                            point
                        }
                    }
                    Hint::CommaDelimited | Hint::None if text.contains('.') => point,
                    _ => return Err(ambiguous(&place(text, row.line, header), point, comma)),
                },
                Readings {
                    point: Some(value), ..
                }
                | Readings {
                    comma: Some(value), ..
                } => value,
                _ => continue,
            };
            *cell = Cell::Number(value);
        }
    }
    Ok(())
}

fn ambiguous(place: &str, one: f64, other: f64) -> String {
    let (small, large) = if one.abs() < other.abs() {
        (one, other)
    } else {
        (other, one)
    };
    format!(
        "{place} could be {small} or {large}, and the table does not show which mark is the decimal one; \
         save the table without thousands separators, or with a fourth decimal"
    )
}

fn place(text: &str, line: usize, header: &str) -> String {
    format!("`{text}` (line {line}, column `{header}`)")
}

fn first_cell(table: &Table, test: fn(Readings) -> bool) -> Option<String> {
    table.rows.iter().find_map(|row| {
        row.cells
            .iter()
            .zip(&table.headers)
            .find_map(|(cell, header)| match cell {
                Cell::Text(text) if test(readings(text)) => Some(place(text, row.line, header)),
                _ => None,
            })
    })
}

fn readings(text: &str) -> Readings {
    if text.starts_with(char::is_alphabetic) {
        return Readings {
            point: None,
            comma: None,
        };
    }
    let text = text.replace(
        ['\u{2212}', '\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}'],
        "-",
    );
    Readings {
        point: read(&text, '.', ','),
        comma: read(&text, ',', '.'),
    }
}

fn read(text: &str, decimal_mark: char, group_mark: char) -> Option<f64> {
    let (text, shift) = text
        .strip_suffix('%')
        .map_or((text, 0), |number| (number.trim_end(), 2));
    let (sign, text) = text
        .strip_prefix('-')
        .map_or(("", text.strip_prefix('+').unwrap_or(text)), |rest| {
            ("-", rest)
        });
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once(decimal_mark).unwrap_or((digits, ""));
    let whole = ungrouped(whole, group_mark)?;
    let exponent = exponent.parse::<i64>().ok()?.saturating_sub(shift);
    let value: f64 = format!("{sign}{whole}.{fraction}e{exponent}")
        .parse()
        .ok()?;
    (is_digits(fraction) && value.is_finite()).then_some(value)
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `1,234,567` without its marks, if they stand where thousands separators do.
fn ungrouped(whole: &str, group_mark: char) -> Option<String> {
    if is_digits(whole) {
        return Some(whole.into());
    }
    let groups: Vec<&str> = whole.split([group_mark, ' ', '\'', '’']).collect();
    let (first, others) = groups.split_first()?;
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && others.iter().all(|group| group.len() == 3);
    Some(groups.concat()).filter(|digits| is_grouped && is_digits(digits))
}
