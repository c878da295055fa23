//! Everything that a run found, as JSON: what was asked, then the rows of the CSV as records.

mod read;

use std::io::{self, BufWriter, Write};

pub use read::read_json;
use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

use super::csv::{swept_label, swept_names, swept_places};
use crate::ir::{Assumption, Dimension, Heading, Label};
use crate::results::{CheckResult, Message, Record, Results};

/// Raised only for a change that would break a reader. A new key is not one.
const FORMAT_VERSION: u64 = 1;

/// All but the records.
#[derive(Serialize, Deserialize)]
struct Metadata {
    format_version: u64,
    msy_version: String,
    stock: Option<String>,
    input_hash: String,
    requests: Vec<RequestMetadata>,
    scenarios: Vec<ScenarioMetadata>,
    assumptions: Vec<Assumption>,
    checks: Vec<CheckResult>,
    messages: Vec<Message>,
}

#[derive(Serialize, Deserialize)]
struct RequestMetadata {
    #[serde(flatten)]
    heading: Heading,
    sweeps: Vec<Dimension>,
}

#[derive(Serialize, Deserialize)]
struct ScenarioMetadata {
    name: String,
    rules: Vec<String>,
}

/// A record a line, so that a stored result reads well under version control.
pub fn write(results: &Results, output: &mut dyn Write) -> io::Result<()> {
    let mut output = BufWriter::with_capacity(1 << 16, output);
    let metadata = serde_json::to_string_pretty(&Metadata::of(results))?;
    write!(
        output,
        "{},\n  \"records\": [",
        metadata.strip_suffix("\n}").unwrap_or(&metadata)
    )?;
    let names = swept_names(results);
    let mut separator = "\n    ";
    for request in &results.requests {
        let places = swept_places(request, &names);
        for record in request.records() {
            output.write_all(std::mem::replace(&mut separator, ",\n    ").as_bytes())?;
            serde_json::to_writer(
                &mut output,
                &Flat {
                    record,
                    names: &names,
                    places: &places,
                },
            )?;
        }
    }
    output.write_all(b"\n  ]\n}\n")?;
    output.flush()
}

impl Metadata {
    fn of(results: &Results) -> Self {
        let requests = results.requests.iter();
        let scenarios = results.scenarios.iter().cloned();
        Self {
            format_version: FORMAT_VERSION,
            msy_version: super::VERSION.into(),
            stock: results.stock.clone(),
            input_hash: results.input_hash.clone(),
            requests: requests
                .map(|own| RequestMetadata {
                    heading: own.heading.clone(),
                    sweeps: own.dimensions.clone(),
                })
                .collect(),
            scenarios: scenarios
                .map(|(name, rules)| ScenarioMetadata { name, rules })
                .collect(),
            assumptions: results.assumptions.clone(),
            checks: results.checks.clone(),
            messages: results.messages.clone(),
        }
    }
}

/// Every record has every key, null where it does not apply, so that they read as one data frame.
struct Flat<'a> {
    record: Record<'a>,
    names: &'a [&'a str],
    places: &'a [Option<usize>],
}

impl Serialize for Flat<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Record {
            request,
            answer,
            year,
            column,
            value,
            status,
        } = self.record;
        let series = column.map(|column| &column.series);
        let given = |text: &&String| !text.is_empty();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("request", &request.heading.name)?;
        map.serialize_entry("scenario", &answer.scenario)?;
        for (name, &place) in self.names.iter().zip(self.places) {
            match swept_label(request, answer, place) {
                Some(Label {
                    number: Some(number),
                    ..
                }) => map.serialize_entry(name, number)?,
                label => map.serialize_entry(name, &label.map(|label| &label.text))?,
            }
        }
        map.serialize_entry("year", &year)?;
        map.serialize_entry("area", &series.map(|series| &series.area).filter(given))?;
        map.serialize_entry("fleet", &series.map(|series| &series.fleet).filter(given))?;
        map.serialize_entry("quantity", &series.map(|series| &series.quantity))?;
        map.serialize_entry("statistic", &column.and_then(|column| column.statistic))?;
        map.serialize_entry("value", &value)?;
        map.serialize_entry("unit", &series.map(|series| &series.unit).filter(given))?;
        map.serialize_entry("status", &status)?;
        map.end()
    }
}
