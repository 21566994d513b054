//! The debugger's screen: events in, a frame out. It holds no semantics, and knows no terminal, clock or file.

mod app;
mod event;
mod frame;
mod keys;
mod layout;
mod nearby;
mod panes;
mod picker;
mod player;
mod prompt;
mod scroll;
mod search;
mod shown;
mod status;
mod theme;
mod tree_so_far;
mod view;
mod waiting;

#[cfg(test)]
mod tests;

pub use app::{App, Errand, Provenance};
pub use event::{Console, Event, Key};
pub use picker::{Load, Picked, Picker};
