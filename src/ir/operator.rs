//! Arithmetic, comparison and logic on two numbers.

use serde::Serialize;

/// Numbers within this relative distance are equal, since a solved target is exact only so far.
pub const TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Minimum,
    Maximum,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

impl Operator {
    pub fn is_an_inequality(self) -> bool {
        matches!(
            self,
            Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual
        )
    }

    pub fn compares(self) -> bool {
        self.is_an_inequality() || matches!(self, Self::Equal | Self::NotEqual)
    }

    /// Undefined where an operand is, or where finite operands give no finite result.
    #[inline(always)]
    pub fn apply(self, left: f64, right: f64) -> f64 {
        let equal =
            (left == right) | ((left - right).abs() <= TOLERANCE * left.abs().min(right.abs()));

        let result = match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Power => libm::pow(left, right),
            Self::Minimum => left.min(right),
            Self::Maximum => left.max(right),
            Self::Less => f64::from((left < right) & !equal),
            Self::LessOrEqual => f64::from((left < right) | equal),
            Self::Greater => f64::from((left > right) & !equal),
            Self::GreaterOrEqual => f64::from((left > right) | equal),
            Self::Equal => f64::from(equal),
            Self::NotEqual => f64::from(!equal),
            // One operand can decide these, so that `x > 0 and y / x > 1` guards its division.
            Self::And if left == 0.0 || right == 0.0 => return 0.0,
            Self::Or if left.abs() > 0.0 || right.abs() > 0.0 => return 1.0,
            Self::And => 1.0,
            Self::Or => 0.0,
        };

        let overflowed = result.is_infinite() & left.is_finite() & right.is_finite();
        let result = if overflowed { f64::NAN } else { result };

        // An operand's own NaN is passed on, so that a blank stays one.
        let result = if right.is_nan() { right } else { result };
        if left.is_nan() { left } else { result }
    }
}
