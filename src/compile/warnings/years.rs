//! Values that a run uses in years which they do not describe: maps by year, and reference points.

use super::maps::reaches_back;
use super::rules::deciding_rules;
use super::uses::Use;
use crate::compile::Compiler;
use crate::compile::bindings::{AFTER, Slot};
use crate::compile::layout::{Layout, Source};
use crate::compile::reporter::warning;
use crate::compile::scenario::{self, Act, Plan, Rule, Rules};
use crate::compile::stock::{Holder, RECRUITMENT_SETTINGS};
use crate::compile::value::{Key, Value};
use crate::diagnostic::{Span, Warning};
use crate::ir::{Formula, Goal, Let, Quantity, Question, Reference, reaches};

/// Nothing is dated further ahead than this, so later years would only repeat the last one looked
/// at.
const YEARS_LOOKED_AT: usize = 250;

/// A temporary change of gear for this many years, up to the end of a projection, lasts as far as
/// that can tell.
const LASTING_IN_EFFECT: i32 = 3;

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

/// A result of an equilibrium.
struct ReferencePoint {
    request: usize,
    scenario: usize,
    as_of: Option<i32>,
    reading: Reading,
}

/// For one projection or rebuilding request.
pub struct YearsCheck<'c, 'a> {
    pub compiler: &'c mut Compiler<'a>,
    pub plan: &'c Plan<'a>,
    pub lets: &'c [Let],
    pub last_year: i32,
}

impl<'c, 'a> YearsCheck<'c, 'a> {
    pub fn check(mut self, uses: &[Use]) {
        for used in uses {
            self.check_use(used);
        }

        self.check_known_recruits();
    }

    /// A map with a value for each of a few years is a list of known year classes, after which the
    /// curve is meant.
    fn check_known_recruits(&mut self) {
        let last_year = self.last_year;
        let changes = self.plan.lasting(last_year).changes();
        let given = self.compiler.attempt(|compiler| {
            compiler
                .stock(&changes)
                .setting_in_all_years(Holder::Stock, "given_recruits")
        });

        if let Some(Some(map)) = given
            && let Value::Map(entries) = &map.value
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
            self.compiler
                .warn(warning(Warning::LastsForEver, message, map.span, "").help(help));
        }
    }

    fn check_use(&mut self, used: &Use) {
        if !self.is_dated(used) {
            return;
        }

        for year in used.years.clone().take(YEARS_LOOKED_AT) {
            walk_in(
                year,
                used.formula,
                used.span,
                self.lets,
                &mut |part, span| {
                    self.check_part(part, year, span, used.decides);
                },
            );
        }
    }

    fn is_dated(&self, used: &Use) -> bool {
        let mut requests = self.compiler.declared.requests.iter();
        let has_dates = self.plan.rules.iter().any(|rule| rule.is_dated())
            || requests.any(|request| request.settings.written("as_of").is_some());

        reaches(used.formula, self.lets, &|part| match part {
            Formula::ByYear(entries) => entries[0].0 > *used.years.start(),
            Formula::Result(_) => has_dates,
            _ => false,
        })
    }

    fn check_part(&mut self, part: &Formula, year: i32, span: Span, decides: bool) {
        match part {
            Formula::ByYear(entries) if year < entries[0].0 && (decides || self.is_open(year)) => {
                self.compiler.warn(reaches_back(entries[0].0, year, span));
            }
            Formula::Result(reference) => {
                for point in reference_points(&self.compiler.layout, reference, span) {
                    if decides || matches!(point.reading, Reading::ProxyRate | Reading::Rate) {
                        self.check_reference_point(&point, year, span);
                    }
                }
            }
            _ => {}
        }
    }

    /// Where every fleet is fixed the catch is known, and a buffer or the like is of no account.
    fn is_open(&self, year: i32) -> bool {
        let declared = self.compiler.declared;
        let now = self.plan.in_force(year);

        (0..declared.fleet_seasons()).any(|fleet| now.is_scaled(fleet))
    }

    fn check_reference_point(&mut self, point: &ReferencePoint, year: i32, span: Span) {
        let rule = self.rule_that_differs(point, year);
        let difference = match rule {
            Some(rule) if rule.is_temporary() => {
                "leaves out a temporary rule that is in force".to_owned()
            }
            Some(rule) if *rule.years.start() > year => {
                format!("takes in a rule that begins in {}", rule.years.start())
            }
            Some(rule) => format!("leaves out a rule that begins in {}", rule.years.start()),
            None if let Some(as_of) = point.as_of
                && point.reading != Reading::ProxyLevel
                && point.scenario == self.compiler.bindings.scenario()
                && self.settings_change(as_of, year) =>
            {
                format!("has the settings of {as_of}")
            }
            None => return,
        };

        let request = &self.compiler.declared.requests[point.request];
        let name = &request.settings.name().text;
        let message = format!(
            "`{name}` is used in {year}, but {difference}, so it is no reference point for that \
             year"
        );
        let label = format!("uses `{name}` in {year}");
        let help = "`at(spr = 40%)` and `hold spr = 40%` are right in every year; or use one \
                    equilibrium for each period, with `as_of`";

        let mut warning = warning(Warning::OtherYears, message, span, label).help(help);
        if let Some(rule) = rule {
            warning = warning.at(rule.span, "that rule");
        }

        self.compiler.warn(warning);
    }

    /// A rule of both scenarios that decides in the year or in the equilibrium, and not in the
    /// other.
    fn rule_that_differs(&self, point: &ReferencePoint, year: i32) -> Option<&'c Rule<'a>> {
        let as_of = point.as_of.unwrap_or(AFTER);

        self.plan.rules.iter().map(|rule| &**rule).find(|rule| {
            self.differs(rule, year, as_of)
                && point.reading.is_changed_by(rule)
                && self.is_of_scenario(rule, point.scenario)
                && self.decides(rule, year.max(as_of))
        })
    }

    fn differs(&self, rule: &Rule, year: i32, as_of: i32) -> bool {
        let years = &rule.years;

        match &rule.act {
            _ if !rule.is_temporary() => years.contains(&year) != years.contains(&as_of),
            Act::Set(change) => {
                !change.touches(Holder::Stock)
                    && years.end() - years.start() + 1 >= LASTING_IN_EFFECT
                    && years.contains(&year)
                    && *years.end() >= self.last_year
            }
            _ => false,
        }
    }

    fn is_of_scenario(&self, rule: &Rule, scenario: usize) -> bool {
        let declared = self.compiler.declared;
        let lineage = declared.lineage(scenario);
        let mut rules = lineage.flat_map(|scenario| declared.scenarios[scenario].rules.clone());

        rules.any(|index| declared.rules[index].1 == rule.span)
    }

    fn decides(&self, rule: &Rule, year: i32) -> bool {
        let declared = self.compiler.declared;
        let lasting = self.plan.lasting(year);

        rule.is_temporary() || deciding_rules(&lasting, declared).contains(&rule.span)
    }

    /// Whether a map by year gives the lasting rules other values in the two years.
    fn settings_change(&mut self, one: i32, other: i32) -> bool {
        let earlier = [(Slot::YEAR, one.min(other))];
        let next_change = self.compiler.attempt(|compiler| {
            let (regime, reads) = compiler.observed(&earlier, |compiler| {
                scenario::regime(compiler, self.plan, Rules::Lasting)
            });
            regime.map(|_| reads.next_change)
        });

        matches!(next_change, Some(Some(year)) if year <= one.max(other))
    }
}

impl Reading {
    /// None where no rule could change what is read.
    fn of(source: Source, goal: &Goal) -> Option<Self> {
        use Quantity::{Spr, Ssb0};

        let aim = match goal {
            Goal::Target(target) if let Formula::Measure(measure) = &target.aim.formula => {
                Some(measure.quantity)
            }
            _ => None,
        };

        if reads_only(source, |quantity| Some(quantity) == aim || quantity == Ssb0) {
            return None;
        }

        let is_a_rate = reads_only(source, Quantity::is_a_fishing_rate);

        let is_a_level = reads_only(source, |quantity| quantity.is_of_the_stock());

        Some(match aim {
            Some(Spr) if is_a_rate => Self::ProxyRate,
            _ if is_a_rate => Self::Rate,
            Some(aim) if aim.is_of_the_stock() && is_a_level => Self::ProxyLevel,
            _ if matches!(goal, Goal::OneAge) => Self::ProxyLevel,
            _ => Self::Other,
        })
    }

    fn is_changed_by(self, rule: &Rule) -> bool {
        match (self, &rule.act) {
            (Self::ProxyRate, Act::Set(change)) => !change.is_of_the_stock(&RECRUITMENT_SETTINGS),
            (Self::ProxyLevel, Act::Set(change)) => change.touches(Holder::Stock),
            (Self::ProxyLevel, _) => false,
            _ => true,
        }
    }
}

fn reads_only(source: Source, test: impl Fn(Quantity) -> bool) -> bool {
    !reaches(
        source.formula,
        &source.task.lets,
        &|part| matches!(part, Formula::Measure(measure) if !test(measure.quantity)),
    )
}

/// The reference itself, or those that a calculation passes on.
fn reference_points(layout: &Layout, reference: &Reference, span: Span) -> Vec<ReferencePoint> {
    let mut points = Vec::new();
    let Some(source) = layout.source_of(reference) else {
        return points;
    };

    match &source.task.question {
        Question::Equilibrium(equilibrium)
            if let Some(reading) = Reading::of(source, &equilibrium.goal) =>
        {
            let case = &layout.cases()[reference.case];
            points.push(ReferencePoint {
                request: case.request,
                scenario: case.scenario,
                as_of: equilibrium.as_of,
                reading,
            });
        }
        Question::Calculation => {
            walk_in(
                0,
                source.formula,
                span,
                &source.task.lets,
                &mut |part, _| {
                    if let Formula::Result(inner) = part {
                        points.extend(reference_points(layout, inner, span));
                    }
                },
            );
        }
        _ => {}
    }

    points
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
            let taken = if truth == 0.0 { &parts[2] } else { &parts[1] };
            walk_in(year, taken, span, lets, visit);
        }
        _ => {
            for part in formula.parts() {
                walk_in(year, part, span, lets, visit);
            }
        }
    }
}
