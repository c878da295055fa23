//! R data as ADMB2R and `dput` write it. Only the calls that spell data are known, and nothing is
//! evaluated.

use super::{Result, refusal};
use crate::diagnostic::Diagnostic;
use crate::limits;

/// What ADMB writes for a missing value.
const MISSING: f64 = -99_999.0;

#[derive(Debug, PartialEq)]
pub enum Data {
    /// NaN where one is missing. `NULL` is none at all.
    Numbers(Vec<f64>),
    Texts(Vec<String>),
    /// With an empty name where an item has none.
    List(Vec<(String, Data)>),
    Matrix(Matrix),
}

#[derive(Debug, PartialEq)]
pub struct Matrix {
    /// Above 0.
    pub rows: usize,
    pub row_names: Vec<String>,
    /// Column by column.
    pub values: Vec<f64>,
}

/// Whether the first thing in `text` is the start of an R list.
pub fn opens_a_list(text: &str) -> bool {
    let mut parser = Parser::new(text);
    matches!(parser.word(), "structure" | "list") && parser.take('(')
}

pub fn parse(text: &str) -> Result<Data> {
    let mut parser = Parser::new(text);
    let data = parser.data(0)?;

    parser.skip_blanks();
    if parser.rest.is_empty() {
        Ok(data)
    } else {
        Err(parser.unexpected("the end of the file"))
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    /// How many more numbers may be read. A range makes many of a few characters.
    budget: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            text,
            rest: text.trim_start_matches('\u{feff}'),
            budget: limits::TABLE_CELLS,
        }
    }

    fn data(&mut self, depth: usize) -> Result<Data> {
        if depth > limits::NESTING {
            return Err(self.error(format!("brackets are over {} deep", limits::NESTING)));
        }
        self.spend(1)?;

        if let Some(text) = self.quoted()? {
            return Ok(Data::Texts(vec![text.to_owned()]));
        }

        let word = self.word();
        if word.is_empty() {
            return Err(self.unexpected("a value"));
        }
        if self.take('(') {
            return self.call(word, depth);
        }
        if word == "NULL" {
            return Ok(Data::Numbers(Vec::new()));
        }

        let first = self.number(word)?;
        if self.take(':') {
            return self.range(first);
        }
        Ok(Data::Numbers(vec![first]))
    }

    fn call(&mut self, function: &str, depth: usize) -> Result<Data> {
        match function {
            "list" => Ok(Data::List(self.arguments(depth)?)),
            "c" => Ok(concatenate(self.arguments(depth)?)),
            "structure" => {
                let data = with_attributes(self.arguments(depth)?);
                data.ok_or_else(|| self.error("a value does not fit its dimensions or names"))
            }
            "character" | "integer" | "logical" | "numeric" if self.take('0') && self.take(')') => {
                Ok(Data::Numbers(Vec::new()))
            }
            _ => Err(self.error(format!(
                "`{function:.40}(` is R code, and only data are read"
            ))),
        }
    }

    /// Up to and with the closing bracket.
    fn arguments(&mut self, depth: usize) -> Result<Vec<(String, Data)>> {
        let mut arguments = Vec::new();

        while !self.take(')') {
            let name = self.name()?.to_owned();
            arguments.push((name, self.data(depth + 1)?));

            if !self.take(',') && !self.rest.starts_with(')') {
                return Err(self.unexpected("`,` or `)`"));
            }
        }
        Ok(arguments)
    }

    /// That of the next argument, or an empty one.
    fn name(&mut self) -> Result<&'a str> {
        let before = self.rest;
        let name = self.quoted()?.unwrap_or_else(|| self.word());

        if self.take('=') {
            return Ok(name);
        }
        self.rest = before;
        Ok("")
    }

    fn number(&self, word: &str) -> Result<f64> {
        match word {
            "TRUE" => Ok(1.0),
            "FALSE" => Ok(0.0),
            "NA" | "NA_real_" | "NA_integer_" | "NA_character_" => Ok(f64::NAN),
            _ => match word.strip_suffix('L').unwrap_or(word).parse() {
                Ok(MISSING) => Ok(f64::NAN),
                Ok(number) => Ok(number),
                Err(_) if self.rest.is_empty() => Err(self.unexpected("a number")),
                Err(_) => Err(self.error(format!("`{word:.40}` is not a number"))),
            },
        }
    }

    /// It may fall, as `13:12` does.
    fn range(&mut self, first: f64) -> Result<Data> {
        let word = self.word();
        let span = self.number(word)? - first;
        let steps = span.abs() as usize;
        self.spend(steps)?;

        let values = (0..=steps).map(|step| first + span.signum() * step as f64);
        Ok(Data::Numbers(values.collect()))
    }

    fn spend(&mut self, values: usize) -> Result<()> {
        let too_many = || refusal(format!("it holds over {} values", limits::TABLE_CELLS));
        self.budget = self.budget.checked_sub(values).ok_or_else(too_many)?;
        Ok(())
    }

    /// What stands between quotation marks, with any escapes as they were written.
    fn quoted(&mut self) -> Result<Option<&'a str>> {
        let Some(mark) = ['"', '`'].into_iter().find(|&mark| self.take(mark)) else {
            return Ok(None);
        };

        let mut escaped = false;
        let end = self.rest.find(|character| {
            let closes = character == mark && !escaped;
            escaped = character == '\\' && !escaped;
            closes
        });
        let end = end.ok_or_else(|| self.error("a quotation mark is never closed"))?;

        let text = &self.rest[..end];
        self.rest = &self.rest[end + 1..];
        Ok(Some(text))
    }

    /// A name or a number, or else nothing.
    fn word(&mut self) -> &'a str {
        self.skip_blanks();
        let ends = |character: char| !character.is_alphanumeric() && !"._+-".contains(character);
        let (word, rest) = self
            .rest
            .split_at(self.rest.find(ends).unwrap_or(self.rest.len()));

        self.rest = rest;
        word
    }

    fn take(&mut self, sign: char) -> bool {
        self.skip_blanks();
        let after = self.rest.strip_prefix(sign);

        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    /// And comments.
    fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            let end = self.rest.find(['\n', '\r']).unwrap_or(self.rest.len());
            self.rest = self.rest[end..].trim_start();
        }
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        match self.rest.chars().next() {
            Some(found) => self.error(format!("there is {found:?} in place of {wanted}")),
            None => refusal("it is truncated").help("copy it again, or run the model to its end"),
        }
    }

    fn error(&self, cause: impl std::fmt::Display) -> Diagnostic {
        let read = &self.text[..self.text.len() - self.rest.len()];
        let line = 1 + read.matches('\n').count();

        refusal(format!("at line {line}, {cause}"))
    }
}

/// The names of a vector's elements are dropped. One that holds a list is a list, as in R.
fn concatenate(parts: Vec<(String, Data)>) -> Data {
    let mut numbers = Vec::new();
    let mut texts = Vec::new();

    for (_, part) in &parts {
        match part {
            Data::Numbers(values) => numbers.extend(values),
            Data::Texts(values) => texts.extend_from_slice(values),
            Data::List(_) | Data::Matrix(_) => return Data::List(parts),
        }
    }

    match (numbers.is_empty(), texts.is_empty()) {
        (_, true) => Data::Numbers(numbers),
        (true, false) => Data::Texts(texts),
        (false, false) => Data::List(parts),
    }
}

/// The value of `structure(…)`. Newer versions of R spell the attributes without a dot.
fn with_attributes(arguments: Vec<(String, Data)>) -> Option<Data> {
    let mut arguments = arguments.into_iter();
    let (_, mut data) = arguments.next()?;
    let mut row_names = Vec::new();

    for (attribute, value) in arguments {
        match (attribute.as_str(), value, &mut data) {
            (".Names" | "names", Data::Texts(names), Data::List(items)) => {
                for ((name, _), given) in items.iter_mut().zip(names) {
                    *name = given;
                }
            }
            (".Dim" | "dim", Data::Numbers(sizes), Data::Numbers(values)) if sizes.len() == 2 => {
                data = matrix(std::mem::take(values), sizes[0], sizes[1])?;
            }
            (".Dimnames" | "dimnames", Data::List(axes), _) => {
                row_names = axes.first().map_or(Vec::new(), |(_, names)| labels(names));
            }
            _ => {}
        }
    }

    if let Data::Matrix(matrix) = &mut data {
        (row_names.is_empty() || row_names.len() == matrix.rows).then_some(())?;
        matrix.row_names = row_names;
    }
    Some(data)
}

fn matrix(values: Vec<f64>, rows: f64, columns: f64) -> Option<Data> {
    if (rows as usize).checked_mul(columns as usize)? != values.len() {
        return None;
    }
    if values.is_empty() {
        return Some(Data::Numbers(values));
    }

    Some(Data::Matrix(Matrix {
        rows: rows as usize,
        row_names: Vec::new(),
        values,
    }))
}

fn labels(names: &Data) -> Vec<String> {
    match names {
        Data::Texts(names) => names.clone(),
        Data::Numbers(numbers) => numbers.iter().map(f64::to_string).collect(),
        Data::List(_) | Data::Matrix(_) => Vec::new(),
    }
}
