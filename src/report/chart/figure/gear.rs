//! Selectivity and retention at age, a panel for each fleet.

use crate::ir::GearCurves;
use crate::report::chart::scene::{Chart, Guide, Layer, Panel, Pen, Swatch};

pub fn chart(curves: &[GearCurves]) -> Chart {
    let mut variants: Vec<&str> = Vec::new();
    for gear in curves {
        variants.extend(Some(gear.variant.as_str()).filter(|variant| !variants.contains(variant)));
    }
    // Colour tells the variants apart, or with only one, the two curves.
    let pens = |gear: &GearCurves| {
        let pen = Pen::nth(
            variants
                .iter()
                .position(|known| *known == gear.variant)
                .unwrap_or_default()
                % Pen::COLOURS,
        );
        [
            pen,
            if variants.len() > 1 { pen } else { Pen::nth(1) }.dashed(),
        ]
    };
    let panels = curves
        .chunk_by(|one, other| one.fleet == other.fleet)
        .map(|gears| panel(gears, pens))
        .collect();
    let mut chart = Chart {
        panels,
        ..Chart::default()
    };
    curves
        .iter()
        .for_each(|gear| chart.explain(Swatch::Line(pens(gear)[0]), &gear.variant));
    let [solid, dashed] = curves
        .first()
        .filter(|_| variants.len() == 1)
        .map_or([Pen::INK, Pen::INK.dashed()], pens);
    chart.explain(Swatch::Line(solid), "selectivity");
    chart.explain(Swatch::Line(dashed), "retention");
    let notes = [
        (
            1,
            "A curve is left out where it is the same as one before it.",
        ),
        (
            Pen::COLOURS,
            "Colours repeat. Choose scenarios with `where`.",
        ),
    ];
    chart.notes = notes
        .into_iter()
        .filter(|&(most, _)| variants.len() > most)
        .map(|(_, note)| note.into())
        .collect();
    chart
}

fn panel(gears: &[GearCurves], pens: impl Fn(&GearCurves) -> [Pen; 2]) -> Panel {
    let ages = Guide {
        tight: true,
        whole: true,
        ..Guide::titled("age (years)")
    };
    let shares = Guide {
        extent: Some([0.0, 1.0]),
        ..Guide::titled("share")
    };
    let mut panel = Panel {
        title: gears[0].fleet.clone(),
        guides: [ages, shares],
        layers: Vec::new(),
    };
    for (index, gear) in gears.iter().enumerate() {
        let ([solid, dashed], ages) = (pens(gear), || (gear.first_age..).map(|age| age as f64));
        if gears[..index]
            .iter()
            .all(|earlier| earlier.selectivity != gear.selectivity)
        {
            panel.add(Layer::Line(
                ages()
                    .zip(&gear.selectivity)
                    .map(|(age, &share)| [age, share])
                    .collect(),
                solid,
            ));
        }
        let retention: Vec<_> = ages()
            .zip(&gear.retention)
            .map(|(age, &share)| Some([age, share?]))
            .collect();
        for run in retention
            .split(Option::is_none)
            .filter(|run| !run.is_empty())
        {
            panel.add(Layer::Line(run.iter().flatten().copied().collect(), dashed));
        }
    }
    panel
}
