//! Decides an implication by asking a solver.

use dashu_int::IBig;

use super::{
    assertion::{Assertion, Definitions, Goal, Truth},
    smt::{Query, application, numeral},
    term::{Model, Term},
};
use crate::syntax::{BinaryOp, UnaryOp};

pub trait Solver {
    /// What the solver prints for an SMT-LIB script, or why there is nothing.
    fn ask(&mut self, script: &str) -> Result<String, String>;
}

#[derive(Clone, Debug, PartialEq)]
pub enum Decision {
    Valid,
    /// False in this state, where this goal fails.
    False(Model, Option<Goal>),
    Undecided(String),
}

/// How often a model that is wrong about `n!` or `a ^ n` is corrected.
const ROUNDS: usize = 32;

pub fn decide(
    hypothesis: &Assertion,
    conclusion: &Assertion,
    definitions: &Definitions,
    solver: &mut dyn Solver,
) -> Decision {
    let (query, mut facts) = (Query::new(hypothesis, conclusion, definitions), Vec::new());
    for _ in 0..ROUNDS {
        let wanted = query.variables.len() + query.applications.iter().map(Vec::len).sum::<usize>();
        let values = match solver
            .ask(&(query.script(&facts) + &query.request_for_values()))
            .and_then(|reply| read_reply(&reply, wanted))
        {
            Ok(Some(values)) => values,
            Ok(None) => return Decision::Valid,
            Err(cause) => return Decision::Undecided(cause),
        };
        let mut values = values.into_iter();
        let model: Model = query.variables.iter().cloned().zip(values.by_ref()).collect();
        let truth = match (definitions.judge(hypothesis, &model), definitions.judge(conclusion, &model)) {
            (Truth::True, Truth::False(goal)) => return Decision::False(model, goal),
            (Truth::False(_), _) => Truth::True,
            (_, truth) => truth,
        };
        let (known, mut all_right) = (facts.len(), !query.is_loose);
        for arguments in &query.applications {
            match true_value(values.by_ref().take(arguments.len()).collect()) {
                Some(fact) if !facts.contains(&fact) => facts.push(fact),
                Some(_) => {}
                None => all_right = false,
            }
        }
        // What cannot be evaluated is false on the solver's word, once it has been told the values that it used.
        match truth {
            _ if facts.len() > known => {}
            Truth::False(goal) if all_right => return Decision::False(model, goal),
            Truth::Unknown if all_right => return Decision::False(model, None),
            _ => break,
        }
    }
    Decision::Undecided(
        "the solver finds only models that do not hold up; `!` and `^` may need an induction".to_owned(),
    )
}

fn true_value(arguments: Vec<IBig>) -> Option<String> {
    let term = match &arguments[..] {
        [n] => Term::Unary(UnaryOp::Factorial, Term::Int(n.clone()).into()),
        [a, n] => Term::Int(a.clone()).binary(BinaryOp::Pow, Term::Int(n.clone())),
        _ => return None,
    };
    let arguments: Vec<String> = arguments.iter().map(numeral).collect();
    Some(format!("(assert (= {} {}))", application(&arguments), numeral(&term.value(&Model::new())?)))
}

/// `None` for `unsat`; for `sat`, the values that were asked for.
fn read_reply(reply: &str, wanted: usize) -> Result<Option<Vec<IBig>>, String> {
    let (verdict, rest) = reply.trim_start().split_once('\n').unwrap_or((reply, ""));
    match verdict.trim() {
        "unsat" => Ok(None),
        "sat" => read_values(rest)
            .filter(|values| values.len() == wanted)
            .map(Some)
            .ok_or_else(|| "the solver's model could not be read".to_owned()),
        "unknown" => Err("the solver answered `unknown`".to_owned()),
        "timeout" => Err("the solver ran out of time; `--timeout` gives it more".to_owned()),
        "" => Err("the solver ended without an answer".to_owned()),
        other => Err(format!("the solver answered `{}`", other.chars().take(200).collect::<String>())),
    }
}

/// From `((term 3) (term (- 4)))`. Symbols hold no spaces or brackets, so they need no care.
fn read_values(text: &str) -> Option<Vec<IBig>> {
    let spaced = text.replace('(', " ( ").replace(')', " ) ");
    let tokens: Vec<&str> = spaced.split_whitespace().collect();
    let (mut values, mut depth) = (Vec::new(), 0);
    for (at, &token) in tokens.iter().enumerate() {
        depth += i32::from(token == "(") - i32::from(token == ")");
        if token == ")" && depth == 1 {
            values.push(match tokens[..at] {
                [.., "(", "-", digits, ")"] => -digits.parse::<IBig>().ok()?,
                [.., digits] => digits.parse().ok()?,
                [] => return None,
            });
        }
    }
    Some(values)
}
