//! Legal names for fleets and areas.

use crate::compile::reserved_as;
use crate::import::assessment::Assessment;

pub struct Names {
    pub areas: Vec<String>,
    pub fleets: Vec<String>,
}

impl Names {
    pub fn of(assessment: &Assessment) -> Self {
        let areas: Vec<String> = (1..=assessment.structure.areas)
            .map(|area| format!("area_{area}"))
            .collect();
        let mut taken = areas.clone();
        for fleet in &assessment.fleets {
            taken.push(unused(&legal(&fleet.name), &taken));
        }
        Self {
            fleets: taken.split_off(areas.len()),
            areas,
        }
    }

    pub fn note(&self, assessment: &Assessment) -> Option<String> {
        let renamed = assessment
            .fleets
            .iter()
            .zip(&self.fleets)
            .filter(|(fleet, name)| fleet.name != **name);
        let renamed: Vec<_> = renamed
            .map(|(fleet, name)| format!("{} is {name}", fleet.name))
            .collect();
        (!renamed.is_empty())
            .then(|| format!("Fleets were renamed to be legal: {}.", renamed.join(", ")))
    }
}

fn legal(name: &str) -> String {
    let is_letter = |character: char| {
        character.is_ascii_alphanumeric()
            || (character.is_alphabetic() && ('À'..='ž').contains(&character))
    };
    let letters: String = name
        .chars()
        .map(|character| if is_letter(character) { character } else { '_' })
        .collect();
    let letters = if letters == name {
        name
    } else {
        letters.trim_matches('_')
    };
    let starts_well = letters.starts_with(|first: char| first.is_alphabetic());
    if starts_well && reserved_as(&letters.to_lowercase()).is_none() {
        letters.to_owned()
    } else {
        format!("fleet_{letters}")
    }
}

/// `name`, with a number added where it is taken in any letter case.
pub fn unused(name: &str, taken: &[String]) -> String {
    let is_taken = |name: &str| {
        taken
            .iter()
            .any(|other| other.to_lowercase() == name.to_lowercase())
    };
    let mut candidate = name.to_owned();
    let mut count = 1;
    while is_taken(&candidate) {
        count += 1;
        candidate = format!("{name}_{count}");
    }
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
            unused("Trawl", &["trawl".to_owned(), "TRAWL_2".to_owned()]),
            "Trawl_3"
        );
    }
}
