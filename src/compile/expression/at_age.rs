//! One age of a quantity that has a value for each: `numbers_at_age[age = 3]`.

use super::wanted::Wanted;
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, error, quoted};
use crate::compile::tree::Suffix;
use crate::compile::words::rounded;
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{AtAge, CaseId, Domain, Quantity, Task};
use crate::model::Structure;
use crate::syntax::tree::{Argument, Name};

impl<'a> Compiler<'a> {
    /// What a bare word means, unless the file has given the name to something else.
    pub fn at_age_called(&self, key: &str) -> Option<AtAge> {
        AtAge::named(key).filter(|_| !self.is_declared(key))
    }

    /// The quantity of this name. One that is by age takes its age from `rest`.
    pub fn take_quantity(&mut self, name: &Name, rest: &mut &[Suffix<'a>]) -> Checked<Quantity> {
        let (Some(kind), Some(Suffix::Index([argument], _))) =
            (AtAge::named(&name.key), rest.first())
        else {
            return self.quantity(name);
        };

        *rest = &rest[1..];
        Ok(Quantity::AtAge(kind, self.age(name, argument)?))
    }

    fn age(&mut self, quantity: &Name, argument: &'a Argument) -> Checked<u16> {
        if !is_an_age(argument) {
            return self.fail(lacks_an_age(quantity));
        }

        let value = self.evaluate(&argument.value)?;
        let age = self.number(&value, Wanted::plain("an age", Domain::NotNegative))?;
        if age == f64::from(age as u16) {
            return Ok(age as u16);
        }

        let label = format!("this is {}", rounded(age));
        let message = "an age must be a whole number, and one of the stock's";
        self.fail_here(error(message, value.span, label))
    }

    /// In every member of its pool.
    pub(super) fn check_case_has_age(&mut self, case: CaseId, age: u16, span: Span) -> Checked<()> {
        let tasks = self.layout.cases()[case].tasks.iter();
        let mut structures = tasks.filter_map(Task::structure);

        match structures.find(|own| own.place_of_age(age.into()).is_none()) {
            Some(lacking) => self.check_has_age(lacking, age, span),
            None => Ok(()),
        }
    }

    pub fn check_has_age(&mut self, structure: Structure, age: u16, span: Span) -> Checked<()> {
        if structure.place_of_age(age.into()).is_some() {
            return Ok(());
        }

        let message = format!("the stock has no age {age}");
        let ages = structure.age_range();
        let help = format!("its ages are {}..{}", ages.start(), ages.end());
        self.fail_here(error(message, span, "").help(help))
    }
}

/// `age = …`
pub fn is_an_age(argument: &Argument) -> bool {
    argument.name.as_ref().is_some_and(|name| name.key == "age")
}

/// All are listed, since the nearest in spelling may be another catch than the one meant.
pub fn unknown_by_age(name: &Name) -> Diagnostic {
    let message = format!("`{}` is not a quantity", name.text);
    let known = quoted(&AtAge::ALL.map(|(name, _)| name), "and");
    let help = format!("those by age are {known}; a catch is in weight, or with `_n` in numbers");

    error(message, name.span, "unknown quantity").help(help)
}

pub fn lacks_an_age(quantity: &Name) -> Diagnostic {
    let name = &quantity.text;
    let message = format!("`{name}` has a value for each age, and none is named");
    let help =
        format!("write `{name}[age = 3]`, with any year after it; `keep` takes all the ages");

    error(message, quantity.span, "which age?").help(help)
}
