//! Everything that is LaTeX compiles, and nothing in it runs off the page.

use std::process::Command;

use crate::{files_in, impdb_given};

fn compile(document: &str, what: &str) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("page.tex"), document).unwrap();
    let output = Command::new("pdflatex")
        .args(["-interaction=nonstopmode", "-halt-on-error", "page.tex"])
        .current_dir(&folder)
        .output()
        .unwrap();
    let log = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && !log.contains("Overfull"), "{what}\n{log}");
}

/// As a handout would hold them: in a plain article, whose lines are short.
fn compile_pieces(commands: &[String], stdin: &str) {
    let pieces: Vec<String> =
        commands.iter().map(|arguments| impdb_given(&format!("{arguments} --format latex"), stdin).out).collect();
    let packages = pieces[0].lines().next().and_then(|line| line.strip_prefix("% In the preamble: ")).unwrap();
    compile(
        &format!(
            "\\documentclass{{article}}\n{packages}\n\\begin{{document}}\n{}\\end{{document}}\n",
            pieces.join("\n")
        ),
        &commands[0],
    );
}

#[test]
#[ignore = "needs pdflatex"]
fn every_sample() {
    for file in files_in("samples") {
        let sample = format!("--sample {}", file.file_name().unwrap().to_string_lossy());
        let runs = [
            "trace",
            "derive",
            "trace --semantics nielson",
            "derive --semantics sos",
            "derive --expressions --notation nielson",
        ];
        let mut commands = runs.map(|command| format!("{command} {sample} --max-steps 60 --input '2 4 8'")).to_vec();
        commands.push(format!("verify {sample} --solver none"));
        compile_pieces(&commands, "");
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
fn awkward_programs() {
    let programs = [
        r#"my_é' := 7 % 2; μ := [my_é']; 世界 := 1; имя₁ := μ[0]; print "\\end{x} $ & # ^ ~ ` --<<,, ² ₂²₂ 🙂"; throw 1"#.to_owned(),
        format!("a{} := {}; b := 0{}; assert b = {}", "_long".repeat(40), "9".repeat(900), " + 1".repeat(300), "1 + ".repeat(99) + "1"),
        format!("program var x : integer; begin {} x := 0 end.", "x := x + 1; ".repeat(40)),
        "(".repeat(30) + "x := 1" + &"; x := x * 99999)".repeat(30),
    ];
    for program in programs {
        compile_pieces(
            &[
                "trace -",
                "derive -",
                "trace --semantics sos -",
                "derive --semantics sos --step 1 -",
                "verify --solver none -",
            ]
            .map(str::to_owned),
            &program,
        );
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn whole_documents() {
    for arguments in
        ["trace --sample collatz", "derive --sample collatz", "rules", "verify --sample division --solver none"]
    {
        compile(&impdb_given(&format!("{arguments} --format latex --standalone"), "").out, arguments);
    }
}
