//! The stock, its areas and sexes, and the fleets.

use super::{Declarations, PARTS, PartName, Settings};
use crate::compile::reporter::{Reporter, error};
use crate::limits;
use crate::syntax::tree::{Block, BlockKind, Expression, ExpressionKind, Name};

pub const STOCK_SETTINGS: [&str; 28] = [
    "ages",
    "plus_group",
    "areas",
    "sexes",
    "natural_mortality",
    "extra_mortality",
    "length",
    "length_sd",
    "length_cv",
    "length_bins",
    "weight",
    "stock_weight",
    "maturity",
    "female_share",
    "males_in_ssb",
    "fecundity",
    "spawning_time",
    "sex_change",
    "movement",
    "recruitment",
    "recruit_share",
    "recruit_female_share",
    "recruit_multiplier",
    "given_recruits",
    "start_year",
    "numbers",
    "history",
    "max_f",
];

pub const FLEET_SETTINGS: [&str; 7] = [
    "area",
    "selectivity",
    "retention",
    "release_mortality",
    "f",
    "landed_weight",
    "discard_weight",
];

pub const SELECTIVITY_SETTINGS: [&str; 2] = ["age", "length"];

pub const SEXES: [&str; 2] = ["female", "male"];

impl<'a> Declarations<'a> {
    pub(super) fn add_stock(&mut self, block: &'a Block, reporter: &mut Reporter) {
        if let Some(earlier) = &self.stock {
            let error = error("a run has only one stock", block.name.span, "the second");
            let help =
                "put each stock in a file of its own, or sweep over the rows of a table of species";
            reporter.report(error.at(earlier.name().span, "the first").help(help));
            return;
        }
        super::names::check_reserved(&block.name, reporter);
        let settings = Settings::read(block, &STOCK_SETTINGS, |_| false, reporter);
        if let Some(areas) = settings.get("areas") {
            self.add_areas(areas, reporter);
        }
        if let Some(sexes) = settings.get("sexes") {
            self.add_sexes(sexes, reporter);
        }
        self.stock = Some(settings);
    }

    fn add_areas(&mut self, areas: &'a Expression, reporter: &mut Reporter) {
        let names = self.listed_names(areas, "areas = [east, west]", reporter);
        if names.len() > limits::AREAS {
            let message = format!(
                "the stock has {} areas; the limit is {}",
                names.len(),
                limits::AREAS
            );
            reporter.report(error(message, areas.span, "too many").help("join some of them"));
            self.layout_is_broken = true;
        }
        for name in names {
            if self
                .parts
                .declare(name, PartName::Area(self.areas.len()), PARTS, reporter)
            {
                self.areas.push(name);
            } else {
                self.layout_is_broken = true;
            }
        }
    }

    fn add_sexes(&mut self, sexes: &'a Expression, reporter: &mut Reporter) {
        let names = self.listed_names(sexes, "sexes = [female, male]", reporter);
        let mut keys: Vec<_> = names.iter().map(|name| name.key.as_str()).collect();
        keys.sort_unstable();
        self.sexes = 2;
        if !keys.is_empty() && keys != SEXES {
            let help = "write `sexes = [female, male]`, or leave it out for a stock with the sexes combined";
            reporter.report(error("the sexes are `female` and `male`", sexes.span, "").help(help));
            self.layout_is_broken = true;
        }
    }

    /// Empty where the expression is anything else.
    fn listed_names(
        &mut self,
        list: &'a Expression,
        example: &str,
        reporter: &mut Reporter,
    ) -> Vec<&'a Name> {
        let name = |item: &'a Expression| {
            if let ExpressionKind::Name(name) = &item.kind {
                Some(name)
            } else {
                None
            }
        };
        let names = match &list.kind {
            ExpressionKind::List(items) => items
                .iter()
                .map(name)
                .collect::<Option<Vec<_>>>()
                .unwrap_or_default(),
            _ => Vec::new(),
        };
        if names.is_empty() && !matches!(list.kind, ExpressionKind::Broken) {
            reporter.report(
                error("this must be a list of names", list.span, "")
                    .help(format!("write `{example}`")),
            );
        }
        self.layout_is_broken |= names.is_empty();
        self.complete &= !names.is_empty();
        names
    }

    pub(super) fn add_fleet(&mut self, block: &'a Block, reporter: &mut Reporter) {
        if self.fleets.len() == limits::FLEETS {
            if std::mem::take(&mut self.complete) {
                let message = format!("there are more fleets than the limit of {}", limits::FLEETS);
                reporter.report(
                    error(message, block.name.span, "one too many").help("join some of them"),
                );
            }
        } else if self.parts.declare(
            &block.name,
            PartName::Fleet(self.fleets.len()),
            PARTS,
            reporter,
        ) {
            self.fleets
                .push(Settings::read(block, &FLEET_SETTINGS, |_| false, reporter));
        }
    }

    pub fn is_directed(&self, fleet: usize) -> bool {
        self.fleets[fleet].block.kind == BlockKind::Fleet
    }

    pub fn area_count(&self) -> usize {
        self.areas.len().max(1)
    }

    pub fn area_named(&self, key: &str) -> Option<usize> {
        if let Some(PartName::Area(area)) = self.parts.get(key) {
            Some(area)
        } else {
            None
        }
    }

    pub fn area_names(&self) -> Vec<&'a str> {
        self.areas.iter().map(|name| name.text.as_str()).collect()
    }
}
