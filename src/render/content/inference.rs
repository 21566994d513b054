//! A derivation of any kind, as the nodes that every format lays out.

use std::rc::Rc;

use crate::semantics::Rule;

/// The nodes of a derivation come in pre-order, so nothing recurses on its depth.
pub struct Inference {
    pub conclusion: String,
    /// `None` for a judgement that has no rule yet, or for an assumption.
    pub rule: Option<Rc<Rule>>,
    /// Of a small step: its two sides, the second with the arrow. Each is a command, and the state that follows it.
    pub sides: Option<[(String, String); 2]>,
    pub depth: usize,
    /// What made the rule apply, such as `⟦x⟧ρ₁ ≠ 0`.
    pub condition: Option<String>,
}

impl Inference {
    pub fn new(conclusion: String, rule: Option<&Rc<Rule>>, depth: usize) -> Inference {
        Inference { conclusion, rule: rule.cloned(), sides: None, depth, condition: None }
    }

    /// The condition, after a gap.
    pub fn aside(&self, gap: &str) -> String {
        self.condition.as_ref().map(|condition| format!("{gap}{condition}")).unwrap_or_default()
    }
}

/// The premises of each node.
pub fn premises(nodes: &[Inference]) -> Vec<Vec<usize>> {
    let (mut premises, mut path) = (vec![Vec::new(); nodes.len()], Vec::<usize>::new());
    for (index, node) in nodes.iter().enumerate() {
        path.truncate(node.depth);
        if let Some(&parent) = path.last() {
            premises[parent].push(index);
        }
        path.push(index);
    }
    premises
}
