//! `impdb man` and `impdb completions`

use std::io::Write;

use clap::CommandFactory;
use clap_mangen::{
    Man,
    roff::{Roff, bold, roman},
};

use super::{Exit, Failure, arguments::Cli, output::Output};
use crate::debugger::MANUAL;

const EXITS: [(Exit, &str); 4] = [
    (Exit::Fine, "Terminated, proved, agreed, or no fault found."),
    (Exit::Wrong, "The program is wrong: stuck, refuted, ill-typed under check, or different from the other."),
    (
        Exit::Refused,
        "It could not be taken: usage, a file, a syntax or static error, a construct that the semantics lacks.",
    ),
    (Exit::NoResult, "There is no final result: diverges, a limit, interrupted, unproved or undecided."),
];

pub fn completions(shell: clap_complete::Shell, output: &mut Output) -> Result<Exit, Failure> {
    // The generator panics if it cannot write, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "impdb", &mut script);
    output.out.write_all(&script)?;
    Ok(Exit::Fine)
}

/// One page, with a section for each subcommand.
pub fn man(output: &mut Output) -> Result<Exit, Failure> {
    let (mut command, out) = (Cli::command().disable_help_subcommand(true), &mut output.out);
    command.build();
    let page = Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    synopsis(&command).to_writer(out)?;
    page.render_options_section(out)?;
    let mut roff = Roff::new();
    examples(&command, &mut roff);
    for subcommand in command.get_subcommands() {
        roff.control("SH", [format!("IMPDB {}", subcommand.get_name().to_uppercase()).as_str()]);
        roff.text([roman(subcommand.get_about().map(ToString::to_string).unwrap_or_default() + ".")]);
        for argument in subcommand.get_arguments().filter(|argument| argument.get_id() != "help") {
            let values: Vec<_> =
                argument.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
            let values =
                if values.is_empty() || argument.is_hide_possible_values_set() || !argument.get_action().takes_values()
                {
                    String::new()
                } else {
                    format!("{} ", values.join(" | "))
                };
            let help = argument.get_help().map(ToString::to_string).unwrap_or_default();
            roff.control("TP", []).text([bold(argument.to_string())]).text([roman(values + &help)]);
        }
        examples(subcommand, &mut roff);
    }
    roff.control("SH", ["DEBUGGER COMMANDS"]);
    for entry in MANUAL {
        let keys = if entry.keys.is_empty() { String::new() } else { format!(" (keys: {})", entry.keys) };
        let keys = crate::render::text::Medium { ascii: true, ..output.medium }.text(&keys).into_owned();
        roff.control("TP", []).text([bold(entry.usage), roman(keys)]).text([roman(entry.summary)]);
    }
    roff.control("SH", ["EXIT STATUS"]);
    for (exit, meaning) in EXITS {
        roff.control("TP", []).text([bold((exit as u8).to_string())]).text([roman(meaning)]);
    }
    roff.to_writer(&mut output.out)?;
    Ok(Exit::Fine)
}

fn synopsis(command: &clap::Command) -> Roff {
    let mut roff = Roff::new();
    roff.control("SH", ["SYNOPSIS"]).control("nh", []).control("ad", ["l"]);
    for each in std::iter::once(command).chain(command.get_subcommands()) {
        let arguments =
            each.get_arguments().filter(|argument| !["help", "version"].contains(&argument.get_id().as_str()));
        let (places, options): (Vec<_>, Vec<_>) = arguments.partition(|argument| argument.is_positional());
        let options = options.iter().map(|option| format!(" [{option}]"));
        let words: String = options.chain(places.iter().map(|place| format!(" {place}"))).collect();
        roff.control("HP", []).text([bold(each.get_bin_name().unwrap_or("impdb")), roman(words)]);
    }
    roff
}

fn examples(command: &clap::Command, roff: &mut Roff) {
    roff.control("PP", []).control("nf", []);
    roff.text([roman(command.get_after_help().map(ToString::to_string).unwrap_or_default())]).control("fi", []);
}
