//! Breakpoints, as a batch lists them and a saved run stores them.

use serde::{Deserialize, Serialize};

use crate::debugger::{Debugger, Spec};

#[derive(Serialize, Deserialize)]
pub struct Breakpoint {
    pub id: u32,
    #[serde(flatten)]
    kind: Kind,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Kind {
    Rule { rule: String, condition: Option<String> },
    Line { line: usize, condition: Option<String> },
    When { condition: String },
    Watch { expression: String },
    Assertion,
    Choice,
}

impl Breakpoint {
    pub fn all(debugger: &Debugger) -> Vec<Breakpoint> {
        let kind = |spec| match spec {
            Spec::Rule { rule, condition } => Kind::Rule { rule, condition },
            Spec::Line { line, condition } => Kind::Line { line, condition },
            Spec::When(condition) => Kind::When { condition },
            Spec::Watch(expression) => Kind::Watch { expression },
            Spec::Assertion => Kind::Assertion,
            Spec::Choice => Kind::Choice,
        };
        debugger
            .breakpoints
            .iter()
            .map(|breakpoint| Breakpoint { id: breakpoint.id, kind: kind(breakpoint.spec.clone()) })
            .collect()
    }

    pub fn spec(&self) -> Spec {
        match self.kind.clone() {
            Kind::Rule { rule, condition } => Spec::Rule { rule, condition },
            Kind::Line { line, condition } => Spec::Line { line, condition },
            Kind::When { condition } => Spec::When(condition),
            Kind::Watch { expression } => Spec::Watch(expression),
            Kind::Assertion => Spec::Assertion,
            Kind::Choice => Spec::Choice,
        }
    }
}
