//! `play`: steps that come by themselves, at a pace.

use std::time::Duration;

/// Milliseconds between steps.
const PACES: [u64; 8] = [3000, 1500, 700, 350, 150, 60, 20, 5];

pub struct Player {
    /// When the next step is due, if it is playing.
    due: Option<Duration>,
    pace: usize,
}

impl Player {
    pub const PAUSED: Player = Player { due: None, pace: 2 };

    pub fn is_playing(&self) -> bool {
        self.due.is_some()
    }

    pub fn pause(&mut self) {
        self.due = None;
    }

    pub fn toggle(&mut self, now: Duration) {
        self.due = self.due.is_none().then_some(now);
    }

    /// Gives the new time between steps.
    pub fn change_pace(&mut self, change: isize, now: Duration) -> Duration {
        self.pace = self.pace.saturating_add_signed(change).min(PACES.len() - 1);
        self.due = self.due.map(|due| due.min(now + self.interval()));
        self.interval()
    }

    fn interval(&self) -> Duration {
        Duration::from_millis(PACES[self.pace])
    }

    pub fn time_to_next(&self, now: Duration) -> Option<Duration> {
        self.due.map(|due| due.saturating_sub(now))
    }

    /// Whether a step is due. If so, the next is set.
    pub fn take_beat(&mut self, now: Duration) -> bool {
        let is_due = self.due.is_some_and(|due| due <= now);
        self.due = if is_due { Some(now + self.interval()) } else { self.due };
        is_due
    }
}
