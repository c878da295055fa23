//! Lines, indents and the placing of comments.

use crate::diagnostic::Span;

pub struct Page<'a> {
    source: &'a str,
    /// Those not yet written.
    comments: &'a [Span],
    text: String,
    indent: usize,
    ends_in_comment: bool,
    /// Nothing has been written on a line of its own since the last opening bracket.
    at_top: bool,
    blank_line_due: bool,
}

impl<'a> Page<'a> {
    pub fn new(source: &'a str, comments: &'a [Span]) -> Self {
        let text = String::with_capacity(source.len());
        Self {
            source,
            comments,
            text,
            indent: 0,
            ends_in_comment: false,
            at_top: true,
            blank_line_due: false,
        }
    }

    pub fn finish(mut self) -> String {
        self.comments_before(usize::MAX);
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.text
    }

    pub fn written(&self, span: Span) -> &'a str {
        &self.source[span.start..span.end]
    }

    pub fn write(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn has_comment_before(&self, position: usize) -> bool {
        self.comments
            .first()
            .is_some_and(|comment| comment.start < position)
    }

    /// Starts the line for what stands at `position` in the source, under its comments and its
    /// blank line.
    pub fn line_for(&mut self, position: usize) {
        self.comments_before(position);
        self.own_line(position);
    }

    /// Continues a statement on the next line.
    pub fn continue_below(&mut self) {
        self.new_line();
        self.write("  ");
    }

    /// Makes sure of a blank line between what was last written and what stands at `position`.
    pub fn set_apart(&mut self, position: usize) {
        let comments = self.comments.iter().map(|comment| comment.start);
        let between = comments.take_while(|&start| start < position);

        self.blank_line_due = between
            .chain([position])
            .all(|start| self.line_ends_before(start) < 2);
    }

    /// Brackets with their contents on lines of their own. `end` is where the closer stands in the
    /// source.
    pub fn indented(
        &mut self,
        [opener, closer]: [&str; 2],
        end: usize,
        contents: impl FnOnce(&mut Self),
    ) {
        self.write(opener);
        self.indent += 1;
        self.at_top = true;

        contents(self);
        self.comments_before(end);

        self.indent -= 1;
        self.at_top = false;
        self.new_line();
        self.write(closer);
    }

    fn comments_before(&mut self, position: usize) {
        while let [comment, rest @ ..] = self.comments
            && comment.start < position
        {
            let follows_code = !self.text.is_empty() && self.line_ends_before(comment.start) == 0;
            if follows_code && !self.ends_in_comment {
                self.write("  ");
            } else {
                self.own_line(comment.start);
            }

            self.write(self.written(*comment).trim_end());
            self.comments = rest;
            self.ends_in_comment = true;
        }
    }

    /// Among the blanks just before `position`.
    fn line_ends_before(&self, position: usize) -> usize {
        let before = &self.source[..position];
        before[before.trim_end().len()..].matches('\n').count()
    }

    fn own_line(&mut self, position: usize) {
        if !self.at_top && (self.blank_line_due || self.line_ends_before(position) > 1) {
            self.text.push('\n');
        }

        self.at_top = false;
        self.blank_line_due = false;
        self.new_line();
    }

    fn new_line(&mut self) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.text.extend(std::iter::repeat_n("  ", self.indent));
        self.ends_in_comment = false;
    }
}
