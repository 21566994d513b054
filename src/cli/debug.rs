//! `impdb [FILE]`: the debugger, on the screen or as a batch.

use crate::{
    debugger::{DebugCommand, Debugger, Reply, Request},
    files::{self, Consent, Written},
    render::{
        Format, json,
        text::{Medium, reply},
    },
    semantics::Unattended,
    syntax::Diagnostic,
    terminal,
};
use std::io::{self, IsTerminal, Write};

use super::{
    Exit, Failure, LONG_RUN,
    arguments::{DebugArgs, TraceArgs},
    job::Job,
    output::{Output, is_dumb, lacks_unicode},
    shell_host::ShellHost,
    trace::trace,
};

pub fn debug(args: &DebugArgs, output: &mut Output) -> Result<Exit, Failure> {
    let has_screen = io::stdout().is_terminal() && !output.json && !is_dumb();
    if args.batch {
        return batch(args, output);
    } else if !has_screen {
        if !args.commands.is_empty() {
            output.note("the -x commands need a terminal or `--batch`, so this is the plain trace");
        }
        let (job, format) = (args.job.clone(), Format::Text);
        return trace(&TraceArgs { job, format, from: 0, to: None, standalone: false, output: args.output }, output);
    }
    let commands = args.commands.iter().map(|line| DebugCommand::parse(line)).collect::<Result<Vec<_>, _>>()?;
    let load = |source| {
        let Job { setup, tape, .. } = args.job.around(source, LONG_RUN);
        Debugger::new(setup, tape)
    };
    let start = match args.job.program.is_given() {
        true => {
            let job = args.job.job(None)?;
            terminal::Start::Run(Box::new(job.debugger(&mut Unattended)?), job.path)
        }
        false => terminal::Start::Samples(&load),
    };
    let medium = Medium { ascii: output.medium.ascii || lacks_unicode(), ..output.medium };
    let copy = terminal::run(start, commands, medium, !args.no_mouse)
        .map_err(|error| Diagnostic::unplaced(format!("the terminal failed: {}", files::cause(&error))))?;
    copy.into_iter().for_each(|copy| output.note(&format!("the program that you edited is in {}", copy.display())));
    Ok(Exit::Fine)
}

fn batch(args: &DebugArgs, output: &mut Output) -> Result<Exit, Failure> {
    let (job, mut host) = (args.job.job(None)?, ShellHost::new());
    let mut debugger = job.debugger(&mut host)?;
    job.warn(debugger.timeline.exe.program(), output);
    for line in &args.commands {
        let command = DebugCommand::parse(line)?;
        let reply = debugger
            .execute(&command, &mut host)
            .map_err(|error| Failure::Refused(vec![error], Some(debugger.setup.source.clone())))?;
        let reply = match reply {
            Reply::Request(Request::Quit) => break,
            Reply::Request(request) => grant(request, &job, &mut debugger, &mut host, output)?,
            other => other,
        };
        host.clear();
        if let Reply::Value(.., Some(remark)) = &reply {
            output.note(remark);
        }
        let (next, medium) = (debugger.timeline.next(&debugger.here).ok(), output.medium);
        let next = next.as_ref();
        if output.json {
            json::reply::write_json(&debugger, &reply, next, &mut output.out).map_err(io::Error::from)?;
            output.print("\n")?;
        } else {
            output.print(&reply::as_text(&debugger, &reply, next, medium))?;
            if matches!((&command, &reply), (DebugCommand::Semantics(_), Reply::Notice(_))) {
                output.print(&reply::as_text(&debugger, &Reply::Moved, next, medium))?;
            }
        }
        output.out.flush()?;
        if reply == Reply::Interrupted {
            output.note(&format!("interrupted at step {}", debugger.here.step));
            return Ok(Exit::NoResult);
        }
    }
    Ok(Exit::Fine)
}

fn grant(
    request: Request,
    job: &Job,
    debugger: &mut Debugger,
    host: &mut ShellHost,
    output: &mut Output,
) -> Result<Reply, Failure> {
    let told = |(Written::Done(text) | Written::NeedsConsent(text))| Reply::Notice(text);
    let (consent, ascii) = (Consent::CannotBeAsked, output.medium.ascii);
    Ok(match (&request, &job.path) {
        (Request::Save(name), _) => told(files::save(debugger, name, consent)?),
        (Request::Export(name), _) => told(files::export(debugger, name, ascii, consent, host)?),
        (Request::Reload, Some(path)) => {
            let source = files::read_program(path, debugger.setup.source.name())?;
            debugger.reload(source.clone(), host).map_err(|errors| Failure::Refused(errors, Some(source.into())))?
        }
        (Request::Reload, None) => Reply::Notice("the program is in no file, so there is nothing to reload".to_owned()),
        (Request::Edit | Request::Play | Request::Mouse, _) => {
            Reply::Notice("that takes a terminal, so a batch leaves it out".to_owned())
        }
        (Request::Help | Request::Quit, _) => {
            if !output.json {
                output.print(&reply::manual(output.medium))?;
            }
            Reply::Request(request)
        }
    })
}
