//! Checking, year by year, that a task reads only years that have happened and that are known.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use crate::compile::declare::RequestBlock;
use crate::compile::reporter::error;
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{
    Formula, History, Hold, Lack, Operator, Part, Projection, Quantity, Question, Subject, Task,
    Timeline, Window,
};
use crate::limits::LAST_YEAR;

/// When in the year a formula is worked out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stage {
    Rule,
    Hold,
    Result,
}

/// Whether the run needs a formula's value in the year.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Need {
    /// It is still worked out, as is the other side of an `and` that one side decides.
    None,
    /// It depends on the fish.
    Possible,
    Certain,
}

pub struct Check<'t> {
    pub task: &'t Task,
    pub block: &'t RequestBlock<'t>,
    pub history: &'t History,
    pub years: RangeInclusive<i32>,
}

impl<'t> Check<'t> {
    pub fn all(&self) -> Result<(), Diagnostic> {
        for summary in self.task.summaries() {
            self.history_has(&summary.of, &summary.years, summary.span)?;
        }

        self.years.clone().try_for_each(|year| self.year(year))
    }

    fn year(&self, year: i32) -> Result<(), Diagnostic> {
        let mut walk = Walk {
            check: self,
            year,
            seen: HashSet::new(),
            open_lets: Vec::new(),
        };

        match &self.task.question {
            Question::Projection(projection) => walk.visit_projection(projection)?,
            Question::Rebuilding(plan) => {
                let holds = if year < plan.from {
                    &plan.holds_before[..]
                } else {
                    &[]
                };
                walk.visit_fishing(&plan.setting.timeline, holds)?;
            }
            _ => {}
        }

        for index in 0..self.task.lets.len() {
            let is_hidden = self.block.is_hidden(index);
            let need = if is_hidden { Need::None } else { Need::Certain };
            walk.visit_let(index, Place::of(Stage::Result, need))?;
        }
        Ok(())
    }

    /// In those of `years` that lie before the run.
    fn history_has(
        &self,
        of: &Formula,
        years: &RangeInclusive<i32>,
        span: Span,
    ) -> Result<(), Diagnostic> {
        for year in years.clone().take_while(|year| year < self.years.start()) {
            let recalled = self.history.recall(of, year, &self.task.lets);
            recalled.map_err(|lack| self.lacking(&lack, year, span))?;
        }

        Ok(())
    }

    fn lacking(&self, lack: &Lack, year: i32, span: Span) -> Diagnostic {
        let first = self.years.start();
        let guard = format!("`if year == {first} then … else …`");

        let (name, part) = match (lack.within, lack.formula) {
            (Some(index), _) => (self.block.lets[index].name.key.as_str(), &Part::Total),
            (None, Formula::Measure(measure)) if measure.quantity.age().is_none() => {
                (measure.quantity.name(), &measure.part)
            }
            _ => {
                let message = format!("this has no value in {year}, before the first year");
                let help = format!(
                    "name it with `let` and give that a `history`, or guard it with {guard}"
                );
                return error(message, span, format!("reads {year}")).help(help);
            }
        };

        let has_parts = (self.history.0.iter()).any(|(subject, _)| {
            matches!(subject, Subject::Measure(own) if own.quantity.name() == name && own.part != Part::Total)
        });

        let (whose, value) = match part {
            Part::Total if has_parts => (" in total", "{ total = … }"),
            Part::Total => ("", "…"),
            _ => (" of that part", "{ PART = … }"),
        };
        let message = format!("the stock's `history` has no `{name}`{whose} for {year}");
        let help = format!(
            "give the stock `history = {{ {name} = {{ {year} = {value} }} }}`, or guard it with {guard}"
        );
        error(
            message,
            span,
            format!("reads {year}, before the first year"),
        )
        .help(help)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    stage: Stage,
    need: Need,
    /// Of the innermost window that has the present year.
    window: Option<Span>,
}

impl Place {
    fn of(stage: Stage, need: Need) -> Self {
        Self {
            stage,
            need,
            window: None,
        }
    }

    fn at_most(self, need: Need) -> Self {
        Self {
            need: self.need.min(need),
            ..self
        }
    }
}

/// Through all that one year works out.
struct Walk<'w, 't> {
    check: &'w Check<'t>,
    year: i32,
    seen: HashSet<(usize, Place)>,
    open_lets: Vec<usize>,
}

impl Walk<'_, '_> {
    fn known(&self, formula: &Formula) -> Option<f64> {
        formula.value_in(self.year, &self.check.task.lets)
    }

    fn visit_projection(&mut self, projection: &Projection) -> Result<(), Diagnostic> {
        let (year, place) = (self.year, Place::of(Stage::Result, Need::Certain));
        self.visit_fishing(&projection.setting.timeline, &projection.holds)?;

        for trial in &projection.trials {
            self.visit_rules(&trial.timeline, Need::Possible)?;
        }

        for summary in (projection.summaries.iter()).filter(|own| own.years.contains(&year)) {
            self.visit(&summary.of, place)?;
        }

        if let Some(target) = (projection.target.as_ref()).filter(|own| own.year == Some(year)) {
            let (aim, value) = target.kind.sides();
            self.visit(&aim.formula, place)?;
            self.visit(value, place)?;
        }
        Ok(())
    }

    /// A hold rests in a year with no scaled fleet.
    fn visit_fishing(&mut self, timeline: &Timeline, holds: &[Hold]) -> Result<(), Diagnostic> {
        self.visit_rules(timeline, Need::Certain)?;

        let hold = holds.get(Hold::index_in(holds, self.year));
        match hold.and_then(|hold| hold.value.as_ref()) {
            Some(value) if !timeline.in_year(self.year).scaled.is_empty() => {
                self.visit(value, Place::of(Stage::Hold, Need::Certain))
            }
            _ => Ok(()),
        }
    }

    fn visit_rules(&mut self, timeline: &Timeline, need: Need) -> Result<(), Diagnostic> {
        let mut rules = timeline.in_year(self.year).quotas_and_caps();

        rules.try_for_each(|rule| self.visit(&rule.value, Place::of(Stage::Rule, need)))
    }

    fn visit(&mut self, formula: &Formula, place: Place) -> Result<(), Diagnostic> {
        match formula {
            Formula::Let(index) => self.visit_let(*index, place),
            Formula::Window(window) => self.visit_window(window, place),
            Formula::Measure(measure) => self.check_is_known(measure.quantity, place),
            Formula::ByYear(entries) => self.visit(Formula::entry_in(entries, self.year), place),
            Formula::If(parts) => self.visit_choice(parts, place),
            Formula::Binary {
                operator: Operator::And | Operator::Or,
                operands,
            } if self.known(formula).is_some() => {
                (operands.iter()).try_for_each(|own| self.visit(own, place.at_most(Need::None)))
            }
            _ => formula.parts().try_for_each(|part| self.visit(part, place)),
        }
    }

    fn visit_choice(&mut self, parts: &[Formula; 3], place: Place) -> Result<(), Diagnostic> {
        let [condition, then, otherwise] = parts;
        self.visit(condition, place)?;

        match self.known(condition) {
            Some(0.0) => self.visit(otherwise, place),
            Some(_) => self.visit(then, place),
            None => {
                self.visit(then, place.at_most(Need::Possible))?;
                self.visit(otherwise, place.at_most(Need::Possible))
            }
        }
    }

    fn visit_let(&mut self, index: usize, place: Place) -> Result<(), Diagnostic> {
        let own = &self.check.task.lets[index];

        if self.open_lets.contains(&index) {
            let name = &self.check.block.lets[index].name.text;
            let message = format!(
                "in {}, `{name}` needs its own value of that year",
                self.year
            );
            let help = "it may read only its earlier years, as in `[year - 1]`";
            return Err(error(message, place.window.unwrap_or(own.span), "").help(help));
        }
        if !self.seen.insert((index, place)) {
            return Ok(());
        }

        self.open_lets.push(index);
        self.visit(&own.value, place)?;
        self.open_lets.pop();
        Ok(())
    }

    fn visit_window(&mut self, window: &Window, place: Place) -> Result<(), Diagnostic> {
        let years = self.years_of(window)?;
        if years.is_empty() {
            return Ok(());
        }

        if place.need > Need::None {
            self.check_has_happened(*years.end(), window.span, place.stage)?;
        }
        if place.need == Need::Certain {
            self.check.history_has(&window.of, &years, window.span)?;
        }

        if !years.contains(&self.year) {
            return Ok(());
        }

        let within = Place {
            window: Some(window.span),
            ..place
        };
        self.visit(&window.of, within)
    }

    fn years_of(&self, window: &Window) -> Result<RangeInclusive<i32>, Diagnostic> {
        let years = window.years_in(self.year);
        let is_a_year = |year: &i32| (-LAST_YEAR..=LAST_YEAR).contains(year);

        (years.filter(|own| is_a_year(own.start()) && is_a_year(own.end()))).ok_or_else(|| {
            let message = format!("in {}, this asks for something that is no year", self.year);
            error(message, window.span, "").help("write it as in `landings[year - 1]`")
        })
    }

    fn check_has_happened(&self, read: i32, span: Span, stage: Stage) -> Result<(), Diagnostic> {
        let year = self.year;

        let (message, help) = if read > year {
            (
                format!("in {year} this needs {read}, which is still to come"),
                "a value for each year reads only that year and earlier ones; guard it with `if`, \
                 or take it from another projection, as in `other.ssb[2032]`",
            )
        } else if read == year && stage == Stage::Rule {
            (
                format!("in {year} this rule needs that same year, which it helps to decide"),
                "a `fix` or a `cap` may read earlier years, as in `ssb[year - 1]`",
            )
        } else {
            return Ok(());
        };

        Err(error(message, span, "not yet known").help(help))
    }

    fn check_is_known(&self, quantity: Quantity, place: Place) -> Result<(), Diagnostic> {
        let is_too_soon = place.stage == Stage::Hold && !quantity.is_known_to_hold();
        let Some(span) = place
            .window
            .filter(|_| is_too_soon && place.need > Need::None)
        else {
            return Ok(());
        };

        let (year, name) = (self.year, quantity.name());
        let message = format!("in {year} a `hold` needs that year's `{name}`, which it decides");
        let help = format!("read only earlier years, as in `{name}[year - 1]`");
        Err(error(message, span, "not yet known").help(help))
    }
}
