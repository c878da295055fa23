//! The R data files of BAM and ASAP. The made-up files hold results from those programs' equations,
//! so an import that exits 0 has met them.

mod asap;
mod bam;
mod r;

use std::fs;

use self::asap::Asap;
use self::bam::{Bam, Curve};
use crate::support::{Folder, Output, assert_close};

const TONNES_IN_A_KLB: f64 = 0.453_592_37;

struct Import {
    folder: Folder,
    output: Output,
}

/// Under a name that says nothing of its format.
fn import(text: &str) -> Import {
    let folder = Folder::new().file("run.txt", text);
    let output = folder.msy(&[
        "import",
        "run.txt",
        "--out",
        "stock.msy",
        "--advice",
        "advice.msy",
    ]);
    Import { folder, output }
}

impl Import {
    #[track_caller]
    fn exits(mut self, status: i32) -> Self {
        self.output = self.output.exits(status);
        self
    }

    #[track_caller]
    fn says(mut self, words: &str) -> Self {
        self.output = self.output.says(words);
        self
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path(name)).unwrap()
    }

    #[track_caller]
    fn run(&self, name: &str) -> Output {
        self.folder
            .msy(&["run", name, "--strict", "--format", "csv"])
            .exits(0)
    }

    /// Runs a file of the user's own on the stock.
    #[track_caller]
    fn ask(&self, requests: &str) -> Output {
        fs::write(
            self.folder.path("own.msy"),
            format!("use \"stock.msy\"\n{requests}"),
        )
        .unwrap();
        self.run("own.msy")
    }
}

#[track_caller]
fn replaced(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "no {old}");
    text.replacen(old, new, 1)
}

#[test]
fn bams_benchmarks_are_those_of_the_default_scenario_on_each_curve() {
    for curve in [Curve::BevertonHolt, Curve::Ricker, Curve::Mean] {
        let run = Bam {
            curve,
            ..bam::USUAL
        };
        let imported = import(&run.text()).exits(0);
        imported.run("stock.msy");

        let output = imported.ask(
            "equilibrium peak { maximize landings, keep = [apical_f] }
             equilibrium proxy { target spr = 40%, keep = [apical_f] }",
        );
        assert!((output.value("request=peak") - run.f_msy()).abs() < 0.011);
        assert!((output.value("request=proxy") - run.f_at_spr(0.4)).abs() < 0.011);
    }
}

#[test]
fn bams_advice_is_rules_that_give_its_projection() {
    let run = bam::USUAL;
    let imported = import(&run.text()).exits(0);
    let advice = imported.text("advice.msy");

    for line in [
        "constant(mean(history.recruits[2016..2018]))",
        "let f_current = geometric_mean(history.apical_f[2017..2019])",
        "let msst = 80% * ssb_target",
        "hold apical_f = f_current in 2020\n",
        "hold apical_f = 75% * spr30.apical_f from 2021",
        "expect advice.landings[2020..2023]",
    ] {
        assert!(advice.contains(line), "no {line} in\n{advice}");
    }

    let ofl = imported.run("advice.msy").value("quantity=ofl year=2020");
    assert_close(
        ofl,
        bam::landings_at(run.start(), run.f_msy()) * TONNES_IN_A_KLB,
        1e-5,
    );
}

#[test]
fn with_no_curve_the_limit_is_the_proxy() {
    let run = Bam {
        curve: Curve::Mean,
        ..bam::USUAL
    };
    let output = import(&run.text())
        .exits(0)
        .says("`spr30` is the overfishing limit")
        .run("advice.msy");

    let expected = bam::landings_at(run.start(), run.f_at_spr(0.3)) * TONNES_IN_A_KLB;
    assert_close(output.value("quantity=ofl year=2020"), expected, 1e-5);
}

#[test]
fn fish_of_age_0_come_of_the_year_befores_ssb() {
    let imported = import(
        &Bam {
            first_age: 0,
            ..bam::USUAL
        }
        .text(),
    )
    .exits(0);
    assert!(imported.text("stock.msy").contains("recruit_lag = 1"));
}

#[test]
fn a_projections_own_recruits_leave_the_benchmarks_alone() {
    let run = Bam {
        projected_recruits: Some(2e5),
        ..bam::USUAL
    };
    let output = import(&run.text()).exits(0).run("advice.msy");

    assert_close(
        output.value("request=advice quantity=recruits year=2022"),
        2e5,
        1e-9,
    );
    let expected = bam::landings_at(run.start(), run.f_msy()) * TONNES_IN_A_KLB;
    assert_close(output.value("quantity=ofl year=2020"), expected, 1e-5);
}

#[test]
fn the_end_of_a_grid_is_noted_and_not_checked() {
    let points = (bam::USUAL.f_at_spr(0.4) / 0.02).round() as usize + 2;
    let run = Bam {
        curve: Curve::Mean,
        grid_points: points,
        ..bam::USUAL
    };
    let imported = import(&run.text())
        .exits(0)
        .says("Fmsy is not checked")
        .says("F30 is not checked");

    let output = imported.run("stock.msy");
    assert!(output.rows("request=msy").is_empty());
    assert!(output.rows("request=spr30").is_empty());
    assert_eq!(output.rows("request=spr40").len(), 1);
}

#[test]
fn a_fleet_that_the_fit_forgot_is_named() {
    let imported = import(
        &Bam {
            forgets: true,
            ..bam::USUAL
        }
        .text(),
    );
    imported
        .exits(0)
        .says("Its `F.age` and numbers leave out com,");
}

#[test]
fn a_fleets_own_weights_count_only_in_the_last_year() {
    let imported = import(
        &Bam {
            heavier: 1.3,
            ..bam::USUAL
        }
        .text(),
    )
    .exits(0);
    assert!(
        imported
            .text("stock.msy")
            .contains("set rec.landed_weight = [0.52, 1.43, 2.6, 4.16] kg")
    );
}

#[test]
fn without_next_years_numbers_they_are_worked_out() {
    let text = replaced(&bam::USUAL.text(), "\"2020\"", "\"next\"");
    import(&text).exits(0).says("no numbers for 2020");
}

#[test]
fn a_named_unit_is_that_of_the_files_own_figures() {
    let text = bam::USUAL.text();
    let filter = "request=last_year quantity=ssb";
    let figure = import(&text).exits(0).run("stock.msy").value(filter);

    let named = import(&replaced(&text, "metric tons", "eggs (1E8)")).exits(0);
    let words = [
        "import",
        "run.txt",
        "--out",
        "stock.msy",
        "--force",
        "--ssb-unit",
        "million eggs",
    ];
    named.folder.msy(&words).exits(0);

    assert_close(named.run("stock.msy").value(filter), figure * 1e6, 1e-5);
}

#[test]
fn ssb_keeps_its_power_of_ten() {
    let text = bam::USUAL.text();
    let ssb = |text: &str| {
        import(text)
            .exits(0)
            .run("stock.msy")
            .value("request=last_year quantity=ssb")
    };

    assert_close(
        ssb(&replaced(&text, "metric tons", "eggs (1E8)")),
        ssb(&text) * 1e8,
        1e-5,
    );
}

#[test]
fn a_result_that_is_missed_gives_status_3() {
    let text = replaced(&bam::USUAL.text(), "BH.steep = 7.0", "BH.steep = 7.5");
    let imported = import(&text).exits(3).says("does not reproduce");

    assert!(imported.text("stock.msy").contains("WARNING"));
}

#[test]
fn asaps_reference_points_are_met_however_it_was_set() {
    for (second_is_directed, weighted) in
        [(true, false), (true, true), (false, false), (false, true)]
    {
        let run = Asap {
            second_is_directed,
            weighted,
            ..asap::USUAL
        };
        let imported = import(&run.text()).exits(0);

        for file in ["stock.msy", "advice.msy"] {
            let f40 = imported.run(file).value("request=spr40 quantity=mean_f");
            assert_close(f40, asap::plain_mean(run.fishing_at_spr(0.4)), 1e-4);
        }
    }
}

#[test]
fn asaps_stock_starts_from_the_last_years_survivors() {
    let output = import(&asap::USUAL.text()).exits(0).ask(
        "projection on { years = 2020..2020, hold effort = 1, keep = [numbers_at_age, mean_f] }",
    );

    let numbers = output.values("quantity=numbers_at_age");
    assert_eq!(numbers.len(), r::AGES);
    for (ours, thousands) in numbers.into_iter().zip(asap::USUAL.start()) {
        assert_close(ours, 1e3 * thousands, 1e-5);
    }
    assert_close(
        output.value("quantity=mean_f"),
        asap::plain_mean(asap::last_year().f),
        1e-5,
    );
}

#[test]
fn a_curve_with_no_ceiling_gives_way_to_mean_recruits() {
    let imported = import(
        &Asap {
            r0: 1e16,
            ..asap::USUAL
        }
        .text(),
    )
    .exits(0)
    .says("no ceiling");
    let output = imported.ask("equilibrium proxy { target spr = 40% }");

    assert_close(output.value("quantity=recruits"), 9e5, 1e-9);
}

#[test]
fn the_end_of_asaps_search_is_noted_and_not_checked() {
    // The highest landed F at age is 0.32, and the search ends where that is 5.
    let at_end = asap::plain_mean(asap::last_year().f) * 4.999_995 / 0.32;
    let printed = r::number(asap::plain_mean(asap::USUAL.fishing_at_spr(0.3)));
    let text = replaced(&asap::USUAL.text(), &printed, &r::number(at_end));

    let imported = import(&text).exits(0).says("F30 is not checked");
    assert!(imported.run("stock.msy").rows("request=spr30").is_empty());
}

#[test]
fn each_spelling_of_r_data_reads_alike() {
    let text = asap::USUAL.text();
    // The header names the scratch folder.
    let body = |text: &str| {
        let stock = import(text).exits(0).text("stock.msy");
        stock.split_once("\n\n").unwrap().1.to_owned()
    };
    let extras = "`odd name` = character(0), note = \"a \\\"b\\\" # (\", gaps = c(a = NA, -99999),
                  turned = structure(1:6, .Dim = 3:2), info =";

    for variant in [
        format!("\u{feff}# a comment\r\n{}", text.replace('\n', "\r\n")),
        text.replace(".Dim ", "dim ")
            .replace(".Dimnames", "dimnames"),
        text.replace("e-1", "e-001").replace("e0", "e+000"),
        replaced(&text, "info =", extras),
        replaced(
            &text,
            "list(program = \"ASAP3\")",
            "structure(list(\"ASAP3\"), .Names = \"program\")",
        ),
    ] {
        assert_eq!(body(&variant), body(&text));
    }
}

#[test]
fn a_damaged_file_is_refused_with_its_cause() {
    let (bam, asap) = (bam::USUAL.text(), asap::USUAL.text());

    for (text, cause) in [
        (bam[..bam.len() / 2].to_owned(), "it is truncated"),
        (asap.clone() + " more", "in place of the end of the file"),
        ("list(a = 1)".to_owned(), "neither BAM's nor ASAP's"),
        (
            "list(\na = sqrt(2))".to_owned(),
            "at line 2, `sqrt(` is R code",
        ),
        ("list(".repeat(1000), "over 64 deep"),
        ("list(1:1e12)".to_owned(), "over 5000000 values"),
        (
            replaced(&asap, "c(2L, 4L)", "c(2L, 5L)"),
            "does not fit its dimensions",
        ),
        (
            replaced(&asap, "nages = 4", "nages = 5"),
            "has 4 numbers, and not 5",
        ),
        (
            replaced(&asap, "endyr = 2019", "endyr = 2020"),
            "has no row for 2020",
        ),
        (replaced(&bam, "R0 =", "R1 ="), "it has no `parms$R0`"),
        (
            replaced(&bam, "M = c(5.000000e-1", "M = c(-99999"),
            "`a.series$M` has a missing value",
        ),
        (
            replaced(&bam, "M = c(", "M = c(-"),
            "`a.series$M` has the impossible value",
        ),
        (
            replaced(&bam, "Dn.rec", "Dn.other"),
            "it has no `sel.age$sel.m.rec.D`",
        ),
        (
            replaced(&bam, "wgted.L.klb", "wgted.L.lb"),
            "its unit is in doubt",
        ),
        (
            replaced(&bam, "BH-steep", "Cushing"),
            "`info$rec.model` is none of",
        ),
    ] {
        let refused = import(&text).exits(1).says(cause);
        assert!(!refused.folder.path("stock.msy").exists());
    }
}
