//! `/`: finds text among the rows of a pane.

use std::ops::Range;

use super::panes::Pane;

/// All rows, from the one after `selected` and round again. They come a few at a time, so a search can be stopped.
pub fn batches(selected: usize, count: usize) -> impl Iterator<Item = Range<usize>> {
    const BATCH: usize = 128;
    let start = count.min(selected + 1);
    let split = |(first, end): (usize, usize)| (first..end).step_by(BATCH).map(move |from| from..end.min(from + BATCH));
    [(start, count), (0, start)].into_iter().flat_map(split)
}

/// Letter case counts only if the pattern has a capital.
pub fn first_match(pane: &dyn Pane, rows: Range<usize>, pattern: &str) -> Option<usize> {
    let ignores_case = !pattern.chars().any(char::is_uppercase);
    let has = |text: String| if ignores_case { text.to_lowercase() } else { text }.contains(pattern);
    let mut lines = pane.lines(rows.clone()).into_iter().zip(rows);
    lines.find(|(line, row)| has(line.to_string()) || pane.whole(*row).is_some_and(has)).map(|(_, row)| row)
}
