//! Start values as they are typed.

use super::parse_value;
use crate::{analysis::starts::Start, syntax::variable_name};

/// Names with the text of their values, which has been checked.
#[derive(Clone)]
pub struct Assignments(Vec<(String, String)>);

impl Assignments {
    pub fn values(&self) -> Start {
        self.0.iter().filter_map(|(name, text)| Some((name.clone(), parse_value(text)?))).collect()
    }
}

pub fn name_and_rest<'a>(text: &'a str, example: &str) -> Result<(String, &'a str), String> {
    let (name, rest) =
        text.split_once('=').ok_or_else(|| format!("write a name, `=` and a value, as in `{example}`"))?;
    let name = name.trim_end_matches(':');
    Ok((variable_name(name).ok_or_else(|| format!("`{}` cannot be the name of a variable", name.trim()))?, rest))
}

/// `x=1,y=-2,l=[1,2]`
pub fn assignments(text: &str) -> Result<Assignments, String> {
    let mut depth = 0;
    let parts = text.split(|c| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        c == ',' && depth == 0
    });
    let assignment = |part| {
        let (name, value) = name_and_rest(part, "x=23")?;
        parse_value(value).ok_or_else(|| format!("`{}` is not an integer, `true`, `false` or a list", value.trim()))?;
        Ok((name, value.to_owned()))
    };
    parts.map(assignment).collect::<Result<_, String>>().map(Assignments)
}
