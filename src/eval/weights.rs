//! The weights of a pool, spread over its replicates.

use crate::ir::Task;

/// One for each replicate of each task, summing to 1. None where the pool states no weights.
pub fn replicate_weights<'a>(tasks: impl Iterator<Item = &'a Task>) -> Option<Vec<f64>> {
    let mut weights = Vec::new();

    for task in tasks {
        let count = task.replicates();
        weights.extend(std::iter::repeat_n(task.weight? / count as f64, count));
    }

    Some(weights)
}

/// One for each task.
pub fn task_weights<'a>(tasks: impl Iterator<Item = &'a Task>) -> Option<Vec<f64>> {
    tasks.map(|task| task.weight).collect()
}
