//! Picking a selection's values out of the results.

use super::measure::ValueKind;
use super::probability::is_probability;
use super::{
    Cube, Datum, Factor, Interval, Measure, NO_LEVEL, Percentiles, REQUEST, SCENARIO, Value,
};
use crate::ir::{Axis, Selection, Series, Statistic};
use crate::report::words::same_name;
use crate::results::{Answer, Column, Reading, RequestResults, Results, Status};

/// The last factors of every cube.
const INNER_AXES: [Axis; 6] = [
    Axis::Year,
    Axis::Age,
    Axis::Area,
    Axis::Fleet,
    Axis::Statistic,
    Axis::Quantity,
];

impl Cube {
    /// `axes` are those that the view shows. Areas, fleets and statistics come in only where named
    /// there or filtered.
    pub fn gather(results: &Results, selection: &Selection, axes: &[Axis]) -> Self {
        let (mut cube, kinds) = Self::without_measures(results, selection, axes);
        cube.fit_measures(selection, &kinds);
        cube
    }

    /// With the kind of each of the selection's values.
    pub(super) fn without_measures(
        results: &Results,
        selection: &Selection,
        axes: &[Axis],
    ) -> (Self, Vec<ValueKind>) {
        let requests: Vec<_> = selection
            .requests
            .iter()
            .filter_map(|name| results.request(name))
            .collect();

        let mut factors = Vec::new();
        for axis in axes_of(&requests) {
            let is_shown = axes.contains(&axis);
            factors.push(Factor::new(axis, &requests, selection, is_shown));
        }

        let interval = Interval::of(selection, &requests);
        let mut data = Vec::new();
        let mut kinds = vec![ValueKind::default(); selection.values.len()];
        for request in requests {
            let reader = Reader {
                request,
                selection,
                axes,
                factors: &factors,
                interval,
            };
            let picks = reader.picks(&mut kinds);
            reader.read(&picks, &mut data);
        }

        let is_blank = |datum: &mut Datum| datum.value.reading == Reading::Absent;
        let blanks = data.extract_if(.., is_blank).collect();

        let measures = Vec::new();
        (
            Self {
                factors,
                data,
                blanks,
                measures,
                interval,
            },
            kinds,
        )
    }

    /// Fits units and digits to the numbers at hand.
    pub(super) fn fit_measures(&mut self, selection: &Selection, kinds: &[ValueKind]) {
        let mut numbers = vec![Vec::new(); kinds.len()];
        for datum in &self.data {
            let readings = datum
                .value
                .percentile_readings()
                .chain([datum.value.reading]);
            numbers[datum.quantity()].extend(readings.filter_map(Reading::number));
        }

        for (index, shown) in selection.values.iter().enumerate() {
            let measure = Measure::fit(selection, shown, &kinds[index], &numbers[index]);
            self.measures.push(measure);
        }

        let quantity = self.quantity_factor();
        for (level, measure) in self.factors[quantity].levels.iter_mut().zip(&self.measures) {
            level.label.clone_from(&measure.heading);
        }
    }
}

fn axes_of(requests: &[&RequestResults]) -> Vec<Axis> {
    let mut axes = vec![Axis::Request, Axis::Scenario];
    for sweep in requests.iter().flat_map(|request| &request.dimensions) {
        let axis = Axis::swept(&sweep.name);
        if !axes.contains(&axis) {
            axes.push(axis);
        }
    }

    axes.extend(INNER_AXES);
    axes
}

/// Reads one request into a cube.
struct Reader<'a> {
    request: &'a RequestResults,
    selection: &'a Selection,
    axes: &'a [Axis],
    factors: &'a [Factor],
    interval: Interval,
}

/// A column of the request that the selection wants, with its levels of the last five factors.
struct Pick {
    yearly: bool,
    column: usize,
    /// The columns of the interval's ends, and of the quartiles.
    percentiles: Option<[[usize; 2]; 2]>,
    age: usize,
    area: usize,
    fleet: usize,
    statistic: usize,
    quantity: usize,
}

/// A factor that the request sweeps.
struct Sweep {
    /// An index into the request's dimensions.
    dimension: usize,
    /// For each of its labels. None where the selection leaves it out.
    levels: Vec<Option<usize>>,
}

impl Reader<'_> {
    fn inner_factor(&self, axis: &Axis) -> &Factor {
        let offset = INNER_AXES.iter().position(|inner| inner == axis);
        &self.factors[self.factors.len() - INNER_AXES.len() + offset.unwrap_or_default()]
    }

    fn is_split_by(&self, axis: &Axis) -> bool {
        self.axes.contains(axis) || self.selection.filter(axis).is_some()
    }

    fn columns(&self, yearly: bool) -> &[Column] {
        if yearly {
            &self.request.yearly
        } else {
            &self.request.overall
        }
    }

    fn picks(&self, kinds: &mut [ValueKind]) -> Vec<Pick> {
        let mut picks = Vec::new();
        for (quantity, kind) in kinds.iter_mut().enumerate() {
            let shown = &self.selection.values[quantity];
            if shown
                .request
                .as_ref()
                .is_some_and(|name| *name != self.request.heading.name)
            {
                continue;
            }

            for column in 0..self.request.yearly.len() {
                picks.extend(self.pick(quantity, kind, true, column));
            }
            if shown.year.is_none() {
                for column in 0..self.request.overall.len() {
                    picks.extend(self.pick(quantity, kind, false, column));
                }
            }
        }
        picks
    }

    fn pick(
        &self,
        quantity: usize,
        kind: &mut ValueKind,
        yearly: bool,
        column: usize,
    ) -> Option<Pick> {
        let shown = &self.selection.values[quantity];
        let Column { series, statistic } = &self.columns(yearly)[column];
        if !same_name(&series.quantity, &shown.quantity) {
            return None;
        }

        let mut pick = Pick {
            yearly,
            column,
            percentiles: None,
            age: self.level_of_age(shown.age, series.age)?,
            area: self.level_of_part(&Axis::Area, shown.area.as_deref(), &series.area)?,
            fleet: self.level_of_part(&Axis::Fleet, shown.fleet.as_deref(), &series.fleet)?,
            statistic: NO_LEVEL,
            quantity,
        };
        kind.unit.clone_from(&series.unit);

        match (shown.statistic, *statistic) {
            (wanted, own) if wanted == own => Some(pick),
            (None, Some(own)) if self.is_split_by(&Axis::Statistic) => {
                pick.statistic = self
                    .inner_factor(&Axis::Statistic)
                    .level(&own.to_string())?;
                Some(pick)
            }
            (None, Some(Statistic::Q50)) => self.summarise_replicates(pick, series, kind),
            _ => None,
        }
    }

    /// The level of a column's age, if it is wanted.
    fn level_of_age(&self, named: Option<u16>, own: Option<u16>) -> Option<usize> {
        match (named, own) {
            (None, Some(own)) => self.inner_factor(&Axis::Age).level(&own.to_string()),
            _ => (named == own).then_some(NO_LEVEL),
        }
    }

    /// The level of a column's area or fleet, if it is wanted.
    fn level_of_part(&self, axis: &Axis, named: Option<&str>, own: &str) -> Option<usize> {
        let factor = self.inner_factor(axis);
        let is_split = self.is_split_by(axis);

        match named {
            Some(named) => (named == own).then_some(NO_LEVEL),
            None if own.is_empty() => (factor.has_total || !is_split).then_some(NO_LEVEL),
            None if is_split => factor.level(own),
            None => None,
        }
    }

    /// The median with its percentiles, or for a condition, the mean.
    fn summarise_replicates(
        &self,
        mut pick: Pick,
        series: &Series,
        kind: &mut ValueKind,
    ) -> Option<Pick> {
        let columns = self.columns(pick.yearly);
        let mean = column_of(columns, series, Statistic::Mean)?;
        let [q05, q95] = columns_of(columns, series, Interval::default())?;
        let [q25, q75] = columns_of(columns, series, Interval::QUARTILES)?;

        if series.unit.is_empty() {
            let sd = column_of(columns, series, Statistic::Sd)?;
            if is_probability(&self.rows(pick.yearly), mean, sd, [q05, q25, q75, q95]) {
                kind.is_probability = true;
                pick.column = mean;
                return Some(pick);
            }
        }

        pick.percentiles = Some([columns_of(columns, series, self.interval)?, [q25, q75]]);
        Some(pick)
    }

    fn rows(&self, yearly: bool) -> Vec<&[Reading]> {
        let answers = self.request.answers.iter();
        if yearly {
            let periods = answers.flat_map(|answer| &answer.years);
            periods.map(|period| &period.readings[..]).collect()
        } else {
            answers.map(|answer| &answer.overall[..]).collect()
        }
    }

    fn read(&self, picks: &[Pick], data: &mut Vec<Datum>) {
        let Some(request) = self.factors[REQUEST].level(&self.request.heading.name) else {
            return;
        };
        let swept_factors = &self.factors[SCENARIO + 1..self.factors.len() - INNER_AXES.len()];
        let sweeps: Vec<_> = swept_factors
            .iter()
            .map(|factor| self.sweep(factor))
            .collect();
        let years = self.years();

        for answer in &self.request.answers {
            let Some(mut outer) = self.outer_levels(request, answer, &sweeps) else {
                continue;
            };

            for pick in picks {
                let shown = &self.selection.values[pick.quantity];
                outer[REQUEST] = if shown.request.is_some() {
                    NO_LEVEL
                } else {
                    request
                };

                if pick.yearly && shown.year.is_none() && !years.is_empty() {
                    for &(year, level) in &years {
                        data.extend(pick.datum(answer, Some(year), &outer, level));
                    }
                } else {
                    data.extend(pick.datum(answer, shown.year, &outer, NO_LEVEL));
                }
            }
        }
    }

    /// Those that the selection keeps, each with its level.
    fn years(&self) -> Vec<(i32, usize)> {
        let factor = self.inner_factor(&Axis::Year);
        let years = self.request.years().into_iter();

        years
            .filter_map(|year| Some((year, factor.level(&year.to_string())?)))
            .collect()
    }

    fn sweep(&self, factor: &Factor) -> Option<Sweep> {
        let dimensions = &self.request.dimensions;
        let dimension = dimensions
            .iter()
            .position(|own| Axis::swept(&own.name) == factor.axis)?;

        let keys = dimensions[dimension].keys();
        let levels = keys.iter().map(|key| factor.level(key)).collect();
        Some(Sweep { dimension, levels })
    }

    /// Of the request, the scenario and the swept names. None where the selection leaves one out.
    fn outer_levels(
        &self,
        request: usize,
        answer: &Answer,
        sweeps: &[Option<Sweep>],
    ) -> Option<Vec<usize>> {
        let scenario = match answer.scenario.as_str() {
            // A network or a decision has weighed the scenarios together.
            "" => NO_LEVEL,
            name => self.factors[SCENARIO].level(name)?,
        };

        let mut levels = vec![request, scenario];
        for sweep in sweeps {
            if let Some(sweep) = sweep
                && let Some(&label) = answer.label_indices.get(sweep.dimension)
            {
                levels.push(sweep.levels[label]?);
            } else {
                levels.push(NO_LEVEL);
            }
        }

        Some(levels)
    }
}

fn column_of(columns: &[Column], series: &Series, statistic: Statistic) -> Option<usize> {
    columns
        .iter()
        .position(|column| column.series == *series && column.statistic == Some(statistic))
}

fn columns_of(columns: &[Column], series: &Series, interval: Interval) -> Option<[usize; 2]> {
    let [low, high] = interval
        .statistics()
        .map(|end| column_of(columns, series, end));

    Some([low?, high?])
}

impl Pick {
    fn datum(
        &self,
        answer: &Answer,
        year: Option<i32>,
        outer: &[usize],
        year_level: usize,
    ) -> Option<Datum> {
        let inner = [
            year_level,
            self.age,
            self.area,
            self.fleet,
            self.statistic,
            self.quantity,
        ];

        Some(Datum {
            value: self.value(answer, year)?,
            levels: [outer, &inner].concat(),
        })
    }

    fn value(&self, answer: &Answer, year: Option<i32>) -> Option<Value> {
        if answer.status == Status::Unreachable {
            return Some(Value::new(Reading::Unreachable, Status::Unreachable));
        }
        if !self.yearly {
            return Some(self.value_among(&answer.overall, answer.status));
        }

        let index = answer
            .years
            .binary_search_by_key(&year?, |period| period.year);
        let period = &answer.years[index.ok()?];
        Some(self.value_among(&period.readings, period.status))
    }

    fn value_among(&self, readings: &[Reading], status: Status) -> Value {
        let mut value = Value::new(reading_at(readings, self.column), status);
        if let Some(columns) = self.percentiles {
            let [ends, quartiles] = columns.map(|pair| pair.map(|own| reading_at(readings, own)));
            value.percentiles = Some(Percentiles { ends, quartiles });
        }

        value
    }
}

fn reading_at(readings: &[Reading], column: usize) -> Reading {
    readings.get(column).copied().unwrap_or(Reading::Absent)
}
