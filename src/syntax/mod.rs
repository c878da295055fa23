//! From text to a tree with spans and comments, and back.

mod acceptances;
mod brackets;
mod commas;
mod draft;
mod expressions;
mod format;
mod grammar;
mod lists;
mod mistakes;
mod numbers;
mod operators;
mod parse;
mod plain;
mod reader;
mod recovery;
mod statements;
#[cfg(test)]
mod tests;
pub mod tree;
mod words;

pub use acceptances::acceptances;
pub use format::format;
pub use operators::symbol;
pub use parse::{parse, parse_expression};
pub use words::block_word;
