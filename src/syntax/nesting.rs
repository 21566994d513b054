//! The limits on the shape and the length of a text, which keep the stack and the memory of the parser bounded.

use pest::{RuleType, Token, iterators::Pairs};

use super::{Diagnostic, Span, clean::CleanText};

pub const MAX_NESTING: usize = 1_000;
pub const MAX_OPERATORS: usize = 50_000;

/// What a rule of a grammar counts toward.
pub enum Weight {
    Command,
    Expression,
    Operator,
    Nothing,
}

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("the program is nested deeper than the limit of {MAX_NESTING} levels"))
}

/// Refuses brackets that are nested too deeply, before the parser has to climb into them.
pub fn check_brackets(text: &CleanText, brackets: impl Iterator<Item = (usize, char)>) -> Result<(), Diagnostic> {
    let mut depth = 0usize;
    for (at, bracket) in brackets {
        depth = if "([{".contains(bracket) { depth + 1 } else { depth.saturating_sub(1) };
        if depth > MAX_NESTING {
            return Err(too_deep(text.span(at..at + 1)));
        }
    }
    Ok(())
}

/// Checks what was parsed, in one flat pass. Nesting too deep to get this far trips pest's own guard.
pub fn check<R: RuleType>(text: &CleanText, pairs: Pairs<R>, weight: impl Fn(R) -> Weight) -> Result<(), Diagnostic> {
    let (mut depth, mut expressions, mut operators) = (0, 0, 0);
    for token in pairs.tokens() {
        match token {
            Token::Start { rule, pos } => {
                match weight(rule) {
                    Weight::Command => depth += 1,
                    Weight::Expression => expressions += 1,
                    Weight::Operator => operators += 1,
                    Weight::Nothing => continue,
                }
                let here = || text.span(pos.pos()..pos.pos());
                if depth + expressions > MAX_NESTING {
                    return Err(too_deep(here()));
                }
                if operators > MAX_OPERATORS {
                    let message = format!(
                        "this expression is longer, or nested deeper, than the limit of {MAX_OPERATORS} operators"
                    );
                    return Err(Diagnostic::error(here(), message));
                }
            }
            Token::End { rule, .. } => match weight(rule) {
                Weight::Command => depth -= 1,
                Weight::Expression => {
                    expressions -= 1;
                    if expressions == 0 {
                        operators = 0;
                    }
                }
                Weight::Operator | Weight::Nothing => {}
            },
        }
    }
    Ok(())
}

/// Refuses a text that would take the parser too much memory: it needs up to 280 bytes for each word or sign.
pub fn check_length(text: &CleanText) -> Result<(), Diagnostic> {
    const MAX_WORDS: usize = 4 << 20;
    let mut in_word = false;
    let starts_one =
        |&c: &char| !(std::mem::replace(&mut in_word, c.is_alphanumeric()) && c.is_alphanumeric() || c.is_whitespace());
    if text.as_str().chars().filter(starts_one).count() > MAX_WORDS {
        return Err(Diagnostic::unplaced(format!(
            "the program is longer than the limit of {MAX_WORDS} words and signs"
        )));
    }
    Ok(())
}
