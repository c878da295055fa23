//! Text in a chart. No font is read, so widths are estimates, on the generous side for Helvetica
//! and Arial.

use maud::{Markup, html};

use super::scale::pixels;
use crate::report::chart::scene::Point;
use crate::report::text::printable;

pub const INK: &str = "#222222";
const MUTED: &str = "#555555";

#[derive(Clone, Copy)]
pub struct Font {
    size: f64,
    pub bold: bool,
    colour: &'static str,
}

/// Without the characters that XML forbids.
pub fn clean(words: &str) -> String {
    printable(words).replace(['\u{fffe}', '\u{ffff}'], " ")
}

impl Font {
    pub const TITLE: Self = Self::bold(15.0);
    pub const CAPTION: Self = Self::regular(12.0, MUTED);
    pub const PANEL: Self = Self::bold(12.0);
    pub const LABEL: Self = Self::regular(12.0, INK);
    pub const TICK: Self = Self::regular(11.0, MUTED);
    pub const NOTE: Self = Self::regular(11.0, MUTED);

    pub const fn regular(size: f64, colour: &'static str) -> Self {
        Self {
            size,
            bold: false,
            colour,
        }
    }

    const fn bold(size: f64) -> Self {
        Self {
            size,
            bold: true,
            colour: INK,
        }
    }

    pub fn height_of(self, lines: usize) -> f64 {
        lines as f64 * (self.size + 4.0)
    }

    pub fn width(self, words: &str) -> f64 {
        let ems: f64 = words.chars().map(width_in_ems).sum();
        let weight = if self.bold { 1.08 } else { 1.0 };
        ems * self.size * weight
    }

    pub fn widest<'a>(self, texts: impl IntoIterator<Item = &'a String>) -> f64 {
        let widths = texts.into_iter().map(|text| self.width(text));
        widths.fold(0.0, f64::max)
    }

    /// Broken after commas, and within a phrase only where that is too long alone.
    pub fn lines(self, words: &str, room: f64) -> Vec<String> {
        let mut pieces = Vec::new();
        for phrase in words.split_inclusive(", ") {
            if self.width(phrase.trim_end()) > room {
                pieces.extend(phrase.split_inclusive([' ', '_']));
            } else {
                pieces.push(phrase);
            }
        }

        let mut lines: Vec<String> = Vec::new();
        for piece in pieces {
            match lines.last_mut() {
                Some(line) if self.width(line) + self.width(piece.trim_end()) <= room => {
                    line.push_str(piece)
                }
                _ => lines.push(self.cut(piece, room)),
            }
        }

        lines.iter().map(|line| line.trim_end().into()).collect()
    }

    /// With an ellipsis for what does not fit.
    pub fn cut(self, words: &str, room: f64) -> String {
        if self.width(words.trim_end()) <= room {
            return words.to_owned();
        }

        let mut kept = String::new();
        let mut used = self.size;
        for letter in words.chars() {
            used += self.width(&letter.to_string());
            if used > room {
                break;
            }
            kept.push(letter);
        }
        kept + "…"
    }

    pub fn text(self, words: &str, at: Point, anchor: &str) -> Markup {
        self.turned(words, at, anchor, 0)
    }

    /// Turned anticlockwise about its anchor.
    pub fn turned(self, words: &str, at: Point, anchor: &str, degrees: i32) -> Markup {
        let [x, y] = at.map(pixels);
        let rotation = (degrees != 0).then(|| format!("rotate({} {x} {y})", -degrees));

        html! {
            text x=(x) y=(y) font-size=(self.size) fill=(self.colour) text-anchor=(anchor)
                font-weight=[self.bold.then_some("bold")] transform=[rotation] { (clean(words)) }
        }
    }
}

fn width_in_ems(letter: char) -> f64 {
    match letter {
        'i' | 'j' | 'l' | 't' | 'f' | 'r' => 0.33,
        ' ' | '.' | ',' | ':' | ';' | '(' | ')' | '|' | '-' => 0.33,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 0.9,
        'A'..='Z' => 0.72,
        '\u{2e80}'.. => 1.0,
        _ => 0.57,
    }
}
