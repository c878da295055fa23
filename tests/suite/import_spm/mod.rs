//! `msy import` on the files of spm.

mod run;

use std::fs;

use self::run::{Run, START};
use crate::support::{Folder, Output, assert_close};

const SCENARIOS: [&str; 7] = [
    "max_abc",
    "author_abc",
    "recent_f",
    "other_spr",
    "no_fishing",
    "at_ofl",
    "abc_then_ofl",
];

fn import(folder: &Folder, path: &str) -> Output {
    folder.msy(&[
        "import",
        path,
        "--out",
        "stock.msy",
        "--advice",
        "advice.msy",
    ])
}

fn results(folder: &Folder, file: &str) -> Output {
    folder
        .msy(&["run", "--strict", file, "--format", "csv"])
        .exits(0)
}

fn text(folder: &Folder, file: &str) -> String {
    fs::read_to_string(folder.path(file)).unwrap()
}

fn two_sexes() -> Run {
    Run {
        sexes: 2,
        ..Run::default()
    }
}

/// Imports it, and compares every year of every scenario with the run's own.
#[track_caller]
fn reproduced(run: &Run) -> Output {
    let folder = run.folder();
    import(&folder, "run").exits(0);
    results(&folder, "stock.msy");
    let ours = results(&folder, "advice.msy");

    for (number, name) in (1..).zip(SCENARIOS) {
        let of = |quantity| {
            ours.values(&format!(
                "scenario={name} statistic=mean quantity={quantity}"
            ))
        };
        let (catches, spawners) = (of("landings"), of("ssb"));

        for (index, year) in run.scenario(number).iter().enumerate() {
            assert_close(catches[index], year.catch, 5e-5);
            assert_close(spawners[index], year.ssb, 5e-5);
        }
    }
    for (number, year) in (START..).zip(run.scenario(2)).take(3) {
        let of =
            |quantity| ours.value(&format!("request=advice year={number} quantity={quantity}"));
        assert_close(of("ofl"), year.ofl, 5e-5);
        assert_close(of("max_abc"), year.max_abc, 5e-5);
        assert_close(of("catch"), year.catch, 5e-5);
    }
    ours
}

#[test]
fn the_seven_scenarios_come_back_with_one_sex_or_two() {
    reproduced(&Run::default());
    reproduced(&two_sexes());
}

#[test]
fn any_number_of_catches_may_be_fixed() {
    for catches in [
        vec![],
        vec![150.0],
        vec![0.0, 90.0, 90.0, 40.0],
        vec![60.0; 14],
    ] {
        reproduced(&Run {
            catches,
            ..Run::default()
        });
    }
}

#[test]
fn the_authors_scenario_has_its_share_buffer_and_optimum_yield() {
    let run = Run {
        author_share: 0.8,
        constant_buffer: true,
        sea_lion_prey: true,
        optimum_yield: 170.0,
        scalar: 1000.0,
        ..Run::default()
    };
    let years = run.scenario(2);
    assert!(years[2].catch < 169.0);
    assert_close(years[13].catch, 170.0, 1e-9);

    reproduced(&run);
}

#[test]
fn prey_of_sea_lions_has_an_ofl_and_no_abc_below_b20() {
    let ours = reproduced(&Run {
        numbers: [100.0, 100.0, 80.0, 50.0, 60.0],
        catches: vec![20.0],
        sea_lion_prey: true,
        ..Run::default()
    });

    assert_eq!(ours.value("request=advice year=2031 quantity=abc"), 0.0);
    assert!(ours.value("request=advice year=2031 quantity=ofl") > 1.0);
}

#[test]
fn the_status_is_tested_in_the_first_year_and_two_years_on() {
    // The second stock has few spawners and strong young classes. The third has neither.
    for (numbers, expected) in [
        (Run::default().numbers, [0.0, 0.0]),
        ([2000.0, 700.0, 80.0, 20.0, 20.0], [1.0, 0.0]),
        ([50.0, 50.0, 80.0, 40.0, 40.0], [1.0, 1.0]),
    ] {
        let ours = reproduced(&Run {
            numbers,
            catches: vec![20.0],
            ..Run::default()
        });
        let flags = ["overfished", "approaching_overfished"];

        assert_eq!(
            flags.map(|flag| ours.value(&format!("quantity={flag}"))),
            expected
        );
    }
}

#[test]
fn a_stock_between_the_thresholds_is_overfished_only_if_it_does_not_recover() {
    let folder = Run {
        numbers: [900.0, 700.0, 400.0, 250.0, 300.0],
        ..Run::default()
    }
    .input();
    import(&folder, "run").exits(0);
    let ours = results(&folder, "advice.msy");

    let now = ours.value("quantity=ssb_2030") / ours.value("quantity=b35");
    assert!((0.5..1.0).contains(&now), "{now}");
    assert_eq!(ours.value("quantity=overfished"), 0.0);

    let poor = "scenario max_abc {\nset stock.recruit_multiplier = 50% in 2031..2043";
    let edited = text(&folder, "advice.msy").replace("scenario max_abc {", poor);
    let ours = results(&folder.file("advice.msy", edited), "advice.msy");
    assert_eq!(ours.value("quantity=overfished"), 1.0);
}

#[test]
fn output_that_the_input_does_not_give_is_a_miss() {
    let other_catch = Run {
        catches: vec![150.0, 125.0],
        ..Run::default()
    };
    let folder = Run::default()
        .folder()
        .file("run/spm.dat", other_catch.setup());
    import(&folder, "run").exits(3).says("advice.catch[2031]");

    let other_month = Run {
        month: 5.0,
        ..Run::default()
    };
    let folder = Run::default()
        .folder()
        .file("run/sole.prj", other_month.data());
    import(&folder, "run").exits(3).says("unfished.ssb");
}

#[test]
fn it_says_where_there_is_nothing_to_check() {
    let run = Run::default();
    let of_another = run.percentiles().replace("Sole", "Plaice");

    for folder in [
        run.input(),
        run.input().file("run/percentiles.out", of_another),
    ] {
        import(&folder, "run")
            .exits(0)
            .says("NOTHING IS CHECKED against spm");
        assert!(!text(&folder, "stock.msy").contains("expect"));
        assert!(text(&folder, "advice.msy").contains("NOTHING IS CHECKED"));
    }
}

#[test]
fn two_sexes_have_spms_inflated_cv_and_the_mend_gives_the_historys() {
    // The recruits have A = 1000 and H = 4000/5.5, so CV² is 0.375, or 1.75 with A doubled.
    let run = two_sexes();
    let setup = run.setup().replace("5 # replicates", "1000");
    let folder = run.input().file("run/spm.dat", setup);
    import(&folder, "run")
        .exits(0)
        .says("CV of 132%, where the history's is 61%");

    let advice = text(&folder, "advice.msy");
    let written = advice.lines().find(|line| line.starts_with("  deviations"));

    for (deviations, variance) in [
        (written.unwrap(), 1.75),
        ("deviations = inverse_gaussian(history.recruits)", 0.375),
    ] {
        let source = format!(
            "use \"stock.msy\"
             projection p {{ years = 2030..2031, replicates = 40000, hold effort = 0\n{deviations} }}"
        );
        fs::write(folder.path("draws.msy"), source).unwrap();
        let sd = results(&folder, "draws.msy").value("year=2031 quantity=recruits statistic=sd");

        // An inverse Gaussian's sd has a relative standard error of √((2 + 15·CV²)/4n).
        let standard_error = f64::sqrt((2.0 + 15.0 * variance) / 160_000.0);
        assert_close(sd, 2e6 * f64::sqrt(variance), 4.0 * standard_error);
    }
}

#[test]
fn the_error_in_spms_equilibrium_catch_is_measured() {
    let run = two_sexes();
    let f = run.f_at(0.4);
    let [spms, exact] =
        [0, 1].map(|males_as| run.year(&run.equilibrium(f, males_as), f, males_as).catch);

    let folder = run.folder();
    import(&folder, "run")
        .exits(0)
        .says(&format!("by {:+.2}%", 100.0 * (spms / exact - 1.0)));

    let ours = results(&folder, "stock.msy").value("request=spr_abc quantity=landings");
    assert_close(ours, exact, 1e-5);
}

#[test]
fn recruits_of_both_sexes_given_for_females_are_found_and_can_be_mended() {
    // The numbers come of 900, 900 and 670 females.
    let run = Run {
        recruits: vec![1000.0, 1340.0, 1800.0, 1800.0],
        ..two_sexes()
    };
    let folder = run.input();
    import(&folder, "run")
        .exits(0)
        .says("THE RECRUITS ARE DOUBLED");
    let doubled = results(&folder, "advice.msy").value("quantity=b100");

    let mended = text(&folder, "advice.msy").replace("# To count the recruits once: ", "");
    let b100 = results(&folder.file("advice.msy", mended), "advice.msy").value("quantity=b100");
    assert_close(b100, doubled / 2.0, 1e-9);

    assert!(
        !import(&two_sexes().input(), "run")
            .stderr
            .contains("DOUBLED")
    );
}

#[test]
fn the_history_has_the_recruits_of_both_sexes_and_their_spawners() {
    let source = "use \"stock.msy\"
        calculation past { let recruits_2027 = history.recruits[2027], let ssb_2025 = history.ssb[2025] }";
    let folder = two_sexes().input().file("past.msy", source);
    import(&folder, "run").exits(0);

    let past = results(&folder, "past.msy");
    assert_eq!(past.value("quantity=recruits_2027"), 4e6);
    assert_eq!(past.value("quantity=ssb_2025"), 400.0);

    let longer = two_sexes().data() + "400\n";
    let folder = two_sexes().input().file("run/sole.prj", longer);
    import(&folder, "run").exits(0).says("Past SSB is left out");
}

#[test]
fn either_input_file_is_known_by_its_content() {
    let run = Run::default();
    let windows = |text: String| format!("\u{feff}{}", text.replace('\n', "\r\n"));

    for path in ["run/settings.txt", "run/sole.prj"] {
        let folder = run.folder().file("run/settings.txt", windows(run.setup()));
        import(&folder, path).exits(0);
        assert!(text(&folder, "stock.msy").contains("expect unfished.ssb"));
    }
}

#[test]
fn the_data_file_is_read_only_from_the_same_folder() {
    let run = Run::default();
    let folder = Folder::new()
        .file(
            "run/spm.dat",
            run.setup().replace("sole.prj", "../sole.prj"),
        )
        .file("sole.prj", run.data());

    import(&folder, "run")
        .exits(1)
        .says("sole.prj, which is not beside it");
    import(&folder, "sole.prj")
        .exits(1)
        .says("is a data file of spm, and has no spm.dat");

    let folder = folder.file("run/renamed.dat", run.data());
    import(&folder, "run/renamed.dat")
        .exits(0)
        .says("The data are from renamed.dat");
}

#[test]
fn mislabelled_catches_are_taken_in_order_with_a_note() {
    let run = Run::default();
    let setup = run.setup().replace("2031 120", "2035 120");

    import(&run.folder().file("run/spm.dat", setup), "run")
        .exits(0)
        .says("labelled 2035 is taken in 2031");
}

#[test]
fn what_cannot_be_imported_is_refused_with_its_cause() {
    for (file, old, new, cause) in [
        ("spm.dat", "3 # tier", "1", "the tier is 1"),
        ("spm.dat", "1 # TAC", "0", "sets TAC to ABC is 0"),
        ("spm.dat", "1 # recruits", "2", "future recruitment is 2"),
        ("spm.dat", "1 # species", "2", "species is 2"),
        ("spm.dat", "2031 120\n", "", "ends before the fixed catches"),
        (
            "sole.prj",
            "0.11 #",
            "0,11 #",
            "line 6 of sole.prj has `0,11`",
        ),
        ("sole.prj", "0.11 #", "NaN #", "for the recent mean F"),
        (
            "sole.prj",
            "500 2000",
            "0 2000",
            "past recruits, which must be a number above 0",
        ),
        (
            "sole.prj",
            "0.7 0.3\n",
            "",
            "the number of past recruitments",
        ),
        (
            "percentiles.out",
            "Alternative 7",
            "",
            "it lacks scenario 7",
        ),
        (
            "percentiles.out",
            "\n2033 ",
            "\n2033 x ",
            "is not the row of Mean_Catch in 2033",
        ),
        ("alt_proj.out", "Sole 7 2043", "", "scenario 7 in 2043"),
    ] {
        let (folder, path) = (Run::default().folder(), format!("run/{file}"));
        let damaged = text(&folder, &path).replace(old, new);
        let folder = folder.file(&path, damaged);

        import(&folder, "run").exits(1).says(cause);
        assert!(!folder.path("stock.msy").exists());
    }
}
