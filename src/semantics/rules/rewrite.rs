//! Structural semantics in which every step rewrites a command to a command, and `skip` is final.

use super::rule;

rules! {
    ASSIGN = rule("aff", "assign", "(x := e, σ) ⇒ (skip, σ[x ↦ v])", "Gives x the value of e, and leaves skip.")
        .given("v = ⟦e⟧σ").assigns();
    SKIP = rule("skip", "skip", "(skip; c, σ) ⇒ (c, σ)", "Drops a first command that is done.");
    SEQ = rule("seq", "seq", "(c₁; c₂, σ) ⇒ (c₁'; c₂, σ')", "The first command takes a step.").from(&["(c₁, σ) ⇒ (c₁', σ')"]);
    IF_TRUE = rule("ift", "if-true", "(if e then c₁ else c₂, σ) ⇒ (c₁, σ)", "Takes the first branch.").holds("⟦e⟧σ");
    IF_FALSE = rule("iff", "if-false", "(if e then c₁ else c₂, σ) ⇒ (c₂, σ)", "Takes the second branch.").fails("⟦e⟧σ");
    WHILE = rule("while", "while-unfold", "(while e do c, σ) ⇒ (if e then (c; while e do c) else skip, σ)",
        "Unfolds the loop once, without evaluating its test.");
}
