//! The tables that are built in, each with the labels that its courses write.

use super::{
    Brackets, Label, Reach, Rule, Table, hoare, machine, natural, natural_nielson, nielson, pascal, rewrite, sos,
};

/// How the judgements of `natural` are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Turnstile,
    Nielson,
}

const TESTS: &str = "For a boolean test, ≠ 0 reads = true, and = 0 reads = false.";
const HOLES: &str = "For a boolean test, ≠ 0 reads = true, and = 0 reads = false. K is a command with a hole □, L is \
                     the locals of a call, and ρ holds the heap too.";
const EFFECTS: &str = "An operand that has effects is a premise (e, ρ) → (v, ρ') in the place of ⟦e⟧ρ. A premise that \
                       ends in return v or throw v is the last, and its conclusion ends so too.";
const STATES: &str = "S stands for a whole state G, H, E: the globals, the heap and the locals.";

/// The end of an id such as `if1` or `if-tt` is a mark. It goes above if the name of the system goes below.
fn labelled(rules: Vec<Rule>, brackets: Brackets, system: &str) -> impl Iterator<Item = Rule> {
    rules.into_iter().map(move |rule| {
        let (stem, mark) = match rule.id.rsplit_once('-') {
            Some((stem, mark @ ("tt" | "ff"))) => (stem, mark),
            _ if rule.id.ends_with(['1', '2']) => rule.id.split_at(rule.id.len() - 1),
            _ => (rule.id.as_str(), ""),
        };
        let (above, below) = if system.is_empty() { ("", mark) } else { (mark, system) };
        let label = Label { brackets, stem: stem.into(), above: above.into(), below: below.into(), needs_name: false };
        Rule { label, note: Some(if rule.reach == Reach::Core { TESTS } else { EFFECTS }), ..rule }
    })
}

impl Table {
    pub fn machine() -> Table {
        let numbered = |rule: Rule| Rule {
            label: Label { stem: rule.id.clone(), needs_name: true, ..Label::default() },
            note: Some(if rule.reach == Reach::Core { TESTS } else { HOLES }),
            ..rule
        };
        machine::rules().into_iter().map(numbered).collect()
    }

    pub fn sos() -> Table {
        labelled(sos::rules(), Brackets::RoundWithArrow, "").collect()
    }

    pub fn nielson() -> Table {
        labelled(nielson::rules(), Brackets::Square, "SOS").collect()
    }

    pub fn rewrite() -> Table {
        labelled(rewrite::rules(), Brackets::Round, "").collect()
    }

    /// The rules of core IMP have other names in Nielson and Nielson's notation, and answer to both.
    pub fn natural(notation: Notation) -> Table {
        let mut rules: Vec<Rule> = labelled(natural::rules(), Brackets::Round, "").collect();
        for (rule, mut other) in rules.iter_mut().zip(labelled(natural_nielson::rules(), Brackets::Square, "NS")) {
            if notation == Notation::Nielson {
                std::mem::swap(rule, &mut other);
            }
            rule.aliases = vec![other.label.bare(), other.id];
        }
        rules.into_iter().collect()
    }

    pub fn pascal() -> Table {
        labelled(pascal::rules(), Brackets::Round, "").map(|rule| Rule { note: Some(STATES), ..rule }).collect()
    }

    pub fn hoare() -> Table {
        labelled(hoare::rules(), Brackets::Square, "H").map(|rule| Rule { note: None, ..rule }).collect()
    }
}
