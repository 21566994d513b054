//! Breakpoints. Each is a set of steps, the same in both directions.

use std::{fmt, rc::Rc};

use super::query::Query;
use crate::{
    semantics::{Executable, Rule},
    syntax::{CommandId, Diagnostic, Source},
};

/// A breakpoint as the user asks for it.
#[derive(Clone, Debug, PartialEq)]
pub enum Spec {
    Rule { rule: String, condition: Option<String> },
    Line { line: usize, condition: Option<String> },
    When(String),
    Watch(String),
    Assertion,
}

pub enum Trigger {
    Rule(Rule, Option<Query>),
    /// The commands that start on the line, in order.
    Line(Vec<CommandId>, Option<Query>),
    When(Query),
    Watch(Query),
    Assertion,
}

pub struct Breakpoint {
    pub id: u32,
    pub spec: Spec,
    pub trigger: Trigger,
}

impl Breakpoint {
    pub fn new(id: u32, mut spec: Spec, exe: &Rc<Executable>, source: &Source) -> Result<Breakpoint, Diagnostic> {
        let query = |text: &Option<String>| text.as_deref().map(|text| Query::new(text, exe)).transpose();
        let trigger = match &mut spec {
            Spec::Rule { rule: name, condition } => {
                let rule = find_rule(name, exe)?;
                *name = rule.id().to_owned();
                Trigger::Rule(rule, query(condition)?)
            }
            Spec::Line { line, condition } => Trigger::Line(commands_on(*line, exe, source)?, query(condition)?),
            Spec::When(condition) => Trigger::When(Query::new(condition, exe)?),
            Spec::Watch(watched) => Trigger::Watch(Query::of_known_names(watched, exe)?),
            Spec::Assertion if exe.program().annotations.is_empty() => {
                return Err(Diagnostic::unplaced("the program has no annotation to break on")
                    .help("write one, such as `assert x > 0`"));
            }
            Spec::Assertion => Trigger::Assertion,
        };
        Ok(Breakpoint { id, spec, trigger })
    }

    pub fn query(&self) -> Option<&Query> {
        match &self.trigger {
            Trigger::Rule(_, query) | Trigger::Line(_, query) => query.as_ref(),
            Trigger::When(query) | Trigger::Watch(query) => Some(query),
            Trigger::Assertion => None,
        }
    }
}

fn find_rule(name: &str, exe: &Executable) -> Result<Rule, Diagnostic> {
    exe.table().find(name).map(|rule| rule.in_notation(exe.notation)).ok_or_else(|| {
        let semantics = exe.semantics.name();
        let names = exe.rules().flat_map(|rule| [rule.info().name, rule.id()]);
        Diagnostic::unplaced(format!("the semantics `{semantics}` has no rule `{name}`"))
            .help(format!("`impdb rules --semantics {semantics}` lists them"))
            .suggest(name, names)
    })
}

fn commands_on(line: usize, exe: &Executable, source: &Source) -> Result<Vec<CommandId>, Diagnostic> {
    let (program, lines) = (exe.program(), source.line_count());
    if !(1..=lines).contains(&line) {
        return Err(Diagnostic::unplaced(format!("there is no line {line}: the program has lines 1 to {lines}")));
    }
    // The `skip` of a missing `else` is written nowhere.
    let written =
        || program.command_ids().filter(|&id| !program[id].is_sequence() && !program.command_span(id).is_empty());
    let line_of = |id| source.line_of(program.command_span(id).start);
    let commands: Vec<_> = written().filter(|&id| line_of(id) == line).collect();
    if !commands.is_empty() {
        return Ok(commands);
    }
    let error = Diagnostic::unplaced(format!("no command starts on line {line}"));
    Err(match written().map(line_of).min_by_key(|&other| (other.abs_diff(line), other < line)) {
        Some(nearest) => error.help(format!("the nearest starts on line {nearest}")),
        None => error,
    })
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (&self.trigger, &self.spec) {
            (Trigger::Rule(rule, _), _) if rule.id() == rule.info().name => write!(f, "rule {}", rule.label())?,
            (Trigger::Rule(rule, _), _) => write!(f, "rule {} {}", rule.label(), rule.info().name)?,
            (_, Spec::Line { line, .. }) => write!(f, "line {line}")?,
            (Trigger::When(query), _) => return write!(f, "when {}", query.text),
            (Trigger::Watch(query), _) => return write!(f, "watch {}", query.text),
            _ => f.write_str("a false annotation")?,
        }
        self.query().map_or(Ok(()), |condition| write!(f, " if {}", condition.text))
    }
}
