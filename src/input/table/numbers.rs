//! Numbers that are saved as text. The table as a whole shows whether its decimal mark is a point
//! or a comma.

use super::cells::{Cell, Table};

/// What the delimiter says of the decimal mark, where no cell shows it.
#[derive(Clone, Copy, PartialEq)]
pub enum Hint {
    CommaDelimited,
    SemicolonDelimited,
    None,
}

/// A cell's value with a decimal point, and with a decimal comma.
#[derive(Clone, Copy, Default)]
struct Readings {
    point: Option<f64>,
    comma: Option<f64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Point,
    Comma,
}

pub fn looks_numeric(text: &str) -> bool {
    let Readings { point, comma } = readings(text);
    point.or(comma).is_some()
}

/// Turns every cell that spells a number into one.
pub fn convert(table: &mut Table, hint: Hint) -> Result<(), String> {
    let shown = mark_shown_by(table)?;

    for row in &mut table.rows {
        for (cell, header) in row.cells.iter_mut().zip(&table.headers) {
            let Cell::Text(text) = cell else { continue };
            let Readings { point, comma } = readings(text);

            let value = match (point, comma) {
                (Some(point), Some(comma)) if point != comma => match mark_of(text, shown, hint) {
                    Some(Mark::Point) => point,
                    Some(Mark::Comma) => comma,
                    None => return Err(ambiguous(&place(text, row.line, header), point, comma)),
                },
                (Some(value), _) | (_, Some(value)) => value,
                (None, None) => continue,
            };
            *cell = Cell::Number(value);
        }
    }

    Ok(())
}

/// By the cells that can be read in only one way.
fn mark_shown_by(table: &Table) -> Result<Option<Mark>, String> {
    let with_point = first_cell(table, |cell| cell.point.is_some() && cell.comma.is_none());
    let with_comma = first_cell(table, |cell| cell.point.is_none() && cell.comma.is_some());

    match (with_point, with_comma) {
        (Some(point), Some(comma)) => Err(format!(
            "{point} has a decimal point, but {comma} has a decimal comma; use one mark throughout"
        )),
        (Some(_), None) => Ok(Some(Mark::Point)),
        (None, Some(_)) => Ok(Some(Mark::Comma)),
        (None, None) => Ok(None),
    }
}

/// Of a cell such as `1.500`, which can be read in two ways. None if it cannot be told.
fn mark_of(text: &str, shown: Option<Mark>, hint: Hint) -> Option<Mark> {
    let has_point = text.contains('.');

    match (shown, hint) {
        (Some(Mark::Comma), Hint::CommaDelimited) if has_point => None,
        (None, Hint::CommaDelimited | Hint::None) if has_point => Some(Mark::Point),
        _ => shown,
    }
}

fn ambiguous(place: &str, mut small: f64, mut large: f64) -> String {
    if small.abs() >= large.abs() {
        std::mem::swap(&mut small, &mut large);
    }

    format!(
        "{place} could be {small} or {large}, and the table does not show which mark is the \
         decimal one; save the table without thousands separators, or with a fourth decimal"
    )
}

fn place(text: &str, line: usize, header: &str) -> String {
    format!("`{text}` (line {line}, column `{header}`)")
}

fn first_cell(table: &Table, test: fn(Readings) -> bool) -> Option<String> {
    for row in &table.rows {
        for (cell, header) in row.cells.iter().zip(&table.headers) {
            if let Cell::Text(text) = cell
                && test(readings(text))
            {
                return Some(place(text, row.line, header));
            }
        }
    }

    None
}

fn readings(text: &str) -> Readings {
    const DASHES: [char; 5] = ['\u{2212}', '\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}'];
    if text.starts_with(char::is_alphabetic) {
        return Readings::default();
    }

    let text = text.replace(DASHES, "-");
    Readings {
        point: read(&text, '.', ','),
        comma: read(&text, ',', '.'),
    }
}

fn read(text: &str, decimal_mark: char, group_mark: char) -> Option<f64> {
    let (text, shift) = match text.strip_suffix('%') {
        Some(number) => (number.trim_end(), 2),
        None => (text, 0),
    };
    let sign = if text.starts_with('-') { "-" } else { "" };
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);

    let (digits, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = digits.split_once(decimal_mark).unwrap_or((digits, ""));
    let whole = ungrouped(whole, group_mark)?;
    let exponent = exponent.parse::<i64>().ok()?.saturating_sub(shift);

    let plain = format!("{sign}{whole}.{fraction}e{exponent}");
    let value: f64 = plain.parse().ok()?;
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

    let digits = groups.concat();
    (is_grouped && is_digits(&digits)).then_some(digits)
}
