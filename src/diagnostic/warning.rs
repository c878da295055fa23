//! The kinds of warning. Their names are promised, since files accept warnings by name.
//! `docs/warnings.md` explains each.

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    strum::EnumString,
    strum::IntoStaticStr,
    strum::VariantNames,
)]
#[strum(serialize_all = "snake_case", ascii_case_insensitive)]
pub enum Warning {
    // A limit that is not the one meant.
    OtherYears,
    NothingToScale,
    FishedSsb,
    MixedEffort,
    EventInSpr,

    // A value that holds for longer than it seems to.
    ReachesBack,
    LastsForEver,

    // A line that does not do what it says.
    NoEffect,
    Overridden,
    AmbiguousName,

    // A slip in a value.
    Percent,
    WrongMeasure,
    WrongUnit,
    TableAges,
    Dash,
    Implausible,

    // Something that the file does not state.
    EqualF,
    EarlierSpawning,
    Assumed,

    // An answer that is not quite the one asked for.
    Shortfall,
    IncompleteSearch,
}

impl Warning {
    pub fn name(self) -> &'static str {
        self.into()
    }
}

#[cfg(test)]
mod tests {
    use strum::VariantNames;

    #[test]
    fn the_manual_explains_each() {
        let manual = include_str!("../../docs/warnings.md");

        for name in super::Warning::VARIANTS {
            assert!(
                manual.contains(&format!("| `{name}` |")),
                "docs/warnings.md lacks {name}"
            );
        }
    }
}
