//! Ages, lengths and weights.

use std::rc::Rc;

use super::by_age::Frame;
use super::change::bearing;
use super::{Change, Holder};
use crate::compile::Compiler;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::{Form, Located, Unit};
use crate::compile::words::counted;
use crate::diagnostic::Span;
use crate::ir::Domain;
use crate::limits;
use crate::model::{Allometry, Lengths, Structure};

/// What [`Growth`] is made from.
pub const GROWTH_SETTINGS: [&str; 7] = [
    "ages",
    "plus_group",
    "length",
    "length_sd",
    "length_cv",
    "length_bins",
    "weight",
];

pub struct Growth {
    pub compartments: Vec<Sizes>,
    /// How many length bins there are, if any.
    pub bins: Option<usize>,
    /// About how many lengths a sum over one age takes.
    pub nodes: usize,
}

/// The sizes at age in one compartment.
pub struct Sizes {
    pub mean_length: Option<Vec<f64>>,
    pub lengths: Option<Lengths>,
    pub allometry: Option<Allometry>,
    pub weight: Vec<f64>,
    /// The default of `stock_weight`.
    pub january_weight: Vec<f64>,
}

/// The settings, each with any error of its own, so that all are checked.
#[derive(Clone)]
struct Written {
    length: Checked<Option<Located>>,
    spread: Checked<Option<(Located, Wanted<'static>)>>,
    bins: Checked<Option<(Vec<f64>, Span)>>,
    weight: Checked<Located>,
}

struct MeanLengths {
    mid_year: Vec<f64>,
    /// Only a growth curve gives these.
    january: Option<Vec<f64>>,
}

enum Weight {
    OfLength(Allometry),
    ByAge(Vec<f64>),
}

impl<'a> Compiler<'a> {
    pub(super) fn structure(&mut self, changes: &[Change<'a>]) -> Checked<Structure> {
        let key = bearing(changes, |change| {
            change.is_of_the_stock(&["ages", "plus_group"])
        });
        self.memoized(
            |compiler| &mut compiler.stock_cache.structures,
            key,
            |compiler| {
                let ages = compiler
                    .required(Holder::Stock, "ages", "0..20", changes)
                    .and_then(|ages| compiler.age_range(&ages));
                let plus_group = compiler.setting(Holder::Stock, "plus_group", changes)?;
                let plus_group =
                    plus_group.map_or(Ok(true), |value| compiler.truth(&value, "`plus_group`"))?;
                let ((first_age, ages), declared) = (ages?, compiler.declared);
                Ok(Structure {
                    first_age,
                    ages,
                    plus_group,
                    areas: declared.area_count(),
                    sexes: declared.sexes,
                })
            },
        )
    }

    fn age_range(&mut self, value: &Located) -> Checked<(usize, usize)> {
        let ages = self.numbers(value, Wanted::plain("an age", Domain::NotNegative))?;
        let (count, limit) = (counted(ages.len() as u64), counted(limits::AGES as u64));
        let (message, help) = match ages[..] {
            _ if ages.len() > limits::AGES => (
                format!("the stock has {count} ages; the limit is {limit}"),
                "gather the oldest in the plus group",
            ),
            [first, ..] if first > limits::AGES as f64 => (
                format!("the first age is above the limit of {limit}"),
                "ages are in years",
            ),
            [first, _, ..]
                if first.fract() == 0.0 && ages.windows(2).all(|pair| pair[1] == pair[0] + 1.0) =>
            {
                return Ok((first as usize, ages.len()));
            }
            _ => (
                "`ages` must be two or more whole ages, one after another".into(),
                "write it as in `ages = 0..20`",
            ),
        };
        self.fail_here(error(message, value.span, "").help(help))
    }

    pub(super) fn frame(&mut self, changes: &[Change<'a>]) -> Checked<Frame> {
        let structure = self.structure(changes)?;
        let key = bearing(changes, |change| change.is_of_the_stock(&GROWTH_SETTINGS));
        let growth = self.memoized(
            |compiler| &mut compiler.stock_cache.growths,
            key,
            |compiler| compiler.growth(changes),
        );
        Ok(Frame {
            structure,
            growth: Some(growth),
        })
    }

    fn growth(&mut self, changes: &[Change<'a>]) -> Checked<Rc<Growth>> {
        let frame = Frame {
            structure: self.structure(changes)?,
            growth: None,
        };
        let written = Written {
            length: self.setting(Holder::Stock, "length", changes),
            spread: self.spread(changes),
            bins: self.length_bins(changes),
            weight: self.required(
                Holder::Stock,
                "weight",
                Form::Allometric.signature().example,
                changes,
            ),
        };
        let bins = written
            .bins
            .as_ref()
            .ok()
            .and_then(|bins| Some(bins.as_ref()?.0.len()));
        let nodes = bins.unwrap_or(if matches!(written.spread, Ok(Some(_))) {
            200
        } else {
            1
        });
        self.budget
            .hold_bytes(8 * frame.structure.cells() * (6 + bins.unwrap_or(0)));
        self.spend(
            frame.structure.cells() * nodes,
            self.block_of(Holder::Stock)?.name().span,
        )?;
        let sizes = (0..frame.structure.compartments())
            .map(|compartment| self.sizes(&written, &frame, compartment));
        Ok(Rc::new(Growth {
            compartments: each(sizes)?,
            bins,
            nodes,
        }))
    }

    fn sizes(&mut self, written: &Written, frame: &Frame, compartment: usize) -> Checked<Sizes> {
        let Written {
            length,
            spread,
            bins,
            weight,
        } = written.clone();
        let length_span = length.iter().flatten().map(|length| length.span).next();
        let mean = length.and_then(|value| {
            value
                .map(|value| self.mean_lengths(&value, frame, compartment))
                .transpose()
        });
        let deviations = spread.clone().and_then(|spread| {
            spread
                .map(|(value, wanted)| {
                    Ok((self.ages(&value, frame, compartment, wanted)?, wanted.unit))
                })
                .transpose()
        });
        let weights = weight
            .clone()
            .and_then(|value| self.weight(&value, frame, compartment));
        let (mean, deviations, bins, weights, weight) =
            (mean?, deviations?, bins?, weights?, weight?.span);
        let by_length = matches!(weights, Weight::OfLength(_)).then_some(weight);
        let needs_length = spread?
            .map(|(value, _)| value.span)
            .or(bins.as_ref().map(|&(_, span)| span))
            .or(by_length);
        if let Some(span) = needs_length.filter(|_| mean.is_none()) {
            let help = format!(
                "add a line such as `length = {}`",
                Form::VonBertalanffy.signature().example
            );
            return self.fail(
                error("this needs the stock's `length`, and it has none", span, "").help(help),
            );
        }
        let sizes = Sizes::new(
            mean,
            deviations,
            bins.as_ref().map(|(edges, _)| &edges[..]),
            weights,
        );
        if sizes
            .weight
            .iter()
            .chain(&sizes.january_weight)
            .all(|weight| weight.is_finite())
        {
            self.warnings().check_sizes(&sizes, length_span, weight);
            return Ok(sizes);
        }
        let error = error("these weights are too large to work with", weight, "");
        self.fail_here(error.help("check `b`, and the lengths"))
    }

    /// A `set` of one kind of spread replaces the other.
    fn spread(&mut self, changes: &[Change<'a>]) -> Checked<Option<(Located, Wanted<'static>)>> {
        let latest = changes
            .iter()
            .rfind(|change| change.is_of_the_stock(&["length_sd", "length_cv"]));
        let mut given = |key: &str| match latest {
            Some(change) if change.setting != key => Ok(None),
            _ => self.setting(Holder::Stock, key, changes),
        };
        let (sd, cv) = (given("length_sd"), given("length_cv"));
        match (sd?, cv?) {
            (Some(sd), Some(cv)) => {
                let error =
                    error("give `length_sd` or `length_cv`, not both", cv.span, "").at(sd.span, "");
                self.fail(error.help("take one of them out"))
            }
            (Some(sd), None) => Ok(Some((sd, Wanted::amount("`length_sd`", Unit::LENGTH)))),
            (None, cv) => Ok(cv.map(|cv| (cv, Wanted::amount("`length_cv`", Unit::NONE)))),
        }
    }

    fn length_bins(&mut self, changes: &[Change<'a>]) -> Checked<Option<(Vec<f64>, Span)>> {
        let Some(value) = self.setting(Holder::Stock, "length_bins", changes)? else {
            return Ok(None);
        };
        let edges = self.numbers(&value, Wanted::amount("`length_bins`", Unit::LENGTH))?;
        let message = if edges.len() > limits::LENGTH_BINS {
            format!(
                "there are {} length bins; the limit is {}",
                counted(edges.len() as u64),
                counted(limits::LENGTH_BINS as u64)
            )
        } else if edges.len() < 2 || !edges.is_sorted_by(|lower, upper| lower < upper) {
            "`length_bins` must be two or more lower edges, each above the last".into()
        } else {
            return Ok(Some((edges, value.span)));
        };
        self.fail_here(
            error(message, value.span, "")
                .help("write it as in `length_bins = 8 cm..110 cm by 2 cm`"),
        )
    }

    fn mean_lengths(
        &mut self,
        value: &Located,
        frame: &Frame,
        compartment: usize,
    ) -> Checked<MeanLengths> {
        let part = self.part_for(value, frame.structure, compartment)?;
        let Some(curve) = self.model_of(&part, &[Form::VonBertalanffy])? else {
            let mid_year = self.ages(
                &part,
                frame,
                compartment,
                Wanted::amount("`length`", Unit::LENGTH),
            )?;
            return Ok(MeanLengths {
                mid_year,
                january: None,
            });
        };
        let [linf, k, t0] = ["linf", "k", "t0"].map(|name| curve.number(name));
        // The curve is negative before t0, where a fish has no length yet.
        let length = |age: f64| (linf * -libm::expm1(-k * (age - t0))).max(0.0);
        let at = |time: f64| {
            (0..frame.structure.ages)
                .map(|age| length((frame.structure.first_age + age) as f64 + time))
                .collect()
        };
        Ok(MeanLengths {
            mid_year: at(0.5),
            january: Some(at(0.0)),
        })
    }

    fn weight(&mut self, value: &Located, frame: &Frame, compartment: usize) -> Checked<Weight> {
        let part = self.part_for(value, frame.structure, compartment)?;
        let Some(relation) = self.model_of(&part, &[Form::Allometric])? else {
            return self
                .ages(
                    &part,
                    frame,
                    compartment,
                    Wanted::amount("`weight`", Unit::WEIGHT),
                )
                .map(Weight::ByAge);
        };
        Ok(Weight::OfLength(Allometry {
            a: relation.number("a"),
            b: relation.number("b"),
            per: relation.number("per"),
        }))
    }
}

impl Sizes {
    /// A spread with no unit is a CV. Weight by length needs `mean`.
    fn new(
        mean: Option<MeanLengths>,
        spread: Option<(Vec<f64>, Unit)>,
        edges: Option<&[f64]>,
        weight: Weight,
    ) -> Self {
        let (mean_length, january) =
            mean.map_or((None, None), |mean| (Some(mean.mid_year), mean.january));
        let lengths = mean_length.clone().map(|mean| {
            let sd = match spread {
                Some((cv, Unit::NONE)) => {
                    cv.iter().zip(&mean).map(|(cv, mean)| cv * mean).collect()
                }
                Some((sd, _)) => sd,
                None => vec![0.0; mean.len()],
            };
            Lengths::new(mean, sd, edges)
        });
        let (allometry, weight) = match weight {
            Weight::ByAge(weight) => (None, weight),
            Weight::OfLength(relation) => (
                Some(relation),
                lengths
                    .iter()
                    .flat_map(|all| all.mean_weights(relation))
                    .collect(),
            ),
        };
        let january_weight = match allometry.zip(january) {
            Some((relation, lengths)) => lengths
                .into_iter()
                .map(|length| relation.weight(length))
                .collect(),
            None => weight.clone(),
        };
        Self {
            mean_length,
            lengths,
            allometry,
            weight,
            january_weight,
        }
    }
}
