//! Builds expressions and conditions, and checks their types.

use std::{cell::RefCell, sync::LazyLock};

use dashu_int::IBig;
use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::{
    Pair, Rule,
    builder::{BUILT_IN, Builder, Built, type_of},
};
use crate::syntax::{
    BinaryOp, Connective, Diagnostic, Effect, Expr, ExprId, Span, Type, UnaryOp, Var, clean::composed,
    expected::Children,
};

/// From loosest to tightest.
static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let left = |rule| Op::infix(rule, Assoc::Left);
    let order = left(Rule::less) | left(Rule::at_most) | left(Rule::greater) | left(Rule::at_least);
    PrattParser::new()
        .op(left(Rule::or))
        .op(left(Rule::and))
        .op(Op::prefix(Rule::not))
        .op(left(Rule::equal) | left(Rule::not_equal) | order)
        .op(left(Rule::plus) | left(Rule::minus))
        .op(left(Rule::times) | left(Rule::divide))
        .op(Op::prefix(Rule::negate))
});

pub fn binary(rule: Rule) -> Option<BinaryOp> {
    Some(match rule {
        Rule::equal => BinaryOp::Eq,
        Rule::not_equal => BinaryOp::Ne,
        Rule::less => BinaryOp::Lt,
        Rule::at_most => BinaryOp::Le,
        Rule::greater => BinaryOp::Gt,
        Rule::at_least => BinaryOp::Ge,
        Rule::plus => BinaryOp::Add,
        Rule::minus => BinaryOp::Sub,
        Rule::times => BinaryOp::Mul,
        Rule::divide => BinaryOp::Div,
        _ => return None,
    })
}

#[derive(Clone, Copy)]
pub struct Typed {
    pub id: ExprId,
    pub span: Span,
    /// `None` after an error, so that it causes no more.
    pub ty: Option<Type>,
}

impl Builder<'_> {
    pub fn condition(&mut self, pair: Pair) -> Built<ExprId> {
        let typed = self.expression(pair)?;
        self.require(typed, Some(Type::BOOLEAN))
    }

    /// An expression of the type `wanted`, which is no condition.
    pub fn value(&mut self, pair: Pair, wanted: Option<Type>) -> Built<ExprId> {
        let typed = self.expression(pair)?;
        if matches!(self.program[typed.id], Expr::Logic(..) | Expr::Unary(UnaryOp::Not, _)) {
            let error = Diagnostic::error(
                typed.span,
                "`not`, `and` and `or` may stand only in the test of an `if` or a `while`",
            );
            self.report(error.help("write `if … then b := true else b := false`"))?;
        }
        self.require(typed, wanted)
    }

    fn require(&mut self, typed: Typed, wanted: Option<Type>) -> Built<ExprId> {
        if let (Some(found), Some(wanted)) = (typed.ty, wanted)
            && found != wanted
        {
            self.report(Diagnostic::error(typed.span, format!("this has the type {found}, where {wanted} is needed")))?;
        }
        Ok(typed.id)
    }

    fn typed(&mut self, expr: Expr, span: Span, ty: Option<Type>) -> Typed {
        Typed { id: self.program.add_expr(expr, span, self.scope), span, ty }
    }

    fn faulty(&mut self, error: Diagnostic) -> Built<Typed> {
        let span = error.span.unwrap_or_default();
        self.report(error)?;
        Ok(self.typed(Expr::Bool(false), span, None))
    }

    fn expression(&mut self, pair: Pair) -> Built<Typed> {
        let builder = RefCell::new(self);
        PRECEDENCE
            .map_primary(|operand| builder.borrow_mut().operand(operand))
            .map_prefix(|sign, operand| builder.borrow_mut().prefix(&sign, operand?))
            .map_infix(|left, sign, right| builder.borrow_mut().infix(left?, &sign, right?))
            .parse(pair.into_inner())
    }

    fn prefix(&mut self, sign: &Pair, operand: Typed) -> Built<Typed> {
        let (op, ty) =
            if sign.as_rule() == Rule::not { (UnaryOp::Not, Type::BOOLEAN) } else { (UnaryOp::Neg, Type::INTEGER) };
        let id = self.require(operand, Some(ty))?;
        Ok(self.typed(Expr::Unary(op, id), self.text.span_of(sign).to(operand.span), Some(ty)))
    }

    fn infix(&mut self, left: Typed, sign: &Pair, right: Typed) -> Built<Typed> {
        let (expr, operands, result) = match binary(sign.as_rule()) {
            Some(op) if op.compares() => (Expr::Binary(op, left.id, right.id), Type::INTEGER, Type::BOOLEAN),
            Some(op) => (Expr::Binary(op, left.id, right.id), Type::INTEGER, Type::INTEGER),
            None => {
                let connective = if sign.as_rule() == Rule::and { Connective::And } else { Connective::Or };
                (Expr::Logic(connective, left.id, right.id), Type::BOOLEAN, Type::BOOLEAN)
            }
        };
        self.require(left, Some(operands))?;
        self.require(right, Some(operands))?;
        Ok(self.typed(expr, left.span.to(right.span), Some(result)))
    }

    pub fn operand(&mut self, pair: Pair) -> Built<Typed> {
        let mut parts = pair.into_inner();
        let mut operand = self.primary(parts.any_child()?)?;
        for index in parts {
            let span = operand.span.to(self.text.span_of(&index));
            let item = operand.ty.and_then(Type::item);
            if let Some(ty) = operand.ty.filter(|_| item.is_none()) {
                self.report(Diagnostic::error(
                    operand.span,
                    format!("this has the type {ty}, and only an array can be indexed"),
                ))?;
            }
            let index = self.index(index)?;
            operand = self.typed(Expr::Binary(BinaryOp::Index, operand.id, index), span, item);
        }
        Ok(operand)
    }

    fn index(&mut self, pair: Pair) -> Built<ExprId> {
        self.value(pair.into_inner().child(Rule::expression)?, Some(Type::INTEGER))
    }

    fn primary(&mut self, pair: Pair) -> Built<Typed> {
        let span = self.text.span_of(&pair);
        let mut parts = pair.clone().into_inner();
        match pair.as_rule() {
            Rule::parenthesised => Ok(Typed { span, ..self.expression(parts.child(Rule::expression)?)? }),
            Rule::truth => Ok(self.typed(Expr::Bool(pair.as_str() == "true"), span, Some(Type::BOOLEAN))),
            Rule::numeral => match u32::from_str_radix(pair.as_str(), if self.program.binary { 2 } else { 10 }) {
                Ok(n) if n <= 1 << 31 => Ok(self.typed(Expr::Int(IBig::from(n)), span, Some(Type::INTEGER))),
                _ => self.faulty(Diagnostic::error(span, "this numeral is above 2^31, so it is no 32-bit integer")),
            },
            Rule::new_array => {
                let item = type_of(parts.child(Rule::type_)?);
                let size = self.index(parts.child(Rule::index)?)?;
                Ok(self.typed(Expr::Effect(Effect::NewArray(size, Some(item))), span, Some(item.array())))
            }
            Rule::call => {
                let name = composed(parts.child(Rule::name)?.as_str());
                if matches!(name.as_str(), "write" | "writeln")
                    || self.routines.get(&name).is_some_and(|&id| self.program[id].result.is_none())
                {
                    return self
                        .faulty(Diagnostic::error(span, format!("`{name}` is a procedure, and gives no value")));
                }
                self.call(pair, &name, span)
            }
            _ => self.variable(&composed(pair.as_str()), span),
        }
    }

    fn variable(&mut self, name: &str, span: Span) -> Built<Typed> {
        if let Some(var) =
            self.locals.get(name).map(|&slot| Var::Local(slot)).or(self.program.global(name).map(Var::Global))
        {
            return Ok(self.typed(Expr::Var(var), span, self.program.variable(var, self.scope).declared));
        }
        let error = Diagnostic::error(span, format!("there is no variable named `{name}` here"));
        if self.routines.contains_key(name) || BUILT_IN.contains(&name) {
            return self.faulty(error.help(format!("to call the routine, write `{name}(…)`")));
        }
        let known = self.program.locals(self.scope).iter().chain(&self.program.globals);
        self.faulty(error.help("declare it after `var`").suggest(name, known.map(|variable| variable.name.as_str())))
    }

    pub fn call(&mut self, pair: Pair, name: &str, span: Span) -> Built<Typed> {
        if name == "readln" {
            self.arguments(pair, name, &[])?;
            return Ok(self.typed(Expr::Effect(Effect::Read), span, Some(Type::INTEGER)));
        }
        let Some(&id) = self.routines.get(name) else {
            let known = self.program.functions.iter().map(|routine| routine.name.as_str()).chain(BUILT_IN);
            return self
                .faulty(Diagnostic::error(span, format!("there is no routine named `{name}`")).suggest(name, known));
        };
        let routine = &self.program[id];
        let wanted: Vec<Type> =
            routine.locals[..routine.parameters].iter().filter_map(|local| local.declared).collect();
        let result = routine.result.and_then(|slot| routine.locals[slot as usize].declared);
        let arguments = self.arguments(pair, name, &wanted)?;
        Ok(self.typed(Expr::Effect(Effect::Call(id, arguments.into())), span, result))
    }

    pub fn arguments(&mut self, call: Pair, name: &str, wanted: &[Type]) -> Built<Vec<ExprId>> {
        let span = self.text.span_of(&call);
        let given: Vec<Pair> = call.into_inner().filter(|part| part.as_rule() == Rule::expression).collect();
        if given.len() != wanted.len() {
            self.report(Diagnostic::arity(span, name, wanted.len(), given.len()))?;
        }
        given
            .into_iter()
            .enumerate()
            .map(|(index, argument)| self.value(argument, wanted.get(index).copied()))
            .collect()
    }
}
