//! The report's estimates by label: DERIVED_QUANTITIES and PARAMETERS.

use std::collections::HashMap;

use super::document::{Document, has_prefix, zero_if_negligible};

/// By label, in any letter case.
pub struct DerivedQuantities(HashMap<String, Estimate>);

struct Estimate {
    value: f64,
    error: f64,
}

impl DerivedQuantities {
    pub fn read(document: &Document) -> Self {
        let table = document.table("DERIVED_QUANTITIES", "Label");
        let mut estimates = HashMap::new();

        for row in table.iter().flat_map(|table| table.rows()) {
            if let Some(value) = row.number(1) {
                let error = row.number(2).unwrap_or(0.0);
                estimates.insert(row.cells[0].to_ascii_lowercase(), Estimate { value, error });
            }
        }
        Self(estimates)
    }

    /// Under any of its `labels`. A zero stands for a quantity that was not worked out.
    pub fn positive(&self, labels: &[&str]) -> Option<f64> {
        let estimates = labels.iter().filter_map(|label| self.get(label));
        estimates
            .map(|estimate| estimate.value)
            .find(|&value| value > 0.0)
    }

    /// Zero too.
    pub fn value(&self, label: &str) -> Option<f64> {
        Some(zero_if_negligible(self.get(label)?.value))
    }

    pub fn cv(&self, label: &str) -> Option<f64> {
        let &Estimate { value, error } = self.get(label)?;
        (value > 0.0 && error > 0.0).then(|| error / value)
    }

    pub fn ssb_at_spr_target(&self) -> Option<f64> {
        self.positive(&["SSB_SPR", "SSB_SPRtgt"])
    }

    fn get(&self, label: &str) -> Option<&Estimate> {
        self.0.get(&label.to_ascii_lowercase())
    }
}

/// The values of the parameters whose labels begin with `prefix`, in the report's order.
pub fn parameters(document: &Document, prefix: &str) -> Vec<f64> {
    let Some(table) = document.table("PARAMETERS", "Num") else {
        return Vec::new();
    };

    table
        .rows()
        .filter(|row| {
            row.cells
                .get(1)
                .is_some_and(|label| has_prefix(label, prefix))
        })
        .map_while(|row| row.number(2))
        .collect()
}
