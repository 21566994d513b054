//! Traces, trees and rules as text, JSON, Markdown and LaTeX; the format of saved runs.

pub mod check;
pub mod compare;
pub mod denotation;
pub mod derivation;
pub mod diagnostic;
mod formula;
pub mod json;
pub mod judgement;
mod latex;
mod markdown;
mod names;
mod outline;
pub mod plot;
pub mod proof;
mod proof_latex;
pub mod reply;
pub mod rules;
pub mod saved;
pub mod step;
pub mod text;
pub mod trace;
pub mod verification;
pub mod walk;

#[cfg(test)]
mod tests;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    Markdown,
    Latex,
}

#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub format: Format,
    pub medium: text::Medium,
    /// LaTeX comes as a whole document.
    pub standalone: bool,
}
