//! `impdb [FILE]`: the debugger, on the screen or as a batch.

use std::io::{self, IsTerminal, Write};

use super::{
    Exit, Failure, LONG_RUN,
    arguments::{DebugArgs, TraceArgs},
    attendant::Attendant,
    console::{Console, is_dumb, lacks_unicode},
    job::Job,
    trace::trace,
};
use crate::{
    debugger::{Command, Debugger, Reply, Request},
    files::{self, Consent, Written},
    render::{Format, reply, text::Medium},
    semantics::Unattended,
    syntax::Diagnostic,
    tui,
};

pub fn debug(args: &DebugArgs, console: &mut Console) -> Result<Exit, Failure> {
    let has_screen = io::stdout().is_terminal() && !console.json && !is_dumb();
    if args.batch {
        return batch(args, console);
    } else if !has_screen {
        if !args.commands.is_empty() {
            console.note("the -x commands need a terminal or `--batch`, so this is the plain trace");
        }
        let (job, output) = (args.job.clone(), args.output);
        return trace(&TraceArgs { job, format: Format::Text, from: 0, to: None, standalone: false, output }, console);
    }
    let commands = args.commands.iter().map(|line| Command::parse(line)).collect::<Result<Vec<_>, _>>()?;
    let load = |source| {
        let Job { setup, tape, .. } = args.job.around(source, LONG_RUN);
        Debugger::new(setup, tape)
    };
    let start = match args.job.program.is_given() {
        true => {
            let job = args.job.job(None)?;
            tui::Start::Run(Box::new(job.debugger(&mut Unattended)?), job.path)
        }
        false => tui::Start::Samples(&load),
    };
    let medium = Medium { ascii: console.medium.ascii || lacks_unicode(), ..console.medium };
    let copy = tui::run(start, commands, medium, !args.no_mouse)
        .map_err(|error| Diagnostic::unplaced(format!("the terminal failed: {}", files::cause(&error))))?;
    copy.into_iter().for_each(|copy| console.note(&format!("the program that you edited is in {}", copy.display())));
    Ok(Exit::Fine)
}

fn batch(args: &DebugArgs, console: &mut Console) -> Result<Exit, Failure> {
    let (job, mut attendant) = (args.job.job(None)?, Attendant::new());
    let mut debugger = job.debugger(&mut attendant)?;
    job.warn(debugger.timeline.exe.program(), console);
    for line in &args.commands {
        let command = Command::parse(line)?;
        let reply = debugger
            .execute(&command, &mut attendant)
            .map_err(|error| Failure::Refused(vec![error], Some(debugger.setup.source.clone())))?;
        let reply = match reply {
            Reply::Request(Request::Quit) => break,
            Reply::Request(request) => grant(request, &job, &mut debugger, &mut attendant, console)?,
            other => other,
        };
        attendant.clear();
        if let Reply::Value(.., Some(remark)) = &reply {
            console.note(remark);
        }
        let (next, medium) = (debugger.timeline.next(&debugger.here).ok(), console.medium);
        let next = next.as_ref();
        if console.json {
            reply::write_json(&debugger, &reply, next, &mut console.out).map_err(io::Error::from)?;
            console.print("\n")?;
        } else {
            console.print(&reply::as_text(&debugger, &reply, next, medium))?;
            if matches!((&command, &reply), (Command::Semantics(_), Reply::Notice(_))) {
                console.print(&reply::as_text(&debugger, &Reply::Moved, next, medium))?;
            }
        }
        console.out.flush()?;
        if reply == Reply::Interrupted {
            console.note(&format!("interrupted at step {}", debugger.here.step));
            return Ok(Exit::NoResult);
        }
    }
    Ok(Exit::Fine)
}

fn grant(
    request: Request,
    job: &Job,
    debugger: &mut Debugger,
    attendant: &mut Attendant,
    console: &mut Console,
) -> Result<Reply, Failure> {
    let told = |(Written::Done(text) | Written::NeedsConsent(text))| Reply::Notice(text);
    let (consent, ascii) = (Consent::CannotBeAsked, console.medium.ascii);
    Ok(match (&request, &job.path) {
        (Request::Save(name), _) => told(files::save(debugger, name, consent)?),
        (Request::Export(name), _) => told(files::export(debugger, name, ascii, consent, attendant)?),
        (Request::Reload, Some(path)) => {
            let source = files::read_program(path, debugger.setup.source.name())?;
            debugger
                .reload(source.clone(), attendant)
                .map_err(|errors| Failure::Refused(errors, Some(source.into())))?
        }
        (Request::Reload, None) => Reply::Notice("the program is in no file, so there is nothing to reload".to_owned()),
        (Request::Edit | Request::Play | Request::Mouse, _) => {
            Reply::Notice("that takes a terminal, so a batch leaves it out".to_owned())
        }
        (Request::Help | Request::Quit, _) => {
            if !console.json {
                console.print(&reply::manual(console.medium))?;
            }
            Reply::Request(request)
        }
    })
}
