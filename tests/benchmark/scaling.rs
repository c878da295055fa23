//! Time and memory at ten times the size, in each direction that a job can grow.

use std::fmt::Write;

use crate::run_cost;

#[derive(Clone, Copy)]
struct Job {
    years: usize,
    fleets: usize,
    ages: usize,
    cells: usize,
    /// None is a deterministic run.
    replicates: usize,
    /// Lines of `let` that nothing uses.
    padding: usize,
}

const BASE: Job = Job {
    years: 50,
    fleets: 10,
    ages: 40,
    cells: 1000,
    replicates: 0,
    padding: 0,
};

impl Job {
    /// Each year solves a catch and an allocation.
    fn text(self) -> String {
        let Self {
            years,
            fleets,
            ages,
            cells,
            replicates,
            padding,
        } = self;
        let mut text = format!(
            "stock s {{
               ages = 1..{ages}, natural_mortality = 0.2, maturity = knife_edge(age = 4)
               length = von_bertalanffy(linf = 80 cm, k = 0.2, t0 = 0), weight = allometric(a = 1e-5 kg, b = 3, per = 1 cm)
               recruitment = beverton_holt(r0 = 1 million fish, steepness = 0.75)
             }}\n"
        );
        for fleet in 0..fleets {
            let a50 = 2 + fleet % 3;
            writeln!(
                text,
                "fleet boat{fleet} {{ selectivity = logistic(a50 = {a50}, a95 = 6), f = 0.01 }}"
            )
            .unwrap();
        }
        (0..padding).for_each(|line| {
            writeln!(
                text,
                "let unused{line} = [{line} 2 3 4 5 6 7 8] t  # a comment"
            )
            .unwrap()
        });
        let half = |first| {
            (first..fleets)
                .step_by(2)
                .map(|fleet| format!("boat{fleet}"))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let noise = if replicates > 0 {
            format!("replicates = {replicates}, deviations = lognormal(sigma = 0.4)")
        } else {
            String::new()
        };
        let (even, odd) = (half(0), half(1));
        text + &format!(
            "group even = [{even}]\ngroup odd = [{odd}]
             scenario shares {{ allocate landings {{ even = 40%, odd = 60% }} }}
             projection p {{
               sweep step = 1..{cells}
               years = 1..{years}, hold landings = 100 t + step * 1 kg, keep = [depletion]\n {noise}
             }}\n"
        )
    }
}

pub fn report() {
    let (replicated, padded) = (
        Job {
            cells: 1,
            replicates: 5000,
            ..BASE
        },
        Job {
            cells: 1,
            padding: 5000,
            ..BASE
        },
    );
    println!(
        "\n| ten times the | from | time | peak memory | then time | and memory |\n| --- | --- | --- | --- | --- | --- |"
    );
    let folder = tempfile::tempdir().expect("a scratch folder");
    for (name, from, small, large) in [
        (
            "years",
            BASE.years,
            BASE,
            Job {
                years: 10 * BASE.years,
                ..BASE
            },
        ),
        (
            "fleets",
            BASE.fleets,
            BASE,
            Job {
                fleets: 10 * BASE.fleets,
                ..BASE
            },
        ),
        (
            "ages",
            BASE.ages,
            BASE,
            Job {
                ages: 10 * BASE.ages,
                ..BASE
            },
        ),
        (
            "sweep cells",
            BASE.cells,
            BASE,
            Job {
                cells: 10 * BASE.cells,
                ..BASE
            },
        ),
        (
            "replicates",
            replicated.replicates,
            replicated,
            Job {
                replicates: 10 * replicated.replicates,
                ..replicated
            },
        ),
        (
            "lines in the file",
            padded.padding,
            padded,
            Job {
                padding: 10 * padded.padding,
                ..padded
            },
        ),
    ] {
        let [small, large] = [small, large].map(|job| {
            let file = folder.path().join("main.msy");
            std::fs::write(&file, job.text()).expect("a scratch file");
            run_cost(&file, 5)
        });
        let (time, memory) = (
            large.seconds / small.seconds,
            large.mebibytes / small.mebibytes,
        );
        println!("| {name} | {from} | {small} | × {time:.1} | × {memory:.1} |");
    }
}
