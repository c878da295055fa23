//! `mean_f_ages` and `summary_age`, and the quantities that need them.

use std::ops::Range;

use super::builder::StockBuilder;
use super::change::Holder;
use crate::compile::Compiler;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, error};
use crate::compile::value::Located;
use crate::diagnostic::Span;
use crate::ir::{Domain, Quantity};
use crate::model::ReportedAges;

#[derive(Clone, Copy)]
struct AgeSetting {
    key: &'static str,
    example: &'static str,
    /// What it must be.
    form: &'static str,
    most_ages: usize,
}

const MEAN_F_AGES: AgeSetting = AgeSetting {
    key: "mean_f_ages",
    example: "mean_f_ages = 2..6",
    form: "whole ages, one after another",
    most_ages: usize::MAX,
};

const SUMMARY_AGE: AgeSetting = AgeSetting {
    key: "summary_age",
    example: "summary_age = 3",
    form: "one whole age, the youngest that counts",
    most_ages: 1,
};

impl Compiler<'_> {
    /// Fails where the quantity needs a setting that the present scenario's stock lacks.
    pub fn check_is_defined(&mut self, quantity: Quantity, span: Span) -> Checked<()> {
        let AgeSetting { key, example, .. } = match quantity {
            Quantity::AtAge(_, age) => return self.check_age_is_defined(quantity, age, span),
            Quantity::MeanF => MEAN_F_AGES,
            Quantity::SummaryBiomass | Quantity::HarvestRate => SUMMARY_AGE,
            _ => return Ok(()),
        };

        if self.is_under_no_scenario() {
            return Ok(());
        }

        self.need_stock(span)?;
        let name = quantity.name();
        let is_stated = self.enter(name, span, |compiler| {
            compiler.undated_stock(|stock| stock.states(key))
        })?;
        if is_stated {
            return Ok(());
        }

        let message = format!("`{name}` needs the stock's `{key}`");
        let help = format!(
            "give it as the assessment does, as in `{example}`, in the stock or in a `set` without \
             years"
        );
        self.fail_here(error(message, span, "").help(help))
    }

    fn check_age_is_defined(&mut self, quantity: Quantity, age: u16, span: Span) -> Checked<()> {
        if self.is_under_no_scenario() {
            return Ok(());
        }

        self.need_stock(span)?;
        let structure = self.enter(quantity.name(), span, |compiler| {
            compiler.undated_stock(|stock| stock.structure())
        })?;

        self.check_has_age(structure, age, span)
    }

    /// Each case that uses the value is then checked for itself.
    fn is_under_no_scenario(&self) -> bool {
        self.checking || self.scope.is_header()
    }
}

impl StockBuilder<'_, '_> {
    pub(super) fn reported_ages(&mut self) -> Checked<ReportedAges> {
        let mean_f = self.ages_in(MEAN_F_AGES);
        let summary = self.ages_in(SUMMARY_AGE)?;

        Ok(ReportedAges {
            mean_f: mean_f?,
            summary: summary.map(|ages| ages.start),
        })
    }

    fn states(&self, key: &str) -> Checked<bool> {
        let is_set = self.changes.iter().any(|own| own.is_of_the_stock(&[key]));

        Ok(is_set || self.block_of(Holder::Stock)?.get(key).is_some())
    }

    /// Counted from the stock's first.
    fn ages_in(&mut self, setting: AgeSetting) -> Checked<Option<Range<usize>>> {
        let Some(value) = self.stock_setting(setting.key)? else {
            return Ok(None);
        };

        let ages = self.run_of_ages(&value, setting)?;
        let structure = self.structure()?;
        let first = structure.first_age;
        let last = first + structure.ages - 1;

        if first <= ages.start && ages.end - 1 <= last {
            return Ok(Some(ages.start - first..ages.end - first));
        }

        let message = format!("`{}` goes outside the stock's ages", setting.key);
        let help = format!("they are {first}..{last}");
        self.fail_here(error(message, value.span, "").help(help))
    }

    fn run_of_ages(&mut self, value: &Located, setting: AgeSetting) -> Checked<Range<usize>> {
        let wanted = Wanted::plain("an age", Domain::NotNegative);
        let ages = self.compiler.numbers(value, wanted)?;
        let are_consecutive = ages.windows(2).all(|pair| pair[1] == pair[0] + 1.0);

        if let Some(&first) = ages.first()
            && first.fract() == 0.0
            && are_consecutive
            && ages.len() <= setting.most_ages
        {
            // The cast stops at a size that is past any stock's ages, and leaves room to add.
            let first = usize::from(first as u16);
            return Ok(first..first + ages.len());
        }

        let message = format!("`{}` must be {}", setting.key, setting.form);
        let help = format!("write it as in `{}`", setting.example);
        self.fail_here(error(message, value.span, "").help(help))
    }
}
