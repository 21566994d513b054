//! The arrays, each with the variables that hold its address, and the cell that was written last.

use std::{collections::HashMap, ops::Range};

use ratatui::text::Line;

use super::{OPENED_BYTES, Pane, Scene};
use crate::{
    render::{content::step::array_text, text::padded},
    screen::theme::Look,
    state::{Address, Value},
};

/// With more arrays than this, each gets one row.
const WRAPPED: usize = 256;
const WIDEST_CELL: usize = 12;

pub struct Heap<'a> {
    scene: Scene<'a>,
    holders: HashMap<Address, Vec<&'a str>>,
    label_width: usize,
    /// The first row of each array and the end of the last, if they are wrapped.
    starts: Vec<usize>,
}

impl<'a> Heap<'a> {
    pub fn new(scene: Scene<'a>) -> Option<Heap<'a>> {
        let (state, program) = (scene.state(), scene.program());
        state.heap.addresses().next()?;
        let mut pane = Heap { scene, holders: HashMap::new(), label_width: 0, starts: Vec::new() };
        for (name, value) in state.named_locals(program, state.calls.last()).chain(state.named_globals(program)) {
            if let Value::Array(address) = value {
                pane.holders.entry(*address).or_default().push(name);
            }
        }
        let widest = pane.holders.keys().map(|&address| scene.theme.width(&pane.label(address))).max().unwrap_or(0);
        pane.label_width = widest.max(7).min(scene.width * 2 / 5);
        if state.heap.addresses().len() <= WRAPPED {
            let ends = state.heap.addresses().scan(0, |end, address| {
                *end += state.heap.length(address).div_ceil(pane.cells(address).1).max(1);
                Some(*end)
            });
            pane.starts = std::iter::once(0).chain(ends).collect();
        }
        Some(pane)
    }

    fn label(&self, address: Address) -> String {
        let holders = self.holders.get(&address).map(|names| format!(" {}", names[..names.len().min(8)].join(" = ")));
        format!("{address}{}", holders.unwrap_or_default())
    }

    /// How wide the cells of an array are, and how many go on a row.
    fn cells(&self, address: Address) -> (usize, usize) {
        let heap = &self.scene.state().heap;
        let sampled = heap.items(address).take(64).chain(heap.get(address, heap.length(address) as i64 - 1));
        let columns = sampled.map(|item| item.brief(WIDEST_CELL).len()).max().unwrap_or(0).min(WIDEST_CELL) + 2;
        (columns, (self.scene.width.saturating_sub(self.label_width + 1) / columns).max(1))
    }

    /// The array on a row, and which of its rows that is.
    fn locate(&self, row: usize) -> (Address, usize) {
        match self.starts.partition_point(|&start| start <= row) {
            0 => (Address(row + 1), 0),
            number => (Address(number), row - self.starts[number - 1]),
        }
    }

    fn line(&self, row: usize) -> Line<'static> {
        let (Scene { theme, width, .. }, state, (address, part)) = (self.scene, self.scene.state(), self.locate(row));
        let (columns, count) = self.cells(address);
        let label = if part == 0 { self.label(address) } else { format!("[{}]", part * count) };
        let mut parts = vec![(
            padded(&theme.0.fit(&label, self.label_width), self.label_width + 1),
            if part == 0 { Look::Rule } else { Look::Faint },
        )];
        // One more than there is room for makes the row end in `…`.
        for index in (part * count..).take(count + usize::from(self.starts.is_empty())) {
            let Some(item) = state.heap.get(address, index as i64) else { break };
            let (text, columns) = (item.brief(WIDEST_CELL), columns - 2);
            parts.push(match state.last_cell == Some((address, index as u32)) {
                true => (format!("[{text:>columns$}]"), Look::Changed),
                false => (format!(" {text:>columns$} "), Look::Plain),
            });
        }
        theme.line(&parts.iter().map(|(text, look)| (text.as_str(), *look)).collect::<Vec<_>>(), width)
    }
}

impl Pane for Heap<'_> {
    fn title(&self) -> String {
        let written = self.scene.state().last_cell.map(|(address, index)| {
            let holder = self.holders.get(&address).and_then(|names| names.first());
            format!(" · last wrote {}[{index}]", holder.map_or(address.to_string(), |&name| name.to_owned()))
        });
        format!("Heap{}", written.unwrap_or_default())
    }

    fn count(&self) -> usize {
        self.starts.last().copied().unwrap_or(self.scene.state().heap.addresses().len())
    }

    fn anchor(&self) -> usize {
        self.scene.state().last_cell.map_or(0, |(address, index)| match self.starts.get(address.0 - 1) {
            Some(start) => start + index as usize / self.cells(address).1,
            None => address.0 - 1,
        })
    }

    fn lines(&self, rows: Range<usize>) -> Vec<Line<'static>> {
        rows.map(|row| self.line(row)).collect()
    }

    fn whole(&self, row: usize) -> Option<String> {
        let (address, _) = self.locate(row);
        Some(format!("{} ↦ {}", self.label(address), array_text(self.scene.state(), address, OPENED_BYTES / 8)))
    }
}
