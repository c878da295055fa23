//! The form of the settings `overfishing` and `overfished`.

use crate::compile::tree::{operator, unparenthesized};
use crate::ir::{Operator, Quantity};
use crate::syntax::tree::{Block, Expression, ExpressionKind, Statement};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flag {
    Overfishing,
    Overfished,
}

impl Flag {
    pub fn name(self) -> &'static str {
        match self {
            Self::Overfishing => "overfishing",
            Self::Overfished => "overfished",
        }
    }
}

/// Through so many lets, means and years a quantity is looked for. Lets may form a cycle.
const MOST_STEPS: usize = 8;
const AVERAGES: [&str; 5] = ["mean", "geometric_mean", "median", "minimum", "maximum"];

/// `QUANTITY > limit` or `QUANTITY < limit`, where the quantity may be of other years
pub struct Comparison<'a> {
    pub quantity: Quantity,
    pub operator: Operator,
    pub measure: &'a Expression,
    pub limit: &'a Expression,
}

impl<'a> Comparison<'a> {
    pub fn of(written: &'a Expression, block: &Block) -> Option<Self> {
        let ExpressionKind::Binary {
            operator: symbol,
            left,
            right,
        } = &unparenthesized(written).kind
        else {
            return None;
        };

        Some(Self {
            quantity: measured(left, block, MOST_STEPS)?,
            operator: Some(operator(*symbol)).filter(|operator| operator.is_an_inequality())?,
            measure: left,
            limit: right,
        })
    }

    /// None where it has not the form that the flag takes.
    pub fn ratio_name(&self, flag: Flag) -> Option<String> {
        use Quantity::{Biomass, Catch, Depletion, Spr, Ssb, SummaryBiomass};

        let is_upper_limit = matches!(self.operator, Operator::Greater | Operator::GreaterOrEqual);

        match (flag, self.quantity, is_upper_limit) {
            (Flag::Overfishing, Spr, false) => Some("fishing_intensity_over_limit".into()),
            (Flag::Overfishing, own, true)
                if own.is_a_fishing_rate() || matches!(own, Catch(_)) =>
            {
                Some(format!("{}_over_limit", self.quantity.name()))
            }
            (Flag::Overfished, Ssb | Depletion, false) => Some("ssb_over_msst".into()),
            (Flag::Overfished, own @ (Biomass | SummaryBiomass), false) => {
                Some(format!("{}_over_msst", own.name()))
            }
            _ => None,
        }
    }
}

fn measured(expression: &Expression, block: &Block, steps: usize) -> Option<Quantity> {
    let inner = match &unparenthesized(expression).kind {
        ExpressionKind::Name(name) | ExpressionKind::Field { name, .. }
            if let Some(quantity) = Quantity::named(&name.key) =>
        {
            return Some(quantity);
        }
        ExpressionKind::Name(name) => value_of_let(&name.key, block)?,
        ExpressionKind::Index { of, .. } => of,
        ExpressionKind::Call {
            function,
            arguments,
        } if AVERAGES.contains(&function.key.as_str()) => &arguments.first()?.value,
        _ => return None,
    };

    measured(inner, block, steps.checked_sub(1)?)
}

fn value_of_let<'b>(key: &str, block: &'b Block) -> Option<&'b Expression> {
    (block.entries.iter()).find_map(|entry| match &entry.statement {
        Statement::Let { name, value } if name.key == key => Some(value),
        _ => None,
    })
}
