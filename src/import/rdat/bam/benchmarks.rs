//! BAM's MSY and SPR proxies. Each is the best point on a grid of F.

use super::units::in_weight;
use super::{Bam, PRINTING};
use crate::import::assessment::reference_points::{Benchmark, Figures, Goal, Limit};
use crate::import::digits::{round, same};
use crate::import::rdat::Result;
use crate::import::rdat::item::Item;

/// The most points of a grid that one point of a thinned curve is taken to stand for.
const MOST_THINNING: u16 = 1_000;

pub struct Benchmarks {
    pub found: Vec<Benchmark>,
    pub limit: Option<Limit>,
    /// Of the SPR proxies, in the file's unit.
    pub recruits: Option<f64>,
}

/// A benchmark as the file names it.
struct Entry {
    goal: Goal,
    /// Such as `F30`. The same F may have a second, `Fproxy`.
    labels: Vec<String>,
    f: f64,
    curve: Curve,
}

/// The F's of a printed curve, which run evenly from 0.
#[derive(Clone, Copy, PartialEq)]
struct Curve {
    spacing: f64,
    end: f64,
}

pub fn read(bam: &Bam, has_curve: bool, notes: &mut Vec<String>) -> Result<Benchmarks> {
    let entries = entries(bam)?;
    let (inside, at_end): (Vec<_>, Vec<_>) = entries.iter().partition(|entry| entry.is_inside());

    for entry in at_end {
        notes.push(format!(
            "{} is not checked: {} is only an end of BAM's search.",
            entry.labels[0], entry.f
        ));
    }

    let mut found = Vec::new();
    for entry in &inside {
        found.push(entry.benchmark(bam, entry.curve.step(&entries))?);
    }

    Ok(Benchmarks {
        found,
        limit: limit(bam, &inside, has_curve),
        recruits: inside.iter().find_map(|entry| entry.figure(bam, "R.{}")),
    })
}

fn entries(bam: &Bam) -> Result<Vec<Entry>> {
    let mut entries = vec![Entry {
        goal: Goal::Msy,
        labels: vec!["Fmsy".to_owned()],
        f: bam.parms.get("Fmsy")?.number()?,
        curve: Curve::read(&bam.file.get("eq.series")?.get("F.eq")?)?,
    }];

    let proxy_level = bam.given("SPR.proxy.level");
    for level in 10..100 {
        let mut labels = vec![format!("F{level}")];
        if proxy_level.is_some_and(|proxy| same(100.0 * proxy, level.into())) {
            labels.push("Fproxy".to_owned());
        }

        if let Some(f) = labels.iter().find_map(|label| bam.given(label)) {
            entries.push(Entry {
                goal: Goal::Spr(level),
                labels,
                f,
                curve: Curve::read(&bam.file.get("pr.series")?.get("F.spr")?)?,
            });
        }
    }
    Ok(entries)
}

/// The file does not say which benchmark is in force. The best sign is a proxy whose MSST is that
/// of `parms`. Next comes MSY, unless there is no stock-recruit curve: it is then only Fmax, and
/// may be several times the proxy's F.
fn limit(bam: &Bam, inside: &[&Entry], has_curve: bool) -> Option<Limit> {
    let in_force = bam.given("msst");
    let msst = |entry: &Entry| match entry.goal {
        Goal::Msy => in_force,
        Goal::Spr(_) => entry.figure(bam, "msst.{}"),
    };

    let chosen = inside.iter().min_by_key(|entry| match entry.goal {
        Goal::Spr(_) if in_force.is_some() && msst(entry) == in_force => (0, 0),
        Goal::Msy if has_curve => (1, 0),
        Goal::Spr(level) if entry.ssb(bam).is_some() => (2, level.abs_diff(40)),
        Goal::Msy => (3, 0),
        Goal::Spr(level) => (4, level.abs_diff(40)),
    })?;

    let share = msst(chosen)
        .zip(chosen.ssb(bam))
        .map(|(msst, ssb)| msst / ssb);
    Some(Limit {
        goal: chosen.goal,
        msst_share: share.map(|share| round(share, 5)),
    })
}

impl Entry {
    fn is_inside(&self) -> bool {
        (PRINTING..1.0 - PRINTING).contains(&(self.f / self.curve.end))
    }

    /// That whose name is `pattern`, with a label of this benchmark for its `{}`.
    fn figure(&self, bam: &Bam, pattern: &str) -> Option<f64> {
        self.names(pattern).find_map(|name| bam.given(&name))
    }

    fn names(&self, pattern: &str) -> impl Iterator<Item = String> {
        self.labels.iter().map(|label| pattern.replace("{}", label))
    }

    /// The pattern for MSY, or that for a proxy.
    fn either(&self, of_msy: &'static str, of_proxy: &'static str) -> &'static str {
        if self.goal == Goal::Msy {
            of_msy
        } else {
            of_proxy
        }
    }

    fn ssb(&self, bam: &Bam) -> Option<f64> {
        self.figure(bam, self.either("SSBmsy", "SSB.{}"))
    }

    fn catch(&self, bam: &Bam, pattern: &str) -> Result<Option<f64>> {
        let mut stems = self.names(pattern);
        let found = stems.find_map(|stem| bam.lists().find_map(|list| in_weight(list, &stem)));
        let Some(item) = found else {
            return Ok(None);
        };

        let unit = bam.units.catch(&item)?;
        Ok(item.positive().ok().map(|catch| catch * unit))
    }

    fn benchmark(&self, bam: &Bam, step: f64) -> Result<Benchmark> {
        Ok(Benchmark {
            goal: self.goal,
            f: self.f,
            step: Some(step),
            figures: Figures {
                ssb: self.ssb(bam).map(|ssb| ssb * bam.units.ssb),
                landings: self.catch(bam, self.either("msy", "L.{}"))?,
                dead_discards: self.catch(bam, self.either("Dmsy", "D.{}"))?,
            },
            f_ratio: self.figure(bam, "Fend.{}.mean"),
            ssb_ratio: self.figure(bam, self.either("SSBend.SSBmsy", "SSBend.SSB{}")),
        })
    }
}

impl Curve {
    fn read(item: &Item) -> Result<Self> {
        match item.numbers(item.length())?[..] {
            [_, ref between @ .., end] if end.is_normal() => Ok(Self {
                spacing: end / (between.len() + 1) as f64,
                end,
            }),
            _ => Err(item.fault("is no grid of F")),
        }
    }

    /// That of the search. A curve may have been thinned afterwards, so it is the widest that puts
    /// both the curve and its benchmarks on the grid.
    fn step(self, entries: &[Entry]) -> f64 {
        let own: Vec<_> = entries.iter().filter(|entry| entry.curve == self).collect();
        let fits = |step: f64| {
            let off_grid = |f: f64| (f - step * (f / step).round()).abs();
            own.iter()
                .all(|entry| off_grid(entry.f) <= PRINTING * entry.f)
        };

        let mut steps = (1..=MOST_THINNING).map(|parts| self.spacing / f64::from(parts));
        steps.find(|&step| fits(step)).unwrap_or(self.spacing)
    }
}
