//! `impdb trace`

use super::{Exit, Failure, SHORT_RUN, answer, arguments::TraceArgs, output::Output, shell_host::ShellHost};
use crate::{
    render::{content::walk::Stretch, trace},
    syntax::Diagnostic,
};

pub fn trace(args: &TraceArgs, output: &mut Output) -> Result<Exit, Failure> {
    let (layout, from, to) = (output.layout(args.format, args.standalone), args.from, args.to.unwrap_or(u64::MAX));
    if from > to {
        return Err(Diagnostic::unplaced(format!("`--from {from}` is after `--to {to}`")).into());
    }
    let job = args.job.job(Some(SHORT_RUN))?;
    if answer::is_wanted(layout, &args.blank)? {
        let request = answer::Request { layout, blanks: &args.blank, from, to, is_derivation: false };
        return answer::write(job, &args.job, request, output);
    }
    let mut host = ShellHost::new().silent_beside_output();
    let timeline = &mut job.timeline(output, &mut host)?;
    let stretch = Stretch { from, to, max_steps: job.setup.max_steps, once: timeline.known() == 0 };
    let reached = trace::write(timeline, stretch, layout, &mut output.out, &mut host)?;
    host.clear();
    output.mention_choices(&timeline.exe);
    if reached.step < from {
        output.note(&format!("there is no step {from} to print: the run goes no further than step {}", reached.step));
    }
    Ok(reached.outcome.map_or(Exit::Fine, |outcome| {
        output.conclude(&outcome, reached.step, timeline.exe.program(), &job.setup.source)
    }))
}
