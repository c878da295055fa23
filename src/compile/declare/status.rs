//! The form of the settings `overfishing` and `overfished`.

use crate::compile::tree::{operator, unparenthesized};
use crate::ir::{Operator, Quantity};
use crate::syntax::tree::{Expression, ExpressionKind};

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

/// `QUANTITY > limit` or `QUANTITY < limit`
pub struct Comparison<'a> {
    pub quantity: Quantity,
    pub operator: Operator,
    pub measure: &'a Expression,
    pub limit: &'a Expression,
}

impl<'a> Comparison<'a> {
    pub fn of(written: &'a Expression) -> Option<Self> {
        let ExpressionKind::Binary {
            operator: symbol,
            left,
            right,
        } = &unparenthesized(written).kind
        else {
            return None;
        };

        let (ExpressionKind::Name(name) | ExpressionKind::Field { name, .. }) = &left.kind else {
            return None;
        };

        Some(Self {
            quantity: Quantity::named(&name.key)?,
            operator: Some(operator(*symbol)).filter(|operator| operator.is_an_inequality())?,
            measure: left,
            limit: right,
        })
    }

    /// None where it has not the form that the flag takes.
    pub fn ratio_name(&self, flag: Flag) -> Option<String> {
        use Quantity::{Catch, Depletion, Effort, Exploitation, F, Spr, Ssb};

        let is_upper_limit = matches!(self.operator, Operator::Greater | Operator::GreaterOrEqual);

        match (flag, self.quantity, is_upper_limit) {
            (Flag::Overfishing, Spr, false) => Some("fishing_intensity_over_limit".into()),
            (Flag::Overfishing, Effort | F | Exploitation | Catch(_), true) => {
                Some(format!("{}_over_limit", self.quantity.name()))
            }
            (Flag::Overfished, Ssb | Depletion, false) => Some("ssb_over_msst".into()),
            _ => None,
        }
    }
}
