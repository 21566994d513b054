use crate::{
    debugger::{Reply, Spec},
    semantics::{Semantics, Unattended},
    syntax::Source,
    testing::{REFERENCE, debugger, globals, tell},
};

#[test]
fn coming_back_to_a_semantics_brings_back_its_edits_and_rule_breakpoints() {
    let mut debugger = debugger(REFERENCE, Semantics::Machine);
    for line in ["goto 5", "set y := 100", "break rule 9", "semantics sos", "semantics natural", "semantics machine"] {
        tell(&mut debugger, line);
    }
    assert_eq!(debugger.here.step, 5);
    tell(&mut debugger, "continue");
    let program = debugger.timeline.exe.program();
    assert_eq!((debugger.here.step, globals(&debugger.here.state, program).as_str()), (16, "x=0 y=106"));
}

/// Where the breakpoint on a line is after a reload. The lines of the texts are set apart by commas.
fn followed(old: &str, line: usize, new: &str) -> Option<usize> {
    let mut debugger = debugger(&old.replace(", ", "\n"), Semantics::Machine);
    tell(&mut debugger, &format!("break line {line}"));
    let reply = debugger.reload(Source::new("p", new.replace(", ", "\n")), None, &mut Unattended).unwrap();
    let Some(&Spec::Line { line, .. }) = debugger.breakpoints.first().map(|breakpoint| &breakpoint.spec) else {
        assert_eq!(reply, Reply::Notice(format!("reloaded p; dropped breakpoint 1 (line {line})")));
        return None;
    };
    Some(line)
}

#[test]
fn a_line_breakpoint_follows_its_own_line() {
    let twins = "x++, a := 1, x++, b := 2, x++";
    assert_eq!(followed(twins, 3, &format!("p := 0, q := 0, {twins}")), Some(5));
    assert_eq!(followed(twins, 3, "x++, a := 1, b := 2, x++"), None);
    assert_eq!(followed("x := x + 1, x := x + 1, x := x + 1", 2, "x := x + 1, x := x + 2, x := x + 1"), Some(2));
    assert_eq!(followed("a := 1, y := y + x, b := 2", 2, "skip, a := 1, print a, y := y * x, b := 2"), Some(4));
    assert_eq!(followed("a := 1, y := 2, z := 3", 2, "a := 1, z := 4"), None);
    assert_eq!(followed("a := 1, b := 2, c := 3", 1, "b := 2, c := 3, a := 1"), Some(3));
}
