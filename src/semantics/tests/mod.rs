mod core;
mod extensions;
mod theorems;

use super::Semantics;
use crate::testing::{load, straight_run};

/// Each step's derivation, from its conclusion to its axiom: `Seq/:= while`.
fn rules_of(text: &str, semantics: Semantics) -> String {
    let (exe, start) = load(text, semantics);
    let run = straight_run(&exe, start, 1000).0;
    run.iter()
        .filter_map(|config| config.last())
        .map(|step| step.chain().map(|rule| exe.table[rule].id.as_str()).collect::<Vec<_>>().join("/"))
        .collect::<Vec<_>>()
        .join(" ")
}
