//! Where a grammar gave up and what it had hoped for, in the user's words. Both front ends build on it.

use std::ops::Range;

use pest::{
    RuleType,
    error::{Error, ErrorVariant, InputLocation},
    iterators::{Pair, Pairs},
};

use super::{Diagnostic, clean::CleanText};

pub struct Failure<R> {
    pub at: usize,
    pub expected: Vec<R>,
    /// The parser ran out of stack.
    pub too_deep: bool,
}

impl<R: RuleType> From<Error<R>> for Failure<R> {
    fn from(error: Error<R>) -> Failure<R> {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        match error.variant {
            ErrorVariant::ParsingError { positives, .. } => Failure { at, expected: positives, too_deep: false },
            ErrorVariant::CustomError { .. } => Failure { at, expected: Vec::new(), too_deep: true },
        }
    }
}

impl<R: RuleType> Failure<R> {
    pub fn expects(&self, rule: R) -> bool {
        self.expected.contains(&rule)
    }

    /// "expected A or B, but found C", from the words that `describe` has for the rules.
    pub fn plainly(&self, text: &CleanText, describe: impl Fn(R) -> Option<&'static str>) -> Diagnostic {
        let mut wanted: Vec<&str> = self.expected.iter().filter_map(|&rule| describe(rule)).collect();
        wanted.sort_by_key(|words| (words.starts_with('`'), *words));
        wanted.dedup();
        let found = word_at(text.as_str(), self.at);
        let what = match &text.as_str()[found.clone()] {
            "" => "the text ends here".to_owned(),
            word => format!("found {}", quoted(word)),
        };
        let message = match wanted.split_last() {
            None => format!("{what}, which cannot stand here"),
            Some((only, [])) => format!("expected {only}, but {what}"),
            Some((last, others)) => format!("expected {} or {last}, but {what}", others.join(", ")),
        };
        Diagnostic::error(text.span(found), message)
    }
}

pub fn is_word_part(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || matches!(c, '_' | '\'' | '₀'..='₉' | '\u{300}'..='\u{337}')
}

/// The word or sign at `at`. At the end of the text it is empty, and stands just after the last word.
pub fn word_at(text: &str, at: usize) -> Range<usize> {
    let at = text.len() - text[at..].trim_start().len();
    let rest = &text[at..];
    let length = match rest.chars().next() {
        None => return text.trim_end().len()..text.trim_end().len(),
        Some(c) if is_word_part(c) => rest.find(|c| !is_word_part(c)).unwrap_or(rest.len()),
        Some(_) if rest.starts_with(":=") || rest.starts_with("==") => 2,
        Some(c) => c.len_utf8(),
    };
    at..at + length
}

/// The word or sign that ends before `at`.
pub fn word_before(text: &str, at: usize) -> Range<usize> {
    let before = text[..at].trim_end();
    let start = before.trim_end_matches(is_word_part).len();
    let last = before.char_indices().next_back().map_or(0, |(at, _)| at);
    start.min(last)..before.len()
}

/// A piece of the user's text for a message: in backquotes, short, and with nothing invisible.
pub fn quoted(word: &str) -> String {
    match word.chars().next() {
        Some(c) if c.is_control() => format!("the character U+{:04X}", c as u32),
        _ if word.chars().nth(40).is_some() => format!("`{}…`", word.chars().take(40).collect::<String>()),
        _ => format!("`{word}`"),
    }
}

/// The children of a piece that pest matched, taken by their kind.
pub trait Children<'i, R> {
    /// The next child of this kind; those before it are passed over.
    fn child(&mut self, rule: R) -> Result<Pair<'i, R>, Diagnostic>;

    /// The next child of any kind.
    fn any_child(&mut self) -> Result<Pair<'i, R>, Diagnostic>;
}

impl<'i, R: RuleType> Children<'i, R> for Pairs<'i, R> {
    fn child(&mut self, rule: R) -> Result<Pair<'i, R>, Diagnostic> {
        self.find(|pair| pair.as_rule() == rule).ok_or_else(grammar_mismatch)
    }

    fn any_child(&mut self) -> Result<Pair<'i, R>, Diagnostic> {
        self.next().ok_or_else(grammar_mismatch)
    }
}

pub fn grammar_mismatch() -> Diagnostic {
    Diagnostic::unplaced("this program was parsed but could not be understood, which is a fault in impdb")
}
