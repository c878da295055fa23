//! Laying a table's values out by its rows and columns.

use std::collections::BTreeMap;

use super::cell::{Cell, legend};
use super::{Grid, Row, RowLabel};
use crate::ir::{Axis, RowOrder, Selection, Table};
use crate::report::cube::{Cube, Datum, REQUEST, SCENARIO, combinations};
use crate::results::Results;

impl Grid {
    pub fn of(table: &Table, results: &Results, previous: Option<&Results>) -> Self {
        let mut cube = cube_of(table, results);
        if let Some(previous) = previous {
            cube.mark_changes(&cube_of(table, previous));
        }

        let layout = Layout::new(table, &cube);
        let columns = combinations(&cube.data, &layout.columns);
        let names = layout.sweep_names();
        let mut grid = Self {
            caption: layout.caption(),
            stub: layout.stub(),
            columns: columns
                .iter()
                .map(|levels| layout.headings(levels, &names))
                .collect(),
            name_depths: names.iter().map(|name| name.depth).collect(),
            rows: layout.rows(&columns),
            interval: cube.interval,
            notes: Vec::new(),
        };

        grid.notes = legend(&Vec::from_iter(grid.cells()), cube.interval);
        if table.baseline.is_some() && compares_medians(table, results) {
            let note = "With replicates, it is the medians that are compared.";
            grid.notes.push(note.into());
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
    let cube = Cube::gather(results, &table.selection, &axes(table));
    cube.data.iter().any(|datum| datum.value.is_median())
}

/// Whether the user has a heading for any `request.scenario`.
fn names_pairs(selection: &Selection) -> bool {
    selection.requests.iter().any(|request| {
        let prefix = format!("{}.", request.to_lowercase());
        selection
            .headings
            .iter()
            .any(|(key, _)| key.starts_with(&prefix))
    })
}

/// Which factors of the cube run down and across.
struct Layout<'a> {
    cube: &'a Cube,
    table: &'a Table,
    rows: Vec<usize>,
    columns: Vec<usize>,
    names_pairs: bool,
}

/// A row of headings that names a sweep, whose bare numbers would mean nothing.
struct SweepName<'a> {
    depth: usize,
    title: &'a str,
}

struct RowData<'a> {
    levels: Vec<usize>,
    data: Vec<&'a Datum>,
}

impl<'a> Layout<'a> {
    /// An axis that the table does not place, but that has several values, is given a place, so no
    /// two values meet.
    fn new(table: &'a Table, cube: &'a Cube) -> Self {
        let mut rows = cube.factors_of(&table.rows);
        let mut columns = cube.factors_of(&table.columns);

        let mut outer = Vec::new();
        for factor in cube.left_over(&[&rows[..], &columns].concat()) {
            match cube.factors[factor].axis {
                Axis::Quantity => columns.insert(0, factor),
                Axis::Request | Axis::Scenario | Axis::Swept(_) => outer.push(factor),
                _ => rows.push(factor),
            }
        }
        rows.splice(0..0, outer);

        if columns.is_empty() && !rows.contains(&cube.quantity_factor()) {
            columns.push(cube.quantity_factor());
        }

        Self {
            cube,
            table,
            rows,
            columns,
            names_pairs: names_pairs(&table.selection),
        }
    }

    /// The factors that share a heading: one each, but for a request and scenario that the user
    /// names as a pair.
    fn tiers<'b>(&self, factors: &'b [usize]) -> impl Iterator<Item = &'b [usize]> {
        factors.chunk_by(|&one, &other| self.names_pairs && one == REQUEST && other == SCENARIO)
    }

    fn stub(&self) -> Vec<String> {
        let mut titles = Vec::new();
        for tier in self.tiers(&self.rows) {
            match self.cube.factors[tier[tier.len() - 1]].title.as_str() {
                "quantity" => titles.push(String::new()),
                title => titles.push(title.to_owned()),
            }
        }
        titles
    }

    /// One label for each tier.
    fn labels(&self, factors: &[usize], levels: &[usize]) -> Vec<String> {
        let mut labels = Vec::new();
        let mut start = 0;
        for tier in self.tiers(factors) {
            labels.push(match *tier {
                [factor] => self.cube.factors[factor].label(levels[start]).to_owned(),
                _ => self.pair_label(levels[start], levels[start + 1]),
            });
            start += tier.len();
        }
        labels
    }

    fn pair_label(&self, request: usize, scenario: usize) -> String {
        let requests = &self.cube.factors[REQUEST];
        let scenarios = &self.cube.factors[SCENARIO];

        let key = format!("{}.{}", requests.key(request), scenarios.key(scenario));
        match self.table.selection.heading(&key) {
            Some(heading) => heading.to_owned(),
            None => format!("{}, {}", requests.label(request), scenarios.label(scenario)),
        }
    }

    /// Of the column with these levels.
    fn headings(&self, levels: &[usize], names: &[SweepName]) -> Vec<String> {
        if self.columns.is_empty() {
            return vec!["value".to_owned()];
        }

        let mut headings = self.labels(&self.columns, levels);
        for name in names {
            let has_value = !headings[name.depth].is_empty();
            let title = if has_value { name.title } else { "" };
            headings.insert(name.depth, title.to_owned());
        }
        headings
    }

    fn sweep_names(&self) -> Vec<SweepName<'a>> {
        let mut names = Vec::new();
        for (depth, tier) in self.tiers(&self.columns).enumerate() {
            let factor = &self.cube.factors[tier[0]];
            let mut levels = self.cube.levels_in_use(tier[0]).into_iter();
            if levels.any(|level| factor.phrase(level) != factor.label(level)) {
                names.push(SweepName {
                    depth: depth + names.len(),
                    title: &factor.title,
                });
            }
        }
        names
    }

    fn caption(&self) -> String {
        let shown = [&self.rows[..], &self.columns].concat();
        let mut parts = Vec::new();

        if !shown.contains(&self.cube.quantity_factor())
            && let Some(datum) = self.cube.data.first()
        {
            parts.push(self.cube.measure_of(datum).heading.clone());
        }

        if let Some(baseline) = &self.table.baseline {
            let heading = self.table.selection.heading(&baseline.key);
            let label = heading.unwrap_or(&baseline.label);
            if baseline.ratio {
                parts.push(format!("ratio to {label}"));
            } else {
                parts.push(format!("difference from {label}"));
            }
        }

        parts.extend(self.cube.context(&shown));
        parts.join("; ")
    }

    fn rows(&self, columns: &[Vec<usize>]) -> Vec<Row> {
        let mut by_levels: BTreeMap<Vec<usize>, Vec<&Datum>> = BTreeMap::new();
        for datum in &self.cube.data {
            let levels = datum.levels_of(&self.rows);
            by_levels.entry(levels).or_default().push(datum);
        }

        let mut ordered: Vec<_> = by_levels
            .into_iter()
            .map(|(levels, data)| RowData { levels, data })
            .collect();
        if let Some(order) = self.table.order {
            self.sort(&mut ordered, order);
        }

        let mut rows = Vec::with_capacity(ordered.len());
        let mut above: &[usize] = &[];
        for row in &ordered {
            rows.push(Row {
                labels: self.row_labels(&row.levels, above),
                cells: self.cells(&row.data, columns),
            });
            above = &row.levels;
        }
        rows
    }

    fn row_labels(&self, levels: &[usize], above: &[usize]) -> Vec<RowLabel> {
        let mut labels = Vec::new();
        let mut end = 0;
        for (tier, text) in self.tiers(&self.rows).zip(self.labels(&self.rows, levels)) {
            end += tier.len();
            let repeated = above.starts_with(&levels[..end]);
            labels.push(RowLabel { text, repeated });
        }
        labels
    }

    fn cells(&self, data: &[&Datum], columns: &[Vec<usize>]) -> Vec<Option<Cell>> {
        let mut cells = vec![None; columns.len()];
        for datum in data {
            if let Ok(column) = columns.binary_search(&datum.levels_of(&self.columns)) {
                cells[column] = Some(Cell {
                    value: datum.value,
                    style: self.cube.measure_of(datum).style,
                });
            }
        }
        cells
    }

    /// Sorts the innermost labels by the value's leftmost column.
    fn sort(&self, rows: &mut [RowData], order: RowOrder) {
        let innermost = self.tiers(&self.rows).last().map_or(0, <[usize]>::len);
        let outer = self.rows.len() - innermost;

        let of_value = self
            .cube
            .data
            .iter()
            .filter(|datum| datum.quantity() == order.value);
        let Some(leftmost) = of_value.map(|datum| datum.levels_of(&self.columns)).min() else {
            return;
        };

        rows.sort_by(|one, other| {
            let [rank, other_rank] = [one, other].map(|row| self.rank(row, &leftmost, order));
            let by_outer = one.levels[..outer].cmp(&other.levels[..outer]);
            by_outer.then(rank.total_cmp(&other_rank))
        });
    }

    /// A row with no number in the column goes last.
    fn rank(&self, row: &RowData, column: &[usize], order: RowOrder) -> f64 {
        let datum = row.data.iter().find(|datum| {
            datum.quantity() == order.value && datum.levels_of(&self.columns) == column
        });
        let Some(number) = datum.and_then(|datum| datum.value.number()) else {
            return f64::INFINITY;
        };

        // Solved values that agree but for the solver's tolerance keep their order.
        let rounded = format!("{number:.7e}").parse().unwrap_or(number);
        if order.descending { -rounded } else { rounded }
    }
}
