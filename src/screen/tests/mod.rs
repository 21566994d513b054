mod keys;
mod screens;

use std::{collections::VecDeque, io, time::Duration};

use ratatui::{
    Terminal,
    backend::TestBackend,
    buffer::Buffer,
    layout::{Position, Rect},
    style::Modifier,
};

use super::{App, Console, Errand, Event, Key, Provenance};
use crate::{
    debugger::{Debugger, Setup, samples::Sample},
    render::text::Medium,
    semantics::Semantics,
    state::Tape,
    testing::setup,
};

struct TestConsole {
    terminal: Terminal<TestBackend>,
    /// Events that arrive while a move runs.
    pending: VecDeque<Event>,
    /// A millisecond passes at each look.
    clock: std::cell::Cell<Duration>,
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

    fn now(&self) -> Duration {
        self.clock.replace(self.clock.get() + Duration::from_millis(1))
    }
}

struct Trial {
    app: App,
    console: TestConsole,
}

impl Trial {
    fn new(text: &str, size: (u16, u16)) -> Trial {
        Trial::of(setup(text, Semantics::Machine), Medium { color: true, ..Medium::FILE }, size)
    }

    fn of(setup: Setup, medium: Medium, (columns, rows): (u16, u16)) -> Trial {
        let Ok(terminal) = Terminal::new(TestBackend::new(columns, rows));
        let mut console = TestConsole { terminal, pending: VecDeque::new(), clock: Default::default() };
        let debugger = Debugger::new(setup, Tape::default()).unwrap();
        let mut trial = Trial { app: App::new(debugger, Provenance::Kept, Vec::new(), medium, &mut console), console };
        trial.send(Event::Resize);
        trial
    }

    fn sample(name: &str, size: (u16, u16)) -> Trial {
        Trial::new(Sample::named(name).unwrap().text, size)
    }

    fn send(&mut self, event: Event) {
        self.app.handle(&event, &mut self.console);
        while self.app.is_busy() && self.app.proceed(&mut self.console) {}
        self.app.draw(&mut self.console).unwrap();
    }

    /// A line end is Enter, and the arrows and `⎋` stand for their keys.
    fn press(&mut self, keys: &str) -> &mut Trial {
        for c in keys.chars() {
            let special = [
                ('\n', Key::Enter),
                ('\t', Key::Tab),
                ('⎋', Key::Esc),
                ('↑', Key::Up),
                ('↓', Key::Down),
                ('←', Key::Left),
                ('→', Key::Right),
            ];
            self.send(Event::Key(
                special.into_iter().find(|&(sign, _)| sign == c).map_or(Key::Char(c), |(_, code)| code),
            ));
        }
        self
    }

    fn click(&mut self, column: u16, row: u16) -> &mut Trial {
        self.send(Event::Click(Position::new(column, row)));
        self
    }

    fn step(&self) -> u64 {
        self.app.debugger().here.step
    }

    fn has_left(&mut self) -> bool {
        self.app.take_errand() == Some(Errand::Quit)
    }

    fn cells(&self, keep: impl Fn(Modifier) -> bool) -> Vec<String> {
        let screen = self.console.terminal.backend().buffer();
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
