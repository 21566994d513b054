//! A long program is parsed a piece at a time, as pest holds about 90 bytes for each byte that it has read.
//!
//! The grammar itself finds the cuts. It reads as many items as it can from a window of the text, and those that end
//! well before the window does are kept. The next window starts with the last of them, which must read the same there.

use pest::Parser;

use super::{Grammar, Pair, Rule, survey::Survey, weight};
use crate::syntax::{
    clean::{CleanText, trimmed},
    expected::Children,
    nesting,
};

/// At the start of a text, it lets the grammar stop before the end. No clean text has this character.
const OPEN_ENDED: &str = "\u{1a}";

pub const WINDOW_BYTES: usize = 64 << 10;

pub struct Piece {
    pub text: CleanText,
    /// How many children of its sequence count. In all pieces but the first, they start with the last of the one before.
    pub children: usize,
}

/// The outermost sequence of a text.
pub fn sequence(style: Rule, text: &CleanText) -> Option<Pair<'_>> {
    Grammar::parse(style, text.as_str()).ok()?.child(Rule::sequence).ok()
}

/// `None` if anything is amiss: then the text is read whole, which words the error.
pub fn split(whole: &CleanText, style: Rule, window: usize) -> Option<(Vec<Piece>, Survey)> {
    let (mut pieces, mut survey) = (Vec::new(), Survey::default());
    // Where the next piece starts, where the item that it repeats ends, and how much it may read.
    let (mut start, mut repeated_end, mut length) = (0, None, window);
    loop {
        let size = whole.as_str().len();
        let end = (start + length..size).find(|&at| whole.as_str().is_char_boundary(at)).unwrap_or(size);
        let is_last = end == size;
        let mark = if is_last { "" } else { OPEN_ENDED };
        let (text, in_whole) = (whole.piece(mark, start..end), |at: usize| start + at - mark.len());
        let sequence = sequence(style, &text);
        let children: Vec<Pair> = sequence.iter().flat_map(|sequence| sequence.clone().into_inner()).collect();
        let kept = match last_to_keep(&children, text.as_str(), text.as_str().len() - window.min(end - start) / 8) {
            _ if is_last => children.len().checked_sub(1)?,
            Some(last) => last,
            None => {
                length *= 4;
                continue;
            }
        };
        if repeated_end.is_some_and(|end| end != in_whole(trimmed(&children[0]).end)) {
            return None;
        }
        nesting::check(&text, sequence?.into_inner(), weight).ok()?;
        for item in &children[usize::from(repeated_end.is_some())..=kept] {
            survey.take_in(item.clone(), &text).ok()?;
        }
        let last = trimmed(&children[kept]);
        let next = (in_whole(with_indent(text.as_str(), last.start)), Some(in_whole(last.end)), window);
        pieces.push(Piece { children: kept + 1, text });
        if is_last {
            return Some((pieces, survey));
        }
        (start, repeated_end, length) = next;
    }
}

/// A command that ends before `limit` and has two more after it. One that starts a line keeps the columns true.
fn last_to_keep(children: &[Pair], text: &str, limit: usize) -> Option<usize> {
    let commands = (1..children.len()).rev().filter(|&index| children[index].as_rule() == Rule::command).skip(2);
    let mut safe = commands.filter(|&index| children[index].as_span().end() < limit);
    let starts_line = |&index: &usize| text[with_indent(text, children[index].as_span().start())..].starts_with('\n');
    safe.clone().find(starts_line).or(safe.next())
}

/// The line end before a place, if only blanks are between. Otherwise the place.
fn with_indent(text: &str, at: usize) -> usize {
    text[..at].trim_end_matches([' ', '\t']).strip_suffix('\n').map_or(at, str::len)
}
