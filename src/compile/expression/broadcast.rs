//! An operation on lists, maps and curves is that operation on each of their values.

use crate::compile::Compiler;
use crate::compile::reporter::{Checked, error};
use crate::compile::value::{Bulk, Key, Located, Operation, Scalar, Value};
use crate::diagnostic::Span;
use crate::ir::Operator;

impl Compiler<'_> {
    pub fn apply(
        &mut self,
        operation: Operation,
        operands: &[Located],
        span: Span,
    ) -> Checked<Located> {
        if operands.iter().all(|operand| operand.scalar().is_some()) {
            return self.apply_to_scalars(operation, operands, span);
        }

        if let Operation::Binary(operator @ (Operator::Equal | Operator::NotEqual)) = operation
            && let [left, right] = operands
            && let Some(equal) = same_words(&left.value, &right.value)
        {
            self.warnings()
                .doubt_text_comparison([left, right], equal, span);

            let holds = equal == (operator == Operator::Equal);
            return Ok(Value::Scalar(Scalar::truth(holds)).at(span));
        }

        self.nested(1, span, |compiler| {
            compiler.broadcast(operation, operands, span)
        })
    }

    fn broadcast(
        &mut self,
        operation: Operation,
        operands: &[Located],
        span: Span,
    ) -> Checked<Located> {
        let others = operands
            .iter()
            .filter(|operand| !is_constant(operand))
            .count();
        if others > 1 && operands.iter().any(|operand| operand.value.is_by_year()) {
            let operands = operands
                .iter()
                .map(|operand| self.in_force(operand))
                .collect::<Checked<Vec<_>>>()?;
            return self.apply(operation, &operands, span);
        }

        if let Some(leader) = operands
            .iter()
            .position(|operand| matches!(operand.value, Value::Map(_)))
        {
            return self.over_map(operation, operands, leader, span);
        }

        if operands.iter().any(|operand| self.is_curve(&operand.value)) {
            let bulk = Bulk::above(operands.iter().map(|operand| operand.value.bulk()));
            let operands = self.collection(operands.to_vec(), bulk, None, span)?;
            return Ok(Value::Applied(operation, operands).at(span));
        }

        match operands
            .iter()
            .find(|operand| matches!(operand.value, Value::List(_)))
        {
            Some(leader) => self.over_list(operation, operands, leader, span),
            None => self.apply_to_scalars(operation, operands, span),
        }
    }

    fn is_curve(&self, value: &Value) -> bool {
        match value {
            Value::Model(model) => model.form.is_curve(),
            Value::Name(name) => self.declared.selectivity_named(name).is_some(),
            _ => matches!(value, Value::Applied(..)),
        }
    }

    /// A map with none of the leader's keys, as one by sex beside one by area, ends up inside it.
    fn over_map(
        &mut self,
        operation: Operation,
        operands: &[Located],
        leader: usize,
        span: Span,
    ) -> Checked<Located> {
        let Value::Map(entries) = &operands[leader].value else {
            return self.apply(operation, operands, span);
        };

        for operand in &operands[leader + 1..] {
            self.check_same_keys(&operands[leader], operand, span)?;
        }

        let mut results = Vec::with_capacity(entries.len());
        for (key, own) in entries.iter() {
            let mut parts: Vec<_> = operands
                .iter()
                .map(|operand| part_for(operand, key))
                .collect();
            parts[leader] = own.clone();

            let result = self.apply(operation, &parts, span)?;
            results.push((key.clone(), own.with(result.value)));
        }

        self.map(results, span)
    }

    /// Two maps share all their keys or none.
    fn check_same_keys(&mut self, leader: &Located, other: &Located, span: Span) -> Checked<()> {
        let (Value::Map(entries), Value::Map(own)) = (&leader.value, &other.value) else {
            return Ok(());
        };

        self.spend(own.len() * entries.len(), span)?;

        let words = entries.iter().filter_map(|(key, _)| key.word());
        let shared = words
            .filter(|word| other.value.entry(&word.key).is_some())
            .count();
        if shared == 0 || (shared == entries.len() && shared == own.len()) {
            return Ok(());
        }

        let error = error("these maps have different keys", other.span, "").at(leader.span, "");
        self.fail(error.help("give both a value for each key"))
    }

    fn over_list(
        &mut self,
        operation: Operation,
        operands: &[Located],
        leader: &Located,
        span: Span,
    ) -> Checked<Located> {
        let count = leader.items().len();

        for other in operands {
            if let Value::List(items) = &other.value
                && items.len() != count
            {
                let own = items.len();
                let message = format!("these lists differ in length: {count} and {own}");
                let error = error(message, other.span, format!("{own} values"))
                    .at(leader.span, format!("{count} values"))
                    .help("arithmetic pairs their values");
                return self.fail_here(error);
            }
        }

        let mut parts = operands.to_vec();
        let mut items = Vec::with_capacity(count);
        for (index, own) in leader.items().iter().enumerate() {
            for (part, operand) in parts.iter_mut().zip(operands) {
                if let Value::List(list) = &operand.value {
                    *part = list[index].clone();
                }
            }
            items.push(own.with(self.apply(operation, &parts, span)?.value));
        }

        let ages = self.ages_after(operation, operands, span)?;
        self.list_by_age(items, ages, span)
    }
}

/// Text and names compare in any letter case. An empty cell differs from all text.
fn same_words(left: &Value, right: &Value) -> Option<bool> {
    match (left, right) {
        (Value::Text(left), Value::Text(right)) => {
            Some(left.to_lowercase() == right.to_lowercase())
        }
        (Value::Name(left), Value::Name(right)) => Some(left.key == right.key),
        (Value::Name(name), Value::Text(text)) | (Value::Text(text), Value::Name(name)) => {
            Some(name.key == text.to_lowercase())
        }
        (Value::Text(text), Value::Scalar(cell)) | (Value::Scalar(cell), Value::Text(text)) => cell
            .cell_text()
            .map(|own| own.to_lowercase() == text.to_lowercase()),
        _ => None,
    }
}

fn is_constant(operand: &Located) -> bool {
    operand.scalar().and_then(Scalar::constant).is_some()
}

/// The operand's entry for the key, or else all of it.
fn part_for(operand: &Located, key: &Key) -> Located {
    let entry = key.word().and_then(|word| operand.value.entry(&word.key));
    entry.unwrap_or(operand).clone()
}
