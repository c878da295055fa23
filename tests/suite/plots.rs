//! Charts. Positions are checked against the tick labels that a reader would use.

use crate::output::run_as;
use crate::tables::assert_refused;

fn svg(source: &str) -> String {
    run_as(source, &["--only", "mine", "--format", "svg"])
        .exits(0)
        .stdout
}

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    element
        .split_once(&format!(" {name}=\""))
        .unwrap()
        .1
        .split('"')
        .next()
        .unwrap()
}

fn has_text(svg: &str, words: &str) -> bool {
    svg.contains(&format!(">{words}</text>"))
}

/// The pixel that a tick's label stands at: on the x axis (`side` 0) or the y axis.
fn tick(svg: &str, side: usize, label: &str) -> f64 {
    let (anchor, name, offset) = [("middle", "x", 0.0), ("end", "y", 4.0)][side];
    let mut texts = svg
        .split("<text")
        .skip(1)
        .filter(|text| attribute(text, "text-anchor") == anchor);
    let text = texts
        .find(|text| attribute(text, "fill") == "#555555" && has_text(text, label))
        .expect(label);
    attribute(text, name).parse::<f64>().unwrap() - offset
}

/// The points of each path in the panels that has this attribute.
fn paths(svg: &str, with: &str) -> Vec<Vec<[f64; 2]>> {
    let panels = svg.split_once("<g>").unwrap().1;
    let point = |step: &str| {
        let (x, y) = step
            .split(['m', 'Z'])
            .next()
            .unwrap()
            .split_once(' ')
            .unwrap();
        [x, y].map(|number| number.parse().unwrap())
    };
    let paths = panels
        .split('<')
        .filter(|element| element.starts_with("path") && element.contains(with));
    paths
        .map(|path| {
            attribute(path, "d")
                .split(['M', 'L'])
                .skip(1)
                .map(point)
                .collect()
        })
        .collect()
}

#[track_caller]
fn assert_at(point: [f64; 2], svg: &str, [x, y]: [&str; 2]) {
    let wanted = [tick(svg, 0, x), tick(svg, 1, y)];
    assert!(
        (point[0] - wanted[0]).abs() < 0.2 && (point[1] - wanted[1]).abs() < 0.2,
        "{point:?} is not at {wanted:?}"
    );
}

#[test]
fn a_curve_passes_through_its_values_in_their_units() {
    let svg = svg(
        "calculation c { sweep m = [30%, 10%, 20%], let catch = m * 1000 lb }
        plot mine { from = c, x = m, y = catch as lb, target = { \"Limit\" = 250 lb } }",
    );
    assert!(
        ["m (%)", "catch (lb)", "Limit 250"]
            .iter()
            .all(|words| has_text(&svg, words)),
        "{svg}"
    );
    for (&point, labels) in paths(&svg, "stroke=\"#0072b2\"")[0].iter().zip([
        ["10", "100"],
        ["20", "200"],
        ["30", "300"],
    ]) {
        assert_at(point, &svg, labels);
    }
    assert_at(paths(&svg, "dasharray")[0][0], &svg, ["10", "250"]);
}

#[test]
fn the_stressed_contour_of_a_plane_is_its_line() {
    let svg = svg(
        "calculation c { sweep a = [0, 3, 4, 10], sweep b = 0..10, let z = a + 2 * b }
        plot mine { from = c, x = a, y = b, contour = z, target = 12.5, levels = [5, 20] }",
    );
    assert!(
        ["12.5", "5", "20", "Contours of z"]
            .iter()
            .all(|words| has_text(&svg, words)),
        "{svg}"
    );
    let value = |side: usize, pixel: f64| {
        10.0 * (pixel - tick(&svg, side, "0")) / (tick(&svg, side, "10") - tick(&svg, side, "0"))
    };
    let points = &paths(&svg, "stroke=\"#d55e00\"")[0];
    assert!(
        points.len() > 6
            && points
                .iter()
                .all(|&[x, y]| (value(0, x) + 2.0 * value(1, y) - 12.5).abs() < 0.02)
    );
}

#[test]
fn a_reference_point_is_marked_where_it_lies() {
    let svg = svg(
        "use \"textbook.msy\"\nyield_curve c {}\nequilibrium proxy { target spr = 40% }
        plot mine { from = c, x = spr as percent, y = landings, mark = proxy }",
    );
    let marks = paths(&svg, "fill=\"#0072b2\"");
    assert!(
        marks.len() == 1
            && (marks[0][0][0] - tick(&svg, 0, "40")).abs() < 0.2
            && has_text(&svg, "proxy")
    );
}

#[test]
fn bars_have_a_panel_for_each_other_value() {
    let svg = svg(
        "calculation c { sweep bin = [\"low\", \"high\"], sweep prior = [\"flat\", \"sure\"]
          let chance = if bin == \"low\" then 0.2 else 0.8 }
        plot mine { from = c, kind = histogram, y = chance }",
    );
    let tops: Vec<_> = paths(&svg, "fill=\"#0072b2\"")
        .iter()
        .map(|bar| bar[2][1])
        .collect();
    assert!(has_text(&svg, "prior = flat") && has_text(&svg, "prior = sure") && tops.len() == 4);
    assert!(
        tops.iter()
            .zip(["0.2", "0.8", "0.2", "0.8"])
            .all(|(top, label)| (top - tick(&svg, 1, label)).abs() < 0.2)
    );
}

#[test]
fn selectivity_and_retention_follow_the_fleets_settings() {
    let svg =
        svg("use \"textbook.msy\"\nplot mine { kind = selectivity, where = { fleet = rec } }");
    // Ages start at 1. Half are selected at age 2, and retention is knife-edged at age 3.
    let (selectivity, retention) = (&paths(&svg, "linecap")[0], &paths(&svg, "dasharray")[0]);
    assert_at(selectivity[1], &svg, ["2", "0.5"]);
    assert_at(retention[1], &svg, ["2", "0"]);
    assert_at(retention[3], &svg, ["4", "1.0"]);
}

#[test]
fn a_report_has_a_chart_for_each_kind_of_request_and_needs_no_network() {
    let source = "use \"textbook.msy\"
        equilibrium e { target spr = 40% }
        yield_curve y {}
        projection p { years = 2025..2035, hold effort, target depletion = 40% in 2035 }
        projection n { years = 2025..2030, hold effort = 1, replicates = 20, deviations = lognormal(sigma = 0.5) }
        rebuilding r { goal = depletion >= 40%, from = 2025, limit = e.effort }
        calculation c { sweep m = 1..5, let x = m * m }";
    let html = run_as(source, &["--format", "html"]).exits(0).stdout;
    assert_eq!(html.matches("<svg").count(), 7);
    assert!(
        has_text(&html, "target 0.4") && html.contains("fill-opacity") && html.contains("SHA-256")
    );
    let page = html.replace("http://www.w3.org/2000/svg", "");
    assert!(
        ["http", "src=", "NaN", "no values to draw"]
            .iter()
            .all(|unwanted| !page.contains(unwanted))
    );
}

#[test]
fn what_cannot_be_drawn_is_counted() {
    let source = "use \"textbook.msy\"\nequilibrium e { sweep s = [40%, 60%, 95%], target spr = s }
        plot mine { from = e, x = s, y = landings }";
    let output = run_as(source, &["--format", "svg"]).exits(3);
    assert!(has_text(
        &output.stdout,
        "Not drawn: 1 value that is unreachable."
    ));
}

#[test]
fn bad_plots_are_refused_at_their_line() {
    for (settings, words) in [
        ("from = p, kind = kobi", "did you mean `kobe`?"),
        ("from = p, kind = kobe", "reports no ratio"),
        ("from = c, y = x", "has no `x`"),
        ("from = p, y = half, levels = 3", "takes no `levels`"),
        ("from = p, y = half, target = 26%", "`half` is in `t`"),
        ("from = p, y = half, target = c.x", "mark = REQUEST"),
        ("from = p, y = half, mark = q", "has no single `half`"),
        (
            "from = p, y = [half, spr], series = quantity",
            "different units",
        ),
        (
            "from = p, x = year, y = half[2026]",
            "is not given by `year`",
        ),
        ("from = p, x = spr[2025], y = half", "do not come in pairs"),
        (
            "from = c, x = a, y = scenario, contour = x",
            "does not run over numbers",
        ),
        ("from = c, x = a, y = a, contour = x", "`a` is used twice"),
        (
            "kind = selectivity, where = { fleet = comm }",
            "did you mean `com`?",
        ),
    ] {
        assert_refused(&format!("plot mine {{ {settings} }}"), words);
    }
}
