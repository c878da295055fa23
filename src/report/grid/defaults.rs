//! The tables that a request gets when the file declares none.

use super::abridge::{self, Abridgement, Room};
use super::quantities::{by_age, by_part, headline, totals};
use crate::ir::{Axis, RequestKind, Selection, Shown, Statistic, Table};
use crate::results::{Column, RequestResults, Status};

const MOST_ROWS: usize = 60;
const MOST_YEARS: usize = 25;
const MOST_AGES: usize = 31;
const MOST_POINTS: usize = 12;
/// Combinations of scenarios and swept values that still read well side by side.
const SIDE_BY_SIDE: usize = 8;

const OF_ONE_STATE: &[&str] = &[
    "effort",
    "f",
    "landings",
    "dead_discards",
    "dead_catch",
    "ssb",
    "depletion",
    "spr",
    "exploitation",
];
const OF_MANY_STATES: &[&str] = &[
    "effort",
    "landings",
    "dead_discards",
    "depletion",
    "spr",
    "exploitation",
];
const OF_ONE_SERIES: &[&str] = &[
    "effort",
    "landings",
    "dead_discards",
    "ssb",
    "depletion",
    "spr",
];
const OF_SEVERAL_SERIES: &[&str] = &["landings", "depletion"];
const OF_CURVES: &[&str] = &["effort", "spr", "landings"];
const OF_AREAS: &[&str] = &["landings", "dead_discards", "ssb", "depletion", "spr"];
const OF_FLEETS: &[&str] = &["effort", "f", "landings", "dead_discards"];

pub struct DefaultTables {
    pub tables: Vec<Table>,
    /// What they leave out.
    pub note: Option<String>,
}

impl DefaultTables {
    pub fn of(request: &RequestResults, detail: bool, room: Room) -> Self {
        let mut builder = Builder::new(request, room);
        builder.add_tables(&request.yearly, Some(Axis::Year), detail);
        builder.add_tables(&request.overall, builder.point.clone(), detail);
        builder.add_tables_by_age(&request.yearly, Some(Axis::Year));
        builder.add_tables_by_age(&request.overall, builder.point.clone());

        let note = builder
            .abridgement
            .note("For the rest, declare a table or use --format csv.");
        Self {
            tables: builder.tables,
            note: note.map(|note| note + &trouble(request)),
        }
    }
}

/// Trouble in a part that is not shown must not go unseen. Each sentence has a blank before it.
pub fn trouble(request: &RequestResults) -> String {
    let answers = &request.answers;

    let mut text = String::new();
    for (status, word) in [
        (Status::Shortfall, "Shortfall"),
        (Status::Unreachable, "Unreachable"),
    ] {
        let count = answers.iter().filter(|own| own.status == status).count();
        if count > 0 {
            text += &format!(" {word}: {count} of {} answers.", answers.len());
        }
    }
    text
}

struct Builder<'a> {
    request: &'a RequestResults,
    room: Room,
    /// The axis that a yield curve runs along.
    point: Option<Axis>,
    /// Its filters are of the other swept names.
    abridgement: Abridgement,
    scenarios: usize,
    tables: Vec<Table>,
}

struct Layout {
    rows: Vec<Axis>,
    columns: Vec<Axis>,
}

impl Layout {
    fn new(rows: &[&[Axis]], columns: &[&[Axis]]) -> Self {
        Self {
            rows: rows.concat(),
            columns: columns.concat(),
        }
    }
}

impl<'a> Builder<'a> {
    fn new(request: &'a RequestResults, room: Room) -> Self {
        let mut sweeps = Vec::from_iter(&request.dimensions);
        let point = sweeps.pop_if(|_| request.heading.kind == RequestKind::YieldCurve);

        let scenarios = request.scenarios().len();
        let most_combinations = match point {
            Some(_) => SIDE_BY_SIDE / 2,
            None => (MOST_ROWS / scenarios.max(1)).max(12),
        };

        Self {
            request,
            room,
            point: point.map(|point| Axis::swept(&point.name)),
            abridgement: Abridgement::of_sweeps(&sweeps, room.limit(most_combinations)),
            scenarios,
            tables: Vec::new(),
        }
    }

    /// The values run `along` the years, or the points of a yield curve, or neither.
    fn add_tables(&mut self, columns: &[Column], along: Option<Axis>, detail: bool) {
        let along = along.as_ref();
        if !detail {
            let values = headline(self.request, columns, self.usual_quantities(along));
            return self.add_table(values, along, None);
        }

        self.add_table(totals(columns), along, None);
        for (part, usual) in [(Axis::Area, OF_AREAS), (Axis::Fleet, OF_FLEETS)] {
            let values = by_part(columns, &part, along.is_some().then_some(usual));
            self.add_table(values, along, Some(part));
        }
    }

    /// Ages run down the page, or across it where years or points run down.
    fn add_tables_by_age(&mut self, columns: &[Column], along: Option<Axis>) {
        let values = by_age(columns);
        if values.is_empty() {
            return;
        }

        let swept: &[Axis] = &self.swept_axes();
        let scenario = self.scenario_axis();
        let Some(along) = along else {
            let layout = Layout::new(&[swept, &[Axis::Age]], &[&[Axis::Quantity], scenario]);
            return self.push_table(values, layout, None);
        };

        for mut value in values {
            // An interval in each cell would leave room on a page for only a few ages.
            if self.room == Room::Page && !self.request.statistics().is_empty() {
                value.statistic = Some(Statistic::Q50);
            }

            let rows = [swept, scenario, std::slice::from_ref(&along)];
            self.push_table(
                vec![value],
                Layout::new(&rows, &[&[Axis::Age]]),
                Some(&along),
            );
        }
    }

    fn usual_quantities(&self, along: Option<&Axis>) -> &'static [&'static str] {
        let combinations = self.abridgement.combinations();
        let is_on_a_page = self.room == Room::Page;

        match along {
            None if combinations > 1 && is_on_a_page => OF_MANY_STATES,
            None => OF_ONE_STATE,
            Some(_) if self.scenarios * combinations == 1 || !is_on_a_page => OF_ONE_SERIES,
            Some(Axis::Year) => OF_SEVERAL_SERIES,
            Some(_) => OF_CURVES,
        }
    }

    fn add_table(&mut self, values: Vec<Shown>, along: Option<&Axis>, part: Option<Axis>) {
        if values.is_empty() {
            return;
        }

        let layout = self.layout(values.len(), along, part);
        self.push_table(values, layout, along);
    }

    fn push_table(&mut self, values: Vec<Shown>, layout: Layout, along: Option<&Axis>) {
        let Layout { rows, columns } = layout;

        let mut filters = self.abridgement.filters.clone();
        if columns.contains(&Axis::Age) {
            filters.push((Axis::Age, self.ages()));
        }
        if let Some(along) = along {
            let keys = match along {
                Axis::Year if columns.contains(along) => {
                    self.years((SIDE_BY_SIDE / values.len()).clamp(1, 5))
                }
                Axis::Year => self.years(MOST_YEARS),
                _ => self.points(),
            };
            filters.push((along.clone(), keys));
        }

        let selection = Selection {
            requests: vec![self.request.heading.name.clone()],
            values,
            filters,
            ..Selection::default()
        };
        self.tables.push(Table {
            selection,
            rows,
            columns,
            ..Table::default()
        });
    }

    fn layout(&self, values: usize, along: Option<&Axis>, part: Option<Axis>) -> Layout {
        let quantity: &[Axis] = &[Axis::Quantity];
        let scenario = self.scenario_axis();
        let swept: &[Axis] = &self.swept_axes();

        let combinations = self.abridgement.combinations();
        let side_by_side = self.scenarios * combinations <= SIDE_BY_SIDE;
        let few_scenarios = self.scenarios <= SIDE_BY_SIDE;
        let few_rows = combinations * values <= MOST_ROWS / 2;

        let Some(along) = along.map(std::slice::from_ref) else {
            return match part {
                Some(part) => Layout::new(&[swept, scenario, &[part]], &[quantity]),
                None if swept.is_empty() && side_by_side => Layout::new(&[quantity], &[scenario]),
                None if values == 1 && few_scenarios => Layout::new(&[swept], &[scenario]),
                None if self.scenarios > 1 && few_scenarios && few_rows => {
                    Layout::new(&[swept, quantity], &[scenario])
                }
                None => Layout::new(&[swept, scenario], &[quantity]),
            };
        };

        match part {
            Some(part) => Layout::new(&[swept, scenario, along], &[quantity, &[part]]),
            None if side_by_side || swept.is_empty() => {
                Layout::new(&[along], &[quantity, swept, scenario])
            }
            None if along == [Axis::Year] && self.room == Room::Page => {
                Layout::new(&[swept, scenario], &[quantity, along])
            }
            None => Layout::new(&[swept, along], &[quantity, scenario]),
        }
    }

    /// Empty where there is only one.
    fn scenario_axis(&self) -> &'static [Axis] {
        if self.scenarios > 1 {
            &[Axis::Scenario]
        } else {
            &[]
        }
    }

    /// Those with several values kept.
    fn swept_axes(&self) -> Vec<Axis> {
        let filters = self.abridgement.filters.iter();

        filters
            .filter(|(_, keys)| keys.len() > 1)
            .map(|(axis, _)| axis.clone())
            .collect()
    }

    /// The keys of the years to show, among which are any that the question names.
    fn years(&mut self, most: usize) -> Vec<String> {
        let question = &self.request.heading.question;
        let named: Vec<i32> = question
            .split(|letter: char| !letter.is_ascii_digit())
            .filter_map(|digits| digits.parse().ok())
            .collect();

        let years = self.request.years();
        let kept = abridge::years(&years, self.room.limit(most), &named);
        self.abridgement.record(kept.len(), years.len(), "years");

        kept.iter().map(i32::to_string).collect()
    }

    /// The keys of the ages to show side by side.
    fn ages(&mut self) -> Vec<String> {
        let ages = Vec::from_iter(self.request.ages());

        let kept = abridge::evenly(ages.len(), self.room.limit(MOST_AGES));
        self.abridgement.record(kept.len(), ages.len(), "ages");

        kept.into_iter()
            .map(|index| ages[index].to_string())
            .collect()
    }

    /// The keys of a yield curve's points to show.
    fn points(&mut self) -> Vec<String> {
        let point = self.request.dimensions.last();
        let keys = point.map(|point| point.keys()).unwrap_or_default();

        let kept = abridge::evenly(keys.len(), self.room.limit(MOST_POINTS));
        self.abridgement.record(kept.len(), keys.len(), "points");

        kept.into_iter().map(|index| keys[index].clone()).collect()
    }
}
