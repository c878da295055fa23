//! What the reader has asked to see.

use super::words::same_name;
use crate::results::Results;

/// How results are shown. CSV and JSON hold everything, whatever is set here.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// Every quantity, and results by area, group and fleet.
    pub detail: bool,
    pub colour: bool,
    /// The reader sees the messages anyway, on the same screen or page.
    pub messages_are_shown: bool,
    /// The results of the run before, against which changed values are marked.
    pub previous: Option<&'a Results>,
    /// The names of the requests, tables and plots to show; empty for all.
    pub only: &'a [String],
}

impl Options<'_> {
    pub(super) fn wants(&self, name: &str) -> bool {
        self.only.is_empty() || self.names(name)
    }

    pub(super) fn wants_all(&self, names: &[String]) -> bool {
        names.iter().all(|name| self.wants(name))
    }

    /// Whether a network or a decision stands in for the request. One that is asked for by name is
    /// shown all the same.
    pub(super) fn is_summed_up(&self, request: &String, results: &Results) -> bool {
        results.presentation.analysed.contains(request) && !self.names(request)
    }

    fn names(&self, name: &str) -> bool {
        self.only.iter().any(|wanted| same_name(wanted, name))
    }
}
