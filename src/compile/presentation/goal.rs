//! The level that a projection aims at, for drawing.

use crate::compile::layout::Layout;
use crate::ir::{Aim, Question, Request, StatedGoal, TargetKind, Task};

/// The number that every case of a projection aims at, if there is one.
pub fn shared_goal(request: &Request, layout: &Layout) -> Option<StatedGoal> {
    let mut tasks = layout.tasks_of(request);
    let (aim, value) = goal(tasks.next()?)?;

    for task in tasks {
        if goal(task)?.1 != value {
            return None;
        }
    }

    Some(StatedGoal {
        request: request.heading.name.clone(),
        aim: aim.name.to_string(),
        value,
    })
}

fn goal(task: &Task) -> Option<(&Aim, f64)> {
    let Question::Projection(projection) = &task.question else {
        return None;
    };

    match &projection.target.as_ref()?.kind {
        TargetKind::Value(target) => Some((&target.aim, target.value.constant()?)),
        TargetKind::Maximize(_) => None,
        TargetKind::Chance { condition, .. } => {
            Some((&condition.aim, condition.threshold.constant()?))
        }
    }
}
