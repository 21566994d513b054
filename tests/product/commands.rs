use std::{
    io::Read,
    process::{Command, Stdio},
};

use serde_json::json;

use crate::{IMPDB, files_in, impdb, impdb_given};

#[test]
fn exit_codes() {
    let cases = [
        ("run -e skip", 0),
        ("run -e 'x := 1 / 0'", 1),
        ("run -e 'x := ?'", 2),
        ("run --sample cycle", 3),
        ("run --sample grow --max-steps 99", 3),
        ("run nowhere.imp", 2),
        ("run samples", 2),
        ("run", 2),
        ("run -e skip --set x", 2),
        ("run -e 'read x' --input one", 2),
        ("run --sample sort --semantics sos", 2),
        ("run --sample sieve --set m=1", 2),
        ("trace --sample grow --to 5", 0),
        ("trace --sample stuck", 1),
        ("trace --sample sum --from 3 --to 2", 2),
        ("derive --sample cycle", 3),
        ("derive --sample sum --semantics sos --step 13", 2),
        ("derive --expr 'abs(1)'", 2),
        ("denote --sample stuck", 1),
        ("denote --sample sort", 2),
        ("compare --sample stuck", 0),
        ("compare --sample grow --max-steps 99", 3),
        ("compare -e 'x := 0' -e skip", 1),
        ("compare -e 'x := x + x' -e 'x := 2 * x'", 0),
        ("compare -e 'x := 1' -e 'if tt and not ff then x := 1'", 0),
        ("verify --solver none -e '{ tt } x := 1 { not ff }'", 3),
        ("run --rules nowhere -e skip", 2),
        ("run --sample choice --choose 9", 2),
        ("explore --sample choice", 0),
        ("explore --sample choice --find 'x = 7'", 1),
        ("explore --rules repeat -e abort", 1),
        ("explore --sample grow --max-configurations 50", 3),
        ("compare --rules sos --programs 200", 0),
        ("compare --rules choice -e 'x := 1 or x := 2' -e 'x := 2 or x := 1'", 0),
        ("compare --rules choice -e 'x := 1 par x := 2' -e 'x := 1; x := 2'", 1),
        ("check -e 'x := 1; x := true'", 1),
        ("check -e 'program begin x := 1 end.'", 1),
        ("check -e 'program begin'", 2),
        ("verify --solver none --sample swap", 3),
        ("verify --solver none --sample wrong-invariant", 1),
        ("verify --sample sum", 2),
        ("--sample stuck --batch -x continue", 0),
        ("--sample sum --batch -x step -x jump", 2),
    ];
    for (arguments, code) in cases {
        assert_eq!(impdb(arguments).code, code, "{arguments}");
        if code == 2 {
            assert!(impdb(&format!("{arguments} --json")).json()["error"]["message"].is_string(), "{arguments}");
        }
    }
}

#[test]
fn slips_on_the_command_line_are_named() {
    assert!(impdb("trce samples/sum.imp").err.contains("did you mean `trace`?"));
    assert!(impdb("run samples/sum").err.contains("did you mean samples/sum.imp?"));
}

#[test]
fn a_configuration_in_json() {
    let text = "function f(n) { print n; return 1 / n } l := [1, 2 < 3]; a := array(2); x := f(0)";
    // The rules are 5 3 for l, 5 22 29 3 for a, and then 22 30 5 20.
    let expected = json!({
        "step": 10, "rule": "20", "derivation": ["20"], "next": null, "status": "stuck", "reason": "in `1 / n`, division by zero",
        "stack": ["return 1 / n", "end f", "x := □"], "env": {"l": ["1", true], "a": {"array": 1}}, "locals": {"n": "0"},
        "heap": {"1": ["0", "0"]}, "output": "0\n",
    });
    assert_eq!(impdb_given("run --json -", text).json(), expected);
    assert_eq!(impdb_given("trace --format jsonl -", text).json(), expected);
}

#[test]
fn a_trace_has_what_each_step_printed() {
    let records = impdb("trace --json -e 'print 1; print 2' --from 2").records();
    let printed: Vec<_> = records.iter().map(|record| (&record["step"], &record["output"])).collect();
    assert_eq!(printed, [(&json!(2), &json!("1\n")), (&json!(3), &json!("2\n"))]);
}

#[test]
fn a_long_environment_is_spelt_out_when_more_than_one_variable_changes() {
    let text = format!("function f(n) {{ throw n }} {} := 1; try {{ f(3) }} catch (e) {{ x := 1 }}", "a".repeat(60));
    let trace = impdb_given("trace - --width 300", &text).out;
    assert!(trace.contains(" ↦ 1, e ↦ 3}") && trace.contains("ρ₄ = ρ₃[x ↦ 1]"), "{trace}");
}

#[test]
fn big_steps_can_be_taken_in_nielsons_notation() {
    let stop =
        impdb("--sample sum --semantics natural --notation nielson --batch --json -x 'break rule while' -x continue")
            .json();
    assert_eq!((&stop["step"], &stop["rule"], &stop["next"]), (&json!(4), &json!("ass"), &json!("while-tt")));
}

#[test]
fn a_partial_tree_has_open_nodes() {
    let tree = impdb("derive --json -e 'x := 1; y := x / 0'").json();
    let open = json!({"rule": null, "subject": "y := x / 0", "before": {"x": "1"}, "after": null, "premises": []});
    assert_eq!((&tree["status"], &tree["after"], &tree["premises"][1]), (&json!("stuck"), &json!(null), &open));
}

#[test]
fn a_batch_prints_one_line_for_each_command() {
    let records =
        impdb("--sample sum --batch --json -x 'watch x' -x c -x 'print x / 0' -x 'print [x]' -x breakpoints -x help")
            .records();
    assert_eq!(records.iter().map(|record| record["step"].as_u64().unwrap()).collect::<Vec<_>>(), [0, 2, 2, 2, 2, 2]);
    assert_eq!(
        (&records[1]["breakpoint"], &records[2]["value"], &records[3]["value"]),
        (&json!(1), &json!(null), &json!(["3"]))
    );
    assert_eq!(records[4]["breakpoints"], json!([{"id": 1, "kind": "watch", "expression": "x"}]));
}

#[test]
fn input_comes_from_the_option_or_from_standard_input() {
    assert_eq!(impdb("run -q --sample average --input '2 -4, 10'").out, "3\n");
    assert_eq!(impdb_given("run -q --sample average", "2\n4\n8").out, "6\n");
    assert!(impdb_given("run --sample average", "1 x").err.contains("the input `x` is not an integer"));
}

#[test]
fn a_false_assert_is_warned_of_once() {
    let ran = impdb("run -e 'for i := 1 to 3 do (skip; assert i < 2)'");
    assert_eq!(
        (ran.code, ran.out.as_str(), ran.err.matches("this assertion is false at step 4").count()),
        (0, "i ↦ 3\n", 1)
    );
    assert_eq!(ran.err.matches("warning").count(), 1);
}

#[test]
fn every_sample_is_built_in_and_gives_its_result() {
    let outputs = [
        ("recursion", "24"),
        ("sort", "[1, 2, 4, 5, 8]"),
        ("reverse", "[4, 3, 2, 1]"),
        ("exception", "0"),
        ("queens", "4"),
        ("matrix", "7 10 15 22"),
        ("sieve", "2 3 5 7 11 13 17 19 23 29"),
    ];
    for ((name, output), semantics) in outputs.into_iter().flat_map(|case| [(case, "machine"), (case, "natural")]) {
        assert_eq!(
            impdb(&format!("run -q --sample {name} --semantics {semantics}")).out.trim_end().replace('\n', " "),
            output
        );
    }
    for (name, variable, value) in [
        ("gcd", "a", "21"),
        ("collatz", "turns", "111"),
        ("factorial", "f", "15511210043330985984000000"),
        ("nested", "total", "25"),
    ] {
        assert_eq!(impdb(&format!("run --json --sample {name}")).json()["env"][variable], value);
    }
    for file in files_in("samples") {
        let name = file.file_name().unwrap().to_string_lossy();
        assert_eq!(impdb(&format!("check --json --sample {name}")).json()["ok"], true, "{name}");
    }
}

#[test]
fn ascii_and_colour_hold_everywhere() {
    let commands = [
        "run --sample stuck",
        "trace --sample recursion",
        "trace --sample sum --semantics nielson --format markdown",
        "derive --sample matrix",
        "derive --sample sum --semantics sos",
        "denote --sample sum",
        "denote --sample sum --over x=0..1",
        "compare --sample sum",
        "check --sample sort",
        "verify --solver none --sample wrong-invariant",
        "rules",
        "rules --hoare",
        "rules --language pascal",
        "rules --notation nielson",
        "run -e 'x := (1'",
        "--sample sum --batch -x c -x 'history y' -x help",
    ];
    for arguments in commands {
        let ran = impdb(&format!("{arguments} --ascii"));
        let text = ran.out + &ran.err;
        assert!(text.len() > 20 && text.is_ascii() && !text.contains('\x1b'), "{arguments}\n{text}");
    }
    assert!(impdb("trace --sample sum --color always").out.contains("\x1b[36m(5) seq"));
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    for subcommand in ["run", "trace"] {
        let arguments = [subcommand, "--max-steps", "none", "-e", "x := 0; while true do (x := x + 1; print x)"];
        let mut child =
            Command::new(IMPDB).args(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[test]
fn help_the_manual_page_and_completions_cover_every_command() {
    let (page, completions) = (impdb("man").out, impdb("completions bash").out);
    for name in ["run", "trace", "derive", "denote", "compare", "check", "verify", "rules", "completions", "man"] {
        assert!(
            impdb(&format!("{name} --help"))
                .out
                .split_once("Examples:")
                .is_some_and(|(_, examples)| examples.contains(name))
        );
        assert!(page.contains(&format!("IMPDB {}", name.to_uppercase())) && completions.contains(name), "{name}");
    }
}

#[test]
fn an_assert_at_the_end_of_a_function_is_checked_with_its_locals() {
    let cases = [
        ("function f(n) { x := n; assert n > 5 } f(1)", 1),
        ("function f(n) { x := n; assert n > 5 } f(6)", 0),
        ("function g(n) { x := n; assert n = 2 } function f(n) { g(n + 1); assert n = 2 } f(1); y := 1", 1),
        ("function f(n) { if n then return; assert false } f(1)", 0),
    ];
    for (text, false_ones) in cases {
        for semantics in ["machine", "natural"] {
            let ran = impdb(&format!("run --semantics {semantics} -e '{text}'"));
            assert_eq!(ran.err.matches("assertion is false").count(), false_ones, "{semantics}: {text}");
        }
    }
}

#[test]
fn a_tree_as_lines_names_each_nodes_parent() {
    let nodes = |arguments: &str| {
        let records = impdb(&format!("derive --format jsonl {arguments}")).records();
        records
            .iter()
            .map(|node| format!("{}<{} {}", node["id"], node["parent"], node["rule"].as_str().unwrap()))
            .collect::<Vec<_>>()
            .join(", ")
    };
    assert_eq!(nodes("-e 'while x do x := x - 1' --set x=2"), "0<null while, 1<0 :=, 2<0 while, 3<2 :=, 4<2 whilefin");
    assert_eq!(nodes("-e 'x := 1; skip' --semantics sos"), "0<null Seqfin, 1<0 :=, 2<null skip");
}

#[test]
fn the_manual_page_names_values_and_exit_codes_and_samples_are_completed() {
    let page = impdb("man").out.replace("\\-", "-");
    let synopsis = page.split(".SH ").find(|section| section.starts_with("SYNOPSIS")).unwrap();
    assert!(synopsis.contains("[--set <X=N>]") && synopsis.contains("impdb verify"), "{synopsis}");
    assert!(page.contains(".SH \"EXIT STATUS\""));
    for shell in ["bash", "zsh", "fish"] {
        assert!(impdb(&format!("completions {shell}")).out.contains("wrong-invariant"), "{shell}");
    }
}
