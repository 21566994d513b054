//! A derivation of any kind, laid out as text: with inference bars if they fit, and otherwise as an outline.

use crate::{
    render::{
        content::inference::{Inference, premises},
        text::{Medium, Tone, padded, width},
    },
    semantics::Rule,
};

pub fn as_text(nodes: &[Inference], medium: Medium) -> String {
    match with_bars(nodes, medium) {
        Some(rows) => rows.iter().map(|row| format!("{row}\n")).collect(),
        None => outline(nodes, medium),
    }
}

const GAP: usize = 3;

/// Columns, counted from the left of a node's box.
#[derive(Clone, Default)]
struct Placed {
    width: usize,
    premises: usize,
    conclusion: std::ops::Range<usize>,
    bar: std::ops::Range<usize>,
}

/// The rows from the top, or `None` if they would be wider than the medium.
pub fn with_bars(nodes: &[Inference], medium: Medium) -> Option<Vec<String>> {
    const MAX_NODES: usize = 2000;
    if nodes.len() > MAX_NODES {
        return None;
    }
    let premises = premises(nodes);
    let label = |node: &Inference| {
        node.rule
            .as_ref()
            .map(|rule| format!(" {}", medium.text(&(rule.label() + &node.aside(" ")))))
            .unwrap_or_default()
    };
    let mut placed = vec![Placed::default(); nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        let own = width(&medium.text(&node.conclusion));
        let above =
            premises[index].iter().map(|&premise| placed[premise].width + GAP).sum::<usize>().saturating_sub(GAP);
        // The bar spans the conclusions of the premises, not all that stands on them.
        let span = premises[index].first().zip(premises[index].last()).map_or(0..0, |(&first, &last)| {
            placed[first].conclusion.start..above - placed[last].width + placed[last].conclusion.end
        });
        let shift = (own.saturating_sub(span.len()) / 2).saturating_sub(span.start);
        let start = (span.start + shift + span.len() / 2).saturating_sub(own / 2);
        let bar = start.min(span.start + shift)..(start + own).max(span.end + shift);
        let width = (shift + above).max(bar.end + width(&label(node)));
        placed[index] = Placed { width, premises: shift, conclusion: start..start + own, bar };
    }
    if placed.first()?.width > medium.width {
        return None;
    }
    let mut rows = vec![(String::new(), 0); 2 * nodes.iter().map(|node| node.depth + 1).max()?];
    let mut lefts = vec![0; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        let (left, own) = (lefts[index], &placed[index]);
        let mut put = |row: usize, column: usize, text: &str, painted: &str| {
            let (line, used) = &mut rows[row];
            *line += &(" ".repeat((left + column).saturating_sub(*used)) + painted);
            *used = left + column + width(text);
        };
        let conclusion = medium.text(&node.conclusion);
        put(2 * node.depth, own.conclusion.start, &conclusion, &conclusion);
        if node.rule.is_some() || !premises[index].is_empty() {
            let (bar, label) = (medium.text("─").repeat(own.bar.len()), label(node));
            put(
                2 * node.depth + 1,
                own.bar.start,
                &format!("{bar}{label}"),
                &format!("{bar}{}", medium.paint(Tone::Rule, &label)),
            );
        }
        premises[index].iter().fold(left + own.premises, |left, &premise| {
            lefts[premise] = left;
            left + placed[premise].width + GAP
        });
    }
    Some(rows.into_iter().rev().map(|(row, _)| row).skip_while(String::is_empty).collect())
}

/// Each conclusion, with its premises indented under it. A deep tree starts again at the left, and numbers its levels.
fn outline(nodes: &[Inference], medium: Medium) -> String {
    const LEVELS: usize = 12;
    let deepest = nodes.iter().map(|node| node.depth).max().unwrap_or(0);
    let digits = deepest.to_string().len();
    let line = |node: &Inference| {
        let number =
            if deepest >= LEVELS { format!("{} ", padded(&node.depth.to_string(), digits)) } else { String::new() };
        let indent = medium.paint(Tone::Faint, &medium.text(&(number + &"│ ".repeat(node.depth % LEVELS))));
        let label = node.rule.as_deref().map_or("(?)".to_owned(), Rule::label);
        format!(
            "{indent}{} {}\n",
            medium.paint(Tone::Rule, &medium.text(&label)),
            medium.text(&(node.conclusion.clone() + &node.aside("   as ")))
        )
    };
    nodes.iter().map(line).collect()
}
