mod keys;
#[cfg(unix)]
mod panic;
mod screens;

use std::{collections::VecDeque, io, time::Duration};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::{
    Terminal,
    backend::TestBackend,
    buffer::Buffer,
    layout::{Position, Rect},
    style::Modifier,
};

use super::{app::App, terminal::Console, theme::Theme};
use crate::{
    debugger::Debugger, files::samples::Sample, render::text::Medium, semantics::Semantics, state::Tape, testing::setup,
};

struct TestConsole {
    terminal: Terminal<TestBackend>,
    /// Events that arrive while a move runs.
    pending: VecDeque<Event>,
}

impl Console for TestConsole {
    fn size(&self) -> io::Result<Rect> {
        Ok(self.terminal.backend().buffer().area)
    }

    fn draw(&mut self, paint: &mut dyn FnMut(&mut Buffer) -> Option<Position>) -> io::Result<()> {
        let Ok(_) = self.terminal.draw(|frame| _ = paint(frame.buffer_mut()));
        Ok(())
    }

    fn event(&mut self, _: Duration) -> io::Result<Option<Event>> {
        Ok(self.pending.pop_front())
    }

    fn lend(&mut self, _: &mut dyn FnMut()) -> io::Result<()> {
        Err(io::Error::other("a test has no terminal to lend"))
    }
}

struct Trial {
    app: App,
    console: TestConsole,
}

fn key(code: KeyCode) -> Event {
    Event::Key(KeyEvent::new(code, KeyModifiers::NONE))
}

impl Trial {
    fn new(text: &str, (columns, rows): (u16, u16)) -> Trial {
        let Ok(terminal) = Terminal::new(TestBackend::new(columns, rows));
        let mut console = TestConsole { terminal, pending: VecDeque::new() };
        let debugger = Debugger::new(setup(text, Semantics::Machine), Tape::default()).unwrap();
        let mut trial = Trial {
            app: App::new(debugger, None, Theme(Medium { color: true, ..Medium::FILE }), &mut console),
            console,
        };
        trial.send(Event::Resize(columns, rows));
        trial
    }

    fn sample(name: &str, size: (u16, u16)) -> Trial {
        Trial::new(Sample::named(name).unwrap().text, size)
    }

    fn send(&mut self, event: Event) {
        self.app.handle(&event, &mut self.console);
        while !self.app.queue.is_empty() && self.app.proceed(&mut self.console) {}
        self.app.draw(&mut self.console).unwrap();
    }

    /// A line end is Enter, and the arrows and `⎋` stand for their keys.
    fn press(&mut self, keys: &str) -> &mut Trial {
        for c in keys.chars() {
            let special = [
                ('\n', KeyCode::Enter),
                ('\t', KeyCode::Tab),
                ('⎋', KeyCode::Esc),
                ('↑', KeyCode::Up),
                ('↓', KeyCode::Down),
                ('←', KeyCode::Left),
                ('→', KeyCode::Right),
            ];
            self.send(key(special.into_iter().find(|&(sign, _)| sign == c).map_or(KeyCode::Char(c), |(_, code)| code)));
        }
        self
    }

    fn click(&mut self, column: u16, row: u16) -> &mut Trial {
        self.send(Event::Mouse(MouseEvent {
            kind: MouseEventKind::Down(MouseButton::Left),
            column,
            row,
            modifiers: KeyModifiers::NONE,
        }));
        self
    }

    fn step(&self) -> u64 {
        self.app.debugger.here.step
    }

    fn cells(&self, keep: impl Fn(Modifier) -> bool) -> Vec<String> {
        let screen = &self.app.last_screen;
        let row = |row: Rect| {
            row.positions().filter(|&at| keep(screen[at].modifier)).map(|at| screen[at].symbol()).collect::<String>()
        };
        screen.area.rows().map(row).collect()
    }

    fn screen(&self) -> String {
        self.cells(|_| true).iter().map(|row| row.trim_end().to_owned() + "\n").collect()
    }

    fn highlighted(&self) -> String {
        self.cells(|modifier| modifier.contains(Modifier::REVERSED)).concat()
    }
}
