//! Where the grammar gave up, put in an analyst's words.

mod advice;

use std::ops::Range;

use pest::error::{Error, ErrorVariant, InputLocation};

use super::reader::Reader;
use super::words::{self, is_word};
use super::{Rule, commas, operators};
use crate::diagnostic::{Diagnostic, Span, nearest_name};

/// What may come next, as it is worded. Operators and units are left out, since they may follow nearly anything.
const WANTED: [(Rule, &str); 24] = [
    (Rule::expression, "a value"),
    (Rule::operand, "a value"),
    (Rule::argument, "a value"),
    (Rule::word, "a name"),
    (Rule::text, "a path in quotes"),
    (Rule::equals, "`=`"),
    (Rule::body, "`{`"),
    (Rule::map, "`{`"),
    (Rule::extends_word, "`extends`"),
    (Rule::at_word, "`at`"),
    (Rule::to_word, "`to`"),
    (Rule::in_word, "`in`"),
    (Rule::from_word, "`from`"),
    (Rule::within_word, "`within`"),
    (Rule::for_word, "`for`"),
    (Rule::at_one_age, "`at one age`"),
    (Rule::with_elasticity, "`with elasticity`"),
    (Rule::is_unreachable, "`is unreachable`"),
    (Rule::comma, "`,`"),
    (Rule::close_round, "`)`"),
    (Rule::close_square, "`]`"),
    (Rule::close_curly, "`}`"),
    (Rule::entry_end, "the end of the line"),
    (Rule::EOI, "the end of the value"),
];

/// Signs from other languages and from word processors, with what to write.
const FOREIGN_SIGNS: [(&[&str], &str); 15] = [
    (&["<-", ":="], "write `=`"),
    (&["**"], "write `^` for a power"),
    (&["//", "/*"], "a comment starts with `#`"),
    (&["...", "…"], "a range has two dots: `2025..2040`"),
    (&["=>", "≥"], "write `>=`"),
    (&["=<", "≤"], "write `<=`"),
    (&["<>", "≠"], "write `!=`"),
    (&["&&", "&"], "write `and`"),
    (&["||", "|"], "write `or`"),
    (&["×", "·"], "write `*`, or a number such as `1.5e-5`"),
    (&["÷"], "write `/`"),
    (
        &[";"],
        "separate entries with commas or line ends, and write decimals with a point",
    ),
    (&[":"], "write `name = value`, or `2025..2040` for a range"),
    (&["'", "‘", "’", "`"], "text goes in double quotes"),
    (&["$"], "write a dot, as in `proxy.effort`"),
];

const JOINING_WORDS: [&str; 8] = [
    "from",
    "within",
    "then",
    "else",
    "extends",
    "elasticity",
    "unreachable",
    "and",
];

/// The place where a statement or a value stops making sense.
struct Mistake<'a> {
    reader: &'a Reader<'a>,
    /// The text before that place, and from it on.
    before: &'a str,
    after: &'a str,
    position: usize,
    wanted: &'a [Rule],
}

impl Reader<'_> {
    /// `error` comes from parsing `statement` on its own.
    pub fn report_mistake(&mut self, statement: Range<usize>, error: &Error<Rule>) {
        let mistake = Mistake::new(self, statement, error);
        let error = mistake
            .foreign_sign()
            .or_else(|| mistake.bad_opening())
            .unwrap_or_else(|| mistake.within());
        self.report(error);
    }

    pub fn report_mistake_in_value(&mut self, error: &Error<Rule>) {
        let mistake = Mistake::new(self, 0..self.plain.len(), error);
        let error = mistake.foreign_sign().unwrap_or_else(|| mistake.within());
        self.report(error);
    }

    /// For a statement that is sound on its own, but that what follows it spoils.
    pub fn report_mistake_after(&mut self, statement: Span) {
        let error =
            Diagnostic::error("this statement runs on into something that cannot follow it");
        self.report(
            error
                .at(statement, "")
                .help("check the end of this line and the start of the next"),
        );
    }
}

impl<'a> Mistake<'a> {
    fn new(reader: &'a Reader<'a>, range: Range<usize>, error: &'a Error<Rule>) -> Self {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        let text = &reader.plain[range.clone()];
        let after = text[offset..].trim_start_matches(' ');
        let before = &text[..text.len() - after.len()];
        let wanted = match &error.variant {
            ErrorVariant::ParsingError { positives, .. } => positives.as_slice(),
            ErrorVariant::CustomError { .. } => &[],
        };
        Self {
            reader,
            before,
            after,
            position: range.start + before.len(),
            wanted,
        }
    }

    fn wants(&self, rule: Rule) -> bool {
        self.wanted.contains(&rule)
    }

    fn start(&self) -> usize {
        self.position - self.before.len()
    }

    fn statement(&self) -> &'a str {
        &self.reader.plain[self.start()..self.position + self.after.len()]
    }

    fn token_at(&self, start: usize, token: &'a str) -> (&'a str, Span) {
        (token, self.reader.span_of(start..start + token.len()))
    }

    /// Empty at the end of a line.
    fn found(&self) -> (&'a str, Span) {
        let token = words::tokens(self.after)
            .next()
            .filter(|&(offset, _)| offset == 0);
        self.token_at(self.position, token.map_or("", |(_, token)| token))
    }

    /// The token `back` places before the mistake, counted from 1.
    fn earlier(&self, back: usize) -> (&'a str, Span) {
        let index = words::tokens(self.before).count().checked_sub(back);
        let (offset, token) = index
            .and_then(|index| words::tokens(self.before).nth(index))
            .unwrap_or((0, ""));
        self.token_at(self.start() + offset, token)
    }

    fn foreign_sign(&self) -> Option<Diagnostic> {
        // The first character of a sign such as `**` may have been read as an operator.
        let starts = [
            self.position.saturating_sub(1).max(self.start()),
            self.position,
        ];
        let signs = FOREIGN_SIGNS
            .iter()
            .flat_map(|(signs, help)| signs.iter().map(move |sign| (sign, help)));
        let (start, sign, help) = signs.into_iter().find_map(|(sign, help)| {
            let stands_at =
                |&start: &usize| self.reader.plain.as_bytes()[start..].starts_with(sign.as_bytes());
            starts
                .into_iter()
                .find(stands_at)
                .map(|start| (start, sign, help))
        })?;
        let error = Diagnostic::error(format!("`{sign}` has no meaning in a .msy file"));
        Some(error.at(self.token_at(start, sign).1, "").help(*help))
    }

    /// A statement whose first word opens none, and that is no setting.
    fn bad_opening(&self) -> Option<Diagnostic> {
        let mut tokens = words::tokens(self.statement()).map(|(_, token)| token);
        let [first, second, third] = std::array::from_fn(|_| tokens.next().unwrap_or_default());
        let key = first.to_lowercase();
        let is_opener = words::openers().any(|opener| opener == key);
        if is_word(first) && second == "=" && third != "="
            || is_opener && key != "discard" && second != "."
        {
            return None;
        }
        let after_comma = self.reader.plain[..self.start()]
            .trim_end_matches(' ')
            .ends_with(',');
        let suggestion = nearest_name(&key, words::openers())
            .filter(|_| is_word(second) || "[\"{".contains(second));
        let help = match suggestion {
            _ if key == "discard" && second.eq_ignore_ascii_case("fleet") => return None,
            Some("discard") => "did you mean `discard fleet`?".into(),
            Some(opener) => format!("did you mean `{opener}`?"),
            None if first.starts_with(operators::is_minus)
                || "+*/^".contains(first)
                || key == "and"
                || key == "or" =>
            {
                "to continue the line above, move the operator to its end".into()
            }
            None if key == "in" || key == "from" => {
                "a rule's years go on the same line as the rule".into()
            }
            None if after_comma && !self.statement().contains('=') => {
                "a comma ends a statement; several names or values go in brackets: `[one, another]`"
                    .into()
            }
            None if !is_word(first) => {
                "a statement starts with a word; a list of numbers goes in `[ ]`".into()
            }
            None if second == "." => {
                "to change a setting in a scenario, put `set` before it".into()
            }
            None if is_word(second) && third == "=" => {
                format!("a name is one word, such as `{first}_{second}`")
            }
            None if is_word(second) && third == "{" => {
                format!(
                    "the kinds of block are {}",
                    words::BLOCKS.map(|(words, _)| words).join(", ")
                )
            }
            None => format!("a setting reads `{first} = value`, and a comment starts with `#`"),
        };
        let error = Diagnostic::error(if is_word(first) {
            format!("`{first}` starts no statement, and no `=` follows it")
        } else {
            format!("a statement cannot start with `{first}`")
        });
        Some(
            error
                .at(self.token_at(self.start(), first).1, "not understood")
                .help(help),
        )
    }

    fn within(&self) -> Diagnostic {
        if let Some(span) = self.reader.digits_around_comma(self.position) {
            return commas::decimal_comma(span, self.reader.written(span));
        }
        self.misspelt_word().unwrap_or_else(|| {
            let mut error = self.unexpected();
            error.help = self.advice().or_else(|| self.form());
            error
        })
    }

    /// A misspelt word after a number has been read as its unit, so the word before the mistake is tried too.
    fn misspelt_word(&self) -> Option<Diagnostic> {
        [self.found(), self.earlier(1)]
            .into_iter()
            .find_map(|(word, span)| {
                let meant = nearest_name(word, JOINING_WORDS)
                    .filter(|meant| !meant.eq_ignore_ascii_case(word))?;
                let error =
                    Diagnostic::error(format!("`{word}` is not understood here")).at(span, "");
                Some(error.help(format!("did you mean `{meant}`?")))
            })
    }

    fn unexpected(&self) -> Diagnostic {
        let mut wanted: Vec<_> = WANTED
            .iter()
            .filter(|(rule, _)| self.wanted.contains(rule))
            .map(|pair| pair.1)
            .collect();
        // A statement's first word could also be a setting's name, and a setting seldom takes a year.
        let is_setting = words::tokens(self.before)
            .nth(1)
            .is_some_and(|(_, token)| token == "=");
        wanted.retain(|&words| {
            !(words == "`=`" && self.wants(Rule::word) || words == "`in`" && is_setting)
        });
        wanted.dedup();
        let wanted = match wanted.as_slice() {
            [] => "a unit".into(),
            [only] | [only @ "a value", ..] => (*only).to_owned(),
            [others @ .., last] => format!("{} or {last}", others.join(", ")),
        };
        match (self.found(), self.earlier(1)) {
            (("", span), ("", _)) => {
                Diagnostic::error(format!("expected {wanted}")).at(span, "nothing here")
            }
            (("", _), (last, span)) => {
                Diagnostic::error(format!("expected {wanted} after `{last}`"))
                    .at(span, "the line ends here")
            }
            (("\"", span), _) => {
                Diagnostic::error(format!("expected {wanted}, but found text")).at(span, "")
            }
            ((found, span), _) => {
                Diagnostic::error(format!("expected {wanted}, but found `{found}`")).at(span, "")
            }
        }
    }
}
