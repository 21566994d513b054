//! The commands and the tables that the manual shows are what the binary prints.

use std::{
    io::Read,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use crate::{IMPDB, ROOT, files_in, impdb};

fn pages() -> Vec<(PathBuf, String)> {
    let pages = files_in("docs").into_iter().filter(|file| file.extension().is_some_and(|extension| extension == "md"));
    pages
        .chain([Path::new(ROOT).join("README.md")])
        .map(|page| (page.clone(), std::fs::read_to_string(page).unwrap().replace('\r', "")))
        .collect()
}

fn between<'a>(text: &'a str, open: &'a str, close: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(open).skip(1).map(move |rest| rest.split_once(close).unwrap().0)
}

/// Results and messages, in the order in which a terminal would show them.
fn shown_by(arguments: &str) -> String {
    let ((mut reader, writer), mut text) = (std::io::pipe().unwrap(), String::new());
    let mut command = Command::new(IMPDB);
    command
        .args(shlex::split(arguments).unwrap())
        .current_dir(ROOT)
        .stdin(Stdio::null())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer);
    let mut child = command.spawn().unwrap();
    drop(command);
    reader.read_to_string(&mut text).unwrap();
    child.wait().unwrap();
    text
}

/// A line `…` stands for any lines.
fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        (["…", rest @ ..], _) => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        ([line, rest @ ..], [same, others @ ..]) => line == same && matches(rest, others),
        _ => shown.is_empty() && printed.is_empty(),
    }
}

fn check_examples(with_solver: bool) {
    let mut checked = 0;
    for (page, text) in pages() {
        for example in between(&text, "```console\n", "```").flat_map(|block| block.split("$ impdb ").skip(1)) {
            let (arguments, shown) = example.split_once('\n').unwrap();
            if arguments.starts_with("verify") == with_solver {
                let printed = shown_by(arguments);
                let [shown, lines] = [shown, &printed].map(|text| text.lines().collect::<Vec<_>>());
                assert!(matches(&shown, &lines), "in {}, `impdb {arguments}` prints\n{printed}", page.display());
                checked += 1;
            }
        }
    }
    assert!(checked > 3);
}

#[test]
fn examples_print_what_is_shown() {
    check_examples(false);
}

#[test]
#[ignore = "needs z3"]
fn examples_of_proofs_print_what_is_shown() {
    check_examples(true);
}

#[test]
fn commands_shown_without_their_output_are_taken() {
    for (_, text) in pages() {
        for arguments in
            between(&text, "```sh\n", "```").flat_map(str::lines).filter_map(|line| line.strip_prefix("impdb "))
        {
            let arguments = arguments.split(" > ").next().unwrap().replace("mine.imp", "samples/off-by-one.imp");
            let without_needs = if arguments.starts_with("samples/") {
                " --batch"
            } else if arguments.starts_with("verify") {
                " --solver none"
            } else {
                ""
            };
            assert_ne!(impdb(&format!("{arguments}{without_needs}")).code, 2, "{arguments}");
        }
    }
}

#[test]
fn the_tables_are_the_rule_table_and_leave_out_no_rule() {
    let pages = pages();
    for (page, text) in &pages {
        for (arguments, table) in
            between(text, "<!-- impdb ", "<!-- end -->").map(|block| block.split_once(" -->").unwrap())
        {
            assert_eq!(table.trim(), impdb(&format!("{arguments} --format markdown")).out.trim(), "{}", page.display());
        }
    }
    let semantics = ["machine", "sos", "nielson", "rewrite", "natural"].map(|name| format!("--semantics {name}"));
    for options in semantics.iter().map(String::as_str).chain([
        "--hoare",
        "--language pascal",
        "--language pascal --semantics machine",
    ]) {
        for row in
            impdb(&format!("rules {options} --format markdown")).out.lines().filter(|line| line.starts_with("| `"))
        {
            assert!(pages.iter().any(|(_, text)| text.contains(row)), "no page has {row}");
        }
    }
}

#[test]
fn links_lead_somewhere() {
    for (page, text) in pages() {
        let prose = text.lines().filter(|line| !line.starts_with("| `")).collect::<Vec<_>>().join("\n");
        for target in between(&prose, "](", ")") {
            assert!(page.with_file_name(target.split('#').next().unwrap()).is_file(), "{}: {target}", page.display());
        }
    }
}
