mod commands;
mod restarts;
mod travel;
