//! The values of options.

use std::{ffi::OsStr, time::Duration};

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};

use crate::{
    analysis::starts::{Range, Start},
    debugger::{parse_value, samples::SAMPLES},
    state::{Tape, parse_integer},
    syntax::variable_name,
};

/// Names with the text of their values, which has been checked.
#[derive(Clone)]
pub struct Assignments(Vec<(String, String)>);

impl Assignments {
    pub fn values(&self) -> Start {
        self.0.iter().filter_map(|(name, text)| Some((name.clone(), parse_value(text)?))).collect()
    }
}

/// Offers the samples to a shell's completion. It takes any name: a wrong one gets a better message later.
#[derive(Clone)]
pub struct SampleName;

impl TypedValueParser for SampleName {
    type Value = String;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(SAMPLES.iter().map(|sample| PossibleValue::new(sample.name()))))
    }
}

fn name_and_rest<'a>(text: &'a str, example: &str) -> Result<(String, &'a str), String> {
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

/// `x=0..3`
pub fn range(text: &str) -> Result<Range, String> {
    let (name, rest) = name_and_rest(text, "x=0..3")?;
    let (first, last) = rest.split_once("..").unwrap_or((rest, rest));
    let end = |word: &str| {
        parse_integer(word.trim()).and_then(|n| n.integer()).ok_or_else(|| format!("`{word}` is not an integer"))
    };
    let (first, last) = (end(first)?, end(last)?);
    if last < first {
        return Err(format!("the range is empty, as {last} is less than {first}"));
    }
    Ok(Range { name, count: u64::try_from(last - &first + 1).unwrap_or(u64::MAX), first })
}

pub fn input(text: &str) -> Result<String, String> {
    Tape::parse_input(text).map(|_| text.to_owned()).map_err(|word| format!("`{word}` is not an integer"))
}

pub fn count(text: &str) -> Result<u64, String> {
    text.replace(['_', ','], "").parse().map_err(|_| "write a whole number from 0 to 2^64 - 1".to_owned())
}

pub fn limit(text: &str) -> Result<u64, String> {
    if text == "none" { Ok(u64::MAX) } else { count(text).map_err(|error| error + ", or `none`") }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    const LONGEST: f64 = 1e6;
    let seconds =
        text.parse().ok().filter(|&seconds: &f64| seconds > 0.0).ok_or("write a number of seconds above 0")?;
    Ok(Duration::from_secs_f64(f64::min(seconds, LONGEST)))
}
