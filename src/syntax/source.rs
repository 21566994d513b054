//! A program's text as its author saved it, and places in it.

use std::ops::Range;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::Diagnostic;

pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// A stretch of the source, in bytes of its decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
}

pub fn ends_line(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let text = text.into();
        let ends = text.char_indices().filter(|&(at, c)| ends_line(c) && !text[at..].starts_with("\r\n"));
        let line_starts = std::iter::once(0).chain(ends.map(|(at, c)| (at + c.len_utf8()) as u32)).collect();
        Source { name: name.into(), text, line_starts }
    }

    /// Reads UTF-8, UTF-16 with a byte-order mark, and otherwise Windows-1252.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Source, Diagnostic> {
        if bytes.len() > MAX_SOURCE_BYTES {
            let limit = MAX_SOURCE_BYTES >> 20;
            return Err(Diagnostic::unplaced(format!("{name} is larger than the limit of {limit} MiB on a program")));
        }
        let text = match (Encoding::for_bom(bytes), std::str::from_utf8(bytes)) {
            (Some((encoding, mark)), _) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
            (None, Ok(text)) => text.into(),
            (None, Err(_)) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        };
        let controls = text.chars().filter(|&c| c < ' ' && !c.is_whitespace()).count();
        if text.contains('\0') || controls > 8 + text.len() / 32 || text.starts_with("%PDF-") {
            return Err(Diagnostic::unplaced(format!("{name} is not a text file"))
                .help("save the program as plain text, in UTF-8"));
        }
        Ok(Source::new(name, text))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The number of lines, not counting the empty one after a final line end.
    pub fn line_count(&self) -> usize {
        self.line_of(self.text.len().saturating_sub(1) as u32)
    }

    /// The line, counted from 1, that holds the byte at `offset`.
    pub fn line_of(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// A line, counted from 1, without its line end.
    pub fn line(&self, number: usize) -> Span {
        let bound = |index: usize| self.line_starts.get(index).copied().unwrap_or(self.text.len() as u32);
        let start = bound(number.saturating_sub(1));
        let content = self.text[start as usize..bound(number) as usize].trim_end_matches(ends_line);
        Span { start, end: start + content.len() as u32 }
    }

    /// The line and the column of `offset`, both from 1, in characters.
    pub fn place(&self, offset: u32) -> (usize, usize) {
        let line = self.line_of(offset);
        (line, self.slice(Span { start: self.line(line).start, end: offset }).chars().count() + 1)
    }

    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }
}
