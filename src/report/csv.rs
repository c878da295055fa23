//! One value a row, in full precision.
//!
//! Most of each row repeats the one before, so the parts are rendered once and copied.

use std::io::{self, Write};

use crate::ir::Label;
use crate::results::{Answer, Column, Reading, RequestResults, Results, Status};

/// Bytes gathered before each write.
const CHUNK: usize = 1 << 16;

pub fn write(results: &Results, output: &mut dyn Write) -> io::Result<()> {
    let swept = swept_names(results);
    let mut rows = Rows {
        buffer: Vec::with_capacity(CHUNK + 1024),
        output,
    };
    let fixed = [
        "year",
        "area",
        "fleet",
        "quantity",
        "statistic",
        "value",
        "unit",
    ];
    for name in ["request", "scenario"].iter().chain(&swept).chain(&fixed) {
        push_text(&mut rows.buffer, name);
    }
    rows.buffer.extend(b"status\n");
    for request in &results.requests {
        rows.request(request, &swept)?;
    }
    rows.output.write_all(&rows.buffer)
}

/// Every request's swept names, each once, in the order met.
pub fn swept_names(results: &Results) -> Vec<&str> {
    let mut names: Vec<&str> = Vec::new();
    for dimension in results
        .requests
        .iter()
        .flat_map(|request| &request.dimensions)
    {
        if !names.iter().any(|name| same_name(name, &dimension.name)) {
            names.push(&dimension.name);
        }
    }
    names
}

/// Where each of `names` is among the request's dimensions.
pub fn swept_places(request: &RequestResults, names: &[&str]) -> Vec<Option<usize>> {
    names
        .iter()
        .map(|name| {
            request
                .dimensions
                .iter()
                .position(|own| same_name(&own.name, name))
        })
        .collect()
}

pub fn swept_label<'a>(
    request: &'a RequestResults,
    answer: &Answer,
    place: Option<usize>,
) -> Option<&'a Label> {
    request
        .dimensions
        .get(place?)?
        .labels
        .get(*answer.label_indices.get(place?)?)
}

fn same_name(one: &str, other: &str) -> bool {
    one.to_lowercase() == other.to_lowercase()
}

struct Rows<'a> {
    buffer: Vec<u8>,
    output: &'a mut dyn Write,
}

/// A column's cells on either side of the value.
struct Frame {
    before: Vec<u8>,
    after: Vec<u8>,
}

impl Rows<'_> {
    fn request(&mut self, request: &RequestResults, swept: &[&str]) -> io::Result<()> {
        let places = swept_places(request, swept);
        let [yearly, overall] = [&request.yearly, &request.overall]
            .map(|columns| columns.iter().map(Frame::of).collect::<Vec<_>>());
        for answer in &request.answers {
            let mut prefix = answer_prefix(request, answer, &places);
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
                self.buffer
                    .extend(prefix.iter().chain(b",,,,,,unreachable\n"));
            }
        }
        Ok(())
    }

    fn readings(
        &mut self,
        prefix: &[u8],
        frames: &[Frame],
        readings: &[Reading],
        status: Status,
    ) -> io::Result<()> {
        for (frame, reading) in frames.iter().zip(readings) {
            let status = match reading {
                Reading::Number(_) => status,
                Reading::NotReached => Status::NotReached,
                Reading::Unreachable => Status::Unreachable,
                Reading::Absent => continue,
            };
            self.buffer.extend_from_slice(prefix);
            self.buffer.extend_from_slice(&frame.before);
            if let Reading::Number(value) = reading {
                push_number(&mut self.buffer, *value);
            }
            self.buffer.extend_from_slice(&frame.after);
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

impl Frame {
    fn of(Column { series, statistic }: &Column) -> Self {
        let (mut before, mut after) = (Vec::with_capacity(64), b",".to_vec());
        for text in [
            series.area.as_str(),
            &series.fleet,
            &series.quantity,
            statistic.map_or("", |statistic| statistic.name()),
        ] {
            push_text(&mut before, text);
        }
        push_text(&mut after, &series.unit);
        Self { before, after }
    }
}

fn answer_prefix(request: &RequestResults, answer: &Answer, places: &[Option<usize>]) -> Vec<u8> {
    let mut prefix = Vec::with_capacity(128);
    push_text(&mut prefix, &request.heading.name);
    push_text(&mut prefix, &answer.scenario);
    for &place in places {
        match swept_label(request, answer, place) {
            Some(Label {
                number: Some(number),
                ..
            }) => {
                push_number(&mut prefix, *number);
                prefix.push(b',');
            }
            label => push_text(&mut prefix, label.map_or("", |label| &label.text)),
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

/// The cell and its comma. An apostrophe stops a spreadsheet from running text as a formula.
fn push_text(buffer: &mut Vec<u8>, text: &str) {
    if text
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    {
        buffer.extend_from_slice(text.as_bytes());
        return buffer.push(b',');
    }
    let formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let guard = if formula { "'" } else { "" };
    if text.contains([',', '"', '\n', '\r', ';', '\t']) {
        buffer.extend(format!("\"{guard}{}\"", text.replace('"', "\"\"")).bytes());
    } else {
        buffer.extend(guard.bytes().chain(text.bytes()));
    }
    buffer.push(b',');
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
