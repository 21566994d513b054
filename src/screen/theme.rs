//! How things look. The colours are the terminal's own, and each meaning has a mark or a weight besides.

use ratatui::{
    style::{Color, Modifier, Style},
    symbols::border,
    text::{Line, Span},
};

use crate::render::text::{Medium, split_at_width, width};

#[derive(Clone, Copy, PartialEq)]
pub enum Look {
    Plain,
    Faint,
    Strong,
    Rule,
    Changed,
    Current,
    Faulty,
    Bad,
    Good,
}

#[derive(Clone, Copy)]
pub struct Theme(pub Medium);

/// A piece of a line.
pub type Part<'a> = (&'a str, Look);

impl Theme {
    pub fn style(self, look: Look) -> Style {
        let (color, modifier) = match look {
            Look::Plain => (None, Modifier::empty()),
            Look::Faint => (None, Modifier::DIM),
            Look::Strong => (None, Modifier::BOLD),
            Look::Rule => (Some(Color::Cyan), Modifier::BOLD),
            Look::Changed => (Some(Color::Magenta), Modifier::BOLD),
            Look::Current => (None, Modifier::REVERSED),
            Look::Faulty => (Some(Color::Red), Modifier::REVERSED | Modifier::BOLD),
            Look::Bad => (Some(Color::Red), Modifier::BOLD),
            Look::Good => (Some(Color::Green), Modifier::BOLD),
        };
        Style { fg: color.filter(|_| self.0.color), ..Style::new().add_modifier(modifier) }
    }

    pub fn border(self) -> border::Set<'static> {
        const ASCII: border::Set = border::Set {
            top_left: "+",
            top_right: "+",
            bottom_left: "+",
            bottom_right: "+",
            vertical_left: "|",
            vertical_right: "|",
            horizontal_top: "-",
            horizontal_bottom: "-",
        };
        if self.0.ascii { ASCII } else { border::ROUNDED }
    }

    pub fn width(self, text: &str) -> usize {
        width(&self.0.text(text))
    }

    /// A line of at most `columns`, which ends in `…` if there was more. All text gets to the screen through here.
    pub fn line(self, parts: &[Part], columns: usize) -> Line<'static> {
        let texts: Vec<_> = parts.iter().map(|(text, _)| self.0.text(text)).collect();
        let fits = texts.iter().map(|text| width(text)).sum::<usize>() <= columns;
        let mark = if fits { "".into() } else { self.0.text("…") };
        let mut room = columns.saturating_sub(width(&mark));
        let mut spans = Vec::new();
        for (text, &(_, look)) in texts.iter().zip(parts) {
            let (shown, rest) = split_at_width(text, room);
            room -= width(shown);
            spans.push(Span::styled(shown.to_owned(), self.style(look)));
            if !rest.is_empty() {
                break;
            }
        }
        spans.push(Span::raw(mark.into_owned()));
        Line::from(spans)
    }

    /// `left`, and `right` at the right edge. The right gives way only if it would take more than half.
    pub fn spread(self, left: &[Part], right: &[Part], columns: usize) -> Line<'static> {
        let wanted: usize = left.iter().map(|(text, _)| self.width(text)).sum();
        let right = self.line(right, columns.saturating_sub(wanted + 2).max(columns / 2));
        let mut line = self.line(left, columns.saturating_sub(right.width() + if right.width() > 0 { 2 } else { 0 }));
        line.spans.push(Span::raw(" ".repeat(columns.saturating_sub(line.width() + right.width()))));
        line.spans.extend(right.spans);
        line
    }
}
