//! The front end for Pseudo-Pascal: `pascal.pest`, then the tree, with names and types checked on the way.

mod builder;
mod errors;
mod expressions;

use std::ops::Range;

use pest::Parser;

use super::{
    Diagnostic, Program, Reading, Severity,
    clean::CleanText,
    expected::{Failure, word_at},
    nesting::{self, Weight},
};

#[derive(pest_derive::Parser)]
#[grammar = "../pascal.pest"]
struct Grammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

pub fn parse(mut text: CleanText, reading: &Reading) -> Result<Program, Vec<Diagnostic>> {
    let unclosed =
        |at| vec![Diagnostic::error(text.span(at..at + 1), "this comment is never closed").label("no `}` matches it")];
    let comments = comments(text.as_str()).map_err(unclosed)?;
    let comments = text.blank(comments);
    let brackets = text.as_str().char_indices().filter(|(_, c)| "()[]".contains(*c));
    nesting::check_brackets(&text, brackets)
        .and_then(|()| nesting::check_length(&text))
        .map_err(|error| vec![error])?;
    let pairs = Grammar::parse(Rule::program, text.as_str())
        .map_err(|error| vec![errors::explain(&text, &Failure::from(error))])?;
    nesting::check(&text, pairs.clone(), weight).map_err(|error| vec![error])?;
    let is_static = |error| Diagnostic { severity: Severity::StaticError, ..error };
    let mut program = builder::build(&text, pairs, reading)
        .map_err(|errors| errors.into_iter().map(is_static).collect::<Vec<_>>())?;
    program.comments = comments;
    Ok(program)
}

/// Whether the first word outside comments is `program`, and is not a variable that IMP assigns.
pub fn has_its_form(text: &str) -> bool {
    let mut depth = 0usize;
    let outside: String = text
        .chars()
        .map(|c| {
            let before = depth;
            depth = (depth + usize::from(c == '{')).saturating_sub(usize::from(c == '}'));
            if before == 0 && depth == 0 { c } else { ' ' }
        })
        .collect();
    let first = word_at(&outside, 0);
    let second = word_at(&outside, first.end);
    // IMP may have a first line `program Name;`, and has no last `end.`
    let last_line = outside.trim_end().lines().next_back().unwrap_or_default();
    let has_last_end =
        last_line.strip_suffix('.').is_some_and(|rest| rest.trim_end().ends_with("end") && !rest.contains("//"));
    let is_imp = outside[second.end..].trim_start().starts_with(';') && !has_last_end;
    outside[second].starts_with(char::is_alphabetic) && &outside[first] == "program" && !is_imp
}

/// The comments, which nest; or the place of one that is never closed.
fn comments(text: &str) -> Result<Vec<Range<usize>>, usize> {
    let (mut comments, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in text.char_indices() {
        match (c, depth) {
            ('{', 0) => (start, depth) = (at, 1),
            ('{', _) => depth += 1,
            ('}', 1) => {
                comments.push(start..at + 1);
                depth = 0;
            }
            ('}', 2..) => depth -= 1,
            _ => {}
        }
    }
    if depth == 0 { Ok(comments) } else { Err(start) }
}

fn weight(rule: Rule) -> Weight {
    match rule {
        Rule::instruction => Weight::Command,
        Rule::expression => Weight::Expression,
        Rule::index | Rule::negate | Rule::not | Rule::and | Rule::or => Weight::Operator,
        _ if expressions::binary(rule).is_some() => Weight::Operator,
        _ => Weight::Nothing,
    }
}
