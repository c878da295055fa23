//! Drawing a diagnostic with its source lines.

use std::fmt::Write;
use std::ops::Range;

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, NamedSource, Report,
};

use super::excerpt::excerpt;
use super::message::{Diagnostic, Severity};
use super::source::Sources;
use super::span::FileId;

/// The diagnostic as text for a terminal, within 100 columns.
pub fn render(diagnostic: &Diagnostic, sources: &Sources, colour: bool) -> String {
    let theme = if colour {
        GraphicalTheme::unicode()
    } else {
        GraphicalTheme::unicode_nocolor()
    };
    let handler = GraphicalReportHandler::new_themed(theme)
        .with_width(100)
        .with_links(false)
        .with_break_words(false);
    let mut text = String::new();
    for report in reports(diagnostic, sources) {
        if handler.render_report(&mut text, report.as_ref()).is_err() {
            let _ = writeln!(text, "{}", diagnostic.message);
        }
    }
    text
}

/// One report for each file that the labels lie in, since miette draws one source at a time.
fn reports(diagnostic: &Diagnostic, sources: &Sources) -> Vec<Report> {
    let mut files: Vec<FileId> = Vec::new();
    for (span, _) in &diagnostic.labels {
        if !files.contains(&span.file) {
            files.push(span.file);
        }
    }

    let Some((&first, others)) = files.split_first() else {
        return vec![Report::new(headline(diagnostic))];
    };

    let mut reports = vec![in_file(headline(diagnostic), diagnostic, first, sources)];
    for &file in others {
        let further = MietteDiagnostic::new("see also").with_severity(miette::Severity::Advice);
        reports.push(in_file(further, diagnostic, file, sources));
    }
    reports
}

fn headline(diagnostic: &Diagnostic) -> MietteDiagnostic {
    let severity = match diagnostic.severity {
        Severity::Warning => miette::Severity::Warning,
        Severity::Failure | Severity::Error => miette::Severity::Error,
    };

    let mut headline = MietteDiagnostic::new(&diagnostic.message).with_severity(severity);
    headline.help = help(diagnostic);
    headline
}

/// The `headline`, with the diagnostic's labels that lie in one file.
fn in_file(
    headline: MietteDiagnostic,
    diagnostic: &Diagnostic,
    file: FileId,
    sources: &Sources,
) -> Report {
    let mut ranges = Vec::new();
    let mut texts = Vec::new();
    for (span, text) in &diagnostic.labels {
        if span.file == file {
            ranges.push(span.start..span.end);
            texts.push(text);
        }
    }

    let source = sources.get(file);
    let excerpt = excerpt(&source.text, &ranges);
    let ranges = excerpt.labels.into_iter().enumerate();
    let labels = ranges.map(|(index, range)| label(range, texts[index], index == 0));

    Report::new(headline.with_labels(labels))
        .with_source_code(NamedSource::new(&source.name, excerpt.text))
}

fn help(diagnostic: &Diagnostic) -> Option<String> {
    let mut lines = Vec::from_iter(diagnostic.help.clone());
    if let Some(kind) = diagnostic.kind {
        lines.push(format!("if this is meant, add `# accept: {}`", kind.name()));
    }

    (!lines.is_empty()).then(|| lines.join("\n"))
}

fn label(range: Range<usize>, text: &str, primary: bool) -> LabeledSpan {
    let text = (!text.is_empty()).then(|| text.to_owned());
    if primary {
        LabeledSpan::new_primary_with_span(text, range)
    } else {
        LabeledSpan::new_with_span(text, range)
    }
}
