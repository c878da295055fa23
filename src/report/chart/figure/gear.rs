//! Selectivity and retention at age, a panel for each fleet.

use crate::ir::GearCurves;
use crate::report::chart::scene::{Chart, Guide, Panel, Pen, Point, Swatch};

pub fn chart(curves: &[GearCurves]) -> Chart {
    let mut variants: Vec<&str> = Vec::new();
    for gear in curves {
        if !variants.contains(&gear.variant.as_str()) {
            variants.push(&gear.variant);
        }
    }

    let mut chart = Chart::default();
    for of_fleet in curves.chunk_by(|one, other| one.fleet == other.fleet) {
        chart.panels.push(panel(of_fleet, &variants));
    }

    for variant in &variants {
        let pen = Pens::of(variant, &variants).selectivity;
        chart.add_to_legend(Swatch::Line(pen), variant);
    }
    let samples = match variants[..] {
        [variant] => Pens::of(variant, &variants),
        _ => Pens::alike(Pen::INK),
    };
    chart.add_to_legend(Swatch::Line(samples.selectivity), "selectivity");
    chart.add_to_legend(Swatch::Line(samples.retention), "retention");

    if variants.len() > 1 {
        chart.add_note("A curve is left out where it is the same as one before it.");
    }
    if variants.len() > Pen::COLOURS {
        chart.add_note("Colours repeat. Choose scenarios with `where`.");
    }

    chart
}

struct Pens {
    selectivity: Pen,
    retention: Pen,
}

impl Pens {
    /// Colour tells the variants apart, or with only one, the two curves.
    fn of(variant: &str, variants: &[&str]) -> Self {
        if variants.len() == 1 {
            return Self {
                selectivity: Pen::nth(0),
                retention: Pen::nth(1).dashed(),
            };
        }

        let index = variants.iter().position(|known| *known == variant);
        Self::alike(Pen::nth(index.unwrap_or_default() % Pen::COLOURS))
    }

    fn alike(pen: Pen) -> Self {
        Self {
            selectivity: pen,
            retention: pen.dashed(),
        }
    }
}

fn panel(gears: &[GearCurves], variants: &[&str]) -> Panel {
    let ages = Guide {
        tight: true,
        whole: true,
        ..Guide::titled("age (years)")
    };
    let shares = Guide {
        extent: Some([0.0, 1.0]),
        ..Guide::titled("share")
    };
    let mut panel = Panel::new(ages, shares);
    panel.title.clone_from(&gears[0].fleet);

    for (index, gear) in gears.iter().enumerate() {
        let pens = Pens::of(&gear.variant, variants);

        let is_repeat = gears[..index]
            .iter()
            .any(|earlier| earlier.selectivity == gear.selectivity);
        if !is_repeat {
            let shares = gear.selectivity.iter().copied().map(Some);
            panel.add_line(&at_age(gear.first_age, shares), pens.selectivity);
        }

        let shares = gear.retention.iter().copied();
        panel.add_line(&at_age(gear.first_age, shares), pens.retention);
    }

    panel
}

fn at_age(first_age: usize, shares: impl Iterator<Item = Option<f64>>) -> Vec<Option<Point>> {
    (first_age..)
        .zip(shares)
        .map(|(age, share)| Some([age as f64, share?]))
        .collect()
}
