//! Sharing a cube's values out among panels and colours, so that every axis with several values is told apart.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::{Axis, Plot};
use crate::report::chart::scene::{Chart, Guide, Layer, Panel, Pen};
use crate::report::cube::{Cube, Fact, Measure};
use crate::results::Reading;

const MOST_PANELS: usize = 48;

pub struct Facets<'a> {
    pub cube: &'a Cube,
    /// The sides that the figure itself lays out.
    along: Vec<usize>,
    colour: Vec<usize>,
    panels: Vec<usize>,
    /// The places on the colour sides, in the order of their pens.
    pub colours: Vec<Vec<usize>>,
}

/// One panel's values.
pub struct Facet<'a> {
    pub title: String,
    /// Each with the index of its colour.
    pub series: Vec<(usize, Vec<&'a Fact>)>,
    /// Indices into the selection's values.
    pub values: Vec<usize>,
}

impl<'a> Facets<'a> {
    /// `facts` are those to be drawn. Unless the plot says, the first sides that vary take the colours, if `coloured`.
    pub fn new(
        plot: &Plot,
        cube: &'a Cube,
        facts: &[&Fact],
        along: Vec<usize>,
        coloured: bool,
    ) -> Self {
        let sides = |axes: &[Axis]| {
            axes.iter()
                .filter_map(|axis| cube.side_of(axis))
                .collect::<Vec<_>>()
        };
        let count = |sides: &[usize]| {
            facts
                .iter()
                .map(|fact| key(fact, sides))
                .collect::<BTreeSet<_>>()
                .len()
        };
        let (mut colour, named_panels) = (
            sides(plot.colour.as_deref().unwrap_or_default()),
            sides(&plot.panels),
        );
        let mut panels = Vec::new();
        let mut left_over = cube.left_over(&[&along[..], &colour, &named_panels].concat());
        left_over.retain(|&side| count(&[side]) > 1);
        for side in left_over {
            let fits = match side == cube.quantity_side() {
                true => colour.is_empty() && share_a_unit(cube, facts),
                false => {
                    colour.is_empty() || count(&[&colour[..], &[side]].concat()) <= Pen::COLOURS
                }
            };
            if coloured && plot.colour.is_none() && fits {
                colour.push(side)
            } else {
                panels.push(side)
            }
        }
        // The quantity goes first, so that a row of panels has one y axis.
        panels.sort_by_key(|&side| side != cube.quantity_side());
        panels.extend(named_panels);
        let colours = facts
            .iter()
            .map(|fact| key(fact, &colour))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        Self {
            cube,
            along,
            colour,
            panels,
            colours,
        }
    }

    /// Calls `draw` for each panel, and notes whatever could not be drawn.
    pub fn chart(
        &self,
        facts: &[&'a Fact],
        most_colours: usize,
        mut draw: impl FnMut(&Facet<'a>, &mut Chart) -> Panel,
    ) -> Chart {
        let taken = [&self.along[..], &self.colour, &self.panels].concat();
        let mut chart = Chart {
            caption: self.cube.context(&taken).join("; "),
            ..Chart::default()
        };
        chart.across = self
            .panels
            .last()
            .filter(|_| self.panels.len() > 1)
            .map(|&side| self.cube.used(side).len());
        let facets = self.facets(facts, most_colours);
        for facet in facets.iter().take(MOST_PANELS) {
            let panel = draw(facet, &mut chart);
            let titles = [panel.title.as_str(), &facet.title]
                .into_iter()
                .filter(|title| !title.is_empty());
            chart.panels.push(Panel {
                title: titles.collect::<Vec<_>>().join(", "),
                ..panel
            });
        }
        for (all, most, what) in [
            (facets.len(), MOST_PANELS, "panels"),
            (self.colours.len(), most_colours, "series"),
        ] {
            let advice = "Choose among them with `where`.";
            chart.notes.extend(
                (all > most)
                    .then(|| format!("Only the first {most} of {all} {what} are drawn. {advice}")),
            );
        }
        for (reading, words) in [
            (Reading::Unreachable, "unreachable"),
            (Reading::NotReached, "not reached"),
        ] {
            let count = facts
                .iter()
                .filter(|fact| fact.value.reading == reading)
                .count();
            let values = if count == 1 {
                "value that is"
            } else {
                "values that are"
            };
            chart
                .notes
                .extend((count > 0).then(|| format!("Not drawn: {count} {values} {words}.")));
        }
        chart
    }

    fn facets(&self, facts: &[&'a Fact], most_colours: usize) -> Vec<Facet<'a>> {
        let mut by_panel: BTreeMap<_, BTreeMap<usize, Vec<&Fact>>> = BTreeMap::new();
        for &fact in facts {
            let colour = self
                .colours
                .binary_search(&key(fact, &self.colour))
                .unwrap_or_default();
            if colour < most_colours {
                by_panel
                    .entry(key(fact, &self.panels))
                    .or_default()
                    .entry(colour)
                    .or_default()
                    .push(fact);
            }
        }
        let quantity = self.cube.quantity_side();
        let facet = |(places, series): (Vec<usize>, BTreeMap<usize, Vec<&'a Fact>>)| {
            let values: BTreeSet<_> = series
                .values()
                .flatten()
                .map(|fact| fact.place[quantity])
                .collect();
            let title = self.words(
                self.panels
                    .iter()
                    .zip(&places)
                    .filter(|&(&side, _)| side != quantity),
            );
            Facet {
                title,
                series: series.into_iter().collect(),
                values: values.into_iter().collect(),
            }
        };
        by_panel.into_iter().map(facet).collect()
    }

    pub fn colour_label(&self, colour: usize) -> String {
        self.words(self.colour.iter().zip(&self.colours[colour]))
    }

    fn words<'b>(&self, places: impl Iterator<Item = (&'b usize, &'b usize)>) -> String {
        let phrases = places.map(|(&side, &place)| self.cube.sides[side].phrase(place));
        phrases
            .filter(|phrase| !phrase.is_empty())
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// The measure that a panel's side is in. Of several values, which share a unit, the one with the largest multiplier.
    pub fn measure(&self, facet: &Facet) -> Measure {
        let measures = facet.values.iter().map(|&value| &self.cube.measures[value]);
        let mut measure = measures
            .max_by(|one, other| one.unit.size.total_cmp(&other.unit.size))
            .unwrap_or(&self.cube.measures[0])
            .clone();
        if facet.values.len() > 1 {
            measure.heading.clone_from(&measure.unit.name);
        }
        measure
    }
}

/// A side that starts at zero, unless its values are calendar years.
pub fn from_zero(guide: &mut Guide, measure: &Measure) {
    let are_years = measure.unit.name.is_empty()
        && guide
            .extent
            .is_some_and(|[low, high]| low > 1800.0 && high < 3000.0);
    if !are_years {
        guide.include(0.0);
    }
}

pub fn add_targets(panel: &mut Panel, plot: &Plot, facet: &Facet, measure: &Measure) {
    for target in super::targets_of(plot, &facet.values) {
        let label = super::target_label(target, measure);
        panel.add(Layer::Rule(
            target.value / measure.unit.size,
            label,
            Pen::INK.dashed(),
        ));
    }
}

fn key(fact: &Fact, sides: &[usize]) -> Vec<usize> {
    sides.iter().map(|&side| fact.place[side]).collect()
}

fn share_a_unit(cube: &Cube, facts: &[&Fact]) -> bool {
    facts
        .iter()
        .all(|fact| cube.measure_of(fact).unit == cube.measure_of(facts[0]).unit)
}
