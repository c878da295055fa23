//! The steps of parsing: make the text plain, match the grammar, and read the pairs into a tree.

use pest::Parser;

use super::grammar::{Grammar, Rule};
use super::plain::Plain;
use super::reader::Reader;
use super::tree::{Expression, File};
use crate::diagnostic::{Diagnostic, FileId};
use crate::limits;

/// The tree of a whole file, and its syntax errors in order. What could not be read is `Broken` in
/// the tree.
pub fn parse(file: FileId, text: &str) -> (File, Vec<Diagnostic>) {
    let plain = Plain::of(file, text);
    let mut reader = Reader::new(file, text, &plain.text, plain.errors);

    let entries = match Grammar::parse(Rule::file, &plain.text) {
        Ok(pairs) => reader.entries(pairs),
        Err(error) => {
            reader.report_mistake(0..plain.text.len(), &error);
            Vec::new()
        }
    };

    let comments = plain.comments;
    (File { entries, comments }, in_order(reader.errors))
}

/// One value on its own, as `--set` gives it.
pub fn parse_expression(file: FileId, text: &str) -> Result<Expression, Vec<Diagnostic>> {
    let plain = Plain::of(file, text);
    if !plain.errors.is_empty() {
        return Err(in_order(plain.errors));
    }

    let mut reader = Reader::new(file, text, &plain.text, Vec::new());
    match Grammar::parse(Rule::lone_expression, &plain.text) {
        Ok(mut pairs) => {
            let expression = reader.next_expression(&mut pairs);
            if reader.errors.is_empty() {
                return Ok(expression);
            }
        }
        Err(error) => reader.report_mistake_in_value(&error),
    }

    Err(in_order(reader.errors))
}

fn in_order(mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    errors.sort_by_key(|error| error.labels.first().map(|(span, _)| span.start));

    let limit = limits::SYNTAX_ERRORS;
    if errors.len() > limit {
        let message = format!("only the first {limit} syntax errors are shown");
        errors.truncate(limit);
        errors.push(Diagnostic::error(message).help("check that this is a .msy file"));
    }

    errors
}
