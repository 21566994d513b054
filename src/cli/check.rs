//! `impdb check`

use super::{
    Exit, Failure,
    arguments::{CheckArgs, JobArgs},
    console::Console,
};
use crate::{analysis, render::check, syntax::Severity};

pub fn check(args: &CheckArgs, console: &mut Console) -> Result<Exit, Failure> {
    let job = JobArgs { program: args.program.clone(), start: args.start.clone(), ..JobArgs::default() }.job(None)?;
    let (source, medium) = (&job.setup.source, console.medium);
    let program = match job.setup.parse() {
        Ok(program) => program,
        Err(errors) if errors.iter().all(|error| error.severity == Severity::StaticError) => {
            console.tell(&errors, Some(source));
            match console.json {
                true => console.print_json(&check::errors_as_json(&errors, source))?,
                false => console.print(&check::conclusion(&errors, medium))?,
            }
            return Ok(Exit::Wrong);
        }
        Err(errors) => return Err(job.refusal(errors)),
    };
    let checked = analysis::check(&program, &job.setup.start_state(&program)?);
    // The reader warns of a variable that nothing sets, and that is said once.
    let places: std::collections::BTreeSet<_> =
        checked.warnings.iter().chain(&checked.errors).map(|found| found.span).collect();
    let others: Vec<_> = program.warnings.iter().filter(|warning| !places.contains(&warning.span)).cloned().collect();
    [&others, &checked.warnings, &checked.errors].into_iter().for_each(|found| console.tell(found, Some(source)));
    match console.json {
        true => console.print_json(&check::as_json(&checked, &program, source))?,
        false => console.print(&check::as_text(&checked, &program, source, medium))?,
    }
    Ok(if checked.errors.is_empty() { Exit::Fine } else { Exit::Wrong })
}
