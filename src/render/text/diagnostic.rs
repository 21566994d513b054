//! An error or a warning, with the line that it is about.

use crate::{
    render::text::{Medium, Tone, harmless, width},
    syntax::{Diagnostic, Severity, Source, Span},
};

/// How many characters of a long line are shown on either side of the place.
const BEFORE: usize = 40;
const AFTER: usize = 30;

pub fn report(diagnostic: &Diagnostic, source: Option<&Source>, medium: Medium) -> String {
    let (word, tone) = match diagnostic.severity {
        Severity::Error | Severity::StaticError => ("error", Tone::Bad),
        Severity::Warning => ("warning", Tone::Doubtful),
    };
    report_as(word, tone, diagnostic, source, medium)
}

pub fn report_as(word: &str, tone: Tone, diagnostic: &Diagnostic, source: Option<&Source>, medium: Medium) -> String {
    let mut text = format!("{}: {}\n", medium.paint(tone, word), medium.text(&diagnostic.message));
    if let Some((span, source)) = diagnostic.span.zip(source) {
        text += &excerpt(span, diagnostic.label.as_deref(), source, tone, medium);
    }
    if let Some(help) = &diagnostic.help {
        text +=
            &format!("  {}: {}\n", medium.paint(Tone::Rule, "help"), medium.lines(help).replace('\n', "\n        "));
    }
    text
}

/// `file:2:10: message`, where there is room for one line.
pub fn one_line(diagnostic: &Diagnostic, source: &Source) -> String {
    let place = diagnostic.span.map(|span| format!("line {}: ", source.line_of(span.start))).unwrap_or_default();
    let help = diagnostic.help.as_ref().map(|help| format!("; {}", help.replace('\n', " "))).unwrap_or_default();
    format!("{place}{}{help}", diagnostic.message)
}

pub fn excerpt(span: Span, label: Option<&str>, source: &Source, tone: Tone, medium: Medium) -> String {
    let (number, column) = source.place(span.start);
    let line = source.line(number);
    let (start, end) = (span.start.min(line.end), span.end.min(line.end));
    let part = |start, end| source.slice(Span { start, end });
    let dots = medium.text("…");
    let whole = line.range().len() <= medium.width.max(BEFORE + AFTER);
    let cut = |text: &str, most: usize| match text.char_indices().nth(most).filter(|_| !whole) {
        Some((at, _)) => format!("{}{dots}", &text[..at]),
        None => text.to_owned(),
    };
    let before = part(line.start, start);
    let before = match before.char_indices().nth_back(BEFORE).filter(|_| !whole) {
        Some((at, _)) => format!("{dots}{}", &before[at..]),
        None => before.to_owned(),
    };
    let [before, marked, after] = [before, cut(part(start, end), AFTER), cut(part(end, line.end), AFTER)]
        .map(|text| text.replace('\t', "    ").chars().map(harmless).collect::<String>());

    let (margin, indent) = (" ".repeat(number.to_string().len()), " ".repeat(width(&before)));
    let frame = |text: &str| medium.paint(Tone::Faint, &medium.text(text));
    let mark = |text: String| format!("{margin} {} {indent}{}\n", frame("·"), medium.paint(tone, &medium.text(&text)));
    let mut text = format!("{margin} {}{}:{number}:{column}{}\n", frame("╭─["), medium.text(source.name()), frame("]"));
    text += format!("{} {before}{marked}{after}", frame(&format!("{number} │"))).trim_end();
    text.push('\n');
    let rest = width(&marked).saturating_sub(1);
    match label {
        Some(label) => text + &mark(format!("┬{}", "─".repeat(rest))) + &mark(format!("╰── {label}")),
        None => text + &mark("^".repeat(rest + 1)),
    }
}
