//! A textbook outline has `{ I and b }` just after the `do` of `while b`. The invariant is I.

use std::collections::HashSet;

use super::{annotations::Pending, builder::Builder};
use crate::syntax::{BinaryOp, Connective, Expr, ExprId, Printer, Program, UnaryOp};

fn conjuncts(program: &Program, id: ExprId) -> Vec<ExprId> {
    let (mut pending, mut found) = (vec![id], Vec::new());
    while let Some(id) = pending.pop() {
        match program[id] {
            Expr::Logic(Connective::And, left, right) => pending.extend([right, left]),
            _ => found.push(id),
        }
    }
    found
}

/// A test in a form that its usual respellings share: `not (x = 0)`, `0 != x` and `x` are one, as are `a < b` and `b > a`.
#[derive(PartialEq, Eq, Hash)]
enum Normal {
    Equal(bool, [String; 2]),
    Less(bool, [String; 2]),
}

fn normal(program: &Program, mut id: ExprId) -> Normal {
    let mut holds = true;
    while let Expr::Unary(UnaryOp::Not, operand) = program[id] {
        (id, holds) = (operand, !holds);
    }
    let text = |id| Printer::new(program).expr(id);
    let equal = |holds, mut sides: [String; 2]| {
        sides.sort();
        Normal::Equal(holds, sides)
    };
    match program[id] {
        Expr::Binary(BinaryOp::Eq, a, b) => equal(holds, [text(a), text(b)]),
        Expr::Binary(BinaryOp::Ne, a, b) => equal(!holds, [text(a), text(b)]),
        Expr::Binary(BinaryOp::Lt, a, b) | Expr::Binary(BinaryOp::Gt, b, a) => Normal::Less(holds, [text(a), text(b)]),
        Expr::Binary(BinaryOp::Ge, a, b) | Expr::Binary(BinaryOp::Le, b, a) => Normal::Less(!holds, [text(a), text(b)]),
        _ => equal(!holds, [text(id), "0".to_owned()]),
    }
}

impl Builder<'_> {
    pub fn without_test(&mut self, mut opening: Pending, test: ExprId) -> Pending {
        opening.opening = opening.kind.is_none().then_some(opening.claim);
        let program = &self.program;
        let mut unmet: HashSet<Normal> = conjuncts(program, test).into_iter().map(|id| normal(program, id)).collect();
        let mut rest = conjuncts(program, opening.claim);
        rest.retain(|&id| !unmet.remove(&normal(program, id)));
        if opening.kind.is_some() || !unmet.is_empty() {
            return opening;
        }
        let claim = self.conjunction(&rest).unwrap_or_else(|| self.add_expr(Expr::Bool(true), opening.span));
        Pending { claim, ..opening }
    }
}
