//! Takes the terminal over, and gives it back on every way out: a return, a panic, a signal or a hang-up.

use std::{
    io::{self, BufWriter, IsTerminal, Stdout},
    sync::atomic::{AtomicBool, Ordering},
    time::Duration,
};

use crossterm::{
    cursor::Show,
    event::{self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture, Event},
    execute,
    terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode},
};
use ratatui::{
    backend::CrosstermBackend,
    buffer::Buffer,
    layout::{Position, Rect},
};

/// What the debugger needs of a terminal. Tests have one of their own.
pub trait Console {
    fn size(&self) -> io::Result<Rect>;

    /// Shows what `paint` draws, with the cursor where it says.
    fn draw(&mut self, paint: &mut dyn FnMut(&mut Buffer) -> Option<Position>) -> io::Result<()>;

    fn event(&mut self, patience: Duration) -> io::Result<Option<Event>>;

    /// Gives the terminal to something else for a while.
    fn lend(&mut self, borrower: &mut dyn FnMut()) -> io::Result<()>;
}

static TAKEN: AtomicBool = AtomicBool::new(false);

fn take() -> io::Result<()> {
    TAKEN.store(true, Ordering::SeqCst);
    enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen, EnableMouseCapture)?;
    // Some consoles have no such mode.
    let _ = execute!(io::stdout(), EnableBracketedPaste);
    Ok(())
}

/// Each part is tried even if another fails.
fn give_back() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(io::stdout(), DisableBracketedPaste);
        let _ = execute!(io::stdout(), DisableMouseCapture, LeaveAlternateScreen, Show);
        let _ = disable_raw_mode();
    }
}

#[cfg(unix)]
fn heed_signals() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            // While an editor has the terminal, its Ctrl-C is not for us.
            if TAKEN.load(Ordering::SeqCst) || !matches!(signal, SIGINT | SIGQUIT) {
                let _no_more_drawing = io::stdout().lock();
                give_back();
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    })?;
    Ok(())
}

/// A terminal can go away without a signal, and reading it then never blocks again.
fn watch_for_hang_up() -> io::Result<()> {
    std::thread::Builder::new().spawn(|| {
        while io::stdout().is_terminal() {
            std::thread::sleep(Duration::from_millis(500));
        }
        std::process::exit(0);
    })?;
    Ok(())
}

pub struct Terminal(ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>);

impl Terminal {
    pub fn open() -> io::Result<Terminal> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            give_back();
            report(panic);
        }));
        #[cfg(unix)]
        heed_signals()?;
        watch_for_hang_up()?;
        let terminal =
            Terminal(ratatui::Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))?);
        take()?;
        Ok(terminal)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        give_back();
    }
}

impl Console for Terminal {
    fn size(&self) -> io::Result<Rect> {
        self.0.size().map(|size| Rect::new(0, 0, size.width, size.height))
    }

    fn draw(&mut self, paint: &mut dyn FnMut(&mut Buffer) -> Option<Position>) -> io::Result<()> {
        self.0
            .draw(|frame| paint(frame.buffer_mut()).into_iter().for_each(|cursor| frame.set_cursor_position(cursor)))
            .map(drop)
    }

    fn event(&mut self, patience: Duration) -> io::Result<Option<Event>> {
        event::poll(patience)?.then(event::read).transpose()
    }

    fn lend(&mut self, borrower: &mut dyn FnMut()) -> io::Result<()> {
        give_back();
        borrower();
        take()?;
        // Resizing forgets what was on the screen.
        self.0.resize(self.size()?)
    }
}
