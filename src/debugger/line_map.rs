//! Where the lines of a text are after it has been edited.

use std::{collections::HashSet, ops::Range};

use similar::{Algorithm, DiffOp, capture_diff_slices};

use crate::syntax::Source;

/// Below this share of common characters, a line is another line and not an edited one.
const LEAST_LIKENESS: f64 = 0.45;
/// How far from its place an edited line is looked for, and how much of it is compared.
const REACH: usize = 40;
const COMPARED: usize = 120;

pub struct LineMap<'a> {
    old: Vec<&'a str>,
    new: Vec<&'a str>,
    /// The lines that the diff finds unchanged, counted from 0, in order.
    kept: Vec<(usize, usize)>,
}

fn lines(source: &Source) -> Vec<&str> {
    (1..=source.line_count()).map(|line| source.slice(source.line(line)).trim()).collect()
}

/// Lines that only one text has cannot be kept, and leaving them out makes the diff of a rewritten file quick.
fn shared<'a>(own: &[&'a str], other: &[&'a str]) -> (Vec<usize>, Vec<&'a str>) {
    let other: HashSet<_> = other.iter().collect();
    own.iter().copied().enumerate().filter(|(_, line)| !line.is_empty() && other.contains(line)).unzip()
}

/// The one among `candidates` that is most like `line`; of equals, the nearest to `expected`.
fn most_like(line: &str, lines: &[&str], candidates: Range<usize>, expected: usize) -> Option<usize> {
    let start = |line: &str| line.chars().take(COMPARED).collect::<String>();
    let near = candidates.start.max(expected.saturating_sub(REACH))..candidates.end.min(expected + REACH);
    let likenesses = near.map(|other| (strsim::normalized_levenshtein(&start(line), &start(lines[other])), other));
    let best = likenesses.max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.abs_diff(expected).cmp(&a.1.abs_diff(expected))));
    best.filter(|&(likeness, _)| likeness >= LEAST_LIKENESS).map(|(_, other)| other)
}

impl<'a> LineMap<'a> {
    pub fn new(old: &'a Source, new: &'a Source) -> LineMap<'a> {
        let (old, new) = (lines(old), lines(new));
        // Lines edited in place must not let their twins slide, so what is the same at either end stays put.
        let same = |(a, b): &(&&str, &&str)| a == b;
        let head = old.iter().zip(&new).take_while(same).count();
        let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(same).count();
        let (old_middle, new_middle) = (&old[head..old.len() - tail], &new[head..new.len() - tail]);
        let ((old_places, old_shared), (new_places, new_shared)) =
            (shared(old_middle, new_middle), shared(new_middle, old_middle));
        let mut kept: Vec<_> = (0..head).zip(0..).collect();
        for op in capture_diff_slices(Algorithm::Patience, &old_shared, &new_shared) {
            if let DiffOp::Equal { old_index, new_index, len } = op {
                kept.extend((0..len).map(|at| (head + old_places[old_index + at], head + new_places[new_index + at])));
            }
        }
        kept.extend((old.len() - tail..old.len()).zip(new.len() - tail..));
        LineMap { old, new, kept }
    }

    /// The new number of a line that is unchanged, moved or edited. `None` if it is gone.
    pub fn follow(&self, number: usize) -> Option<usize> {
        let (line, text) = (number - 1, *self.old.get(number - 1)?);
        let after = match self.kept.binary_search_by_key(&line, |&(old, _)| old) {
            Ok(found) => return Some(self.kept[found].1 + 1),
            Err(after) => after,
        };
        let (old_start, new_start) =
            after.checked_sub(1).map_or((0, 0), |at| (self.kept[at].0 + 1, self.kept[at].1 + 1));
        let (old_end, new_end) = self.kept.get(after).copied().unwrap_or((self.old.len(), self.new.len()));
        let is_free = |&other: &usize| self.kept.binary_search_by_key(&other, |&(_, new)| new).is_err();
        let moved = (0..self.new.len()).filter(|&other| self.new[other] == text).filter(is_free);
        let edited = || {
            let other = most_like(text, &self.new, new_start..new_end, new_start + line - old_start)?;
            let back = most_like(self.new[other], &self.old, old_start..old_end, old_start + other - new_start);
            (back == Some(line)).then_some(other)
        };
        moved.min_by_key(|other| other.abs_diff(line)).or_else(edited).map(|other| other + 1)
    }
}
