//! `impdb`, a debugger for the teaching language IMP. `docs/architecture.md` is the map of this code.
//!
//! It is a library only so that it can be built for a page too, and has no interface for other programs.
//! Each module uses only those above it.

// Only the command line calls all of it.
#![cfg_attr(not(feature = "terminal"), allow(dead_code, unused_imports))]

mod syntax;

mod state;

mod rulebook;

mod semantics;

mod analysis;

mod debugger;

mod render;

mod screen;

mod files;

#[cfg(any(feature = "page", test))]
mod page;

#[cfg(feature = "terminal")]
mod terminal;

#[cfg(feature = "terminal")]
mod cli;

#[cfg(test)]
mod testing;

/// Runs the command line of this process.
#[cfg(feature = "terminal")]
pub fn main() -> std::process::ExitCode {
    /// Nothing recurses on the length of a program or a run, but much does on nesting, up to the limits on that.
    const STACK_BYTES: usize = 256 << 20;
    let exit = match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(cli::main) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => cli::main(),
    };
    (exit as u8).into()
}
