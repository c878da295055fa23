//! `rows("file.csv")` and `column("file.csv", name = "m")`

use std::rc::Rc;

use super::arguments::Call;
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, Reported};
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
