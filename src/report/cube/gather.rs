//! Picking a selection's values out of the results.

use super::{Cube, Fact, NOWHERE, Nature, REQUEST, SCENARIO, Side, Value};
use crate::ir::{Axis, Selection, Shown, Statistic};
use crate::results::{Answer, Column, Reading, RequestResults, Results, Status};

const SPREAD: [Statistic; 4] = [
    Statistic::Q05,
    Statistic::Q25,
    Statistic::Q75,
    Statistic::Q95,
];
/// The last sides of every cube.
const INNER_AXES: [Axis; 5] = [
    Axis::Year,
    Axis::Area,
    Axis::Fleet,
    Axis::Statistic,
    Axis::Quantity,
];

/// The years that the request projects, which an unreachable answer does not list.
pub fn years_of(request: &RequestResults) -> Vec<i32> {
    let mut spans: Vec<_> = request
        .answers
        .iter()
        .filter_map(|a| Some((a.years.first()?.year, a.years.last()?.year)))
        .collect();
    spans.dedup();
    let years: std::collections::BTreeSet<i32> = spans
        .into_iter()
        .flat_map(|(first, last)| first..=last)
        .collect();
    years.into_iter().collect()
}

impl Cube {
    /// `axes` are those that the view shows. Areas, fleets and statistics come in only where named there or filtered.
    pub fn gather(results: &Results, selection: &Selection, axes: &[Axis]) -> Self {
        let (mut cube, natures) = Self::gather_bare(results, selection, axes);
        cube.describe(selection, &natures);
        cube
    }

    pub(super) fn gather_bare(
        results: &Results,
        selection: &Selection,
        axes: &[Axis],
    ) -> (Self, Vec<Nature>) {
        let find = |name: &String| {
            results
                .requests
                .iter()
                .find(|request| request.heading.name == *name)
        };
        let requests: Vec<_> = selection.requests.iter().filter_map(find).collect();
        let mut all = vec![Axis::Request, Axis::Scenario];
        for axis in requests
            .iter()
            .flat_map(|request| &request.dimensions)
            .map(|swept| Axis::swept(&swept.name))
        {
            if !all.contains(&axis) {
                all.push(axis);
            }
        }
        let side = |axis: Axis| Side::new(axis.clone(), &requests, selection, axes.contains(&axis));
        let sides: Vec<_> = all.into_iter().chain(INNER_AXES).map(side).collect();
        let (mut facts, mut natures) =
            (Vec::new(), vec![Nature::default(); selection.values.len()]);
        for request in requests {
            let reader = Reader {
                request,
                selection,
                axes,
                sides: &sides,
            };
            reader.read(&reader.picks(&mut natures), &mut facts);
        }
        (
            Self {
                sides,
                facts,
                measures: Vec::new(),
            },
            natures,
        )
    }
}

struct Reader<'a> {
    request: &'a RequestResults,
    selection: &'a Selection,
    axes: &'a [Axis],
    sides: &'a [Side],
}

/// A column of the request that the selection wants.
struct Pick {
    yearly: bool,
    /// The one year that the value names.
    year: Option<i32>,
    column: usize,
    spread: Option<[usize; 4]>,
    /// Area, fleet, statistic and quantity.
    place: [usize; 4],
}

impl Reader<'_> {
    fn inner(&self, axis: &Axis) -> &Side {
        let offset = INNER_AXES
            .iter()
            .position(|inner| inner == axis)
            .unwrap_or_default();
        &self.sides[self.sides.len() - INNER_AXES.len() + offset]
    }

    fn spreads(&self, axis: &Axis) -> bool {
        self.axes.contains(axis) || self.selection.filter(axis).is_some()
    }

    fn picks(&self, natures: &mut [Nature]) -> Vec<Pick> {
        let mut picks = Vec::new();
        for (quantity, (shown, nature)) in self.selection.values.iter().zip(natures).enumerate() {
            for (yearly, columns) in [(true, &self.request.yearly), (false, &self.request.overall)]
            {
                for column in (0..columns.len()).filter(|_| yearly || shown.year.is_none()) {
                    picks.extend(self.pick(shown, quantity, nature, yearly, column));
                }
            }
        }
        picks
    }

    fn pick(
        &self,
        shown: &Shown,
        quantity: usize,
        nature: &mut Nature,
        yearly: bool,
        column: usize,
    ) -> Option<Pick> {
        let columns = if yearly {
            &self.request.yearly
        } else {
            &self.request.overall
        };
        let Column { series, statistic } = &columns[column];
        let is_of_another = shown
            .request
            .as_ref()
            .is_some_and(|name| *name != self.request.heading.name);
        if is_of_another || series.quantity.to_lowercase() != shown.quantity.to_lowercase() {
            return None;
        }
        let area = self.part(&Axis::Area, shown.area.as_deref(), &series.area)?;
        let fleet = self.part(&Axis::Fleet, shown.fleet.as_deref(), &series.fleet)?;
        nature.unit.clone_from(&series.unit);
        let pick = |place| Pick {
            yearly,
            year: shown.year,
            column,
            spread: None,
            place: [area, fleet, place, quantity],
        };
        match (shown.statistic, *statistic) {
            (wanted, own) if wanted == own => Some(pick(NOWHERE)),
            (None, Some(own)) if self.spreads(&Axis::Statistic) => {
                Some(pick(self.inner(&Axis::Statistic).place(own.name())?))
            }
            (None, Some(Statistic::Q50)) => {
                let sibling = |wanted| {
                    columns
                        .iter()
                        .position(|c| c.series == *series && c.statistic == Some(wanted))
                };
                let ([mean, sd], [a, b, c, d]) = (
                    [Statistic::Mean, Statistic::Sd].map(sibling),
                    SPREAD.map(sibling),
                );
                let (mean, spread) = (mean?, [a?, b?, c?, d?]);
                if series.unit.is_empty() && self.is_chance(yearly, [mean, sd?], spread) {
                    nature.is_chance = true;
                    return Some(Pick {
                        column: mean,
                        ..pick(NOWHERE)
                    });
                }
                Some(Pick {
                    spread: Some(spread),
                    ..pick(NOWHERE)
                })
            }
            _ => None,
        }
    }

    /// The place of a column's area or fleet, if it is wanted.
    fn part(&self, axis: &Axis, pinned: Option<&str>, own: &str) -> Option<usize> {
        let side = self.inner(axis);
        match pinned {
            Some(pinned) => (pinned == own).then_some(NOWHERE),
            None if own.is_empty() => (side.has_total || !self.spreads(axis)).then_some(NOWHERE),
            None => side.place(own).filter(|_| self.spreads(axis)),
        }
    }

    /// Whether a series looks like a condition: its means lie between 0 and 1, and its percentiles at those ends,
    /// and its variance is p(1 − p), which nothing else between 0 and 1 reaches.
    /// One percentile of a row may lie between them, where it falls between the last 0 and the first 1.
    fn is_chance(&self, yearly: bool, [mean, sd]: [usize; 2], spread: [usize; 4]) -> bool {
        let answers = self.request.answers.iter();
        let rows: Vec<&[Reading]> = match yearly {
            true => answers
                .flat_map(|answer| &answer.years)
                .map(|period| &period.readings[..])
                .collect(),
            false => answers.map(|answer| &answer.overall[..]).collect(),
        };
        let at = |row: &[Reading], column: usize| {
            row.get(column)
                .and_then(|reading| reading.number())
                .unwrap_or(0.0)
        };
        let between = |number: f64| number != 0.0 && number != 1.0;
        let plausible = |row: &&[Reading]| {
            let in_range = spread
                .iter()
                .chain([&mean])
                .all(|&column| (0.0..=1.0).contains(&at(row, column)));
            let (chance, variance) = (at(row, mean), at(row, sd).powi(2));
            in_range
                && variance >= chance * (1.0 - chance) * (1.0 - 1e-9)
                && spread
                    .iter()
                    .filter(|&&column| between(at(row, column)))
                    .count()
                    <= 1
        };
        rows.iter().all(plausible) && rows.iter().any(|row| between(at(row, mean)))
    }

    fn read(&self, picks: &[Pick], facts: &mut Vec<Fact>) {
        let Some(request) = self.sides[REQUEST].place(&self.request.heading.name) else {
            return;
        };
        let swept: Vec<_> = self.sides[2..self.sides.len() - INNER_AXES.len()]
            .iter()
            .map(|side| self.swept(side))
            .collect();
        let year_side = self.inner(&Axis::Year);
        let years = years_of(self.request).into_iter();
        let years: Vec<_> = years
            .filter_map(|year| Some((Some(year), year_side.place(&year.to_string())?)))
            .collect();
        for answer in &self.request.answers {
            let cell = swept.iter().map(|swept| match swept {
                Some((dimension, places)) => answer
                    .label_indices
                    .get(*dimension)
                    .map_or(Some(NOWHERE), |&label| places[label]),
                None => Some(NOWHERE),
            });
            let outer = [Some(request), self.sides[SCENARIO].place(&answer.scenario)]
                .into_iter()
                .chain(cell);
            let Some(mut outer) = outer.collect::<Option<Vec<_>>>() else {
                continue;
            };
            for pick in picks {
                outer[REQUEST] = if self.selection.values[pick.place[3]].request.is_some() {
                    NOWHERE
                } else {
                    request
                };
                let once = [(pick.year, NOWHERE)];
                let by_year = pick.yearly && pick.year.is_none() && !years.is_empty();
                for &(year, place) in if by_year { &years[..] } else { &once } {
                    let place = || {
                        outer
                            .iter()
                            .chain([&place])
                            .chain(&pick.place)
                            .copied()
                            .collect()
                    };
                    facts.extend(pick.value(answer, year).map(|value| Fact {
                        place: place(),
                        value,
                    }));
                }
            }
        }
    }

    /// Which of the request's dimensions this side is, and the place of each of its labels.
    fn swept(&self, side: &Side) -> Option<(usize, Vec<Option<usize>>)> {
        let index = self
            .request
            .dimensions
            .iter()
            .position(|dimension| Axis::swept(&dimension.name) == side.axis)?;
        Some((
            index,
            self.request.dimensions[index]
                .keys()
                .iter()
                .map(|key| side.place(key))
                .collect(),
        ))
    }
}

impl Pick {
    fn value(&self, answer: &Answer, year: Option<i32>) -> Option<Value> {
        let plain = |reading, status| Value {
            reading,
            status,
            spread: None,
            change: None,
        };
        if answer.status == Status::Unreachable {
            return Some(plain(Reading::Unreachable, Status::Unreachable));
        }
        let (readings, status) = if self.yearly {
            let period = &answer.years[answer
                .years
                .binary_search_by_key(&year?, |period| period.year)
                .ok()?];
            (&period.readings, period.status)
        } else {
            (&answer.overall, answer.status)
        };
        let at = |column: usize| readings.get(column).copied().unwrap_or(Reading::Absent);
        let spread = self.spread.map(|columns| columns.map(at));
        (at(self.column) != Reading::Absent).then(|| Value {
            spread,
            ..plain(at(self.column), status)
        })
    }
}
