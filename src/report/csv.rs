//! One value a row, in full precision.
//!
//! Most of each row repeats the one before, so the parts are rendered once and copied.

use std::io::{self, Write};

use super::swept::{SweptColumns, age_column, swept_names};
use crate::results::{Answer, Column, Reading, RequestResults, Results, Status};

/// Bytes gathered before each write.
const CHUNK: usize = 1 << 16;

pub fn write(results: &Results, output: &mut dyn Write) -> io::Result<()> {
    let swept = swept_names(results);
    let mut writer = Writer {
        buffer: Vec::with_capacity(CHUNK + 1024),
        age_column: age_column(results),
        output,
    };

    writer.header(&swept);
    for request in &results.requests {
        writer.request(request, &swept)?;
    }

    writer.output.write_all(&writer.buffer)
}

struct Writer<'a> {
    buffer: Vec<u8>,
    age_column: Option<String>,
    output: &'a mut dyn Write,
}

impl Writer<'_> {
    fn header(&mut self, swept: &[&str]) {
        self.buffer.extend(b"request,scenario,");
        for name in swept {
            push_text(&mut self.buffer, name);
        }

        self.buffer.extend(b"year,");
        if let Some(name) = &self.age_column {
            push_text(&mut self.buffer, name);
        }
        self.buffer
            .extend(b"area,fleet,quantity,statistic,value,unit,status\n");
    }

    fn request(&mut self, request: &RequestResults, swept: &[&str]) -> io::Result<()> {
        let swept = SweptColumns::new(request, swept);
        let has_ages = self.age_column.is_some();
        let [yearly, overall] = [&request.yearly, &request.overall]
            .map(|columns| Vec::from_iter(columns.iter().map(|own| ColumnText::of(own, has_ages))));

        for answer in &request.answers {
            let mut prefix = answer_prefix(request, answer, &swept);
            let before_year = prefix.len();

            for period in &answer.years {
                push_number(&mut prefix, period.year.into());
                prefix.push(b',');
                self.readings(&prefix, &yearly, &period.readings, period.status)?;
                prefix.truncate(before_year);
            }

            prefix.push(b',');
            self.readings(&prefix, &overall, &answer.overall, answer.status)?;

            if answer.status == Status::Unreachable {
                self.buffer.extend_from_slice(&prefix);
                self.buffer.extend(has_ages.then_some(b','));
                self.buffer.extend(b",,,,,,unreachable\n");
            }
        }

        Ok(())
    }

    fn readings(
        &mut self,
        prefix: &[u8],
        columns: &[ColumnText],
        readings: &[Reading],
        status: Status,
    ) -> io::Result<()> {
        for (column, reading) in columns.iter().zip(readings) {
            let Some(status) = reading.status(status) else {
                continue;
            };

            self.buffer.extend_from_slice(prefix);
            self.buffer.extend_from_slice(&column.before);
            if let Reading::Number(value) = reading {
                push_number(&mut self.buffer, *value);
            }
            self.buffer.extend_from_slice(&column.after);
            self.buffer.extend_from_slice(status.name().as_bytes());
            self.buffer.push(b'\n');
        }

        if self.buffer.len() >= CHUNK {
            self.output.write_all(&self.buffer)?;
            self.buffer.clear();
        }

        Ok(())
    }
}

/// A column's cells on either side of the value.
struct ColumnText {
    before: Vec<u8>,
    after: Vec<u8>,
}

impl ColumnText {
    fn of(Column { series, statistic }: &Column, has_ages: bool) -> Self {
        let mut before = Vec::with_capacity(64);
        if has_ages {
            push_text(&mut before, &text_of(series.age));
        }
        push_text(&mut before, &series.area);
        push_text(&mut before, &series.fleet);
        push_text(&mut before, &series.quantity);
        push_text(&mut before, &text_of(*statistic));

        let mut after = b",".to_vec();
        push_text(&mut after, &series.unit);

        Self { before, after }
    }
}

fn text_of(value: Option<impl ToString>) -> String {
    value.map(|own| own.to_string()).unwrap_or_default()
}

/// The cells before the year.
fn answer_prefix(request: &RequestResults, answer: &Answer, swept: &SweptColumns) -> Vec<u8> {
    let mut prefix = Vec::with_capacity(128);
    push_text(&mut prefix, &request.heading.name);
    push_text(&mut prefix, &answer.scenario);

    for label in swept.labels(answer) {
        if let Some(number) = label.and_then(|label| label.number) {
            push_number(&mut prefix, number);
            prefix.push(b',');
        } else {
            push_text(&mut prefix, label.map_or("", |label| &label.text));
        }
    }

    prefix
}

/// The shortest digits that read back as the same number. Adding zero turns −0 into 0.
fn push_number(buffer: &mut Vec<u8>, value: f64) {
    let mut digits = zmij::Buffer::new();
    let digits = digits.format(value + 0.0);
    buffer.extend_from_slice(digits.strip_suffix(".0").unwrap_or(digits).as_bytes());
}

/// The cell and its comma.
fn push_text(buffer: &mut Vec<u8>, text: &str) {
    if text
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    {
        buffer.extend_from_slice(text.as_bytes());
    } else {
        push_escaped(buffer, text);
    }
    buffer.push(b',');
}

/// An apostrophe stops a spreadsheet from running text as a formula.
fn push_escaped(buffer: &mut Vec<u8>, text: &str) {
    let is_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let guard = if is_formula { "'" } else { "" };

    if text.contains([',', '"', '\n', '\r', ';', '\t']) {
        let inside = text.replace('"', "\"\"");
        buffer.extend(format!("\"{guard}{inside}\"").bytes());
    } else {
        buffer.extend(guard.bytes().chain(text.bytes()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_exact() {
        for (value, text) in [
            (2032.0, "2032"),
            (-0.0, "0"),
            (0.1 + 0.2, "0.30000000000000004"),
            (-1.5, "-1.5"),
        ] {
            let mut buffer = Vec::new();
            push_number(&mut buffer, value);
            assert_eq!(buffer, text.as_bytes());
        }
    }

    #[test]
    fn text_stays_text() {
        for (text, cell) in [
            ("=1+1", "'=1+1,"),
            ("@a, \"b\"", "\"'@a, \"\"b\"\"\","),
            ("a-b", "a-b,"),
            (" +1", "' +1,"),
        ] {
            let mut buffer = Vec::new();
            push_text(&mut buffer, text);
            assert_eq!(buffer, cell.as_bytes());
        }
    }
}
