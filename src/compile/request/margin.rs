//! A condition as a number that is at least 0 where it holds, and that moves smoothly with the fish.

use std::sync::Arc;

use crate::compile::scope::Scope;
use crate::ir::{Formula, Operator, Summary, SummaryKind, TOLERANCE, Window};

/// None for a condition that is not made of inequalities. Its lets are written out.
pub fn margin(condition: &Formula, scope: &mut Scope) -> Option<Formula> {
    match condition {
        Formula::Binary { operator, operands } => of_operation(*operator, operands, scope),
        Formula::Summary(index) => {
            let summary = scope.summaries()[*index].clone();
            let is_one_year = summary.years.start() == summary.years.end();

            let kind = kind_of_margin(summary.kind, is_one_year)?;
            let of = margin(&scope.without_lets(&summary.of), scope)?;
            scope
                .add_summary(Summary {
                    kind,
                    of,
                    ..summary
                })
                .ok()
        }
        // Within a window a let may lead back to the window itself, so only its first is followed.
        Formula::Window(window) => {
            let of = scope.without_lets(&window.of);
            let nests = of.contains(&mut |part| matches!(part, Formula::Window(_)));

            Some(Formula::Window(Arc::new(Window {
                kind: kind_of_margin(window.kind, true)?,
                of: margin((!nests).then_some(&of)?, scope)?,
                ..Window::clone(window)
            })))
        }
        _ => None,
    }
}

/// A condition has held at some time if its greatest margin is at least 0, and always if its least
/// is.
fn kind_of_margin(kind: SummaryKind, is_one_year: bool) -> Option<SummaryKind> {
    match kind {
        SummaryKind::Ever | SummaryKind::Maximum => Some(SummaryKind::Maximum),
        SummaryKind::Minimum => Some(kind),
        SummaryKind::Sum if is_one_year => Some(kind),
        _ => None,
    }
}

fn of_operation(
    operator: Operator,
    [left, right]: &[Formula; 2],
    scope: &mut Scope,
) -> Option<Formula> {
    let joined_by = match operator {
        Operator::And => Operator::Minimum,
        Operator::Or => Operator::Maximum,
        Operator::Less | Operator::LessOrEqual => return Some(excess(right, left, operator)),
        Operator::Greater | Operator::GreaterOrEqual => return Some(excess(left, right, operator)),
        // `not` compares with false.
        Operator::Equal if right.constant() == Some(0.0) => {
            return Some(times(margin(left, scope)?, -1.0));
        }
        _ => return None,
    };

    Some(Formula::binary(
        joined_by,
        margin(left, scope)?,
        margin(right, scope)?,
    ))
}

/// (high − low)/(|high| + |low|), so that conditions in different units can be joined. A strict
/// inequality must clear the tolerance of comparisons.
fn excess(high: &Formula, low: &Formula, operator: Operator) -> Formula {
    let is_strict = matches!(operator, Operator::Less | Operator::Greater);
    let clearance = Formula::Constant(if is_strict { 2.0 * TOLERANCE } else { 0.0 });

    let size = Formula::binary(Operator::Add, magnitude(high), magnitude(low));
    let size = Formula::binary(
        Operator::Maximum,
        size,
        Formula::Constant(f64::MIN_POSITIVE),
    );
    let difference = Formula::binary(Operator::Subtract, high.clone(), low.clone());

    let relative = Formula::binary(Operator::Divide, difference, size);
    Formula::binary(Operator::Subtract, relative, clearance)
}

fn magnitude(value: &Formula) -> Formula {
    Formula::binary(Operator::Maximum, value.clone(), times(value.clone(), -1.0))
}

fn times(value: Formula, factor: f64) -> Formula {
    Formula::binary(Operator::Multiply, value, Formula::Constant(factor))
}
