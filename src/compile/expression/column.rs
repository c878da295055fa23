//! Lists that are columns of a table with ages, and so are matched to the stock's ages and not
//! taken in order.

use std::rc::Rc;

use crate::compile::Compiler;
use crate::compile::reporter::{Checked, warning};
use crate::compile::value::{Located, Operation, Sheet, TableAges, Unit, Value};
use crate::diagnostic::{Diagnostic, Span, Warning};
use crate::model::Structure;

impl Compiler<'_> {
    /// A list with a cell for each of `rows`, which remembers their ages if they are rows of a
    /// table that has some.
    pub(super) fn column_of(
        &mut self,
        rows: &[Located],
        cells: Vec<Located>,
        span: Span,
    ) -> Checked<Located> {
        let ages: Option<Vec<usize>> = rows.iter().map(age_of_row).collect();

        match (ages, rows.first().map(|row| &row.value)) {
            (Some(ages), Some(Value::Row(sheet, _))) => {
                self.list_with_ages(sheet, &ages, cells, span)
            }
            _ => self.list(cells, span),
        }
    }

    /// `ages` has one for each cell, in any order.
    pub(super) fn list_with_ages(
        &mut self,
        sheet: &Sheet,
        ages: &[usize],
        cells: Vec<Located>,
        span: Span,
    ) -> Checked<Located> {
        let mut order: Vec<usize> = (0..ages.len()).collect();
        order.sort_by_key(|&row| ages[row]);

        let youngest_first = order.iter().map(|&row| cells[row].clone());
        let sorted = (!ages.is_sorted())
            .then(|| self.list(youngest_first.collect(), span))
            .transpose()?;

        let ages = order.iter().map(|&row| ages[row]).collect();
        self.list_by_age(
            cells,
            Some(TableAges {
                file: sheet.file.as_str().into(),
                ages,
                sorted,
            }),
            span,
        )
    }

    /// The ages of the result of an operation on lists. Any list that is no column is taken to be
    /// in order of age.
    pub(super) fn ages_after(
        &mut self,
        operation: Operation,
        operands: &[Located],
        span: Span,
    ) -> Checked<Option<TableAges>> {
        let mut tables = operands
            .iter()
            .filter_map(|operand| operand.value.table_ages());
        let Some(first) = tables.clone().next() else {
            return Ok(None);
        };

        if let Some(other) = tables.clone().find(|other| other.ages != first.ages) {
            let message = format!(
                "{} and {} are for different ages, but are paired row by row",
                first.file, other.file
            );
            let help = "give both tables the same ages";
            self.warn(warning(Warning::TableAges, message, span, "").help(help));
        }

        // A sorted list has no sorted twin of its own, so this goes no deeper.
        let youngest_first: Vec<Located> = operands
            .iter()
            .map(|operand| operand.youngest_first().clone())
            .collect();
        let is_sorted = tables.all(|table| table.sorted.is_none());
        let sorted = (!is_sorted)
            .then(|| self.apply(operation, &youngest_first, span))
            .transpose()?;

        Ok(Some(TableAges {
            file: first.file.clone(),
            ages: Rc::clone(&first.ages),
            sorted,
        }))
    }

    /// The values of a list for the stock's ages, as far as its table can say.
    pub fn matched_to_ages(&mut self, list: &Located, structure: Structure) -> Checked<Located> {
        let Some(table) = list.value.table_ages() else {
            return Ok(list.clone());
        };

        let first = structure.first_age;
        let last = structure.first_age + structure.ages - 1;
        let cells = list.youngest_first().items();

        let rows = table.ages.partition_point(|&age| age < first)
            ..table.ages.partition_point(|&age| age <= last);
        let is_matched = table.ages[rows.clone()].iter().copied().eq(first..=last);

        if is_matched {
            let counts_fish =
                matches!(&cells[0].value, Value::Scalar(cell) if cell.unit == Unit::FISH);

            if counts_fish && structure.plus_group && rows.end < cells.len() {
                self.warn(left_out_of_the_plus_group(table, last, list.span));
            }
        } else if cells.len() == structure.ages {
            self.warn(taken_as_other_ages(table, [first, last], list.span));
        }

        let taken = if is_matched { &cells[rows] } else { cells };
        Ok(list.with(self.list(taken.to_vec(), list.span)?.value))
    }
}

fn age_of_row(row: &Located) -> Option<usize> {
    match &row.value {
        Value::Row(sheet, row) => sheet.age_in(*row),
        _ => None,
    }
}

fn left_out_of_the_plus_group(table: &TableAges, last: usize, span: Span) -> Diagnostic {
    let file = &table.file;
    let message = format!("the fish over age {last} in {file} are left out of the plus group");
    let help =
        format!("add them to the row for age {last}, or give the stock all the table's ages");

    warning(Warning::TableAges, message, span, "").help(help)
}

fn taken_as_other_ages(table: &TableAges, [first, last]: [usize; 2], span: Span) -> Diagnostic {
    let (youngest, oldest) = (table.ages[0], table.ages[table.ages.len() - 1]);
    let message = format!(
        "{} has ages {youngest} to {oldest}, but its rows are taken as the stock's ages {first} to \
         {last}",
        table.file
    );
    let help = "give the table one row for each of the stock's `ages`";

    warning(Warning::TableAges, message, span, "other ages").help(help)
}
