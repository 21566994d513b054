//! Builds declarations and instructions. A static error is noted and the work goes on, so that all are reported.

use std::collections::HashMap;

use pest::iterators::Pairs;

use super::{Pair, Rule};
use crate::syntax::{
    BinaryOp, Command, CommandId, Diagnostic, Expr, Function, FunctionId, Language, Printed, Program, Reading, Shown,
    Span, Type, Variable,
    clean::{CleanText, composed},
    expected::{Children, grammar_mismatch},
};

pub type Built<T> = Result<T, Diagnostic>;

pub const BUILT_IN: [&str; 3] = ["write", "writeln", "readln"];
const MAX_ERRORS: usize = 50;

pub struct Builder<'a> {
    pub text: &'a CleanText,
    pub program: Program,
    pub scope: Option<FunctionId>,
    pub locals: HashMap<String, u32>,
    pub routines: HashMap<String, FunctionId>,
    errors: Vec<Diagnostic>,
}

pub fn build(text: &CleanText, pairs: Pairs<Rule>, reading: &Reading) -> Result<Program, Vec<Diagnostic>> {
    let program = Program::empty(Language::Pascal, reading.binary);
    let mut builder =
        Builder { text, program, scope: None, locals: HashMap::new(), routines: HashMap::new(), errors: Vec::new() };
    if let Err(error) = builder.whole(pairs) {
        builder.errors.push(error);
    }
    builder.errors.sort_by_key(|error| error.span);
    if builder.errors.is_empty() { Ok(builder.program) } else { Err(builder.errors) }
}

fn of_kind<'i>(pairs: Pairs<'i, Rule>, rule: Rule) -> impl Iterator<Item = Pair<'i>> {
    pairs.filter(move |pair| pair.as_rule() == rule)
}

pub fn type_of(pair: Pair) -> Type {
    pair.into_inner().fold(Type::INTEGER, |so_far, word| match word.as_rule() {
        Rule::array => so_far.array(),
        Rule::boolean => Type { boolean: true, ..so_far },
        _ => so_far,
    })
}

impl Builder<'_> {
    /// Notes an error; past the limit, gives it back to end the work.
    pub fn report(&mut self, error: Diagnostic) -> Built<()> {
        if self.errors.len() + 1 >= MAX_ERRORS {
            return Err(error);
        }
        self.errors.push(error);
        Ok(())
    }

    fn whole(&mut self, mut pairs: Pairs<Rule>) -> Built<()> {
        let mut globals = Vec::new();
        self.locals.clear();
        for section in of_kind(pairs.clone(), Rule::variables) {
            self.declare(section, &mut globals)?;
        }
        for global in globals {
            let slot = self.program.intern_global(&global.name);
            self.program.globals[slot as usize] = global;
        }
        for routine in of_kind(pairs.clone(), Rule::routine) {
            self.declare_routine(routine)?;
        }
        for (routine, id) in of_kind(pairs.clone(), Rule::routine).zip((0..).map(FunctionId)) {
            self.enter(Some(id));
            self.program.functions[id.0 as usize].body = self.instruction(routine.into_inner().child(Rule::block)?)?;
        }
        self.enter(None);
        self.program.main = self.instruction(pairs.child(Rule::block)?)?;
        Ok(())
    }

    fn enter(&mut self, scope: Option<FunctionId>) {
        self.scope = scope;
        self.locals = self.program.locals(scope).iter().map(|local| local.name.clone()).zip(0..).collect();
    }

    /// Adds the variables of a section. `self.locals` holds the names that its scope has so far.
    fn declare(&mut self, section: Pair, variables: &mut Vec<Variable>) -> Built<()> {
        for group in of_kind(section.into_inner(), Rule::group) {
            let declared = type_of(group.clone().into_inner().child(Rule::type_)?);
            for name in of_kind(group.into_inner(), Rule::name) {
                self.declare_one(&name, declared, variables)?;
            }
        }
        Ok(())
    }

    fn declare_one(&mut self, pair: &Pair, declared: Type, variables: &mut Vec<Variable>) -> Built<()> {
        let name = composed(pair.as_str());
        if self.locals.insert(name.clone(), variables.len() as u32).is_some() {
            self.report(Diagnostic::error(
                self.text.span_of(pair),
                format!("the variable `{name}` is declared twice"),
            ))?;
        }
        variables.push(Variable { name, declared: Some(declared) });
        Ok(())
    }

    fn declare_routine(&mut self, routine: Pair) -> Built<()> {
        let mut parts = routine.into_inner();
        let name_pair = parts.child(Rule::name)?;
        let (name, span) = (composed(name_pair.as_str()), self.text.span_of(&name_pair));
        let (mut locals, mut result) = (Vec::new(), None);
        self.locals.clear();
        self.declare(parts.child(Rule::parameters)?, &mut locals)?;
        let parameters = locals.len();
        for part in parts {
            match part.as_rule() {
                Rule::type_ => {
                    result = Some(locals.len() as u32);
                    self.declare_one(&name_pair, type_of(part), &mut locals)?;
                }
                Rule::variables => self.declare(part, &mut locals)?,
                _ => {}
            }
        }
        let id = FunctionId(self.program.functions.len() as u32);
        if BUILT_IN.contains(&name.as_str()) || self.routines.insert(name.clone(), id).is_some() {
            self.report(Diagnostic::error(span, format!("there is already a routine named `{name}`")))?;
        }
        self.program.functions.push(Function { name, span, locals, parameters, result, body: CommandId(0) });
        Ok(())
    }

    fn instruction(&mut self, pair: Pair) -> Built<CommandId> {
        let span = self.text.span_of(&pair);
        let mut parts = pair.clone().into_inner();
        let command = match pair.as_rule() {
            Rule::instruction => return self.instruction(parts.any_child()?),
            Rule::block => Command::Block(
                of_kind(parts, Rule::instruction).map(|part| self.instruction(part)).collect::<Built<_>>()?,
            ),
            Rule::conditional => {
                let test = self.condition(parts.child(Rule::expression)?)?;
                let yes = self.instruction(parts.child(Rule::instruction)?)?;
                let no = match of_kind(parts, Rule::instruction).next() {
                    Some(no) => self.instruction(no)?,
                    None => self.program.add_command(
                        Command::Block([].into()),
                        Span { start: span.end, ..span },
                        self.scope,
                    ),
                };
                Command::If(test, yes, no)
            }
            Rule::while_loop => {
                let test = self.condition(parts.child(Rule::expression)?)?;
                Command::While(test, self.instruction(parts.child(Rule::instruction)?)?)
            }
            Rule::assignment => self.assignment(parts.child(Rule::operand)?, parts.child(Rule::expression)?)?,
            Rule::call => self.procedure_call(pair, span)?,
            _ => return Err(grammar_mismatch()),
        };
        Ok(self.program.add_command(command, span, self.scope))
    }

    fn assignment(&mut self, target: Pair, value: Pair) -> Built<Command> {
        let target = self.operand(target)?;
        let value = self.value(value, target.ty)?;
        Ok(match self.program[target.id] {
            Expr::Var(var) => Command::Assign(var, value),
            Expr::Binary(BinaryOp::Index, array, index) => Command::Store { array, index, value },
            _ => {
                if target.ty.is_some() {
                    self.report(Diagnostic::error(
                        target.span,
                        "only a variable or an item of an array can be assigned",
                    ))?;
                }
                Command::Skip
            }
        })
    }

    fn procedure_call(&mut self, pair: Pair, span: Span) -> Built<Command> {
        let name = composed(pair.clone().into_inner().child(Rule::name)?.as_str());
        if name == "write" || name == "writeln" {
            let printed = |value| Printed { items: [Shown::Value(value)].into(), ends_line: name != "write" };
            let arguments = self.arguments(pair, &name, &[Type::INTEGER])?;
            return Ok(arguments.first().map_or(Command::Skip, |&value| Command::Print(printed(value))));
        }
        if name == "readln" || self.routines.get(&name).is_some_and(|&id| self.program[id].result.is_some()) {
            let error =
                Diagnostic::error(span, format!("`{name}` is a function, and cannot be used as an instruction"));
            self.report(error.help(format!("assign its result: `x := {name}(…)`")))?;
        }
        Ok(Command::Call(self.call(pair, &name, span)?.id))
    }
}
