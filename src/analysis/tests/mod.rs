mod check;
mod hoare;
