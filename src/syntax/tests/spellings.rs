use super::canonical;
use crate::{
    semantics::Semantics,
    syntax::{Annotation, Language, Printer, Reading, Source, parse},
    testing::program,
};

#[track_caller]
fn reads_as(text: &str, meaning: &str) {
    assert_eq!(canonical(&program(text)), meaning);
}

#[test]
fn precedence_and_grouping() {
    reads_as("a := 1; (b := 2; c := 3)", "a := 1; b := 2; c := 3");
    reads_as("(a := 1; b := 2); c := 3", "(a := 1; b := 2); c := 3");
    reads_as("while a do b := 1; c := 2", "while a do b := 1; c := 2");
    reads_as("if a then if b then c := 1 else c := 2", "if a then if b then c := 1 else c := 2 else skip");
    reads_as("a := not x < 1 or b and c", "a := not (x < 1) or b and c");
    reads_as("a := (1 - 2) - (3 - 4) * -(5 + 6)", "a := 1 - 2 - (3 - 4) * -(5 + 6)");
    reads_as("a := 0 <= i < n", "a := 0 <= i and i < n");
    reads_as("a := 1 + 2 :: 3 :: [] = l", "a := 1 + 2 :: 3 :: [] = l");
}

#[test]
fn a_program_may_start_with_blanks_and_comments() {
    reads_as("\n  // note\n x := 1", "x := 1");
    reads_as("% one\n# two\n-- three\nx := 1; % four\ny := 2 # five", "x := 1; y := 2");
}

#[test]
fn capital_not_leaves_its_operand_alone() {
    reads_as("IF NOT x THEN SKIP ELSE y := 1", "if not x then skip else y := 1");
    reads_as("a := NOT -x = 0 AND NOT ¬b", "a := not (-x = 0) and not (not b)");
    reads_as("NOT := 1; a := NOT -x", "NOT := 1; a := NOT - x");
}

#[test]
fn the_closed_style_takes_whole_sequences() {
    reads_as("while a do b := 1; c := 2 od; d := 3", "while a do (b := 1; c := 2); d := 3");
    reads_as(
        "if a then b := 1; c := 2 else d := 3; e := 4; fi f := 5",
        "if a then (b := 1; c := 2) else (d := 3; e := 4); f := 5",
    );
    reads_as("while a do begin b := 1 end; c := 2", "while a do b := 1; c := 2");
    reads_as("while a do begin b := 1 end; c := 2 end", "while a do (b := 1; c := 2)");
}

#[test]
fn semicolons_and_keywords_may_be_left_out() {
    reads_as("a = 1\nb = 2\n  + 3\n(c = 4)", "a := 1; b := 2 + 3; c := 4");
    reads_as("if (a) b = 1; else { b = 2; } while (b) b = 0;", "if a then b := 1 else b := 2; while b do b := 0");
    reads_as("while a < 1 { } if a { b = 1 }", "while a < 1 do skip; if a then b := 1 else skip");
    reads_as("int a, b = 3; var c : int; a = b", "b := 3; a := b");
    reads_as("a := b\n++c", "a := b; ++c");
}

#[test]
fn signs_that_depend_on_their_place() {
    reads_as("a<-3<-3", "a := 3 < -3");
    reads_as("a := 1\n-----\nb := 2", "a := 1; b := 2");
    reads_as("a := b--2", "a := b - -2");
    reads_as("while a # 0 do a := 7 % 2 # note", "while a != 0 do a := 7 % 2");
    reads_as("if tt and not ff then skip", "if true and not false then skip else skip");
    reads_as("tt := 1; if tt then skip", "tt := 1; if tt then skip else skip");
    reads_as("a := read; b := read(); write a", "read a; read b; print a");
}

#[test]
fn else_if_in_one_word_shares_its_closing_word() {
    let nested = "if a then x := 1 else if b then x := 2 else if c then x := 3 else x := 4";
    reads_as("if a then x := 1 elif b then x := 2 elsif (c) then x := 3 else x := 4 fi", nested);
    reads_as("if (a) { x = 1; } elif (b) { x = 2; } elif (c) x = 3; else x = 4;", nested);
    reads_as(
        "if a then skip; skip ELIF b # 0 then skip end",
        "if a then (skip; skip) else if b != 0 then skip else skip",
    );
    reads_as("if a then skip; elif := 1; elif++", "if a then skip else skip; elif := 1; elif++");
}

#[test]
fn a_header_and_double_semicolons_add_nothing() {
    reads_as("program Twice;\nX ::= 1;; Y ::= 2;; // the end.", "X := 1; Y := 2");
}

#[test]
fn one_command_prints_several_things() {
    reads_as(
        "print(\"x=\", x, y + 1); print \"a\", (b); print(c)",
        "print(\"x=\", x, y + 1); print(\"a\", b); print c",
    );
    let text = "function f() { x := x + 1; return x } print(\"x=\", x, f(), \"!\", f())";
    for semantics in [Semantics::Machine, Semantics::Natural] {
        let (exe, start) = crate::testing::load(text, semantics);
        assert_eq!(crate::testing::finish(&exe, start, 99).2, "x=0 1!2\n");
    }
}

#[test]
fn text_from_a_pdf() {
    reads_as(
        "if a + b ! = 0 and a < = 2 or a > = 3 then skip",
        "if a + b != 0 and a <= 2 or a >= 3 then skip else skip",
    );
    reads_as("𝑥′ : =\u{a0}2 ∗\u{200b} 3; if x’ then skip ﬁ", "x' := 2 * 3; if x' then skip else skip");
    assert_eq!(program("é := 1; e\u{301} := 2").globals.len(), 1);
}

#[test]
fn braces_are_assertions_by_their_place() {
    let kinds = |text: &str| {
        program(text).annotations.iter().map(|annotation| annotation.kind.word()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        kinds("{ a > 0 } b := 1; { b = 1 } while b { b >= 0 } do b := 0 { b = 0 }"),
        "precondition assert invariant postcondition"
    );
    assert_eq!(
        kinds("assume a; while a inv a >= 0 variant a do a := a - 1; ensures a = 0"),
        "precondition invariant variant postcondition"
    );
    assert_eq!(kinds("a = 1; { a = 2 }"), "");
    assert_eq!(kinds("a := 1; if a then { a = 2 }"), "");
}

#[track_caller]
fn claims(text: &str, expected: &str) {
    let program = program(text);
    let claim = |each: &Annotation| format!("{} {}", each.kind.word(), Printer::new(&program).expr(each.claim));
    assert_eq!(program.annotations.iter().map(claim).collect::<Vec<_>>().join("; "), expected);
}

#[test]
fn assertions_as_courses_write_them() {
    claims("{{ a = 1 }} b := a {{ b = 1 }}", "precondition a = 1; postcondition b = 1");
    claims(
        "{ a > 1 } |= { a > 0 } b := a {{ b > 0 }} ->> {{ ⊤ }}",
        "precondition a > 1; assert a > 0; assert b > 0; postcondition true",
    );
    claims("{ a = 1 } ⇒ { a = 2 } skip", "precondition a = 1; assert a = 2");
    claims("{ a # 0 } b := a # a } remark\n{ (b) # 0 or ⊥ }", "precondition a != 0; postcondition b != 0 or false");
    claims("{ a = 1, b = 2 or c = 3 } skip", "precondition a = 1 and (b = 2 or c = 3)");
    claims("while a # 3 inv { a # 4 } do a := a + 1", "invariant a != 4");
    claims("while (a < 3) invariant a <= 3; variant 3 - a; { a := a + 1 }", "invariant a <= 3; variant 3 - a");
    claims("while a # 3 inv a <= 3; do a := a + 1", "invariant a <= 3");
}

#[test]
fn the_test_after_do_is_no_part_of_the_invariant() {
    claims("while k < 3 do { k <= 3 and k < 3 } k := k + 1", "invariant k <= 3");
    claims("while k < 3 do { 3 > k and s = k } ⇒ { s < 3 } k := k + 1 od", "invariant s = k; assert s < 3");
    claims("while k and j > 0 do {{ s = k, not (k = 0), j > 0 }} k := 0", "invariant s = k");
    claims("while k < 3 do { k < 3 } k := k + 1", "invariant true");
    claims("while k < 3 and j > 0 do { k < 3 and s = k } j := 0", "invariant k < 3 and s = k");
    claims("while k < 3 { k < 3 } do k := 1", "invariant k < 3");
}

#[test]
fn an_equation_in_braces_is_a_block_only_where_it_is_the_whole_body() {
    reads_as("a := 1; if a then { a = 9 } b := a else skip end", "a := 1; if a then b := a else skip");
    reads_as("a := 1; if a then { a = 9 }; b := a fi", "a := 1; if a then b := a else skip");
    reads_as("if a then { a = 9 } b := a { b = 9 }; else { a = 0 } skip", "if a then b := a else skip");
    reads_as("while a { a = 1 } { b = 2 } do { a = 1 } a := 0", "while a do a := 0");
    reads_as("for (i := 0; i < 2; i++) do { a = 1 } a := 0", "for (i := 0; i < 2; i++) a := 0");
    reads_as("for i := 1 to 2 do { a = 1 } a := 0", "for i := 1 to 2 do a := 0");
    reads_as("a := 1; if a then { a = 9 } else { a = 8 }; fi", "a := 1; if a then a := 9 else a := 8");
    reads_as("a := 1; while (a) { a = 0 } b := 2", "a := 1; while a do a := 0; b := 2");
}

#[test]
fn binary_numerals() {
    let binary = parse(&Source::new("p", "x := 101"), &Reading { binary: true, ..Reading::default() }).unwrap();
    let exe = crate::semantics::Executable::new(binary, Default::default(), Default::default()).unwrap();
    let (_, end, _) = crate::testing::finish(&exe, crate::state::State::new(exe.program(), false), 9);
    assert_eq!(crate::testing::globals(&end.state, exe.program()), "x=5");
}

#[test]
fn pascal_is_known_by_its_form_and_shown_in_its_own_syntax() {
    let pascal = program("{ a { nested } comment } program var x : integer; begin if x <> 0 then writeln(x) end.");
    assert_eq!(
        (pascal.language, canonical(&pascal).as_str()),
        (Language::Pascal, "begin if x <> 0 then writeln(x) end")
    );
    assert_eq!(program("program := 1").language, Language::Imp);
}
