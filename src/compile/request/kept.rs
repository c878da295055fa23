//! What `keep` names, and what that asks of each case.

use super::header::{Header, Kept};
use crate::compile::Compiler;
use crate::compile::declare::RequestBlock;
use crate::compile::expression::NamedPart;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::tree::{Suffix, unparenthesized};
use crate::compile::value::{Located, Value};
use crate::ir::{AtAge, Formula, Part, Quantity, Task};
use crate::syntax::tree::{Expression, ExpressionKind, Name};

pub fn kept_results<'a>(
    compiler: &mut Compiler<'a>,
    block: &RequestBlock,
    listed: &'a Expression,
) -> Checked<Vec<Kept<'a>>> {
    match &listed.kind {
        ExpressionKind::List(items) => {
            let kept = each(items.iter().map(|item| kept_results(compiler, block, item)))?;
            return Ok(kept.concat());
        }

        // Lets are reported anyway.
        ExpressionKind::Name(name)
            if let Some(index) = block.let_named(&name.key)
                && !matches!(block.lets[index].value.kind, ExpressionKind::List(_)) =>
        {
            return Ok(Vec::new());
        }
        ExpressionKind::Name(name) if block.finding(&name.key).is_some() => {
            return Ok(vec![Kept::Finding(&name.key)]);
        }
        _ => {}
    }

    if let Some(by_age) = ByAge::written(compiler, listed) {
        return Ok(vec![by_age?.kept(compiler, block)?]);
    }

    let measures = match compiler.written_measure(listed) {
        Some(measure) => vec![measure?],
        None => {
            let list = compiler.evaluate(listed)?;
            each(
                list.items()
                    .iter()
                    .map(|item| Ok((None, listed_total(compiler, item)?))),
            )?
        }
    };

    each(measures.into_iter().map(|(part, quantity)| {
        compiler.check_reportable(block, part.as_ref(), quantity, listed.span)?;
        Ok(Kept::Measure(part, quantity))
    }))
}

/// An item of a `let` that lists quantities.
fn listed_total(compiler: &mut Compiler, item: &Located) -> Checked<Quantity> {
    if let Value::Scalar(scalar) = &item.value
        && let Formula::Measure(measure) = &scalar.formula
        && measure.part == Part::Total
    {
        return Ok(measure.quantity);
    }

    let help = "write it as in `keep = [depletion, east.ssb]`";
    compiler.mismatch(item, "the name of a quantity", Some(help))
}

/// `numbers_at_age`, `trawl.f_at_age` or `trawl.f_at_age[age = 3]`
struct ByAge<'a> {
    part: Option<NamedPart<'a>>,
    name: &'a Name,
    kind: AtAge,
    age: Option<Suffix<'a>>,
}

impl<'a> ByAge<'a> {
    fn written(compiler: &mut Compiler<'a>, listed: &'a Expression) -> Option<Checked<Self>> {
        let (part, name, kind) = match &unparenthesized(listed).kind {
            ExpressionKind::Index { of, arguments }
                if !matches!(of.kind, ExpressionKind::Index { .. }) =>
            {
                let age = Some(Suffix::Index(arguments, listed.span));
                return Some(Self::written(compiler, of)?.map(|all| Self { age, ..all }));
            }
            ExpressionKind::Name(name) => (None, name, compiler.at_age_called(&name.key)?),
            ExpressionKind::Field { of, name } => {
                let kind = AtAge::named(&name.key)?;
                (Some(compiler.written_part(of)?), name, kind)
            }
            _ => return None,
        };

        Some(part.transpose().map(|part| Self {
            part,
            name,
            kind,
            age: None,
        }))
    }

    fn kept(self, compiler: &mut Compiler<'a>, block: &RequestBlock) -> Checked<Kept<'a>> {
        let (part, name) = (self.part, self.name);

        // Which age it is has no bearing on this.
        let any_age = Quantity::AtAge(self.kind, 0);
        compiler.check_reportable(block, part.as_ref(), any_age, name.span)?;

        let is_of_the_total = part.as_ref().is_none_or(|named| named.part == Part::Total);
        if is_of_the_total && let Some(index) = block.let_named(&name.key) {
            let message = format!("two results would be called `{}`", name.text);
            let error = error(message, name.span, "by age").at(block.lets[index].name.span, "");
            return compiler.fail(error.help("give the `let` another name"));
        }

        Ok(match self.age {
            Some(age) => Kept::Measure(part, compiler.take_quantity(name, &mut &[age][..])?),
            None => Kept::EachAge(part, self.kind),
        })
    }
}

impl Compiler<'_> {
    /// `keep` is read once, but each scenario may state the settings that its quantities need.
    pub(super) fn check_kept(&mut self, block: &RequestBlock, header: &Header) -> Checked<()> {
        let Some(listed) = block.settings.get("keep") else {
            return Ok(());
        };

        for kept in header.keep.iter().flatten() {
            if let Kept::Measure(_, quantity) = kept {
                self.check_is_defined(*quantity, listed.span)?;
            }
        }
        Ok(())
    }

    /// An age that is the last of one member and not of another would mix unlike things.
    pub(super) fn check_pool_shares_ages(&mut self, header: &Header, pool: &[Task]) -> Checked<()> {
        let Some(sweep) = header.pooled.first().filter(|_| header.keeps_each_age()) else {
            return Ok(());
        };

        let mut ranges = pool
            .iter()
            .filter_map(|task| Some(task.structure()?.age_range()));
        let Some(first) = ranges.next() else {
            return Ok(());
        };
        let Some(other) = ranges.find(|own| *own != first) else {
            return Ok(());
        };

        let [first, other] = [first, other].map(|own| format!("{}..{}", own.start(), own.end()));
        let message = format!("results by age cannot be pooled over ages {first} and {other}");
        let help = "keep ages that the stocks share, as in `numbers_at_age[age = 3]`";
        self.fail_here(error(message, sweep.span, "pooled").help(help))
    }
}
