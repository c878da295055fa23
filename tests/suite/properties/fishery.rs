//! Random stocks, fleets and rules, and their text.

use proptest::option;
use proptest::prelude::*;

#[derive(Clone, Debug)]
pub struct Fishery {
    pub natural_mortality: f64,
    first_age: usize,
    ages: usize,
    spawning_time: f64,
    curve: String,
    /// What the stock has beyond one area and one sex.
    structure: &'static str,
    /// For each of the fleets a, b, c and bycatch: a50, size limit in cm, release mortality and F.
    fleets: [(f64, f64, f64, f64); 4],
    /// The quantity that a and b share, and a's share.
    pub allocation: Option<(&'static str, f64)>,
    /// The elasticity with which the bycatch follows b.
    pub link: Option<f64>,
    /// Whether c has a quota (or else a cap), and its tonnes.
    pub third: Option<(bool, f64)>,
    pub spr: f64,
    pub depletion: f64,
    /// In tonnes.
    pub catch: f64,
}

#[derive(Clone, Copy)]
pub enum Units {
    Metric,
    Imperial,
}

const STRUCTURES: [&str; 4] = [
    "",
    "sexes = [female, male], sex_change = 10%, males_in_ssb = 50%",
    "areas = [east, west], recruit_share = { east = 30%, west = 70% }",
    "areas = [east, west], recruit_share = { east = 60%, west = 40% }, movement = { east = { west = 15% } }",
];

prop_compose! {
    pub fn fisheries()(
        (natural_mortality, first_age, ages) in (0.08..0.5, 0..3usize, 6..25usize),
        spawning_time in prop_oneof![Just(0.0), 0.1..0.9],
        (form, steepness) in (prop_oneof![Just("beverton_holt"), Just("ricker")], prop_oneof![4 => 0.3..1.0, 1 => Just(1.0)]),
        structure in prop::sample::select(&STRUCTURES[..]),
        fleets in prop::array::uniform4((0.5..6.0, 10.0..50.0, 0.0..1.0, 0.01..0.3)),
        allocation in option::of((prop::sample::select(&["landings", "dead_catch", "landings_n"][..]), 0.05..0.95)),
        link in option::of(0.3..1.5),
        third in option::of((any::<bool>(), 1.0..150.0)),
        (spr, depletion, catch) in (0.1..0.8, 0.1..0.9, 10.0..1500.0),
    ) -> Fishery {
        let curve = format!("{form}(r0 = 1 million fish, steepness = {steepness})");
        Fishery { natural_mortality, first_age, ages, spawning_time, curve, structure, fleets, allocation, link, third, spr, depletion, catch }
    }
}

impl Units {
    fn length(self, centimetres: f64) -> String {
        match self {
            Self::Metric => format!("{centimetres} cm"),
            Self::Imperial => format!("{} inch", centimetres / 2.54),
        }
    }

    fn weight(self, tonnes: f64) -> String {
        match self {
            Self::Metric => format!("{tonnes} t"),
            Self::Imperial => format!("{} thousand lb", tonnes / 0.453_592_37),
        }
    }
}

impl Fishery {
    /// At least twelve declarations.
    pub fn text(&self, units: Units) -> Vec<String> {
        let Self { spr, depletion, .. } = self;
        let mut declarations = vec![
            self.stock(units, ""),
            "group shared = [a, b]\n".to_owned(),
            format!("let tac = {}\n", units.weight(self.catch)),
            self.scenario(units, ""),
            format!("equilibrium proxy {{ target spr = {spr} }}\n"),
            "equilibrium msy { maximize landings }\n".to_owned(),
            "projection catch { years = 1..8, hold landings = tac }\n".to_owned(),
            format!(
                "projection plan {{ years = 1..8, hold effort, target depletion = {depletion} in 8 }}\n"
            ),
        ];
        declarations.extend(self.fleets(units));
        declarations
    }

    /// The stock, fleets and rules, with one more rule and no request.
    pub fn with_rule(&self, rule: &str) -> String {
        let units = Units::Metric;
        self.stock(units, "") + &self.fleets(units).concat() + &self.scenario(units, rule)
    }

    /// With harmless fleets that meet every fish, from which the let `lived` is the fish-years lived.
    pub fn with_a_census(&self) -> String {
        let areas: &[&str] = if self.structure.contains("areas") {
            &["area = east,", "area = west,"]
        } else {
            &[""]
        };
        let census = |(index, area)| {
            format!(
                "discard fleet count{index} {{ {area} selectivity = 1, release_mortality = 0, f = 1 }}\n"
            )
        };
        let names: Vec<_> = (0..areas.len())
            .map(|index| format!("count{index}"))
            .collect();
        let units = Units::Metric;
        self.stock(units, "stock_weight = 1 t")
            + &self.fleets(units).concat()
            + &areas.iter().enumerate().map(census).collect::<String>()
            + &format!("group census = [{}]\n", names.join(", "))
            + &self.scenario(units, "fix census")
            + &format!(
                "projection catch {{ years = 1..8, hold landings = {} t, let lived = census.released_alive_n }}",
                self.catch
            )
    }

    fn stock(&self, units: Units, more: &str) -> String {
        let Self {
            natural_mortality,
            first_age,
            ages,
            spawning_time,
            curve,
            structure,
            ..
        } = self;
        format!(
            "stock random {{
               ages = {first_age}..{}, natural_mortality = {natural_mortality}, spawning_time = {spawning_time}
               length = von_bertalanffy(linf = {}, k = 0.25, t0 = -0.5), length_cv = 0.12
               weight = allometric(a = {}, b = 3, per = {}), maturity = knife_edge(age = 3)
               recruitment = {curve}\n {structure}\n {more}
             }}\n",
            first_age + ages,
            units.length(80.0),
            units.weight(1e-5),
            units.length(10.0),
        )
    }

    fn fleets(&self, units: Units) -> Vec<String> {
        let names = [
            ("fleet a", "east"),
            ("fleet b", "west"),
            ("fleet c", "east"),
            ("discard fleet bycatch", "west"),
        ];
        let fleet = |((name, area), (a50, limit, mortality, f)): (
            (&str, &str),
            (f64, f64, f64, f64),
        )| {
            let area = if self.structure.contains("areas") {
                format!("area = {area}")
            } else {
                String::new()
            };
            let retention = if name.starts_with("fleet") {
                format!("retention = size_limit(min = {})", units.length(limit))
            } else {
                String::new()
            };
            let selectivity = format!("logistic(a50 = {a50}, a95 = {})", a50 + 2.0);
            format!(
                "{name} {{\n {area}\n {retention}\n selectivity = {selectivity}, release_mortality = {mortality}, f = {f} }}\n"
            )
        };
        names.into_iter().zip(self.fleets).map(fleet).collect()
    }

    fn scenario(&self, units: Units, more: &str) -> String {
        let rules = [
            self.allocation.map(|(quantity, share)| {
                format!("allocate {quantity} {{ a = {share}, b = 1 - {share} }}")
            }),
            self.link
                .map(|elasticity| format!("link bycatch to b with elasticity {elasticity}")),
            self.third.map(|(fixed, tonnes)| {
                format!(
                    "{} c at landings = {}",
                    if fixed { "fix" } else { "cap" },
                    units.weight(tonnes)
                )
            }),
            Some(more.to_owned()),
        ];
        format!(
            "scenario rules {{\n{}\n}}\n",
            rules.into_iter().flatten().collect::<Vec<_>>().join("\n")
        )
    }
}
