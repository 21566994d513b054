//! Big-step semantics of Pseudo-Pascal.

use super::{Reach, Rule, rule};

fn named(id: &str, premises: &[&str], conclusion: &str, summary: &str) -> Rule {
    rule(id, id, conclusion, summary).from(premises).only(Reach::Pascal)
}

const VALUE: &[&str] = &["S / e → G', H', E' / v"];

rules! {
    CONST = named("const", &[], "S / k → S / k", "A constant stands for itself.");
    LOCAL = named("local", &[], "G, H, E / x → G, H, E / E(x)", "Looks a local up.").given("x ∈ dom(E)");
    GLOBAL = named("global", &[], "G, H, E / x → G, H, E / G(x)", "Looks up a global that no local hides.").given("x ∉ dom(E)");
    UNARY = named("unary", &["S / e → S' / n"], "S / -e → S' / -n", "Negates, in 32 bits.");
    BINARY = named("binary", &["S / e₁ → S' / n₁", "S' / e₂ → S'' / n₂"], "S / e₁ op e₂ → S'' / n₁ op n₂",
        "Computes or compares, in 32 bits.").given("no division by 0");
    FUN_ARGS = named("fun-args", &["S₀ / e₁ → S₁ / v₁", "…", "Sₙ / f(v₁, …, vₙ) → S' / v"], "S₀ / f(e₁, …, eₙ) → S' / v",
        "Evaluates the arguments from left to right, and then the call on their values.");
    READLN = named("readln", &[], "S / readln() → S / n", "Reads an integer.").given("n is taken from the input");
    FUN_CALL = named("fun-call", &["G, H, E' / i → G', H', E''"], "G, H, E / f(v₁, …, vₙ) → G', H', E / E''(f)",
        "Runs the body of a function with new locals; the last value of f is the result.")
        .given("i is the body of f; E' has the arguments, and defaults for the other locals");
    INDEX = named("index", &["S / e₁ → S' / a", "S' / e₂ → G, H, E / n"], "S / e₁[e₂] → G, H, E / H(a)[n]", "Reads an item.")
        .given("a ≠ nil, 0 ≤ n < length(H(a))");
    NEW = named("new", &["S / e → G, H, E / n"], "S / new array of t [e] → G, H[a ↦ l], E / a", "Makes an array.")
        .given("n ≥ 0, a ∉ dom(H), l is n defaults of t");
    COND = named("cond", &["S / e → S' / b"], "S / e → S' / b", "A boolean expression serves as a condition.");
    NOT = named("not", &["S / c → S' / b"], "S / not c → S' / ¬b", "Gives the other truth value.");
    AND_FALSE = named("and-false", &["S / c₁ → S' / false"], "S / c₁ and c₂ → S' / false", "The left operand decides.");
    AND_TRUE = named("and-true", &["S / c₁ → S' / true", "S' / c₂ → S'' / b"], "S / c₁ and c₂ → S'' / b", "The right operand decides.");
    OR_TRUE = named("or-true", &["S / c₁ → S' / true"], "S / c₁ or c₂ → S' / true", "The left operand decides.");
    OR_FALSE = named("or-false", &["S / c₁ → S' / false", "S' / c₂ → S'' / b"], "S / c₁ or c₂ → S'' / b", "The right operand decides.");
    PROC_ARGS = named("proc-args", &["S₀ / e₁ → S₁ / v₁", "…", "Sₙ / f(v₁, …, vₙ) → S'"], "S₀ / f(e₁, …, eₙ) → S'",
        "Evaluates the arguments from left to right, and then the call on their values.");
    WRITE = named("write", &[], "S / write(n) → S", "Prints an integer.").given("n is added to the output");
    WRITELN = named("writeln", &[], "S / writeln(n) → S", "Prints an integer and a line end.").given("n and a line end are added to the output");
    PROC_CALL = named("proc-call", &["G, H, E' / i → G', H', E''"], "G, H, E / f(v₁, …, vₙ) → G', H', E",
        "Runs the body of a procedure with new locals.").given("i is the body of f; E' has the arguments, and defaults for the other locals");
    ASSIGN_LOCAL = named("assign-local", VALUE, "S / x := e → G', H', E'[x ↦ v]", "Sets a local.").given("x ∈ dom(E')").assigns();
    ASSIGN_GLOBAL = named("assign-global", VALUE, "S / x := e → G'[x ↦ v], H', E'", "Sets a global.").given("x ∉ dom(E')").assigns();
    ASSIGN_INDEX = named("assign-index", &["S / e₁ → S' / a", "S' / e₂ → S'' / n", "S'' / e₃ → G, H, E / v"],
        "S / e₁[e₂] := e₃ → G, H[a[n] ↦ v], E", "Writes an item.").given("a ≠ nil, 0 ≤ n < length(H(a))").assigns();
    SEQ = named("seq", &["S₀ / i₁ → S₁", "…", "Sₙ₋₁ / iₙ → Sₙ"], "S₀ / begin i₁; …; iₙ end → Sₙ", "Runs each instruction in turn.");
    IF_TRUE = named("if-true", &["S / c → S' / true", "S' / i₁ → S''"], "S / if c then i₁ else i₂ → S''", "Runs the first branch.");
    IF_FALSE = named("if-false", &["S / c → S' / false", "S' / i₂ → S''"], "S / if c then i₁ else i₂ → S''",
        "Runs the second branch; a missing one is begin end.");
    WHILE_TRUE = named("while-true", &["S / c → S' / true", "S' / begin i; while c do i end → S''"], "S / while c do i → S''",
        "Runs the body, and then the loop again.");
    WHILE_FALSE = named("while-false", &["S / c → S' / false"], "S / while c do i → S'", "Leaves the loop.");
    PROGRAM = named("program", &["G, ∅, ∅ / i → S"], "program … i. → S", "Runs the main block.").given("G gives each global its default");
}
