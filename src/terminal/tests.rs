#[allow(dead_code, reason = "the tests of the binary use the rest")]
#[path = "../../tests/product/terminal.rs"]
mod pseudo;

use portable_pty::CommandBuilder;
use vt100::MouseProtocolMode;

use super::{events::translated, tty::Terminal};
use crate::screen::{Event, Key};

#[test]
fn a_release_is_no_press_and_altgr_types_its_character() {
    use crossterm::event::{self, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
    let key =
        |modifiers, kind| translated(event::Event::Key(KeyEvent::new_with_kind(KeyCode::Char('['), modifiers, kind)));
    assert_eq!(key(KeyModifiers::NONE, KeyEventKind::Release), None);
    assert_eq!(key(KeyModifiers::CONTROL | KeyModifiers::ALT, KeyEventKind::Press), Some(Event::Key(Key::Char('['))));
    assert_eq!(key(KeyModifiers::CONTROL, KeyEventKind::Press), Some(Event::Key(Key::Control('['))));
}

/// No input makes the product panic, so this test runs itself on a pseudo-terminal, and panics there.
#[test]
fn the_terminal_is_restored_before_a_panic_is_reported() {
    if std::env::var_os("IMPDB_TEST_PANICS").is_some() {
        // A release build aborts, and drops nothing.
        std::mem::forget(Terminal::open(true).unwrap());
        panic!("on purpose");
    }
    let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["the_terminal_is_restored_before_a_panic_is_reported", "--nocapture"]);
    command.env("IMPDB_TEST_PANICS", "1");
    command.env("RUST_BACKTRACE", "0");
    let mut terminal = pseudo::Terminal::open(command);
    let cooked = portable_pty::native_pty_system()
        .openpty(Default::default())
        .unwrap()
        .master
        .get_termios()
        .unwrap()
        .local_flags;
    let screen = terminal.wait_for("on purpose").parser.screen();
    assert!(!screen.alternate_screen() && screen.mouse_protocol_mode() == MouseProtocolMode::None);
    assert_eq!(terminal.master.get_termios().unwrap().local_flags, cooked);
}
