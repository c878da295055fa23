//! What must hold on any stock under any rules. The seed is fixed; `PROPTEST_CASES` asks for more cases.

mod advice;
mod fishery;

use msy::{Program, Record, Results, Status};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use self::fishery::{Fishery, Units, fisheries};
use crate::support::Folder;

fn configuration(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(20),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn run(text: &str) -> Results {
    Program::from_text(text)
        .unwrap_or_else(|error| panic!("{error}"))
        .run()
}

fn close(first: f64, second: f64, relative: f64) -> bool {
    (first - second).abs() <= relative * first.abs().max(second.abs())
}

/// The records of one equilibrium, or one year of a projection.
struct State<'a>(Vec<Record<'a>>);

impl<'a> State<'a> {
    fn of(results: &'a Results, request: &str, year: Option<i32>) -> Self {
        Self(
            results
                .records()
                .filter(|record| record.request == request && record.year == year)
                .collect(),
        )
    }

    fn is_ok(&self) -> bool {
        !self.0.is_empty() && self.0.iter().all(|record| record.status == Status::Ok)
    }

    /// `fleet` is empty for the total.
    fn get(&self, fleet: &str, quantity: &str) -> f64 {
        let is_it = |record: &&Record| {
            (record.area, record.fleet.unwrap_or(""), record.quantity)
                == (None, fleet, Some(quantity))
        };
        self.0
            .iter()
            .find(is_it)
            .and_then(|record| record.value)
            .unwrap_or_else(|| panic!("no {fleet}.{quantity}"))
    }

    fn obeys(&self, fishery: &Fishery) -> Result<(), TestCaseError> {
        if let Some((quantity, share)) = fishery.allocation {
            let (first, second) = (self.get("a", quantity), self.get("b", quantity));
            prop_assert!(
                close(first, share * (first + second), 1e-9),
                "shares: {first} and {second}"
            );
        }
        if let Some(elasticity) = fishery.link {
            prop_assert!(close(
                self.get("bycatch", "effort"),
                self.get("b", "effort").powf(elasticity),
                1e-9
            ));
        }
        match fishery.third {
            Some((true, tonnes)) => {
                prop_assert!(close(self.get("c", "landings"), tonnes, 1e-9), "quota")
            }
            Some((false, tonnes)) => {
                prop_assert!(self.get("c", "landings") <= tonnes * (1.0 + 2e-9), "cap")
            }
            None => {}
        }
        prop_assert!(
            ["a", "b", "c", "bycatch"]
                .iter()
                .all(|fleet| (0.0..=5.0).contains(&self.get(fleet, "f")))
        );
        Ok(())
    }
}

/// The same quantities, with the same statuses and values, in whatever order.
fn agree(first: &Results, second: &Results, relative: f64) -> Result<(), TestCaseError> {
    fn sorted(results: &Results) -> Vec<Record<'_>> {
        let mut records: Vec<_> = results.records().collect();
        records.sort_by_key(|record| {
            (
                record.request,
                record.year,
                record.area,
                record.fleet,
                record.quantity,
            )
        });
        records
    }
    let (first, second) = (sorted(first), sorted(second));
    prop_assert_eq!(first.len(), second.len());
    for (first, second) in first.iter().zip(&second) {
        prop_assert_eq!(
            (first.quantity, first.status),
            (second.quantity, second.status)
        );
        prop_assert!(
            close(
                first.value.unwrap_or(0.0),
                second.value.unwrap_or(0.0),
                relative
            ),
            "{first:?}\n{second:?}"
        );
    }
    Ok(())
}

proptest! {
    #![proptest_config(configuration(48))]

    #[test]
    fn rules_and_targets_hold_or_the_status_says_why(fishery in fisheries()) {
        let results = run(&fishery.text(Units::Metric).concat());
        let unsolved = results.messages().find(|message| message.contains("no set of F"));
        prop_assert!(unsolved.is_none(), "{unsolved:?}");
        prop_assert_eq!(results.records().all(|record| record.status == Status::Ok) , results.messages().all(|message| message.contains("different efforts")));
        let [proxy, msy] = ["proxy", "msy"].map(|request| State::of(&results, request, None));
        if proxy.is_ok() {
            proxy.obeys(&fishery)?;
            prop_assert!(close(proxy.get("", "spr"), fishery.spr, 1e-9));
        }
        if msy.is_ok() {
            msy.obeys(&fishery)?;
            prop_assert!(!proxy.is_ok() || msy.get("", "landings") >= proxy.get("", "landings") * (1.0 - 1e-9));
        }
        for year in 1..=8 {
            let [catch, plan] = ["catch", "plan"].map(|request| State::of(&results, request, Some(year)));
            if catch.is_ok() {
                catch.obeys(&fishery)?;
                prop_assert!(close(catch.get("", "landings"), fishery.catch, 1e-9));
            }
            if plan.is_ok() {
                plan.obeys(&fishery)?;
                prop_assert!(year < 8 || close(plan.get("", "depletion"), fishery.depletion, 1e-9));
            }
        }
    }

    #[test]
    fn fish_are_conserved(fishery in fisheries()) {
        // With one M and weights of 1 t on 1 January, biomass counts fish. A fleet with a selectivity of 1 in each area
        // has encounters of F × the fish-years lived, from which the natural deaths follow.
        let results = run(&fishery.with_a_census());
        for year in 1..8 {
            let [now, next] = [year, year + 1].map(|year| State::of(&results, "catch", Some(year)));
            let natural_deaths = fishery.natural_mortality * now.get("", "lived");
            let left = now.get("", "biomass") - now.get("", "dead_catch_n") - natural_deaths + next.get("", "recruits");
            prop_assert!((left - next.get("", "biomass")).abs() <= 1e-11 * now.get("", "biomass").max(left));
        }
    }

    #[test]
    fn units_and_order_change_nothing(fishery in fisheries(), turns in 1..12usize) {
        let plain = run(&fishery.text(Units::Metric).concat());
        let mut declarations = fishery.text(Units::Imperial);
        declarations.rotate_left(turns);
        declarations.reverse();
        // A peak is placed to about 1e-9, and a nearly collapsed area magnifies that.
        agree(&plain, &run(&declarations.concat()), 1e-6)?;
    }

    #[test]
    fn formatting_keeps_meaning(fishery in fisheries()) {
        let text = fishery.text(Units::Imperial).concat();
        let formatted = msy::format(&text).unwrap();
        prop_assert_eq!(&msy::format(&formatted).unwrap(), &formatted);
        agree(&run(&text), &run(&formatted), 0.0)?;
    }
}

proptest! {
    #![proptest_config(configuration(6))]

    #[test]
    fn threads_change_nothing(fishery in fisheries()) {
        let noisy = "projection noisy { years = 1..8, hold landings = 150 t, replicates = 40, deviations = lognormal(sigma = 0.5) }";
        let folder = Folder::new().file("main.msy", fishery.text(Units::Metric).concat() + noisy);
        let [one, many] = ["1", "7"].map(|threads| folder.msy(&["run", "main.msy", "--format", "csv", "--threads", threads]));
        prop_assert!(one.stdout.contains("noisy") && one.stdout == many.stdout && one.stderr == many.stderr);
    }
}
