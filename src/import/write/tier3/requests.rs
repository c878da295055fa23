//! The projections, the status determination and their tables.

use super::{REPLICATES, YEARS_TO_RECOVER, Years};
use crate::import::assessment::tier3::Recruits;
use crate::import::write::header::comment;
use crate::import::write::value::number;

pub fn all(recruits: &Recruits, years: Years) -> String {
    [
        advice(years),
        outlook(recruits, years),
        status(years),
        tables(years),
    ]
    .join("\n")
}

fn advice(years: Years) -> String {
    format!(
        "# The limits for the next two years, with mean recruits.
         projection advice {{
           scenarios = [author_abc]
           years = {}..{}
           let f_ofl = ofl_rule
           let f_max_abc = max_abc_rule
           let f_abc = abc_rule
           let ofl = at(effort = f_ofl).landings
           let max_abc = at(effort = f_max_abc).landings
           let abc = at(effort = f_abc).landings
           let catch = landings
           keep = [biomass, ssb, depletion]
         }}\n",
        years.start, years.last_advised
    )
}

fn outlook(recruits: &Recruits, years: Years) -> String {
    format!(
        "projection outlook {{
           years = {}..{}
           replicates = {REPLICATES}
           {}
           keep = [landings, ssb, effort]
         }}\n",
        years.start,
        years.end,
        deviations(recruits)
    )
}

/// A list of 1 and x has A/H = (1 + x)²/4x, so CV² = A/H − 1 gives x = (CV + √(1 + CV²))².
fn deviations(recruits: &Recruits) -> String {
    let fitted = "inverse_gaussian(history.recruits)";
    let cv = recruits.cv_as_computed;
    if cv == recruits.cv {
        return format!("deviations = {fitted}");
    }

    let remark = comment(&format!(
        "This pair has spm's CV of {:.0}%. For the history's, write {fitted}.",
        100.0 * cv
    ));
    let other = (cv + cv.hypot(1.0)).powi(2);
    format!(
        "{remark}deviations = inverse_gaussian([1, {}])",
        number(other)
    )
}

fn status(years: Years) -> String {
    format!(
        "# Below half of B35%, or below B35% and not back above it after ten years at the OFL.
         calculation status {{
           scenarios = [at_ofl]
           let b100 = ofl_proxy.ssb0
           let b35 = ofl_proxy.ssb
           {}
           {}
         }}\n",
        determination("overfished", "at_ofl", years.start),
        determination("approaching_overfished", "abc_then_ofl", years.last_advised),
    )
}

fn determination(name: &str, scenario: &str, year: i32) -> String {
    let later = year + YEARS_TO_RECOVER;

    format!(
        "let ssb_{year} = outlook[{scenario}].ssb[{year}].mean
         let ssb_{later} = outlook[{scenario}].ssb[{later}].mean
         let {name} = ssb_{year} < b35 / 2 or max(ssb_{year}, ssb_{later}) < b35"
    )
}

fn tables(years: Years) -> String {
    let first_advised = years.start + 1;
    let last_advised = years.last_advised;

    let mut text = format!(
        "table summary {{
           from = advice
           rows = quantity
           columns = year
           where = {{ year = {first_advised}..{last_advised} }}
           value = [biomass, ssb, depletion, f_ofl, f_max_abc, f_abc, ofl, max_abc, abc, catch]
         }}

         table proxies {{
           from = [abc_proxy, ofl_proxy], rows = request, value = [spr, effort, ssb]
         }}\n"
    );

    for (name, quantity) in [
        ("catches", "landings"),
        ("spawners", "ssb"),
        ("fishing", "effort"),
    ] {
        text += &format!(
            "table {name} {{
               from = outlook, rows = year, columns = scenario, value = {quantity}.mean
             }}\n"
        );
    }
    text
}
