//! One statement to a line, and a blank line around each block.

use super::page::Page;
use crate::diagnostic::Span;
use crate::syntax::tree::{Action, Block, Claim, Entry, Expression, Name, Rule, Statement, Years};
use crate::syntax::words;

impl Page<'_> {
    pub fn entries(&mut self, entries: &[Entry]) {
        let mut after_block = false;
        for entry in entries {
            let is_block = matches!(
                entry.statement,
                Statement::Block(_) | Statement::Standalone(_)
            );
            if is_block || after_block {
                self.set_apart(entry.span.start);
            }

            self.line_for(entry.span.start);
            self.statement(&entry.statement, entry.span);
            after_block = is_block;
        }
    }

    fn statement(&mut self, statement: &Statement, span: Span) {
        match statement {
            Statement::Use { path, path_span } => {
                self.write("use ");
                self.text(path, *path_span);
            }
            Statement::UseStock { path, path_span } => {
                self.write("use stock ");
                self.text(path, *path_span);
            }
            Statement::Let { name, value } => self.assignment("let ", name, value),
            Statement::Sweep { name, values } => self.assignment("sweep ", name, values),
            Statement::Group { name, members } => self.assignment("group ", name, members),
            Statement::Setting { key, value } => self.assignment("", key, value),
            Statement::Block(block) => self.block(block, span),
            Statement::Standalone(entries) => {
                self.write("standalone ");
                self.body(entries, span);
            }
            Statement::Rule(rule) => self.rule(rule, span),
            Statement::Hold(hold) => {
                self.after("hold ", &hold.quantity);
                self.optional(" = ", &hold.value);
                self.years(&hold.years);
            }
            Statement::Solve { name, range } => self.assignment("solve ", name, range),
            Statement::Target {
                quantity,
                value,
                year,
            } => {
                self.after("target ", quantity);
                self.after(" = ", value);
                self.optional(" in ", year);
            }
            Statement::Maximize {
                quantity,
                at_one_age,
            } => {
                self.after("maximize ", quantity);
                self.write(if *at_one_age { " at one age" } else { "" });
            }
            Statement::Expect { claim, scenarios } => {
                self.claim(claim);
                self.optional(" for ", scenarios);
            }
            Statement::Broken { .. } => self.write(self.written(span)),
        }
    }

    fn assignment(&mut self, opening: &str, name: &Name, value: &Expression) {
        self.write(opening);
        self.write(&name.text);
        self.after(" = ", value);
    }

    fn optional(&mut self, words: &str, value: &Option<Expression>) {
        if let Some(value) = value {
            self.after(words, value);
        }
    }

    fn block(&mut self, block: &Block, span: Span) {
        let kind = words::block_word(block.kind);
        self.write(&format!("{kind} {} ", block.name.text));
        if let Some(parent) = &block.extends {
            self.write(&format!("extends {} ", parent.text));
        }
        self.body(&block.entries, span);
    }

    fn body(&mut self, entries: &[Entry], span: Span) {
        if entries.is_empty() && !self.has_comment_before(span.end) {
            return self.write("{}");
        }

        self.indented(["{", "}"], span.end, |page| page.entries(entries));
    }

    fn rule(&mut self, rule: &Rule, span: Span) {
        let end = match &rule.years {
            Some(Years::In(years) | Years::From(years)) => years.span.start,
            None => span.end,
        };
        self.action(&rule.action, Span { end, ..span });
        self.years(&rule.years);
    }

    fn years(&mut self, years: &Option<Years>) {
        match years {
            Some(Years::In(years)) => self.after(" in ", years),
            Some(Years::From(year)) => self.after(" from ", year),
            None => {}
        }
    }

    fn action(&mut self, action: &Action, span: Span) {
        match action {
            Action::Scale { fleets } => self.after("scale ", fleets),
            Action::Fix { fleets, at } => {
                self.after("fix ", fleets);
                if let Some((quantity, value)) = at {
                    self.assignment(" at ", quantity, value);
                }
            }
            Action::Link {
                followers,
                leaders,
                elasticity,
            } => {
                self.after("link ", followers);
                self.after(" to ", leaders);
                self.optional(" with elasticity ", elasticity);
            }
            Action::Allocate { quantity, shares } => {
                self.write(&format!("allocate {} ", quantity.text));
                self.map(shares, span);
            }
            Action::Cap {
                fleets,
                quantity,
                value,
            } => {
                self.after("cap ", fleets);
                self.assignment(" at ", quantity, value);
            }
            Action::Set { path, value } => {
                let path: Vec<_> = path.iter().map(|name| name.text.as_str()).collect();
                self.after(&format!("set {} = ", path.join(".")), value);
            }
        }
    }

    fn claim(&mut self, claim: &Claim) {
        let (Claim::Equals { actual, .. } | Claim::Holds(actual) | Claim::Unreachable(actual)) =
            claim;
        self.after("expect ", actual);

        match claim {
            Claim::Equals {
                expected, within, ..
            } => {
                self.after(" = ", expected);
                self.optional(" within ", within);
            }
            Claim::Unreachable(_) => self.write(" is unreachable"),
            Claim::Holds(_) => {}
        }
    }
}
