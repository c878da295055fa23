//! Growth groups: each growth pattern, settlement time and platoon that has fish.

use std::collections::BTreeMap;

use super::document::{Document, Row, Table};
use crate::diagnostic::Diagnostic;
use crate::import::assessment::Calendar;
use crate::limits;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

pub struct Group {
    pub kind: Kind,
    /// The number of each sex's morph, counted from 0.
    pub morphs: Vec<usize>,
    pub settlement: Settlement,
}

/// Each counted from 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Kind {
    pub pattern: usize,
    /// Among the settlement times, or in version 3.24 the birth season.
    pub timing: usize,
    pub platoon: usize,
}

#[derive(Clone, Copy)]
pub struct Settlement {
    /// From 1, with a fraction.
    pub month: f64,
    pub season: usize,
    /// Real years from the start of that season.
    pub delay: f64,
    pub age: usize,
    /// How many times 1 January passes between spawning and settlement.
    pub lag: usize,
}

impl Group {
    /// The youngest age that has settled by `season`.
    pub fn youngest_in(&self, season: usize) -> usize {
        self.settlement.age + usize::from(season < self.settlement.season)
    }

    /// By what sets it apart among `all`.
    pub fn name(&self, all: &[Self]) -> String {
        let Kind {
            pattern,
            timing,
            platoon,
        } = self.kind;
        let mut parts = Vec::new();

        if all.iter().any(|other| other.kind.pattern != pattern) {
            parts.push(format!("pattern_{}", pattern + 1));
        }
        if all.iter().any(|other| other.kind.timing != timing) {
            let month = (self.settlement.month - 0.999) as usize;
            parts.push(format!("{}_settlers", MONTHS[month % 12]));
        }
        if all.iter().any(|other| other.kind.platoon != platoon) {
            parts.push(format!("platoon_{}", platoon + 1));
        }
        parts.join("_")
    }
}

/// The columns by which a table tells the kinds apart. One that is absent has a single value.
pub struct KindColumns {
    pattern: Option<usize>,
    timing: Option<usize>,
    platoon: Option<usize>,
}

impl KindColumns {
    pub fn of(table: &Table) -> Self {
        // Tables of 3.30 can have both, and then the birth season is not what tells them apart.
        let timing = table.find(&["Settlement", "settle_timing#"]);

        Self {
            pattern: table.find(&["Bio_Pattern", "G_pattern", "Gpattern", "GP"]),
            timing: timing.or(table.find(&["BirthSeas"])),
            platoon: table.find(&["Platoon", "SubMorph"]),
        }
    }

    pub fn kind(&self, row: &Row) -> Option<Kind> {
        Some(Kind {
            pattern: row.index_or_first(self.pattern)?,
            timing: row.index_or_first(self.timing)?,
            platoon: row.index_or_first(self.platoon)?,
        })
    }
}

impl Kind {
    /// Platoons share all but their sizes.
    pub fn is_platoon_of(self, other: Self) -> bool {
        self.pattern == other.pattern && self.timing == other.timing
    }
}

/// At least one, and each with the same sexes.
pub fn read(
    document: &Document,
    numbers: &Table,
    calendar: &Calendar,
) -> Result<Vec<Group>, Diagnostic> {
    let found = morphs(numbers)?;
    if found.len() > limits::GROWTH_GROUPS {
        return Err(Diagnostic::error(format!(
            "cannot import a model whose growth patterns, settlement times and platoons make {} \
             growth groups: the limit is {}",
            found.len(),
            limits::GROWTH_GROUPS
        )));
    }

    let sexes = found.values().map(BTreeMap::len).max().unwrap_or(0);
    let is_whole = found
        .values()
        .all(|by_sex| by_sex.keys().copied().eq(0..sexes));
    if !is_whole || !(1..=2).contains(&sexes) {
        return Err(numbers.damaged("does not hold one morph for each sex"));
    }

    let mut groups = Vec::new();
    for (kind, by_sex) in found {
        let settlement = match document.table("RECRUITMENT_DIST", "Settle#") {
            Some(table) => stated_settlement(document, &table, kind.timing, calendar),
            None => Some(birth_season(kind.timing, calendar)),
        };
        let settlement = settlement.filter(|settlement| settlement.season < calendar.seasons.len());

        groups.push(Group {
            kind,
            morphs: by_sex.into_values().collect(),
            settlement: settlement.ok_or_else(|| {
                numbers.damaged("has a settlement time that RECRUITMENT_DIST does not give")
            })?,
        });
    }
    Ok(groups)
}

/// For each kind that ever has fish, the morph of each sex.
fn morphs(numbers: &Table) -> Result<BTreeMap<Kind, BTreeMap<usize, usize>>, Diagnostic> {
    let columns = KindColumns::of(numbers);
    let sex = numbers.column(&["Sex", "Gender"])?;
    let morph = numbers.column(&["Morph"])?;
    let first_age = numbers.column(&["0"])?;

    let mut found: BTreeMap<Kind, BTreeMap<usize, usize>> = BTreeMap::new();
    let mut with_fish = Vec::new();
    for row in numbers.rows() {
        let (Some(kind), Some(sex), Some(morph)) =
            (columns.kind(&row), row.index(sex), row.index(morph))
        else {
            continue;
        };
        found.entry(kind).or_default().insert(sex, morph);

        let mut ages = first_age..row.cells.len();
        if with_fish.last() != Some(&kind) && ages.any(|age| row.number(age) > Some(0.0)) {
            with_fish.push(kind);
        }
    }

    with_fish.sort_unstable();
    found.retain(|kind, _| with_fish.binary_search(kind).is_ok());
    Ok(found)
}

fn stated_settlement(
    document: &Document,
    table: &Table,
    timing: usize,
    calendar: &Calendar,
) -> Option<Settlement> {
    let columns = KindColumns::of(table);
    let row = table
        .rows()
        .find(|row| columns.kind(row).is_some_and(|kind| kind.timing == timing))?;

    let month = row.number(table.find(&["Settle_Month"])?)?;
    let season = row.index_or_first(table.find(&["Seas"]))?;
    let age = (row.number(table.find(&["Age"])?)? as usize).min(limits::AGES);

    let precedes_spawning = match document
        .section("DEFINITIONS")?
        .labelled_number("Spawn_month")
    {
        Some(spawning_month) => month < spawning_month,
        None => season < calendar.spawning_season,
    };
    Some(Settlement {
        month,
        season,
        delay: row.number(table.find(&["Time_w/in_seas"])?)?,
        age,
        lag: age.max(usize::from(precedes_spawning)),
    })
}

/// In version 3.24 fish enter at age 0 as their season starts, and come of the latest spawning.
fn birth_season(season: usize, calendar: &Calendar) -> Settlement {
    Settlement {
        month: 1.0 + 12.0 * calendar.seasons.iter().take(season).sum::<f64>(),
        season,
        delay: 0.0,
        age: 0,
        lag: usize::from(season < calendar.spawning_season),
    }
}
