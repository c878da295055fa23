//! Expressions and statements in one regular spelling, for headings, outlines and assumptions.

use std::fmt::Write;

use crate::syntax::symbol;
use crate::syntax::tree::{
    Action, Argument, Expression, ExpressionKind, Hold, Name, Statement, UnitWords, Years,
};

/// With the noise of the last digits taken off.
pub fn rounded(value: f64) -> String {
    exact(format!("{value:.11e}").parse().unwrap_or(value))
}

/// To four digits, for a message.
pub fn approximately(value: f64) -> String {
    exact(format!("{value:.3e}").parse().unwrap_or(value))
}

fn exact(value: f64) -> String {
    let ordinary = value == 0.0 || (1e-5..1e15).contains(&value.abs());
    if ordinary {
        format!("{}", value + 0.0)
    } else {
        format!("{value:e}")
    }
}

/// "1,500,000"
pub fn counted(count: impl Into<u128>) -> String {
    let digits = count.into().to_string();
    let groups: Vec<_> = digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    groups.join(",")
}

pub fn words(expression: &Expression) -> String {
    let mut text = String::new();
    write_expression(&mut text, expression);
    text
}

/// No longer than suits a sentence.
pub fn brief(expression: &Expression) -> String {
    let text = words(expression);
    let Some((end, _)) = text.char_indices().nth(100) else {
        return text;
    };

    let end_of_word = text[..end].rfind(' ').unwrap_or(end);
    format!("{} …", &text[..end_of_word])
}

/// Empty where there is no expression.
fn optional_words(before: &str, expression: Option<&Expression>) -> String {
    expression.map_or(String::new(), |own| before.to_owned() + &words(own))
}

pub fn path_words(path: &[Name]) -> String {
    path.iter()
        .map(|name| name.text.as_str())
        .collect::<Vec<_>>()
        .join(".")
}

/// With a space before it, where there are years.
pub fn years_words(years: Option<&Years>) -> String {
    match years {
        Some(Years::In(years)) => format!(" in {}", words(years)),
        Some(Years::From(year)) => format!(" from {}", words(year)),
        None => String::new(),
    }
}

/// What a statement within a block is about, and what it says of that.
pub fn subject_and_value(statement: &Statement) -> Option<(String, String)> {
    Some(match statement {
        Statement::Let { name, value } => (format!("let {}", name.key), words(value)),
        Statement::Sweep { name, values } => (format!("sweep {}", name.key), words(values)),
        Statement::Group { name, members } => (format!("group {}", name.key), words(members)),
        Statement::Setting { key, value } => (key.key.clone(), words(value)),
        Statement::UseStock { path, .. } => ("use stock".into(), format!("\"{path}\"")),
        Statement::Hold(hold) => (
            format!("hold{}", years_words(hold.years.as_ref())),
            held_words(hold),
        ),
        Statement::Solve { name, range } => (format!("solve {}", name.key), words(range)),
        Statement::Target {
            quantity,
            value,
            year,
        } => {
            let year = optional_words(" in ", year.as_ref());
            (
                "target".into(),
                format!("{} = {}{year}", words(quantity), words(value)),
            )
        }
        Statement::Maximize {
            quantity,
            at_one_age,
        } => (
            "maximize".into(),
            words(quantity) + if *at_one_age { " at one age" } else { "" },
        ),
        Statement::Rule(rule) => {
            let (subject, value) = rule_words(&rule.action);
            (subject + &years_words(rule.years.as_ref()), value)
        }
        _ => return None,
    })
}

/// "landings = 100 t"
pub fn held_words(hold: &Hold) -> String {
    words(&hold.quantity) + &optional_words(" = ", hold.value.as_ref())
}

fn rule_words(action: &Action) -> (String, String) {
    match action {
        Action::Scale { fleets } => (format!("scale {}", words(fleets)), "scaled".into()),
        Action::Fix { fleets, at: None } => {
            (format!("fix {}", words(fleets)), "at the declared f".into())
        }
        Action::Fix {
            fleets,
            at: Some((quantity, value)),
        } => (
            format!("fix {}", words(fleets)),
            format!("{} = {}", quantity.key, words(value)),
        ),
        Action::Link {
            followers,
            leaders,
            elasticity,
        } => {
            let elasticity = optional_words(" with elasticity ", elasticity.as_ref());
            (
                format!("link {}", words(followers)),
                format!("to {}{elasticity}", words(leaders)),
            )
        }
        Action::Allocate { quantity, shares } => {
            let mut text = format!("{} ", quantity.key);
            write_map(&mut text, shares);
            ("allocate".into(), text)
        }
        Action::Cap {
            fleets,
            quantity,
            value,
        } => (
            format!("cap {}", words(fleets)),
            format!("{} = {}", quantity.key, words(value)),
        ),
        Action::Set { path, value } => (format!("set {}", path_words(path)), words(value)),
    }
}

fn write_expression(text: &mut String, expression: &Expression) {
    match &expression.kind {
        ExpressionKind::Number {
            value,
            percent: true,
        } => *text += &(rounded(value * 100.0) + "%"),
        ExpressionKind::Number { value, .. } => *text += &exact(*value),
        ExpressionKind::Boolean(value) => *text += &value.to_string(),
        ExpressionKind::Text(value) => *text += &format!("\"{value}\""),
        ExpressionKind::Name(name) => *text += &name.text,
        ExpressionKind::List(items) => write_items(text, ["[", "]"], items, write_expression),
        ExpressionKind::Map(entries) => write_map(text, entries),
        ExpressionKind::Range { first, last, step } => {
            write_between(text, "", first, "..");
            write_between(text, "", last, "");
            if let Some(step) = step {
                write_between(text, " by ", step, "");
            }
        }
        ExpressionKind::WithUnit { value, unit } => {
            write_between(text, "", value, &unit_words(unit))
        }
        ExpressionKind::ShownAs { value, unit } => {
            write_between(text, "", value, &format!(" as{}", unit_words(unit)))
        }
        ExpressionKind::Parenthesized(inner) => write_between(text, "(", inner, ")"),
        ExpressionKind::Negate(inner) => write_between(text, "-", inner, ""),
        ExpressionKind::Not(inner) => write_between(text, "not ", inner, ""),
        ExpressionKind::Binary {
            operator,
            left,
            right,
        } => {
            write_between(text, "", left, &format!(" {} ", symbol(*operator)));
            write_between(text, "", right, "");
        }
        ExpressionKind::If {
            condition,
            then,
            otherwise,
        } => {
            write_between(text, "if ", condition, "");
            write_between(text, " then ", then, "");
            write_between(text, " else ", otherwise, "");
        }
        ExpressionKind::Call {
            function,
            arguments,
        } => {
            *text += &function.text;
            write_items(text, ["(", ")"], arguments, write_argument);
        }
        ExpressionKind::Field { of, name } => {
            write_between(text, "", of, &format!(".{}", name.text))
        }
        ExpressionKind::Index { of, arguments } => {
            write_between(text, "", of, "");
            write_items(text, ["[", "]"], arguments, write_argument);
        }
        ExpressionKind::Broken => *text += "?",
    }
}

fn write_between(text: &mut String, before: &str, inner: &Expression, after: &str) {
    text.push_str(before);
    write_expression(text, inner);
    text.push_str(after);
}

fn write_items<T>(
    text: &mut String,
    [open, close]: [&str; 2],
    items: &[T],
    write: impl Fn(&mut String, &T),
) {
    *text += open;
    for (index, item) in items.iter().enumerate() {
        *text += if index > 0 { ", " } else { "" };
        write(text, item);
    }

    *text += close;
}

fn write_map(text: &mut String, entries: &[(Expression, Expression)]) {
    write_items(text, ["{ ", " }"], entries, |text, (key, value)| {
        write_expression(text, key);
        *text += " = ";
        write_expression(text, value);
    });
}

fn write_argument(text: &mut String, argument: &Argument) {
    if let Some(name) = &argument.name {
        let _ = write!(text, "{} = ", name.text);
    }

    write_expression(text, &argument.value);
}

fn unit_words(unit: &UnitWords) -> String {
    unit.multiplier
        .iter()
        .chain(&unit.unit)
        .flat_map(|word| [" ", &word.key])
        .collect()
}
