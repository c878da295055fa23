//! Legal names for seasons, areas, growth groups and fleets.

use crate::compile::reserved_as;
use crate::import::assessment::Assessment;
use crate::import::grid::Axis;

pub struct Names {
    pub seasons: Vec<String>,
    pub areas: Vec<String>,
    pub groups: Vec<String>,
    pub sexes: Vec<String>,
    pub fleets: Vec<String>,
}

impl Names {
    pub fn of(assessment: &Assessment) -> Self {
        let shape = assessment.shape;
        let seasons = numbered("season", shape.seasons);
        let areas = numbered("area", shape.areas);
        let mut taken = [seasons.as_slice(), &areas].concat();

        let mut groups = Vec::new();
        for group in &assessment.groups {
            groups.push(take(&group.name, &mut taken));
        }
        let mut fleets = Vec::new();
        for fleet in &assessment.fleets {
            fleets.push(take(&legal(&fleet.name), &mut taken));
        }

        Self {
            seasons,
            areas,
            groups,
            sexes: ["female", "male"].map(str::to_owned)[..shape.sexes].to_vec(),
            fleets,
        }
    }

    pub fn along(&self, axis: Axis) -> &[String] {
        match axis {
            Axis::Season => &self.seasons,
            Axis::Area => &self.areas,
            Axis::Group => &self.groups,
            Axis::Sex => &self.sexes,
        }
    }

    pub fn note(&self, assessment: &Assessment) -> Option<String> {
        let mut renamed = Vec::new();
        for (fleet, name) in assessment.fleets.iter().zip(&self.fleets) {
            if fleet.name != *name {
                renamed.push(format!("{} is {name}", fleet.name));
            }
        }

        (!renamed.is_empty())
            .then(|| format!("Fleets were renamed to be legal: {}.", renamed.join(", ")))
    }
}

fn numbered(stem: &str, count: usize) -> Vec<String> {
    (1..=count)
        .map(|number| format!("{stem}_{number}"))
        .collect()
}

fn legal(name: &str) -> String {
    let mut letters = name.replace(|character| !is_letter(character), "_");
    if letters != name {
        letters = letters.trim_matches('_').to_owned();
    }

    if letters.starts_with(char::is_alphabetic) && reserved_as(&letters.to_lowercase()).is_none() {
        letters
    } else {
        format!("fleet_{letters}")
    }
}

fn is_letter(character: char) -> bool {
    character.is_ascii_alphanumeric()
        || (character.is_alphabetic() && ('À'..='ž').contains(&character))
}

/// Adds `name` to those `taken`, with a number after it where it is there in any letter case.
pub fn take(name: &str, taken: &mut Vec<String>) -> String {
    let mut candidate = name.to_owned();
    let mut count = 1;
    while taken
        .iter()
        .any(|other| other.to_lowercase() == candidate.to_lowercase())
    {
        count += 1;
        candidate = format!("{name}_{count}");
    }

    taken.push(candidate.clone());
    candidate
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn illegal_names_are_mended_and_legal_ones_kept() {
        let mended = ["HL_E", "1_CA-trawl", "Rec(PC)", "Discards", "Pêche", "%%"].map(legal);
        assert_eq!(
            mended,
            [
                "HL_E",
                "fleet_1_CA_trawl",
                "Rec_PC",
                "fleet_Discards",
                "Pêche",
                "fleet_"
            ]
        );
        assert_eq!(
            take("Trawl", &mut vec!["trawl".to_owned(), "TRAWL_2".to_owned()]),
            "Trawl_3"
        );
    }
}
