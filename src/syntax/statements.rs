//! Statements, from the grammar's pairs. `None` stands for a part that the grammar guarantees and
//! yet is missing.

use super::grammar::{Pair, Pairs, Rule, next};
use super::reader::Reader;
use super::tree::{
    self, Action, Argument, Block, BlockKind, Claim, Entry, Expression, ExpressionKind, Statement,
    Years,
};
use super::words;
use crate::diagnostic::{Diagnostic, Span};

impl Reader<'_> {
    pub fn entries(&mut self, pairs: Pairs) -> Vec<Entry> {
        let mut entries = Vec::new();
        for pair in pairs {
            match pair.as_rule() {
                Rule::EOI => {}
                // With this many errors it is some other kind of file, which need not fill memory.
                Rule::broken if !self.has_room_for_errors() => {}
                _ => entries.push(self.entry(pair)),
            }
        }
        entries
    }

    fn entry(&mut self, pair: Pair) -> Entry {
        let span = self.span(&pair);
        let statement = self.statement(pair, span).unwrap_or_else(|| {
            self.report(Diagnostic::error("this statement cannot be read").at(span, ""));
            Statement::Broken { declares: None }
        });

        Entry { statement, span }
    }

    fn statement(&mut self, pair: Pair, span: Span) -> Option<Statement> {
        let rule = pair.as_rule();
        let parts = &mut pair.into_inner();

        Some(match rule {
            Rule::setting => Statement::Setting {
                key: self.next_name(parts)?,
                value: self.setting_value(parts),
            },
            Rule::let_value => Statement::Let {
                name: self.next_name(parts)?,
                value: self.next_expression(parts),
            },
            Rule::sweep => Statement::Sweep {
                name: self.next_name(parts)?,
                values: self.next_expression(parts),
            },
            Rule::group => Statement::Group {
                name: self.next_name(parts)?,
                members: self.next_expression(parts),
            },
            Rule::use_file => {
                let path = next(parts, Rule::text)?;
                Statement::Use {
                    path: self.text(&path),
                    path_span: self.span(&path),
                }
            }
            Rule::use_stock => {
                let path = next(parts, Rule::text)?;
                Statement::UseStock {
                    path: self.text(&path),
                    path_span: self.span(&path),
                }
            }
            Rule::block => Statement::Block(self.block(parts)?),
            Rule::standalone => {
                Statement::Standalone(self.entries(next(parts, Rule::body)?.into_inner()))
            }
            Rule::scenario_rule => Statement::Rule(self.rule(parts)?),
            Rule::hold => Statement::Hold(tree::Hold {
                quantity: self.next_expression(parts),
                value: (parts
                    .peek()
                    .is_some_and(|next| next.as_rule() == Rule::equals))
                .then(|| self.next_expression(parts)),
                years: self.years(parts),
            }),
            Rule::solve => Statement::Solve {
                name: self.next_name(parts)?,
                range: self.next_expression(parts),
            },
            Rule::target => Statement::Target {
                quantity: self.next_expression(parts),
                value: self.next_expression(parts),
                year: self.optional_expression(parts),
            },
            Rule::maximize => Statement::Maximize {
                quantity: self.next_expression(parts),
                at_one_age: parts.next().is_some(),
            },
            Rule::expect => Statement::Expect {
                claim: self.claim(parts),
                scenarios: self.optional_expression(parts),
            },
            _ => self.broken_statement(span),
        })
    }

    fn block(&mut self, parts: &mut Pairs) -> Option<Block> {
        let kind = words::block_kind(parts.next()?.as_str())?;
        let body = parts.next_back()?;
        let name = self.next_name(parts)?;
        let extends = self.next_name(parts);

        self.in_table_or_plot = matches!(kind, BlockKind::Table | BlockKind::Plot);
        let entries = self.entries(body.into_inner());
        self.in_table_or_plot = false;

        Some(Block {
            kind,
            name,
            extends,
            entries,
        })
    }

    fn setting_value(&mut self, parts: &mut Pairs) -> Expression {
        let value = self.next_expression(parts);
        let Some(word) = parts.next() else {
            return value;
        };

        let year = self.next_expression(parts);
        let span = value.span.to(year.span);
        if !self.in_table_or_plot {
            let help = "in a scenario, write `set fleet_name.f = 0.2 in 2030`; \
                        or give a map by year";
            let error = Diagnostic::error("a setting takes no years")
                .at(self.span(&word).to(year.span), "")
                .help(help);
            return self.broken(span, error);
        }

        let of = value.into();
        let arguments = vec![Argument {
            name: None,
            value: year,
        }];
        Expression::new(ExpressionKind::Index { of, arguments }, span)
    }

    fn rule(&mut self, parts: &mut Pairs) -> Option<tree::Rule> {
        let action = self.action(parts.next()?)?;
        let years = self.years(parts);

        Some(tree::Rule { action, years })
    }

    fn years(&mut self, parts: &mut Pairs) -> Option<Years> {
        Some(match parts.next()?.as_rule() {
            Rule::in_word => Years::In(self.next_expression(parts)),
            _ => Years::From(self.next_expression(parts)),
        })
    }

    fn action(&mut self, pair: Pair) -> Option<Action> {
        let rule = pair.as_rule();
        let parts = &mut pair.into_inner();

        Some(match rule {
            Rule::scale => Action::Scale {
                fleets: self.next_expression(parts),
            },
            Rule::fix => Action::Fix {
                fleets: self.next_expression(parts),
                at: self
                    .next_name(parts)
                    .map(|quantity| (quantity, self.next_expression(parts))),
            },
            Rule::link => Action::Link {
                followers: self.next_expression(parts),
                leaders: self.next_expression(parts),
                elasticity: self.optional_expression(parts),
            },
            Rule::allocate => Action::Allocate {
                quantity: self.next_name(parts)?,
                shares: self.map(next(parts, Rule::map)?),
            },
            Rule::cap => Action::Cap {
                fleets: self.next_expression(parts),
                quantity: self.next_name(parts)?,
                value: self.next_expression(parts),
            },
            _ => {
                let value = self.expression(parts.next_back()?);
                Action::Set {
                    path: std::iter::from_fn(|| self.next_name(parts)).collect(),
                    value,
                }
            }
        })
    }

    fn claim(&mut self, parts: &mut Pairs) -> Claim {
        let actual = self.next_expression(parts);

        match parts.next() {
            Some(pair) if pair.as_rule() == Rule::equal_to => {
                let parts = &mut pair.into_inner();
                Claim::Equals {
                    actual,
                    expected: self.next_expression(parts),
                    within: self.optional_expression(parts),
                }
            }
            Some(pair) if pair.as_rule() == Rule::is_unreachable => Claim::Unreachable(actual),
            _ => Claim::Holds(actual),
        }
    }
}
