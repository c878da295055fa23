//! The built-in functions of numbers. Their descriptions and examples feed messages and the
//! reference.

use libm::{exp, exp10, log};
use serde::Serialize;
use statrs::function::erf::erfc_inv;

use super::domain::Domain::{
    self, Any, NotNegative, PartShare, Positive, PositiveShare, Probability, Share,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Function {
    Exp,
    Ln,
    Sqrt,
    Abs,
    Round,
    Ramp,
    PstarNormal,
    PstarLognormal,
    PacificSigma,
    PacificRule,
    AlaskaTier3,
    IcesRule,
    MsstDefault,
    MsstRecovery,
    MsstRecoveryYears,
}

pub struct Definition {
    pub function: Function,
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    pub description: &'static str,
    pub example: &'static str,
}

#[derive(Clone, Copy)]
pub struct Parameter {
    pub name: &'static str,
    pub kind: ParameterKind,
    pub domain: Domain,
    pub default: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ParameterKind {
    Plain,
    /// It has any unit, so long as the function's other measured arguments have the same.
    Measured,
    /// It has the unit of the first argument, but is no level of the same quantity.
    Step,
    /// `true` or `false`.
    Switch,
}

const fn plain(name: &'static str, domain: Domain) -> Parameter {
    Parameter {
        name,
        kind: ParameterKind::Plain,
        domain,
        default: None,
    }
}

const fn measured(name: &'static str, domain: Domain) -> Parameter {
    Parameter {
        kind: ParameterKind::Measured,
        ..plain(name, domain)
    }
}

const fn optional(name: &'static str, domain: Domain, default: f64) -> Parameter {
    Parameter {
        default: Some(default),
        ..plain(name, domain)
    }
}

const fn switch(name: &'static str) -> Parameter {
    Parameter {
        kind: ParameterKind::Switch,
        ..optional(name, Any, 0.0)
    }
}

/// In the order of [`Function`].
pub const FUNCTIONS: [Definition; 15] = [
    Definition {
        function: Function::Exp,
        name: "exp",
        parameters: &[plain("x", Any)],
        description: "e to the power x",
        example: "exp(-0.2)",
    },
    Definition {
        function: Function::Ln,
        name: "ln",
        parameters: &[plain("x", Positive)],
        description: "the natural logarithm",
        example: "ln(2)",
    },
    Definition {
        function: Function::Sqrt,
        name: "sqrt",
        parameters: &[measured("x", NotNegative)],
        description: "the square root",
        example: "sqrt(0.36)",
    },
    Definition {
        function: Function::Abs,
        name: "abs",
        parameters: &[measured("x", Any)],
        description: "x without its sign",
        example: "abs(180 t - 200 t)",
    },
    Definition {
        function: Function::Round,
        name: "round",
        parameters: &[
            measured("x", Any),
            optional("digits", Any, 0.0),
            Parameter {
                kind: ParameterKind::Step,
                ..optional("step", Positive, 1.0)
            },
        ],
        description: "x to the nearest `step`, or to a whole number of `digits` after the point of \
                      x/step; halves go away from 0",
        example: "round(1234 t, step = 10 t)",
    },
    Definition {
        function: Function::Ramp,
        name: "ramp",
        parameters: &[
            measured("x", Any),
            measured("low", Any),
            measured("high", Any),
        ],
        description: "(x − low)/(high − low), kept within 0 and 1; `low` and `high` must differ",
        example: "ramp(25%, low = 10%, high = 40%)",
    },
    Definition {
        function: Function::PstarNormal,
        name: "pstar_normal",
        parameters: &[plain("p", Probability), plain("cv", NotNegative)],
        description: "the buffer 1 + z·cv, where z is the standard normal quantile of p",
        example: "pstar_normal(40%, cv = 5%)",
    },
    Definition {
        function: Function::PstarLognormal,
        name: "pstar_lognormal",
        parameters: &[plain("p", Probability), plain("sigma", NotNegative)],
        description: "the buffer exp(z·sigma), where z is the standard normal quantile of p",
        example: "pstar_lognormal(45%, sigma = 0.5)",
    },
    Definition {
        function: Function::PacificSigma,
        name: "pacific_sigma",
        parameters: &[
            plain("sigma", NotNegative),
            plain("years", Any),
            optional("ceiling", Positive, f64::INFINITY),
        ],
        description: "sigma, grown by 7.5% of itself for each year after the first since the \
                      assessment, up to any `ceiling`",
        example: "pacific_sigma(0.5, years = 3, ceiling = 2)",
    },
    Definition {
        function: Function::PacificRule,
        name: "pacific_rule",
        parameters: &[
            plain("depletion", NotNegative),
            optional("limit", PartShare, 0.1),
            optional("target", PositiveShare, 0.4),
        ],
        description: "the 40-10 factor on catch: 0 up to `limit`, rising to 1 at `target`, which \
                      must be the higher",
        example: "pacific_rule(20%, limit = 5%, target = 25%)",
    },
    Definition {
        function: Function::AlaskaTier3,
        name: "alaska_tier3",
        parameters: &[
            measured("ssb", NotNegative),
            measured("ssb40", Positive),
            optional("alpha", PartShare, 0.05),
            switch("sea_lion_prey"),
        ],
        description: "the tier 3 factor on F: (ssb/ssb40 − alpha)/(1 − alpha), kept within 0 and \
                      1; with `sea_lion_prey`, 0 up to B20%, which is half of `ssb40`, and \
                      back in full 0.01% above that",
        example: "alaska_tier3(300 t, ssb40 = 400 t)",
    },
    Definition {
        function: Function::IcesRule,
        name: "ices_rule",
        parameters: &[measured("ssb", NotNegative), measured("trigger", Positive)],
        description: "the ICES factor on F: min(1, ssb/trigger)",
        example: "ices_rule(300 t, trigger = 400 t)",
    },
    Definition {
        function: Function::MsstDefault,
        name: "msst_default",
        parameters: &[plain("m", NotNegative)],
        description: "the usual MSST/B_MSY: max(1 − m, 0.5)",
        example: "msst_default(0.2)",
    },
    Definition {
        function: Function::MsstRecovery,
        name: "msst_recovery",
        parameters: &[
            plain("r", NotNegative),
            plain("years", NotNegative),
            optional("gamma", Share, 0.0),
            switch("ramp"),
            switch("first_order"),
        ],
        description: "the B/B_MSY from which a Schaefer stock is back at B_MSY in `years`, when \
                      fished at gamma·F_MSY (times B/B_MSY with `ramp`); without `ramp`, gamma \
                      must be below 1",
        example: "msst_recovery(r = 0.2, years = 5, gamma = 0.75)",
    },
    Definition {
        function: Function::MsstRecoveryYears,
        name: "msst_recovery_years",
        parameters: &[
            plain("msst", PositiveShare),
            plain("r", Positive),
            optional("gamma", PartShare, 0.0),
            switch("ramp"),
        ],
        description: "the years that such a stock takes to recover from B/B_MSY = msst",
        example: "msst_recovery_years(0.8, r = 0.2)",
    },
];

impl Function {
    pub fn definition(self) -> &'static Definition {
        &FUNCTIONS[self as usize]
    }

    /// Takes an argument for each parameter. NaN where one is undefined or out of range.
    pub fn apply(self, arguments: &[f64]) -> f64 {
        let mut given = self.definition().parameters.iter().zip(arguments);
        if !given.all(|(parameter, &value)| parameter.domain.contains(value)) {
            return f64::NAN;
        }

        let result = match (self, arguments) {
            (Self::Exp, &[x]) => exp(x),
            (Self::Ln, &[x]) => log(x),
            (Self::Sqrt, &[x]) => x.sqrt(),
            (Self::Abs, &[x]) => x.abs(),
            (Self::Round, &[x, digits, step]) if digits.fract() == 0.0 => round(x, digits, step),
            (Self::Ramp, &[x, low, high]) if low != high => ramp(x, low, high),
            (Self::PstarNormal, &[p, cv]) => 1.0 + normal_quantile(p) * cv,
            (Self::PstarLognormal, &[p, sigma]) => exp(normal_quantile(p) * sigma),
            (Self::PacificSigma, &[sigma, years, ceiling]) => {
                (sigma * (1.0 + 0.075 * (years - 1.0).max(0.0))).clamp(0.0, ceiling)
            }
            (Self::PacificRule, &[depletion, limit, target]) if limit < target => {
                pacific_rule(depletion, limit, target)
            }
            (Self::AlaskaTier3, &[ssb, ssb40, alpha, is_prey]) => {
                alaska_tier3(ssb / ssb40, alpha, is_prey != 0.0)
            }
            (Self::IcesRule, &[ssb, trigger]) => ramp(ssb, 0.0, trigger),
            (Self::MsstDefault, &[m]) => (1.0 - m).max(0.5),
            (Self::MsstRecovery, &[r, years, gamma, ramped, first_order])
                if gamma < 1.0 || ramped != 0.0 =>
            {
                recovery_threshold(r * years, gamma, ramped != 0.0, first_order != 0.0)
            }
            (Self::MsstRecoveryYears, &[msst, r, gamma, ramped]) => {
                recovery_time(msst, gamma, ramped != 0.0) / r
            }
            _ => f64::NAN,
        };

        if result.is_finite() { result } else { f64::NAN }
    }
}

/// To a multiple of step/10^digits.
fn round(x: f64, digits: f64, step: f64) -> f64 {
    /// Past this many steps, x has no digits left to lose.
    const EXACT: f64 = 1e14;

    let per_unit = exp10(digits) / step;
    let steps = x * per_unit;
    if steps.abs() > EXACT {
        return x;
    }

    // A half that is written in decimals, as 1.005 is, may be stored a little short of one.
    let whole = (steps * (1.0 + 4.0 * f64::EPSILON)).round() + 0.0;

    // 0.1 is not exact and 10 is, so 3/10 prints as 0.3 where 3 × 0.1 does not.
    if per_unit > 1.0 {
        whole / per_unit
    } else {
        whole * (step * exp10(-digits))
    }
}

fn ramp(x: f64, low: f64, high: f64) -> f64 {
    ((x - low) / (high - low)).clamp(0.0, 1.0)
}

fn normal_quantile(p: f64) -> f64 {
    -std::f64::consts::SQRT_2 * erfc_inv(2.0 * p)
}

/// Catch, not F, falls in a straight line from the target to the limit; hence the factor
/// target/depletion.
fn pacific_rule(depletion: f64, limit: f64, target: f64) -> f64 {
    if depletion <= limit {
        0.0
    } else {
        ramp(depletion, limit, target) * (target / depletion).max(1.0)
    }
}

/// `relative` is SSB/B40%.
///
/// The cutoff is a narrow ramp and no jump. Where fish spawn late, the rule's F can take the stock
/// below B20% though no fishing would leave it above. A jump has no answer there; the ramp gives
/// the F that stops at B20%.
fn alaska_tier3(relative: f64, alpha: f64, is_sea_lion_prey: bool) -> f64 {
    const B20: f64 = 0.5;

    let factor = ramp(relative, alpha, 1.0);
    if is_sea_lion_prey {
        factor * ramp(relative, B20, 1.0001 * B20)
    } else {
        factor
    }
}

/// The start b = B/B_MSY from which db/dt = r·b·(1 − b/2) − F·b reaches 1 at r·t = `time`, where F
/// is γ·r/2, or γ·b·r/2 when ramped.
fn recovery_threshold(time: f64, gamma: f64, ramped: bool, first_order: bool) -> f64 {
    if first_order {
        1.0 - (1.0 - gamma) * time / 2.0
    } else if ramped {
        2.0 / (1.0 + gamma + (1.0 - gamma) * exp(time))
    } else {
        (2.0 - gamma) / (1.0 + (1.0 - gamma) * exp(time * (1.0 - gamma / 2.0)))
    }
}

/// The inverse of [`recovery_threshold`]: r·t.
fn recovery_time(start: f64, gamma: f64, ramped: bool) -> f64 {
    if ramped {
        log((2.0 / start - 1.0 - gamma) / (1.0 - gamma))
    } else {
        log(((2.0 - gamma) / start - 1.0) / (1.0 - gamma)) / (1.0 - gamma / 2.0)
    }
}

#[cfg(test)]
mod tests {
    use super::Function::*;
    use super::*;

    #[track_caller]
    fn assert_near(actual: f64, expected: f64, within: f64) {
        assert!(
            (actual - expected).abs() <= within,
            "{actual} is not within {within} of {expected}"
        );
    }

    /// Integrates the Schaefer model from `start` by the midpoint rule.
    fn schaefer(start: f64, r: f64, years: f64, gamma: f64, ramped: bool) -> f64 {
        let growth =
            |b: f64| r * b * (1.0 - b / 2.0) - gamma * r / 2.0 * b * if ramped { b } else { 1.0 };
        let step = years / 10_000.0;
        (0..10_000).fold(start, |b, _| b + step * growth(b + step / 2.0 * growth(b)))
    }

    #[test]
    fn definitions_stand_in_the_order_of_the_functions() {
        for (index, definition) in FUNCTIONS.iter().enumerate() {
            assert_eq!(definition.function as usize, index);
        }
    }

    #[test]
    fn buffers_use_the_normal_quantile() {
        // From tables: z(0.4) = −0.2533471031 and z(0.975) = 1.9599639845.
        assert_near(
            PstarNormal.apply(&[0.4, 0.1]),
            1.0 - 0.025_334_710_31,
            1e-10,
        );
        assert_near(
            PstarLognormal.apply(&[0.975, 1.0]).ln(),
            1.959_963_984_5,
            1e-9,
        );
    }

    #[test]
    fn growing_sigma_gives_the_pacific_councils_buffers() {
        for (years, buffer) in [
            (1.0, 0.939),
            (2.0, 0.935),
            (3.0, 0.930),
            (4.0, 0.926),
            (5.0, 0.922),
        ] {
            assert_near(
                PstarLognormal.apply(&[0.45, PacificSigma.apply(&[0.5, years, 2.0])]),
                buffer,
                5e-4,
            );
        }
    }

    #[test]
    fn control_rules_match_values_worked_by_hand() {
        // 40-10 at 25%: (15/30)·(40/25). 25-5 at 10%: (5/20)·(25/10).
        for (depletion, factor) in [(0.0, 0.0), (0.1, 0.0), (0.25, 0.8), (0.4, 1.0), (0.9, 1.0)] {
            assert_near(PacificRule.apply(&[depletion, 0.1, 0.4]), factor, 1e-15);
        }
        assert_near(PacificRule.apply(&[0.1, 0.05, 0.25]), 0.625, 1e-15);
        for (ssb, alaska, ices) in [(10.0, 0.0, 0.025), (210.0, 0.5, 0.525), (500.0, 1.0, 1.0)] {
            assert_near(AlaskaTier3.apply(&[ssb, 400.0, 0.05, 0.0]), alaska, 1e-15);
            assert_near(IcesRule.apply(&[ssb, 400.0]), ices, 1e-15);
        }
    }

    #[test]
    fn a_schaefer_stock_recovers_from_the_threshold_in_the_years_given() {
        for (gamma, ramped) in [(0.0, false), (0.75, false), (0.75, true)] {
            let threshold = MsstRecovery.apply(&[0.3, 6.0, gamma, f64::from(ramped), 0.0]);
            assert_near(schaefer(threshold, 0.3, 6.0, gamma, ramped), 1.0, 1e-8);
            assert_near(
                MsstRecoveryYears.apply(&[threshold, 0.3, gamma, f64::from(ramped)]),
                6.0,
                1e-12,
            );
        }
    }

    #[test]
    fn the_first_order_form_over_two_years_is_the_default() {
        assert_near(MsstRecovery.apply(&[0.2, 2.0, 0.0, 0.0, 1.0]), 0.8, 1e-15);
        assert_eq!([0.2, 0.8].map(|m| MsstDefault.apply(&[m])), [0.8, 0.5]);
    }

    #[test]
    fn arguments_out_of_range_give_no_value() {
        let results = [
            Ln.apply(&[0.0]),
            Exp.apply(&[1e3]),
            Ramp.apply(&[2.0, 1.0, 1.0]),
            PstarNormal.apply(&[1.0, 0.1]),
            MsstDefault.apply(&[f64::NAN]),
            PacificRule.apply(&[0.3, 0.4, 0.1]),
            MsstRecovery.apply(&[0.2, 5.0, 1.0, 0.0, 0.0]),
        ];
        assert!(results.iter().all(|result| result.is_nan()), "{results:?}");
    }
}
