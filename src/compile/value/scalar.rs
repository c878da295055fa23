//! One number, known now or during the run.

use std::ops::BitOr;
use std::rc::Rc;

use super::bulk::Bulk;
use super::unit::{Style, Unit};
use crate::diagnostic::Diagnostic;
use crate::ir::Formula;

#[derive(Clone, Debug)]
pub struct Scalar {
    pub formula: Formula,
    pub unit: Unit,
    pub style: Style,
    /// It is `true` or `false`, which count as 1 and 0.
    pub truth: bool,
    pub needs: Needs,
    /// With every let written out.
    pub bulk: Bulk,
    /// Why a constant has no value. That is an error only once it is used, since an `if` may guard
    /// against it.
    pub flaw: Option<Rc<Flaw>>,
}

#[derive(Debug)]
pub struct Flaw {
    pub error: Diagnostic,
    /// What a table has in a cell that should hold a number.
    pub cell_text: Option<String>,
}

impl Flaw {
    pub fn new(error: Diagnostic) -> Rc<Self> {
        Rc::new(Self {
            error,
            cell_text: None,
        })
    }
}

/// What a formula reads during the run, which decides where it may stand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Needs(u32);

impl Needs {
    pub const NOTHING: Self = Self(0);
    /// A result of another request.
    pub const RESULT: Self = Self(1);
    pub const BY_YEAR: Self = Self(1 << 1);
    pub const YEAR: Self = Self(1 << 2);
    /// A result of another projection, in the caller's year.
    pub const SAME_YEAR: Self = Self(1 << 3);
    /// A quantity that a `hold` may use.
    pub const STATE: Self = Self(1 << 4);
    /// Any other quantity.
    pub const FISHING: Self = Self(1 << 5);
    /// Effort, F or a quantity of some fleets.
    pub const FLEETS: Self = Self(1 << 6);
    pub const AT: Self = Self(1 << 7);
    pub const SUMMARY: Self = Self(1 << 8);
    pub const FINDING: Self = Self(1 << 9);
    /// `at.ssb` or `at.depletion`, with no `at(…)` around it yet.
    pub const TRIED: Self = Self(1 << 10);
    /// Years that the run has passed, or the history.
    pub const EARLIER: Self = Self(1 << 11);
    pub const DRAW: Self = Self(1 << 12);
    /// A result of another request, in the caller's replicate.
    pub const PAIRED: Self = Self(1 << 13);
    /// A statistic over the year's replicates.
    pub const POOLED: Self = Self(1 << 14);
    /// The value of `solve`.
    pub const UNKNOWN: Self = Self(1 << 15);
    pub const BLANK: Self = Self(1 << 16);

    pub const QUANTITIES: Self = Self::all([Self::STATE, Self::FISHING, Self::FLEETS]);
    /// What the value of a rule may use in a projection.
    pub const OF_A_RULE: Self = Self::all([
        Self::RESULT,
        Self::BY_YEAR,
        Self::YEAR,
        Self::SAME_YEAR,
        Self::EARLIER,
        Self::DRAW,
        Self::PAIRED,
    ]);
    pub const OF_A_HOLD: Self = Self::all([
        Self::OF_A_RULE,
        Self::STATE,
        Self::AT,
        Self::POOLED,
        Self::UNKNOWN,
        Self::BLANK,
    ]);
    pub const OF_A_YEAR: Self = Self::all([Self::OF_A_HOLD, Self::QUANTITIES]);
    /// What makes a value differ from year to year.
    pub const YEARLY: Self = Self::OF_A_YEAR.without(Self::all([
        Self::RESULT,
        Self::PAIRED,
        Self::UNKNOWN,
        Self::BLANK,
    ]));

    const fn all<const N: usize>(parts: [Self; N]) -> Self {
        let mut bits = 0;
        let mut index = 0;

        while index < N {
            bits |= parts[index].0;
            index += 1;
        }
        Self(bits)
    }

    pub fn any_of(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Needs {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Scalar {
    pub fn new(formula: Formula, unit: Unit, needs: Needs) -> Self {
        Self {
            formula,
            unit,
            style: Style::default(),
            truth: false,
            needs,
            bulk: Bulk::ONE,
            flaw: None,
        }
    }

    pub fn plain(value: f64) -> Self {
        Self::new(Formula::Constant(value), Unit::NONE, Needs::NOTHING)
    }

    pub fn truth(value: bool) -> Self {
        Self {
            truth: true,
            ..Self::plain(f64::from(value))
        }
    }

    pub fn flawed(flaw: Flaw) -> Self {
        Self {
            flaw: Some(Rc::new(flaw)),
            ..Self::plain(f64::NAN)
        }
    }

    pub fn cell_text(&self) -> Option<&str> {
        self.flaw.as_ref()?.cell_text.as_deref()
    }

    /// NaN where it is flawed.
    pub fn constant(&self) -> Option<f64> {
        self.formula.constant()
    }

    /// A constant with no unit, percent sign or fraction.
    pub fn plain_whole(&self) -> Option<f64> {
        self.constant()
            .filter(|value| value.fract() == 0.0 && self.unit == Unit::NONE && !self.style.percent)
    }

    pub fn show(&self, value: f64) -> String {
        if self.truth {
            (value != 0.0).to_string()
        } else {
            self.style.show(value, self.unit)
        }
    }
}
