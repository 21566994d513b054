//! The list of samples, for when no program is given.

use std::ops::Range;

use ratatui::{
    buffer::Buffer,
    layout::{Constraint, Layout, Rect},
    text::Line,
};

use super::{
    Event, Key, Provenance,
    frame::{Areas, put},
    keys::rows_moved,
    panes::{Pane, text::Text},
    scroll::{Scroll, inside},
    theme::{Look, Theme},
};
use crate::{
    debugger::{
        Debugger,
        samples::{SAMPLES, Sample},
    },
    render::text::{Medium, diagnostic::report},
    syntax::{Diagnostic, Source},
};

struct Samples(Theme, usize);

impl Pane for Samples {
    fn title(&self) -> String {
        "Samples".to_owned()
    }

    fn count(&self) -> usize {
        SAMPLES.len()
    }

    fn lines(&self, rows: Range<usize>) -> Vec<Line<'static>> {
        let line = |sample: &Sample| match sample.rules {
            Some(rules) => self.0.line(&[("rules: ", Look::Faint), (rules, Look::Plain)], self.1),
            None => self.0.line(&[(sample.file, Look::Plain)], self.1),
        };
        SAMPLES[rows].iter().map(line).collect()
    }
}

/// Makes a debugger for a text, with the options of the command line, and for a sample of the shelf its rules.
pub type Load<'a> = &'a dyn Fn(Source, Option<&'static str>) -> Result<Debugger, Vec<Diagnostic>>;

pub enum Picked {
    Program(Box<Debugger>, Provenance),
    Leave,
}

pub struct Picker {
    theme: Theme,
    scroll: Scroll,
    list: Rect,
    error: Option<String>,
}

impl Picker {
    pub fn new(medium: Medium) -> Picker {
        Picker {
            theme: Theme(medium),
            scroll: Scroll { is_loose: true, ..Scroll::default() },
            list: Rect::default(),
            error: None,
        }
    }

    pub fn paint(&mut self, screen: &mut Buffer) {
        let Picker { theme, ref mut scroll, ref mut list, ref error } = *self;
        let areas = Areas::of(screen.area);
        let preview;
        [*list, preview] =
            Layout::horizontal([Constraint::Length(24), Constraint::Fill(1)]).areas(areas.body.union(areas.timeline));
        scroll.draw(&Samples(theme, inside(*list).width.into()), *list, true, theme, screen);
        let sample = &SAMPLES[scroll.selected];
        let rules = sample.rules.and_then(crate::rulebook::shelf::source).map(|rules| format!("\n{}", rules.text()));
        let shown = sample.text.to_owned() + &rules.unwrap_or_default();
        let (title, text) =
            error.as_deref().map_or((sample.file, shown.as_str()), |error| ("This cannot be opened", error));
        Scroll::default().draw(
            &Text::wrapped(title, text, theme, inside(preview).width.into()),
            preview,
            false,
            theme,
            screen,
        );
        let header = [
            ("impdb", Look::Strong),
            (" · choose a sample, or paste a program; `impdb FILE` opens your own", Look::Plain),
        ];
        for (parts, area) in
            [(&header[..], areas.header), (&[("↑ ↓ choose   Enter open   q quit", Look::Faint)], areas.status)]
        {
            put(&theme.line(parts, area.width.into()), area, screen);
        }
    }

    /// `None` if the list stays.
    pub fn handle(&mut self, event: Event, load: Load) -> Option<Picked> {
        let (scroll, list) = (&mut self.scroll, inside(self.list));
        let kept = |sample: &Sample| (sample.source(), sample.rules, Provenance::Kept);
        let (source, rules, provenance) = match event {
            Event::Key(Key::Char('q') | Key::Esc | Key::Control('c')) => return Some(Picked::Leave),
            Event::Key(Key::Enter | Key::Right | Key::Char(' ')) => kept(&SAMPLES[scroll.selected]),
            Event::Click(at) if list.contains(at) => kept(SAMPLES.get(scroll.top + usize::from(at.y - list.y))?),
            Event::Paste(text) => (Source::new("pasted", text), None, Provenance::Typed),
            Event::Key(key) => {
                scroll.select(scroll.selected.saturating_add_signed(rows_moved(key, list.height).unwrap_or(0)));
                self.error = None;
                return None;
            }
            Event::Wheel(_, rows) => {
                scroll.shift(rows);
                return None;
            }
            _ => return None,
        };
        let medium = Medium { color: false, width: 40, ..self.theme.0 };
        let loaded = load(source.clone(), rules)
            .map_err(|errors| self.error = errors.first().map(|error| report(error, Some(&source), medium)));
        Some(Picked::Program(Box::new(loaded.ok()?), provenance))
    }
}
