//! A derivation for the package `ebproof`, cut into named parts that each fit a page.

use std::collections::VecDeque;

use crate::render::{
    content::inference::{Inference, premises},
    latex,
    text::{subscripted, width},
};

/// In characters. A part may be a little wider than a line, and is then shrunk to fit.
const MAX_WIDTH: usize = 92;
const MAX_HEIGHT: usize = 10;
/// More premises than this are all cut off, and stand as a range of names.
const MAX_PREMISES: usize = 12;
const NAME_WIDTH: usize = 3;
const GAP: usize = 3;

/// Which nodes start a part of their own.
fn cuts(nodes: &[Inference], premises: &[Vec<usize>]) -> Vec<bool> {
    let (mut cut, mut sizes) = (vec![false; nodes.len()], vec![(0, 0); nodes.len()]);
    for (index, node) in nodes.iter().enumerate().rev() {
        let condition = node.condition.as_deref().map_or(0, |condition| width(condition) * 3 / 4 + 1);
        let (own, label) = (&premises[index], node.rule.as_ref().map_or(0, |rule| width(&rule.label())) + condition);
        for &premise in own {
            cut[premise] = own.len() > MAX_PREMISES || sizes[premise].1 >= MAX_HEIGHT;
        }
        let above = |cut: &[bool]| -> usize {
            let widths =
                own.iter().take(MAX_PREMISES).map(|&premise| if cut[premise] { NAME_WIDTH } else { sizes[premise].0 });
            widths.map(|width| width + GAP).sum()
        };
        while above(&cut) + label > MAX_WIDTH
            && let Some(&widest) = own.iter().filter(|&&premise| !cut[premise]).max_by_key(|&&premise| sizes[premise].0)
        {
            cut[widest] = true;
        }
        let height =
            own.iter().filter(|&&premise| !cut[premise]).map(|&premise| sizes[premise].1).max().unwrap_or(0) + 1;
        sizes[index] = (above(&cut).max(width(&node.conclusion)) + label, height);
    }
    cut
}

struct Parts<'a> {
    nodes: &'a [Inference],
    premises: Vec<Vec<usize>>,
    cut: Vec<bool>,
    /// The parts that have a name and are still to be set.
    waiting: VecDeque<(usize, String)>,
    named: &'a mut usize,
}

impl Parts<'_> {
    fn name(&mut self, node: usize) -> String {
        *self.named += 1;
        let name = latex::code(&subscripted("𝒟", *self.named));
        self.waiting.push_back((node, name.clone()));
        name
    }

    /// Recurses no deeper than a part is high.
    fn set(&mut self, index: usize, out: &mut String) {
        let (node, own) = (&self.nodes[index], self.premises[index].clone());
        let mut count = own.len();
        if count > MAX_PREMISES {
            let names: Vec<String> = own.iter().map(|&premise| self.name(premise)).collect();
            *out += &format!("\\hypo{{\\mbox{{{} $\\cdots$ {}}}}}\n", names[0], names[count - 1]);
            count = 1;
        } else {
            for premise in own {
                match self.cut[premise] {
                    true => *out += &format!("\\hypo{{\\mbox{{{}}}}}\n", self.name(premise)),
                    false => self.set(premise, out),
                }
            }
        }
        let mut conclusion = latex::code(&node.conclusion);
        if width(&node.conclusion) > MAX_WIDTH {
            conclusion = format!("\\parbox[t]{{0.85\\linewidth}}{{\\centering {conclusion}}}");
        }
        *out += &match node.rule.as_deref() {
            None if count == 0 => format!("\\hypo{{\\mbox{{{conclusion}}}}}\n"),
            rule => {
                let mut label = rule.map_or("(?)".to_owned(), latex::label);
                if let Some(condition) = &node.condition {
                    // On a second line it would reach the label of the next bar.
                    label += &format!("\\ {{\\scriptsize {}}}", latex::code(condition));
                }
                format!("\\infer{{{count}}}[{{{label}}}]{{\\mbox{{{conclusion}}}}}\n")
            }
        };
    }
}

/// `named` counts the parts that have names, so that several derivations can stand in one document.
pub fn as_latex(nodes: &[Inference], named: &mut usize) -> String {
    let premises = premises(nodes);
    let waiting = (!nodes.is_empty()).then(|| (0, String::new())).into_iter().collect();
    let mut parts = Parts { nodes, cut: cuts(nodes, &premises), premises, waiting, named };
    let mut text = String::new();
    while let Some((root, name)) = parts.waiting.pop_front() {
        let mut tree = String::new();
        parts.set(root, &mut tree);
        let title = if name.is_empty() { name } else { format!("{name}:\\qquad") };
        text += &latex::shrinking(&format!("\\small {title}\\begin{{prooftree}}\n{tree}\\end{{prooftree}}"));
    }
    text
}
