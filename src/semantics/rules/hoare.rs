//! Hoare logic.

use super::rule;

rules! {
    SKIP = rule("skip", "skip", "{P} skip {P}", "What held before holds after.");
    ASSIGN = rule("ass", "assign", "{P[x ↦ e]} x := e {P}", "What is to hold of x after must hold of e before.")
        .given("the precondition also says that no divisor in e is 0");
    SEQ = rule("comp", "seq", "{P} c₁; c₂ {R}", "Joins two triples at the assertion between them.").from(&["{P} c₁ {Q}", "{Q} c₂ {R}"]);
    IF = rule("if", "if", "{P} if b then c₁ else c₂ {Q}", "Each branch may assume its side of the test.")
        .from(&["{b ∧ P} c₁ {Q}", "{¬b ∧ P} c₂ {Q}"]).given("P implies that no divisor in b is 0");
    WHILE = rule("while", "while", "{P} while b do c {¬b ∧ P}", "An invariant that the body keeps holds at the end.")
        .from(&["{b ∧ P} c {P}"]).given("P implies that no divisor in b is 0");
    WHILE_TOTAL = rule("while-total", "while-total", "{P} while b do c {¬b ∧ P}", "A variant that falls and stays at least 0 shows that the loop ends.")
        .from(&["{b ∧ P ∧ V = z} c {P ∧ V < z}"]).given("z is fresh, b ∧ P ⇒ V ≥ 0, and P implies that no divisor in b is 0");
    CONSEQUENCE = rule("cons", "consequence", "{P} c {Q}", "A precondition may be made stronger, and a postcondition weaker.")
        .from(&["{P'} c {Q'}"]).given("P ⇒ P' and Q' ⇒ Q");
}
