mod commands;
mod quiz;
mod restarts;
mod travel;
