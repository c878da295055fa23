//! Drawing a chart: its title, legend, panels and notes, from the top down.
//!
//! The SVG has no script, style sheet or identifier, so that several can stand in one page.

mod frame;
mod layers;
mod scale;
mod text;

use maud::{Markup, html};
pub use scale::round_steps;

use super::scene::{Chart, Swatch};
use frame::Frame;
use text::{Font, INK, MUTED};

const WIDTH: f64 = 800.0;
const MARGIN: f64 = 12.0;
const SWATCH: f64 = 26.0;
const LEGEND_LINE: f64 = 18.0;
const FONTS: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";

pub fn draw(chart: &Chart) -> String {
    let mut page = Page {
        parts: Vec::new(),
        top: MARGIN,
    };
    page.paragraph(
        &chart.title,
        Font {
            size: 15.0,
            bold: true,
            colour: INK,
        },
    );
    page.paragraph(
        &chart.caption,
        Font {
            size: 12.0,
            bold: false,
            colour: MUTED,
        },
    );
    page.legend(&chart.legend);
    page.panels(chart);
    chart.notes.iter().for_each(|note| {
        page.paragraph(
            note,
            Font {
                size: 11.0,
                bold: false,
                colour: MUTED,
            },
        )
    });
    let height = (page.top + MARGIN).ceil();
    let svg = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(WIDTH) height=(height) viewBox={ "0 0 " (WIDTH) " " (height) }
            role="img" aria-label=(text::clean(&chart.title)) font-family=(FONTS) {
            rect width=(WIDTH) height=(height) fill="#ffffff" {}
            @for part in page.parts { "\n" (part) }
        }
    };
    svg.into_string() + "\n"
}

/// To a tenth of a pixel.
fn pixels(value: f64) -> String {
    ((value * 10.0).round() / 10.0 + 0.0).to_string()
}

struct Page {
    parts: Vec<Markup>,
    top: f64,
}

impl Page {
    fn paragraph(&mut self, words: &str, font: Font) {
        for line in font.lines(words, WIDTH - 2.0 * MARGIN) {
            self.top += font.line_height();
            self.parts
                .push(font.text(&line, [MARGIN, self.top - 4.0], "start"));
        }
    }

    fn legend(&mut self, entries: &[(Swatch, String)]) {
        let font = Font::LABEL;
        let mut left = WIDTH;
        self.top += 4.0;
        for (swatch, words) in entries {
            let words = font.cut(words, WIDTH - 2.0 * MARGIN - SWATCH - 6.0);
            let width = SWATCH + 6.0 + font.width(&words);
            if left + width > WIDTH - MARGIN {
                (left, self.top) = (MARGIN, self.top + LEGEND_LINE);
            }
            self.parts
                .push(layers::swatch(*swatch, [left, self.top - 8.0], SWATCH));
            self.parts
                .push(font.text(&words, [left + SWATCH + 6.0, self.top - 4.0], "start"));
            left += width + 16.0;
        }
    }

    fn panels(&mut self, chart: &Chart) {
        let has_long_names = chart
            .panels
            .iter()
            .flat_map(|panel| &panel.guides[1].categories)
            .any(|name| name.len() > 12);
        let across = match chart.panels.len() {
            0 | 1 => 1,
            _ if has_long_names => 2,
            _ if chart.across.is_some_and(|across| (2..=4).contains(&across)) => {
                chart.across.unwrap_or(2)
            }
            2 | 4 => 2,
            _ => 3,
        };
        let width = (WIDTH - 2.0 * MARGIN) / across as f64;
        let height = [360.0, 230.0, 160.0, 120.0][across - 1];
        let height = if chart.panels.len() > 3 * across {
            f64::min(height, 160.0)
        } else {
            height
        };
        for row in chart.panels.chunks(across) {
            let title_lines = row
                .iter()
                .map(|panel| Frame::title_lines(panel, width).len())
                .max()
                .unwrap_or(0);
            let frames = row.iter().enumerate().map(|(column, panel)| {
                Frame::new(
                    panel,
                    [MARGIN + width * column as f64, self.top + 6.0],
                    [width, height],
                    title_lines,
                )
            });
            let frames: Vec<_> = frames.collect();
            self.top = frames
                .iter()
                .map(|frame| frame.bottom)
                .fold(self.top, f64::max);
            self.parts.extend(frames.iter().map(Frame::draw));
        }
    }
}
