//! Picking values out of R data, with errors that name the place as R would.

use std::ops::RangeInclusive;

use super::parse::{Data, Matrix};
use super::{Result, refusal};
use crate::diagnostic::Diagnostic;
use crate::limits;

/// Far above any real amount, and low enough that no product of a few overflows.
const LARGEST: f64 = 1e30;

/// Every number that it gives is an amount: not missing, negative or endless.
pub struct Item<'a> {
    /// Such as `parms$R0`.
    path: String,
    pub name: &'a str,
    data: &'a Data,
}

impl<'a> Item<'a> {
    pub fn root(data: &'a Data) -> Self {
        Self {
            path: String::new(),
            name: "",
            data,
        }
    }

    /// Those of a list, and none of anything else.
    pub fn items(&self) -> impl Iterator<Item = Self> {
        self.entries().iter().map(|entry| self.child(entry))
    }

    pub fn find(&self, name: &str) -> Option<Self> {
        let entry = self.entries().iter().find(|(own, _)| own == name)?;
        Some(self.child(entry))
    }

    pub fn get(&self, name: &str) -> Result<Self> {
        self.any_of(&[name])
    }

    /// The first that is there.
    pub fn any_of(&self, names: &[&str]) -> Result<Self> {
        let found = names.iter().find_map(|name| self.find(name));
        found.ok_or_else(|| self.lacks(names[0]))
    }

    pub fn lacks(&self, name: &str) -> Diagnostic {
        refusal(format!("it has no `{}`", self.path_to(name)))
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> Diagnostic {
        refusal(format!("`{}` {cause}", self.path))
    }

    pub fn text(&self, name: &str) -> Option<&'a str> {
        match self.find(name)?.data {
            Data::Texts(texts) => texts.first().map(String::as_str),
            _ => None,
        }
    }

    pub fn number(&self) -> Result<f64> {
        Ok(self.numbers(1)?[0])
    }

    pub fn positive(&self) -> Result<f64> {
        let number = self.number()?;
        if number < 1.0 / LARGEST {
            return Err(self.fault("is 0"));
        }
        Ok(number)
    }

    /// For a figure that a file may lack, or fill with 0 or `NA`.
    pub fn given(&self, name: &str) -> Option<f64> {
        self.find(name)?.positive().ok()
    }

    pub fn whole(&self, allowed: RangeInclusive<usize>) -> Result<usize> {
        let number = self.number()?;
        if number.fract() != 0.0 || !allowed.contains(&(number as usize)) {
            let (low, high) = allowed.into_inner();
            return Err(self.fault(format!("is {number}, and not one of {low} to {high}")));
        }
        Ok(number as usize)
    }

    pub fn year(&self) -> Result<i32> {
        Ok(self.whole(1..=limits::YEARS)? as i32)
    }

    /// That of a vector.
    pub fn length(&self) -> usize {
        self.vector().len()
    }

    pub fn numbers(&self, count: usize) -> Result<Vec<f64>> {
        self.amounts(self.vector().to_vec(), count)
    }

    /// The start of a vector, whose later values may be missing.
    pub fn first(&self, count: usize) -> Result<Vec<f64>> {
        self.amounts(self.vector().iter().copied().take(count).collect(), count)
    }

    /// One value of a vector, counted from 0. Others may be missing.
    pub fn at(&self, index: usize) -> Result<f64> {
        let value = self.vector().get(index).copied().unwrap_or(f64::NAN);
        Ok(self.amounts(vec![value], 1)?[0])
    }

    pub fn has_year(&self, year: i32) -> bool {
        self.row_of(year).is_some()
    }

    /// The row of a matrix that is named for `year`.
    pub fn in_year(&self, year: i32, count: usize) -> Result<Vec<f64>> {
        let row = self.row_of(year);
        let row = row.ok_or_else(|| self.fault(format!("has no row for {year}")))?;
        self.row(row, count)
    }

    /// Counted from 0. A vector is one row.
    pub fn row(&self, row: usize, count: usize) -> Result<Vec<f64>> {
        match self.data {
            Data::Matrix(Matrix { rows, values, .. }) if row < *rows => {
                let values = values[row..].iter().step_by(*rows);
                self.amounts(values.copied().collect(), count)
            }
            Data::Numbers(_) if row == 0 => self.numbers(count),
            _ => Err(self.fault(format!("has no row {}", row + 1))),
        }
    }

    fn row_of(&self, year: i32) -> Option<usize> {
        let Data::Matrix(Matrix { row_names, .. }) = self.data else {
            return None;
        };
        let year = year.to_string();
        row_names.iter().position(|name| name.trim() == year)
    }

    fn amounts(&self, values: Vec<f64>, count: usize) -> Result<Vec<f64>> {
        if values.len() != count {
            return Err(self.fault(format!("has {} numbers, and not {count}", values.len())));
        }

        match values
            .iter()
            .find(|value| !(0.0..=LARGEST).contains(*value))
        {
            None => Ok(values),
            Some(value) if value.is_nan() => Err(self.fault("has a missing value")),
            Some(value) => Err(self.fault(format!("has the impossible value {value:e}"))),
        }
    }

    fn vector(&self) -> &'a [f64] {
        match self.data {
            Data::Numbers(values) => values,
            _ => &[],
        }
    }

    fn entries(&self) -> &'a [(String, Data)] {
        match self.data {
            Data::List(entries) => entries,
            _ => &[],
        }
    }

    fn child(&self, (name, data): &'a (String, Data)) -> Self {
        Self {
            path: self.path_to(name),
            name,
            data,
        }
    }

    fn path_to(&self, name: &str) -> String {
        match self.path.as_str() {
            "" => name.to_owned(),
            path => format!("{path}${name}"),
        }
    }
}
