//! `impdb compare`

use super::{
    Exit, Failure, MEDIUM_RUN,
    arguments::{CompareArgs, JobArgs, ProgramArgs},
    job::Job,
    output::Output,
    shell_host::ShellHost,
};
use crate::{
    analysis::{equivalence, starts},
    render::{json, text::compare},
    semantics::{
        Semantics,
        compare::{agreement, under_every_semantics},
    },
    syntax::{Diagnostic, Language, Program},
};

const SMALL_STARTS: usize = 4_000;
const MAX_STARTS: u64 = 10_000_000;

pub fn compare(args: &CompareArgs, output: &mut Output) -> Result<Exit, Failure> {
    let files = args.files.iter().map(|file| ProgramArgs { file: Some(file.clone()), ..ProgramArgs::default() });
    let samples = args.samples.iter().map(|name| ProgramArgs { sample: Some(name.clone()), ..ProgramArgs::default() });
    let texts = args.texts.iter().map(|text| ProgramArgs { text: Some(text.clone()), ..ProgramArgs::default() });
    if !args.semantics.rules.is_empty() {
        return super::rivals::compare(args, &files.chain(samples).chain(texts).collect::<Vec<_>>(), output);
    }
    let job = |program: &ProgramArgs| {
        JobArgs {
            program: program.clone(),
            semantics: args.semantics.clone(),
            choices: Default::default(),
            start: args.start.clone(),
            running: args.running.clone(),
        }
        .job(Some(MEDIUM_RUN))
    };
    let agree = match &files.chain(samples).chain(texts).collect::<Vec<_>>()[..] {
        [_] if !args.over.is_empty() => {
            return Err(Diagnostic::unplaced("`--over` is for two programs, and one was given")
                .help("`--set` gives one start")
                .into());
        }
        [program] => semantics(job(program)?, output)?,
        [first, second] => programs([job(first)?, job(second)?], args, output)?,
        others => {
            return Err(Diagnostic::unplaced(format!(
                "`compare` takes one program or two, but is given {}",
                others.len()
            ))
            .into());
        }
    };
    Ok(agree.map_or(Exit::NoResult, |agree| if agree { Exit::Fine } else { Exit::Wrong }))
}

fn semantics(mut job: Job, output: &mut Output) -> Result<Option<bool>, Failure> {
    if job.setup.book().is_some() {
        return Err(Diagnostic::unplaced("this program has a rule file").help("name that with `--rules`").into());
    }
    // It leaves the program as it was read.
    job.setup.semantics = Semantics::Natural;
    let (exe, start) = job.load(output)?;
    let program = exe.program();
    let findings = under_every_semantics(program, &start, job.tape, job.setup.max_steps, &mut ShellHost::new());
    let (agree, medium) = (agreement(&findings), output.medium);
    match output.json {
        true => output.print_json(&json::compare::semantics_as_json(&findings, agree, program))?,
        false => output.print(&compare::semantics_as_text(&findings, agree, program, medium))?,
    }
    Ok(agree)
}

/// The variables that a start can give an integer. Pseudo-Pascal starts from its defaults.
pub fn open_variables(programs: [&Program; 2], fixed: &starts::Start) -> Vec<String> {
    let globals =
        programs.into_iter().filter(|program| program.language == Language::Imp).flat_map(|program| &program.globals);
    let mut seen: std::collections::HashSet<&String> = fixed.iter().map(|(name, _)| name).collect();
    globals.filter(|global| seen.insert(&global.name)).map(|global| global.name.clone()).collect()
}

fn programs(mut jobs: [Job; 2], args: &CompareArgs, output: &mut Output) -> Result<Option<bool>, Failure> {
    if args.over.iter().fold(1u64, |count, range| count.saturating_mul(range.count)) > MAX_STARTS {
        return Err(Diagnostic::unplaced(format!("`--over` gives more starts than the limit of {MAX_STARTS}")).into());
    }
    jobs.iter_mut().for_each(|job| job.setup.reading.any_start = true);
    let [(first, first_start), (second, second_start)] = [jobs[0].load(output)?, jobs[1].load(output)?];
    let (programs, fixed) = ([first.program(), second.program()], &jobs[0].setup.start);
    let varied = match args.over.is_empty() {
        true => open_variables(programs, fixed),
        false => args.over.iter().map(|range| range.name.clone()).collect(),
    };
    let (sides, max_steps) = ([(&first, &first_start), (&second, &second_start)], jobs[0].setup.max_steps);
    let (tape, host) = (&mut jobs[0].tape.clone(), &mut ShellHost::new());
    let whole =
        |start: starts::Start| fixed.iter().filter(|(name, _)| !varied.contains(name)).cloned().chain(start).collect();
    let search = match args.over.is_empty() {
        true => equivalence::search(
            sides,
            starts::small(varied.clone(), &programs, SMALL_STARTS).map(whole),
            tape,
            max_steps,
            host,
        ),
        false => equivalence::search(sides, starts::combinations(&args.over).map(whole), tape, max_steps, host),
    };
    host.clear();
    let names = [0, 1].map(|side| jobs[side].setup.source.name());
    let (names, medium) = (if names[0] == names[1] { ["first", "second"] } else { names }, output.medium);
    match output.json {
        true => output.print_json(&json::compare::programs_as_json(&search, [&first, &second]))?,
        false => output.print(&compare::programs_as_text(&search, [&first, &second], names, medium))?,
    }
    Ok(search.agree())
}
