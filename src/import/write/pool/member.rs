//! One draw's stock and fleets, with their values still numbers.

use crate::import::assessment::{Assessment, Estimated, History};
use crate::import::write::fleet::FleetWriter;
use crate::import::write::stock;
use crate::import::write::value::{Settings, Value};
use crate::import::write::writer::Writer;

use super::checks::{Checks, Own};

/// The years of history that are kept of all but SSB and recruits. Each is a column of the table.
const RECENT_YEARS: usize = 5;

pub struct Member {
    pub(super) label: String,
    pub(super) stock: Block,
    pub(super) history: Vec<Series>,
    /// With their selectivities.
    pub(super) fleets: Vec<Block>,
    pub(super) checks: Vec<Check>,
    /// What a setting or an argument comes to where this draw does not state it.
    pub(super) defaults: Settings,
}

pub(super) struct Block {
    pub heading: String,
    /// What the names of its columns start with.
    pub stem: String,
    /// Lines that must be alike in every draw.
    pub fixed: Vec<String>,
    /// Each under all that stands before its `=`.
    pub settings: Vec<(String, Value)>,
    /// Those that are written only where another draw needs them.
    pub unchanged: Vec<(String, Value)>,
}

pub(super) struct Series {
    pub name: &'static str,
    pub first_year: i32,
    pub values: Value,
}

/// A request with its scenario, and what it should give.
pub(super) struct Check {
    pub name: &'static str,
    pub blocks: Vec<Block>,
    pub expected: Vec<(String, Value)>,
}

impl Member {
    /// `virgin_ssb` is the SSB0 of its curve.
    pub fn new(label: &str, assessment: &Assessment, virgin_ssb: f64, own: Own) -> Self {
        let writer = Writer::new(assessment);
        let declared = stock::settings(&writer);
        let mut fleets = FleetWriter::all(&writer);

        let blocks = fleets.iter_mut().flat_map(fleet_blocks).collect();
        let mut checks = Checks {
            writer: &writer,
            stock: &declared,
            fleets: &mut fleets,
        };
        let history = assessment.history.iter();

        Self {
            label: label.to_owned(),
            stock: stock_block(&writer, &declared),
            history: history.map(|past| series(&writer, past)).collect(),
            fleets: blocks,
            checks: checks.all(own),
            defaults: vec![
                ("age", Value::plain(1.0)),
                ("max_f", Value::plain(stock::DEFAULT_MAX_F)),
                ("recruit_multiplier", Value::plain(1.0)),
                ("ssb0", Value::Number(virgin_ssb, writer.ssb_unit())),
                ("top", Value::percent(1.0)),
            ],
        }
    }
}

impl Block {
    pub fn new(heading: &str, stem: &str, fixed: impl IntoIterator<Item = String>) -> Self {
        Self {
            heading: heading.to_owned(),
            stem: stem.to_owned(),
            fixed: fixed.into_iter().collect(),
            settings: Vec::new(),
            unchanged: Vec::new(),
        }
    }

    pub fn add(&mut self, key: &str, value: Value) {
        self.settings.push((key.to_owned(), value));
    }

    fn with(mut self, settings: &Settings) -> Self {
        for (key, value) in settings {
            self.add(key, value.clone());
        }
        self
    }
}

fn stock_block(writer: &Writer, declared: &Settings) -> Block {
    let fixed = [stock::structure(writer), stock::start(writer.assessment)].concat();
    let mut block = Block::new("stock assessment", "", fixed).with(declared);

    if let Some(limit) = stock::max_f(writer.assessment) {
        block.add("max_f", Value::plain(limit));
    }
    block.add("numbers", stock::numbers(writer));
    block
}

fn fleet_blocks(fleet: &mut FleetWriter) -> Vec<Block> {
    let mut own = Block::new(&fleet.heading(), fleet.name, fleet.area()).with(&fleet.declared);
    own.add("f", fleet.f());

    let mut blocks = new_selectivities(fleet);
    blocks.push(own);
    blocks
}

pub(super) fn new_selectivities(fleet: &mut FleetWriter) -> Vec<Block> {
    let mut blocks = Vec::new();

    for selectivity in fleet.take_selectivities() {
        let heading = format!("selectivity {}", selectivity.name);
        blocks.push(Block::new(&heading, &selectivity.name, []).with(&selectivity.settings));
    }
    blocks
}

fn series(writer: &Writer, history: &History) -> Series {
    let skipped = match history.quantity {
        Estimated::Ssb | Estimated::Recruits => 0,
        _ => history.values.len().saturating_sub(RECENT_YEARS),
    };
    let unit = stock::unit_of(writer, history.quantity);

    Series {
        name: history.quantity.into(),
        first_year: history.first_year + skipped as i32,
        values: Value::List(history.values[skipped..].to_vec(), unit),
    }
}
