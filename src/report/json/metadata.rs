//! What a JSON result holds before its records.

use serde::{Deserialize, Serialize};

use crate::ir::{Assumption, Dimension, Heading};
use crate::report::words::VERSION;
use crate::results::{CheckResult, Message, Results};

/// Raised only for a change that would break a reader. A new key is not one.
pub const FORMAT_VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
pub struct Metadata {
    format_version: u64,
    msy_version: String,
    pub stock: Option<String>,
    pub input_hash: String,
    pub requests: Vec<RequestMetadata>,
    pub scenarios: Vec<ScenarioMetadata>,
    pub assumptions: Vec<Assumption>,
    pub checks: Vec<CheckResult>,
    pub messages: Vec<Message>,
}

#[derive(Serialize, Deserialize)]
pub struct RequestMetadata {
    #[serde(flatten)]
    pub heading: Heading,
    pub sweeps: Vec<Dimension>,
}

#[derive(Serialize, Deserialize)]
pub struct ScenarioMetadata {
    pub name: String,
    pub rules: Vec<String>,
}

impl Metadata {
    pub fn of(results: &Results) -> Self {
        let requests = results.requests.iter().map(|request| RequestMetadata {
            heading: request.heading.clone(),
            sweeps: request.dimensions.clone(),
        });
        let scenarios = results
            .scenarios
            .iter()
            .map(|(name, rules)| ScenarioMetadata {
                name: name.clone(),
                rules: rules.clone(),
            });

        Self {
            format_version: FORMAT_VERSION,
            msy_version: VERSION.into(),
            stock: results.stock.clone(),
            input_hash: results.input_hash.clone(),
            requests: requests.collect(),
            scenarios: scenarios.collect(),
            assumptions: results.assumptions.clone(),
            checks: results.checks.clone(),
            messages: results.messages.clone(),
        }
    }
}
