//! Sharing a cube's values out among panels and colours, so that every factor with several levels
//! is told apart.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::{Axis, Plot};
use crate::report::chart::scene::{Chart, Panel, Pen};
use crate::report::cube::{Cube, Datum, Measure, combinations};
use crate::report::words::join;
use crate::results::{Reading, Status};

const MOST_PANELS: usize = 48;

pub struct Facets<'a> {
    cube: &'a Cube,
    /// Those to be drawn.
    data: Vec<&'a Datum>,
    /// The factors that the figure itself lays out.
    along: Vec<usize>,
    by_colour: Vec<usize>,
    by_panel: Vec<usize>,
    /// The levels of each colour, in the order of the pens.
    colours: Vec<Vec<usize>>,
}

/// One panel's values.
pub struct Facet<'a> {
    title: String,
    pub series: Vec<Series<'a>>,
    /// Indices into the selection's values.
    pub quantities: BTreeSet<usize>,
    /// What the panel's axis is in.
    pub measure: Measure,
}

/// A panel's values of one colour.
pub struct Series<'a> {
    pub colour: usize,
    pub label: String,
    pub data: Vec<&'a Datum>,
}

#[derive(PartialEq, Eq)]
pub enum Colouring {
    AsDeclared,
    /// Unless the plot says, the first factors that vary take the colours.
    Automatic,
}

/// Those that the plot names for its colours and panels.
pub fn axes_of(plot: &Plot) -> Vec<Axis> {
    [plot.colour.as_deref().unwrap_or_default(), &plot.panels].concat()
}

impl<'a> Facets<'a> {
    pub fn new(
        plot: &Plot,
        cube: &'a Cube,
        data: Vec<&'a Datum>,
        along: Vec<usize>,
        colouring: Colouring,
    ) -> Self {
        let mut facets = Self {
            cube,
            data,
            along,
            by_colour: cube.factors_of(plot.colour.as_deref().unwrap_or_default()),
            by_panel: Vec::new(),
            colours: Vec::new(),
        };
        let named_panels = cube.factors_of(&plot.panels);
        let shown = [&facets.along[..], &facets.by_colour, &named_panels].concat();
        let chooses_colours = colouring == Colouring::Automatic && plot.colour.is_none();

        for factor in cube.left_over(&shown) {
            if facets.combinations(&[factor]).len() <= 1 {
                continue;
            }
            if chooses_colours && facets.can_colour(factor) {
                facets.by_colour.push(factor);
            } else {
                facets.by_panel.push(factor);
            }
        }

        // The quantity goes first, so that a row of panels has one y axis.
        facets
            .by_panel
            .sort_by_key(|&factor| factor != cube.quantity_factor());
        facets.by_panel.extend(named_panels);
        facets.colours = facets.combinations(&facets.by_colour);
        facets
    }

    fn combinations(&self, factors: &[usize]) -> Vec<Vec<usize>> {
        combinations(self.data.iter().copied(), factors)
    }

    fn can_colour(&self, factor: usize) -> bool {
        if factor == self.cube.quantity_factor() {
            return self.by_colour.is_empty() && self.share_a_unit();
        }

        let factors = [&self.by_colour[..], &[factor]].concat();
        self.by_colour.is_empty() || self.combinations(&factors).len() <= Pen::COLOURS
    }

    fn share_a_unit(&self) -> bool {
        let mut units = self
            .data
            .iter()
            .map(|datum| &self.cube.measure_of(datum).unit);
        let first = units.next();
        units.all(|unit| Some(unit) == first)
    }

    pub fn colour_count(&self) -> usize {
        self.colours.len()
    }

    pub fn has_medians(&self) -> bool {
        self.data.iter().any(|datum| datum.value.is_median())
    }

    pub fn has_shortfalls(&self) -> bool {
        self.data
            .iter()
            .any(|datum| datum.value.status == Status::Shortfall)
    }

    /// Calls `draw` for each panel, and notes whatever could not be drawn.
    pub fn chart(
        &self,
        most_colours: usize,
        mut draw: impl FnMut(&Facet<'a>, &mut Chart) -> Panel,
    ) -> Chart {
        let shown = [&self.along[..], &self.by_colour, &self.by_panel].concat();
        let mut chart = Chart {
            caption: self.cube.context(&shown).join("; "),
            ..Chart::default()
        };
        if let [_, .., innermost] = self.by_panel[..] {
            chart.across = Some(self.cube.levels_in_use(innermost).len());
        }

        let facets = self.facets(most_colours);
        for facet in facets.iter().take(MOST_PANELS) {
            let mut panel = draw(facet, &mut chart);
            panel.title = join([&panel.title, &facet.title], ", ");
            chart.panels.push(panel);
        }

        note_excess(&mut chart, facets.len(), MOST_PANELS, "panels");
        note_excess(&mut chart, self.colours.len(), most_colours, "series");
        self.note_missing(&mut chart, Reading::Unreachable, "unreachable");
        self.note_missing(&mut chart, Reading::NotReached, "not reached");
        chart
    }

    fn note_missing(&self, chart: &mut Chart, reading: Reading, words: &str) {
        let missing = self
            .data
            .iter()
            .filter(|datum| datum.value.reading == reading);

        match missing.count() {
            0 => {}
            1 => chart.add_note(&format!("Not drawn: 1 value that is {words}.")),
            count => chart.add_note(&format!("Not drawn: {count} values that are {words}.")),
        }
    }

    fn facets(&self, most_colours: usize) -> Vec<Facet<'a>> {
        let mut panels: BTreeMap<_, BTreeMap<usize, Vec<&Datum>>> = BTreeMap::new();
        for &datum in &self.data {
            let levels = datum.levels_of(&self.by_colour);
            let colour = self.colours.binary_search(&levels).unwrap_or_default();
            if colour < most_colours {
                let panel = panels.entry(datum.levels_of(&self.by_panel)).or_default();
                panel.entry(colour).or_default().push(datum);
            }
        }

        panels
            .into_iter()
            .map(|(levels, colours)| self.facet(&levels, colours))
            .collect()
    }

    fn facet(&self, levels: &[usize], colours: BTreeMap<usize, Vec<&'a Datum>>) -> Facet<'a> {
        let mut quantities = BTreeSet::new();
        let mut series = Vec::new();
        for (colour, data) in colours {
            quantities.extend(data.iter().map(|datum| datum.quantity()));
            let label = self.words(&self.by_colour, &self.colours[colour], None);
            series.push(Series {
                colour,
                label,
                data,
            });
        }

        Facet {
            title: self.words(&self.by_panel, levels, Some(self.cube.quantity_factor())),
            measure: self.measure(&quantities),
            series,
            quantities,
        }
    }

    fn words(&self, factors: &[usize], levels: &[usize], without: Option<usize>) -> String {
        let mut phrases = Vec::new();
        for (&factor, &level) in factors.iter().zip(levels) {
            if Some(factor) != without {
                phrases.push(self.cube.factors[factor].phrase(level));
            }
        }
        join(phrases, ", ")
    }

    /// Of several quantities, which share a unit, the one with the largest multiplier.
    fn measure(&self, quantities: &BTreeSet<usize>) -> Measure {
        let measures = &self.cube.measures;
        let mut measure = quantities
            .iter()
            .map(|&quantity| &measures[quantity])
            .max_by(|one, other| one.unit.size.total_cmp(&other.unit.size))
            .unwrap_or(&measures[0])
            .clone();

        if quantities.len() > 1 {
            measure.heading.clone_from(&measure.unit.name);
        }
        measure
    }
}

fn note_excess(chart: &mut Chart, all: usize, most: usize, what: &str) {
    if all > most {
        chart.add_note(&format!(
            "Only the first {most} of {all} {what} are drawn. Choose among them with `where`."
        ));
    }
}
