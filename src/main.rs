//! `impdb`, a debugger for the teaching language IMP. `docs/architecture.md` is the map of this code.
//!
//! Each module uses only those above it.

mod syntax;

mod state;

mod semantics;

mod analysis;

mod debugger;

mod render;

mod files;

mod tui;

mod cli;

#[cfg(test)]
mod testing;

use std::process::ExitCode;

/// Nothing recurses on the length of a program or a run, but much does on nesting, up to the limits on that.
const STACK_BYTES: usize = 256 << 20;

fn main() -> ExitCode {
    match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(cli::main).map(std::thread::JoinHandle::join) {
        Ok(Ok(exit)) => ExitCode::from(exit as u8),
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
        Err(_) => ExitCode::from(cli::main() as u8),
    }
}
