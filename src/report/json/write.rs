//! Writing a result to be stored.

use std::io::{self, BufWriter, Write};

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::metadata::Metadata;
use crate::report::swept::{SweptColumns, age_column, swept_names};
use crate::results::{Record, Results};

/// A record a line, so that a stored result reads well under version control.
pub fn write(results: &Results, output: &mut dyn Write) -> io::Result<()> {
    let mut output = BufWriter::with_capacity(1 << 16, output);

    let metadata = serde_json::to_string_pretty(&Metadata::of(results))?;
    let unclosed = metadata.strip_suffix("\n}").unwrap_or(&metadata);
    write!(output, "{unclosed},\n  \"records\": [")?;

    let names = &swept_names(results);
    let age_column = age_column(results);
    let mut separator = "\n    ";
    for request in &results.requests {
        let swept = &SweptColumns::new(request, names);
        for record in request.records() {
            output.write_all(separator.as_bytes())?;
            serde_json::to_writer(
                &mut output,
                &FlatRecord {
                    record,
                    names,
                    swept,
                    age_column: age_column.as_deref(),
                },
            )?;
            separator = ",\n    ";
        }
    }

    output.write_all(b"\n  ]\n}\n")?;
    output.flush()
}

/// Every record has every key, null where it does not apply, so that they read as one data frame.
struct FlatRecord<'a> {
    record: Record<'a>,
    names: &'a [&'a str],
    swept: &'a SweptColumns<'a>,
    age_column: Option<&'a str>,
}

impl Serialize for FlatRecord<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let record = &self.record;
        let series = record.column.map(|column| &column.series);
        let statistic = record.column.and_then(|column| column.statistic);

        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("request", &record.request.heading.name)?;
        map.serialize_entry("scenario", &record.answer.scenario)?;

        for (name, label) in self.names.iter().zip(self.swept.labels(record.answer)) {
            match label.and_then(|label| label.number) {
                Some(number) => map.serialize_entry(name, &number)?,
                None => map.serialize_entry(name, &label.map(|label| &label.text))?,
            }
        }

        map.serialize_entry("year", &record.year)?;
        if let Some(name) = self.age_column {
            map.serialize_entry(name, &series.and_then(|series| series.age))?;
        }
        map.serialize_entry("area", &series.and_then(|series| non_empty(&series.area)))?;
        map.serialize_entry("fleet", &series.and_then(|series| non_empty(&series.fleet)))?;
        map.serialize_entry("quantity", &series.map(|series| &series.quantity))?;
        map.serialize_entry("statistic", &statistic)?;
        map.serialize_entry("value", &record.value)?;
        map.serialize_entry("unit", &series.and_then(|series| non_empty(&series.unit)))?;
        map.serialize_entry("status", &record.status)?;
        map.end()
    }
}

fn non_empty(text: &str) -> Option<&str> {
    (!text.is_empty()).then_some(text)
}
