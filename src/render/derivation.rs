//! A big-step tree, or the derivations of small steps, as text, LaTeX or JSON.

use std::io::{self, Write};

use serde::Serialize;

use super::{
    Format, Layout,
    json::{Env, JsonValue, Status},
    judgement::{StateNames, judgement, named, side_condition},
    latex,
    names::{Definition, ShortNames, legend_text},
    proof::{self, Inference},
    proof_latex::as_latex,
    step::{continuation, environment},
    text::subscripted,
};
use crate::{
    semantics::{
        Configuration, Executable, Kind, Level, Spelling, Style,
        tree::{Abrupt, Node, Snapshot, Tree},
    },
    syntax::Program,
};

/// Derivations under headings, then the legend, then a closing remark.
pub fn document(
    parts: &[(String, Vec<Inference>)],
    legend: &[Definition],
    remark: Option<&str>,
    layout: Layout,
) -> String {
    let (medium, mut named) = (layout.medium, 0);
    let mut text = String::new();
    if layout.format == Format::Latex {
        for (heading, nodes) in parts {
            text += &(latex::paragraph(&latex::sentence(heading)) + "\\nopagebreak\n" + &as_latex(nodes, &mut named));
        }
        let remark = remark.map(|remark| format!("\\par\\medskip\n{}", latex::paragraph(&latex::sentence(remark))));
        return latex::framed(
            &(text + &latex::legend("where", legend) + &remark.unwrap_or_default()),
            layout.standalone,
        );
    }
    for (heading, nodes) in parts {
        let heading = if heading.is_empty() { String::new() } else { format!("{heading}\n") };
        text += &format!("{heading}{}\n", proof::as_text(nodes, medium));
    }
    text + &legend_text(legend, medium) + &remark.map(|remark| medium.hanging("", remark)).unwrap_or_default()
}

pub fn big_step(tree: &Tree, exe: &Executable, remark: Option<&str>, layout: Layout) -> String {
    let (program, notation) = (exe.program(), exe.style.notation);
    let commands = ShortNames::new(program, &exe.style.command);
    let mut states = StateNames::new(program, &exe.style.state);
    // Naming the states in the order of the run makes ρ₁ the one after ρ₀.
    let mut in_time: Vec<(u64, &Snapshot)> = tree.nodes.iter().map(|node| (node.opened, &*node.before)).collect();
    in_time
        .extend(tree.nodes.iter().filter_map(|node| node.ending.as_ref().map(|ending| (ending.step, &*ending.after))));
    in_time.sort_by_key(|&(step, _)| step);
    in_time.into_iter().for_each(|(_, state)| drop(states.name(state)));
    let inference = |(index, node): (usize, &Node)| {
        let phrase = commands.spell(|spelling| node.subject.text(program, spelling));
        let (before, after) =
            (states.name(&node.before), node.ending.as_ref().map(|ending| states.name(&ending.after)));
        let conclusion =
            judgement((&node.subject, &phrase), &before, node.ending.as_ref().zip(after.as_deref()), program, notation);
        let inference = Inference::new(conclusion, node.rule.map(|(rule, _)| &exe.table[rule]), node.depth as usize);
        Inference { condition: side_condition(tree, index, &before, exe), ..inference }
    };
    let nodes = tree.nodes.iter().enumerate().map(inference).collect();
    document(
        &[(String::new(), nodes)],
        &[commands.legend(), states.legend(&tree.heap_changes)].concat(),
        remark,
        layout,
    )
}

#[derive(Default, Serialize)]
struct JsonNode<'a> {
    rule: Option<&'a str>,
    subject: String,
    before: Env<'a>,
    after: Option<Env<'a>>,
    #[serde(skip_serializing_if = "Env::is_empty")]
    locals_before: Env<'a>,
    #[serde(skip_serializing_if = "Env::is_empty")]
    locals_after: Env<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<JsonValue<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    r#return: Option<Option<JsonValue<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    throw: Option<JsonValue<'a>>,
    /// Of a small step: the command that is left, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    rest: Option<Option<String>>,
    #[serde(flatten)]
    status: Option<Status>,
}

/// How the nodes of derivations are laid out in JSON.
#[derive(Clone, Copy)]
pub enum Nodes {
    Nested,
    /// One a line, for readers that limit the depth. With the id of the next.
    Lines(usize),
}

#[derive(Serialize)]
struct NodeLine<'a> {
    id: usize,
    parent: Option<usize>,
    #[serde(flatten)]
    node: JsonNode<'a>,
}

impl Nodes {
    /// The nodes come in pre-order, each with its depth.
    fn write<'a>(
        &mut self,
        nodes: impl Iterator<Item = (usize, JsonNode<'a>)>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let Nodes::Lines(id) = self else { return write_nested(nodes, out) };
        let mut path = Vec::new();
        for (depth, node) in nodes {
            path.truncate(depth);
            serde_json::to_writer(&mut *out, &NodeLine { id: *id, parent: path.last().copied(), node })?;
            out.write_all(b"\n")?;
            path.push(*id);
            *id += 1;
        }
        Ok(())
    }
}

fn write_nested<'a>(nodes: impl Iterator<Item = (usize, JsonNode<'a>)>, out: &mut impl Write) -> io::Result<()> {
    let mut open = 0;
    for (depth, node) in nodes {
        let fields = serde_json::to_string(&node)?;
        let comma = if open > depth { "," } else { "" };
        write!(
            out,
            "{}{comma}{},\"premises\":[",
            "]}".repeat(open.saturating_sub(depth)),
            &fields[..fields.len() - 1]
        )?;
        open = depth + 1;
    }
    writeln!(out, "{}", "]}".repeat(open))
}

pub fn write_big_step_json(
    tree: &Tree,
    exe: &Executable,
    status: Status,
    mut layout: Nodes,
    out: &mut impl Write,
) -> io::Result<()> {
    fn parts<'a>(state: &'a Snapshot, program: &'a Program) -> (Env<'a>, Env<'a>) {
        (
            Env(named(&program.globals, &state.globals).collect()),
            Env(named(program.locals(state.scope), &state.locals).collect()),
        )
    }
    let (program, mut status) = (exe.program(), Some(status));
    let nodes = tree.nodes.iter().map(|node| {
        let (before, locals_before) = parts(&node.before, program);
        let (after, locals_after) = node.ending.as_ref().map(|ending| parts(&ending.after, program)).unzip();
        let mut json = JsonNode {
            rule: node.rule.map(|(rule, _)| exe.table[rule].id.as_str()),
            subject: node.subject.text(program, Spelling::WHOLE),
            before,
            after,
            locals_before,
            locals_after: locals_after.unwrap_or_default(),
            status: status.take(),
            ..JsonNode::default()
        };
        match node.ending.as_ref().and_then(|ending| ending.result.as_deref()) {
            Some(Ok(value)) => json.value = Some(JsonValue(value)),
            Some(Err(Abrupt::Return(value))) => json.r#return = Some(value.as_ref().map(JsonValue)),
            Some(Err(Abrupt::Throw(value))) => json.throw = Some(JsonValue(value)),
            None => {}
        }
        (node.depth as usize, json)
    });
    layout.write(nodes, out)
}

/// From the conclusion to the axiom. The machine's transitions are axioms.
fn levels(before: &Configuration, after: &Configuration, exe: &Executable, spelling: Spelling) -> Vec<Level> {
    if exe.style.kind == Kind::Structural {
        return before.control().derivation(exe, &before.state, spelling);
    }
    let text = |config| continuation(config, exe, spelling);
    after.last_rule.map(|rule| Level { rule, before: text(before), after: Some(text(after)) }).into_iter().collect()
}

/// The derivation of a small step, given what its two environments are called.
pub fn small_step(
    before: &Configuration,
    after: &Configuration,
    [old, new]: [&str; 2],
    exe: &Executable,
    spelling: Spelling,
) -> Vec<Inference> {
    let Style { brackets: [open, close], arrow, .. } = exe.style;
    let inference = |(depth, Level { rule, before, after })| {
        let left = (format!("{open}{before}"), format!(", {old}{close}"));
        let right = match after {
            Some(after) => (format!(" {arrow} {open}{after}"), format!(", {new}{close}")),
            None => (String::new(), format!(" {arrow} {new}")),
        };
        let conclusion = format!("{}{}{}{}", left.0, left.1, right.0, right.1);
        Inference { sides: Some([left, right]), ..Inference::new(conclusion, Some(&exe.table[rule]), depth) }
    };
    levels(before, after, exe, spelling).into_iter().enumerate().map(inference).collect()
}

pub fn write_small_step_json(
    before: &Configuration,
    after: &Configuration,
    exe: &Executable,
    layout: &mut Nodes,
    out: &mut impl Write,
) -> io::Result<()> {
    let program = exe.program();
    let top = |config: &Configuration| {
        (config.control().phrases() > 0).then(|| config.control().phrase(exe, &config.state, 0, Spelling::WHOLE))
    };
    let node = |level: Level| {
        let (subject, rest) = if exe.style.kind == Kind::Structural {
            (level.before, level.after)
        } else {
            (top(before).unwrap_or_default(), top(after))
        };
        let (before, after) = (Env::of(&before.state, program), Some(Env::of(&after.state, program)));
        JsonNode {
            rule: Some(&exe.table[level.rule].id),
            subject,
            before,
            after,
            rest: Some(rest),
            ..JsonNode::default()
        }
    };
    layout.write(levels(before, after, exe, Spelling::WHOLE).into_iter().map(node).enumerate(), out)
}

/// Collects the derivations of small steps that follow each other, with one legend for all.
pub struct SmallSteps<'a> {
    exe: &'a Executable,
    commands: ShortNames<'a>,
    environments: Vec<Definition>,
    parts: Vec<(String, Vec<Inference>)>,
}

impl<'a> SmallSteps<'a> {
    pub fn new(exe: &'a Executable) -> SmallSteps<'a> {
        let commands = ShortNames::new(exe.program(), &exe.style.command);
        SmallSteps { exe, commands, environments: Vec::new(), parts: Vec::new() }
    }

    fn name(&mut self, config: &Configuration, is_new: bool) -> String {
        let text = environment(&config.state, self.exe.program());
        let name = subscripted(&self.exe.style.state, self.environments.len());
        match self.environments.last() {
            Some((earlier, same)) if !is_new && *same == text => earlier.clone(),
            _ => {
                self.environments.push((name.clone(), text));
                name
            }
        }
    }

    pub fn add(&mut self, before: &Configuration, after: &Configuration) {
        let [old, new] = [self.name(before, false), self.name(after, before.state.globals != after.state.globals)];
        let nodes = self.commands.spell(|spelling| small_step(before, after, [&old, &new], self.exe, spelling));
        self.parts.push((format!("Step {}", after.step), nodes));
    }

    pub fn finish(self, remark: Option<&str>, layout: Layout) -> String {
        document(&self.parts, &[self.commands.legend(), self.environments].concat(), remark, layout)
    }
}
