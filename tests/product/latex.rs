//! Everything that is LaTeX compiles, nothing in it runs off the page, and no word is printed on another.

use std::{collections::BTreeSet, process::Command};

use crate::{files_in, impdb_given};

/// The left, top, right and bottom of a word, and its text.
type Word = ([f64; 4], String);

/// The words of each page.
fn compile(document: &str, what: &str) -> Vec<Vec<Word>> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("page.tex"), document).unwrap();
    let run =
        |program, arguments: [&str; 3]| Command::new(program).args(arguments).current_dir(&folder).output().unwrap();
    let output = run("pdflatex", ["-interaction=nonstopmode", "-halt-on-error", "page.tex"]);
    let log = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && !log.contains("Overfull"), "{what}\n{log}");
    let word = |line: &str| {
        let parts: Vec<&str> = line.trim().strip_prefix("<word ")?.split('"').collect();
        Some(([1, 3, 5, 7].map(|at| parts[at].parse().unwrap()), parts[8].trim_end_matches("</word>")[1..].to_owned()))
    };
    let boxes = String::from_utf8_lossy(&run("pdftotext", ["-bbox", "page.pdf", "-"]).stdout).into_owned();
    boxes.split("<page ").skip(1).map(|page| page.lines().filter_map(word).collect()).collect()
}

/// Only for the words and labels of loops, which carry conditions: elsewhere scripts are meant to be stacked.
fn assert_no_overlap(pages: &[Vec<Word>], what: &str) {
    assert!(pages.iter().any(|page| !page.is_empty()), "{what}");
    for page in pages {
        for (index, (a, first)) in page.iter().enumerate().filter(|(_, word)| word.1.contains("while")) {
            for (_, (b, second)) in page.iter().enumerate().filter(|&(other, _)| other != index) {
                let shared = |from: usize| a[from + 2].min(b[from + 2]) - a[from].max(b[from]);
                let is_on_it = shared(0) > 2.0 && shared(1) > (a[3] - a[1]).min(b[3] - b[1]) / 2.0;
                assert!(!is_on_it, "in {what}, `{second}` is printed on `{first}`");
            }
        }
    }
}

fn packages_named_by(piece: &str) -> impl Iterator<Item = &str> {
    let named = piece.lines().next().and_then(|line| line.strip_prefix("% In the preamble: \\usepackage{"));
    named.unwrap().trim_end_matches('}').split(',')
}

/// As a handout would hold them: in a plain article, whose lines are short, with the packages that they name.
fn compile_pieces(commands: &[String], stdin: &str) {
    let piece = |arguments: &String| {
        let ran = impdb_given(&format!("{arguments} --format latex"), stdin);
        assert!(ran.code != 2 && ran.out.lines().count() > 3, "{arguments}: {}", ran.err);
        ran.out
    };
    let pieces: Vec<String> = commands.iter().map(piece).collect();
    let packages: BTreeSet<&str> = pieces.iter().flat_map(|piece| packages_named_by(piece)).collect();
    let (packages, body) = (Vec::from_iter(packages).join(","), pieces.join("\n"));
    let document = format!(
        "\\documentclass{{article}}\n\\usepackage{{{packages}}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    );
    assert_no_overlap(&compile(&document, &commands[0]), &commands[0]);
}

/// The commands that have something to say of a program: core IMP has more semantics, and annotations have a proof.
fn commands_for(program: &str, stdin: &str) -> Vec<String> {
    let takes = |command: &str| impdb_given(&format!("{command} {program}"), stdin).code != 2;
    let mut runs = vec!["trace", "derive", "derive --expressions --notation nielson"];
    if takes("denote --max-steps 1") {
        runs.extend(["trace --semantics nielson", "derive --semantics sos"]);
    }
    let runs = runs.iter().map(|command| format!("{command} {program} --max-steps 60 --input '2 4 8'"));
    runs.chain(takes("verify --format smtlib").then(|| format!("verify {program} --solver none"))).collect()
}

#[test]
#[ignore = "needs pdflatex"]
fn every_sample() {
    let samples = files_in("samples").into_iter().map(|file| commands_for(&format!("'{}'", file.display()), ""));
    let commands: Vec<Vec<String>> = samples.inspect(|commands| compile_pieces(commands, "")).collect();
    for (kind, least) in [("derive --semantics sos", 15), ("verify", 5)] {
        assert!(commands.concat().iter().filter(|command| command.starts_with(kind)).count() >= least, "{kind}");
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn every_table_of_rules() {
    let tables = [
        "",
        "--semantics sos",
        "--semantics nielson",
        "--semantics rewrite",
        "--semantics natural",
        "--notation nielson",
        "--hoare",
        "--language pascal",
    ];
    compile_pieces(&tables.map(|options| format!("rules {options}")), "");
}

#[test]
#[ignore = "needs pdflatex"]
fn the_shelf_and_a_file_with_awkward_names() {
    for name in ["operands", "l1", "repeat", "break", "blocks", "static-scope", "choice", "guarded", "compile"] {
        let runs = ["trace", "derive"].map(|command| format!("{command} --sample {name} --max-steps 12"));
        compile_pieces(&[&runs[..], &[format!("rules --rules {name}")]].concat(), "");
    }
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("odd.rules");
    let rules = "include nielson\nS ::= … | S \"$&\" S\nrule a_{b}\\end^% ⟨S1 $& S2, s⟩ ⇒ ⟨S1; S2, s⟩\n";
    std::fs::write(&file, rules).unwrap();
    let runs = ["trace -", "derive -", "explore -", "rules"].map(|run| format!("{run} --rules '{}'", file.display()));
    compile_pieces(&runs, "x := 1 $& y := 2");
}

#[test]
#[ignore = "needs pdflatex"]
fn awkward_programs() {
    let programs = [
        r#"my_é' := 7 % 2; μ := [my_é']; 世界 := 1; имя₁ := μ[0]; print "\\end{x} $ & # ^ ~ ` --<<,, ² ₂²₂ 🙂"; throw 1"#.to_owned(),
        format!("a{} := {}; b := 0{}; assert b = {}", "_long".repeat(40), "9".repeat(900), " + 1".repeat(300), "1 + ".repeat(99) + "1"),
        format!("program var x : integer; begin {} x := 0 end.", "x := x + 1; ".repeat(40)),
        "(".repeat(30) + "x := 1" + &"; x := x * 99999)".repeat(30),
    ];
    for program in programs {
        compile_pieces(&commands_for("-", &program), &program);
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn whole_documents() {
    for arguments in [
        "trace --sample collatz",
        "derive --sample collatz",
        "derive -e 'while x do x := x - 1' --set x=3",
        "rules",
        "trace --sample sum --blank states,rules",
        "trace --sample sum --semantics nielson --blank phrases",
        "derive --sample sum --blank states",
        "derive --sample sum --semantics sos --blank rules",
        "verify --sample division --solver none",
    ] {
        let document = impdb_given(&format!("{arguments} --format latex --standalone"), "").out;
        assert_no_overlap(&compile(&document, arguments), arguments);
    }
}

#[test]
fn a_fragment_names_only_the_packages_that_it_uses() {
    for (arguments, packages) in [
        ("trace -e 'x := 1'", "longtable"),
        ("trace --sample sum", "stmaryrd longtable"),
        ("trace -e 'x := y++'", "amssymb longtable"),
        ("derive -e 'x := 1'", "graphicx ebproof"),
    ] {
        let piece = impdb_given(&format!("{arguments} --format latex"), "").out;
        assert_eq!(packages_named_by(&piece).collect::<Vec<_>>().join(" "), packages, "{arguments}");
    }
}
