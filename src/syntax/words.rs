//! The words that open statements, and a rough split into tokens for looking at text that does not parse.

use super::tree::BlockKind;

pub const BLOCKS: [(&str, BlockKind); 14] = [
    ("stock", BlockKind::Stock),
    ("selectivity", BlockKind::Selectivity),
    ("fleet", BlockKind::Fleet),
    ("discard fleet", BlockKind::DiscardFleet),
    ("scenario", BlockKind::Scenario),
    ("equilibrium", BlockKind::Equilibrium),
    ("yield_curve", BlockKind::YieldCurve),
    ("projection", BlockKind::Projection),
    ("rebuilding", BlockKind::Rebuilding),
    ("calculation", BlockKind::Calculation),
    ("network", BlockKind::Network),
    ("decision", BlockKind::Decision),
    ("table", BlockKind::Table),
    ("plot", BlockKind::Plot),
];

/// Each statement but the named blocks, with an example of its form.
pub const STATEMENTS: [(&str, &str); 15] = [
    ("use", "use \"stock.msy\""),
    ("let", "let name = value"),
    ("sweep", "sweep name = [0.7, 0.85, 1]"),
    ("group", "group name = [one_fleet, another]"),
    ("standalone", "standalone { … }"),
    ("scale", "scale directed"),
    ("fix", "fix directed at landings = 100 t in 2030"),
    ("link", "link discards to directed with elasticity 0.5"),
    (
        "allocate",
        "allocate landings { one_fleet = 60%, another = 40% }",
    ),
    ("cap", "cap directed at landings = 100 t"),
    ("set", "set stock.natural_mortality = 0.3 from 2030"),
    ("hold", "hold effort = 1"),
    ("target", "target depletion = 40% in 2035"),
    ("maximize", "maximize landings"),
    ("expect", "expect proxy.spr = 40% within 1%"),
];

pub const MULTIPLIERS: [&str; 3] = ["thousand", "million", "billion"];

fn first_word(words: &str) -> &str {
    words.split(' ').next().unwrap_or(words)
}

pub fn block_word(kind: BlockKind) -> &'static str {
    BLOCKS
        .iter()
        .find(|&&(_, listed)| listed == kind)
        .map_or("", |&(words, _)| words)
}

/// The kind of block that a header's first word, in any case, opens.
pub fn block_kind(header: &str) -> Option<BlockKind> {
    let opens = |(words, _): &&(&str, BlockKind)| {
        first_word(words).eq_ignore_ascii_case(first_word(header))
    };
    BLOCKS.iter().find(opens).map(|&(_, kind)| kind)
}

pub fn opens_block(word: &str) -> bool {
    block_kind(word).is_some()
}

pub fn openers() -> impl Iterator<Item = &'static str> {
    BLOCKS
        .iter()
        .map(|(words, _)| first_word(words))
        .chain(STATEMENTS.iter().map(|&(word, _)| word))
}

pub fn is_word(token: &str) -> bool {
    token.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

pub fn is_number(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_digit())
}

/// Runs of letters and digits, and single other characters, each with its offset.
pub fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let in_word = |character: char| character.is_alphanumeric() || character == '_';
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let first = rest.chars().next()?;
        let length = if in_word(first) {
            rest.find(|next| !in_word(next)).unwrap_or(rest.len())
        } else {
            first.len_utf8()
        };
        let token = (text.len() - rest.len(), &rest[..length]);
        rest = &rest[length..];
        Some(token)
    })
}
