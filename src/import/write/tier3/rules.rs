//! The control rules and the seven scenarios.

use super::Years;
use super::checks::tonnes;
use crate::import::assessment::tier3::{Rules, Tier3};
use crate::import::write::value::{Value, number};

pub fn control_rules(rules: &Rules) -> String {
    let spr_abc = Value::percent(rules.spr_abc);
    let spr_ofl = Value::percent(rules.spr_ofl);
    let prey = match rules.sea_lion_prey {
        true => ", sea_lion_prey = true",
        false => "",
    };

    format!(
        "equilibrium abc_proxy {{ scenarios = [max_abc], target spr = {spr_abc} }}
         equilibrium ofl_proxy {{ scenarios = [max_abc], target spr = {spr_ofl} }}

         # F falls below B40%, which is a share of the SSB of mean recruits with no fishing.
         let b40 = 40% * ssb0
         let ofl_ramp = alaska_tier3(at.ssb, ssb40 = b40)
         let abc_ramp = alaska_tier3(at.ssb, ssb40 = b40{prey})

         let ofl_rule = at(effort = ofl_proxy.effort * ofl_ramp).effort
         let max_abc_rule = at(effort = abc_proxy.effort * abc_ramp).effort
         {}\n",
        author_rule(rules)
    )
}

fn author_rule(rules: &Rules) -> String {
    let share = Value::percent(rules.author_share);
    if !rules.constant_buffer {
        return format!("let abc_rule = {share} * max_abc_rule  # the author's share");
    }

    // The function's own cutoff is half of its `ssb40`, which here is no longer B20%.
    let cutoff = match rules.sea_lion_prey {
        true => " * ramp(at.depletion, low = 20%, high = 20.002%)",
        false => "",
    };
    format!(
        "\n# The author's rule keeps a constant buffer below the OFL, so it falls from a higher SSB.
         let kink = b40 * ofl_proxy.effort / at(spr = 40%).effort
         let buffered = alaska_tier3(at.ssb, ssb40 = kink){cutoff}
         let abc_rule = {share} * at(effort = abc_proxy.effort * buffered).effort"
    )
}

pub fn scenarios(results: &Tier3, years: Years) -> String {
    let rules = &results.rules;
    let second = years.start + 1;
    let later = span(second, years.end);
    let recent_f = number(rules.recent_f);
    let other_spr = Value::percent(rules.other_spr);

    format!(
        "# Scenarios 1 to 5. A `set` in the first reaches all seven.
         scenario max_abc {{\n{}{}hold effort = max_abc_rule\n}}

         scenario author_abc extends max_abc {{\nhold effort = abc_rule\n{}}}

         scenario recent_f extends max_abc {{ hold effort = {recent_f} }}
         scenario other_spr extends max_abc {{ hold spr = {other_spr} }}
         scenario no_fishing extends max_abc {{ hold effort = 0 }}

         # Scenarios 6 and 7 decide the status.
         scenario at_ofl extends max_abc {{
           scale all in {later}  # only the first year's catch stays fixed
           hold effort = ofl_rule
         }}

         scenario abc_then_ofl extends at_ofl {{ hold effort = max_abc_rule in {} }}\n",
        halved_recruits(results),
        fixed_catches(rules, years),
        optimum_yield(rules, years),
        span(years.free.min(second), years.last_advised),
    )
}

fn halved_recruits(results: &Tier3) -> &'static str {
    match results.recruits.doubled {
        true => {
            "# To count the recruits once: set stock.recruitment = \
             constant(mean(history.recruits) / 2)\n"
        }
        false => "",
    }
}

fn fixed_catches(rules: &Rules, years: Years) -> String {
    if rules.catches.is_empty() {
        return String::new();
    }

    // Every year has its key, even where a catch repeats, so that each can be edited.
    let by_year = (years.start..).zip(&rules.catches);
    let entries = by_year.map(|(year, &catch)| (year.to_string(), tonnes(catch)));

    let catches = Value::Map(entries.collect());
    let fixed = span(years.start, years.free - 1);
    format!("fix all at landings = {catches} in {fixed}\n")
}

/// With an end, so that it is no part of the standing rules that give the limits.
fn optimum_yield(rules: &Rules, years: Years) -> String {
    if years.free > years.end {
        return String::new();
    }

    let most = tonnes(rules.optimum_yield);
    let free = span(years.free, years.end);
    format!("cap all at landings = {most} in {free}  # the optimum yield\n")
}

fn span(first: i32, last: i32) -> String {
    match first == last {
        true => first.to_string(),
        false => format!("{first}..{last}"),
    }
}
