//! A chain's posterior files. Its draws are worked out here, from the best fit's own tables.

use super::{ask, import, refuses};
use crate::import::{ROUNDING, imported, stock_text};
use crate::import_report::{Assessment, END_YEAR};
use crate::support::{Folder, assert_close};

const START: i32 = END_YEAR + 1;
const FILES: [&str; 3] = ["posteriors", "derived_posteriors", "posterior_vectors"];

/// The best fit's parameter of M, of which M at each age is a multiple.
const BEST_M: f64 = 0.3;
const BEST: Draw = Draw {
    size: 1.0,
    m: BEST_M,
    steepness: 0.7,
    next_ssb: 1.0,
    ofl: 1.0,
};

#[derive(Clone, Copy)]
struct Draw {
    /// Its numbers, R0 and catches over the best fit's.
    size: f64,
    m: f64,
    steepness: f64,
    /// Factors that stand for a selectivity of its own.
    next_ssb: f64,
    ofl: f64,
}

/// The best fit's.
struct Fit {
    fecundity: Vec<f64>,
    numbers: Vec<f64>,
    next_ssb: f64,
    catches: [f64; 2],
    ofl: f64,
}

fn last_nine(line: &str) -> Vec<f64> {
    let cells: Vec<&str> = line.split_whitespace().collect();
    cells[cells.len() - 9..]
        .iter()
        .map(|cell| cell.parse().unwrap())
        .collect()
}

impl Fit {
    fn new() -> Self {
        let model = Assessment::default();
        let report = model.report();
        let (_, numbers) = report.rsplit_once("NUMBERS_AT_AGE").unwrap();
        let in_start = |line: &&str| line.contains(&format!(" {START} ")) && line.contains(" B ");
        let years = model.years();

        Self {
            fecundity: last_nine(model.wtatage().lines().last().unwrap()),
            numbers: last_nine(numbers.lines().find(in_start).unwrap()),
            next_ssb: years[3].ssb,
            catches: [years[2].dead_catch(), years[3].dead_catch()],
            ofl: Self::ofl(model),
        }
    }

    /// The catch at the F that Forecast-report.sso gives for the SPR target.
    fn ofl(model: Assessment) -> f64 {
        let stated = model.forecast_report();
        let f = stated
            .lines()
            .find_map(|line| line.strip_prefix("1 1 "))
            .unwrap();
        let request = format!("projection p {{ years = {START}..{START}, hold directed.f = {f} }}");

        ask(imported(model), &request).value("quantity=dead_catch fleet= area=")
    }

    fn ssb(&self, numbers: &[f64]) -> f64 {
        numbers
            .iter()
            .zip(&self.fecundity)
            .map(|(fish, each)| fish * each)
            .sum()
    }

    fn virgin_ssb(&self, draw: Draw) -> f64 {
        let survival = |age: usize| (-draw.m / BEST_M * (0.3 + 0.4 / (1 + age) as f64)).exp();
        let mut numbers = vec![5000.0 * draw.size];

        for age in 0..8 {
            numbers.push(numbers[age] * survival(age));
        }
        numbers[8] /= 1.0 - survival(8);
        self.ssb(&numbers)
    }

    /// Beverton-Holt's equilibrium at an SPR of 40%.
    fn ssb_at_target(&self, draw: Draw) -> f64 {
        let h = draw.steepness;
        self.virgin_ssb(draw) * (4.0 * h * 0.4 - 1.0 + h) / (5.0 * h - 1.0)
    }

    fn derived(&self, draw: Draw) -> Vec<(String, f64)> {
        let next = START + 1;
        vec![
            ("SSB_Virgin".to_owned(), self.virgin_ssb(draw)),
            ("Recr_Virgin".to_owned(), 5000.0 * draw.size),
            ("SSB_SPR".to_owned(), self.ssb_at_target(draw)),
            (format!("SSB_{START}"), draw.size * self.ssb(&self.numbers)),
            (
                format!("SSB_{next}"),
                draw.size * self.next_ssb * draw.next_ssb,
            ),
            (format!("ForeCatch_{START}"), draw.size * self.catches[0]),
            (format!("ForeCatch_{next}"), draw.size * self.catches[1]),
            (format!("OFLCatch_{START}"), draw.size * self.ofl * draw.ofl),
        ]
    }

    fn report(&self) -> String {
        let derived = self.derived(BEST).into_iter();
        let rows: String = derived
            .map(|(label, value)| format!("{label} {value} 0\n"))
            .collect();

        Assessment::default()
            .report()
            .replacen(
                "Label Value StdDev\n",
                &format!("Label Value StdDev\n{rows}"),
                1,
            )
            .replacen(
                "Num Label Value\n",
                "Num Label Value\n1 NatM_Lorenzen_Fem_GP_1 0.3\n",
                1,
            )
    }

    /// In the order of [`FILES`], with `Iter` from `first`.
    fn posteriors(&self, draws: &[Draw], first: usize) -> [String; 3] {
        let labels: Vec<String> = self
            .derived(BEST)
            .into_iter()
            .map(|(label, _)| label)
            .collect();
        let mut parameters =
            "Iter Objective_function NatM_Lorenzen_Fem_GP_1 SR_BH_steep AgeSel_P1_hooks \n"
                .to_owned();
        let mut derived = format!("Iter Objective_function {} \n", labels.join(" "));
        let mut vectors = format!("Endyr+1= {START}\nrun mceval objfun Numbers Area Sex Ages:\n");

        for (iteration, &draw) in (first..).zip(draws) {
            let start = format!("{iteration} 100.{iteration}");
            let values = self.derived(draw).into_iter().map(|(_, value)| value);
            let numbers = self.numbers.iter().map(|fish| fish * draw.size);

            parameters += &format!("{start} {} {} 2.5 \n", draw.m, draw.steepness);
            derived += &format!("{start} {} \n", row(values));
            vectors += &format!(
                "7 {start} N_at_Age  1 1  {}\n7 {start} F/Fmsy 0.1\n",
                row(numbers)
            );
        }
        [parameters, derived, vectors]
    }

    fn folder(&self, posteriors: &[String; 3]) -> Folder {
        let best = Folder::new().file("run/Report.sso", self.report()).file(
            "run/Forecast-report.sso",
            Assessment::default().forecast_report(),
        );

        let files = FILES.iter().zip(posteriors);
        files.fold(best, |folder, (name, text)| {
            folder.file(&format!("run/mcmc/{name}.sso"), text)
        })
    }
}

fn row(values: impl Iterator<Item = f64>) -> String {
    Vec::from_iter(values.map(|value| value.to_string())).join(" ")
}

fn header(folder: &Folder) -> String {
    let text = stock_text(folder);
    let comments = text.lines().map_while(|line| line.strip_prefix('#'));

    Vec::from_iter(comments.flat_map(str::split_whitespace)).join(" ")
}

const DRAWS: [Draw; 3] = [
    Draw {
        size: 0.5,
        m: 0.24,
        steepness: 0.9,
        ..BEST
    },
    Draw {
        size: 2.0,
        m: 0.33,
        steepness: 0.5,
        ..BEST
    },
    BEST,
];

#[test]
fn each_draw_has_its_own_numbers_mortality_and_curve() {
    let fit = Fit::new();
    let folder = fit.folder(&fit.posteriors(&DRAWS, 1));
    import(&folder, "run").exits(0).says("lost: selectivity.");

    let requests = format!(
        "equilibrium e {{ target spr = 40% }}
         projection p {{ years = {START}..{START}, hold effort = 1 }}"
    );
    let output = ask(folder, &requests);

    for (iteration, draw) in (1..).zip(DRAWS) {
        let ssb = |of| output.value(&format!("request={of} draw=iter_{iteration} quantity=ssb"));

        assert_close(ssb("e"), fit.ssb_at_target(draw), ROUNDING);
        assert_close(ssb("p"), draw.size * fit.ssb(&fit.numbers), ROUNDING);
    }
}

/// The model is linear in numbers, so a larger draw has the best fit's results times its size.
#[test]
fn the_header_gives_the_error_of_borrowing() {
    let fit = Fit::new();
    let odd = Draw {
        size: 3.0,
        next_ssb: 1.0 / 0.98,
        ofl: 1.0 / 1.25,
        ..BEST
    };
    let folder = fit.folder(&fit.posteriors(&[BEST, odd, Draw { size: 0.4, ..BEST }], 1));
    import(&folder, "run").exits(0);

    let header = header(&folder);
    assert!(
        header.contains("SSB in 2021 is the chain's own in every draw"),
        "{header}"
    );
    assert!(
        header.contains("by -2.0% at worst. - The OFL in 2021"),
        "{header}"
    );
    assert!(header.contains("by +25.0% at worst"), "{header}");
}

#[test]
fn an_m_that_cannot_be_rebuilt_is_borrowed_and_misses() {
    let fit = Fit::new();
    let row = "1 NatM_Lorenzen_Fem_GP_1 0.3\n";
    let with_block = format!("{row}2 NatM_Lorenzen_Fem_GP_1_BLK1repl_2000 0.2\n");
    let folder = (fit.folder(&fit.posteriors(&DRAWS, 1)))
        .file("run/Report.sso", fit.report().replace(row, &with_block));

    import(&folder, "run")
        .exits(3)
        .says("Borrowed from the best fit: M,");
    assert!(header(&folder).contains("WARNING"));
}

#[test]
fn the_rows_and_the_report_of_other_runs_are_passed_over() {
    let fit = Fit::new();
    let (ordinary, chain) = (fit.posteriors(&[BEST], 0), fit.posteriors(&DRAWS, 1));
    let files = [0, 1, 2].map(|file| {
        [&ordinary, &chain, &ordinary]
            .map(|own| &*own[file])
            .concat()
    });
    let zeroed = fit.report().replace("SSB_Virgin ", "SSB_Virgin 0 ");

    for path in [
        "run",
        "run/mcmc",
        "run/mcmc/posteriors.sso",
        "run/Report.sso",
    ] {
        let folder = fit.folder(&files).file("run/mcmc/Report.sso", &zeroed);
        import(&folder, path).exits(0).says("with 3 draws");
    }

    let only_zeroed = fit.folder(&files).file("run/Report.sso", &zeroed);
    refuses(&only_zeroed, "run", "has zeros for its results");
    refuses(
        &fit.folder(&ordinary),
        "run/mcmc",
        "no row with an Iter above 0",
    );
}

#[test]
fn an_import_of_the_best_fit_mentions_only_a_real_chain() {
    let fit = Fit::new();
    let best = |files| {
        fit.folder(&files)
            .msy(&["import", "run", "--out", "best.msy"])
            .exits(0)
    };

    best(fit.posteriors(&DRAWS, 1)).says("There is an MCMC chain in");
    assert!(!best(fit.posteriors(&[BEST], 0)).stderr.contains("chain"));
}

#[test]
fn damaged_or_mismatched_files_are_refused() {
    type Edit = fn(&str) -> String;
    let cases: [(usize, Edit, &str); 10] = [
        (
            1,
            |text| text[..text.len() - 4].to_owned(),
            "derived_posteriors.sso is truncated",
        ),
        (
            0,
            |text| text.replace("3 100.3 0.3 0.7 2.5 \n", ""),
            "posteriors.sso lacks Iter 3",
        ),
        (
            0,
            |text| text.replace("0.7 2.5", "0.7"),
            "4 values at Iter 3, under 5 headings",
        ),
        (
            0,
            |text| text.replace("100.2", "99"),
            "are of two runs, at Iter 2",
        ),
        (
            0,
            |text| text.replace("0.33", "nan"),
            "has no natm_lorenzen_fem_gp_1 at Iter 2",
        ),
        (
            0,
            |text| text.replace("SR_BH_steep", "SR_Ricker"),
            "has sr_ricker",
        ),
        (1, |text| text.repeat(2), "starts again at Iter 1"),
        (
            1,
            |text| text.replace("Recr_Virgin", "Other"),
            "no column recr_virgin",
        ),
        (
            2,
            |text| text.replace("= 2021", "= 2019"),
            "its forecast starts in 2019",
        ),
        (
            2,
            |text| text.replace("1 1  ", "1 1  5 "),
            "other areas, sexes or ages",
        ),
    ];
    let fit = Fit::new();

    for (file, edit, cause) in cases {
        let mut files = fit.posteriors(&DRAWS, 1);
        files[file] = edit(&files[file]);
        refuses(&fit.folder(&files), "run", cause);
    }
}
