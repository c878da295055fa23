//! Two sexes, sex change, movement and separate populations.

use crate::support::{assert_close, run};

fn stock(settings: &str) -> String {
    format!(
        "stock s {{ ages = 1..2, natural_mortality = 0.2, weight = 1 kg, maturity = 1\n {settings} }}\n"
    )
}

#[test]
fn sex_change_moves_spawners_as_the_closed_form_says() {
    let settings = "sexes = [female, male], recruit_female_share = 100%, sex_change = 25%, recruitment = constant(1000 fish)";
    let rest = "fleet net { selectivity = 1, f = 0.1 }
        scenario females {}
        scenario both { set stock.males_in_ssb = 100% }
        equilibrium unfished { target effort = 0 }";
    let output = run(&(stock(settings) + rest)).exits(0);
    let survival = (-0.2f64).exp();
    assert_close(
        output.value("scenario=females quantity=ssb"),
        1.0 / (1.0 - 0.75 * survival),
        1e-13,
    );
    assert_close(
        output.value("scenario=both quantity=ssb"),
        1.0 / (1.0 - survival),
        1e-13,
    );
}

#[test]
fn movement_fills_an_area_that_gets_no_recruits() {
    let settings = "areas = [nursery, reef], recruit_share = { nursery = 100%, reef = 0% }
        movement = { nursery = { reef = 30% } }, recruitment = constant(1000 fish)";
    let rest = "fleet net { area = reef, selectivity = 1, f = 0.4 }\n equilibrium now { target effort = 1 }";
    let output = run(&(stock(settings) + rest)).exits(0);
    let nursery = 1.0 / (1.0 - 0.7 * (-0.2f64).exp());
    assert_close(
        output.value("area=nursery quantity=biomass"),
        nursery,
        1e-13,
    );
    assert_close(
        output.value("area=reef quantity=biomass"),
        0.3 * (-0.2f64).exp() * nursery / (1.0 - (-0.6f64).exp()),
        1e-13,
    );
}

#[test]
fn projections_and_replicates_of_a_mixed_stock_settle_on_its_equilibrium() {
    let output = run("stock s {
          ages = 0..8, areas = [east, west], sexes = [female, male], spawning_time = 0.3
          natural_mortality = { female = 0.25, male = 0.3 }, maturity = knife_edge(age = 2)
          weight = [0.1 0.5 1 2 3 3.5 4 4.2 4.4] kg
          sex_change = 0.2 * knife_edge(age = 3), males_in_ssb = 50%, recruit_female_share = 90%
          movement = { east = { west = 10% }, west = { east = { female = 5%, male = 20% } } }
          recruitment = beverton_holt(r0 = 1 million fish, steepness = 0.7), recruit_share = { east = 70%, west = 30% }
        }
        fleet hooks { area = east, selectivity = { female = 0.5, male = 1 }, landed_weight = 3 kg, f = 0.1 }
        fleet nets { area = west, selectivity = 1, retention = 60%, release_mortality = 50%, discard_weight = 0.3 kg, f = 0.1 }
        scenario steady {}
        scenario shares { allocate landings { hooks = 60%, nets = 40% } }
        equilibrium proxy { target spr = 45% }
        projection long { years = 1..300, hold effort = proxy.effort, keep = [landings, west.ssb] }
        projection many {
          years = 1..300, hold effort = proxy.effort, replicates = 3, deviations = lognormal(sigma = 0)
          keep = [], let end = last(west.ssb)
        }")
    .exits(0);
    for scenario in ["steady", "shares"] {
        let of = |filter: &str| output.value(&format!("scenario={scenario} {filter}"));
        assert_close(
            of("request=long year=300 quantity=landings"),
            of("request=proxy quantity=landings"),
            1e-9,
        );
        assert_close(
            of("request=long year=300 area=west quantity=ssb"),
            of("request=proxy area=west quantity=ssb"),
            1e-9,
        );
        assert_close(
            of("quantity=end statistic=mean"),
            of("request=proxy area=west quantity=ssb"),
            1e-9,
        );
        let hooks = |quantity| of(&format!("request=proxy fleet=hooks quantity={quantity}"));
        assert_close(hooks("landings"), 0.003 * hooks("landings_n"), 1e-13);
    }
}

#[test]
fn separate_populations_each_follow_their_own_curve() {
    let settings = "areas = [east, west], recruitment = {
          east = beverton_holt(r0 = 1000 fish, steepness = 0.5)
          west = beverton_holt(r0 = 3000 fish, steepness = 0.9)
        }";
    let rest = "fleet a { area = east, selectivity = 1, f = 0.1 }, fleet b { area = west, selectivity = 1, f = 0.1 }
        equilibrium half { target east.spr = 50% }
        projection down { years = 1..12, hold effort, target west.depletion = 60% in 12 }";
    let output = run(&(stock(settings) + rest)).exits(0);
    assert_close(
        output.value("request=half area=east quantity=depletion"),
        (1.0 - 0.5) / 1.5,
        1e-9,
    );
    assert_close(
        output.value("request=half area=west quantity=depletion"),
        (1.8 - 0.1) / 3.5,
        1e-9,
    );
    assert_close(
        output.value("year=12 area=west quantity=depletion"),
        0.6,
        1e-9,
    );
}
