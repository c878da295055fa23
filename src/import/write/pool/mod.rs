//! Many draws of one assessment as one stock file and a table. What is alike in all of them is
//! written out, and each number that differs is a column.

mod checks;
mod forms;
mod member;
mod table;

pub use checks::{BORROWING, ChainResults, Own};
pub use member::Member;

use self::member::{Block, Check};
use self::table::{Site, Table, Unlike};
use super::header::comment;
use super::names::Names;
use super::value::{Value, block, expect, find, standalone};
use crate::diagnostic::Diagnostic;
use crate::import::assessment::Assessment;

pub struct Pool {
    /// The stock file but for its header, not yet laid out.
    pub body: String,
    /// As CSV.
    pub table: String,
    pub columns: usize,
    pub notes: Vec<String>,
}

/// A draw that cannot share a line with the others.
struct Mismatch {
    draw: usize,
    subject: String,
}

struct Merger<'a> {
    members: &'a [Member],
    table: Table<'a>,
    first_age: i32,
    start_year: i32,
}

/// `members` is not empty, and `model` is the assessment of any of them.
pub fn pool(members: &[Member], model: &Assessment, table_path: &str) -> Result<Pool, Diagnostic> {
    let mut merger = Merger {
        members,
        table: Table::new(members, bin_middles(model)),
        first_age: *model.ages.start() as i32,
        start_year: model.start_year,
    };
    let mut notes = Vec::from_iter(Names::of(model).note(model));

    let parts = [
        format!("sweep draw = rows(\"{table_path}\")\n"),
        merger.stock().map_err(|odd| merger.refusal(odd))?,
        comment(&model.f_basis),
        (merger.blocks(&each(members, |member| &member.fleets[..])))
            .map_err(|odd| merger.refusal(odd))?,
        merger.checks(&mut notes),
    ];
    if merger.table.width() == 0 {
        notes.push("The draws are all alike, so the pool holds no uncertainty.".to_owned());
    }

    Ok(Pool {
        body: parts.join("\n"),
        table: merger.table.csv(),
        columns: merger.table.width() + 1,
        notes,
    })
}

impl<'a> Merger<'a> {
    fn refusal(&self, Mismatch { draw, subject }: Mismatch) -> Diagnostic {
        let other = if draw == 0 { self.members.len() - 1 } else { 0 };
        let [odd, other] = [draw, other].map(|index| &self.members[index].label);

        Diagnostic::error(format!(
            "{odd} and {other} are not draws of one model: they differ in `{subject}`"
        ))
        .help("move the odd one out of the folder. Models that differ can be imported one by one")
    }

    fn stock(&mut self) -> Result<String, Mismatch> {
        let mut lines = self.lines(&each(self.members, |member| &member.stock))?;
        lines.extend(self.history());

        Ok(block(&self.members[0].stock.heading, lines))
    }

    /// The series that every draw has.
    fn history(&mut self) -> Option<String> {
        let mut lines = Vec::new();

        for series in &self.members[0].history {
            let (name, first) = (series.name, series.first_year);
            let site = Site {
                name: name.to_owned(),
                first,
            };
            let values = in_all(self.members, |member| {
                let mut own = member.history.iter();
                Some(
                    &own.find(|own| (own.name, own.first_year) == (name, first))?
                        .values,
                )
            });

            if let Ok(merged) = values.and_then(|values| self.table.merge(&site, &values)) {
                lines.push(format!("{name} = {{ {first} = {merged} }}"));
            }
        }
        (!lines.is_empty()).then(|| block("history =", lines).trim_end().to_owned())
    }

    /// Those that every draw has.
    fn checks(&mut self, notes: &mut Vec<String>) -> String {
        let all = self.members.iter().flat_map(|member| &member.checks);
        let mut parts = Vec::new();

        for name in distinct(all.map(|check| check.name)) {
            let width = self.table.width();

            match self.check(name, notes) {
                Ok(text) => parts.push(text),
                Err(draw) => {
                    self.table.truncate(width);
                    notes.push(self.left_out(name, draw));
                }
            }
        }
        standalone(&parts)
    }

    fn check(&mut self, name: &str, notes: &mut Vec<String>) -> Result<String, Unlike> {
        let checks: Vec<&Check> = in_all(self.members, |member| {
            member.checks.iter().find(|check| check.name == name)
        })?;
        let blocks = each(&checks, |check| &check.blocks[..]);
        let mut text = self.blocks(&blocks).map_err(|odd| Unlike(odd.draw))?;

        let all = checks.iter().flat_map(|check| &check.expected);
        for result in distinct(all.map(|(result, _)| result.as_str())) {
            let site = Site {
                name: result.split('[').next().unwrap_or(result).to_owned(),
                first: self.start_year,
            };

            match in_all(&checks, |check| value_of(&check.expected, result)) {
                Ok(values) => text += &expect(result, self.table.merge(&site, &values)?),
                Err(draw) => notes.push(self.left_out(result, draw)),
            }
        }
        Ok(text)
    }

    fn left_out(&self, check: &str, Unlike(draw): Unlike) -> String {
        let label = &self.members[draw].label;
        format!("`{check}` is not checked, since {label} lacks it or has it in another form.")
    }

    /// From each draw's list of them.
    fn blocks(&mut self, lists: &[&[Block]]) -> Result<String, Mismatch> {
        let headings = each(lists, |list| each(list, |block| block.heading.clone()));
        alike(&each(&headings, Vec::as_slice))?;

        let mut text = String::new();
        for (index, heading) in headings[0].iter().enumerate() {
            text += &block(heading, self.lines(&each(lists, |list| &list[index]))?);
        }
        Ok(text)
    }

    /// Those of one block, from each draw's.
    fn lines(&mut self, blocks: &[&Block]) -> Result<Vec<String>, Mismatch> {
        alike(&each(blocks, |block| &block.fixed[..]))?;
        let mut lines = blocks[0].fixed.clone();

        let all = blocks.iter().flat_map(|block| &block.settings);
        let pairs: Vec<_> = blocks.iter().zip(self.members).collect();

        for key in distinct(all.map(|(key, _)| key.as_str())) {
            let values = in_all(&pairs, |(block, member)| {
                value_of(&block.settings, key)
                    .or_else(|| value_of(&block.unchanged, key))
                    .or_else(|| find(&member.defaults, key))
            });
            let site = self.site(blocks[0], key);
            let merged = values.and_then(|values| self.table.merge(&site, &values));

            let value = merged.map_err(|Unlike(draw)| Mismatch {
                draw,
                subject: format!("{} {{ {key} }}", blocks[0].heading),
            })?;
            lines.push(format!("{key} = {value}"));
        }
        Ok(lines)
    }

    fn site(&self, block: &Block, key: &str) -> Site {
        let setting = key.rsplit(' ').next().unwrap_or(key);
        let setting = setting.trim_start_matches("stock.");
        let is_by_bin = block.heading.starts_with("selectivity") && key == "length";

        // Short enough to leave a curve on one line.
        let setting = if setting == "recruitment" {
            "sr"
        } else {
            setting
        };

        Site {
            name: format!("{} {setting}", block.stem),
            first: if is_by_bin { 1 } else { self.first_age },
        }
    }
}

/// The last bin is as wide as the one before.
fn bin_middles(assessment: &Assessment) -> Vec<f64> {
    let growth = assessment.years[0].growth.as_ref();
    let edges = growth.map_or(&[][..], |growth| &growth.lower_edges);
    let mut middles: Vec<f64> = edges
        .windows(2)
        .map(|bin| 0.5 * (bin[0] + bin[1]))
        .collect();

    if let &[.., before, last] = edges {
        middles.push(last + 0.5 * (last - before));
    }
    middles
}

/// It is an error unless each draw has the first one's lines.
fn alike(lists: &[&[String]]) -> Result<(), Mismatch> {
    let first = lists[0];
    let Some(draw) = lists.iter().position(|&own| own != first) else {
        return Ok(());
    };

    let own = lists[draw];
    let shared = own.iter().zip(first).take_while(|(a, b)| a == b).count();
    let subject = own.get(shared).or(first.get(shared));

    Err(Mismatch {
        draw,
        subject: subject.cloned().unwrap_or_default(),
    })
}

fn value_of<'a>(entries: &'a [(String, Value)], key: &str) -> Option<&'a Value> {
    let (_, value) = entries.iter().find(|(own, _)| own == key)?;
    Some(value)
}

fn each<'a, T, U>(draws: &'a [T], part: impl Fn(&'a T) -> U) -> Vec<U> {
    draws.iter().map(part).collect()
}

/// The error is the first draw that lacks the `part`.
fn in_all<'a, T, U>(draws: &'a [T], part: impl Fn(&'a T) -> Option<U>) -> Result<Vec<U>, Unlike> {
    let found = draws.iter().map(part).enumerate();
    found.map(|(draw, own)| own.ok_or(Unlike(draw))).collect()
}

/// In the order in which they first come.
fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut found = Vec::new();
    for name in names {
        if !found.contains(&name) {
            found.push(name);
        }
    }
    found
}
