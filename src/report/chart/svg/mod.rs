//! Drawing a chart: its title, legend, panels and notes, from the top down.
//!
//! The SVG has no script, style sheet or identifier, so that several can stand in one page.

mod area;
mod frame;
mod labels;
mod layers;
mod scale;
mod text;

use maud::{Markup, html};

use super::scene::{Chart, LegendEntry, Panel, Y};
use frame::Frame;
use text::Font;

const WIDTH: f64 = 800.0;
const MARGIN: f64 = 12.0;
const INNER_WIDTH: f64 = WIDTH - 2.0 * MARGIN;
const SWATCH: f64 = 26.0;
const LEGEND_LINE: f64 = 18.0;
/// With one, two, three and four panels in a row.
const PANEL_HEIGHTS: [f64; 4] = [360.0, 230.0, 160.0, 120.0];
const FONTS: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";

pub fn draw(chart: &Chart) -> String {
    let mut page = Page {
        parts: Vec::new(),
        top: MARGIN,
    };
    page.paragraph(&chart.title, Font::TITLE);
    page.paragraph(&chart.caption, Font::CAPTION);
    page.legend(&chart.legend);
    page.panels(chart);
    for note in &chart.notes {
        page.paragraph(note, Font::NOTE);
    }

    let height = (page.top + MARGIN).ceil();
    let svg = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(WIDTH) height=(height)
            viewBox={ "0 0 " (WIDTH) " " (height) }
            role="img" aria-label=(text::clean(&chart.title)) font-family=(FONTS) {
            rect width=(WIDTH) height=(height) fill="#ffffff" {}
            @for part in page.parts { "\n" (part) }
        }
    };

    svg.into_string() + "\n"
}

struct Page {
    parts: Vec<Markup>,
    /// Of what is still blank.
    top: f64,
}

impl Page {
    fn paragraph(&mut self, words: &str, font: Font) {
        for line in font.lines(words, INNER_WIDTH) {
            self.top += font.height_of(1);
            self.text(&line, MARGIN, font);
        }
    }

    fn text(&mut self, words: &str, left: f64, font: Font) {
        let text = font.text(words, [left, self.top - 4.0], "start");
        self.parts.push(text);
    }

    fn legend(&mut self, entries: &[LegendEntry]) {
        self.top += 4.0;

        let mut left = WIDTH;
        for entry in entries {
            let words = Font::LABEL.cut(&entry.words, INNER_WIDTH - SWATCH - 6.0);
            let width = SWATCH + 6.0 + Font::LABEL.width(&words);
            if left + width > WIDTH - MARGIN {
                left = MARGIN;
                self.top += LEGEND_LINE;
            }

            let swatch = layers::swatch(entry.swatch, [left, self.top - 8.0], SWATCH);
            self.parts.push(swatch);
            self.text(&words, left + SWATCH + 6.0, Font::LABEL);
            left += width + 16.0;
        }
    }

    fn panels(&mut self, chart: &Chart) {
        let across = panels_across(chart);
        let width = INNER_WIDTH / across as f64;
        let mut height = PANEL_HEIGHTS[across - 1];
        if chart.panels.len() > 3 * across {
            height = height.min(160.0);
        }

        for row in chart.panels.chunks(across) {
            self.row_of_panels(row, width, height);
        }
    }

    fn row_of_panels(&mut self, row: &[Panel], width: f64, height: f64) {
        let titles = row.iter().map(|panel| Frame::title_lines(panel, width));
        let title_lines = titles.map(|lines| lines.len()).max().unwrap_or(0);
        let top = self.top + 6.0;

        for (column, panel) in row.iter().enumerate() {
            let left = MARGIN + width * column as f64;
            let frame = Frame::new(panel, [left, top], [width, height], title_lines);
            self.top = self.top.max(frame.bottom);
            self.parts.push(frame.draw());
        }
    }
}

fn panels_across(chart: &Chart) -> usize {
    let mut names = chart
        .panels
        .iter()
        .flat_map(|panel| &panel.guides[Y].categories);
    let has_long_names = names.any(|name| name.len() > 12);

    match (chart.panels.len(), chart.across) {
        (0 | 1, _) => 1,
        _ if has_long_names => 2,
        (_, Some(across @ 2..=4)) => across,
        (2 | 4, _) => 2,
        _ => 3,
    }
}
