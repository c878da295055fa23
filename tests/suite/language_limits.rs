//! Input that is very long or very deep either works or is refused with its limit.

use crate::support::{Folder, run};

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|index| line(index) + "\n").collect()
}

#[test]
fn a_long_chain_of_lets_works_in_either_order() {
    for order in [|index: usize| index, |index: usize| 5001 - index] {
        let chain = lines(5000, |index| {
            format!("let a{} = a{} + 1", order(index), order(index) - 1)
        });
        assert_eq!(
            run(&format!(
                "let a0 = 0\n{chain}calculation sums {{ let x = a5000 }}"
            ))
            .exits(0)
            .value(""),
            5000.0
        );
    }
}

#[test]
fn a_long_cycle_of_lets_is_one_error() {
    let output = run(&lines(3000, |index| {
        format!("let a{index} = a{}", index % 3000 + 1)
    }))
    .exits(1);
    assert_eq!(output.stderr.matches('×').count(), 1, "{}", output.stderr);
}

#[test]
fn deep_chains_are_refused() {
    let references = lines(500, |index| {
        format!("calculation c{index} {{ let x = c{}.x }}", index + 1)
    });
    run(&(references + "calculation c501 { let x = 1 }"))
        .exits(1)
        .says("deeper than the limit of 400");
    let groups = lines(500, |index| format!("group g{index} = [g{}]", index + 1));
    run(&(groups + "group g501 = []"))
        .exits(1)
        .says("deeper than the limit of 400");
    let scenarios = lines(100, |index| {
        format!("scenario s{index} extends s{} {{}}", index - 1)
    });
    run(&(scenarios + "scenario s0 {}"))
        .exits(1)
        .says("longer than the limit of 64");
    run("calculation c { sweep n = [1], let x = c[n = n + 1].x }")
        .exits(1)
        .says("deeper than the limit of 400");
}

#[test]
fn a_long_chain_of_used_files_is_refused() {
    let using = |folder: Folder, index| {
        folder.file(
            &format!("{index}.msy"),
            format!("use \"{}.msy\"", index + 1),
        )
    };
    (0..40)
        .fold(Folder::new(), using)
        .msy(&["check", "0.msy"])
        .exits(1)
        .says("longer than the limit of 32");
}

#[test]
fn values_that_double_at_each_step_are_refused() {
    let doubling = |first: &str, next: &str| {
        run(&format!(
            "let a0 = {first}\n{}",
            lines(60, |index| format!("let a{index} = ")
                + &next.replace('@', &format!("a{}", index - 1)))
        ))
    };
    doubling("landings", "@ + @")
        .exits(1)
        .says("the limit of 50,000 operations");
    doubling("1", "[@, @]")
        .exits(1)
        .says("the limit of 1,000,000 values");
    doubling("knife_edge(2)", "@ * @")
        .exits(1)
        .says("the limit of 1,000,000 values");
}

#[test]
fn too_many_fleets_are_one_error() {
    let fleets = lines(600, |index| {
        format!("fleet f{index} {{ selectivity = 1, f = 0.001 }}")
    });
    let output = run(&format!("use \"textbook.msy\"\n{fleets}"))
        .exits(1)
        .says("the limit of 500");
    assert_eq!(output.stderr.matches('×').count(), 1, "{}", output.stderr);
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    run(&lines(300, |index| format!("let a{index} = missing")))
        .exits(1)
        .says("only 100 errors are shown");
}
