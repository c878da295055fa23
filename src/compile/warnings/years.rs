//! Values that are used in years which they do not describe: maps by year, and reference points.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::Warnings;
use crate::compile::Compiler;
use crate::compile::bindings::{AFTER, BEFORE, Slot, UNBOUND};

use crate::compile::layout::Source;
use crate::compile::reporter::warning;
use crate::compile::scenario::{Act, Plan, Rule, Rules};
use crate::compile::stock::{Holder, RECRUITMENT_SETTINGS};
use crate::compile::value::{Key, Located, Value};
use crate::diagnostic::{Diagnostic, Span, Warning};
use crate::ir::{
    Equilibrium, Formula, Goal, Let, Measure, Quantity, Question, Reference, RequestKind, Target,
    Task, reaches,
};

/// Nothing is dated further ahead than this, so later years would only repeat the last one looked
/// at.
const YEARS_LOOKED_AT: usize = 250;
/// A temporary change of gear for this many years, up to the end of a projection, lasts as far as
/// that can tell.
const LASTING_IN_EFFECT: i32 = 3;

/// A formula of a request, and when it is worked out.
pub struct Use<'t> {
    pub formula: &'t Formula,
    pub years: RangeInclusive<i32>,
    pub span: Span,
    /// It sets a catch, a target or a status. Any other may compare with a long-run state on
    /// purpose.
    pub decides: bool,
}

/// What is read of an equilibrium, and so which rules could change it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    /// The F at a given SPR.
    ProxyRate,
    Rate,
    /// SSB and the like at a given SPR or depletion, which gear does not change.
    ProxyLevel,
    Other,
}

fn reaches_back(first_key: i32, year: i32, span: Span) -> Diagnostic {
    let message =
        format!("a map by year begins in {first_key}, and its first value is used in {year} too");
    let help = format!(
        "give the map a value for {year}, or give its rule years, as in `from {first_key}`"
    );

    warning(
        Warning::ReachesBack,
        message,
        span,
        format!("read in {year}"),
    )
    .help(help)
}

/// The parts of a formula that are worked out in a year, through its lets, each with the line that
/// it is written on.
fn walk_in<'f>(
    year: i32,
    formula: &'f Formula,
    span: Span,
    lets: &'f [Let],
    visit: &mut impl FnMut(&'f Formula, Span),
) {
    visit(formula, span);

    match formula {
        Formula::Let(index) => walk_in(year, &lets[*index].value, lets[*index].span, lets, visit),
        Formula::ByYear(entries) => {
            walk_in(year, Formula::entry_in(entries, year), span, lets, visit)
        }
        Formula::If(parts) if let Some(truth) = parts[0].value_in(year, lets) => {
            walk_in(
                year,
                &parts[if truth == 0.0 { 2 } else { 1 }],
                span,
                lets,
                visit,
            );
        }
        _ => formula
            .parts()
            .for_each(|part| walk_in(year, part, span, lets, visit)),
    }
}

impl<'a> Warnings<'_, 'a> {
    /// For a map that is read in the year that is bound.
    pub fn check_map_by_year(&mut self, map: &Located, first_key: i32, last_key: i32) {
        let year = self.bindings.peek(Slot::YEAR);
        let is_in_an_equilibrium = self.scope.request().is_some_and(|request| {
            matches!(
                request.kind,
                RequestKind::Equilibrium | RequestKind::YieldCurve
            )
        });

        if year == AFTER || (year == UNBOUND && is_in_an_equilibrium) {
            let message =
                format!("equilibria take this map's value of {last_key}, as if it lasted for ever");
            let help = "give the equilibrium a year with `as_of`; or give a rule that passes an \
                        end, as in `in 2025..2027`";
            self.warn_in_request(
                map.with_origin(warning(Warning::LastsForEver, message, map.span, "").help(help)),
            );
        } else if year > BEFORE && year < first_key && !self.checking {
            self.warn(map.with_origin(reaches_back(first_key, year, map.span)));
        }
    }

    /// For an equilibrium with no `as_of`.
    pub fn check_lasting_changes(&mut self, plan: &Plan) {
        let changes_the_stock =
            |rule: &Rule| matches!(&rule.act, Act::Set(change) if change.touches(Holder::Stock));

        for rule in plan
            .rules
            .iter()
            .filter(|rule| rule.is_dated() && !rule.is_temporary() && changes_the_stock(rule))
        {
            let message = "equilibria use this change to the stock, since it never ends, while \
                           SSB0 stays where it was";
            let help =
                "give the equilibrium a year with `as_of`, or give the rule an end with `in A..B`";
            self.warn_in_request(
                warning(
                    Warning::LastsForEver,
                    message,
                    rule.span,
                    "in force for ever",
                )
                .help(help),
            );
        }
    }

    /// It may then be accepted at the request, where the line itself is in a file that is not the
    /// analyst's to edit.
    fn warn_in_request(&mut self, warning: Diagnostic) {
        let request = self
            .scope
            .request()
            .map(|request| request.settings.name().span);
        self.warn(
            request
                .into_iter()
                .fold(warning, |warning, span| warning.at(span, "this request")),
        );
    }

    /// Where every fleet is fixed the catch is settled, and a buffer or the like is of no account.
    fn is_open(&self, plan: &Plan<'a>, year: i32) -> bool {
        let fleets = self.declared.fleets.len();
        let now = plan.in_force(year, fleets);

        (0..fleets).any(|fleet| self.declared.is_scaled(&now, fleet))
    }

    /// The reference itself, or those that a calculation passes on.
    fn equilibria_behind(&self, reference: Reference, span: Span) -> Vec<Reference> {
        let mut found = Vec::new();

        match self.layout.source_of(&reference) {
            Some(Source {
                task:
                    Task {
                        question: Question::Equilibrium(_),
                        ..
                    },
                ..
            }) => found.push(reference),
            Some(Source {
                formula,
                task:
                    Task {
                        question: Question::Calculation,
                        lets,
                        ..
                    },
            }) => {
                walk_in(0, formula, span, lets, &mut |part, _| {
                    if let Formula::Result(inner) = part {
                        found.extend(self.equilibria_behind(*inner, span));
                    }
                });
            }
            _ => {}
        }

        found
    }

    /// With the equilibrium's `as_of` year. None where no rule could change what is read.
    fn reading(&self, reference: &Reference) -> Option<(Option<i32>, Reading)> {
        let Source { formula, task } = self.layout.source_of(reference)?;
        let Question::Equilibrium(Equilibrium { goal, as_of, .. }) = &task.question else {
            return None;
        };

        let aim = match goal {
            Goal::Target(Target { aim, .. }) if let Formula::Measure(measure) = &aim.formula => {
                Some(measure.quantity)
            }
            _ => None,
        };
        let reads = |test: &dyn Fn(Quantity) -> bool| {
            reaches(
                formula,
                &task.lets,
                &|part| matches!(part, Formula::Measure(Measure { quantity, .. }) if test(*quantity)),
            )
        };

        let is_a_rate = !reads(&|quantity| {
            !matches!(
                quantity,
                Quantity::Effort | Quantity::F | Quantity::Exploitation
            )
        });
        let is_a_level = !reads(&|quantity| !quantity.is_of_the_stock());

        let reading = match aim {
            _ if !reads(&|quantity| Some(quantity) != aim && quantity != Quantity::Ssb0) => {
                return None;
            }
            Some(Quantity::Spr) if is_a_rate => Reading::ProxyRate,
            _ if is_a_rate => Reading::Rate,
            Some(aim) if aim.is_of_the_stock() && is_a_level => Reading::ProxyLevel,
            _ if matches!(goal, Goal::OneAge) => Reading::ProxyLevel,
            _ => Reading::Other,
        };

        Some((*as_of, reading))
    }

    /// A rule of both scenarios that decides in the year or in the equilibrium, and not in the
    /// other.
    fn rule_that_differs(
        &self,
        plan: &Plan<'a>,
        scenario: usize,
        as_of: i32,
        left: &RangeInclusive<i32>,
        reading: Reading,
    ) -> Option<Rc<Rule<'a>>> {
        let (declared, year) = (self.declared, *left.start());

        let differs = |rule: &Rule| match &rule.act {
            Act::Set(change) if rule.is_temporary() => {
                let is_long = rule.years.end() - rule.years.start() + 1 >= LASTING_IN_EFFECT;
                !change.touches(Holder::Stock)
                    && is_long
                    && rule.years.contains(&year)
                    && rule.years.end() >= left.end()
            }
            _ => !rule.is_temporary() && rule.years.contains(&year) != rule.years.contains(&as_of),
        };

        let matters = |rule: &Rule| match (reading, &rule.act) {
            (Reading::ProxyRate, Act::Set(change)) => {
                !change.is_of_the_stock(&RECRUITMENT_SETTINGS)
            }
            (Reading::ProxyLevel, act) => {
                matches!(act, Act::Set(change) if change.touches(Holder::Stock))
            }
            _ => true,
        };

        let is_shared = |rule: &Rule| {
            let mut rules = declared
                .lineage(scenario)
                .flat_map(|scenario| declared.scenarios[scenario].rules.clone());
            rules.any(|index| declared.rules[index].1 == rule.span)
        };

        let decides = |rule: &Rule| {
            let lasting = plan.lasting(year.max(as_of), declared.fleets.len());
            rule.is_temporary() || self.deciding_rules(&lasting).contains(&rule.span)
        };

        plan.rules
            .iter()
            .find(|rule| differs(rule) && matters(rule) && is_shared(rule) && decides(rule))
            .cloned()
    }
}

impl<'a> Compiler<'a> {
    /// A map with a value for each of a few years is a list of known year classes, after which the
    /// curve is meant.
    pub(super) fn check_known_recruits(&mut self, plan: &Plan<'a>, last_year: i32) {
        let changes = plan
            .lasting(last_year, self.declared.fleets.len())
            .changes();

        if let Some(Some(map)) = self.attempt(|compiler| {
            compiler.setting_in_all_years(Holder::Stock, "given_recruits", &changes)
        }) && let Value::Map(entries) = &map.value
            && let [.., (Key::Year(before), _), (Key::Year(last), _)] = entries[..]
            && last == before + 1
            && last + LASTING_IN_EFFECT <= last_year
        {
            let message = format!(
                "the recruits given for {last} are taken again in every year up to {last_year}"
            );
            let help = format!(
                "for the curve after that, `set` them in a rule that ends, as in `in \
                 {before}..{last}`"
            );
            self.warn(warning(Warning::LastsForEver, message, map.span, "").help(help));
        }
    }

    /// `last_year` is that of the request.
    pub(super) fn check_years_of(
        &mut self,
        used: &Use,
        lets: &[Let],
        plan: &Plan<'a>,
        last_year: i32,
    ) {
        let has_dates = plan.rules.iter().any(|rule| rule.is_dated())
            || self
                .declared
                .requests
                .iter()
                .any(|request| request.settings.written("as_of").is_some());
        let is_dated = |part: &Formula| match part {
            Formula::ByYear(entries) => entries[0].0 > *used.years.start(),
            Formula::Result(_) => has_dates,
            _ => false,
        };

        if !reaches(used.formula, lets, &is_dated) {
            return;
        }

        for year in used.years.clone().take(YEARS_LOOKED_AT) {
            let mut parts = Vec::new();
            walk_in(year, used.formula, used.span, lets, &mut |part, span| {
                parts.push((part, span))
            });

            for (part, span) in parts {
                match part {
                    Formula::ByYear(entries)
                        if year < entries[0].0
                            && (used.decides || self.warnings().is_open(plan, year)) =>
                    {
                        self.warn(reaches_back(entries[0].0, year, span));
                    }
                    Formula::Result(reference) => {
                        for reference in self.warnings().equilibria_behind(*reference, span) {
                            let used = Use {
                                span,
                                years: year..=last_year,
                                ..*used
                            };
                            self.other_years(reference, &used, plan)
                                .into_iter()
                                .for_each(|warning| self.warn(warning));
                        }
                    }
                    _ => {}
                }
            }
        }
    }

    /// The reference is used in the first of the years of `used`, which are those left of the
    /// request.
    fn other_years(
        &mut self,
        reference: Reference,
        used: &Use,
        plan: &Plan<'a>,
    ) -> Option<Diagnostic> {
        let (year, (as_of, reading)) = (*used.years.start(), self.warnings().reading(&reference)?);
        if !used.decides && !matches!(reading, Reading::ProxyRate | Reading::Rate) {
            return None;
        }

        let case = &self.layout.cases()[reference.case];
        let (scenario, name) = (
            case.scenario,
            &self.declared.requests[case.request].settings.name().text,
        );

        let rule = self.warnings().rule_that_differs(
            plan,
            scenario,
            as_of.unwrap_or(AFTER),
            &used.years,
            reading,
        );
        let difference = match &rule {
            Some(rule) if rule.is_temporary() => {
                "leaves out a temporary rule that is in force".to_owned()
            }
            Some(rule) if *rule.years.start() > year => {
                format!("takes in a rule that begins in {}", rule.years.start())
            }
            Some(rule) => format!("leaves out a rule that begins in {}", rule.years.start()),
            None if reading == Reading::ProxyLevel
                || scenario != self.bindings.peek(Slot::SCENARIO) as usize =>
            {
                return None;
            }
            None => as_of
                .filter(|&as_of| self.settings_change(plan, as_of, year))
                .map(|as_of| format!("has the settings of {as_of}"))?,
        };

        let message = format!(
            "`{name}` is used in {year}, but {difference}, so it is no reference point for that \
             year"
        );
        let help = "`at(spr = 40%)` and `hold spr = 40%` are right in every year; or use one \
                    equilibrium for each period, with `as_of`";
        let warning = warning(
            Warning::OtherYears,
            message,
            used.span,
            format!("uses `{name}` in {year}"),
        )
        .help(help);

        Some(
            rule.into_iter()
                .fold(warning, |warning, rule| warning.at(rule.span, "that rule")),
        )
    }

    /// Whether a map by year gives the lasting rules other values in the two years.
    fn settings_change(&mut self, plan: &Plan<'a>, one: i32, other: i32) -> bool {
        let next_change = self.attempt(|compiler| {
            let (regime, reads) = compiler.observed(&[(Slot::YEAR, one.min(other))], |compiler| {
                compiler.regime(plan, Rules::Lasting)
            });
            regime.map(|_| reads.next_change)
        });

        next_change
            .flatten()
            .is_some_and(|year| year <= one.max(other))
    }
}
