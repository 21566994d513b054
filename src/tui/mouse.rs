//! What the mouse does.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::{
    app::{App, Overlay},
    panes::{MARGIN, Pane, PaneId},
    screen::Areas,
    scroll::inside,
    terminal::Console,
};
use crate::debugger::{DebugCommand, Move};

pub const WHEEL_ROWS: isize = 3;

impl App {
    /// Says whether the screen may have changed.
    pub fn mouse(&mut self, mouse: MouseEvent, console: &mut dyn Console) -> bool {
        let (at, timeline) = (Position::new(mouse.column, mouse.row), Areas::of(self.last_screen.area).timeline);
        let under = self.placed.iter().copied().find(|(_, area)| area.contains(at));
        let can_click = self.prompt.is_none() && !matches!(self.overlay, Some(Overlay::Text { .. }));
        match (mouse.kind, under) {
            (MouseEventKind::ScrollUp, Some((pane, _))) => self.scroll(pane, -WHEEL_ROWS, true),
            (MouseEventKind::ScrollDown, Some((pane, _))) => self.scroll(pane, WHEEL_ROWS, true),
            (MouseEventKind::Down(MouseButton::Left) | MouseEventKind::Drag(MouseButton::Left), None)
                if can_click && at.y == timeline.y =>
            {
                let last = self.timeline_columns(timeline.width.into()).max(2) as u128 - 1;
                let column = u128::from(at.x.saturating_sub(timeline.x)).min(last);
                let step = (column * u128::from(self.debugger.timeline.known()) + last / 2) / last;
                self.playing = None;
                self.execute(&DebugCommand::Move(Move::Goto(step as u64)), console);
            }
            (MouseEventKind::Down(MouseButton::Left), Some((pane, area))) if can_click => {
                self.message = None;
                if pane != PaneId::RuleList {
                    self.focus = pane;
                }
                let (inner, scroll) = (inside(area), self.scrolls.get(&pane).copied().unwrap_or_default());
                let line = usize::from(at.y.saturating_sub(inner.y));
                let locate =
                    |pane: Box<dyn Pane + '_>| (scroll.row_at(&*pane, inner.height.into(), line), pane.count());
                let (row, count) = pane.build(self.scene(area)).map_or((0, 0), locate);
                if (inner.top()..inner.bottom()).contains(&at.y) && row < count {
                    self.select(pane, row);
                    if matches!(pane, PaneId::Trace | PaneId::Tree | PaneId::RuleList)
                        || (pane == PaneId::Source && at.x < area.x + MARGIN)
                    {
                        self.act_on(pane, console);
                    }
                }
            }
            _ => return false,
        }
        true
    }
}
