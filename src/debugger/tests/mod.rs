mod commands;
mod travel;
