//! Structural semantics with the names of Nielson and Nielson: a loop unfolds into a conditional.

use super::rule;

rules! {
    ASSIGN = rule("ass", "assign", "⟨x := e, s⟩ ⇒ s[x ↦ ⟦e⟧s]", "Gives x the value of e, and ends.").assigns();
    SKIP = rule("skip", "skip", "⟨skip, s⟩ ⇒ s", "Ends at once.");
    SEQ = rule("comp1", "seq", "⟨S₁; S₂, s⟩ ⇒ ⟨S₁'; S₂, s'⟩", "The first statement takes a step, and is not done.")
        .from(&["⟨S₁, s⟩ ⇒ ⟨S₁', s'⟩"]);
    SEQ_FIN = rule("comp2", "seq-end", "⟨S₁; S₂, s⟩ ⇒ ⟨S₂, s'⟩", "The first statement ends in this step.").from(&["⟨S₁, s⟩ ⇒ s'"]);
    IF_TRUE = rule("if-tt", "if-true", "⟨if e then S₁ else S₂, s⟩ ⇒ ⟨S₁, s⟩", "Takes the first branch.").holds("⟦e⟧s");
    IF_FALSE = rule("if-ff", "if-false", "⟨if e then S₁ else S₂, s⟩ ⇒ ⟨S₂, s⟩", "Takes the second branch.").fails("⟦e⟧s");
    WHILE = rule("while", "while-unfold", "⟨while e do S, s⟩ ⇒ ⟨if e then (S; while e do S) else skip, s⟩",
        "Unfolds the loop once, without evaluating its test.");
}
