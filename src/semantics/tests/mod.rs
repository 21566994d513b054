mod core;
mod extensions;
mod theorems;

use super::Semantics;
use crate::testing::{load, straight_run};

/// Each step's derivation, from its conclusion to its axiom: `Seq/:= while`.
fn rules_of(text: &str, semantics: Semantics) -> String {
    let (exe, start) = load(text, semantics);
    let steps = straight_run(&exe, start, 1000).0.into_iter().filter_map(|config| config.last);
    steps
        .map(|step| step.chain().iter().map(|rule| rule.id()).collect::<Vec<_>>().join("/"))
        .collect::<Vec<_>>()
        .join(" ")
}
