//! A Hoare derivation as a proof outline, and as a tree.

use std::collections::HashMap;

use super::{
    formula::Signs,
    names::{Definition, ShortNames},
    proof::Inference,
    text::{Medium, Tone, subscripted, width},
};
use crate::{
    analysis::hoare::{Assertion, Derivation},
    semantics::{Table, rules::hoare},
    syntax::{Command, Printer, Program},
};

enum Work<'a> {
    Triple(usize),
    /// With the condition by which it follows from the one before.
    Claim(&'a Assertion, Option<usize>),
    Code(String),
    Indent(isize),
    Semicolon,
}

/// The program, with an assertion between each two commands. `numbers` gives the conditions theirs.
pub fn outline(derivation: &Derivation, program: &Program, numbers: &[usize], medium: Medium) -> String {
    const DEEPEST: isize = 16;
    let (triples, printer) = (&derivation.triples, Printer::new(program));
    let (mut lines, mut last_code, mut depth) = (Vec::<String>::new(), None, 1);
    let mut pending = vec![Work::Triple(triples.len() - 1)];
    let mut shown = None;
    while let Some(work) = pending.pop() {
        let indent = "  ".repeat(depth.min(DEEPEST) as usize);
        match work {
            Work::Indent(change) => depth += change,
            Work::Semicolon => last_code.into_iter().for_each(|line: usize| lines[line].push(';')),
            Work::Code(text) => {
                lines.push(medium.hanging(&indent, &text).trim_end().to_owned());
                (last_code, shown) = (Some(lines.len() - 1), None);
            }
            Work::Claim(_, None) if shown.is_some() => {}
            Work::Claim(assertion, condition) => {
                let mark = condition.map(|index| format!("  by ({})", numbers[index])).unwrap_or_default();
                let text =
                    medium.hanging(&format!("{indent}{{ "), &format!("{} }}{mark}", Signs::Logic.assertion(assertion)));
                lines.push(medium.paint(Tone::Rule, text.trim_end()));
                shown = Some(assertion);
            }
            Work::Triple(index) => {
                let triple = &triples[index];
                let block = |premise| [Work::Indent(1), Work::Triple(premise), Work::Indent(-1)];
                // A branch starts with what it needs, which is shorter than all that is known there.
                let branch = |premise: usize| block(triples[premise].premises[0]);
                let mut steps = vec![Work::Claim(&triple.pre, None)];
                match (&program[triple.command], &triple.premises[..]) {
                    (_, &[inner]) if triple.rule == hoare::CONSEQUENCE => {
                        steps.extend([Work::Claim(&triples[inner].pre, triple.conditions[0]), Work::Triple(inner)]);
                    }
                    (Command::Seq(..), &[first, second]) => {
                        steps.extend([Work::Triple(first), Work::Semicolon, Work::Triple(second)])
                    }
                    (&Command::If(test, ..), &[yes, no]) => {
                        steps.push(Work::Code(format!("if {} then (", printer.expr(test))));
                        steps.extend(
                            branch(yes).into_iter().chain([Work::Code(") else (".to_owned())]).chain(branch(no)),
                        );
                        steps.push(Work::Code(")".to_owned()));
                    }
                    (&Command::While(test, _), &[body]) => {
                        steps.push(Work::Code(format!("while {} do (", printer.expr(test))));
                        steps.extend(block(body).into_iter().chain([Work::Code(")".to_owned())]));
                    }
                    _ => steps.push(Work::Code(printer.command(triple.command))),
                }
                steps.push(Work::Claim(&triple.post, triple.conditions[1]));
                pending.extend(steps.into_iter().rev());
            }
        }
    }
    lines.join("\n") + "\n"
}

/// What the named assertions stand for.
pub fn definitions(derivation: &Derivation, signs: Signs) -> Vec<Definition> {
    let definitions = derivation.definitions.0.iter().enumerate();
    definitions
        .map(|(number, each)| {
            (format!("{}({})", signs.name(number), each.parameters.join(", ")), signs.assertion(&each.body))
        })
        .collect()
}

/// The tree, in which long commands and assertions have short names, and the legend for those.
pub fn tree(derivation: &Derivation, program: &Program, numbers: &[usize]) -> (Vec<Inference>, Vec<Definition>) {
    const LONGEST: usize = 18;
    let (commands, table) = (ShortNames::new(program, "c"), Table::hoare());
    let (mut names, mut legend) = (HashMap::new(), Vec::new());
    let mut spell = |assertion: &Assertion| {
        let text = Signs::Logic.assertion(assertion);
        if width(&text) <= LONGEST {
            return text;
        }
        let name = names.entry(text).or_insert_with_key(|text| {
            legend.push((subscripted("P", legend.len() + 1), format!("({text})")));
            subscripted("P", legend.len())
        });
        name.clone()
    };
    let mut nodes = Vec::new();
    let mut pending = vec![(derivation.triples.len() - 1, 0)];
    while let Some((index, depth)) = pending.pop() {
        let triple = &derivation.triples[index];
        let command = commands.spell(|spelling| spelling.printer(program).command(triple.command));
        let conclusion = format!("{{{}}} {command} {{{}}}", spell(&triple.pre), spell(&triple.post));
        nodes.push(Inference::new(conclusion, Some(&table[triple.rule]), depth));
        let assumed = |&condition: &usize| Inference::new(format!("({})", numbers[condition]), None, depth + 1);
        nodes.extend(triple.conditions.iter().flatten().map(assumed));
        pending.extend(triple.premises.iter().rev().map(|&premise| (premise, depth + 1)));
    }
    (nodes, [commands.legend(), legend, definitions(derivation, Signs::Logic)].concat())
}
