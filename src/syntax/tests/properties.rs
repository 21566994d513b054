use std::collections::BTreeMap;

use proptest::{
    prelude::*,
    sample::{Index, select},
};

use super::canonical;
use crate::{
    debugger::samples::SAMPLES,
    render::text::{Medium, diagnostic::report},
    semantics::{Configuration, Executable, Semantics},
    state::State,
    syntax::{Command, CommandId, Expr, ExprId, Program, Reading, Source, parse},
    testing::{
        core::{self, Shape},
        extended, finish, program, seeded,
        spelling::{AWKWARD_NAMES, Speller},
    },
};

/// The tree with every parenthesis, as the generator writes it. It does not go through the printer.
fn bracketed(program: &Program, id: CommandId) -> String {
    fn expr(program: &Program, id: ExprId) -> String {
        match program[id] {
            Expr::Int(ref n) => n.to_string(),
            Expr::Bool(truth) => truth.to_string(),
            Expr::Var(var) => program.name(var, None).to_owned(),
            Expr::Unary(op, a) => format!("({} {})", op.sign(), expr(program, a)),
            Expr::Binary(op, a, b) => format!("({} {} {})", expr(program, a), op.sign(), expr(program, b)),
            Expr::Logic(op, a, b) => format!("({} {} {})", expr(program, a), op.sign(), expr(program, b)),
            ref other => format!("{other:?}"),
        }
    }
    match program[id] {
        Command::Assign(x, e) => format!("{} := {}", program.name(x, None), expr(program, e)),
        Command::Skip => "skip".to_owned(),
        Command::Seq(a, b) => format!("({};\n{})", bracketed(program, a), bracketed(program, b)),
        Command::If(e, a, b) => {
            format!("(if {} then\n{} else\n{})", expr(program, e), bracketed(program, a), bracketed(program, b))
        }
        Command::While(e, a) => format!("(while {} do\n{})", expr(program, e), bracketed(program, a)),
        ref other => format!("{other:?}"),
    }
}

fn check_spelling(command: &core::Command, names: &[&str], mut speller: Speller) -> Result<(), TestCaseError> {
    let text = speller.text(command);
    let source = Source::decode("p.imp", &speller.bytes(&text))?;
    // So that `tt` and `ff` are variables even where nothing assigns them.
    let reading = Reading { given: names.iter().map(|&name| name.to_owned()).collect(), ..Reading::default() };
    let parsed = parse(&source, &reading)
        .map_err(|errors| TestCaseError::fail(report(&errors[0], Some(&source), Medium::FILE) + &text))?;
    prop_assert_eq!(bracketed(&parsed, parsed.main), command.to_string(), "{}", text);
    Ok(())
}

const DEBRIS: &[&str] = &[
    "",
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    ";",
    ":=",
    "=",
    "if",
    "then",
    "else",
    "while",
    "do",
    "od",
    "end",
    "begin",
    "--",
    "#",
    "%",
    "/*",
    "(*",
    "\"",
    "\n",
    "\r",
    "\t",
    "²",
    "𝑥",
    "ﬁ",
    "\u{301}",
    "\u{200b}",
    "世",
    "1.5",
    "^",
    "!",
    "++",
    "var x",
    "function",
    "return",
    "forall k.",
    "invariant",
    "assert",
    ".",
    ",",
    ":",
    "nil",
    "new array of",
    "program",
    "99999999999999999999",
    "\u{1b}[2J",
    "'",
    "not",
    "-",
    "read",
    "x",
    "f(",
    "try",
    "catch",
];

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn what_is_printed_reads_back_to_the_same_tree(command in Shape::ANY.command()) {
        let again = program(&canonical(&program(&command.to_string())));
        prop_assert_eq!(bracketed(&again, again.main), command.to_string());
    }

    #[test]
    fn a_printed_extension_reads_back_and_runs_alike(text in extended::program()) {
        let printed = canonical(&program(&text));
        prop_assert_eq!(&canonical(&program(&printed)), &printed);
        let [first, second] = [&text, &printed].map(|text| {
            let (exe, start) = crate::testing::load(text, Semantics::Machine);
            let (_, config, output) = finish(&exe, start, 500);
            (config.step, output)
        });
        prop_assert_eq!(first, second);
    }

    #[test]
    fn every_spelling_gives_the_same_tree(command in Shape::ANY.command(), seed: u64) {
        check_spelling(&command, core::NAMES, Speller::new(seed, true))?;
    }

    /// Annotations are no part of the tree, so the same tree has the same trace.
    #[test]
    fn assertions_anywhere_leave_the_tree_and_the_trace_alone(command in Shape::ANY.command(), seed: u64) {
        let command = core::Command::Seq(core::Command::Assign("x", core::Expr::Int(2)).into(), command.into());
        let speller = || Speller::new(seed, true).with_assertions();
        check_spelling(&command, core::NAMES, speller())?;
        let [plain, annotated] = [command.to_string(), speller().text(&command)].map(|text| {
            let (exe, start) = crate::testing::load(&text, Semantics::Machine);
            let (run, _) = crate::testing::straight_run(&exe, start, 40);
            let values = |config: &Configuration| -> BTreeMap<_, _> {
                config.state.named_globals(exe.program()).map(|(name, value)| (name.to_owned(), value.clone())).collect()
            };
            run.iter().map(|config| (crate::testing::stack(config, &exe), values(config))).collect::<Vec<_>>()
        });
        prop_assert_eq!(plain, annotated);
    }

    #[test]
    fn names_may_look_like_keywords(command in Shape { names: AWKWARD_NAMES, ..Shape::ANY }.command(), seed: u64) {
        check_spelling(&command, AWKWARD_NAMES, Speller::new(seed, false))?;
    }

    #[test]
    fn a_damaged_program_gets_a_result_or_a_placed_error(
        text in prop_oneof![
            select(SAMPLES.iter().map(|sample| sample.text.to_owned()).collect::<Vec<_>>()),
            (Shape::ANY.command(), any::<u64>()).prop_map(|(command, seed)| Speller::new(seed, true).text(&command)),
        ],
        changes in prop::collection::vec((any::<Index>(), 0..6usize, select(DEBRIS)), 1..4),
    ) {
        let mut chars: Vec<char> = text.chars().collect();
        for (at, length, debris) in changes {
            let at = at.index(chars.len() + 1);
            chars.splice(at..(at + length).min(chars.len()), debris.chars());
        }
        let source = Source::new("p", chars.into_iter().collect::<String>());
        let found = match parse(&source, &Reading::default()) {
            Ok(program) => {
                let (start, warnings) = (State::new(&program, false), program.warnings.clone());
                crate::analysis::check(&program, &start);
                for semantics in [Semantics::Machine, Semantics::Natural] {
                    finish(&Executable::new(program.clone(), semantics, Default::default())?, start.clone(), 40);
                }
                warnings
            }
            Err(errors) => errors,
        };
        for diagnostic in found {
            let shown = report(&diagnostic, Some(&source), Medium::FILE);
            prop_assert!(diagnostic.span.is_some() || diagnostic.message.contains("empty"), "{}", shown);
            prop_assert!(diagnostic.span.is_none_or(|span| source.text().get(span.range()).is_some()), "{}", shown);
            prop_assert!(!shown.contains('\u{1b}') && !shown.contains("cannot stand here"), "{}", shown);
        }
    }
}
