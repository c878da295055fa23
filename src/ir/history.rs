//! The years before a run, as far as the stock's history gives them.

use std::collections::BTreeMap;

use serde::Serialize;

use super::formula::{Formula, Let, When};
use super::quantity::Measure;

/// Empty where a task reads no earlier year.
#[derive(Clone, Debug, Default, Serialize)]
pub struct History(pub Vec<(Subject, BTreeMap<i32, f64>)>);

#[derive(Clone, Debug, PartialEq, Serialize)]
pub enum Subject {
    Measure(Measure),
    /// An index into the task's `lets`.
    Let(usize),
}

/// What a formula needs of a past year, and the history lacks.
pub struct Lack<'f> {
    pub formula: &'f Formula,
    /// The outermost let that it stands in.
    pub within: Option<usize>,
}

impl History {
    /// The formula in a year before the run, with only constants and results left in it.
    ///
    /// A let that the history does not name is worked out from the quantities that it has.
    pub fn recall<'f>(
        &self,
        formula: &'f Formula,
        year: i32,
        lets: &'f [Let],
    ) -> Result<Formula, Lack<'f>> {
        let lack = Lack {
            formula,
            within: None,
        };

        Ok(match formula {
            Formula::Constant(_) | Formula::Blank => formula.clone(),
            Formula::Result(reference) if reference.when != When::SameYear => formula.clone(),
            Formula::Year => Formula::Constant(f64::from(year)),
            Formula::Measure(own) => {
                (self.value(&Subject::Measure(own.clone()), year)).ok_or(lack)?
            }
            Formula::Let(index) => self.recall_let(*index, year, lets)?,
            Formula::ByYear(entries) if entries[0].0 <= year => {
                self.recall(Formula::entry_in(entries, year), year, lets)?
            }
            Formula::If(parts) if let Some(truth) = parts[0].value_in(year, lets) => {
                self.recall(&parts[if truth == 0.0 { 2 } else { 1 }], year, lets)?
            }
            Formula::If(_)
            | Formula::Binary { .. }
            | Formula::Call { .. }
            | Formula::Reduced { .. } => {
                let mut recalled = formula.clone();
                for (own, part) in recalled.parts_mut().zip(formula.parts()) {
                    *own = self.recall(part, year, lets)?;
                }
                recalled
            }
            _ => return Err(lack),
        })
    }

    fn recall_let<'f>(
        &self,
        index: usize,
        year: i32,
        lets: &'f [Let],
    ) -> Result<Formula, Lack<'f>> {
        if let Some(value) = self.value(&Subject::Let(index), year) {
            return Ok(value);
        }

        let worked_out = self.recall(&lets[index].value, year, lets);
        worked_out.map_err(|lack| Lack {
            within: Some(index),
            ..lack
        })
    }

    fn value(&self, subject: &Subject, year: i32) -> Option<Formula> {
        let (_, values) = self.0.iter().find(|(own, _)| own == subject)?;

        values.get(&year).copied().map(Formula::Constant)
    }
}
