//! The judgements of a big-step tree, with short names for the states that they speak of.

use std::{
    collections::HashMap,
    hash::{BuildHasher, RandomState},
    rc::Rc,
};

use crate::{
    render::{
        content::{
            names::Definition,
            step::{bindings, items},
        },
        text::subscripted,
    },
    semantics::{
        Executable, Notation, Phrase, Subject,
        rules::Condition,
        tree::{Abrupt, Ending, HeapChange, Snapshot, Tree},
    },
    state::Value,
    syntax::{BinaryOp, Command, Expr, FunctionId, Language, Printer, Program, UnaryOp, Var, Variable},
};

const VALUE_WIDTH: usize = 60;

/// A judgement from its parts. One that is still open ends in `?`.
pub fn judgement(
    (subject, phrase): (&Subject, &str),
    before: &str,
    ending: Option<(&Ending, &str)>,
    program: &Program,
    notation: Notation,
) -> String {
    let result = ending.and_then(|(ending, _)| ending.result.as_deref()).map(|result| match result {
        Ok(value) => value.brief(VALUE_WIDTH),
        Err(Abrupt::Return(None)) => "return".to_owned(),
        Err(Abrupt::Return(Some(value))) => format!("return {}", value.brief(VALUE_WIDTH)),
        Err(Abrupt::Throw(value)) => format!("throw {}", value.brief(VALUE_WIDTH)),
    });
    let after = ending.map_or("?", |(_, after)| after);
    let then = |sign: &str| result.as_ref().map_or(after.to_owned(), |result| format!("{after}{sign}{result}"));
    let has_effects = |id| program.has_effects(id);
    match (subject, &result) {
        _ if program.language == Language::Pascal => format!("{before} / {phrase} → {}", then(" / ")),
        (&Subject::Expr(id), Some(result)) if has_effects(id) => format!("({phrase}, {before}) → ({result}, {after})"),
        (Subject::Expr(_), _) => format!("({phrase}, {before}) → {}", result.as_deref().unwrap_or(after)),
        _ if notation == Notation::Nielson => format!("⟨{phrase}, {before}⟩ → {}", then(", ")),
        _ => format!("{before} ⊢ {phrase} ⇒ {}", then(", ")),
    }
}

/// What the test of an `if` or a loop came to, unless a premise says so.
pub fn side_condition(tree: &Tree, index: usize, before: &str, exe: &Executable) -> Option<String> {
    let (node, program) = (&tree.nodes[index], exe.program());
    let Subject::Phrase(Phrase::Command(id)) = node.subject else { return None };
    let (Command::If(test, ..) | Command::While(test, _)) = program[id] else { return None };
    if index + 1 < tree.end(index) && matches!(tree.nodes[index + 1].subject, Subject::Expr(_)) {
        return None;
    }
    let is_boolean = match program[test] {
        Expr::Var(Var::Global(slot)) => matches!(node.before.globals[slot as usize], Value::False | Value::True),
        Expr::Var(Var::Local(slot)) => matches!(node.before.locals[slot as usize], Value::False | Value::True),
        Expr::Binary(BinaryOp::Index, ..) | Expr::Unary(UnaryOp::Head, _) => return None,
        Expr::Binary(op, ..) => op.compares(),
        ref other => matches!(other, Expr::Bool(_) | Expr::Logic(..) | Expr::Unary(UnaryOp::Not, _)),
    };
    let Some(Condition::Test { holds, .. }) = exe.table[node.rule?.0].condition else { return None };
    let result = Condition::outcome(holds, is_boolean);
    let state = if before.contains(' ') { format!("({before})") } else { before.to_owned() };
    Some(format!("⟦{}⟧{state} {result}", Printer::new(program).limit(24).expr(test)))
}

pub fn named<'a>(variables: &'a [Variable], values: &'a [Value]) -> impl Iterator<Item = (&'a str, &'a Value)> + Clone {
    variables.iter().map(|variable| variable.name.as_str()).zip(values).filter(|(_, value)| **value != Value::Unset)
}

/// Environments of one kind. Equal ones get the same name.
struct Family {
    letter: String,
    members: Vec<(Option<FunctionId>, Rc<[Value]>)>,
    by_address: HashMap<(*const Value, Option<FunctionId>), usize>,
    by_hash: HashMap<u64, Vec<usize>>,
    hasher: RandomState,
}

impl Family {
    fn new(letter: &str) -> Family {
        Family {
            letter: letter.to_owned(),
            members: Vec::new(),
            by_address: HashMap::new(),
            by_hash: HashMap::new(),
            hasher: RandomState::new(),
        }
    }

    fn name(&mut self, scope: Option<FunctionId>, values: &Rc<[Value]>) -> String {
        let number = *self.by_address.entry((values.as_ptr(), scope)).or_insert_with(|| {
            let sketch = |value: &Value| match value {
                Value::Int(n) => *n as u64,
                Value::List(list) => self.hasher.hash_one((list.len(), value.brief(VALUE_WIDTH))),
                other => self.hasher.hash_one(other.brief(VALUE_WIDTH)),
            };
            let hash = self.hasher.hash_one(values.iter().map(sketch).collect::<Vec<_>>());
            let (alike, member) = (self.by_hash.entry(hash).or_default(), (scope, Rc::clone(values)));
            alike.iter().copied().find(|&number| self.members[number] == member).unwrap_or_else(|| {
                alike.push(self.members.len());
                self.members.push(member);
                self.members.len() - 1
            })
        });
        subscripted(&self.letter, number)
    }

    /// A large environment is given by how it differs from the one before.
    fn legend<'a>(&self, variables: impl Fn(Option<FunctionId>) -> &'a [Variable]) -> Vec<Definition> {
        const SPELT_OUT: usize = 6;
        let define = |(number, (scope, values)): (usize, &(Option<FunctionId>, Rc<[Value]>))| {
            let all = named(variables(*scope), values);
            let earlier =
                number.checked_sub(1).map(|earlier| &self.members[earlier]).filter(|earlier| earlier.0 == *scope);
            let changed = earlier.filter(|_| all.clone().count() > SPELT_OUT).map(|(_, old)| {
                let changed =
                    variables(*scope).iter().zip(values.iter().zip(old.iter())).filter(|(_, (new, old))| new != old);
                changed.map(|(variable, (new, _))| (variable.name.as_str(), new)).collect::<Vec<_>>()
            });
            let meaning = match changed.filter(|changed| changed.iter().all(|(_, value)| **value != Value::Unset)) {
                Some(changed) => {
                    format!(
                        "{}[{}]",
                        subscripted(&self.letter, number - 1),
                        bindings(changed.into_iter(), usize::MAX, VALUE_WIDTH)
                    )
                }
                None => format!("{{{}}}", bindings(all, usize::MAX, VALUE_WIDTH)),
            };
            (subscripted(&self.letter, number), meaning)
        };
        self.members.iter().enumerate().map(define).collect()
    }
}

pub struct StateNames<'a> {
    program: &'a Program,
    globals: Family,
    locals: Family,
}

impl<'a> StateNames<'a> {
    pub fn new(program: &'a Program, letter: &str) -> StateNames<'a> {
        let (globals, locals) = if program.language == Language::Pascal { ("G", "E") } else { (letter, "L") };
        StateNames { program, globals: Family::new(globals), locals: Family::new(locals) }
    }

    pub fn name(&mut self, state: &Snapshot) -> String {
        let (globals, heap) = (self.globals.name(None, &state.globals), subscripted("H", state.heap as usize));
        if self.program.language == Language::Pascal {
            return format!("{globals}, {heap}, {}", self.locals.name(state.scope, &state.locals));
        }
        let locals = state.scope.map(|_| self.locals.name(state.scope, &state.locals));
        [Some(globals), locals, (state.heap > 0).then_some(heap)].into_iter().flatten().collect::<Vec<_>>().join(" + ")
    }

    pub fn legend(&self, heap_changes: &[HeapChange]) -> Vec<Definition> {
        let heap = |(number, change): (usize, &HeapChange)| {
            let entry = match change {
                HeapChange::New(address, first, length) => {
                    format!("{address} ↦ {}", items(first.iter(), *length, usize::MAX))
                }
                HeapChange::Write(address, index, value) => {
                    format!("{address}[{index}] ↦ {}", value.brief(VALUE_WIDTH))
                }
            };
            (subscripted("H", number + 1), format!("{}[{entry}]", subscripted("H", number)))
        };
        let has_heap = self.program.language == Language::Pascal || !heap_changes.is_empty();
        let mut legend = self.globals.legend(|_| &self.program.globals);
        legend.extend(has_heap.then(|| (subscripted("H", 0), "{}".to_owned())));
        legend.extend(heap_changes.iter().enumerate().map(heap));
        legend.extend(self.locals.legend(|scope| self.program.locals(scope)));
        legend
    }
}
