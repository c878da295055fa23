//! The advice file: benchmarks, status and a projection, all as rules.

use super::{Page, aim, name, span};
use crate::import::assessment::reference_points::{Benchmark, Goal, Limit, Mean, Rule};
use crate::import::assessment::{Estimated, SpawningUnit};
use crate::import::digits::round;
use crate::import::write::Advice;
use crate::import::write::header::comment;
use crate::import::write::value::{Value, block, expect, joined, number};

/// Where the assessment has no MSST: the least share of the SSB at MSY that US guidelines allow.
const MSST_SHARE: f64 = 0.5;

impl Page<'_> {
    pub(super) fn advice(&self, limit: &Limit) -> Advice {
        let rules = self.rules(limit);
        let mut benchmarks = Vec::from_iter(&self.results.benchmarks);
        benchmarks.retain(|benchmark| is_wanted(benchmark, limit, &rules));

        let mut parts = vec![self.scenarios(&benchmarks)];
        parts.extend(benchmarks.iter().map(|benchmark| self.benchmark(benchmark)));
        parts.push(self.status(limit));
        parts.push(self.projection(limit, &rules));
        parts.push(self.tables(&benchmarks));
        parts.push(self.expectations(limit, &benchmarks));

        Advice {
            opening: self.opening(),
            body: parts.join("\n"),
            notes: self.notes(limit, &rules),
        }
    }

    fn opening(&self) -> String {
        let catch = match self.results.catch {
            Estimated::Landings => "landings, without discards",
            _ => "dead catch, with discards",
        };
        format!(
            "It states the benchmarks, the status and a projection as rules. The OFL and the catch \
             are {catch}. Run it as it stands, then delete the `expect` lines and change a rule."
        )
    }

    /// What the assessment did not say.
    fn notes(&self, limit: &Limit, rules: &[Rule]) -> Vec<String> {
        let mut assumed = vec![format!(
            "that `{}` is the overfishing limit",
            name(limit.goal)
        )];

        if limit.msst_share.is_none() {
            assumed.push("that the MSST is half of its SSB".to_owned());
        }
        if self.has_mean_recruits_throughout() {
            assumed.push("that recruits are the mean of the past".to_owned());
        }
        if self.results.projection.is_none() {
            assumed.push("that a year at the current F is followed by the limit".to_owned());
        }

        let mut notes = vec![format!(
            "The advice assumes what the source does not state: {}.",
            assumed.join("; ")
        )];
        if rules
            .iter()
            .any(|rule| matches!(rule, Rule::Stated(f) if *f > 0.0))
        {
            let note = "The projection has an F that is no multiple of the current F or of a \
                        benchmark that was found. It is stated as a number.";
            notes.push(note.to_owned());
        }
        notes
    }

    /// Where the program has no equilibrium on its curve, the advice does without the curve.
    fn has_mean_recruits_throughout(&self) -> bool {
        let mut benchmarks = self.results.benchmarks.iter();
        self.results.proxy_recruits.is_some() && benchmarks.all(|own| own.figures.ssb.is_none())
    }

    fn scenario_of(&self, goal: Goal) -> &'static str {
        let is_apart =
            self.results.proxy_recruits.is_some() && !self.has_mean_recruits_throughout();

        if is_apart && goal != Goal::Msy {
            "mean_recruits"
        } else {
            "base"
        }
    }

    fn scenarios(&self, benchmarks: &[&Benchmark]) -> String {
        let recruits = self.results.proxy_recruits.iter();
        let constant: Vec<_> = recruits
            .flat_map(|mean| self.constant_recruits(mean))
            .collect();

        let mut base = self.closures();
        if self.has_mean_recruits_throughout() {
            base.extend(constant.clone());
        }
        let mut text = comment("Allocations, closures and catches already taken go here.");
        text += &block("scenario base", base);

        if benchmarks
            .iter()
            .any(|own| self.scenario_of(own.goal) != "base")
        {
            text += "\n# The SSB and yield of an SPR proxy are at mean recruits, and not on the \
                     curve.\n";
            text += &block("scenario mean_recruits extends base", constant);
        }
        if let Some(recruits) = self
            .results
            .projection
            .as_ref()
            .and_then(|own| own.recruits)
        {
            let rules = self.constant_recruits(&Mean::Stated(recruits));
            text += "\n# The projection's recruits are not the benchmarks'.\n";
            text += &block("scenario projected extends base", rules);
        }
        text
    }

    fn benchmark(&self, benchmark: &Benchmark) -> String {
        let &Benchmark { goal, f, step, .. } = benchmark;
        let (name, scenario) = (name(goal), self.scenario_of(goal));
        let kept = self.kept("spr");

        let Some(step) = step else {
            return self.equilibrium(&name, scenario, aim(goal), &kept);
        };

        let measure = self.measure();
        let most = round(100.0 * step / 2.0 / f, 2);
        let step = number(step);
        let on_grid = format!("target {measure} = round({name}_exact.{measure}, step = {step})");

        comment(&format!(
            "The assessment tries F in steps, which moves this one by up to {most}%."
        )) + &self.equilibrium(&format!("{name}_exact"), scenario, aim(goal), &kept)
            + &self.equilibrium(&name, scenario, on_grid, &kept)
    }

    /// What a request reports beside F.
    pub(super) fn kept(&self, own: &'static str) -> Vec<&'static str> {
        let mut kept = vec![
            own,
            "ssb",
            "dead_discards",
            "landings",
            self.results.catch.into(),
        ];
        kept.dedup();
        kept
    }

    fn status(&self, limit: &Limit) -> String {
        let (measure, year) = (self.measure(), self.last_year());
        let current = match &self.results.current {
            Mean::Of(years) if years.start() == years.end() => format!("history.{measure}[{year}]"),
            Mean::Of(years) => format!("geometric_mean(history.{measure}[{}])", span(years)),
            Mean::Stated(f) => number(*f),
        };

        let name = name(limit.goal);
        let pin = match self.scenario_of(limit.goal) {
            "base" if self.projected_scenario() == "base" => String::new(),
            scenario => format!("[{scenario}]"),
        };
        let share = Value::percent(limit.msst_share.unwrap_or(MSST_SHARE));

        let ratios = [
            format!("title = \"Status in {year}\""),
            "scenarios = [base]".to_owned(),
            "let f_over_limit = f_current / f_limit".to_owned(),
            format!("let ssb_over_target = history.ssb[{year}] / ssb_target"),
            format!("let ssb_over_msst = history.ssb[{year}] / msst"),
            "let overfishing = f_over_limit > 1".to_owned(),
            "let overfished = ssb_over_msst < 1".to_owned(),
        ];

        format!(
            "let f_current = {current}\nlet f_limit = {}\nlet ssb_target = {name}{pin}.ssb\n\
             let msst = {share} * ssb_target\n\n{}",
            self.f_of(limit.goal),
            block("calculation status", ratios)
        )
    }

    fn tables(&self, benchmarks: &[&Benchmark]) -> String {
        let (measure, unit) = (self.measure(), self.results.catch_unit.name);
        let catch: &str = self.results.catch.into();
        let ssb = match self.writer.assessment.spawning_unit {
            SpawningUnit::Weight => "ssb".to_owned(),
            _ => format!("ssb as {}", self.writer.ssb_unit()),
        };

        let mut requests = Vec::new();
        for benchmark in benchmarks {
            requests.push(name(benchmark.goal));
            requests.extend(benchmark.step.map(|_| name(benchmark.goal) + "_exact"));
        }

        let of_benchmarks = [
            "title = \"Benchmarks\"".to_owned(),
            format!("from = [{}]", joined(requests)),
            "rows = request".to_owned(),
            format!("value = [{measure}, spr, {ssb}, {catch} as {unit}]"),
        ];
        let summary = [
            "title = \"Advice\"".to_owned(),
            "from = advice".to_owned(),
            "rows = year".to_owned(),
            format!("value = [ofl as {unit}, catch as {unit}, {measure}, {ssb}, ssb_over_msst]"),
        ];
        block("table benchmarks", of_benchmarks) + "\n" + &block("table summary", summary)
    }

    fn expectations(&self, limit: &Limit, benchmarks: &[&Benchmark]) -> String {
        let mut text = comment("The assessment's own results.");

        for benchmark in benchmarks {
            let name = name(benchmark.goal);
            text += &expect(
                &format!("{name}.{}", self.measure()),
                Value::plain(benchmark.f),
            );
            text += &self.expect_figures(&name, "", &benchmark.figures);
        }

        for benchmark in benchmarks.iter().filter(|own| own.goal == limit.goal) {
            for (result, ratio) in [
                ("status.f_over_limit", benchmark.f_ratio),
                ("status.ssb_over_target", benchmark.ssb_ratio),
            ] {
                text.extend(ratio.map(|ratio| expect(result, Value::plain(ratio))));
            }
        }

        if let Some(projection) = &self.results.projection {
            let start = self.writer.assessment.start_year;
            let years = span(&(start..=start + projection.rules.len() as i32 - 1));

            for (quantity, values) in self.values(&projection.figures, Vec::as_slice) {
                text += &expect(&format!("advice.{quantity}[{years}]"), values);
            }
        }
        text
    }
}

/// BAM lists the F of many proxies, and says more only of those that matter.
fn is_wanted(benchmark: &Benchmark, limit: &Limit, rules: &[Rule]) -> bool {
    let goal = benchmark.goal;
    let is_fished = |rule: &Rule| matches!(rule, Rule::Benchmark(own, _) if *own == goal);

    let is_minor = benchmark.step.is_some() && benchmark.figures.ssb.is_none();

    !is_minor || goal == limit.goal || rules.iter().any(is_fished)
}
