//! The core rules of `natural` in Nielson and Nielson's notation, in the same order.

use super::rule;

rules! {
    ASSIGN = rule("ass", "assign", "⟨x := e, s⟩ → s[x ↦ ⟦e⟧s]", "Gives x the value of e.").assigns();
    SKIP = rule("skip", "skip", "⟨skip, s⟩ → s", "Does nothing.");
    SEQ = rule("comp", "seq", "⟨S₁; S₂, s⟩ → s''", "Runs the second statement from where the first ends.")
        .from(&["⟨S₁, s⟩ → s'", "⟨S₂, s'⟩ → s''"]);
    IF_TRUE = rule("if-tt", "if-true", "⟨if e then S₁ else S₂, s⟩ → s'", "Runs the first branch.")
        .from(&["⟨S₁, s⟩ → s'"]).holds("⟦e⟧s");
    IF_FALSE = rule("if-ff", "if-false", "⟨if e then S₁ else S₂, s⟩ → s'", "Runs the second branch.")
        .from(&["⟨S₂, s⟩ → s'"]).fails("⟦e⟧s");
    WHILE_TRUE = rule("while-tt", "while-true", "⟨while e do S, s⟩ → s''", "Runs the body, and then the loop again.")
        .from(&["⟨S, s⟩ → s'", "⟨while e do S, s'⟩ → s''"]).holds("⟦e⟧s");
    WHILE_FALSE = rule("while-ff", "while-false", "⟨while e do S, s⟩ → s", "Leaves the loop.").fails("⟦e⟧s");
}
