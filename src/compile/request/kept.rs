//! What `keep` asks of each case.

use super::header::{Header, Kept};
use crate::compile::Compiler;
use crate::compile::declare::RequestBlock;
use crate::compile::reporter::Checked;

impl Compiler<'_> {
    /// `keep` is read once, but each scenario may state the settings that its quantities need.
    pub(super) fn check_kept(&mut self, block: &RequestBlock, header: &Header) -> Checked<()> {
        let Some(listed) = block.settings.get("keep") else {
            return Ok(());
        };

        for kept in header.keep.iter().flatten() {
            if let Kept::Measure(_, quantity) = kept {
                self.check_is_defined(*quantity, listed.span)?;
            }
        }
        Ok(())
    }
}
