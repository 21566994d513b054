//! The values of options.

use std::{ffi::OsStr, time::Duration};

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};

use crate::{
    analysis::starts::Range,
    debugger::{name_and_rest, samples::SAMPLES},
    state::{Tape, parse_integer},
};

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
