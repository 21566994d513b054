//! The rule table, and a file or folder for each semantics.

mod annotations;
pub mod compare;
mod configuration;
mod control;
pub mod denotational;
mod executable;
mod machine;
mod natural;
mod phrases;
pub mod rules;
mod run;
mod structural;
pub mod tree;

#[cfg(test)]
mod tests;

pub use annotations::{Monitor, Pass, Verdict};
pub use configuration::{Configuration, Looking, Observer, Pause, Unobserved};
pub use control::{Control, Evaluation, Transition};
pub use executable::{Executable, Semantics, require_core};
pub use natural::Subject;
pub use phrases::{Phrase, Spelling};
pub use rules::{Notation, Rule, RuleSet, Table};
pub use run::{Cycle, CycleFinder, Host, Outcome, Run, Unattended};
pub use structural::Level;
