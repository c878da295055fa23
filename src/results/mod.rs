//! What a run found, with no trace of how.

mod answer;
mod record;

pub use answer::{Answer, Column, Period, Reading, RequestResults, Status};
pub use record::Record;
use serde::{Deserialize, Serialize};

use crate::diagnostic::Severity;
use crate::ir::{Assumption, Presentation};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Results {
    pub stock: Option<String>,
    pub input_hash: String,
    pub requests: Vec<RequestResults>,
    pub checks: Vec<CheckResult>,
    /// Each scenario's name, and its rules in plain words.
    pub scenarios: Vec<(String, Vec<String>)>,
    /// The warnings and failures, of the compiler and of the run.
    pub messages: Vec<Message>,
    pub assumptions: Vec<Assumption>,
    pub presentation: Presentation,
}

/// How one `expect` came out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CheckResult {
    pub subject: String,
    pub context: String,
    pub passed: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Message {
    pub severity: Severity,
    /// Of a warning: the name that it can be accepted by.
    #[serde(default)]
    pub name: Option<String>,
    pub text: String,
    /// `file:line`, with the file's name alone so that results do not depend on where they were
    /// run.
    pub location: Option<String>,
}

impl Results {
    /// Whether an answer was unreachable, or an `expect` missed.
    pub fn failed(&self) -> bool {
        self.messages
            .iter()
            .any(|message| message.severity >= Severity::Failure)
    }

    pub fn request(&self, name: &str) -> Option<&RequestResults> {
        self.requests
            .iter()
            .find(|request| request.heading.name == name)
    }

    pub fn has_requests(&self, names: &[String]) -> bool {
        names.iter().all(|name| self.request(name).is_some())
    }
}
