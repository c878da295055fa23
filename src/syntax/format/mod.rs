//! The canonical layout. Lines break by the kind and count of entries, never by their width, so
//! that a changed value changes one line.

mod expressions;
mod page;
mod statements;
#[cfg(test)]
mod tests;

use super::parse::parse;
use crate::diagnostic::{Diagnostic, FileId};
use page::Page;

/// The text in the canonical layout, or its syntax errors. Their spans lie in the first file of a
/// `Sources`.
pub fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    let (file, errors) = parse(FileId::default(), text);
    if !errors.is_empty() {
        return Err(errors);
    }

    let mut page = Page::new(text, &file.comments);
    page.entries(&file.entries);
    Ok(page.finish())
}
