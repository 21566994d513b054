//! The terminal's events as the screen's.

use crossterm::event::{self, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind};
use ratatui::layout::Position;

use crate::screen::{Event, Key};

const WHEEL_ROWS: isize = 3;

/// `None` for what the screen has no use for. Some terminals report the release of a key, which is no press.
pub fn translated(event: event::Event) -> Option<Event> {
    Some(match event {
        event::Event::Key(pressed) if pressed.kind != KeyEventKind::Release => Event::Key(key(pressed)),
        event::Event::Paste(text) => Event::Paste(text),
        event::Event::Resize(..) => Event::Resize,
        event::Event::Mouse(mouse) => match (mouse.kind, Position::new(mouse.column, mouse.row)) {
            (MouseEventKind::Down(MouseButton::Left), at) => Event::Click(at),
            (MouseEventKind::Drag(MouseButton::Left), at) => Event::Drag(at),
            (MouseEventKind::ScrollUp, at) => Event::Wheel(at, -WHEEL_ROWS),
            (MouseEventKind::ScrollDown, at) => Event::Wheel(at, WHEEL_ROWS),
            _ => return None,
        },
        _ => return None,
    })
}

fn key(pressed: KeyEvent) -> Key {
    let [control, alt] =
        [KeyModifiers::CONTROL, KeyModifiers::ALT].map(|modifier| pressed.modifiers.contains(modifier));
    match pressed.code {
        // Windows reports AltGr as Ctrl and Alt together.
        KeyCode::Char(c) if control == alt => Key::Char(c),
        KeyCode::Char(c) if control => Key::Control(c),
        KeyCode::Left if control => Key::WordLeft,
        KeyCode::Right if control => Key::WordRight,
        KeyCode::Left => Key::Left,
        KeyCode::Right => Key::Right,
        KeyCode::Up => Key::Up,
        KeyCode::Down => Key::Down,
        KeyCode::Enter => Key::Enter,
        KeyCode::Esc => Key::Esc,
        KeyCode::Tab => Key::Tab,
        KeyCode::BackTab => Key::BackTab,
        KeyCode::Backspace => Key::Backspace,
        KeyCode::Delete => Key::Delete,
        KeyCode::Home => Key::Home,
        KeyCode::End => Key::End,
        KeyCode::PageUp => Key::PageUp,
        KeyCode::PageDown => Key::PageDown,
        KeyCode::F(1) => Key::F1,
        _ => Key::Other,
    }
}
