//! Draws the README's pictures from the real screen: `cargo run --example screenshot`.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/product/terminal.rs"]
mod terminal;

use std::fmt::Write;

use portable_pty::CommandBuilder;
use vt100::{Cell, Color};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const CELL: (f32, f32) = (9.0, 18.0);
const MARGIN: f32 = 12.0;
const BACKGROUND: &str = "#1d2026";
const FOREGROUND: &str = "#dcdfe4";
const PALETTE: [&str; 8] = [BACKGROUND, "#f07178", "#98c379", "#e5c07b", "#61afef", "#d78cf0", "#56c8d8", FOREGROUND];

/// Fonts leave gaps between the lines of a box, so those are drawn. In half cells, from the middle.
fn strokes(symbol: &str) -> Option<[(f32, f32); 2]> {
    Some(match symbol {
        "─" | "━" => [(-1.0, 0.0), (1.0, 0.0)],
        "│" | "█" => [(0.0, -1.0), (0.0, 1.0)],
        "╭" => [(1.0, 0.0), (0.0, 1.0)],
        "╮" => [(-1.0, 0.0), (0.0, 1.0)],
        "╰" => [(1.0, 0.0), (0.0, -1.0)],
        "╯" => [(-1.0, 0.0), (0.0, -1.0)],
        _ => return None,
    })
}

fn draw(cell: &Cell, (x, y): (f32, f32), svg: &mut String) -> std::fmt::Result {
    let (symbol, (width, height)) = (cell.contents(), CELL);
    let mut color = match cell.fgcolor() {
        Color::Idx(index) => PALETTE[usize::from(index % 8)],
        _ if cell.dim() => "#7f8592",
        _ => FOREGROUND,
    };
    if cell.inverse() {
        writeln!(
            svg,
            r#"<rect x="{}" y="{}" width="{}" height="{height}" fill="{color}"/>"#,
            x - width / 2.0,
            y - height / 2.0,
            width + 0.5
        )?;
        color = BACKGROUND;
    }
    if let Some(ends) = strokes(symbol) {
        let [from, to] = ends.map(|(right, down)| format!("{} {}", x + right * width / 2.0, y + down * height / 2.0));
        let thickness = if matches!(symbol, "━" | "█") { 4 } else { 1 };
        writeln!(svg, r#"<path d="M{from}Q{x} {y} {to}" stroke="{color}" stroke-width="{thickness}"/>"#)?;
    } else if !symbol.trim().is_empty() {
        let (weight, text) = (
            if cell.bold() { r#" font-weight="bold""# } else { "" },
            symbol.replace('&', "&amp;").replace('<', "&lt;"),
        );
        writeln!(svg, r#"<text x="{x}" y="{}" fill="{color}"{weight}>{text}</text>"#, y + 5.0)?;
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    assert!(std::process::Command::new(env!("CARGO")).arg("build").current_dir(ROOT).status()?.success());
    picture("screenshot", &["samples/sum.imp", "-x", "break line 5", "-x", "goto 6"], "step 6 of 17")?;
    picture("rule-file", &["--rules", "rules/repeat.rules", "rules/repeat.imp", "-x", "goto 1"], "step 1 of")
}

fn picture(name: &str, arguments: &[&str], when_shown: &str) -> Result<(), Box<dyn std::error::Error>> {
    let mut command = CommandBuilder::new(env!("CARGO"));
    command.args(["run", "--quiet", "--", "--color", "always"]);
    command.args(arguments);
    command.cwd(ROOT);
    let mut terminal = terminal::Terminal::open(command);
    let screen = terminal.wait_for(when_shown).parser.screen();
    let (width, height) = (80.0 * CELL.0 + 2.0 * MARGIN, 24.0 * CELL.1 + 2.0 * MARGIN);
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" fill="none" text-anchor="middle" font-size="15" font-family="'DejaVu Sans Mono',Menlo,Consolas,monospace">
<rect width="{width}" height="{height}" rx="8" fill="{BACKGROUND}"/>
"#
    );
    for (row, column) in (0..24).flat_map(|row| (0..80).map(move |column| (row, column))) {
        let middle = (MARGIN + (f32::from(column) + 0.5) * CELL.0, MARGIN + (f32::from(row) + 0.5) * CELL.1);
        screen.cell(row, column).map_or(Ok(()), |cell| draw(cell, middle, &mut svg))?;
    }
    Ok(std::fs::write(format!("{ROOT}/docs/{name}.svg"), svg + "</svg>\n")?)
}
