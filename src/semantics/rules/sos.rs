//! Structural semantics in which a run ends in a bare environment, and a loop unfolds only when its test holds.

use super::rule;

rules! {
    ASSIGN = rule(":=", "assign", "(x := e, ρ) → ρ[x ↦ ⟦e⟧ρ]", "Gives x the value of e, and ends.").assigns();
    SKIP = rule("skip", "skip", "(skip, ρ) → ρ", "Ends at once.");
    SEQ = rule("Seq", "seq", "(c₁; c₂, ρ) → (c₁'; c₂, ρ')", "The first command takes a step, and is not done.")
        .from(&["(c₁, ρ) → (c₁', ρ')"]);
    SEQ_FIN = rule("Seqfin", "seq-end", "(c₁; c₂, ρ) → (c₂, ρ')", "The first command ends in this step.").from(&["(c₁, ρ) → ρ'"]);
    IF_TRUE = rule("if1", "if-true", "(if e then c₁ else c₂, ρ) → (c₁, ρ)", "Takes the first branch.").holds("⟦e⟧ρ");
    IF_FALSE = rule("if2", "if-false", "(if e then c₁ else c₂, ρ) → (c₂, ρ)", "Takes the second branch.").fails("⟦e⟧ρ");
    WHILE_TRUE = rule("while", "while-true", "(while e do c, ρ) → (c; while e do c, ρ)", "Puts the body before the loop.")
        .holds("⟦e⟧ρ");
    WHILE_FALSE = rule("whilefin", "while-false", "(while e do c, ρ) → ρ", "Ends the loop.").fails("⟦e⟧ρ");
}
