//! The keys that are commands, the same that the prompt takes, and those that move in a list.

use super::Key;
use crate::debugger::{DebugCommand, Move, Request};

/// How far a key moves in a list of which `page` rows are in view.
pub fn rows_moved(key: Key, page: u16) -> Option<isize> {
    const FAR: isize = isize::MAX / 2;
    Some(match key {
        Key::Char('k') | Key::Up => -1,
        Key::Char('j') | Key::Down => 1,
        Key::PageUp => -(page.max(1) as isize),
        Key::PageDown => page.max(1) as isize,
        Key::Home => -FAR,
        Key::End => FAR,
        _ => return None,
    })
}

pub fn command_of(key: Key) -> Option<DebugCommand> {
    let (go, ask) = (DebugCommand::Move, DebugCommand::Request);
    Some(match key {
        Key::Char('l' | ' ') | Key::Right | Key::WordRight => go(Move::Step(1)),
        Key::Char('h') | Key::Left | Key::WordLeft => go(Move::Back(1)),
        Key::Char('n') => go(Move::Next),
        Key::Char('N') => go(Move::ReverseNext),
        Key::Char('f') => go(Move::Finish),
        Key::Char('F') => go(Move::ReverseFinish),
        Key::Char('c') => go(Move::Continue),
        Key::Char('C') => go(Move::ReverseContinue),
        Key::Char('g') => go(Move::Goto(0)),
        Key::Char('G') => go(Move::End),
        Key::Char('Q') => DebugCommand::Quiz,
        Key::Char('e') => ask(Request::Edit),
        Key::Char('R') => ask(Request::Reload),
        Key::Char('p') => ask(Request::Play),
        Key::Char('v') => ask(Request::Mouse),
        Key::Char('?') | Key::F1 => ask(Request::Help),
        Key::Char('q') | Key::Control('c') => ask(Request::Quit),
        _ => return None,
    })
}
