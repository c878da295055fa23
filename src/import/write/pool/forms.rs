//! Bringing the draws' values to one form.
//!
//! A value is written in its shortest form, which chance can make shorter in one draw than in the
//! rest: as when F is the same in two years, or M in both sexes.

use super::member::Member;
use super::table::Unlike;
use crate::import::write::value::{Settings, Value, find};

/// A function's name, and each argument's value in each draw.
type Calls = (&'static str, Vec<(&'static str, Vec<Value>)>);

/// The keys of the outermost map that any of the `values` needs. None where none is a map.
pub fn keys_of(values: &[&Value]) -> Result<Option<Vec<String>>, Unlike> {
    let all = values.iter().flat_map(|value| keys(value));
    let mut years: Vec<i32> = all.filter_map(|key| key.parse().ok()).collect();
    years.sort_unstable();
    years.dedup();
    if !years.is_empty() {
        return Ok(Some(years.iter().map(i32::to_string).collect()));
    }

    let deepest = values.iter().max_by_key(|value| depth(value));
    let wanted = deepest.map_or(Vec::new(), |value| keys(value));

    // A map with only some of the keys says nothing of the others.
    for (index, value) in values.iter().enumerate() {
        let own = keys(value);
        if own != wanted && own.iter().any(|key| wanted.contains(key)) {
            return Err(Unlike(index));
        }
    }
    Ok((!wanted.is_empty()).then(|| wanted.into_iter().cloned().collect()))
}

fn keys(value: &Value) -> Vec<&String> {
    match value {
        Value::Map(entries) => entries.iter().map(|(key, _)| key).collect(),
        _ => Vec::new(),
    }
}

fn depth(value: &Value) -> usize {
    match value {
        Value::Map(entries) => 1 + entries.iter().map(|(_, own)| depth(own)).max().unwrap_or(0),
        _ => 0,
    }
}

/// What `value` is in the year, or for the part of the stock, that `key` names.
pub fn part(value: &Value, key: &str) -> Value {
    let Value::Map(entries) = value else {
        return value.clone();
    };

    let found = entries
        .iter()
        .rfind(|(own, _)| match (own.parse::<i32>(), key.parse::<i32>()) {
            (Ok(from), Ok(year)) => from <= year,
            _ => own == key,
        });
    if let Some((_, found)) = found {
        return found.clone();
    }

    let inner = entries.iter();
    Value::Map(
        inner
            .map(|(own, value)| (own.clone(), part(value, key)))
            .collect(),
    )
}

/// `lengths` are the middles of the bins.
pub fn alike_calls(
    values: &[&Value],
    members: &[Member],
    lengths: &[f64],
) -> Result<Calls, Unlike> {
    let by_bin = values
        .iter()
        .any(|value| matches!(value, Value::Call("by_length", _)));
    let mut calls: Vec<(&'static str, Settings)> = Vec::new();

    for (index, value) in values.iter().enumerate() {
        calls.push(match value {
            Value::Call("size_limit", arguments) if by_bin => {
                let shares = size_limit(arguments, lengths).ok_or(Unlike(index))?;
                ("by_length", vec![("", Value::List(shares, ""))])
            }
            Value::Number(percent, "%") if by_bin => {
                let shares = vec![percent / 100.0; lengths.len()];
                ("by_length", vec![("", Value::List(shares, ""))])
            }
            Value::Call(name, arguments) => (name, arguments.clone()),
            _ => return Err(Unlike(index)),
        });
    }

    let function = calls[0].0;
    let fullest = calls.iter().map(|(_, own)| own).max_by_key(|own| own.len());
    let mut arguments = Vec::new();

    for &(key, _) in fullest.into_iter().flatten() {
        let mut by_draw = Vec::new();
        for (index, ((name, own), member)) in calls.iter().zip(members).enumerate() {
            let value = find(own, key).or_else(|| find(&member.defaults, key));
            by_draw.push(
                value
                    .filter(|_| *name == function)
                    .ok_or(Unlike(index))?
                    .clone(),
            );
        }
        arguments.push((key, by_draw));
    }
    Ok((function, arguments))
}

/// top/(1 + e^(−(length − min)/width))
fn size_limit(arguments: &Settings, lengths: &[f64]) -> Option<Vec<f64>> {
    let argument = |key| match find(arguments, key) {
        Some(&Value::Number(value, _)) => Some(value),
        _ => None,
    };
    let (min, width) = (argument("min")?, argument("width")?);
    let top = argument("top").map_or(1.0, |percent| percent / 100.0);

    let shares = lengths.iter();
    Some(
        shares
            .map(|length| top / (1.0 + libm::exp((min - length) / width)))
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn map(entries: &[(&str, Value)]) -> Value {
        Value::Map(
            entries
                .iter()
                .map(|(key, value)| (key.to_string(), value.clone()))
                .collect(),
        )
    }

    #[test]
    fn a_map_by_sex_is_found_in_each_area() {
        let by_sex = map(&[("female", Value::plain(1.0)), ("male", Value::plain(2.0))]);
        let by_area = map(&[("east", by_sex.clone()), ("west", Value::plain(3.0))]);

        let keys = keys_of(&[&by_sex, &by_area]).ok().flatten().unwrap();
        assert_eq!(keys, ["east", "west"]);
        assert!(part(&by_sex, "west").same(&by_sex));
        assert!(part(&by_area, "male").same(&map(&[
            ("east", Value::plain(2.0)),
            ("west", Value::plain(3.0))
        ])));
    }

    #[test]
    fn a_map_with_only_some_keys_is_not_filled_in() {
        let one = map(&[("east", Value::plain(1.0))]);
        let both = map(&[("east", Value::plain(1.0)), ("west", Value::plain(2.0))]);

        assert!(keys_of(&[&one, &both]).is_err());
    }

    /// e^(ln 3) is 3, so the curve is at three quarters of its top there.
    #[test]
    fn a_size_limit_becomes_shares_by_bin() {
        let arguments = vec![
            ("min", Value::Number(30.0, "cm")),
            ("width", Value::Number(2.0, "cm")),
            ("top", Value::percent(0.8)),
        ];
        let shares = size_limit(&arguments, &[30.0, 30.0 + 2.0 * libm::log(3.0)]).unwrap();

        assert!(Value::List(shares, "").same(&Value::List(vec![0.4, 0.6], "")));
    }
}
