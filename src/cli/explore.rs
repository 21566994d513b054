//! `impdb explore`

use std::rc::Rc;

use super::{
    Exit, Failure, LONG_RUN,
    arguments::{ExploreArgs, GraphFormat, JobArgs},
    job::Job,
    output::Output,
    shell_host::ShellHost,
    verify::shell_line,
};
use crate::{
    debugger::Query,
    render::exploration::{Explored, MAX_DOT, MAX_LATEX, choose_option},
    rulebook::{Store, shelf},
    semantics::{
        Semantics,
        by_rules::exploration::{Budget, Cut, explore as search},
    },
    syntax::Diagnostic,
};

pub fn explore(args: &ExploreArgs, output: &mut Output) -> Result<Exit, Failure> {
    output.json |= args.format == GraphFormat::Json;
    let mut job = args.job.job(Some(LONG_RUN))?;
    let is_graph = !output.json && matches!(args.format, GraphFormat::Dot | GraphFormat::Latex);
    if is_graph && job.setup.book().is_none() {
        (job.setup.rules, job.setup.semantics) =
            (shelf::named(job.setup.semantics.name()).map(Rc::new), Semantics::File);
    }
    if is_graph && job.setup.book().is_some_and(|book| book.start.is_big_step) {
        return Err(Diagnostic::unplaced("big steps have no graph of transitions")
            .help("`impdb derive` draws their tree")
            .into());
    }
    let (exe, start) = job.load(output)?;
    let (exe, mut host) = (Rc::new(exe), ShellHost::new().counting("configuration"));
    let query = args.find.as_ref().map(|text| Query::of_known_names(text, &exe)).transpose()?;
    let is_wanted = |store: &Store| {
        query.as_ref().is_some_and(|query| {
            let mut state = start.clone();
            state.globals.iter_mut().zip(0..).for_each(|(value, slot)| value.clone_from(store.get(slot)));
            query.holds(&state)
        })
    };
    let budget =
        Budget { configurations: args.max_configurations.clamp(1, u32::MAX.into()) as usize, effort: u64::MAX };
    let found = search(&exe, start.clone(), &mut job.tape, budget, &is_wanted, &mut host);
    host.clear();
    let (explored, medium) = (Explored { found: &found, exe: &exe, start: &start }, output.medium);
    let hit = found.finals.last().filter(|_| found.cut == Some(Cut::Found));
    let command = hit.and_then(|end| opening(&args.job, &job, choose_option(&found.way_to(end).0)));
    let most = if args.format == GraphFormat::Dot { MAX_DOT } else { MAX_LATEX };
    match (args.format, hit) {
        _ if output.json => output.print_json(&explored.as_json(command.as_deref()))?,
        _ if is_graph && found.configurations > most => {
            let message =
                format!("the graph has {} configurations, and this format draws at most {most}", found.configurations);
            return Err(Diagnostic::unplaced(message)
                .help(format!("`--max-configurations {most}` draws its start"))
                .into());
        }
        (GraphFormat::Dot, _) => output.print(&explored.as_dot(medium))?,
        (GraphFormat::Latex, _) => output.print(&explored.as_latex(args.standalone))?,
        (_, Some(end)) => output.print(&medium.lines(&format!(
            "Found {}. To open that run:\n  {}\n",
            explored.env_text(end),
            command.unwrap_or_default()
        )))?,
        _ => output.print(&explored.as_text(medium))?,
    }
    if let Some(condition) = args.find.as_ref().filter(|_| hit.is_none()) {
        output.note(&format!("`{condition}` holds in none of the final environments that were found"));
    }
    Ok(match &found.cut {
        Some(Cut::Found) => Exit::Fine,
        Some(_) => Exit::NoResult,
        None if args.find.is_some() || !found.stuck.is_empty() => Exit::Wrong,
        None => Exit::Fine,
    })
}

/// The shell command that opens the debugger on the run with these choices.
pub fn opening(args: &JobArgs, job: &Job, choices: Option<String>) -> Option<String> {
    let (setup, mut words) = (&job.setup, vec!["impdb".to_owned()]);
    let mut option = |name: &str, value: Option<String>| {
        words.extend(value.map(|value| [name.to_owned(), value]).into_iter().flatten())
    };
    let values = setup.start.iter().map(|(name, value)| format!("{name}={value}"));
    option("--rules", args.semantics.rules.first().map(|path| path.display().to_string()));
    option("--semantics", args.semantics.semantics.map(|semantics| semantics.name().to_owned()));
    option("--sample", args.program.sample.clone());
    option("-e", (job.path.is_none() && args.program.sample.is_none()).then(|| setup.source.text().trim().to_owned()));
    option("--set", values.reduce(|all, value| all + "," + &value));
    option("--input", args.running.input.clone());
    option("--choose", choices);
    let flags =
        [(setup.strict, "--strict"), (setup.reading.binary, "--binary"), (setup.reading.verifying, "--assertions")];
    words.extend(flags.into_iter().filter(|&(is_on, _)| is_on).map(|(_, flag)| flag.to_owned()));
    words.extend(job.path.as_ref().map(|path| {
        if path.to_string_lossy().starts_with('-') {
            format!("./{}", path.display())
        } else {
            path.display().to_string()
        }
    }));
    shell_line(&words)
}
