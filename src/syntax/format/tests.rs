use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::format;
use crate::diagnostic::FileId;
use crate::syntax::parse;

#[test]
fn the_layout_is_canonical() {
    let untidy = "\n\n# Head  \nUSE “a.msy”\n# About s\n\
        Stock s{ages=0 .. 8,m=[1 .5 −2 4\n5 6 7 8 9]KG # per year\n\n\n\
        share={a=1,b=2 %},n={a=[1],b=[ # none\n]}}\nscenario  e{ }\n\
        let x=if a then-1 else if b then f( 1,y=2, )else 3";
    let tidy = "# Head\nuse \"a.msy\"\n\n# About s\n\
        stock s {\n  ages = 0..8\n  m = [\n    1, 0.5, -2, 4, 5, 6, 7,\n    \
        8, 9,\n  ] kg  # per year\n\n  share = { a = 1, b = 2% }\n  \
        n = {\n    a = [1]\n    b = [  # none\n    ]\n  }\n}\n\n\
        scenario e {}\n\nlet x = if a then -1\n  else if b then f(1, y = 2)\n  else 3\n";

    assert_eq!(format(untidy).unwrap(), tidy);
}

#[test]
fn a_changed_value_changes_one_line() {
    let with =
        |value: &str| format(&format!("m = [1 2 {value} 4 5 6 7 8 9 10 11 12 13 14 15]")).unwrap();
    let (before, after) = (with("3"), with(&format!("3.{}", "1".repeat(150))));
    assert_eq!(before.lines().count(), after.lines().count());
    assert_eq!(
        before
            .lines()
            .zip(after.lines())
            .filter(|(before, after)| before != after)
            .count(),
        1
    );
}

/// The tree without its spans, and the comments.
fn meaning(text: &str) -> (String, Vec<&str>) {
    let (file, errors) = parse(FileId::default(), text);
    assert_eq!(errors, [], "{text}");
    let tree = format!("{:?}", file.entries);
    let without_spans = tree
        .split("Span {")
        .map(|part| part.split_once('}').map_or(part, |(_, rest)| rest));
    (
        without_spans.collect(),
        file.comments
            .iter()
            .map(|span| text[span.start..span.end].trim_end())
            .collect(),
    )
}

fn one_of(choices: &'static [&'static str]) -> impl Strategy<Value = String> + Clone {
    prop::sample::select(choices).prop_map(str::to_owned)
}

/// What may stand wherever a line may end without ending the statement.
fn gap() -> impl Strategy<Value = String> + Clone {
    one_of(&[
        " ",
        " ",
        " ",
        "\t",
        "\n",
        "\n\n\n",
        " # after\n",
        "\n# above\n",
        " #1\n\n #2 \n\n",
    ])
}

fn joined(items: impl Strategy<Value = String>, most: usize) -> impl Strategy<Value = String> {
    let entry = |(before, item, after): (String, String, String)| format!("{before}{item},{after}");
    prop::collection::vec((gap(), items, gap()).prop_map(entry), 0..most)
        .prop_map(|entries| entries.concat())
}

fn value() -> impl Strategy<Value = String> {
    let leaf = one_of(&[
        "1",
        "2.",
        ".5",
        "1E-3 %",
        "1_500 million lb",
        "x",
        "Pêche.f",
        "“a # \"b\"”",
        "TRUE",
        "[1 -2\n3] t",
    ]);
    leaf.prop_recursive(3, 24, 6, |inner| {
        let named = || (gap(), inner.clone()).prop_map(|(gap, value)| format!("key ={gap}{value}"));
        let operator = one_of(&["+", "− ", "*", "/", "^", " and ", " OR "]);
        prop_oneof![
            (inner.clone(), operator, gap(), inner.clone())
                .prop_map(|(a, sign, gap, b)| format!("{a} {sign}{gap}{b}")),
            (inner.clone(), gap(), inner.clone())
                .prop_map(|(a, gap, b)| format!("(({a}) ..{gap}({b}) by .5)")),
            (inner.clone(), gap())
                .prop_map(|(a, gap)| format!("if not {a} then -x{gap}else if y then 1 else {a}")),
            joined(inner.clone(), 10).prop_map(|items| format!("[{items}]")),
            joined(named(), 5).prop_map(|entries| format!("{{{entries}}} t")),
            joined(named(), 8).prop_map(|arguments| format!("f({arguments}).x[1]")),
        ]
    })
}

fn statement() -> impl Strategy<Value = String> {
    let forms = one_of(&[
        "key = @",
        "LET a = @ as percent",
        "sweep a = @",
        "group a = @",
        "plot a { contour = @ IN 2032 }",
        "use \"a\\b.msy\"",
        "scale @ from 2019",
        "fix a at f = @ in 2019 .. 2020",
        "link a to b with  elasticity @",
        "allocate landings {[a,b]=@} from 1",
        "cap @ at f = 1",
        "set a . b = @",
        "hold @",
        "target a = @ in 2",
        "maximize @ at one age",
        "expect @ = 1 within 1% for a",
        "expect @ is unreachable",
    ]);
    (forms, value())
        .prop_map(|(form, value)| form.replace('@', &value))
        .prop_recursive(2, 8, 4, |inner| {
            let header = one_of(&["Discard fleet a", "scenario a extends b", "standalone"]);
            (header, gap(), joined(inner, 4))
                .prop_map(|(header, gap, body)| format!("{header}{gap}{{{body}}}"))
        })
}

/// Pieces of the language, in any order.
fn any_text() -> impl Strategy<Value = String> {
    let piece = one_of(&[
        " ",
        " ",
        "\n",
        "\n",
        ",",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "=",
        "\"",
        "“",
        "#",
        ".",
        "..",
        "−",
        "+",
        "1",
        "500",
        "%",
        "a",
        "é",
        "let ",
        "fleet a {",
        "standalone {",
        "fix ",
        " in ",
        "if ",
        " then ",
        " else ",
        "x = ",
        "\u{200b}",
        "\0",
    ]);
    prop::collection::vec(piece, 0..14).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn formatting_keeps_meaning_and_comments_and_is_idempotent(text in joined(statement(), 4)) {
        let formatted = format(&text).unwrap();
        prop_assert_eq!(meaning(&formatted), meaning(&text));
        prop_assert_eq!(&format(&formatted).unwrap(), &formatted);
    }

    #[test]
    fn any_text_is_formatted_or_refused(text in any_text()) {
        match format(&text) {
            Ok(formatted) => prop_assert_eq!(&format(&formatted).unwrap(), &formatted),
            Err(errors) => {
                let mut labels = errors.iter().flat_map(|error| &error.labels);
                prop_assert!(labels.all(|(span, _)| span.end <= text.len()));
            }
        }
    }
}
