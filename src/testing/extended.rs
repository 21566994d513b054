//! Random programs with every extension of IMP, as text. Most run for a while; some are stuck, and some never end.

use proptest::{prelude::*, sample::select};

const VARIABLES: &[&str] = &["x", "y", "n", "t"];

fn expr() -> BoxedStrategy<String> {
    let name = || select(VARIABLES);
    let leaf = prop_oneof![
        6 => (0..4u8).prop_map(|n| n.to_string()),
        8 => name().prop_map(str::to_owned),
        1 => name().prop_map(|x| format!("({x}++)")),
        1 => name().prop_map(|x| format!("(++{x})")),
        2 => select(&["read()", "length(l)", "head(l)", "length(a)", "b[1]", "l[0]"][..]).prop_map(str::to_owned),
    ];
    leaf.prop_recursive(3, 6, 2, |inner| {
        prop_oneof![
            5 => (inner.clone(), select(&["+", "-", "+", "-", "%"][..]), inner.clone()).prop_map(|(a, sign, b)| format!("({a} {sign} {b})")),
            1 => inner.clone().prop_map(|e| format!("a[{e} % 2 + 1]")),
            2 => inner.clone().prop_map(|e| format!("f({e} % 3)")),
            1 => (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("head([{a}, {b}])")),
            1 => (inner.clone(), inner).prop_map(|(a, b)| format!("risky({a}, {b})")),
        ]
    })
    .boxed()
}

fn test() -> BoxedStrategy<String> {
    let comparison = (expr(), select(&["<", "=", ">=", "!="][..]), expr())
        .prop_map(|(a, sign, b)| format!("{a} {sign} {b}"))
        .boxed();
    let joined = (comparison.clone(), select(&["and", "or", "and not"][..]), comparison.clone())
        .prop_map(|(a, sign, b)| format!("{a} {sign} {b}"));
    prop_oneof![2 => comparison, 1 => joined].boxed()
}

fn command(in_function: bool) -> BoxedStrategy<String> {
    let name = || select(VARIABLES);
    let leaf = prop_oneof![
        6 => (name(), select(&[":=", ":=", "+=", "-="][..]), expr()).prop_map(|(x, sign, e)| format!("{x} {sign} {e}")),
        2 => (name(), select(&["++", "--"][..])).prop_map(|(x, sign)| format!("{x}{sign}")),
        1 => name().prop_map(|x| format!("read {x}")),
        3 => (select(&["a", "b", "l"][..]), expr(), expr()).prop_map(|(a, i, e)| format!("{a}[{i} % 2 + 1] := {e}")),
        3 => (select(&["print", "print", "l := 1 ::"][..]), expr()).prop_map(|(start, e)| if start == "print" { format!("print {e}") } else { format!("l := {e} :: l") }),
        1 => select(&["b := array(l)", "b := array(3)", "l := tail(l)", "skip", "print \"text\"", "show(x)", "print b"][..]).prop_map(str::to_owned),
        1 => expr().prop_map(|e| format!("risky({e}, 1)")),
        2 * u32::from(in_function) => expr().prop_map(|e| format!("return {e}")),
    ];
    leaf.prop_recursive(4, 14, 2, move |inner| {
        prop_oneof![
            6 => (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("({a};\n{b})")),
            2 => (test(), inner.clone(), inner.clone()).prop_map(|(e, a, b)| format!("(if {e} then\n{a} else\n{b})")),
            1 => (name(), expr(), inner.clone()).prop_map(|(x, e, body)| format!("(while {x} < {e} do\n({body}; {x}++))")),
            2 => (name(), expr(), select(&["to", "downto"][..]), expr(), inner.clone()).prop_map(|(x, a, way, b, body)| format!("(for {x} := {a} {way} {b} do\n{body})")),
            1 => (name(), inner.clone()).prop_map(|(x, body)| format!("(for ({x} := 0; {x} < 3; {x}++)\n{body})")),
            2 => (inner.clone(), name(), inner).prop_map(|(body, x, handler)| format!("try {{ {body} }} catch ({x}) {{\n{handler} }}")),
        ]
    })
    .boxed()
}

pub fn program() -> impl Strategy<Value = String> {
    (command(true), command(false), command(false)).prop_map(|(body, first, second)| {
        format!(
            "function f(n) {{ var t; if n <= 0 then return 1; depth++; if depth < 6 then\n{body};\nreturn t + f(n - 1) }}\n\
             function risky(p, q) {{ if p > q then throw p; return q }}\n\
             function show(v) {{ print v }}\n\
             x := 1; y := 2; n := 0; t := 0; a := array(3); b := a; l := [5, 6, 7];\n\
             try {{ {first} }} catch (y) {{ skip }};\n{second}"
        )
    })
}
