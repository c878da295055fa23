//! The columns of CSV and JSON that hold swept values and ages. All requests share them.

use super::words::same_name;
use crate::ir::{Label, name_for_ages};
use crate::results::{Answer, RequestResults, Results};

/// Every request's swept names, each once, in the order met.
pub fn swept_names(results: &Results) -> Vec<&str> {
    let mut names: Vec<&str> = Vec::new();
    for request in &results.requests {
        for dimension in &request.dimensions {
            if !names.iter().any(|name| same_name(name, &dimension.name)) {
                names.push(&dimension.name);
            }
        }
    }
    names
}

/// None where no request gives a value by age.
pub fn age_column(results: &Results) -> Option<String> {
    let requests = results.requests.iter();
    let is_by_age = requests.clone().any(|request| !request.ages().is_empty());

    is_by_age.then(|| name_for_ages(requests.flat_map(|request| &request.dimensions)))
}

/// What one request puts in those columns.
pub struct SweptColumns<'a> {
    request: &'a RequestResults,
    /// For each column, its index among the request's dimensions.
    dimensions: Vec<Option<usize>>,
}

impl<'a> SweptColumns<'a> {
    pub fn new(request: &'a RequestResults, names: &[&str]) -> Self {
        let mut dimensions = Vec::new();
        for name in names {
            let mut own = request.dimensions.iter();
            dimensions.push(own.position(|dimension| same_name(&dimension.name, name)));
        }

        Self {
            request,
            dimensions,
        }
    }

    /// One for each column. None where the answer does not sweep its name.
    pub fn labels(&self, answer: &Answer) -> impl Iterator<Item = Option<&'a Label>> {
        self.dimensions
            .iter()
            .map(|&dimension| self.label(answer, dimension?))
    }

    fn label(&self, answer: &Answer, dimension: usize) -> Option<&'a Label> {
        let index = *answer.label_indices.get(dimension)?;
        self.request.dimensions[dimension].labels.get(index)
    }
}
