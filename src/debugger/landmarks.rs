//! What the monitor of annotations remembered at steps along a run, so that it need not start from step 0 each time.

use std::{cell::RefCell, collections::BTreeMap, rc::Rc};

use crate::semantics::Memory;

const LEAST_GAP: u64 = 1 << 19;
/// More steps for each command that is open, as a deep recursion is dear to copy.
const GAP_PER_COMMAND: u64 = 1 << 10;
const MAX_COUNT: usize = 1 << 12;

/// A handle: a scanner adds to them while the timeline that has them is stepping.
#[derive(Clone, Default)]
pub struct Landmarks(Rc<RefCell<BTreeMap<u64, Memory>>>);

impl Landmarks {
    /// The last at or before a step.
    pub fn up_to(&self, step: u64) -> (u64, Memory) {
        self.0.borrow().range(..=step).next_back().map(|(&step, memory)| (step, memory.clone())).unwrap_or_default()
    }

    pub fn offer(&self, step: u64, memory: &Memory) {
        let mut kept = self.0.borrow_mut();
        let previous = kept.range(..=step).next_back().map_or(0, |(&previous, _)| previous);
        if step - previous >= LEAST_GAP + GAP_PER_COMMAND * memory.size() as u64 {
            if kept.len() >= MAX_COUNT {
                let mut keeps = false;
                kept.retain(|_, _| {
                    keeps = !keeps;
                    keeps
                });
            }
            kept.insert(step, memory.clone());
        }
    }

    pub fn forget_from(&self, step: u64) {
        self.0.borrow_mut().split_off(&step);
    }
}
