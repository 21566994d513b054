//! A denotation, and the table of approximants.

use crate::{
    render::{
        json::{Env, Status},
        text::denotation::{Approximants, defined},
    },
    semantics::{Outcome, compare::denotational_reason, denotational::Denotation},
    syntax::Program,
};
use serde::Serialize;
use serde_json::json;

pub fn as_json(denotation: &Denotation, outcome: &Outcome, program: &Program) -> serde_json::Value {
    #[derive(Serialize)]
    struct Json<'a> {
        #[serde(flatten)]
        status: Status,
        env: Option<Env<'a>>,
        iterate: Option<u64>,
    }
    let (status, end) =
        (Status::because(outcome, denotational_reason(outcome, program)), defined(denotation, u64::MAX));
    json!(Json { status, env: end.map(|state| Env::of(state, program)), iterate: end.map(|_| denotation.iterate) })
}

impl Approximants<'_> {
    pub fn as_json(&self) -> impl Serialize {
        #[derive(Serialize)]
        struct Json<'a> {
            states: Vec<Env<'a>>,
            iterates: Vec<Vec<Option<Env<'a>>>>,
        }
        let env = |state| Env::of(state, self.program);
        let row = |n| self.columns.iter().map(|(_, denotation)| defined(denotation, n).map(env)).collect();
        Json {
            states: self.columns.iter().map(|(start, _)| env(start)).collect(),
            iterates: (0..=self.last).map(row).collect(),
        }
    }
}
