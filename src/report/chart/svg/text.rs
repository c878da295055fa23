//! Text in a chart. No font is read, so widths are estimates, on the generous side for Helvetica and Arial.

use maud::{Markup, html};

use super::pixels;
use crate::report::chart::scene::Point;
use crate::report::text::printable;

pub const INK: &str = "#222222";
pub const MUTED: &str = "#555555";

#[derive(Clone, Copy)]
pub struct Font {
    pub size: f64,
    pub bold: bool,
    pub colour: &'static str,
}

/// Without the characters that XML forbids.
pub fn clean(words: &str) -> String {
    printable(words).replace(['\u{fffe}', '\u{ffff}'], " ")
}

impl Font {
    pub const LABEL: Self = Self {
        size: 12.0,
        bold: false,
        colour: INK,
    };
    pub const TICK: Self = Self {
        size: 11.0,
        bold: false,
        colour: MUTED,
    };
    pub const PANEL: Self = Self {
        size: 12.0,
        bold: true,
        colour: INK,
    };

    pub fn line_height(self) -> f64 {
        self.size + 4.0
    }

    pub fn width(self, words: &str) -> f64 {
        let ems = words.chars().map(|letter| match letter {
            'i' | 'j' | 'l' | 't' | 'f' | 'r' | ' ' | '.' | ',' | ':' | ';' | '(' | ')' | '|'
            | '-' => 0.33,
            'm' | 'w' | 'M' | 'W' | '%' | '@' => 0.9,
            'A'..='Z' => 0.72,
            '\u{2e80}'.. => 1.0,
            _ => 0.57,
        });
        ems.sum::<f64>() * self.size * if self.bold { 1.08 } else { 1.0 }
    }

    /// Broken after commas, and within a phrase only where that is too long alone.
    pub fn lines(self, words: &str, room: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        let phrases = words
            .split_inclusive(", ")
            .map(|phrase| (phrase, self.width(phrase.trim_end()) > room));
        for word in phrases.flat_map(|(phrase, long)| {
            phrase.split_inclusive(move |letter| long && " _".contains(letter))
        }) {
            match lines.last_mut() {
                Some(line) if self.width(line) + self.width(word.trim_end()) <= room => {
                    line.push_str(word)
                }
                _ => lines.push(self.cut(word, room)),
            }
        }
        lines
            .iter()
            .map(|line| line.trim_end().to_owned())
            .collect()
    }

    pub fn cut(self, words: &str, room: f64) -> String {
        if self.width(words.trim_end()) <= room {
            return words.to_owned();
        }
        let mut used = self.size;
        let fits = |letter: &char| {
            used += self.width(&letter.to_string());
            used <= room
        };
        words.chars().take_while(fits).chain(['…']).collect()
    }

    pub fn text(self, words: &str, at: Point, anchor: &str) -> Markup {
        self.turned(words, at, anchor, 0)
    }

    /// Turned anticlockwise about its anchor.
    pub fn turned(self, words: &str, at: Point, anchor: &str, degrees: i32) -> Markup {
        let [x, y] = at.map(pixels);
        html! {
            text x=(x) y=(y) font-size=(self.size) fill=(self.colour) text-anchor=(anchor)
                font-weight=[self.bold.then_some("bold")]
                transform=[(degrees != 0).then(|| format!("rotate({} {x} {y})", -degrees))] { (clean(words)) }
        }
    }
}
