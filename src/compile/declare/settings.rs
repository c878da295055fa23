//! The `KEY = value` lines of a block, and statements that stand in the wrong place.

use std::sync::LazyLock;

use crate::compile::reporter::{Checked, Reporter, error, suggestion};
use crate::diagnostic::{Diagnostic, Span, nearest_name};
use crate::syntax::block_word;
use crate::syntax::tree::{Block, BlockKind, Entry, Expression, ExpressionKind, Name, Statement};

pub static BROKEN: LazyLock<Expression> = LazyLock::new(|| Expression {
    kind: ExpressionKind::Broken,
    span: Span::default(),
});

pub struct Settings<'a> {
    pub block: &'a Block,
    written: Vec<(&'a Name, &'a Expression)>,
    /// Settings that a misspelled key seems to stand for.
    misspelled: Vec<&'static str>,
    /// A line could not be read, and might have been anything.
    pub damaged: bool,
}

impl<'a> Settings<'a> {
    /// Reports unknown and repeated settings, and each other statement that is not `allowed`.
    pub fn read(
        block: &'a Block,
        known: &[&'static str],
        allowed: impl Fn(&Statement) -> bool,
        reporter: &mut Reporter,
    ) -> Self {
        let mut settings = Self {
            block,
            written: Vec::new(),
            misspelled: Vec::new(),
            damaged: false,
        };

        if let Some(parent) = &block.extends
            && block.kind != BlockKind::Scenario
        {
            let error = error("only a scenario can extend another", parent.span, "");
            settings.damaged = true;
            reporter.report(error.help("share a value between blocks by naming it with `let`"));
        }

        for entry in &block.entries {
            match &entry.statement {
                Statement::Setting { key, value } => settings.add(key, value, known, reporter),
                Statement::Broken { .. } => settings.damaged = true,
                statement if allowed(statement) => {}
                _ => {
                    reporter.report(misplaced(entry, Some(block.kind)));
                }
            }
        }
        settings
    }

    fn add(
        &mut self,
        key: &'a Name,
        value: &'a Expression,
        known: &[&'static str],
        reporter: &mut Reporter,
    ) {
        if !known.contains(&key.key.as_str()) {
            let nearest = nearest_name(&key.key, known.iter().copied());
            self.misspelled.extend(nearest);
            reporter.report(unknown_setting(key, self.block.kind, known));
            return;
        }

        if let Some((earlier, _)) = self.written.iter().find(|(own, _)| own.key == key.key) {
            let message = format!("`{}` is given twice", key.text);
            let error =
                error(message, key.span, "given again").at(earlier.span, "first given here");
            reporter.report(error.help("take one of them out"));
            return;
        }

        self.written.push((key, value));
    }

    pub fn name(&self) -> &'a Name {
        &self.block.name
    }

    pub fn written(&self, key: &str) -> Option<&'a Expression> {
        self.written
            .iter()
            .find(|(name, _)| name.key == key)
            .map(|&(_, value)| value)
    }

    /// Of the setting's value, or of the block's name where it has none.
    pub fn place_of(&self, key: &str) -> Span {
        self.written(key).map_or(self.name().span, |own| own.span)
    }

    /// A setting that may have been lost to an error is `Broken`, so that no default draws errors
    /// in its place.
    pub fn get(&self, key: &str) -> Option<&'a Expression> {
        self.written(key)
            .or_else(|| (self.damaged || self.misspelled.contains(&key)).then_some(&*BROKEN))
    }

    pub fn required(
        &self,
        key: &str,
        example: &str,
        reporter: &mut Reporter,
    ) -> Checked<&'a Expression> {
        self.get(key)
            .ok_or_else(|| reporter.report(self.missing(key, example)))
    }

    pub fn missing(&self, key: &str, example: &str) -> Diagnostic {
        let message = format!(
            "{} `{}` has no `{key}`",
            block_word(self.block.kind),
            self.name().text
        );
        let label = format!("needs `{key}`");
        let help = format!("add a line such as `{key} = {example}`");
        error(message, self.name().span, label).help(help)
    }
}

pub fn unknown_setting(key: &Name, kind: BlockKind, known: &[&'static str]) -> Diagnostic {
    let help = match kind {
        BlockKind::Scenario if nearest_name(&key.key, known.iter().copied()).is_none() => {
            format!(
                "a scenario changes a setting with `set`, as in `set stock.{0} = …` or `set \
                 FLEET.{0} = …`",
                key.key
            )
        }
        _ => suggestion(&key.key, known.iter().copied(), "settings"),
    };

    let message = format!("{} has no setting `{}`", a_block(kind), key.text);
    error(message, key.span, "unknown setting").help(help)
}

/// `within` is none at the top of a file.
pub fn misplaced(entry: &Entry, within: Option<BlockKind>) -> Diagnostic {
    const TOP: &str = "move it to the top level of the file, outside any braces";
    const TOP_OR_REQUEST: &str = "it stands at the top level of the file, or in a request";

    let (what, help) = match &entry.statement {
        Statement::Use { .. } => ("`use`", TOP),
        Statement::UseStock { .. } => (
            "`use stock`",
            "it stands in a scenario; the file's own stock comes by plain `use`",
        ),
        Statement::Group { .. } => ("a group", TOP),
        Statement::Block(_) | Statement::Standalone(_) => ("a block", TOP),
        Statement::Expect { .. } => ("`expect`", TOP),
        Statement::Let { .. } => ("`let`", TOP_OR_REQUEST),
        Statement::Sweep { .. } => ("`sweep`", TOP_OR_REQUEST),
        Statement::Rule(_) => ("a rule", "rules stand in a scenario: `scenario NAME { … }`"),
        Statement::Solve { .. } => ("`solve`", "it stands in a projection"),
        Statement::Hold(_) => (
            "`hold`",
            "it stands in a projection or a scenario; an equilibrium takes `target effort = 1`",
        ),
        Statement::Target { .. } => (
            "`target`",
            "it stands in an equilibrium, a projection or a scenario",
        ),
        Statement::Maximize { .. } => (
            "`maximize`",
            "it stands in an equilibrium, a projection or a scenario",
        ),
        Statement::Setting { .. } | Statement::Broken { .. } => (
            "a setting",
            "move it into its block, or name a value with `let` before it",
        ),
    };

    let place = within.map_or("outside a block".into(), |kind| {
        format!("in {}", a_block(kind))
    });

    let span = match &entry.statement {
        Statement::Block(block) => entry.span.to(block.name.span),
        Statement::Setting { key, .. } => key.span,
        _ => entry.span,
    };

    error(format!("{what} cannot stand {place}"), span, "out of place").help(help)
}

pub fn a_block(kind: BlockKind) -> String {
    match kind {
        BlockKind::Equilibrium => "an equilibrium".into(),
        BlockKind::YieldCurve => "a yield curve".into(),
        BlockKind::Rebuilding => "a rebuilding request".into(),
        _ => format!("a {}", block_word(kind)),
    }
}
