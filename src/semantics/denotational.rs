//! Denotational semantics: ⟦c⟧ as a function on environments, composed from the meanings of the parts of c.

use super::{Host, Outcome};
use crate::{
    state::{Code, Halt, State, Tape},
    syntax::{Command, CommandId, ExprId},
};

/// A partial function on environments, applied in place. `Err` is ⊥, with what is known of why.
type Meaning<'a> = Box<dyn Fn(&mut State, &mut Application) -> Result<(), Bottom> + 'a>;

enum Bottom {
    /// Undefined in this approximant; a later one may be defined.
    SoFar,
    Because(Outcome),
}

/// The book-keeping of one application of a meaning.
struct Application<'h> {
    /// Each loop is read as Fⁿ(⊥) for this n.
    approximant: u64,
    /// The least n for which everything so far is defined.
    needed: u64,
    /// Assignments and loop turns.
    work: u64,
    max_work: u64,
    next_report: u64,
    host: &'h mut dyn Host,
}

pub struct Denotation {
    /// `None` if only the chosen approximant is undefined.
    pub outcome: Option<Outcome>,
    pub state: State,
    /// If it terminated, the first approximant that is defined.
    pub iterate: u64,
    pub work: u64,
}

/// ⟦c⟧ for a program of core IMP.
pub struct Denoted<'a>(Meaning<'a>);

impl<'a> Denoted<'a> {
    pub fn new(code: &'a Code) -> Denoted<'a> {
        Denoted(meaning(code, code.program.main))
    }

    /// Applies an approximant, or with `None` the limit of them all.
    pub fn apply(&self, mut state: State, approximant: Option<u64>, max_work: u64, host: &mut dyn Host) -> Denotation {
        let mut application = Application {
            approximant: approximant.unwrap_or(u64::MAX),
            needed: 0,
            work: 0,
            max_work,
            next_report: 0,
            host,
        };
        let outcome = match self.0(&mut state, &mut application) {
            Ok(()) => Some(Outcome::Terminated),
            Err(Bottom::Because(outcome)) => Some(outcome),
            Err(Bottom::SoFar) => None,
        };
        Denotation { outcome, state, iterate: application.needed, work: application.work }
    }
}

fn meaning(code: &Code, id: CommandId) -> Meaning<'_> {
    match code.program[id] {
        Command::Assign(x, e) => Box::new(move |state, application| {
            let value = code.value(e, state)?;
            application.count(state)?;
            state.set(x, value);
            Ok(())
        }),
        Command::Seq(..) => composition(code.program.sequence(id).map(|part| meaning(code, part)).collect()),
        Command::If(test, yes, no) => cond(code, test, meaning(code, yes), meaning(code, no)),
        Command::While(test, body) => least_fixed_point(code, test, meaning(code, body)),
        _ => Box::new(|_, _| Ok(())),
    }
}

/// ⟦cₙ⟧ ∘ … ∘ ⟦c₁⟧
fn composition(parts: Vec<Meaning>) -> Meaning {
    Box::new(move |state, application| parts.iter().try_for_each(|part| part(state, application)))
}

fn cond<'a>(code: &'a Code, test: ExprId, yes: Meaning<'a>, no: Meaning<'a>) -> Meaning<'a> {
    Box::new(
        move |state, application| {
            if code.holds(test, state)? { yes(state, application) } else { no(state, application) }
        },
    )
}

/// The limit of Fⁿ(⊥) for F(g) = cond(⟦e⟧, g ∘ ⟦c⟧, id).
///
/// Fⁿ(⊥) at ρ is ρ if the test fails there, and otherwise Fⁿ⁻¹(⊥) at ⟦c⟧ρ; so each turn peels off one F.
fn least_fixed_point<'a>(code: &'a Code, test: ExprId, body: Meaning<'a>) -> Meaning<'a> {
    /// Loops of few turns are entered often, and are not worth a copy of the environment.
    const FIRST_KEPT: u64 = 16;
    Box::new(move |state, application| {
        let mut kept = None;
        for turns in 0..application.approximant {
            if !code.holds(test, state)? {
                application.needed = application.needed.max(turns + 1);
                return Ok(());
            }
            // If ρ comes back, Fⁿ(⊥)ρ is F⁰(⊥) of something for every n.
            if let Some((_, earlier)) = kept.as_ref().filter(|(environment, _)| state.globals == *environment) {
                return Err(Bottom::Because(Outcome::Diverges { cycle: turns - earlier }));
            }
            if turns >= FIRST_KEPT && turns.is_power_of_two() {
                kept = Some((state.globals.clone(), turns));
            }
            application.count(state)?;
            body(state, application)?;
        }
        Err(Bottom::SoFar)
    })
}

impl Application<'_> {
    fn count(&mut self, state: &State) -> Result<(), Bottom> {
        if self.work >= self.max_work {
            return Err(Bottom::Because(Outcome::OutOfSteps(self.max_work)));
        }
        self.work += 1;
        let clock = self.work + state.meter.effort();
        if clock > self.next_report {
            self.next_report = clock + (1 << 18);
            if !self.host.proceed(self.work, state, &mut Tape::default()) {
                return Err(Bottom::Because(Outcome::Interrupted));
            }
        }
        Ok(())
    }
}

impl From<Halt> for Bottom {
    fn from(halt: Halt) -> Bottom {
        Outcome::of(halt).map_or(Bottom::SoFar, Bottom::Because)
    }
}
