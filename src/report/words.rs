//! Wording that several formats share.

use crate::diagnostic::Severity;
use crate::results::{Message, Results};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn same_name(one: &str, other: &str) -> bool {
    one.to_lowercase() == other.to_lowercase()
}

/// The parts that are not empty, with `separator` between them.
pub fn join(parts: impl IntoIterator<Item = impl AsRef<str>>, separator: &str) -> String {
    let mut text = String::new();
    for part in parts {
        if !text.is_empty() && !part.as_ref().is_empty() {
            text += separator;
        }
        text += part.as_ref();
    }
    text
}

/// "Warning (no_effect) at plan.msy:12: …"
pub fn message_in_words(message: &Message) -> String {
    let mut words = match message.severity {
        Severity::Warning => "Warning".to_owned(),
        _ => "Failure".to_owned(),
    };
    if let Some(name) = &message.name {
        words += &format!(" ({name})");
    }
    if let Some(location) = &message.location {
        words += &format!(" at {location}");
    }

    format!("{words}: {}", message.text)
}

/// "11 of 12 expect checks passed; 1 FAILED."
pub fn checks_in_words(results: &Results) -> Option<String> {
    let all = results.checks.len();
    if all == 0 {
        return None;
    }

    let passed = results.checks.iter().filter(|check| check.passed).count();
    let checks = if all == 1 { "check" } else { "checks" };
    let mut words = format!("{passed} of {all} expect {checks} passed");
    if passed < all {
        words += &format!("; {} FAILED", all - passed);
    }

    Some(words + ".")
}
