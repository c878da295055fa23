//! The swept names that tell a request's results apart.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dimension {
    pub name: String,
    /// Of the labels' numbers; empty where they have none.
    pub unit: String,
    pub labels: Vec<Label>,
}

/// One swept value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Label {
    /// As the analyst would write it: "26%", "3.2 million lb", "Red snapper (GOM)".
    pub text: String,
    /// In the output's units; none for text, names and rows.
    pub number: Option<f64>,
}

impl Dimension {
    /// The last dimension of a yield curve's results.
    pub fn of_points(count: usize) -> Self {
        let labels = (1..=count).map(|point| Label {
            text: point.to_string(),
            number: Some(point as f64),
        });

        Self {
            name: "point".to_owned(),
            unit: String::new(),
            labels: labels.collect(),
        }
    }

    /// One for each label, all different, and the same for the same value in another request.
    pub fn keys(&self) -> Vec<String> {
        let mut counts: HashMap<String, usize> = HashMap::new();
        let mut keys = Vec::with_capacity(self.labels.len());

        for label in &self.labels {
            let key = label.number.map_or_else(|| label.text.clone(), number_key);
            let count = counts.entry(key.clone()).or_default();
            *count += 1;

            keys.push(if *count == 1 {
                key
            } else {
                format!("{key}\n{count}")
            });
        }

        keys
    }
}

/// The name of the column or axis of ages: `age`, or `at_age` where a sweep has taken that.
pub fn name_for_ages<'a>(sweeps: impl Iterator<Item = &'a Dimension> + Clone) -> String {
    let mut name = "age".to_owned();

    while sweeps.clone().any(|own| own.name.to_lowercase() == name) {
        name.insert_str(0, "at_");
    }
    name
}

/// The same for numbers that differ only by rounding, as `26%` and a step of a range may.
pub fn number_key(number: f64) -> String {
    format!("{:.11e}", number + 0.0)
}
