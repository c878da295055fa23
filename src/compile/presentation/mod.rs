//! `table` and `plot`, checked against what their requests report.

mod decision_analysis;
mod figure;
mod gear;
mod places;
mod plot;
mod selection;
mod series;
mod table;
mod value;

use super::Compiler;
use super::declare::{Named, Settings};
use super::reporter::{Checked, Reported, each, error, suggestion};
use super::value::{Located, Needs};
use super::words::brief;
use crate::diagnostic::Span;
use crate::ir::{Dimension, Presentation, Question, Request, StatedGoal, TargetKind};
use crate::limits;
use crate::syntax::tree::{BlockKind, Expression, ExpressionKind, Name};

impl Compiler<'_> {
    /// `requests` are those that compiled. A table of any other is passed over, since its error is
    /// on record.
    fn presentation(&mut self, requests: &[Request]) -> Presentation {
        let goals = requests
            .iter()
            .filter_map(|request| self.shared_target(request))
            .collect();
        let analysed = requests
            .iter()
            .filter_map(|request| self.analysis_source(request, requests))
            .collect();
        let mut presentation = Presentation {
            goals,
            analysed,
            ..Presentation::default()
        };
        let shown = requests
            .iter()
            .filter(|_| !self.declared.derived.is_empty());
        let requests: Vec<_> = shown.map(|request| self.as_reported(request)).collect();
        for block in &self.declared.derived {
            let known: &[_] = match block.kind {
                BlockKind::Table => &table::SETTINGS,
                BlockKind::Plot => &plot::SETTINGS,
                _ => continue,
            };
            let settings = Settings::read(block, known, |_| false, &mut self.reporter);
            let mut view = View {
                compiler: self,
                settings,
                all: &requests,
                from: Vec::new(),
            };
            match block.kind {
                BlockKind::Table => presentation.tables.extend(view.table().ok()),
                _ => presentation.plots.extend(view.plot().ok()),
            }
        }
        let usual: Vec<_> = requests
            .iter()
            .flat_map(|request| decision_analysis::usual_tables(request, &presentation.tables))
            .collect();
        presentation.tables.extend(usual);
        presentation
    }

    /// A yield curve gains its points only as it is run.
    fn as_reported(&self, request: &Request) -> Request {
        let tasks = self.layout.tasks_of(request);
        let points = tasks.filter_map(|task| match task.question {
            Question::YieldCurve { points, .. } => Some(points),
            _ => None,
        });
        let mut request = request.clone();
        request
            .dimensions
            .extend(points.max().map(Dimension::of_points));
        request
    }

    fn analysis_source(&self, request: &Request, requests: &[Request]) -> Option<String> {
        let Question::DecisionAnalysis(analysis) = &self.layout.cases()
            [request.entries.first()?.case]
            .tasks
            .first()?
            .question
        else {
            return None;
        };
        Some(
            requests
                .get(self.layout.cases()[analysis.sources().next()?].request)?
                .heading
                .name
                .clone(),
        )
    }

    /// The number that every case of a projection aims at, if there is one.
    fn shared_target(&self, request: &Request) -> Option<StatedGoal> {
        let goal = |question: &Question| {
            let Question::Projection(projection) = question else {
                return None;
            };
            match &projection.target.as_ref()?.kind {
                TargetKind::Value(target) => target
                    .value
                    .constant()
                    .map(|value| (target.aim.name.clone(), value)),
                TargetKind::Chance { condition, .. } => condition
                    .threshold
                    .constant()
                    .map(|value| (condition.aim.name.clone(), value)),
            }
        };
        let mut goals = self
            .layout
            .tasks_of(request)
            .map(|task| goal(&task.question));
        let (aim, value) = goals.next()??;
        let is_shared = goals.all(|other| other.is_some_and(|(_, own)| own == value));
        is_shared.then(|| StatedGoal {
            request: request.heading.name.clone(),
            aim: aim.to_string(),
            value,
        })
    }
}

/// One table or plot, as it is being resolved.
struct View<'a, 'b> {
    compiler: &'b mut Compiler<'a>,
    settings: Settings<'a>,
    all: &'b [Request],
    /// The requests that it shows.
    from: Vec<&'b Request>,
}

impl<'a, 'b> View<'a, 'b> {
    fn fail<T>(
        &mut self,
        message: impl Into<String>,
        span: Span,
        help: impl Into<String>,
    ) -> Checked<T> {
        self.compiler.fail(error(message, span, "").help(help))
    }

    /// For what is not of the form wanted, unless that is because of a syntax error.
    fn misshapen<T>(&mut self, expression: &Expression, wanted: &str, example: &str) -> Checked<T> {
        if matches!(expression.kind, ExpressionKind::Broken) {
            return Err(Reported);
        }
        self.fail(
            format!("`{}` is not {wanted}", brief(expression)),
            expression.span,
            format!("write it as in `{example}`"),
        )
    }

    fn required(&mut self, key: &str, example: &str) -> Checked<&'a Expression> {
        self.settings
            .required(key, example, &mut self.compiler.reporter)
    }

    fn optional<T>(
        &mut self,
        key: &str,
        read: impl FnOnce(&mut Self, &'a Expression) -> Checked<T>,
    ) -> Checked<Option<T>> {
        self.settings
            .get(key)
            .map(|expression| read(self, expression))
            .transpose()
    }

    /// What a name of the file stands for, as written, so that several tables can share one map or
    /// list.
    fn followed(&self, mut expression: &'a Expression) -> &'a Expression {
        let declared = self.compiler.declared;
        for _ in 0..limits::NESTING {
            expression = match &expression.kind {
                ExpressionKind::Parenthesized(inner) => inner,
                ExpressionKind::Name(name) => match declared.values.get(&name.key) {
                    Some(Named::Let(index)) => {
                        self.compiler.doubts.use_let(index);
                        declared.lets[index].value
                    }
                    _ => break,
                },
                _ => break,
            };
        }
        expression
    }

    fn map(
        &mut self,
        expression: &'a Expression,
        example: &str,
    ) -> Checked<&'a [(Expression, Expression)]> {
        match &self.followed(expression).kind {
            ExpressionKind::Map(entries) => Ok(entries),
            _ => self.misshapen(expression, "a map", example),
        }
    }

    fn names(
        &mut self,
        expression: &'a Expression,
        wanted: &str,
        example: &str,
    ) -> Checked<Vec<&'a Name>> {
        each(items(expression).iter().map(|item| match &item.kind {
            ExpressionKind::Name(name) => Ok(name),
            _ => self.misshapen(item, wanted, example),
        }))
    }

    fn requests(&mut self, expression: &'a Expression) -> Checked<Vec<&'b Request>> {
        let is_request =
            matches!(&expression.kind, ExpressionKind::Name(name) if self.request(name).is_some());
        let expression = if is_request {
            expression
        } else {
            self.followed(expression)
        };
        let names = self.names(expression, "the name of a request", "from = [ofl, rebuild]")?;
        if names.is_empty() {
            return self.fail(
                "this list names no request",
                expression.span,
                "name at least one",
            );
        }
        let mut requests = each(names.into_iter().map(|name| {
            self.request(name)
                .map_or_else(|| self.unknown_request(name), Ok)
        }))?;
        let mut seen = std::collections::HashSet::new();
        requests.retain(|request| seen.insert(&request.heading.name));
        Ok(requests)
    }

    fn request(&self, name: &Name) -> Option<&'b Request> {
        self.all
            .iter()
            .find(|request| is_named(&request.heading.name, name))
    }

    fn unknown_request<T>(&mut self, name: &Name) -> Checked<T> {
        let declared = self.compiler.declared;
        if declared.request_names.get(&name.key).is_some() || declared.may_be_missing(&name.key) {
            return Err(Reported);
        }
        let help = suggestion(
            &name.key,
            declared.request_names.names(|_| true),
            "requests",
        );
        self.fail(
            format!("there is no request named `{}`", name.text),
            name.span,
            help,
        )
    }

    /// A value that is the same for every scenario and sweep.
    fn evaluated(&mut self, expression: &'a Expression) -> Checked<Located> {
        self.compiler
            .detached(|compiler| compiler.evaluate(expression))
            .0
    }

    /// The number, and its unit as the output writes it.
    fn number(&mut self, value: &Located) -> Checked<(f64, String)> {
        let scalar = self.compiler.permitted(value, "this", Needs::NOTHING)?;
        Ok((
            scalar.constant().unwrap_or_default(),
            scalar.unit.to_string(),
        ))
    }

    fn text(&mut self, expression: &'a Expression) -> Checked<String> {
        Ok(self
            .compiler
            .detached(|compiler| compiler.text(expression))
            .0?
            .to_string())
    }
}

/// The items of a list; anything else is a list of one.
fn items(expression: &Expression) -> &[Expression] {
    if let ExpressionKind::List(items) = &expression.kind {
        items
    } else {
        std::slice::from_ref(expression)
    }
}

fn is_named(text: &str, name: &Name) -> bool {
    text.to_lowercase() == name.key
}

/// "in `t`" or "a plain number"
fn unit_in_words(unit: &str) -> String {
    if unit.is_empty() {
        "a plain number".into()
    } else {
        format!("in `{unit}`")
    }
}

pub fn presentation(c: &mut Compiler, r: &[Request]) -> Presentation {
    c.presentation(r)
}
