mod semantics;
mod state;
mod syntax;
fn main() {}
