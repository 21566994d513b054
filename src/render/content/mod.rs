//! What there is to show, before any format: steps, judgements, names and formulas in plain words and signs.

pub mod formula;
pub mod inference;
pub mod judgement;
pub mod names;
pub mod proofs;
pub mod report;
pub mod rows;
pub mod sheet;
pub mod step;
pub mod triples;
pub mod walk;
