//! `rows("file.csv")`, `column("file.csv", name = "m")` and `columns(row, first = "a", last = "z")`

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::arguments::Call;
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, Reported, error};
use crate::compile::value::{Located, Sheet, Value};
use crate::diagnostic::Span;
use crate::limits;
use crate::syntax::tree::Expression;

impl<'a> Compiler<'a> {
    pub(super) fn rows(&mut self, call: Call<'a>) -> Checked<Located> {
        let example = "rows(\"species.csv\")";
        let bound = self.bind(call, &["file", "sheet"], |index| index == 0, example)?;
        let sheet = self.sheet(bound[0].ok_or(Reported)?, bound[1])?;

        self.list(
            first_rows(&sheet, sheet.table.rows.len(), call.span),
            call.span,
        )
    }

    pub(super) fn column(&mut self, call: Call<'a>) -> Checked<Located> {
        let example = "column(\"ages.csv\", name = \"m\")";
        let bound = self.bind(call, &["file", "name", "sheet"], |index| index < 2, example)?;
        let name = bound[1].ok_or(Reported)?;

        let sheet = self.sheet(bound[0].ok_or(Reported)?, bound[2]);
        let heading = self.text(name)?;
        let sheet = sheet?;

        let column = sheet.column_named(&heading, name.span, &mut self.reporter)?;
        self.tables.note_column(call.span, &sheet, column);

        let rows = first_rows(&sheet, sheet.column_length(column), call.span);
        let cells = (0..rows.len()).map(|row| Located::of_cell(&sheet, row, column, call.span));
        self.column_of(&rows, cells.collect(), call.span)
    }

    /// A row's cells in a run of columns.
    pub(super) fn columns(&mut self, call: Call<'a>) -> Checked<Located> {
        let example = "columns(draw, first = \"n0\", last = \"n20\")";
        let bound = self.bind(call, &["row", "first", "last"], |_| true, example)?;
        let [Some(row), Some(first), Some(last)] = bound[..] else {
            return Err(Reported);
        };

        let row = self.evaluate(row)?;
        let Value::Row(sheet, row) = &row.value else {
            let help = "name one with a sweep, as in `sweep draw = rows(\"draws.csv\")`";
            return self.mismatch(&row, "a row of a table", Some(help));
        };

        let run = self.run_of_columns(sheet, first, last)?;
        self.tables.note_column(call.span, sheet, *run.start());

        let numbers = (run.clone()).map(|column| sheet.number(*row, column, call.span));
        let cells = numbers
            .map(|own| Value::Scalar(own).at(call.span))
            .collect();

        match sheet.ages_in_headings(run) {
            Some(ages) => self.list_with_ages(sheet, &ages, cells, call.span),
            None => self.list(cells, call.span),
        }
    }

    fn run_of_columns(
        &mut self,
        sheet: &Sheet,
        first: &'a Expression,
        last: &'a Expression,
    ) -> Checked<RangeInclusive<usize>> {
        let [start, end] = [first, last].map(|written| {
            let heading = self.text(written)?;
            sheet.column_named(&heading, written.span, &mut self.reporter)
        });
        let (start, end) = (start?, end?);

        if start > end {
            let [start, end] = [start, end].map(|column| &sheet.table.headers[column]);
            let message = format!("in {}, `{end}` comes before `{start}`", sheet.file);
            let error = error(message, last.span, "the last").at(first.span, "the first");
            return self.fail(error.help("a run of columns goes from left to right"));
        }

        Ok(start..=end)
    }

    fn sheet(&mut self, file: &'a Expression, name: Option<&'a Expression>) -> Checked<Rc<Sheet>> {
        let path = self.text(file);
        let name = name.map(|name| self.text(name)).transpose()?;

        self.tables.read(
            &path?,
            name.as_deref(),
            file.span,
            &mut self.budget,
            &mut self.reporter,
        )
    }
}

/// No more than it takes to pass the limit on a list.
fn first_rows(sheet: &Rc<Sheet>, count: usize, span: Span) -> Vec<Located> {
    let rows = 0..count.min(limits::LIST_VALUES);
    rows.map(|row| Value::Row(sheet.clone(), row).at(span))
        .collect()
}
