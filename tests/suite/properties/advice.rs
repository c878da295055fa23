//! What must hold of a limit and a status, whatever else happens in the year.

use msy::{Results, Status};
use proptest::prelude::*;

use super::fishery::{Fishery, fisheries};
use super::{close, configuration, run};

const ADVICE: &str = "projection advice {
    years = 1..5
    hold effort = 1
    let by_effort = at(effort = 0.8).dead_catch
    let by_spr = at(spr = 25%).landings
    let by_own_ssb = at(effort = at.depletion).dead_catch
    overfishing = STATUS
}";

/// `X` is a size from 0 to 1.
const CATCHES: [&str; 6] = [
    "fix directed at landings = X * 300 t",
    "fix [a, b] at effort = 3 * X",
    "fix c at landings = X * 100 t",
    "fix c at f = X",
    "cap c at landings = X * 50 t",
    "fix directed at f = X",
];

const OTHER_RULES: [&str; 9] = [
    "set a.retention = size_limit(min = 60 cm * X)",
    "set b.f = X",
    "set stock.extra_mortality = X",
    "set stock.natural_mortality = 0.05 + X",
    "set stock.recruit_multiplier = 2 * X",
    "set stock.recruitment.r0 = (1 + X) * 1 million fish",
    "fix bycatch at f = X",
    "link bycatch to c with elasticity X - 0.5",
    "allocate f { a = 10% + X / 2, b = 90% - X / 2 }",
];

fn advise(fishery: &Fishery, rule: &str, size: f64, requests: &str) -> Results {
    run(&(fishery.with_rule(&rule.replace('X', &format!("({size})"))) + requests))
}

/// None where it was not met in full.
fn value(results: &Results, year: i32, quantity: &str) -> Option<f64> {
    let mut totals = results
        .records()
        .filter(|record| record.area.is_none() && record.fleet.is_none());
    let record =
        totals.find(|record| record.year == Some(year) && record.quantity == Some(quantity))?;

    record.value.filter(|_| record.status == Status::Ok)
}

proptest! {
    #![proptest_config(configuration(48))]

    #[test]
    fn a_years_ofl_does_not_depend_on_its_catch(
        fishery in fisheries(),
        rule in prop::sample::select(&CATCHES[..]),
        size in 0.0..1.0,
        year in 1..4,
    ) {
        let requests = ADVICE.replace("STATUS", "effort > 0.8");
        let usual = advise(&fishery, "", size, &requests);
        let other = advise(&fishery, &format!("{rule} in {year}"), size, &requests);

        let limits = ["by_effort", "by_spr", "by_own_ssb"];
        let pairs: Vec<_> = limits.iter().filter_map(|ofl| value(&usual, year, ofl).zip(value(&other, year, ofl))).collect();

        prop_assume!(!pairs.is_empty());
        prop_assert!(pairs.iter().all(|&(usual, other)| close(usual, other, 1e-8)), "{pairs:?}");
    }

    #[test]
    fn more_catch_in_a_year_never_lowers_its_overfishing_ratio(
        fishery in fisheries(),
        rule in prop::sample::select(&CATCHES[..]),
        (less, more) in (0.0..0.5, 0.5..1.0),
        (status, ratio) in prop::sample::select(&[
            ("effort > 0.8", "effort_over_limit"),
            ("effort > at(spr = 25%).effort", "effort_over_limit"),
            ("f > 0.3", "f_over_limit"),
            ("spr < 40%", "fishing_intensity_over_limit"),
            ("dead_catch > by_effort", "dead_catch_over_limit"),
        ][..]),
    ) {
        let [less, more] = [less, more].map(|size| {
            let results = advise(&fishery, &format!("{rule} in 2"), size, &ADVICE.replace("STATUS", status));
            value(&results, 2, "dead_catch").zip(value(&results, 2, ratio))
        });

        prop_assume!(less.is_some() && more.is_some());
        let ((catch, ratio), (higher_catch, its_ratio)) = (less.unwrap(), more.unwrap());

        prop_assume!(higher_catch > catch * (1.0 + 1e-6));
        prop_assert!(its_ratio >= ratio * (1.0 - 1e-9), "{ratio} for {catch} t, but {its_ratio} for {higher_catch} t");
    }

    #[test]
    fn a_rule_changes_no_earlier_year_or_there_is_a_warning(
        fishery in fisheries(),
        rule in prop::sample::select([&CATCHES[..], &OTHER_RULES[..]].concat()),
        size in 0.0..1.0,
        years in prop::sample::select(&["from 3", "in 3", "in 3..5"][..]),
        held in prop::sample::select(&["effort = 1", "effort = proxy.effort", "landings = proxy.landings", "spr = 50%"][..]),
    ) {
        let advice = ADVICE.replace("STATUS", "effort > 0.8").replace("effort = 1", held);
        let requests = format!("equilibrium proxy {{ target spr = 40% }}\n{advice}");

        let without = advise(&fishery, "", size, &requests);
        let with = advise(&fishery, &format!("{rule} {years}"), size, &requests);

        let is_warned = with.messages().any(|text| text.contains("no reference point") || text.contains("never ends"));

        for (year, quantity) in [1, 2].into_iter().flat_map(|year| ["ssb", "landings", "by_effort", "by_spr"].map(|name| (year, name))) {
            if let Some((without, with)) = value(&without, year, quantity).zip(value(&with, year, quantity)) {
                prop_assert!(is_warned || close(without, with, 1e-8), "{quantity} in {year}: {without} and {with}");
            }
        }
    }
}
