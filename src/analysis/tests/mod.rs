mod check;
mod hoare;
mod outcomes;
