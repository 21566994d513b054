//! Just below each limit things work, and past it comes a refusal that names it.

use crate::impdb_given;

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn large_programs_go_through_every_command() {
    let programs = [
        "x := x + 1;\n".repeat(20_000) + "assert x > 0",
        format!("x := 0{}; assert x > 0", " + 1".repeat(49_000)),
        nested("if x < 1 then (", "x := 1", ")", 450) + "; assert x > 0",
        format!("x := {}; assert x != 0", nested("-(", "1", ")", 900)),
    ];
    let commands = [
        "run",
        "compare",
        "check",
        "denote",
        "trace --to 9",
        "derive",
        "derive --semantics sos --step 1",
        "verify --format smtlib",
        "--batch -x 'goto end' -x reverse-next",
    ];
    for (text, arguments) in programs.iter().flat_map(|text| commands.map(|arguments| (text, arguments))) {
        let ran = impdb_given(&format!("{arguments} -"), text);
        assert_eq!(ran.code, 0, "{arguments} on {}: {}", &text[..30], ran.err);
    }
}

#[test]
fn past_a_limit_on_the_source() {
    let cases = [
        (format!("x := {}", nested("(", "1", ")", 100_000)), "nest"),
        ("while x do ".repeat(5000) + "skip", "nest"),
        (format!("x := {}1", "not ".repeat(60_000)), "50000"),
        ("x=1;".repeat(1_048_577), "4194304 words and signs"),
        (format!("x := 0{}", "+1".repeat(50_001)), "50000"),
        (format!("program begin {} end.", nested("begin ", "", " end", 50_000)), "nest"),
        (format!("program begin if {} then writeln(1) end.", nested("(", "true", ")", 5000)), "nest"),
    ];
    for (text, name) in cases {
        let ran = impdb_given("run -", &text);
        assert!(ran.code == 2 && ran.err.contains(name) && ran.err.len() < 600, "{}: {}", &text[..30], ran.err);
    }
}

#[test]
fn time_does_not_double_with_each_parenthesis() {
    for (text, code) in [
        (format!("if {} x := 1", nested("(", "1 +", ")", 200)), 2),
        (nested("while (x) {", "x = = 1", "}", 200), 2),
        (nested("{", "x = 1", "}", 200), 0),
        (format!("program begin if {} < 2 then writeln(1) end.", nested("(", "1", ")", 200)), 0),
        (format!("program begin if {} then writeln(1) end.", nested("(", "1 <", ")", 200)), 2),
    ] {
        assert_eq!(impdb_given("run -", &text).code, code, "{}", &text[..30]);
    }
}

#[test]
fn past_a_limit_on_the_run() {
    let cases = [
        ("function f() { f() } f()", "limit on the continuation"),
        ("a := array(99999999999999999999)", "memory limit of 512 MiB"),
        ("while true do a := array(1000000)", "memory limit of 512 MiB"),
        ("l := []; while true do l := [l, l]", "a list grew past the limit"),
    ];
    for ((text, name), semantics) in cases.into_iter().flat_map(|case| [(case, "machine"), (case, "natural")]) {
        let ran = impdb_given(&format!("run -q --semantics {semantics} -"), text);
        assert!(ran.code == 3 && ran.err.contains(name), "{text}: {}", ran.err);
    }
}

#[test]
fn a_recursion_a_million_deep() {
    let text = "function depth(n) { if n = 0 then return 0 else return 1 + depth(n - 1) } print depth(1000000)";
    for semantics in ["machine", "natural"] {
        assert_eq!(impdb_given(&format!("run --semantics {semantics} -"), text).out, "1000000\n");
    }
}
