//! From text to a tree with spans and comments, and back.

mod acceptances;
mod brackets;
mod commas;
mod expressions;
mod format;
mod lists;
mod mistakes;
mod operators;
mod plain;
mod reader;
mod statements;
#[cfg(test)]
mod tests;
pub mod tree;
mod words;

use pest::Parser;

use crate::diagnostic::{Diagnostic, FileId};
use crate::limits;
pub use acceptances::acceptances;
pub use format::format;
pub use operators::symbol;
use plain::Plain;
use reader::Reader;
pub use words::block_word;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/msy.pest"]
struct Grammar;

/// The tree of a whole file, and its syntax errors in order. What could not be read is `Broken` in the tree.
pub fn parse(file: FileId, text: &str) -> (tree::File, Vec<Diagnostic>) {
    let Plain {
        text: plain,
        comments,
        errors,
    } = Plain::of(file, text);
    let mut reader = Reader {
        file,
        source: text,
        plain: &plain,
        errors,
        depth: 0,
        presenting: false,
    };
    let entries = match Grammar::parse(Rule::file, &plain) {
        Ok(pairs) => reader.entries(pairs),
        Err(error) => {
            reader.report_mistake(0..plain.len(), &error);
            Vec::new()
        }
    };
    (tree::File { entries, comments }, in_order(reader.errors))
}

/// One value on its own, as `--set` gives it.
pub fn parse_expression(file: FileId, text: &str) -> Result<tree::Expression, Vec<Diagnostic>> {
    let Plain {
        text: plain,
        errors,
        ..
    } = Plain::of(file, text);
    if !errors.is_empty() {
        return Err(in_order(errors));
    }
    let mut reader = Reader {
        file,
        source: text,
        plain: &plain,
        errors,
        depth: 0,
        presenting: false,
    };
    match Grammar::parse(Rule::lone_expression, &plain) {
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
    if errors.len() > limits::SYNTAX_ERRORS {
        errors.truncate(limits::SYNTAX_ERRORS);
        let message = format!(
            "only the first {} syntax errors are shown",
            limits::SYNTAX_ERRORS
        );
        errors.push(Diagnostic::error(message).help("check that this is a .msy file"));
    }
    errors
}
