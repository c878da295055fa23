//! The stock, the ways it is divided, and the fleets.

use super::{Declarations, PARTS, PartName, Settings};
use crate::compile::reporter::{Reporter, error};
use crate::compile::tree::name_of;
use crate::ir::Quantity;
use crate::limits;
use crate::syntax::tree::{Block, Expression, ExpressionKind, Name};

pub const STOCK_SETTINGS: [&str; 39] = [
    "ages",
    "plus_group",
    "areas",
    "sexes",
    "seasons",
    "growth_groups",
    "catch_equation",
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
    "m_before_spawning",
    "f_before_spawning",
    "sex_change",
    "movement",
    "recruitment",
    "recruit_lag",
    "settlement_time",
    "recruit_share",
    "recruit_group_share",
    "recruit_female_share",
    "recruit_multiplier",
    "given_recruits",
    "start_year",
    "numbers",
    "history",
    "mean_f_ages",
    "summary_age",
    "max_f",
    "year_length",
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

/// One way to divide the stock, with a list of names.
struct Division {
    plural: &'static str,
    example: &'static str,
    limit: usize,
    meaning: fn(usize) -> PartName,
    /// What else draws on the same set of names.
    sharing: &'static str,
    takes_a_map: bool,
}

const AREAS: Division = Division {
    plural: "areas",
    example: "areas = [east, west]",
    limit: limits::AREAS,
    meaning: PartName::Area,
    sharing: PARTS,
    takes_a_map: false,
};

const SEASONS: Division = Division {
    plural: "seasons",
    example: "seasons = [wet, dry]` or `seasons = { wet = 40%, dry = 60% }",
    limit: limits::SEASONS,
    meaning: PartName::Season,
    sharing: "rename one of them: seasons, growth groups, fleets and areas share one set of names",
    takes_a_map: true,
};

const GROWTH_GROUPS: Division = Division {
    plural: "growth groups",
    example: "growth_groups = [slow, fast]",
    limit: limits::GROWTH_GROUPS,
    meaning: |_| PartName::GrowthGroup,
    takes_a_map: false,
    ..SEASONS
};

impl Division {
    /// In a map's keys, or after a fleet's dot. Areas have always been free to take these names.
    fn is_misread(&self, name: &Name) -> bool {
        let key = name.key.as_str();
        let is_taken =
            SEXES.contains(&key) || FLEET_SETTINGS.contains(&key) || Quantity::is_established(key);

        is_taken && self.plural != AREAS.plural
    }
}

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
            self.areas = self.add_divisions(areas, &AREAS, reporter);
        }
        if let Some(seasons) = settings.get("seasons") {
            self.seasons = self.add_divisions(seasons, &SEASONS, reporter);
        }
        if let Some(groups) = settings.get("growth_groups") {
            self.growth_groups = self.add_divisions(groups, &GROWTH_GROUPS, reporter);
        }
        if let Some(sexes) = settings.get("sexes") {
            self.add_sexes(sexes, reporter);
        }

        self.stock = Some(settings);
    }

    fn add_divisions(
        &mut self,
        written: &'a Expression,
        division: &Division,
        reporter: &mut Reporter,
    ) -> Vec<&'a Name> {
        let names = self.listed_names(written, division, reporter);

        if names.len() > division.limit {
            let (count, kind, limit) = (names.len(), division.plural, division.limit);
            let message = format!("the stock has {count} {kind}; the limit is {limit}");
            reporter.report(error(message, written.span, "too many").help("join some of them"));
            self.layout_is_broken = true;
        }

        let mut declared = Vec::new();
        for name in names {
            let meaning = (division.meaning)(declared.len());

            if division.is_misread(name) {
                let message = format!("`{}` cannot be one of the {}", name.text, division.plural);
                let help = "it would be read as a sex or a quantity; choose another name";
                reporter.report(error(message, name.span, "").help(help));
                self.layout_is_broken = true;
            } else if self
                .parts
                .declare(name, meaning, division.sharing, reporter)
            {
                declared.push(name);
            } else {
                self.layout_is_broken = true;
            }
        }
        declared
    }

    fn add_sexes(&mut self, sexes: &'a Expression, reporter: &mut Reporter) {
        let division = Division {
            example: "sexes = [female, male]",
            ..AREAS
        };
        let names = self.listed_names(sexes, &division, reporter);

        let mut keys: Vec<_> = names.iter().map(|name| name.key.as_str()).collect();
        keys.sort_unstable();
        self.sexes = 2;

        if !keys.is_empty() && keys != SEXES {
            let help = "write `sexes = [female, male]`, or leave it out for a stock with the sexes \
                        combined";
            reporter.report(error("the sexes are `female` and `male`", sexes.span, "").help(help));
            self.layout_is_broken = true;
        }
    }

    /// Empty where the expression is anything else.
    fn listed_names(
        &mut self,
        list: &'a Expression,
        division: &Division,
        reporter: &mut Reporter,
    ) -> Vec<&'a Name> {
        let names: Option<Vec<_>> = match &list.kind {
            ExpressionKind::List(items) => items.iter().map(name_of).collect(),
            ExpressionKind::Map(entries) if division.takes_a_map => {
                entries.iter().map(|(key, _)| name_of(key)).collect()
            }
            _ => None,
        };
        let names = names.unwrap_or_default();

        if names.is_empty() && !matches!(list.kind, ExpressionKind::Broken) {
            let help = format!("write `{}`", division.example);
            reporter.report(error("this must be a list of names", list.span, "").help(help));
        }

        self.layout_is_broken |= names.is_empty();
        self.complete &= !names.is_empty();
        names
    }

    pub(super) fn add_fleet(&mut self, block: &'a Block, reporter: &mut Reporter) {
        if self.fleets.len() == limits::FLEETS {
            if std::mem::take(&mut self.complete) {
                let message = format!("there are more fleets than the limit of {}", limits::FLEETS);
                let error = error(message, block.name.span, "one too many");
                reporter.report(error.help("join some of them"));
            }
            return;
        }

        let meaning = PartName::Fleet(self.fleets.len());
        if self.parts.declare(&block.name, meaning, PARTS, reporter) {
            let settings = Settings::read(block, &FLEET_SETTINGS, |_| false, reporter);
            self.fleets.push(settings);
        }
    }

    pub fn area_count(&self) -> usize {
        self.areas.len().max(1)
    }

    pub fn area_named(&self, key: &str) -> Option<usize> {
        match self.parts.get(key) {
            Some(PartName::Area(area)) => Some(area),
            _ => None,
        }
    }
}
