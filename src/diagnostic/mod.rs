//! Messages that point into the user's files.

mod excerpt;
mod message;
mod render;
mod source;
mod span;
mod suggest;
mod warning;

pub use message::{Diagnostic, Severity};
pub use render::render;
pub use source::Sources;
pub use span::{FileId, Span};
pub use suggest::nearest_name;
pub use warning::Warning;
