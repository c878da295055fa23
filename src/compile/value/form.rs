//! The calls that describe a curve or a process: what each takes, with an example.

use super::scalar::Scalar;
use super::unit::Unit;
use super::{Located, Value};
use crate::ir::Domain::{self, *};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    VonBertalanffy,
    Allometric,
    Logistic,
    LogisticByLength,
    KnifeEdge,
    Lorenzen,
    SizeLimit,
    ByLength,
    BevertonHolt,
    Shepherd,
    Ricker,
    RickerPower,
    Survival,
    HockeyStick,
    Constant,
    Lognormal,
    InverseGaussian,
    Resample,
    Mixture,
    Equilibrium,
    Point,
    Beta,
}

#[derive(Clone, Debug)]
pub struct Model {
    pub form: Form,
    /// One for each parameter, of the right kind and unit. Their ranges are checked only when the
    /// model is used.
    pub arguments: Vec<Option<Located>>,
}

pub struct Signature {
    pub form: Form,
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    pub example: &'static str,
}

#[derive(Clone, Copy)]
pub struct Parameter {
    pub name: &'static str,
    pub takes: Takes,
    pub domain: Domain,
    pub required: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Number(Unit),
    /// In the unit of the stock's fecundity.
    SpawningOutput,
    /// Of plain numbers.
    List,
    /// A list of numbers in any one unit.
    Amounts,
    /// A list of distributions, which are checked when it is used.
    Distributions,
    Switch,
    /// A plain number, which may be another request's result.
    Result,
}

const PLAIN: Takes = Takes::Number(Unit::NONE);
const LENGTH: Takes = Takes::Number(Unit::LENGTH);
const R0: Parameter = needed("r0", Takes::Number(Unit::FISH), Positive);
const STEEPNESS: Parameter = needed("steepness", PLAIN, RickerSteepness);
const SSB0: Parameter = optional("ssb0", Takes::SpawningOutput, Positive);

const fn needed(name: &'static str, takes: Takes, domain: Domain) -> Parameter {
    Parameter {
        name,
        takes,
        domain,
        required: true,
    }
}

const fn optional(name: &'static str, takes: Takes, domain: Domain) -> Parameter {
    Parameter {
        name,
        takes,
        domain,
        required: false,
    }
}

/// In the order of [`Form`].
pub const FORMS: [Signature; 22] = [
    Signature {
        form: Form::VonBertalanffy,
        name: "von_bertalanffy",
        parameters: &[
            needed("linf", LENGTH, Positive),
            needed("k", PLAIN, Positive),
            needed("t0", PLAIN, Any),
        ],
        example: "von_bertalanffy(linf = 80 cm, k = 0.2, t0 = 0)",
    },
    Signature {
        form: Form::Allometric,
        name: "allometric",
        parameters: &[
            needed("a", Takes::Number(Unit::WEIGHT), Positive),
            needed("b", PLAIN, NotNegative),
            needed("per", LENGTH, Positive),
        ],
        example: "allometric(a = 1e-5 kg, b = 3, per = 1 cm)",
    },
    Signature {
        form: Form::Logistic,
        name: "logistic",
        parameters: &[needed("a50", PLAIN, Any), needed("a95", PLAIN, Any)],
        example: "logistic(a50 = 2, a95 = 3.5)",
    },
    Signature {
        form: Form::LogisticByLength,
        name: "logistic",
        parameters: &[needed("l50", LENGTH, Any), needed("l95", LENGTH, Any)],
        example: "logistic(l50 = 30 cm, l95 = 40 cm)",
    },
    Signature {
        form: Form::KnifeEdge,
        name: "knife_edge",
        parameters: &[needed("age", PLAIN, NotNegative)],
        example: "knife_edge(age = 4)",
    },
    Signature {
        form: Form::Lorenzen,
        name: "lorenzen",
        parameters: &[
            needed("mean", PLAIN, NotNegative),
            needed("ages", Takes::List, NotNegative),
        ],
        example: "lorenzen(mean = 0.09, ages = 2..20)",
    },
    Signature {
        form: Form::SizeLimit,
        name: "size_limit",
        parameters: &[
            optional("min", LENGTH, NotNegative),
            optional("max", LENGTH, Positive),
            optional("width", LENGTH, NotNegative),
            optional("top", PLAIN, Share),
        ],
        example: "size_limit(min = 16 inch, max = 26 inch, width = 1 cm)",
    },
    Signature {
        form: Form::ByLength,
        name: "by_length",
        parameters: &[needed("values", Takes::List, NotNegative)],
        example: "by_length([0, 0.4, 1, 1])",
    },
    Signature {
        form: Form::BevertonHolt,
        name: "beverton_holt",
        parameters: &[
            R0,
            needed("steepness", PLAIN, BevertonHoltSteepness),
            SSB0,
            optional("flat_top", Takes::Switch, Any),
        ],
        example: "beverton_holt(r0 = 1 million fish, steepness = 0.75)",
    },
    Signature {
        form: Form::Shepherd,
        name: "shepherd",
        parameters: &[R0, STEEPNESS, needed("c", PLAIN, Positive), SSB0],
        example: "shepherd(r0 = 1 million fish, steepness = 0.75, c = 1.2)",
    },
    Signature {
        form: Form::Ricker,
        name: "ricker",
        parameters: &[R0, STEEPNESS, SSB0],
        example: "ricker(r0 = 1 million fish, steepness = 0.75)",
    },
    Signature {
        form: Form::RickerPower,
        name: "ricker_power",
        parameters: &[R0, STEEPNESS, needed("gamma", PLAIN, Positive), SSB0],
        example: "ricker_power(r0 = 1 million fish, steepness = 0.75, gamma = 0.8)",
    },
    Signature {
        form: Form::Survival,
        name: "survival",
        parameters: &[
            R0,
            needed("z_fraction", PLAIN, PositiveShare),
            needed("beta", PLAIN, Positive),
            SSB0,
        ],
        example: "survival(r0 = 200 thousand fish, z_fraction = 0.4, beta = 2)",
    },
    Signature {
        form: Form::HockeyStick,
        name: "hockey_stick",
        parameters: &[
            R0,
            needed("hinge", PLAIN, PositiveShare),
            optional("floor", PLAIN, Share),
            SSB0,
        ],
        example: "hockey_stick(r0 = 1 million fish, hinge = 20%)",
    },
    Signature {
        form: Form::Constant,
        name: "constant",
        parameters: &[
            needed("recruits", Takes::Number(Unit::FISH), Positive),
            SSB0,
        ],
        example: "constant(1 million fish)",
    },
    Signature {
        form: Form::Lognormal,
        name: "lognormal",
        parameters: &[
            needed("sigma", PLAIN, NotNegative),
            optional("rho", PLAIN, Correlation),
        ],
        example: "lognormal(sigma = 0.6, rho = 0.4)",
    },
    Signature {
        form: Form::InverseGaussian,
        name: "inverse_gaussian",
        parameters: &[needed("past", Takes::Amounts, Positive)],
        example: "inverse_gaussian([200, 450, 600, 900, 2400])",
    },
    Signature {
        form: Form::Resample,
        name: "resample",
        parameters: &[
            needed("deviations", Takes::Amounts, Any),
            optional("centered", Takes::Switch, Any),
        ],
        example: "resample([0.3, -0.5, 0.1], centered = true)",
    },
    Signature {
        form: Form::Mixture,
        name: "mixture",
        parameters: &[
            needed("models", Takes::Distributions, Any),
            needed("weights", Takes::List, NotNegative),
        ],
        example: "mixture([lognormal(sigma = 0.3), lognormal(sigma = 1)], weights = [90%, 10%])",
    },
    Signature {
        form: Form::Equilibrium,
        name: "equilibrium",
        parameters: &[
            optional("depletion", Takes::Result, Positive),
            optional("spr", Takes::Result, PositiveShare),
            optional("effort", Takes::Result, NotNegative),
            optional("f", Takes::Result, NotNegative),
            optional("mean_f", Takes::Result, NotNegative),
            optional("apical_f", Takes::Result, NotNegative),
            optional("harvest_rate", Takes::Result, NotNegative),
        ],
        example: "equilibrium(depletion = 15%)",
    },
    Signature {
        form: Form::Point,
        name: "point",
        parameters: &[needed("at", PLAIN, Any)],
        example: "point(0.8)",
    },
    Signature {
        form: Form::Beta,
        name: "beta",
        parameters: &[
            needed("a", PLAIN, Positive),
            needed("b", PLAIN, Positive),
            optional("low", PLAIN, Any),
            optional("high", PLAIN, Any),
        ],
        example: "beta(a = 4, b = 1.5)",
    },
];

impl Form {
    pub const RECRUITMENT: [Self; 7] = [
        Self::BevertonHolt,
        Self::Shepherd,
        Self::Ricker,
        Self::RickerPower,
        Self::Survival,
        Self::HockeyStick,
        Self::Constant,
    ];

    pub const DISTRIBUTIONS: [Self; 4] = [
        Self::Lognormal,
        Self::InverseGaussian,
        Self::Resample,
        Self::Mixture,
    ];

    pub fn is_recruitment(self) -> bool {
        Self::RECRUITMENT.contains(&self)
    }

    pub fn signature(self) -> &'static Signature {
        &FORMS[self as usize]
    }

    pub fn is_by_length(self) -> bool {
        matches!(
            self,
            Self::LogisticByLength | Self::SizeLimit | Self::ByLength
        )
    }

    /// It has a value at each age or length, and so takes arithmetic.
    pub fn is_curve(self) -> bool {
        self.is_by_length() || matches!(self, Self::Logistic | Self::KnifeEdge | Self::Lorenzen)
    }
}

impl Signature {
    pub fn position(&self, parameter: &str) -> Option<usize> {
        self.parameters
            .iter()
            .position(|known| known.name == parameter)
    }
}

impl Model {
    pub fn argument(&self, name: &str) -> Option<&Located> {
        self.arguments[self.form.signature().position(name)?].as_ref()
    }

    pub fn optional(&self, name: &str) -> Option<f64> {
        self.argument(name).and_then(constant)
    }

    /// Zero where the argument was left out.
    pub fn number(&self, name: &str) -> f64 {
        self.optional(name).unwrap_or(0.0)
    }

    pub fn list(&self, name: &str) -> Vec<f64> {
        let items = self.argument(name).into_iter().flat_map(Located::items);

        items.filter_map(constant).collect()
    }
}

fn constant(argument: &Located) -> Option<f64> {
    if let Value::Scalar(scalar) = &argument.value {
        Scalar::constant(scalar)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn signatures_stand_in_the_order_of_the_forms() {
        for (index, signature) in super::FORMS.iter().enumerate() {
            assert_eq!(signature.form as usize, index);
        }
    }
}
