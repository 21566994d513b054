//! The past of one variable: its assignments, and its values over the run.

use super::{Debugger, Reply, query::Query, timeline::Interrupted};
use crate::{
    semantics::{Control, Host, Observer, Transition, Unobserved},
    state::{Place, State, Value},
    syntax::{Diagnostic, Var},
};

const RECENT: usize = 20;
const SAMPLES: u64 = 240;
/// Up to this length a run is replayed for its samples. A longer one is sampled at its checkpoints.
const REPLAYED: u64 = 1 << 23;

#[derive(Clone, Debug, PartialEq)]
pub struct History {
    pub name: String,
    /// The latest assignments up to the cursor, the last first: the step after each, and the value.
    pub recent: Vec<(u64, Value)>,
    /// Values at evenly spaced steps of the run as far as it is known.
    pub samples: Vec<(u64, Option<Value>)>,
}

/// Collects the assignments to a place. Those to a local count only in the call at `depth`.
struct Assignments {
    place: Place,
    depth: usize,
    is_parameter: bool,
    /// The transition that led here, and how deep it was taken.
    last: Option<(Transition, usize)>,
    now: usize,
    found: Vec<(u64, Value)>,
    /// The call was entered in this stretch, so nothing earlier is about this variable.
    entered: bool,
}

impl Observer for Assignments {
    fn before(&mut self, step: u64, state: &State, _: &impl Control) -> bool {
        self.now = state.calls.len();
        let Some((transition, earlier)) = self.last else { return false };
        let (rule, is_local) = (transition.rule.info(), matches!(self.place, Place::Var(Var::Local(_))));
        let enters = is_local && earlier < self.depth && self.now >= self.depth;
        if enters {
            self.found.clear();
            self.entered = true;
        }
        let in_this_call = !is_local || self.depth == if rule.throws { self.now } else { earlier };
        if (enters && self.is_parameter) || (rule.assigns && state.written == Some(self.place) && in_this_call) {
            if self.found.len() == 2 * RECENT {
                self.found.drain(..RECENT);
            }
            self.found.push((step, state.at(self.place).clone()));
        }
        false
    }

    fn after(&mut self, _: u64, transition: Transition) -> bool {
        self.last = Some((transition, self.now));
        false
    }
}

impl Debugger {
    /// The place that a name has at the cursor.
    pub(super) fn locate(&self, name: &str) -> Result<Place, Diagnostic> {
        Query::of_known_names(name, &self.timeline.exe)?.place(&self.here.state).map_err(Diagnostic::unplaced)
    }

    /// The last `count` assignments up to the cursor, the last first.
    fn assignments(
        &mut self,
        place: Place,
        count: usize,
        host: &mut dyn Host,
    ) -> Result<Vec<(u64, Value)>, Interrupted> {
        let (state, program) = (&self.here.state, self.timeline.exe.program());
        let parameters = state.scope().map_or(0, |function| program[function].parameters);
        let is_parameter = matches!(place, Place::Var(Var::Local(slot)) if (slot as usize) < parameters);
        let (depth, mut all) = (state.calls.len(), Vec::new());
        self.timeline.search_back(0, self.here.step + 1, host, |timeline, mut config, before, host| {
            let mut seen =
                Assignments { place, depth, is_parameter, last: None, now: 0, found: Vec::new(), entered: false };
            timeline.replay(&mut config, before - 1, &mut seen, host)?;
            config.show(&mut seen);
            all.extend(seen.found.into_iter().rev());
            Ok((seen.entered || all.len() >= count).then_some(()))
        })?;
        all.truncate(count);
        Ok(all)
    }

    pub(super) fn last(&mut self, name: &str, place: Place, host: &mut dyn Host) -> Result<Reply, Interrupted> {
        match self.assignments(place, 1, host)?.first() {
            Some(&(step, _)) => self.goto(step, host),
            None => Ok(Reply::Notice(format!("nothing has assigned `{name}` up to this step"))),
        }
    }

    pub(super) fn history(&mut self, name: &str, host: &mut dyn Host) -> Result<Reply, Diagnostic> {
        let (query, place) = (Query::of_known_names(name, &self.timeline.exe)?, self.locate(name)?);
        let history = self.assignments(place, RECENT, host).and_then(|recent| {
            Ok(Reply::History(History { name: query.text.clone(), recent, samples: self.samples(&query, host)? }))
        });
        Ok(history.unwrap_or(Reply::Interrupted))
    }

    fn samples(&mut self, query: &Query, host: &mut dyn Host) -> Result<Vec<(u64, Option<Value>)>, Interrupted> {
        self.look_ahead(&mut super::Glance::default());
        let length = self.timeline.known();
        let count = SAMPLES.min(length);
        let mut config = self.timeline.checkpoint(0).clone();
        let mut samples = Vec::new();
        for sample in 0..=count {
            let step = (u128::from(length) * u128::from(sample) / u128::from(count.max(1))) as u64;
            if length <= REPLAYED {
                self.timeline.replay(&mut config, step, &mut Unobserved, host)?;
            }
            let nearest = if length <= REPLAYED { &config } else { self.timeline.checkpoint(step) };
            let is_set = query.place(&nearest.state).is_ok_and(|place| *nearest.state.at(place) != Value::Unset);
            samples.push((nearest.step, query.value(&nearest.state).filter(|_| is_set)));
        }
        samples.dedup_by_key(|&mut (step, _)| step);
        Ok(samples)
    }
}
