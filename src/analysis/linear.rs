//! Linear forms over the variables that a loop changes, and how far one turn of the loop moves them.

use std::collections::BTreeMap;

use super::effects::{Effects, Footprint};
use crate::syntax::{BinaryOp, Command, CommandId, Expr, ExprId, Program, UnaryOp, Var};

/// Σ coefficient · variable + constant. Numbers that do not fit end the analysis.
#[derive(Clone, Default)]
pub struct Linear {
    pub terms: BTreeMap<Var, i128>,
    /// `None` for a part that is unknown but stays the same on every turn.
    pub constant: Option<i128>,
}

impl Linear {
    /// `None` if the expression is not linear in what `body` changes.
    pub fn of(program: &Program, id: ExprId, body: &Footprint) -> Option<Linear> {
        let of = |id| Linear::of(program, id, body);
        let linear = match program[id] {
            Expr::Int(ref n) => Some(Linear { constant: i128::try_from(n).ok(), ..Linear::default() }),
            Expr::Var(var) if body.writes.contains(&var) => {
                Some(Linear { terms: [(var, 1)].into(), constant: Some(0) })
            }
            Expr::Unary(UnaryOp::Neg, operand) => return of(operand)?.times(-1),
            Expr::Binary(BinaryOp::Add, left, right) => return of(left)?.plus(of(right)?),
            Expr::Binary(BinaryOp::Sub, left, right) => return of(left)?.plus(of(right)?.times(-1)?),
            Expr::Binary(BinaryOp::Mul, left, right) => {
                let (left, right) = (of(left)?, of(right)?);
                return match (left.number(), right.number()) {
                    (Some(factor), _) => right.times(factor),
                    (_, Some(factor)) => left.times(factor),
                    _ => (left.terms.is_empty() && right.terms.is_empty()).then(Linear::default),
                };
            }
            // An array keeps its length, and a list keeps it when an item is replaced.
            Expr::Unary(UnaryOp::Length, operand) if matches!(program[operand], Expr::Var(var) if !body.assigns.contains(&var)) => {
                Some(Linear::default())
            }
            _ => None,
        };
        linear.or_else(|| {
            (!program.has_effects(id) && !body.disturbs(&Footprint::of_expr(program, id))).then(Linear::default)
        })
    }

    pub fn number(&self) -> Option<i128> {
        self.constant.filter(|_| self.terms.is_empty())
    }

    pub fn times(mut self, factor: i128) -> Option<Linear> {
        for coefficient in self.terms.values_mut().chain(&mut self.constant) {
            *coefficient = coefficient.checked_mul(factor)?;
        }
        Some(self)
    }

    pub fn plus(mut self, other: Linear) -> Option<Linear> {
        for (var, coefficient) in other.terms {
            let sum = self.terms.entry(var).or_default();
            *sum = sum.checked_add(coefficient)?;
        }
        self.terms.retain(|_, coefficient| *coefficient != 0);
        self.constant = self.constant.zip(other.constant).and_then(|(a, b)| a.checked_add(b));
        Some(self)
    }
}

/// The least and the most that something changes by. `None` is no bound.
#[derive(Clone, Copy, PartialEq)]
pub struct Drift {
    pub least: Option<i128>,
    pub most: Option<i128>,
}

impl Drift {
    const NONE: Drift = Drift::exactly(0);
    const ANY: Drift = Drift { least: None, most: None };

    pub const fn exactly(change: i128) -> Drift {
        Drift { least: Some(change), most: Some(change) }
    }

    fn then(self, next: Drift) -> Drift {
        let sum = |a: Option<i128>, b: Option<i128>| a?.checked_add(b?);
        Drift { least: sum(self.least, next.least), most: sum(self.most, next.most) }
    }

    fn or(self, other: Drift) -> Drift {
        Drift { least: self.least.min(other.least), most: self.most.zip(other.most).map(|(a, b)| a.max(b)) }
    }

    /// Any number of times, none included.
    fn repeated(self) -> Drift {
        Drift {
            least: self.least.filter(|&least| least >= 0).map(|_| 0),
            most: self.most.filter(|&most| most <= 0).map(|_| 0),
        }
    }
}

pub struct Measure<'a> {
    pub program: &'a Program,
    pub effects: &'a Effects,
    pub body: &'a Footprint,
    pub form: &'a Linear,
}

impl Measure<'_> {
    fn is_touched_by(&self, footprint: &Footprint) -> bool {
        self.form.terms.keys().any(|var| footprint.writes.contains(var))
    }

    /// How a command that comes to its end changes the form.
    pub fn drift(&self, id: CommandId) -> Drift {
        self.program.sequence(id).map(|id| self.single(id)).fold(Drift::NONE, Drift::then)
    }

    fn single(&self, id: CommandId) -> Drift {
        let (program, command) = (self.program, &self.program[id]);
        let touches = |&operand: &ExprId| {
            program.has_effects(operand)
                && self.is_touched_by(&self.effects.with_calls(Footprint::of_expr(program, operand)))
        };
        match *command {
            _ if command.operands().iter().any(touches) => Drift::ANY,
            Command::Assign(var, value) | Command::Update(var, value, _) if self.form.terms.contains_key(&var) => {
                let old = Linear { terms: [(var, -1)].into(), constant: Some(0) };
                let change = Linear::of(program, value, self.body).and_then(|new| new.plus(old)?.number());
                change.and_then(|change| change.checked_mul(self.form.terms[&var])).map_or(Drift::ANY, Drift::exactly)
            }
            Command::If(_, yes, no) => self.drift(yes).or(self.drift(no)),
            Command::While(_, body) => self.drift(body).repeated(),
            Command::For { counter, body, .. } if !self.form.terms.contains_key(&counter) => {
                self.drift(body).repeated()
            }
            Command::Seq(..) | Command::Block(_) | Command::CFor { .. } => {
                command.parts().into_iter().map(|part| self.drift(part)).fold(Drift::NONE, Drift::then)
            }
            _ if self.is_touched_by(&self.effects.of_command(program, id)) => Drift::ANY,
            _ => Drift::NONE,
        }
    }
}
