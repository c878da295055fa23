//! Laying a table's values out by its rows and columns.

use std::collections::{BTreeMap, BTreeSet};

use super::{Cell, Grid, Row, RowLabel};
use crate::ir::{Axis, RowOrder, Selection, Table};
use crate::report::cube::{Cube, Fact, REQUEST, SCENARIO};
use crate::results::Results;

impl Grid {
    pub fn of(table: &Table, results: &Results, previous: Option<&Results>) -> Self {
        let mut cube = cube_of(table, results);
        if let Some(previous) = previous {
            cube.mark_changes(&cube_of(table, previous));
        }
        let layout = Layout::new(table, &cube);
        let columns: BTreeSet<_> = cube
            .facts
            .iter()
            .map(|fact| key(fact, &layout.columns))
            .collect();
        let columns: Vec<_> = columns.into_iter().collect();
        let mut grid = Self {
            caption: layout.caption(table),
            stub: layout
                .tiers(&layout.rows)
                .map(|tier| layout.title(tier))
                .collect(),
            columns: layout.headings(&columns),
            naming: layout.naming().iter().map(|&(depth, _)| depth).collect(),
            rows: layout.rows(&columns, table.order),
            notes: Vec::new(),
        };
        grid.notes = grid.legend();
        if table.baseline.is_some() && compares_medians(table, results) {
            grid.notes
                .push("With replicates, it is the medians that are compared.".into());
        }
        grid
    }
}

fn axes(table: &Table) -> Vec<Axis> {
    [&table.rows[..], &table.columns].concat()
}

fn cube_of(table: &Table, results: &Results) -> Cube {
    match &table.baseline {
        Some(baseline) => Cube::against(results, &table.selection, &axes(table), baseline),
        None => Cube::gather(results, &table.selection, &axes(table)),
    }
}

fn compares_medians(table: &Table, results: &Results) -> bool {
    Cube::gather(results, &table.selection, &axes(table))
        .facts
        .iter()
        .any(|fact| fact.value.spread.is_some())
}

fn key(fact: &Fact, sides: &[usize]) -> Vec<usize> {
    sides.iter().map(|&side| fact.place[side]).collect()
}

/// Which sides of the cube run down and across.
struct Layout<'a> {
    cube: &'a Cube,
    selection: &'a Selection,
    rows: Vec<usize>,
    columns: Vec<usize>,
}

impl<'a> Layout<'a> {
    /// An axis that the table does not place, but that has several values, is given a place, so no two values meet.
    fn new(table: &'a Table, cube: &'a Cube) -> Self {
        let sides = |axes: &[Axis]| {
            axes.iter()
                .filter_map(|axis| cube.side_of(axis))
                .collect::<Vec<_>>()
        };
        let (mut rows, mut columns) = (sides(&table.rows), sides(&table.columns));
        let mut outer = Vec::new();
        for side in cube.left_over(&[&rows[..], &columns].concat()) {
            match cube.sides[side].axis {
                Axis::Quantity => columns.insert(0, side),
                Axis::Request | Axis::Scenario | Axis::Swept(_) => outer.push(side),
                _ => rows.push(side),
            }
        }
        rows.splice(0..0, outer);
        if columns.is_empty() && !rows.contains(&cube.quantity_side()) {
            columns.push(cube.quantity_side());
        }
        Self {
            cube,
            selection: &table.selection,
            rows,
            columns,
        }
    }

    /// The sides that share a heading: one each, but for a request and scenario that the user names as a pair.
    fn tiers(&self, sides: &'a [usize]) -> impl Iterator<Item = &'a [usize]> {
        let requests = &self.selection.requests;
        let names_pair = |key: &str| {
            requests
                .iter()
                .any(|request| key.starts_with(&format!("{}.", request.to_lowercase())))
        };
        let paired = self
            .selection
            .headings
            .iter()
            .any(|(key, _)| names_pair(key));
        let axis = |side: usize| &self.cube.sides[side].axis;
        sides.chunk_by(move |&one, &other| {
            paired && (axis(one), axis(other)) == (&Axis::Request, &Axis::Scenario)
        })
    }

    fn title(&self, tier: &[usize]) -> String {
        let side = &self.cube.sides[tier[tier.len() - 1]];
        if side.title == "quantity" {
            String::new()
        } else {
            side.title.clone()
        }
    }

    /// One label for each tier.
    fn labels(&self, sides: &'a [usize], mut places: &[usize]) -> Vec<String> {
        let label = |tier: &[usize]| {
            let (own, rest) = places.split_at(tier.len());
            places = rest;
            match (tier, own) {
                (&[side], &[place]) => self.cube.sides[side].label(place).to_owned(),
                _ => self.pair_label(own[0], own[1]),
            }
        };
        self.tiers(sides).map(label).collect()
    }

    fn pair_label(&self, request: usize, scenario: usize) -> String {
        let (requests, scenarios) = (&self.cube.sides[REQUEST], &self.cube.sides[SCENARIO]);
        let own = self.selection.heading(&format!(
            "{}.{}",
            requests.key(request),
            scenarios.key(scenario)
        ));
        own.map_or_else(
            || format!("{}, {}", requests.label(request), scenarios.label(scenario)),
            str::to_owned,
        )
    }

    fn headings(&'a self, columns: &[Vec<usize>]) -> Vec<Vec<String>> {
        if self.columns.is_empty() {
            return vec![vec!["value".to_owned()]; columns.len()];
        }
        let naming = self.naming();
        let headings = |places: &Vec<usize>| {
            let mut headings = self.labels(&self.columns, places);
            for &(depth, side) in &naming {
                let title = if headings[depth].is_empty() {
                    ""
                } else {
                    &self.cube.sides[side].title
                };
                headings.insert(depth, title.to_owned());
            }
            headings
        };
        columns.iter().map(headings).collect()
    }

    /// The depth of each heading that names a sweep, whose bare numbers would mean nothing, and its side.
    fn naming(&'a self) -> Vec<(usize, usize)> {
        let needs_name = |side: usize| {
            let own = &self.cube.sides[side];
            self.cube
                .used(side)
                .into_iter()
                .any(|place| own.phrase(place) != own.label(place))
        };
        let named = self
            .tiers(&self.columns)
            .enumerate()
            .filter(|(_, tier)| needs_name(tier[0]));
        named
            .enumerate()
            .map(|(above, (depth, tier))| (depth + above, tier[0]))
            .collect()
    }

    fn caption(&self, table: &Table) -> String {
        let taken = [&self.rows[..], &self.columns].concat();
        let value = self
            .cube
            .facts
            .first()
            .filter(|_| !taken.contains(&self.cube.quantity_side()));
        let value = value.map(|fact| self.cube.measure_of(fact).heading.clone());
        let comparison = table.baseline.as_ref().map(|baseline| {
            let words = if baseline.ratio {
                "ratio to"
            } else {
                "difference from"
            };
            format!(
                "{words} {}",
                self.selection
                    .heading(&baseline.key)
                    .unwrap_or(&baseline.label)
            )
        });
        value
            .into_iter()
            .chain(comparison)
            .chain(self.cube.context(&taken))
            .collect::<Vec<_>>()
            .join("; ")
    }

    fn rows(&'a self, columns: &[Vec<usize>], order: Option<RowOrder>) -> Vec<Row> {
        let mut by_row: BTreeMap<Vec<usize>, Vec<&Fact>> = BTreeMap::new();
        for fact in &self.cube.facts {
            by_row.entry(key(fact, &self.rows)).or_default().push(fact);
        }
        let mut by_row: Vec<_> = by_row.into_iter().collect();
        if let Some(order) = order {
            self.sort(&mut by_row, order);
        }
        let mut above: &[usize] = &[];
        let mut rows = Vec::with_capacity(by_row.len());
        for (places, facts) in &by_row {
            let shared = places
                .iter()
                .zip(above)
                .take_while(|(own, other)| own == other)
                .count();
            rows.push(Row {
                labels: self.row_labels(places, shared),
                cells: self.cells(facts, columns),
            });
            above = places;
        }
        rows
    }

    /// The first `shared` places are those of the row above.
    fn row_labels(&'a self, places: &[usize], shared: usize) -> Vec<RowLabel> {
        let ends = self.tiers(&self.rows).scan(0, |end, tier| {
            *end += tier.len();
            Some(*end)
        });
        let labels = self.labels(&self.rows, places).into_iter().zip(ends);
        labels
            .map(|(text, end)| RowLabel {
                text,
                repeated: end <= shared,
            })
            .collect()
    }

    fn cells(&self, facts: &[&Fact], columns: &[Vec<usize>]) -> Vec<Option<Cell>> {
        let mut cells = vec![None; columns.len()];
        for fact in facts {
            if let Ok(column) = columns.binary_search(&key(fact, &self.columns)) {
                cells[column] = Some(Cell {
                    value: fact.value,
                    style: self.cube.measure_of(fact).style,
                });
            }
        }
        cells
    }

    /// Sorts the innermost labels by the value's leftmost column. Rows with no number there go last.
    fn sort(&'a self, rows: &mut [(Vec<usize>, Vec<&Fact>)], order: RowOrder) {
        let outer = self.rows.len() - self.tiers(&self.rows).last().map_or(0, <[usize]>::len);
        let is_key = |fact: &&Fact| fact.place[self.cube.quantity_side()] == order.value;
        let leftmost = self
            .cube
            .facts
            .iter()
            .filter(is_key)
            .map(|fact| key(fact, &self.columns))
            .min();
        let rank = |facts: &[&Fact]| {
            let fact = facts
                .iter()
                .find(|fact| is_key(fact) && Some(key(fact, &self.columns)) == leftmost);
            let number = fact.and_then(|fact| fact.value.reading.number());
            // Solved values that agree but for the solver's tolerance keep their order.
            let number = number.and_then(|number| format!("{number:.7e}").parse::<f64>().ok());
            number.map_or(f64::INFINITY, |number| {
                if order.descending { -number } else { number }
            })
        };
        rows.sort_by(|one, other| {
            one.0[..outer]
                .cmp(&other.0[..outer])
                .then(rank(&one.1).total_cmp(&rank(&other.1)))
        });
    }
}
