//! The program as it was written, with the command that is about to run picked out to the character.

use std::ops::Range;

use ratatui::text::Line;
use unicode_segmentation::UnicodeSegmentation;

use super::{OPENED_BYTES, Pane, Scene, Target};
use crate::{
    debugger::Spec,
    render::text::{Medium, width},
    screen::theme::{Look, Theme},
    state::Halt,
    syntax::{Language, RESERVED, Span},
};

/// A click in these first columns sets a breakpoint.
pub const MARGIN: u16 = 7;
const TAB: usize = 4;

pub struct Source<'a> {
    scene: Scene<'a>,
    current: Option<(Span, Look)>,
}

impl<'a> Source<'a> {
    pub fn new(scene: Scene<'a>) -> Source<'a> {
        let current = match &scene.near.next {
            Some(Err(Halt::Stuck(fault))) => Some((fault.site.span(scene.program()), Look::Faulty)),
            Some(Err(Halt::Finished)) => None,
            _ => scene.debugger.here.control().span(scene.exe()).map(|span| (span, Look::Current)),
        };
        Source { scene, current }
    }

    fn look(&self, word: &str, at: u32, is_indentation: bool) -> Look {
        let program = self.scene.program();
        let comment = program.comments.get(program.comments.partition_point(|comment| comment.end <= at));
        let is_pascal_keyword =
            program.language == Language::Pascal && ["program", "var", "procedure", "or", "new"].contains(&word);
        match self.current {
            _ if comment.is_some_and(|comment| comment.start <= at) => Look::Faint,
            Some((span, look)) if span.range().contains(&(at as usize)) && !is_indentation => look,
            _ if RESERVED.contains(&word) || is_pascal_keyword => Look::Strong,
            _ => Look::Plain,
        }
    }

    /// The part of a line that there is room for. A long one is shown from just before the current command.
    fn visible(&self, line: Span, room: usize) -> Span {
        let text = self.scene.debugger.setup.source.text();
        let boundary = |at: usize| (at..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len()) as u32;
        let is_far = |span: &Span| {
            let end = (span.end.min(line.end) as usize).min(span.start as usize + room / 2);
            end - line.start as usize > 8 * room
                || width(&text[line.start as usize..boundary(end) as usize].replace('\t', "    ")) >= room
        };
        let current = self
            .current
            .map(|(span, _)| span)
            .filter(|span| line.range().contains(&(span.start as usize)))
            .filter(is_far);
        let start =
            current.map_or(line.start, |span| boundary((span.start as usize).saturating_sub(room / 4)).max(line.start));
        Span { start, end: boundary(start as usize + 8 * room).min(line.end) }
    }

    fn line(&self, number: usize) -> Line<'static> {
        let Scene { debugger, theme, width: columns, .. } = self.scene;
        let source = &debugger.setup.source;
        let has_breakpoint = debugger
            .breakpoints
            .iter()
            .any(|breakpoint| matches!(breakpoint.spec, Spec::Line { line, .. } if line == number));
        let digits = source.line_count().to_string().len().max(2);
        let margin = [
            (if has_breakpoint { "●" } else { " " }, Look::Bad),
            (&format!("{number:>digits$}"), Look::Faint),
            (if self.current.is_some() && number == self.anchor() + 1 { " ▶ " } else { "   " }, Look::Rule),
        ];
        let mut line = theme.line(&margin, columns);
        let room = columns.saturating_sub(line.width());
        let (whole, mut parts, mut column) = (source.line(number), Vec::<(String, Look)>::new(), 0);
        let shown = self.visible(whole, room);
        parts.extend((shown.start > whole.start).then(|| (theme.0.text("…").into_owned(), Look::Plain)));
        let mut is_indentation = shown.start == whole.start;
        for (offset, word) in source.slice(shown).split_word_bound_indices() {
            for (inside, grapheme) in word.grapheme_indices(true) {
                is_indentation &= grapheme.trim().is_empty();
                let look = self.look(word, shown.start + (offset + inside) as u32, is_indentation);
                let text = if grapheme == "\t" { " ".repeat(TAB - column % TAB) } else { grapheme.to_owned() };
                column += width(&text);
                match parts.last_mut() {
                    Some((earlier, same)) if *same == look => *earlier += &text,
                    _ => parts.push((text, look)),
                }
            }
        }
        let parts: Vec<_> = parts.iter().map(|(text, look)| (text.as_str(), *look)).collect();
        // The signs of the source are its author's, so only a source in ASCII is shown in the ASCII way.
        let theme = Theme(Medium { ascii: theme.0.ascii && source.slice(shown).is_ascii(), ..theme.0 });
        line.spans.extend(theme.line(&parts, room).spans);
        line
    }
}

impl Pane for Source<'_> {
    fn title(&self) -> String {
        "Program".to_owned()
    }

    fn count(&self) -> usize {
        self.scene.debugger.setup.source.line_count()
    }

    fn anchor(&self) -> usize {
        self.current.map_or(self.count(), |(span, _)| self.scene.debugger.setup.source.line_of(span.start)) - 1
    }

    fn lines(&self, rows: Range<usize>) -> Vec<Line<'static>> {
        rows.map(|row| self.line(row + 1)).collect()
    }

    fn whole(&self, row: usize) -> Option<String> {
        let source = &self.scene.debugger.setup.source;
        Some(source.slice(source.line(row + 1)).chars().take(OPENED_BYTES).collect())
    }

    fn target(&self, row: usize) -> Option<Target> {
        Some(Target::Line(row + 1))
    }
}
