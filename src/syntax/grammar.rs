//! The parser that pest makes from the grammar, with a [`Rule`] for each of its rules.

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/msy.pest"]
pub struct Grammar;

pub type Pair<'a> = pest::iterators::Pair<'a, Rule>;
pub type Pairs<'a> = pest::iterators::Pairs<'a, Rule>;

/// The next pair of one kind, passing over keywords and punctuation.
pub fn next<'a>(pairs: &mut Pairs<'a>, rule: Rule) -> Option<Pair<'a>> {
    pairs.find(|pair| pair.as_rule() == rule)
}
