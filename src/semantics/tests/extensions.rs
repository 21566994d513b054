use std::collections::HashSet;

use proptest::prelude::*;

use super::rules_of;
use crate::{
    semantics::{RuleId, Semantics, Table, Unattended, tree::Derivation},
    testing::{INPUT, extended, finish, globals, load, seeded, stack, straight_run, tape},
};

const BOTH: [Semantics; 2] = [Semantics::Machine, Semantics::Natural];

/// The output, and after it the reason if the run does not terminate. The input is 3 -1 4 1 5 9 2 6.
#[track_caller]
fn prints(text: &str, expected: &str) {
    for semantics in BOTH {
        let (exe, start) = load(text, semantics);
        let (outcome, _, output) = finish(&exe, start, 100_000);
        assert_eq!(
            (output.replace('\n', " ") + &outcome.reason(exe.program()).unwrap_or_default()).trim_end(),
            expected,
            "{semantics:?}"
        );
    }
}

#[test]
fn loops() {
    prints("n := 2; for i := 1 to n do (print i; n := 9; i := 7); print i", "1 2 7");
    prints("i := 5; for i := 1 to 0 do skip; print i; for i := 2 downto 1 do print i", "5 2 1");
    prints("for (i := 0; i < 3; i++) s += i; s *= 4; s -= 1; s--; print s", "10");
    prints("for i := 9223372036854775807 to 9223372036854775808 do print i", "9223372036854775807 9223372036854775808");
}

#[test]
fn effects_go_from_left_to_right() {
    prints("x := 1; print x + x++ * 10 + ++x * 100 + x * 1000", "3311");
    prints("print read() - read(); print 0 and x++; print 1 or x++; print x", "4 false true 0");
    prints("function f() { x := 9; return 1 } x := 1; x += f(); print x", "2");
    prints("print 1 / 0 + read()", "in `1 / 0`, division by zero");
}

#[test]
fn lists_are_values_and_arrays_are_shared() {
    prints("a := [1, 2]; b := a; a[0] := 5; print a; print b = 1 :: [2]; print tail(a)", "[5, 2] true [2]");
    prints("a := array([1, 2]); b := a; a[0] := 5; print b[0]; print length(b)", "5 2");
    prints("print head([])", "in `head([])`, the list is empty");
    prints("a := array(2); print 1; a[2] := 0", "1 in `a[2] := 0`, the index 2 is out of range for a length of 2");
    prints("a := array(-1)", "in `array(-1)`, the size -1 is negative");
}

#[test]
fn calls_and_exceptions() {
    prints(
        "function f(a) { var t; t := a; a := 0; g := t; return t + 1 } a := 4; t := 7; print f(a); print a + t + g",
        "5 15",
    );
    prints("function f() { skip } f(); print f()", "in `f()`, the call returned no value");
    prints("function f(n) { g := n; throw n + 1 } try { print f(1); print 0 } catch (e) { print e + g }", "3");
    prints(
        "function f() { try { return 1 } catch (e) { skip } } try { print f(); throw 2 } catch (e) { print e }",
        "1 2",
    );
    prints("try { x := 1 / 0 } catch (e) { print 1 }", "in `1 / 0`, division by zero");
    prints("throw 3", "in `throw 3`, no handler catches the exception 3");
}

#[test]
fn pascal() {
    prints(
        "program begin writeln(2147483647 + 1); write(-2147483648 / -1); writeln(-7 / 2) end.",
        "-2147483648 -2147483648-3",
    );
    prints("program var a : array of integer; begin a[0] := 1 end.", "in `a[0] := 1`, the array is nil");
    let hiding = "program var x : integer; function f(x : integer) : integer; begin f := x; f := f + 1 end; begin x := 5; writeln(f(1) + x) end.";
    prints(hiding, "7");
    let order = "program var a : array of integer; function f() : integer; begin write(1) end; begin a := new array of integer [0]; a[f()] := f() end.";
    prints(order, "11in `a[f()] := f()`, the index 0 is out of range for a length of 0");
}

#[test]
fn the_continuation_shows_a_hole_where_a_value_is_awaited() {
    let (exe, start) = load("function f(n) { return n } n := 3; x := n * f(n - 1)", Semantics::Machine);
    let stacks: Vec<String> =
        straight_run(&exe, start, 99).0.iter().skip(2).map(|config| stack(config, &exe).join(" · ")).collect();
    assert_eq!(
        stacks,
        ["x := n * f(n - 1)", "f(n - 1) · x := n * □", "return n · end f · x := n * □", "x := n * 2", ""]
    );
}

#[test]
fn pascal_derives_by_its_own_rules() {
    let text = "program var x : integer; procedure p(); begin end; begin while x < 1 do x := 1; p() end.";
    let expected = "program seq cond binary global const while-true seq const assign-global cond binary global const while-false proc-args proc-call seq";
    assert_eq!(rules_of(text, Semantics::Natural), expected);
}

const EVERYTHING: &str = "
    function f(n) { if n > 0 then throw n; return n }
    function g() { skip }
    skip; x := 1; x += 1; x++; x--; while x do x := 0; while x++ < 0 do skip; if 0 then skip;
    for i := 1 to 1 do skip; for i := 1 downto 1 do skip; for (i := 0; false; skip) skip;
    a := array(1); a[0] := 1; l := 1 :: [2]; l[0] := head(tail(l)); print length(l); read x; x := read() + ++x;
    b := 0 and x++; b := 1 and x++; g(); try { x := f(0) } catch (e) { skip }; try { x := f(1) } catch (e) { skip };
    b := not (-x * 2 / 1 % 2 - a[0] = 1 or 1 != 1) and 1 < 2 and 1 <= 2 and 2 > 1 and 2 >= 1";

const EVERYTHING_IN_PASCAL: &str = "
    program var a : array of integer; x : integer;
    function f(n : integer) : integer; begin f := -n end;
    procedure p(); begin write(1); writeln(readln()) end;
    begin
      a := new array of integer [1]; a[0] := f(1); p();
      while x < 1 do x := x + 1;
      if not (a[0] < 0) and true then p() else if true and (false or true) and (true or false) then p()
    end.";

#[test]
fn every_rule_fires() {
    let mut fired = HashSet::new();
    for (text, semantics) in
        [EVERYTHING, EVERYTHING_IN_PASCAL].into_iter().flat_map(|text| BOTH.map(|semantics| (text, semantics)))
    {
        let (exe, start) = load(text, semantics);
        let named = |rule: RuleId| (exe.table[rule].id.clone(), exe.table[rule].conclusion.clone());
        fired.extend(
            straight_run(&exe, start.clone(), 1000).0.iter().filter_map(|config| config.last_rule().map(named)),
        );
        if semantics == Semantics::Natural {
            let mut derivation = Derivation::start(&exe, start, None, true);
            derivation.finish(&exe, &mut tape(INPUT), 1000, &mut Unattended);
            fired.extend(derivation.tree.nodes.iter().filter_map(|node| Some(named(node.rule?.0))));
        }
    }
    for table in [Table::machine(), Table::natural(Default::default()), Table::pascal()] {
        for rule in table.ids().map(|id| &table[id]) {
            assert!(fired.contains(&(rule.id.clone(), rule.conclusion.clone())), "{}", rule.id);
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_machine_and_the_big_steps_agree(text in extended::program()) {
        let ends = BOTH.map(|semantics| {
            let (exe, start) = load(&text, semantics);
            let (outcome, end, output) = finish(&exe, start, 3000);
            let has_ended = matches!(outcome.status(), "terminated" | "stuck");
            has_ended.then(|| (outcome.reason(exe.program()), globals(&end.state, exe.program()), output, end.state.consumed, end.assignments(&exe), end.state.heap))
        });
        if let [Some(machine), Some(natural)] = ends {
            prop_assert_eq!(machine, natural);
        }
    }

    #[test]
    fn derivations_of_expressions_change_no_result(text in extended::program()) {
        let (exe, start) = load(&text, Semantics::Natural);
        let (outcome, end, _) = finish(&exe, start.clone(), 300);
        let mut derivation = Derivation::start(&exe, start, None, true);
        if outcome.status() == "terminated" {
            prop_assert_eq!(derivation.finish(&exe, &mut tape(INPUT), 100_000, &mut Unattended), outcome);
            prop_assert_eq!(&derivation.config.state.globals, &end.state.globals);
            prop_assert!(derivation.tree.nodes.iter().all(|node| node.rule.is_some() && node.ending.is_some()));
        }
    }
}
