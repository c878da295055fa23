//! The table of draws. A value that differs between them becomes a formula on its columns.

use std::collections::HashSet;

use super::forms::{alike_calls, keys_of, part};
use super::member::Member;
use crate::import::write::value::{Value, number};

pub struct Table<'a> {
    members: &'a [Member],
    /// The middles of the length bins.
    lengths: Vec<f64>,
    names: HashSet<String>,
    columns: Vec<Column>,
}

struct Column {
    name: String,
    values: Vec<f64>,
}

/// The index of a draw whose value has another form than the rest, and not just other numbers.
pub struct Unlike(pub usize);

/// Where a value stands.
#[derive(Clone)]
pub struct Site {
    /// Its columns are named for this.
    pub name: String,
    /// The age, year or bin that a list starts with. `columns` matches ages by their headings.
    pub first: i32,
}

impl Site {
    fn within(&self, key: &str) -> Self {
        Self {
            name: format!("{} {key}", self.name),
            first: self.first,
        }
    }
}

impl<'a> Table<'a> {
    pub fn new(members: &'a [Member], lengths: Vec<f64>) -> Self {
        Self {
            members,
            lengths,
            names: HashSet::from(["draw".to_owned()]),
            columns: Vec::new(),
        }
    }

    /// The one value that stands for each draw's.
    pub fn merge(&mut self, site: &Site, values: &[&Value]) -> Result<Value, Unlike> {
        let first = values[0].to_string();
        if values.iter().all(|value| value.to_string() == first) {
            return Ok(values[0].clone());
        }

        if let Some(keys) = keys_of(values)? {
            self.merge_maps(site, &keys, values)
        } else if values.iter().any(|value| matches!(value, Value::Call(..))) {
            self.merge_calls(site, values)
        } else {
            self.merge_numbers(site, values)
        }
    }

    fn merge_maps(
        &mut self,
        site: &Site,
        keys: &[String],
        all: &[&Value],
    ) -> Result<Value, Unlike> {
        let mut entries = Vec::new();

        for key in keys {
            let parts: Vec<Value> = all.iter().map(|value| part(value, key)).collect();
            let merged = self.merge(&site.within(key), &Vec::from_iter(&parts))?;
            entries.push((key.clone(), merged));
        }
        Ok(Value::Map(entries))
    }

    fn merge_calls(&mut self, site: &Site, values: &[&Value]) -> Result<Value, Unlike> {
        let (function, arguments) = alike_calls(values, self.members, &self.lengths)?;
        let mut merged = Vec::new();

        for (key, by_draw) in arguments {
            // The only lists that are arguments are by length bin.
            let site = Site {
                first: 1,
                ..site.within(key)
            };
            merged.push((key, self.merge(&site, &Vec::from_iter(&by_draw))?));
        }
        Ok(Value::Call(function, merged))
    }

    /// One number stands for a list that does not vary.
    fn merge_numbers(&mut self, site: &Site, values: &[&Value]) -> Result<Value, Unlike> {
        let mut rows = Vec::new();
        for (index, value) in values.iter().enumerate() {
            rows.push(numbers_in(value).ok_or(Unlike(index))?);
        }

        let unit = rows[0].1;
        let width = rows.iter().map(|(row, _)| row.len()).max().unwrap_or(1);
        let fits = |(row, own): &(Vec<f64>, &str)| *own == unit && [1, width].contains(&row.len());
        if let Some(index) = rows.iter().position(|row| !fits(row)) {
            return Err(Unlike(index));
        }

        let is_list = values.iter().any(|value| matches!(value, Value::List(..)));
        let names = self.new_names(site, is_list.then_some(width));

        for (index, name) in names.iter().enumerate() {
            let values = rows.iter().map(|(row, _)| row[index.min(row.len() - 1)]);
            self.columns.push(Column {
                name: name.clone(),
                values: values.collect(),
            });
        }

        let (first, last) = (&names[0], &names[width - 1]);
        Ok(Value::Text(match is_list {
            true => format!("columns(draw, first = \"{first}\", last = \"{last}\") {unit}"),
            false => format!("draw.{first} {unit}"),
        }))
    }

    /// Those of a list of that `length`, or of one number.
    fn new_names(&mut self, site: &Site, length: Option<usize>) -> Vec<String> {
        let words = site
            .name
            .split(|character: char| !character.is_ascii_alphanumeric());
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        let mut stem = words.join("_").to_lowercase();

        loop {
            let names: Vec<String> = match length {
                Some(length) => (site.first..)
                    .take(length)
                    .map(|index| format!("{stem}_{index}"))
                    .collect(),
                None => vec![stem.clone()],
            };

            if !names.iter().any(|name| self.names.contains(name)) {
                self.names.extend(names.iter().cloned());
                return names;
            }
            stem += "_other";
        }
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// Takes back the columns that were added since it had that `width`.
    pub fn truncate(&mut self, width: usize) {
        self.columns.truncate(width);
    }

    pub fn csv(&self) -> String {
        let mut text = "draw".to_owned();
        for column in &self.columns {
            text += &format!(",{}", column.name);
        }

        for (index, member) in self.members.iter().enumerate() {
            text += &format!("\n\"{}\"", member.label.replace('"', "\"\""));
            for column in &self.columns {
                text += &format!(",{}", number(column.values[index]));
            }
        }
        text + "\n"
    }
}

/// With their unit. A percentage is a share, and text may be a number that was written in full.
fn numbers_in(value: &Value) -> Option<(Vec<f64>, &str)> {
    match value {
        Value::Number(percent, "%") => Some((vec![percent / 100.0], "")),
        Value::Number(value, unit) => Some((vec![*value], unit)),
        Value::List(values, unit) => (!values.is_empty()).then(|| (values.clone(), *unit)),
        Value::Text(text) => {
            let (digits, unit) = text.split_once(' ').unwrap_or((text, ""));
            Some((vec![digits.parse().ok()?], unit))
        }
        Value::Map(_) | Value::Call(..) => None,
    }
}
