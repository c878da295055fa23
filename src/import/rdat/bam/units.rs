//! BAM's units, which differ from file to file.
//!
//! The ending of a name, such as `.klb`, is a better guide than the free text of `info`.

use crate::import::assessment::SpawningUnit;
use crate::import::assessment::reference_points::CatchUnit;
use crate::import::digits::scaled;
use crate::import::rdat::Result;
use crate::import::rdat::item::Item;

const KG_IN_A_LB: f64 = CatchUnit::THOUSAND_LB.tonnes;

/// As they are found within a word, such as "billions" or "1000s".
const MULTIPLES: [(&str, f64); 5] = [
    ("trillion", 1e12),
    ("billion", 1e9),
    ("million", 1e6),
    ("thousand", 1e3),
    ("1000", 1e3),
];

/// Factors from the file's figures to those of an `Assessment`.
pub struct Units {
    pub numbers: f64,
    pub ssb: f64,
    pub spawning_unit: SpawningUnit,
    /// Menhaden's files count fish in billions, and then `.mt` does not mean tonnes.
    in_billions: bool,
}

impl Units {
    pub fn read(info: &Item, ssb_unit: Option<SpawningUnit>, notes: &mut Vec<String>) -> Self {
        let fish = info.text("units.naa").or(info.text("units.numbers"));
        let fish = multiple(&fish.unwrap_or_default().to_lowercase());

        let (spawning_unit, ssb) = match ssb_unit {
            Some(named) => (named, 1.0),
            None => stated_ssb_unit(info, notes),
        };

        Self {
            numbers: fish / 1e3,
            ssb,
            spawning_unit,
            in_billions: fish == 1e9,
        }
    }

    /// Numbers times fecundity is SSB, in the file's units as in ours.
    pub fn fecundity(&self) -> f64 {
        self.ssb / self.numbers
    }

    /// Weights at age in the catch, in kg.
    pub fn weights(&self, item: &Item, values: &[f64]) -> Result<Vec<f64>> {
        let unit = if self.in_billions { 1.0 } else { kg_in(item)? };
        Ok(scaled(values, unit))
    }

    /// The tonnes in one of a catch's figures.
    pub fn catch(&self, item: &Item) -> Result<f64> {
        match (self.in_billions, item.name.ends_with(".proj")) {
            (true, true) => Ok(1e6),
            (true, false) => Ok(1e3),
            (false, _) => Ok(kg_in(item)? / 1e3),
        }
    }
}

/// The first item whose name is `stem` and then a unit of weight, as `msy.klb` is.
pub fn in_weight<'a>(list: &Item<'a>, stem: &str) -> Option<Item<'a>> {
    list.items().find(|item| {
        let rest = item
            .name
            .strip_prefix(stem)
            .and_then(|rest| rest.strip_prefix('.'));
        let unit = rest.and_then(|rest| rest.split('.').next());
        unit.and_then(kg_in_word).is_some()
    })
}

/// By the unit in its name.
pub fn kg_in(item: &Item) -> Result<f64> {
    let unit = item.name.rsplit('.').find_map(kg_in_word);
    unit.ok_or_else(|| item.fault("has no unit of weight in its name"))
}

pub fn catch_unit(item: &Item) -> CatchUnit {
    if item.name.contains("lb") {
        CatchUnit::THOUSAND_LB
    } else {
        CatchUnit::TONNES
    }
}

fn kg_in_word(word: &str) -> Option<f64> {
    match word.trim_start_matches("whole").trim_start_matches("gut") {
        "kg" => Some(1.0),
        "mt" => Some(1e3),
        "lb" => Some(KG_IN_A_LB),
        "klb" => Some(1e3 * KG_IN_A_LB),
        _ => None,
    }
}

fn stated_ssb_unit(info: &Item, notes: &mut Vec<String>) -> (SpawningUnit, f64) {
    let stated = info.text("units.ssb").unwrap_or_default();

    let Some((unit, size)) = spawning_unit(&stated.to_lowercase()) else {
        notes.push(format!(
            "The file's unit of SSB, \"{stated:.60}\", is not a known one. Its figures are taken \
             as tonnes; `--ssb-unit` names another unit."
        ));
        return (SpawningUnit::Weight, 1.0);
    };

    if size != 1.0 {
        let name: &str = unit.into();
        notes.push(format!(
            "BAM's SSB is in \"{stated:.60}\". One of those is {size} {name}."
        ));
    }
    (unit, size)
}

/// The unit for SSB that is described as `text`, and how many of it one of the file's is.
fn spawning_unit(text: &str) -> Option<(SpawningUnit, f64)> {
    let count = multiple(text);
    let words: Vec<_> = text.split(|letter: char| !letter.is_alphabetic()).collect();
    let has = |names: &[&str]| names.iter().any(|name| words.contains(name));

    if has(&["egg", "eggs"]) {
        Some(match count {
            1e9.. => (SpawningUnit::BillionEggs, count / 1e9),
            1e6.. => (SpawningUnit::MillionEggs, count / 1e6),
            _ => (SpawningUnit::ThousandEggs, count / 1e3),
        })
    } else if has(&["mt", "t", "tons", "tonnes"]) {
        Some((SpawningUnit::Weight, count))
    } else if has(&["klb"]) {
        Some((SpawningUnit::Weight, count * KG_IN_A_LB))
    } else if has(&["lb", "lbs", "pounds"]) {
        Some((SpawningUnit::Weight, count * KG_IN_A_LB / 1e3))
    } else {
        None
    }
}

/// The number in such a text as "billion fish" or "eggs (1e8)".
fn multiple(text: &str) -> f64 {
    let text = text.replace("10^", "1e");
    let mut words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '+');

    let in_figures = words.find_map(|word| word.parse().ok());
    let in_words = MULTIPLES.iter().find(|(word, _)| text.contains(word));

    in_figures
        .filter(|count| (1.0..=1e18).contains(count))
        .or(in_words.map(|&(_, count)| count))
        .unwrap_or(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_of_ssb_are_read_from_free_text() {
        for (text, unit, factor) in [
            ("metric tons", SpawningUnit::Weight, 1.0),
            ("gonad wgt (mt)", SpawningUnit::Weight, 1.0),
            ("1000s mt", SpawningUnit::Weight, 1000.0),
            ("eggs (1e8)", SpawningUnit::MillionEggs, 100.0),
            ("10^12 eggs", SpawningUnit::BillionEggs, 1000.0),
            ("billions of eggs", SpawningUnit::BillionEggs, 1.0),
        ] {
            assert_eq!(spawning_unit(text), Some((unit, factor)), "{text}");
        }
        assert_eq!(spawning_unit("mature fish"), None);
    }
}
