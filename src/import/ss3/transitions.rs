//! Sex change and movement, which Stock Synthesis applies in one way in equilibrium and in another in the forecast.

use super::document::damaged;
use super::series::parameters;
use super::tables::Report;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{Biology, ByAge, Movement, SexChange};

/// By the age before the birthday, as in equilibrium.
pub fn sex_change(report: &Report) -> Result<Option<SexChange>, Diagnostic> {
    let of_sex = |from| {
        Some(SexChange {
            from,
            share: report.biology_at_age("Herma_Trans", from)?,
        })
    };
    // Recent versions print `NA` for the sex that does not change, and older ones the same column for both.
    let change = match [0, 1].map(of_sex) {
        [Some(_), Some(males)] if females_gain(report) == Some(true) => Some(males),
        [females, males] => females
            .or(males)
            .filter(|_| report.layout.structure.sexes == 2),
    };
    if change.is_none() && !parameters(&report.document, "Herm").is_empty() {
        return Err(damaged(
            "Biology_at_age",
            "lacks Herma_Trans, which a stock that changes sex needs",
        ));
    }
    Ok(change)
}

/// Whether the virgin stock has more females at older ages than natural mortality alone would leave.
fn females_gain(report: &Report) -> Option<bool> {
    let (layout, mortality) = (&report.layout, report.biology_at_age("M", 0)?);
    let ages = layout.settlement_age..layout.structure.ages - 2;
    let gain = |numbers: &ByAge| {
        ages.clone()
            .map(|age| numbers[age + 1] - numbers[age] * libm::exp(-mortality[age]))
            .sum::<f64>()
    };
    Some(
        report
            .numbers(layout.virgin_year())
            .ok()?
            .iter()
            .step_by(2)
            .map(gain)
            .sum::<f64>()
            > 0.0,
    )
}

/// No fish changes sex on entering the plus group, or within it.
pub fn forecast_sex_change(report: &Report) -> Result<Option<SexChange>, Diagnostic> {
    let mut change = sex_change(report)?;
    change
        .iter_mut()
        .flat_map(|change| change.share.iter_mut().rev().take(2))
        .for_each(|share| *share = 0.0);
    Ok(change)
}

/// By the age before the birthday, as in equilibrium. Those that stay are left implied.
pub fn movement(report: &Report) -> Result<Vec<Movement>, Diagnostic> {
    let structure = report.layout.structure;
    let Some(table) = report.document.table("MOVEMENT", "Seas") else {
        let moves = structure.areas > 1 && !parameters(&report.document, "MoveParm").is_empty();
        return if moves {
            Err(damaged("MOVEMENT", "is missing, though the fish move"))
        } else {
            Ok(Vec::new())
        };
    };
    let (source, destination) = (
        table.column(&["Source_area"])?,
        table.column(&["Dest_area"])?,
    );
    let first_age = table.column(&["0"])?;
    let mut moves: Vec<Movement> = Vec::new();
    for row in table.rows().take_while(|row| row.index(0).is_some()) {
        let area = |column| row.index(column).filter(|&area| area < structure.areas);
        let parts = area(source)
            .zip(area(destination))
            .zip(row.numbers(first_age, structure.ages));
        let ((from, to), share) = parts.ok_or_else(|| table.damaged("has a broken row"))?;
        moves.retain(|earlier| (earlier.from, earlier.to) != (from, to));
        if from != to && share.iter().any(|&share| share > 0.0) {
            moves.push(Movement { from, to, share });
        }
    }
    moves.sort_by_key(|movement| (movement.from, movement.to));
    Ok(moves)
}

/// The forecast reads the same table at the age after the birthday.
pub fn forecast_movement(report: &Report) -> Result<Vec<Movement>, Diagnostic> {
    let mut moves = movement(report)?;
    for Movement { share, .. } in &mut moves {
        share.copy_within(1.., 0);
    }
    Ok(moves)
}

pub fn notes(forecast: &Biology) -> Vec<String> {
    let changes =
        "As in the forecast, no fish changes sex in the last two ages. The benchmarks let them.";
    let moves = "Movement is that of the end year. As in the forecast, it is taken one age later than at the benchmarks.";
    super::applying([
        (forecast.sex_change.is_some(), changes),
        (!forecast.movement.is_empty(), moves),
    ])
}
