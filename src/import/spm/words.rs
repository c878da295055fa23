//! Reading as ADMB does: words in order, whatever the lines, with comments from `#`.

use std::ops::RangeInclusive;

use crate::diagnostic::Diagnostic;

/// No figure of a stock is larger, and products of these stay finite.
const LARGEST: f64 = 1e30;

/// Each with its line, counted from 1.
pub fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text).flat_map(|(number, line)| {
        let code = line.split('#').next().unwrap_or_default();
        code.split_whitespace().map(move |word| (number, word))
    })
}

/// Numbered from 1. They may end in LF, CRLF or CR.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let text = text.trim_start_matches('\u{feff}');
    (1..).zip(text.lines().flat_map(|line| line.split('\r')))
}

/// None for a negative number, since spm reads and prints none.
pub fn amount(word: &str) -> Option<f64> {
    let value = word.parse().ok()?;
    (0.0..=LARGEST).contains(&value).then_some(value)
}

/// An input file. Each method takes what the next words are, for its error.
pub struct Words<'a> {
    file: &'a str,
    rest: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>,
}

impl<'a> Words<'a> {
    pub fn new(file: &'a str, text: &'a str) -> Self {
        Self {
            file,
            rest: Box::new(words(text)),
        }
    }

    pub fn word(&mut self, what: &str) -> Result<&'a str, Diagnostic> {
        self.next(what, "a word", Some)
    }

    pub fn amount(&mut self, what: &str) -> Result<f64, Diagnostic> {
        self.next(what, "a number of 0 or more", amount)
    }

    pub fn amounts(&mut self, what: &str, count: usize) -> Result<Vec<f64>, Diagnostic> {
        (0..count).map(|_| self.amount(what)).collect()
    }

    pub fn positive(&mut self, what: &str) -> Result<f64, Diagnostic> {
        self.number(what, "a number above 0", |value| value >= LARGEST.recip())
    }

    pub fn spr(&mut self, what: &str) -> Result<f64, Diagnostic> {
        let wanted = "a number above 0 and at most 1";
        self.number(what, wanted, |value| value > 0.0 && value <= 1.0)
    }

    pub fn flag(&mut self, what: &str) -> Result<bool, Diagnostic> {
        Ok(self.whole(what, 0..=1)? == 1)
    }

    pub fn whole(&mut self, what: &str, range: RangeInclusive<usize>) -> Result<usize, Diagnostic> {
        let wanted = format!("a whole number from {} to {}", range.start(), range.end());
        let fits = |value: f64| value.fract() == 0.0 && range.contains(&(value as usize));

        Ok(self.number(what, &wanted, fits)? as usize)
    }

    pub fn number(
        &mut self,
        what: &str,
        wanted: &str,
        fits: impl Fn(f64) -> bool,
    ) -> Result<f64, Diagnostic> {
        self.next(what, wanted, |word| {
            amount(word).filter(|&value| fits(value))
        })
    }

    /// How many numbers follow, which spm never reads.
    pub fn unread(self) -> usize {
        self.rest.map_while(|(_, word)| amount(word)).count()
    }

    fn next<T>(
        &mut self,
        what: &str,
        wanted: &str,
        read: impl FnOnce(&'a str) -> Option<T>,
    ) -> Result<T, Diagnostic> {
        let file = self.file;
        let help = "spm reads values in order, so one that is missing or extra shifts all after it";

        let Some((line, word)) = self.rest.next() else {
            return Err(Diagnostic::error(format!("{file} ends before {what}")).help(help));
        };
        read(word).ok_or_else(|| {
            let found: String = word.chars().take(30).collect();
            let message = format!(
                "line {line} of {file} has `{}` for {what}, which must be {wanted}",
                found.escape_debug()
            );
            Diagnostic::error(message).help(help)
        })
    }
}
