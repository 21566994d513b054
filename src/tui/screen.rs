//! Draws the whole screen: the header, the panes, the timeline and the status line.

use ratatui::{
    buffer::Buffer,
    layout::{Constraint, Layout, Position, Rect},
    text::Line,
    widgets::{Clear, Widget},
};

use super::{
    app::{App, Overlay},
    layout::{Wishes, arrange},
    panes::{Pane, PaneId, Scene, text::Text},
    scroll::inside,
    theme::Look,
};
use crate::{
    render::text::{Medium, grouped},
    semantics::Outcome,
    syntax::Span,
};

pub struct Areas {
    pub header: Rect,
    pub body: Rect,
    pub timeline: Rect,
    pub status: Rect,
}

impl Areas {
    pub fn of(screen: Rect) -> Areas {
        let rows = [
            Constraint::Length(1),
            Constraint::Fill(1),
            Constraint::Length((screen.height > 8).into()),
            Constraint::Length(1),
        ];
        let [header, body, timeline, status] = Layout::vertical(rows).areas(screen);
        let [header, timeline, status] =
            [header, timeline, status].map(|row| row.inner(ratatui::layout::Margin::new(1, 0)));
        Areas { header, body, timeline, status }
    }
}

pub fn put(line: &Line, area: Rect, screen: &mut Buffer) {
    if !area.is_empty() {
        screen.set_line(area.x, area.y, line, area.width);
    }
}

impl App {
    pub fn scene(&self, area: Rect) -> Scene<'_> {
        let (width, height) = (inside(area).width.into(), inside(area).height.into());
        Scene {
            debugger: &self.debugger,
            near: &self.near,
            history: self.history.as_ref(),
            theme: self.theme,
            width,
            height,
            is_roomy: self.is_roomy,
        }
    }

    /// The panes that have something in them, in the order of Tab.
    pub fn panes(&self) -> Vec<PaneId> {
        let lower = PaneId::LOWER.into_iter().filter(|pane| pane.build(self.scene(Rect::new(0, 0, 80, 10))).is_some());
        [PaneId::Source, PaneId::Continuation, PaneId::Environment, PaneId::Rule].into_iter().chain(lower).collect()
    }

    pub fn place_panes(&mut self, screen: Rect) {
        let (panes, body) = (self.panes(), Areas::of(screen).body);
        self.is_roomy = body.height >= 27 || self.is_zoomed;
        if !panes.contains(&self.focus) {
            self.focus = PaneId::Source;
        }
        let (source, program) = (&self.debugger.setup.source, self.debugger.timeline.exe.program());
        let is_comment = |line: &Span| {
            program.comments.iter().take(100).any(|comment| comment.start <= line.start && line.end <= comment.end)
        };
        let lines =
            (1..=source.line_count().min(200)).map(|number| source.line(number)).filter(|line| !is_comment(line));
        let locals = program.functions.iter().map(|function| function.locals.len() + 2).max().unwrap_or(0);
        let capped = |count: usize| u16::try_from(count).unwrap_or(u16::MAX);
        let rule_rows = PaneId::Rule.build(self.scene(body)).map_or(0, |pane| pane.count());
        let least = if self.is_roomy { 6 } else { 5 };
        self.rule_rows = if self.is_zoomed { 0 } else { self.rule_rows.max(capped(rule_rows + 2)).max(least) };
        let wishes = Wishes {
            rule_rows: self.rule_rows,
            displays: capped(self.debugger.displays.len()),
            source_columns: capped(lines.map(|line| line.range().len()).max().unwrap_or(0) + 10),
            top_rows: capped(source.line_count().max(if locals > 0 { 30 } else { 0 }) + 2),
            environment_rows: capped(program.globals.len() + locals + self.debugger.displays.len() + 2),
            has_calls: locals > 0,
        };
        self.placed = match self.overlay {
            Some(Overlay::Rules) => vec![(PaneId::RuleList, body)],
            _ => arrange(body, &panes[4..], self.focus, self.is_zoomed, &wishes),
        };
        if let Some(chosen) = &self.chosen_variable {
            let find =
                |pane: Box<dyn Pane + '_>| (0..pane.count()).find(|&row| pane.target(row).as_ref() == Some(chosen));
            let row = PaneId::Environment.build(self.scene(body)).and_then(find);
            let scroll = self.scrolls.entry(PaneId::Environment).or_default();
            (scroll.selected, scroll.is_chosen) = (row.unwrap_or(scroll.selected), row.is_some());
        }
    }

    /// Gives the place of the cursor, if it is to be seen.
    pub fn paint(&mut self, screen: &mut Buffer) -> Option<Position> {
        let (areas, theme) = (Areas::of(screen.area), self.theme);
        put(&self.header(areas.header.width.into()), areas.header, screen);
        put(&self.timeline(areas.timeline.width.into()), areas.timeline, screen);
        for (id, area) in self.placed.clone() {
            let mut scroll = self.scrolls.get(&id).copied().unwrap_or_default();
            if let Some(pane) = id.build(self.scene(area)) {
                scroll.draw(&*pane, area, id == self.focused(), theme, screen);
            }
            self.scrolls.insert(id, scroll);
        }
        if let Some(Overlay::Text { title, text, scroll }) = &mut self.overlay {
            let pane = Text::wrapped(&format!("{title} · Esc closes"), text, theme, inside(areas.body).width.into());
            // Only the view moves in a text, so the selection is kept at its middle.
            let height = usize::from(inside(areas.body).height);
            scroll.top = scroll.top.min(pane.count().saturating_sub(height));
            scroll.select(scroll.top + height / 2);
            scroll.draw(&pane, areas.body, false, theme, screen);
        } else if let (Some(report), None, Some(&(_, top))) = (&self.broken, &self.overlay, self.placed.first()) {
            let title = "The new text has an error, so the last good run stays · e edits · Esc hides";
            let pane = Text::wrapped(title, report, theme, inside(areas.body).width.into());
            let area = Rect { height: top.height.max(pane.count() as u16 + 2), ..areas.body }.intersection(areas.body);
            super::scroll::Scroll::default().draw(&pane, area, false, theme, screen);
        }
        self.paint_status(&areas, screen)
    }

    fn header(&self, columns: usize) -> Line<'static> {
        let (setup, timeline, step) = (&self.debugger.setup, &self.debugger.timeline, self.debugger.here.step);
        let flags = [
            (setup.strict, "strict"),
            (setup.reading.binary, "binary"),
            (!timeline.edits().is_empty(), "edited"),
            (self.playing.is_some(), "playing"),
        ];
        let flags: String = flags.iter().filter(|(is_on, _)| *is_on).map(|(_, word)| format!(" · {word}")).collect();
        let length = match timeline.end() {
            Some((_, Outcome::Diverges { .. })) => ", in a run without end".to_owned(),
            Some((end, _)) => format!(" of {}", grouped(end)),
            None => format!(" of ≥ {}", grouped(timeline.known())),
        };
        let name = setup.source.name().rsplit(['/', '\\']).next().unwrap_or_default();
        let left = [
            (name, Look::Strong),
            (" · ", Look::Faint),
            (setup.semantics.name(), Look::Plain),
            (&flags, Look::Changed),
        ];
        let right = [(format!(" step {}", grouped(step)), Look::Strong), (length, Look::Plain)];
        let position = self.theme.line(&[(&right[0].0, right[0].1), (&right[1].0, right[1].1)], columns);
        let mut line = self.theme.spread(&left, &[], columns - position.width().min(columns));
        line.spans.extend(position.spans);
        line
    }

    /// How many of the timeline's columns stand for steps. A run whose end is not known trails off.
    pub fn timeline_columns(&self, columns: usize) -> usize {
        let has_end =
            self.debugger.timeline.end().is_some_and(|(_, outcome)| !matches!(outcome, Outcome::Diverges { .. }));
        if has_end { columns } else { columns.saturating_sub(4) }
    }

    fn timeline(&self, all: usize) -> Line<'static> {
        let (columns, known) = (self.timeline_columns(all).max(1), self.debugger.timeline.known().max(1));
        let at = (u128::from(self.debugger.here.step) * (columns as u128 - 1) / u128::from(known)) as usize;
        let (past, future) = ("━".repeat(at), "─".repeat((columns - 1).saturating_sub(at)));
        let parts = [
            (past.as_str(), Look::Rule),
            ("●", Look::Strong),
            (&future, Look::Faint),
            (if columns < all { " ···" } else { "" }, Look::Faint),
        ];
        self.theme.line(&parts, all)
    }

    fn hints(&self) -> &'static str {
        match self.focused() {
            _ if matches!(self.overlay, Some(Overlay::Text { .. })) => "↑ ↓ scroll   Esc close",
            _ if self.playing.is_some() => "p pause   + faster   - slower",
            PaneId::RuleList => "↑ ↓ choose   Enter breakpoint   o open   ← → step   Esc close",
            PaneId::Environment => "← → step   w watch   Enter last assignment   H history   ? help   q quit",
            PaneId::Trace | PaneId::Annotations => "← → step   ↑ ↓ choose   Enter go there   z zoom   ? help   q quit",
            PaneId::Tree => "← → step   ↑ ↓ choose   Enter fold   o open   z zoom   ? help   q quit",
            PaneId::Source if self.scrolls.get(&PaneId::Source).is_some_and(|scroll| scroll.is_loose) => {
                "← → step   b break on this line   c continue   : command   ? help   q quit"
            }
            PaneId::Source => "← → step   c continue   3-9 break on rule   : command   ? help   q quit",
            _ => "← → step   ↑ ↓ choose   o open   z zoom   Tab next pane   ? help   q quit",
        }
    }

    /// A message goes over the timeline and the panes if it needs more than a line.
    fn paint_status(&self, areas: &Areas, screen: &mut Buffer) -> Option<Position> {
        const MOST_LINES: usize = 4;
        let (theme, status, columns) = (self.theme, areas.status, usize::from(areas.status.width));
        let mut lines: Vec<Line> = Vec::new();
        if let Some((text, look)) = &self.message {
            let wrapped = Medium { width: columns, ..theme.0 }.wrap(text, columns);
            lines.extend(wrapped.iter().take(MOST_LINES).map(|line| theme.line(&[(line, *look)], columns)));
        }
        let (prompt, cursor) = self.prompt.as_ref().map(|prompt| prompt.line(theme, columns)).unzip();
        lines.extend(prompt.or_else(|| lines.is_empty().then(|| theme.line(&[(self.hints(), Look::Faint)], columns))));
        if let Some(hint) = self.hint.as_ref().filter(|_| self.message.is_none() && !areas.timeline.is_empty()) {
            lines.insert(0, theme.line(&[(hint, Look::Strong)], columns));
        }
        for (line, y) in lines.iter().rev().zip((0..status.bottom()).rev()).filter(|_| !status.is_empty()) {
            Clear.render(Rect { y, height: 1, ..screen.area }, screen);
            put(line, Rect { y, ..status }, screen);
        }
        cursor.filter(|_| !status.is_empty()).map(|column| Position::new(status.x + column as u16, status.y))
    }
}
