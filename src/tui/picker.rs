//! The list of samples, for when no program is given.

use std::{io, ops::Range, time::Duration};

use crossterm::event::{Event, KeyCode, MouseButton, MouseEventKind};
use ratatui::{
    layout::{Constraint, Layout, Position, Rect},
    text::Line,
};

use super::{
    Load,
    keys::{is_control, pressed, rows_moved},
    mouse::WHEEL_ROWS,
    panes::{Pane, text::Text},
    screen::{Areas, put},
    scroll::{Scroll, inside},
    terminal::Console,
    theme::{Look, Theme},
};
use crate::{
    debugger::Debugger,
    files::samples::SAMPLES,
    render::text::{Medium, diagnostic::report},
    syntax::Source,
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
        SAMPLES[rows].iter().map(|sample| self.0.line(&[(sample.file, Look::Plain)], self.1)).collect()
    }
}

/// A debugger on the sample that is chosen, or on a program that is pasted. `None` if the user leaves.
pub fn pick(load: Load, theme: Theme, console: &mut dyn Console) -> io::Result<Option<Debugger>> {
    let (mut scroll, mut list, mut error) =
        (Scroll { is_loose: true, ..Scroll::default() }, Rect::default(), None::<String>);
    loop {
        console.draw(&mut |screen| {
            let areas = Areas::of(screen.area);
            let preview;
            [list, preview] = Layout::horizontal([Constraint::Length(24), Constraint::Fill(1)])
                .areas(areas.body.union(areas.timeline));
            scroll.draw(&Samples(theme, inside(list).width.into()), list, true, theme, screen);
            let sample = &SAMPLES[scroll.selected];
            let (title, text) =
                error.as_deref().map_or((sample.file, sample.text), |error| ("This cannot be opened", error));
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
            None
        })?;
        let Some(event) = console.event(Duration::from_secs(60))? else { continue };
        let mut chosen = None;
        match (pressed(&event), event) {
            (Some(key), _) if matches!(key.code, KeyCode::Char('q') | KeyCode::Esc) || is_control(key, 'c') => {
                return Ok(None);
            }
            (Some(key), _) if matches!(key.code, KeyCode::Enter | KeyCode::Right | KeyCode::Char(' ')) => {
                chosen = Some(SAMPLES[scroll.selected].source())
            }
            (Some(key), _) => {
                scroll.select(scroll.selected.saturating_add_signed(rows_moved(key, inside(list).height).unwrap_or(0)));
                error = None;
            }
            (_, Event::Paste(text)) => chosen = Some(Source::new("pasted", text)),
            (_, Event::Mouse(mouse)) => match mouse.kind {
                MouseEventKind::ScrollUp => scroll.shift(-WHEEL_ROWS),
                MouseEventKind::ScrollDown => scroll.shift(WHEEL_ROWS),
                MouseEventKind::Down(MouseButton::Left)
                    if inside(list).contains(Position::new(mouse.column, mouse.row)) =>
                {
                    chosen =
                        SAMPLES.get(scroll.top + usize::from(mouse.row - inside(list).y)).map(|sample| sample.source());
                }
                _ => {}
            },
            _ => {}
        }
        if let Some(source) = chosen {
            match load(source.clone()) {
                Ok(debugger) => return Ok(Some(debugger)),
                Err(errors) => {
                    error = errors
                        .first()
                        .map(|error| report(error, Some(&source), Medium { color: false, width: 40, ..theme.0 }))
                }
            }
        }
    }
}
