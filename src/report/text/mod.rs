//! Output that is read as text: in a terminal, or as Markdown.

mod closing;
mod explain;
mod fit;
pub mod markdown;
mod table;
pub mod terminal;
mod wrap;

pub use closing::closing_lines;
pub use explain::explain;
pub use fit::blocks_of;
pub use table::plain_table;
pub use wrap::{paragraph, printable};
