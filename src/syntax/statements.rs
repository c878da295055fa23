//! Statements, from the grammar's pairs. `None` stands for a part that the grammar guarantees and yet is missing.

use pest::Parser;

use super::plain::REPORTED;
use super::reader::{Pair, Pairs, Reader, next};
use super::tree::{
    self, Action, Argument, Block, BlockKind, Claim, Entry, Expression, ExpressionKind, Statement,
    Years,
};
use super::{Grammar, Rule, words};
use crate::diagnostic::{Diagnostic, Span, nearest_name};

impl Reader<'_> {
    pub fn entries(&mut self, pairs: Pairs) -> Vec<Entry> {
        let statements = pairs.filter(|pair| pair.as_rule() != Rule::EOI);
        let mut entries = Vec::new();
        for pair in statements {
            // With this many errors it is some other kind of file, which need not fill memory.
            if pair.as_rule() != Rule::broken || self.has_room_for_errors() {
                entries.push(self.entry(pair));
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
            Rule::block => Statement::Block(self.block(parts)?),
            Rule::standalone => {
                Statement::Standalone(self.entries(next(parts, Rule::body)?.into_inner()))
            }
            Rule::scenario_rule => Statement::Rule(self.rule(parts)?),
            Rule::hold => Statement::Hold {
                quantity: self.next_expression(parts),
                value: self.optional_expression(parts),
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
        let (name, extends) = (self.next_name(parts)?, self.next_name(parts));
        self.presenting = matches!(kind, BlockKind::Table | BlockKind::Plot);
        let entries = self.entries(body.into_inner());
        self.presenting = false;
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
        if !self.presenting {
            let error = Diagnostic::error("a setting takes no years")
                .at(self.span(&word).to(year.span), "");
            return self.broken(
                span,
                error.help(
                    "in a scenario, write `set fleet_name.f = 0.2 in 2030`; or give a map by year",
                ),
            );
        }
        let arguments = vec![Argument {
            name: None,
            value: year,
        }];
        Expression {
            kind: ExpressionKind::Index {
                of: value.into(),
                arguments,
            },
            span,
        }
    }

    fn rule(&mut self, parts: &mut Pairs) -> Option<tree::Rule> {
        let action = self.action(parts.next()?)?;
        let years = parts.next().map(|word| match word.as_rule() {
            Rule::in_word => Years::In(self.next_expression(parts)),
            _ => Years::From(self.next_expression(parts)),
        });
        Some(tree::Rule { action, years })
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

    /// Parses the entry again on its own, to learn where it goes wrong.
    fn broken_statement(&mut self, span: Span) -> Statement {
        let text = &self.plain[span.start..span.end];
        if !text.as_bytes().contains(&REPORTED) && self.has_room_for_errors() {
            match Grammar::parse(Rule::lone_statement, text) {
                Err(error) => self.report_mistake(span.start..span.end, &error),
                Ok(_) => self.report_mistake_after(span),
            }
        }
        self.what_it_declares(span)
    }

    /// Keeps the name that a broken statement declares, so that its uses draw no errors of their own.
    fn what_it_declares(&self, span: Span) -> Statement {
        let text = &self.plain[span.start..span.end];
        let tokens: Vec<_> = words::tokens(text).take(3).collect();
        let token = |index: usize| tokens.get(index).map_or("", |&(_, token)| token);
        let name = |index: usize| {
            let &(offset, word) = tokens
                .get(index)
                .filter(|(_, token)| words::is_word(token))?;
            Some(self.name_at(self.span_of(span.start + offset..span.start + offset + word.len())))
        };
        let value = Expression {
            kind: ExpressionKind::Broken,
            span,
        };
        let opener = nearest_name(token(0), words::openers()).filter(|_| words::is_word(token(1)));
        match (opener, name(0), name(1)) {
            (_, Some(key), _) if token(1) == "=" => Statement::Setting { key, value },
            (Some("let"), _, Some(name)) => Statement::Let { name, value },
            (Some("discard"), ..) => Statement::Broken {
                declares: name(2).or(name(1)),
            },
            (Some(opener), _, declares)
                if matches!(opener, "sweep" | "group") || words::opens_block(opener) =>
            {
                Statement::Broken { declares }
            }
            (Some(_), ..) => Statement::Broken { declares: None },
            (None, _, Some(name)) if matches!(token(2), "{" | "=") => Statement::Broken {
                declares: Some(name),
            },
            (None, declares, _) => Statement::Broken { declares },
        }
    }
}
