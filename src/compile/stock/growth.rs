//! Ages, seasons, settlement, lengths and weights.

use std::rc::Rc;

use super::builder::StockBuilder;
use super::change::Holder;
use super::frame::{Frame, Growth};
use super::sizes::{MeanLengths, Sizes, Spread, Weight};
use super::split::{Place, Split};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, Reported, each, error, warning};
use crate::compile::value::{Form, Located, Unit, Value};
use crate::compile::words::{counted, rounded};
use crate::diagnostic::{Span, Warning};
use crate::ir::Domain;
use crate::limits;
use crate::model::by_age::von_bertalanffy;
use crate::model::{Allometry, BySeason, Seasons, Structure};
use crate::syntax::tree::ExpressionKind;

/// What [`Growth`] is made from.
pub const GROWTH_SETTINGS: [&str; 8] = [
    "ages",
    "plus_group",
    "settlement_time",
    "length",
    "length_sd",
    "length_cv",
    "length_bins",
    "weight",
];

/// The settings, each with any error of its own, so that all are checked.
struct Written {
    length: Checked<Option<Located>>,
    spread: Checked<Option<(Located, Wanted<'static>)>>,
    bins: Checked<Option<(Vec<f64>, Span)>>,
    weight: Checked<Located>,
}

impl StockBuilder<'_, '_> {
    pub(super) fn frame(&mut self) -> Checked<Frame> {
        let structure = self.structure()?;
        let growth = self.memoized(
            |compiler| &mut compiler.stock_cache.growths,
            self.changed(|change| change.is_of_the_stock(&GROWTH_SETTINGS)),
            |stock| stock.growth().map(Rc::new),
        );

        Ok(Frame {
            structure,
            growth: Some(growth),
        })
    }

    pub(super) fn structure(&mut self) -> Checked<Structure> {
        self.memoized(
            |compiler| &mut compiler.stock_cache.structures,
            self.changed(|change| change.is_of_the_stock(&["ages", "plus_group"])),
            |stock| stock.new_structure(),
        )
    }

    fn new_structure(&mut self) -> Checked<Structure> {
        let ages = self.required(Holder::Stock, "ages", "0..20");
        let ages = ages.and_then(|ages| self.age_range(&ages));

        let plus_group = match self.stock_setting("plus_group")? {
            Some(value) => self.compiler.truth(&value, "`plus_group`")?,
            None => true,
        };
        let (first_age, ages) = ages?;

        Ok(Structure {
            first_age,
            ages,
            plus_group,
            seasons: self.declared.season_count(),
            areas: self.declared.area_count(),
            growth_groups: self.declared.growth_groups.len().max(1),
            sexes: self.declared.sexes,
        })
    }

    /// The first age, and how many there are.
    fn age_range(&mut self, value: &Located) -> Checked<(usize, usize)> {
        let wanted = Wanted::plain("an age", Domain::NotNegative);
        let ages = self.compiler.numbers(value, wanted)?;

        let (count, limit) = (counted(ages.len() as u64), counted(limits::AGES as u64));
        let are_consecutive = ages.windows(2).all(|pair| pair[1] == pair[0] + 1.0);

        let (message, help) = match ages[..] {
            _ if ages.len() > limits::AGES => (
                format!("the stock has {count} ages; the limit is {limit}"),
                "gather the oldest in the plus group",
            ),
            [first, ..] if first > limits::AGES as f64 => (
                format!("the first age is above the limit of {limit}"),
                "ages are in years",
            ),
            [first, _, ..] if first.fract() == 0.0 && are_consecutive => {
                return Ok((first as usize, ages.len()));
            }
            _ => (
                "`ages` must be two or more whole ages, one after another".into(),
                "write it as in `ages = 0..20`",
            ),
        };

        self.fail_here(error(message, value.span, "").help(help))
    }

    fn growth(&mut self) -> Checked<Growth> {
        let frame = Frame {
            structure: self.structure()?,
            growth: None,
        };
        let example = Form::Allometric.signature().example;
        let written = Written {
            length: self.stock_setting("length"),
            spread: self.spread(),
            bins: self.length_bins(),
            weight: self.required(Holder::Stock, "weight", example),
        };
        let seasons = self.seasons()?;
        let settled = self.settled(&frame, &seasons);

        let bins = (written.bins.iter().flatten())
            .map(|own| own.0.len())
            .next();
        let has_spread = matches!(written.spread, Ok(Some(_)));
        let nodes = bins.unwrap_or(if has_spread { 200 } else { 1 });

        let classes = frame.structure.classes();
        self.spend(
            classes * nodes,
            classes * (7 + bins.unwrap_or(0)),
            self.span()?,
        )?;

        let sizes = each((0..frame.structure.seasons).map(|season| {
            let places = frame.places().map(|own| own.with(Split::Season, season));
            each(places.map(|place| self.sizes(&written, &frame, place, seasons.middle(season))))
        }))?;

        Ok(Growth {
            settled: settled?,
            seasons,
            sizes,
            bins,
            nodes,
        })
    }

    /// A list of names gives seasons of equal length.
    pub(super) fn seasons(&mut self) -> Checked<Seasons> {
        let written = self.block_of(Holder::Stock)?.get("seasons");
        let Some(written) = written.filter(|own| matches!(own.kind, ExpressionKind::Map(_))) else {
            return Ok(Seasons::equal(self.declared.season_count()));
        };

        let Value::Map(entries) = self.compiler.evaluate(written)?.value else {
            return Err(Reported);
        };
        let wanted = Wanted::plain("a season's share of the year", Domain::PositiveShare);
        let lengths = each((entries.iter()).map(|(_, own)| self.compiler.number(own, wanted)))?;

        self.compiler
            .whole_shares(lengths, written.span)
            .map(Seasons)
    }

    fn settled(&mut self, frame: &Frame, seasons: &Seasons) -> Checked<BySeason> {
        let Some(value) = self.stock_setting("settlement_time")? else {
            return Ok(BySeason::ones(frame.structure.shape()));
        };

        let places = frame.places();
        let times = each(places.map(|place| self.settlement_time(&value, frame.structure, place)))?;

        Ok(BySeason::from_shape_fn(
            frame.structure.shape(),
            |(season, compartment, age)| seasons.share_settled(times[compartment], age, season),
        ))
    }

    fn settlement_time(
        &mut self,
        value: &Located,
        structure: Structure,
        place: Place,
    ) -> Checked<f64> {
        let part = self.part(value, place)?;
        let wanted = Wanted::plain("`settlement_time`", Domain::NotNegative);
        let time = self.compiler.number(&part, wanted)?;

        let message = format!(
            "recruits settle {} years after their first age begins",
            rounded(time)
        );
        let help = "it is in years, not months: the first of April is 0.25";

        if time >= (structure.ages - 1) as f64 {
            return self.fail_here(error(message, part.span, "at the last age").help(help));
        }
        if time >= 2.0 {
            let warning = warning(Warning::Implausible, message, part.span, "very late");
            self.compiler.warn(warning.help(help));
        }

        Ok(time)
    }

    /// `time` is the share of the year gone at the middle of the place's season.
    fn sizes(
        &mut self,
        written: &Written,
        frame: &Frame,
        place: Place,
        time: f64,
    ) -> Checked<Sizes> {
        let mean = match &written.length {
            Ok(Some(value)) => self.mean_lengths(value, frame, place, time).map(Some),
            other => other.clone().map(|_| None),
        };
        let spread = match &written.spread {
            Ok(Some((value, wanted))) => self.spread_by_age(value, frame, place, *wanted).map(Some),
            other => other.clone().map(|_| None),
        };
        let weight_span = written.weight.clone()?.span;
        let weight = self.weight(&written.weight.clone()?, frame, place)?;
        let (mean, spread, bins) = (mean?, spread?, written.bins.clone()?);

        if mean.is_none() {
            let of_length = matches!(weight, Weight::OfLength(_)).then_some(weight_span);
            self.check_none_needs_a_length(written, of_length)?;
        }

        let edges = bins.as_ref().map(|(edges, _)| &edges[..]);
        let sizes = Sizes::new(mean, spread, edges, weight);
        if !sizes.are_finite() {
            let error = error("these weights are too large to work with", weight_span, "");
            return self.fail_here(error.help("check `b`, and the lengths"));
        }

        let length_span = written.length.clone()?.map(|length| length.span);
        self.warnings()
            .check_sizes(&sizes, length_span, weight_span);
        Ok(sizes)
    }

    /// For a stock with no `length`. `weight` is given where it is by length.
    fn check_none_needs_a_length(
        &mut self,
        written: &Written,
        weight: Option<Span>,
    ) -> Checked<()> {
        let spread = written.spread.clone()?.map(|(value, _)| value.span);
        let bins = written.bins.clone()?.map(|(_, span)| span);
        let Some(span) = spread.or(bins).or(weight) else {
            return Ok(());
        };

        let example = Form::VonBertalanffy.signature().example;
        let error = error("this needs the stock's `length`, and it has none", span, "");
        self.fail(error.help(format!("add a line such as `length = {example}`")))
    }

    /// A `set` of one kind of spread replaces the other.
    fn spread(&mut self) -> Checked<Option<(Located, Wanted<'static>)>> {
        const KEYS: [&str; 2] = ["length_sd", "length_cv"];

        let latest = self.changes.iter().rfind(|own| own.is_of_the_stock(&KEYS));
        let [sd, cv] = KEYS.map(|key| match latest {
            Some(change) if change.setting != key => Ok(None),
            _ => self.stock_setting(key),
        });

        match (sd?, cv?) {
            (Some(sd), Some(cv)) => self.fail(
                error("give `length_sd` or `length_cv`, not both", cv.span, "")
                    .at(sd.span, "")
                    .help("take one of them out"),
            ),
            (Some(sd), None) => Ok(Some((sd, Wanted::amount("`length_sd`", Unit::LENGTH)))),
            (None, cv) => Ok(cv.map(|cv| (cv, Wanted::amount("`length_cv`", Unit::NONE)))),
        }
    }

    fn spread_by_age(
        &mut self,
        value: &Located,
        frame: &Frame,
        place: Place,
        wanted: Wanted,
    ) -> Checked<Spread> {
        let by_age = self.ages(value, frame, place, wanted)?;

        Ok(match wanted.unit {
            Unit::NONE => Spread::Cv(by_age),
            _ => Spread::Sd(by_age),
        })
    }

    fn length_bins(&mut self) -> Checked<Option<(Vec<f64>, Span)>> {
        let Some(value) = self.stock_setting("length_bins")? else {
            return Ok(None);
        };
        let wanted = Wanted::amount("`length_bins`", Unit::LENGTH);
        let edges = self.compiler.numbers(&value, wanted)?;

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

        let help = "write it as in `length_bins = 8 cm..110 cm by 2 cm`";
        self.fail_here(error(message, value.span, "").help(help))
    }

    fn mean_lengths(
        &mut self,
        value: &Located,
        frame: &Frame,
        place: Place,
        time: f64,
    ) -> Checked<MeanLengths> {
        let part = self.part(value, place)?;

        let Some(curve) = self.compiler.model_of(&part, &[Form::VonBertalanffy])? else {
            let wanted = Wanted::amount("`length`", Unit::LENGTH);

            return Ok(MeanLengths {
                mid_season: self.ages(&part, frame, place, wanted)?,
                january: None,
            });
        };

        let [linf, k, t0] = ["linf", "k", "t0"].map(|name| curve.number(name));
        let [january, mid_season] = [0.0, time].map(|time| {
            let ages = frame.structure.each_age();
            (ages.map(|age| von_bertalanffy(age + time, linf, k, t0))).collect()
        });

        Ok(MeanLengths {
            mid_season,
            january: Some(january),
        })
    }

    fn weight(&mut self, value: &Located, frame: &Frame, place: Place) -> Checked<Weight> {
        let part = self.part(value, place)?;

        let Some(relation) = self.compiler.model_of(&part, &[Form::Allometric])? else {
            let wanted = Wanted::amount("`weight`", Unit::WEIGHT);
            return self.ages(&part, frame, place, wanted).map(Weight::ByAge);
        };

        Ok(Weight::OfLength(Allometry {
            a: relation.number("a"),
            b: relation.number("b"),
            per: relation.number("per"),
        }))
    }
}
