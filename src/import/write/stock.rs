//! The stock's settings.

use super::Writer;
use super::value::{SEXES, Settings, Value, block, joined, lines, merge_years, number};
use crate::import::assessment::{Biology, ByAge, Conditions, Growth, SpawningUnit};
use crate::import::digits::{combine, constant, round};
use crate::model::{Curve, CurveForm, Weights};

/// The language's default limit on a fleet's F.
const DEFAULT_MAX_F: f64 = 5.0;

impl Writer<'_> {
    /// The settings that a scenario may change, as they stand in the forecast.
    pub fn stock_settings(&self) -> Settings {
        let (start, recruitment) = (self.assessment.start_year, &self.assessment.recruitment);
        let years: Vec<_> = self
            .assessment
            .years
            .iter()
            .map(|conditions| self.conditions(conditions))
            .collect();
        let mut settings = merge_years(start, &years);
        settings.push(("recruitment", self.curve(recruitment.curve)));
        if constant(&recruitment.multiplier) != Some(1.0) {
            settings.push((
                "recruit_multiplier",
                self.multiplier(&recruitment.multiplier),
            ));
        }
        settings
    }

    pub fn stock(&self, settings: &Settings) -> String {
        let (assessment, structure) = (self.assessment, self.assessment.structure);
        let mut text = vec![format!(
            "ages = {}..{}",
            structure.first_age,
            structure.first_age + structure.ages - 1
        )];
        text.extend(
            (structure.areas > 1)
                .then(|| format!("areas = [{}]", joined(self.names.areas.clone()))),
        );
        text.extend((structure.sexes > 1).then(|| "sexes = [female, male]".to_owned()));
        let growth = assessment
            .years
            .first()
            .and_then(|conditions| conditions.growth.as_ref());
        text.extend(growth.map(|growth| format!("length_bins = {}", bins(&growth.lower_edges))));
        text.extend(
            (assessment.spawning_time > 0.0)
                .then(|| format!("spawning_time = {}", number(assessment.spawning_time))),
        );
        for line in lines(settings) {
            let replaced = assessment
                .recruitment
                .replaced_curve
                .filter(|_| line.starts_with("recruitment ="));
            text.extend(
                replaced.map(|curve| {
                    format!("# The assessment's curve is {}", tidy(&self.curve(curve)))
                }),
            );
            text.push(line);
        }
        text.extend(self.max_f().map(|limit| format!("max_f = {limit}")));
        text.push(format!("start_year = {}", assessment.start_year));
        text.push(format!("numbers = {}", self.numbers()));
        text.extend(self.history().map(|history| format!("history = {history}")));
        block("stock assessment", text)
    }

    fn history(&self) -> Option<Value> {
        let entry =
            |&(year, ssb): &(i32, f64)| (year.to_string(), Value::Number(ssb, self.ssb_unit()));
        let ssb: Vec<_> = self.assessment.earlier_ssb.iter().map(entry).collect();

        (!ssb.is_empty()).then(|| Value::Map(vec![("ssb".to_owned(), Value::Map(ssb))]))
    }

    fn conditions(&self, conditions: &Conditions) -> Settings {
        [self.sizes(conditions), self.biology(&conditions.biology)].concat()
    }

    /// Lengths and weights in the catch.
    pub fn sizes(&self, conditions: &Conditions) -> Settings {
        match &conditions.growth {
            Some(growth) => self.growth(growth),
            None => vec![("weight", self.stock_catch_weight(conditions))],
        }
    }

    /// Where there are no lengths, the first fleet's weights stand for the stock's.
    pub fn stock_catch_weight(&self, conditions: &Conditions) -> Value {
        Value::by_sex(conditions.gear.iter().take(1).flatten().filter_map(
            |gear| match &gear.weights {
                Weights::ByAge { landed, .. } => Some(self.by_age(landed, "kg")),
                Weights::OfLength(_) => None,
            },
        ))
    }

    fn growth(&self, growth: &Growth) -> Settings {
        let relations = growth.weight.iter().map(|weight| {
            // Written in full, since a rounded exponent would show in every weight.
            let (a, b) = (
                Value::Text(format!("{:e} kg", weight.a)),
                Value::Text(weight.b.to_string()),
            );
            Value::Call(
                "allometric",
                vec![("a", a), ("b", b), ("per", Value::Number(weight.per, "cm"))],
            )
        });
        let (mean, sd) = (
            self.by_sex(&growth.mean, "cm"),
            self.by_sex(&growth.sd, "cm"),
        );
        vec![
            ("length", mean),
            ("length_sd", sd),
            ("weight", Value::by_sex(relations)),
        ]
    }

    pub fn biology(&self, biology: &Biology) -> Settings {
        let mut settings = Settings::new();
        settings.extend(
            biology
                .stock_weight
                .as_ref()
                .map(|weights| ("stock_weight", self.by_sex(weights, "kg"))),
        );
        settings.push(("fecundity", self.fecundity(&biology.fecundity)));
        settings.push((
            "natural_mortality",
            self.by_compartment(&biology.natural_mortality, ""),
        ));
        settings.extend(biology.sex_change.as_ref().map(|change| {
            let share = self.by_age(&change.share, "");
            (
                "sex_change",
                if change.from == 0 {
                    share
                } else {
                    Value::Map(vec![("male".to_owned(), share)])
                },
            )
        }));
        settings.extend(
            self.movement(biology)
                .map(|movement| ("movement", movement)),
        );
        settings.extend(self.recruit_shares(&biology.recruit_share));
        settings
    }

    /// A fecundity that is not by sex is the females'.
    fn fecundity(&self, sexes: &[ByAge]) -> Value {
        let unit = if self.assessment.spawning_unit == SpawningUnit::Weight {
            "kg"
        } else {
            "eggs"
        };
        match sexes {
            [female, male] if male.iter().any(|&output| output > 0.0) => {
                let entry = |sex: &str, values| (sex.to_owned(), self.by_age(values, unit));
                Value::Map(vec![entry("female", female), entry("male", male)])
            }
            _ => self.by_sex(&sexes[..1], unit),
        }
    }

    fn movement(&self, biology: &Biology) -> Option<Value> {
        let areas = &self.names.areas;
        let sources = biology
            .movement
            .chunk_by(|a, b| a.from == b.from)
            .map(|moves| {
                let destinations = moves
                    .iter()
                    .map(|movement| (areas[movement.to].clone(), self.by_age(&movement.share, "")));
                (
                    areas[moves[0].from].clone(),
                    Value::Map(destinations.collect()),
                )
            });
        (!biology.movement.is_empty()).then(|| Value::Map(sources.collect()))
    }

    fn recruit_shares(&self, by_compartment: &[f64]) -> Settings {
        let (structure, areas) = (self.assessment.structure, || {
            self.names.areas.iter().cloned()
        });
        let totals: Vec<f64> = by_compartment
            .chunks(structure.sexes)
            .map(|sexes| sexes.iter().sum())
            .collect();
        let mut settings = Settings::new();
        if structure.areas > 1 {
            let shares = summing_to_one(&totals).into_iter().map(Value::percent);
            settings.push(("recruit_share", Value::Map(areas().zip(shares).collect())));
        }
        if structure.sexes > 1 {
            let females: Vec<f64> = by_compartment.iter().step_by(2).copied().collect();
            let shares = combine(&females, &totals, |female, all| {
                if all > 0.0 {
                    female / all
                } else {
                    females.iter().sum()
                }
            });
            settings.push((
                "recruit_female_share",
                Value::keyed(areas().zip(shares.into_iter().map(Value::percent))),
            ));
        }
        settings
    }

    pub fn curve(&self, Curve { form, r0, ssb0 }: Curve) -> Value {
        let (name, shape) = match form {
            CurveForm::BevertonHolt { steepness } => (
                "beverton_holt",
                vec![("steepness", Value::plain(steepness))],
            ),
            CurveForm::Ricker { steepness } => {
                ("ricker", vec![("steepness", Value::plain(steepness))])
            }
            CurveForm::HockeyStick { hinge, floor } => (
                "hockey_stick",
                vec![
                    ("hinge", Value::percent(hinge)),
                    ("floor", Value::percent(floor)),
                ],
            ),
            _ => ("constant", Vec::new()),
        };
        let scale = (
            if shape.is_empty() { "" } else { "r0" },
            Value::Number(r0, "thousand fish"),
        );
        let anchor = ssb0.map(|ssb| ("ssb0", Value::Number(ssb, self.ssb_unit())));
        Value::Call(
            name,
            [scale].into_iter().chain(shape).chain(anchor).collect(),
        )
    }

    pub fn multiplier(&self, by_year: &[f64]) -> Value {
        Value::by_year(
            self.assessment.start_year,
            by_year.iter().copied().map(Value::plain),
        )
    }

    /// Where selectivity is low, an assessment's F can pass the default limit.
    fn max_f(&self) -> Option<f64> {
        let assessment = self.assessment;
        let forecast = assessment
            .forecast
            .iter()
            .flat_map(|forecast| forecast.f.concat());
        let benchmark = assessment
            .spr_target
            .iter()
            .flat_map(|target| &target.fishing)
            .map(|fleet| fleet.f);
        let highest = forecast
            .chain(benchmark)
            .chain(assessment.fleets.iter().map(|fleet| fleet.f))
            .fold(0.0, f64::max);
        (1.25 * highest > DEFAULT_MAX_F).then(|| (2.0 * highest).ceil())
    }

    /// For each area and sex even where they are the same, since one list could be taken for their total.
    fn numbers(&self) -> Value {
        let each = |keys: &[String], mut values: Vec<Value>| match values.len() {
            1 => values.remove(0),
            _ => Value::Map(keys.iter().cloned().zip(values).collect()),
        };
        let of_area = |sexes: &[ByAge]| {
            each(
                &SEXES.map(str::to_owned),
                sexes
                    .iter()
                    .map(|numbers| self.by_age(numbers, "thousand fish"))
                    .collect(),
            )
        };
        each(
            &self.names.areas,
            self.assessment
                .numbers
                .chunks(self.assessment.structure.sexes)
                .map(of_area)
                .collect(),
        )
    }

    fn by_compartment(&self, compartments: &[ByAge], unit: &'static str) -> Value {
        let areas = compartments
            .chunks(self.assessment.structure.sexes)
            .map(|sexes| self.by_sex(sexes, unit));
        Value::keyed(self.names.areas.iter().cloned().zip(areas))
    }

    fn by_sex(&self, sexes: &[ByAge], unit: &'static str) -> Value {
        Value::by_sex(sexes.iter().map(|values| self.by_age(values, unit)))
    }
}

/// As the formatter would leave it, for a comment.
fn tidy(value: &Value) -> String {
    value
        .to_string()
        .replace(" ,", ",")
        .replace(" )", ")")
        .replace(" %", "%")
}

fn bins(lower_edges: &[f64]) -> String {
    let widths: Vec<f64> = lower_edges
        .windows(2)
        .map(|edges| round(edges[1] - edges[0], 6))
        .collect();
    match (lower_edges, widths.as_slice()) {
        ([first, .., last], [width, rest @ ..]) if rest.iter().all(|other| other == width) => {
            format!(
                "{} cm..{} cm by {} cm",
                number(*first),
                number(*last),
                number(*width)
            )
        }
        _ => Value::List(lower_edges.to_vec(), "cm").to_string(),
    }
}

/// In millionths, with the largest taking up what rounding leaves over.
fn summing_to_one(shares: &[f64]) -> Vec<f64> {
    let mut parts: Vec<f64> = shares.iter().map(|share| (share * 1e6).round()).collect();
    let excess = parts.iter().sum::<f64>() - 1e6;
    if let Some(largest) = parts.iter_mut().max_by(|a, b| a.total_cmp(b)) {
        *largest -= excess;
    }
    parts.into_iter().map(|part| part / 1e6).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thirds_are_rounded_to_sum_to_one() {
        assert_eq!(
            summing_to_one(&[1.0 / 3.0; 3]),
            [0.333_333, 0.333_333, 0.333_334]
        );
    }

    #[test]
    fn only_even_bins_become_a_range() {
        assert_eq!(bins(&[10.0, 10.1, 10.2]), "10 cm..10.2 cm by 0.1 cm");
        assert_eq!(bins(&[1.0, 5.0, 10.0]), "[1, 5, 10] cm");
    }
}
