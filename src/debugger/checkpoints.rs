//! Copies of configurations along a run, under a budget: few far from the cursor, and more near it.

use std::collections::BTreeMap;

use crate::semantics::Configuration;

const MAX_COUNT: usize = 8192;
const MAX_BYTES: u64 = 160 << 20;
/// In plain steps: under a millisecond of replay.
const LEAST_GAP: u64 = 1 << 17;
/// How many of those just before the cursor outlive a thinning.
const NEAR: usize = 2;

pub struct Checkpoints {
    start: Configuration,
    later: BTreeMap<u64, Configuration>,
    /// What each costs beyond the one before it, in all.
    bytes: u64,
}

impl Checkpoints {
    pub fn new(start: Configuration) -> Checkpoints {
        Checkpoints { start, later: BTreeMap::new(), bytes: 0 }
    }

    /// The last one at or before `step`.
    pub fn up_to(&self, step: u64) -> &Configuration {
        self.later.range(..=step).next_back().map_or(&self.start, |(_, checkpoint)| checkpoint)
    }

    /// Keeps a copy if replaying from the last one would cost more than copying does.
    pub fn offer(&mut self, config: &Configuration) {
        let previous = self.up_to(config.step);
        let gap = config.clock().saturating_sub(previous.clock());
        if gap >= LEAST_GAP && gap >= 2 * config.bytes_beyond(previous) {
            self.keep(config);
        }
    }

    pub fn keep(&mut self, config: &Configuration) {
        let previous = self.up_to(config.step);
        let bytes = config.bytes_beyond(previous);
        if previous.step == config.step || bytes > MAX_BYTES / 2 {
            return;
        }
        while self.later.len() >= MAX_COUNT || self.bytes + bytes > MAX_BYTES {
            self.thin(config.step);
        }
        self.later.insert(config.step, config.clone());
        self.bytes += bytes;
    }

    /// Forgets the future of a configuration that has been edited.
    pub fn restart_at(&mut self, config: &Configuration) {
        self.later.split_off(&config.step);
        self.reweigh();
        if config.step == 0 {
            self.start = config.clone();
        }
    }

    /// Drops a quarter or more, and always at least one, so that those that stay are evenly spaced.
    fn thin(&mut self, cursor: u64) {
        let count = self.later.len();
        let near = if count > 2 * NEAR { NEAR } else { 0 };
        let near: Vec<u64> = self.later.range(..=cursor).rev().take(near).map(|(&step, _)| step).collect();
        let length = self.later.last_key_value().map_or(0, |(_, last)| last.clock());
        // With powers of two, what one thinning keeps lies on the grid of the next.
        let spacing = (length / (count as u64 * 3 / 4).max(1) + 1).next_power_of_two();
        let mut stretch = 0;
        self.later.retain(|step, checkpoint| {
            let own = checkpoint.clock() / spacing;
            std::mem::replace(&mut stretch, own) != own || near.contains(step)
        });
        if self.later.len() == count {
            self.later.pop_first();
        }
        self.reweigh();
    }

    fn reweigh(&mut self) {
        let earlier = std::iter::once(&self.start).chain(self.later.values());
        self.bytes =
            self.later.values().zip(earlier).map(|(checkpoint, previous)| checkpoint.bytes_beyond(previous)).sum();
    }
}
