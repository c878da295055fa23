//! Drawing a diagnostic with its source lines.

use std::fmt::Write;
use std::ops::Range;

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, NamedSource, Report,
};

use super::excerpt::excerpt;
use super::{Diagnostic, FileId, Severity, Sources};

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
    let mut head =
        MietteDiagnostic::new(&diagnostic.message).with_severity(match diagnostic.severity {
            Severity::Warning => miette::Severity::Warning,
            Severity::Failure | Severity::Error => miette::Severity::Error,
        });
    head.help = help(diagnostic);
    if files.is_empty() {
        return vec![Report::new(head)];
    }
    let further = MietteDiagnostic::new("see also").with_severity(miette::Severity::Advice);
    let parts = std::iter::once(head).chain(std::iter::repeat(further));
    let in_file = |(file, part): (FileId, MietteDiagnostic)| {
        let source = sources.get(file);
        let labels: Vec<_> = diagnostic
            .labels
            .iter()
            .filter(|(span, _)| span.file == file)
            .collect();
        let (code, ranges) = excerpt(
            &source.text,
            &labels
                .iter()
                .map(|(span, _)| span.start..span.end)
                .collect::<Vec<_>>(),
        );
        let labels = labels
            .iter()
            .zip(ranges)
            .enumerate()
            .map(|(index, ((_, text), range))| label(range, text, index == 0));
        Report::new(part.with_labels(labels)).with_source_code(NamedSource::new(&source.name, code))
    };
    files.into_iter().zip(parts).map(in_file).collect()
}

fn help(diagnostic: &Diagnostic) -> Option<String> {
    let acceptance = diagnostic
        .kind
        .map(|kind| format!("if this is meant, add `# accept: {}`", kind.name()));
    let lines: Vec<String> = diagnostic.help.iter().cloned().chain(acceptance).collect();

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
