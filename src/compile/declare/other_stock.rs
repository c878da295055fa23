//! The stocks that scenarios take from other files, and how their parts answer to ours.

use super::{Declarations, OtherStock, PartName, ScenarioBlock, Settings, StockUse};
use crate::compile::load::{Loaded, OtherFile};
use crate::compile::reporter::{Checked, Reported, Reporter, each, error, quoted};
use crate::diagnostic::{Diagnostic, Sources, Span};
use crate::syntax::block_word;
use crate::syntax::tree::{BlockKind, Entry, Name, Statement};

impl<'a> OtherStock<'a> {
    fn read(file: &'a OtherFile, loaded: &Loaded, reporter: &mut Reporter) -> Self {
        let mut declared = Declarations::empty(loaded);
        declared.add_all(file.entries.iter().filter(|own| is_taken(own)), reporter);

        Self { file, declared }
    }

    pub fn taken(&self) -> impl Iterator<Item = &'a Entry> {
        self.file.entries.iter().filter(|own| is_taken(own))
    }

    /// The declarations of this name that `use stock` does not take.
    pub fn left_behind(&self, key: &str) -> impl Iterator<Item = (&'static str, &'a Name)> {
        let entries = self.file.entries.iter().filter(|own| !is_taken(own));
        let names = entries.filter_map(|entry| match &entry.statement {
            Statement::Sweep { name, .. } => Some(("sweep", name)),
            Statement::Group { name, .. } => Some(("group", name)),
            Statement::Block(block) => Some((block_word(block.kind), &block.name)),
            _ => None,
        });

        names.filter(move |(_, name)| name.key == key)
    }
}

/// A statement that is out of place is taken too, since it may have been meant for the stock.
fn is_taken(entry: &Entry) -> bool {
    use BlockKind::{DiscardFleet, Fleet, Selectivity, Stock};

    match &entry.statement {
        Statement::Block(block) => matches!(block.kind, Stock | Fleet | DiscardFleet | Selectivity),
        Statement::Sweep { .. } | Statement::Group { .. } | Statement::Expect { .. } => false,
        _ => true,
    }
}

impl<'a> Declarations<'a> {
    /// The other stock whose files hold this place.
    pub fn other_stock_at(&self, span: Span) -> Option<&OtherStock<'a>> {
        (self.other_stocks.iter()).find(|other| other.file.files.contains(&span.file))
    }

    /// Those that a name means when it is written at this place.
    pub fn at(&self, span: Span) -> &Self {
        self.other_stock_at(span)
            .map_or(self, |other| &other.declared)
    }

    /// The scenario's own `use stock`, or the nearest that it inherits.
    pub fn stock_used_by(&self, scenario: usize) -> Option<StockUse<'a>> {
        self.lineage(scenario)
            .find_map(|own| self.scenarios[own].stock)
    }

    /// Those that hold the scenario's stock and fleets.
    pub fn of_scenario(&self, scenario: usize) -> &Self {
        self.stock_used_by(scenario)
            .map_or(self, |used| &self.other_stocks[used.other].declared)
    }

    pub(super) fn add_other_stocks(&mut self, loaded: &'a Loaded, reporter: &mut Reporter) {
        for scenario in &mut self.scenarios {
            scenario.stock = stock_use(scenario, loaded, reporter);
        }

        for (index, file) in loaded.other_files.iter().enumerate() {
            let mut other = OtherStock::read(file, loaded, reporter);
            let mut uses = self.scenarios.iter().filter_map(|own| own.stock);

            if let Some(used) = uses.find(|used| used.other == index) {
                let pair = Pair {
                    ours: self,
                    theirs: &other.declared,
                    used,
                    sources: &loaded.sources,
                };

                match pair.check(reporter) {
                    Ok(()) => other.declared.take_order_of(self),
                    Err(Reported) => other.declared.layout_is_broken = true,
                }
            }

            self.other_stocks.push(other);
        }
    }

    /// So that a fleet or an area has one index in every scenario.
    fn take_order_of(&mut self, ours: &Self) {
        self.fleets
            .sort_by_key(|fleet| ours.fleet_named(&fleet.name().key));
        self.areas.sort_by_key(|area| ours.area_named(&area.key));

        for (index, fleet) in self.fleets.iter().enumerate() {
            self.parts.insert(fleet.name(), PartName::Fleet(index));
        }
        for (index, area) in self.areas.iter().enumerate() {
            self.parts.insert(area, PartName::Area(index));
        }
    }

    fn fleet_named(&self, key: &str) -> Option<usize> {
        match self.parts.get(key) {
            Some(PartName::Fleet(fleet)) => Some(fleet),
            _ => None,
        }
    }
}

fn stock_use<'a>(
    scenario: &ScenarioBlock<'a>,
    loaded: &Loaded,
    reporter: &mut Reporter,
) -> Option<StockUse<'a>> {
    let entries = scenario.block?.entries.iter();
    let mut uses = entries.filter_map(|entry| match &entry.statement {
        Statement::UseStock { path, path_span } => Some(StockUse {
            other: *loaded.stock_uses.get(path_span)?,
            path,
            span: entry.span,
        }),
        _ => None,
    });

    let first = uses.next()?;
    for later in uses {
        let error = error("a scenario has only one stock", later.span, "the second");
        let help = "give each stock a scenario of its own";
        reporter.report(error.at(first.span, "the first").help(help));
    }

    Some(first)
}

impl StockUse<'_> {
    /// For a stock that cannot stand in for ours. Each side is a place, and what its file has.
    pub fn mismatch(
        &self,
        sources: &Sources,
        theirs: (Span, String),
        ours: (Span, String),
        help: &str,
    ) -> Diagnostic {
        let [of_theirs, of_ours] = [&theirs, &ours]
            .map(|(span, words)| format!("{} has {words}", sources.get(span.file).name));

        error(
            format!("{of_theirs}, but {of_ours}"),
            self.span,
            "used here",
        )
        .at(theirs.0, theirs.1)
        .at(ours.0, ours.1)
        .help(help)
    }
}

/// Our declarations, and those that are to stand in for them.
struct Pair<'p, 'a> {
    ours: &'p Declarations<'a>,
    theirs: &'p Declarations<'a>,
    used: StockUse<'a>,
    sources: &'p Sources,
}

impl Pair<'_, '_> {
    fn check(&self, reporter: &mut Reporter) -> Checked<()> {
        let sides = [self.theirs, self.ours];
        if sides
            .iter()
            .any(|own| own.layout_is_broken || !own.complete)
        {
            return Err(Reported);
        }

        let stocks = self.stocks().or_else(|error| reporter.fail(error))?;
        let mut errors = self.other_divisions(stocks);
        errors.extend(self.other_fleets(stocks));

        each(errors.into_iter().map(|error| reporter.fail::<()>(error))).map(drop)
    }

    /// Theirs, then ours.
    fn stocks(&self) -> Result<[&Settings<'_>; 2], Diagnostic> {
        let StockUse { path, span, .. } = self.used;

        match (&self.theirs.stock, &self.ours.stock) {
            (Some(theirs), Some(ours)) => Ok([theirs, ours]),
            (None, _) => Err(error(format!("{path} has no stock"), span, "used here")
                .help("name a file with a stock and its fleets, outside any `standalone`")),
            (_, None) => Err(error("there is no stock for this one to replace", span, "")
                .help("bring in the base assessment with plain `use`, outside any scenario")),
        }
    }

    /// Seasons follow one another, so their order counts.
    fn other_divisions(&self, stocks: [&Settings; 2]) -> Vec<Diagnostic> {
        let sides = [self.theirs, self.ours];
        let mut areas = sides.map(|own| keys(&own.areas));
        areas.iter_mut().for_each(|keys| keys.sort_unstable());
        let seasons = sides.map(|own| keys(&own.seasons));

        let mut errors = Vec::new();
        for (setting, names) in [("areas", areas), ("seasons", seasons)] {
            let [theirs, ours] = [0, 1].map(|side| {
                let words = match &names[side][..] {
                    [] => format!("no {setting}"),
                    names => format!("the {setting} {}", quoted(names, "and")),
                };
                (stocks[side].place_of(setting), words)
            });

            if names[0] != names[1] {
                let help =
                    format!("rules and results go by these, so both need the same {setting}");
                errors.push(self.used.mismatch(self.sources, theirs, ours, &help));
            }
        }
        errors
    }

    fn other_fleets(&self, stocks: [&Settings; 2]) -> Vec<Diagnostic> {
        let sides = [self.theirs, self.ours];
        let mut errors = Vec::new();

        for fleet in self.ours.fleets.iter().chain(&self.theirs.fleets) {
            let Name { key, text, .. } = fleet.name();
            let blocks = sides.map(|own| Some(own.fleets[own.fleet_named(key)?].block));
            let kinds = blocks.map(|block| Some(block?.kind));

            let [theirs, ours] = [0, 1].map(|side| match blocks[side] {
                Some(own) => {
                    let words = format!("the {} `{}`", block_word(own.kind), own.name.text);
                    (own.name.span, words)
                }
                None => (stocks[side].name().span, format!("no fleet `{text}`")),
            });

            if kinds[0] != kinds[1] {
                let help = "fleets are matched by name and kind; where a stock has no such \
                            fishing, give it the fleet with `f = 0`";
                errors.push(self.used.mismatch(self.sources, theirs, ours, help));
            }
        }
        errors
    }
}

fn keys<'a>(names: &[&'a Name]) -> Vec<&'a str> {
    names.iter().map(|name| name.key.as_str()).collect()
}
