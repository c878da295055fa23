use super::tree::{Expression, ExpressionKind, Statement};
use super::{operators, parse, parse_expression};
use crate::diagnostic::FileId;

/// The tree with every grouping written out.
fn grouped(expression: &Expression) -> String {
    let all =
        |items: Vec<&Expression>| items.into_iter().map(grouped).collect::<Vec<_>>().join(" ");
    match &expression.kind {
        ExpressionKind::Number { value, .. } => value.to_string(),
        ExpressionKind::Name(name) => name.key.clone(),
        ExpressionKind::Text(text) => format!("<{text}>"),
        ExpressionKind::List(items) => format!("[{}]", all(items.iter().collect())),
        ExpressionKind::Parenthesized(inner) => grouped(inner),
        ExpressionKind::Negate(inner) => format!("(neg {})", grouped(inner)),
        ExpressionKind::Not(inner) => format!("(not {})", grouped(inner)),
        ExpressionKind::WithUnit { value, .. } => format!("(unit {})", grouped(value)),
        ExpressionKind::ShownAs { value, .. } => format!("(as {})", grouped(value)),
        ExpressionKind::Field { of, name } => format!("(. {} {})", grouped(of), name.key),
        ExpressionKind::If {
            condition,
            then,
            otherwise,
        } => format!("(if {})", all(vec![condition, then, otherwise])),
        ExpressionKind::Range { first, last, step } => {
            format!(
                "(.. {})",
                all([first, last]
                    .into_iter()
                    .chain(step)
                    .map(AsRef::as_ref)
                    .collect())
            )
        }
        ExpressionKind::Binary {
            operator,
            left,
            right,
        } => {
            format!(
                "({} {})",
                operators::symbol(*operator),
                all(vec![left, right])
            )
        }
        other => panic!("{other:?}"),
    }
}

#[track_caller]
fn reads(text: &str, expected: &str) {
    assert_eq!(
        grouped(&parse_expression(FileId::default(), text).unwrap()),
        expected,
        "{text}"
    );
}

/// Each error as its line, its message and its help.
fn errors(text: &str) -> Vec<String> {
    let describe = |error: crate::diagnostic::Diagnostic| {
        let line = error
            .labels
            .first()
            .map_or(0, |(span, _)| text[..span.start].matches('\n').count() + 1);
        format!(
            "{line}: {} / {}",
            error.message,
            error.help.unwrap_or_default()
        )
    };
    parse(FileId::default(), text)
        .1
        .into_iter()
        .map(describe)
        .collect()
}

#[test]
fn operators_group_by_precedence() {
    reads("1 + 2 * 3 - 4", "(- (+ 1 (* 2 3)) 4)");
    reads("-2 ^ 2", "(neg (^ 2 2))");
    reads("2 ^ 3 ^ -x * 4", "(* (^ 2 (^ 3 (neg x))) 4)");
    reads("not a < b and c or d", "(or (and (not (< a b)) c) d)");
    reads("a..b + 1 by 2 cm", "(.. a (+ b 1) (unit 2))");
    reads(
        "if a then 1..2 else if b then 3 else 4 + 5",
        "(if a (.. 1 2) (if b 3 (+ 4 5)))",
    );
    reads("A.B mm / 2 as million lb", "(as (/ (unit (. a b)) 2))");
    reads("(1 # note\n + 2)", "(+ 1 2)");
    reads("1 +\n\n 2", "(+ 1 2)");
    reads("IF a\n THEN 1\n ELSE 2", "(if a 1 2)");
    reads(
        "index + order + total + is",
        "(+ (+ (+ index order) total) is)",
    );
}

#[test]
fn numbers_and_lists_read_as_pasted() {
    reads(
        "[.2, 1_500, 1.673e-5, 5., 1.E2, 5.46%, 7 %, 1e2%,]",
        "[0.2 1500 0.00001673 5 100 0.0546 0.07 1]",
    );
    reads(
        "[0.5 -0.3\t2\n1\u{a0}\u{2212}1e\u{2013}1]",
        "[0.5 -0.3 2 1 -0.1]",
    );
    reads("[0.5 - 0.3, 1-2, x -1]", "[(- 0.5 0.3) (- 1 2) (- x 1)]");
    reads("[1,2,3]", "[1 2 3]");
    reads(
        "[“a # b”, \"C:\\new\\\", \"the “best”\"]",
        "[<a # b> <C:\\new\\> <the “best”>]",
    );
    reads("Pe\u{302}che", "pêche");
}

#[test]
fn every_statement_parses() {
    let text = "use \"a.msy\"\nLET mean = 3, group g = [a\n b]\n\
        Discard  Fleet table\n{ from = 1, by = 2 }\n\
        standalone { scenario b extends a { scale all, fix [a, b] at f = 1 in 1..2, \
        link a to b with elasticity 1\n\
        allocate landings { [a, b] = 1 } from 2, cap a at f = 1, \
        set a.b.c = {2019=1,2020=2} t } }\n\
        projection p { hold f, target x.y = at(effort = 1).f in 3, maximize f at one age, \
        sweep s = 1..2 }\n\
        expect p[a, s = 1].f[2] = 3 t within 1% for a\nexpect p is unreachable\n\
        expect max(1,2) > 1 for [a]";

    assert_eq!(errors(text), [""; 0]);
}

#[test]
fn each_mistake_draws_one_error_that_names_it() {
    let cases = [
        ("f = 0,2", "decimal comma"),
        ("x = { east = 34,5%, west = 65,5% }", "`34.5`"),
        ("x = curve(r0 = 1, steepness = 0,75)", "`0.75`"),
        ("x = (0,5 + 1)", "`0.5`"),
        ("x = [0,2 0,3]", "decimal commas"),
        ("x = [0,05, 0,1]", "decimal comma"),
        ("x = [1,500]", "thousands separator"),
        ("x = [1 000 2 000]", "thousands separator"),
        ("x = [1\u{202f}500]", "thousands separator"),
        ("x = [1\u{200b}5]", "invisible"),
        ("x = 1 500 t", "1_500"),
        ("x = [a b]", "commas"),
        ("x = 1 < y < 3", "chained"),
        ("x = if a then 1", "no `else`"),
        ("x = 1e999", "too large"),
        ("x = 1...5", "two dots"),
        ("x = 2 ** 3", "`^`"),
        ("x <- 3", "write `=`"),
        ("x = 5 milion lb", "`million lb`"),
        ("x = limit(min = 16 in)", "`inch`"),
        ("x = rows(\"a.csv)", "closing quote"),
        ("x =\ny = 2", "a value after `=`"),
        ("x = 1\n  + 2", "move the operator"),
        ("fleet a { f = 1 area = b }", "comma before `area`"),
        ("fleet red-drum { f = 1 }", "a name starts with a letter"),
        ("fleet { f = 1 }", "expected a name"),
        ("senario a { fix b }", "`scenario`"),
        ("maximise landings", "`maximize`"),
        ("fix a at f = 1 form 2019", "`from`"),
        ("fix a, b", "brackets"),
        ("f = 1 in 2030", "takes no years"),
        ("link a b", "`to`"),
        ("stock.m = 1", "`set`"),
        ("use stock.msy", "in quotes"),
        ("f 0.2", "`f = value`"),
        ("x = 1)", "closes nothing"),
    ];
    let wrong = cases.map(|(text, words)| (text, words, errors(text)));
    let wrong: Vec<_> = wrong
        .iter()
        .filter(|(_, words, found)| found.len() != 1 || !found[0].contains(words))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn independent_errors_are_all_reported_and_names_survive() {
    let text = "stock s {\n  share = { a = 1\n  m = 2\n}\n\
        fleet a {\n  f = *\n  g = 0,2\n}\nlet x = [1, 2\nlet y = 3\n";
    let lines: Vec<_> = errors(text)
        .iter()
        .map(|error| error[..1].to_owned())
        .collect();
    assert_eq!(lines, ["2", "6", "7", "9"]);
    let declared = |entry: &super::tree::Entry| match &entry.statement {
        Statement::Broken {
            declares: Some(name),
        }
        | Statement::Let { name, .. } => name.key.clone(),
        Statement::Block(block) => block.name.key.clone(),
        other => panic!("{other:?}"),
    };
    assert_eq!(
        parse(FileId::default(), text)
            .0
            .entries
            .iter()
            .map(declared)
            .collect::<Vec<_>>(),
        ["s", "a", "x", "y"]
    );
}

#[test]
fn deep_input_is_refused_without_recursing() {
    let times = 5_000;
    let nested =
        |open: &str, close: &str| format!("x = {}1{}", open.repeat(times), close.repeat(times));
    for (open, close) in [
        ("(", ")"),
        ("[", "]"),
        ("{a=", "}"),
        ("f(", ")"),
        ("a[", "]"),
    ] {
        assert!(errors(&nested(open, close))[0].contains("nested more than 64"));
    }
    for (open, close) in [
        ("-", ""),
        ("1+", ""),
        ("2^", ""),
        ("if a then 1 else ", ""),
        ("if ", " then 1 else 2"),
    ] {
        assert!(errors(&nested(open, close))[0].contains("more than 300 operators"));
    }
    assert!(errors(&format!("x = a{}", ".b".repeat(times)))[0].contains("more than 300 operators"));
}

#[test]
fn a_file_of_too_many_tokens_is_refused() {
    let errors = errors(&format!("x = [{}]", "1,".repeat(crate::limits::TOKENS / 2)));
    assert!(
        errors.len() == 1 && errors[0].contains("limit of 1000000"),
        "{errors:?}"
    );
}

/// With any backtracking into brackets, 60 levels would never finish.
#[test]
fn a_mistake_deep_in_brackets_is_found() {
    for (open, close) in [
        ("(", ")"),
        ("[", "]"),
        ("{a=", "}"),
        ("f(a=", ")"),
        ("a[", "]"),
        ("[1, -f(", ")]"),
    ] {
        let depth = 60 / close.len();
        assert_eq!(
            errors(&format!(
                "x = {}*{}",
                open.repeat(depth),
                close.repeat(depth)
            ))
            .len(),
            1
        );
    }
}
