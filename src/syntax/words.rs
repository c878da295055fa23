//! The words that open statements, and a rough split into tokens for looking at text that does not
//! parse.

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
pub const STATEMENTS: [(&str, &str); 16] = [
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
    ("solve", "solve share = 0..3"),
    ("target", "target depletion = 40% in 2035"),
    ("maximize", "maximize landings"),
    ("expect", "expect proxy.spr = 40% within 1%"),
];

pub const MULTIPLIERS: [&str; 3] = ["thousand", "million", "billion"];

fn first_word(words: &str) -> &str {
    words.split(' ').next().unwrap_or(words)
}

pub fn block_word(kind: BlockKind) -> &'static str {
    let block = BLOCKS.iter().find(|&&(_, listed)| listed == kind);
    block.map_or("", |&(words, _)| words)
}

/// The kind of block that a header's first word, in any case, opens.
pub fn block_kind(header: &str) -> Option<BlockKind> {
    let word = first_word(header);

    BLOCKS
        .iter()
        .find(|(words, _)| first_word(words).eq_ignore_ascii_case(word))
        .map(|&(_, kind)| kind)
}

pub fn opens_block(word: &str) -> bool {
    block_kind(word).is_some()
}

pub fn openers() -> impl Iterator<Item = &'static str> {
    let of_blocks = BLOCKS.iter().map(|(words, _)| first_word(words));
    of_blocks.chain(STATEMENTS.iter().map(|&(word, _)| word))
}

pub fn is_word(token: &str) -> bool {
    token.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

pub fn is_number(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_digit())
}

/// The letters, digits and underscores that the text starts with.
pub fn leading_word(text: &str) -> &str {
    let rest = text.trim_start_matches(|next: char| next.is_alphanumeric() || next == '_');
    &text[..text.len() - rest.len()]
}

/// A run of letters and digits, or a single other character. The default, empty, stands for none.
#[derive(Clone, Copy, Default)]
pub struct Token<'a> {
    pub text: &'a str,
    pub offset: usize,
}

pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut rest = text;

    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let first = rest.chars().next()?;
        let length = leading_word(rest).len().max(first.len_utf8());

        let token = Token {
            text: &rest[..length],
            offset: text.len() - rest.len(),
        };
        rest = &rest[length..];
        Some(token)
    })
}

/// With empty ones where the text has too few.
pub fn first_tokens<const N: usize>(text: &str) -> [Token<'_>; N] {
    let mut tokens = tokens(text);
    std::array::from_fn(|_| tokens.next().unwrap_or_default())
}
