//! A run, one configuration after another, as text, Markdown, LaTeX or JSON lines.

use std::{
    io::{self, Write},
    rc::Rc,
};

use super::{
    Format, Layout,
    json::Record,
    latex, markdown,
    names::{ShortNames, legend_text},
    step::{Step, continuation, environment},
    text::{Tone, counted, padded, subscripted, width},
    walk::{Reached, Stretch, walk},
};
use crate::{
    debugger::{Edit, Timeline},
    semantics::{Configuration, Executable, Host, Kind, Outcome, Rule, RuleId, Table, Transition, Use},
    state::Tape,
    syntax::Program,
};

/// Text is set in batches of rows: the first fixes the columns, and each is followed by its new names.
const BATCH: usize = 200;
const LATEX_START: &str = "% A trace, by impdb.\n{\\footnotesize\n";

/// `stuck after 17 steps: …`
pub fn ending(outcome: &Outcome, step: u64, program: &Program) -> String {
    verdict(outcome, step) + &outcome.reason(program).map(|reason| format!(": {reason}")).unwrap_or_default()
}

/// `stuck after 17 steps`
pub fn verdict(outcome: &Outcome, step: u64) -> String {
    let word = match outcome {
        Outcome::Limit(_) | Outcome::OutOfSteps(_) | Outcome::Interrupted => "stopped",
        Outcome::Diverges { .. } => "diverges, as seen",
        other => other.status(),
    };
    format!("{word} after {}", counted(step, "step"))
}

struct Row {
    step: u64,
    transition: Option<Transition<'static>>,
    control: String,
    environment: String,
    reason: Option<String>,
}

struct Trace<'a, W> {
    exe: &'a Executable,
    layout: Layout,
    out: W,
    /// JSON spells everything out.
    names: Option<ShortNames<'a>>,
    /// The step that led to the next configuration to be written.
    arrival: Option<Step>,
    /// How much had been printed before it, and how many calls were open.
    printed: u64,
    calls: usize,
    edits: Vec<Edit>,
    /// How many environments have had a name.
    environments: usize,
    shown: String,
    batch: Vec<Row>,
    columns: Option<[usize; 3]>,
}

/// Writes the configurations of a stretch of a run.
pub fn write(
    timeline: &mut Timeline,
    stretch: Stretch,
    layout: Layout,
    out: impl Write,
    host: &mut dyn Host,
) -> io::Result<Reached> {
    if layout.format != Format::Latex {
        return write_rows(timeline, stretch, layout, out, host);
    }
    let mut framing = latex::Framing::new(out, layout.standalone);
    let reached = write_rows(timeline, stretch, layout, &mut framing, host)?;
    framing.finish().map(|()| reached)
}

fn write_rows(
    timeline: &mut Timeline,
    stretch: Stretch,
    layout: Layout,
    out: impl Write,
    host: &mut dyn Host,
) -> io::Result<Reached> {
    let exe = Rc::clone(&timeline.exe);
    let mut trace = Trace::start(&exe, layout, out)?;
    trace.edits = timeline.edits().to_vec();
    let reached = walk(timeline, stretch, host, &mut |here, next, outcome, tape| {
        if here.step >= stretch.from {
            trace.write(here, next.and_then(|next| next.last_rule), outcome, tape)?;
        }
        next.into_iter().for_each(|next| trace.pass(here, next, tape));
        Ok(())
    })?;
    trace.finish(reached.outcome.as_ref().map(|outcome| (reached.step, outcome)))?;
    Ok(reached)
}

impl<'a, W: Write> Trace<'a, W> {
    fn start(exe: &'a Executable, layout: Layout, mut out: W) -> io::Result<Self> {
        let (titles, letter) = (titles(exe), &exe.style.command);
        let names = (layout.format != Format::Json).then(|| ShortNames::new(exe.program(), letter));
        match layout.format {
            Format::Markdown => out.write_all(markdown::heading_row(&titles).as_bytes())?,
            Format::Latex => {
                let column = |share| format!("p{{{share}\\linewidth}}");
                let columns =
                    ["l".to_owned(), column(0.17), column(0.38), column(0.3)].join("@{\\hspace{0.015\\linewidth}}");
                // A table may run over pages, so the names come before it if they are few.
                let legend =
                    latex::legend("With", &names.as_ref().map(ShortNames::legend_of_program).unwrap_or_default());
                writeln!(out, "{LATEX_START}{legend}\\begin{{longtable}}{{@{{}}{columns}@{{}}}}")?;
                writeln!(out, "{} \\tabularnewline\\hline\\noalign{{\\smallskip}}\\endhead", titles.join(" & "))?;
            }
            Format::Text | Format::Json => {}
        }
        Ok(Trace {
            exe,
            layout,
            out,
            names,
            arrival: None,
            printed: 0,
            calls: 0,
            edits: Vec::new(),
            environments: 0,
            shown: String::new(),
            batch: Vec::new(),
            columns: None,
        })
    }

    /// Takes note of a transition. The next configuration to be written is the one that it leads to.
    fn pass(&mut self, before: &Configuration, after: &Configuration, tape: &Tape) {
        (self.printed, self.calls) = (before.state.printed, before.state.calls.len());
        self.arrival = self.names.as_ref().and_then(|_| Step::between(before, after, self.exe, tape));
    }

    fn write(
        &mut self,
        config: &Configuration,
        next: Option<RuleId>,
        outcome: Option<&Outcome>,
        tape: &Tape,
    ) -> io::Result<()> {
        let Some(names) = &self.names else {
            let output = Some(tape.output(self.printed, config.state.printed)).filter(|output| !output.is_empty());
            serde_json::to_writer(&mut self.out, &Record { exe: self.exe, config, next, outcome, output })?;
            return self.out.write_all(b"\n");
        };
        let control = names.spell(|spelling| continuation(config, self.exe, spelling));
        let environment = self.named_environment(config);
        let edits = self.edits.iter().filter(|edit| edit.step == config.step);
        let edits = edits.map(|edit| format!("after set {} := {}", edit.target, edit.value.brief(40)));
        let reason =
            edits.reduce(|all, edit| format!("{all}, {edit}")).or_else(|| self.arrival.as_ref().and_then(Step::reason));
        let row = Row {
            step: config.step,
            transition: config.last().map(Transition::into_owned),
            control,
            environment,
            reason,
        };
        let line = match self.layout.format {
            Format::Markdown => self.markdown_row(&row),
            Format::Latex => self.latex_row(&row),
            _ => {
                self.batch.push(row);
                return if self.batch.len() == BATCH { self.write_batch() } else { Ok(()) };
            }
        };
        self.out.write_all(line.as_bytes())
    }

    /// An environment is spelt out where it is new, and goes by its name for as long as it stays the same.
    fn named_environment(&mut self, config: &Configuration) -> String {
        let whole = environment(&config.state, self.exe.program());
        let change =
            self.arrival.as_ref().and_then(|step| step.change.as_ref()).filter(|change| change.old != change.new);
        let letter = &self.exe.style.state;
        let earlier = subscripted(letter, self.environments.saturating_sub(1));
        if whole == self.shown && change.is_none() {
            return earlier;
        }
        let is_edited = self.edits.iter().any(|edit| edit.step == config.step);
        let is_all_that_changed = self.environments > 0 && self.calls == config.state.calls.len() && !is_edited;
        let meaning = match change {
            Some(change) if is_all_that_changed && (whole == self.shown || width(&whole) > 60) => {
                format!("{earlier}[{} ↦ {}]", change.name, change.new.brief(40))
            }
            _ => whole.clone(),
        };
        self.shown = whole;
        self.environments += 1;
        format!("{} = {meaning}", subscripted(letter, self.environments - 1))
    }

    fn markdown_row(&self, row: &Row) -> String {
        let code = |text: &str| markdown::code(&self.layout.medium.text(text));
        let reason = row.reason.as_ref().map(|reason| format!(" {}", code(reason))).unwrap_or_default();
        let rules = code(&labels(row.transition.as_ref(), &self.exe.table, Rule::title, "×"));
        markdown::row(&[row.step.to_string(), rules, code(&row.control), code(&row.environment) + &reason])
    }

    fn latex_row(&self, row: &Row) -> String {
        let reason = row.reason.as_ref().map(|reason| format!("\\quad {}", latex::code(reason))).unwrap_or_default();
        let rules = labels(row.transition.as_ref(), &self.exe.table, latex::title, "$\\times$");
        let cells = [rules, latex::code(&row.control), latex::code(&row.environment) + &reason];
        format!("{} & {} \\tabularnewline\n", row.step, cells.map(|cell| format!("\\raggedright {cell}")).join(" & "))
    }

    fn write_batch(&mut self) -> io::Result<()> {
        let medium = self.layout.medium;
        let cells = |row: Row| {
            let last = row.reason.map_or(row.environment.clone(), |reason| format!("{}   {reason}", row.environment));
            [
                row.step.to_string(),
                labels(row.transition.as_ref(), &self.exe.table, Rule::title, "×"),
                row.control,
                last,
            ]
        };
        let heading = self.columns.is_none().then(|| titles(self.exe).map(str::to_owned));
        let is_full = self.batch.len() == BATCH;
        let rows: Vec<[String; 4]> = heading.iter().cloned().chain(self.batch.drain(..).map(cells)).collect();
        let widest = |column: usize| rows.iter().map(|row| width(&medium.text(&row[column]))).max().unwrap_or(0);
        let [steps, rules, control] = *self.columns.get_or_insert_with(|| {
            let (steps, rules) = (widest(0) + if is_full { 2 } else { 0 }, widest(1).min(medium.width * 7 / 20));
            let room = medium.width.saturating_sub(steps + rules + 6);
            [steps, rules, widest(2).min(room.saturating_sub(widest(3)).max(room * 11 / 20).max(20))]
        });
        let rest = medium.width.saturating_sub(steps + rules + control + 6).max(20);
        for (index, row) in rows.iter().enumerate() {
            let wrapped = [(1, rules), (2, control), (3, rest)].map(|(column, room)| medium.wrap(&row[column], room));
            for line in 0..wrapped.iter().map(Vec::len).max().unwrap_or(0) {
                let cell = |column: usize| wrapped[column].get(line).map_or("", String::as_str);
                let is_heading = heading.is_some() && index == 0;
                let rule = padded(cell(0), rules);
                let rule = if is_heading { rule } else { medium.paint(Tone::Rule, &rule) };
                let step = if line == 0 { &row[0] } else { "" };
                let text = format!("{step:>steps$}  {rule}  {}  {}", padded(cell(1), control), cell(2));
                let text = text.trim_end();
                writeln!(self.out, "{}", if is_heading { medium.paint(Tone::Strong, text) } else { text.to_owned() })?;
            }
        }
        let legend = self.names.as_ref().map(ShortNames::legend).unwrap_or_default();
        self.out.write_all(legend_text(&legend, medium).as_bytes())
    }

    /// Writes what is held back, the legend, and how the run ended if it has.
    fn finish(mut self, end: Option<(u64, &Outcome)>) -> io::Result<()> {
        let Layout { format, medium, .. } = self.layout;
        let ending = end.map(|(step, outcome)| ending(outcome, step, self.exe.program()));
        if format == Format::Text {
            self.write_batch()?;
        }
        let legend = self.names.as_ref().map(ShortNames::legend).unwrap_or_default();
        let text = match format {
            Format::Json => String::new(),
            Format::Text => ending.map(|ending| medium.hanging("", &ending)).unwrap_or_default(),
            Format::Markdown => {
                let code = |text: &str| markdown::code(&medium.text(text));
                let items: String =
                    legend.iter().map(|(name, meaning)| format!("- {} = {}\n", code(name), code(meaning))).collect();
                let legend = if items.is_empty() { items } else { format!("\nwhere\n\n{items}") };
                legend + &ending.map(|ending| format!("\n{}\n", code(&ending.replace('`', "'")))).unwrap_or_default()
            }
            Format::Latex => {
                let ending =
                    ending.map(|ending| format!("\\par\\medskip\n{}", latex::paragraph(&latex::sentence(&ending))));
                format!("\\end{{longtable}}\n{}{}}}\n", latex::legend("where", &legend), ending.unwrap_or_default())
            }
        };
        self.out.write_all(text.as_bytes())?;
        self.out.flush()
    }
}

/// Whether a text starts as a whole trace in this format does.
pub fn starts_like_one(text: &str, format: Format) -> bool {
    let words: Vec<&str> = text.split_whitespace().take(4).collect();
    match format {
        Format::Text => words.starts_with(&["step", "rule"]),
        Format::Markdown => words == ["|", "step", "|", "rule"],
        Format::Json => text.starts_with("{\"step\":"),
        Format::Latex => text.contains(LATEX_START),
    }
}

fn titles(exe: &Executable) -> [&'static str; 4] {
    let control = match exe.style.kind {
        Kind::Machine => "continuation",
        Kind::BigStep => "still to derive",
        Kind::Structural => "command",
    };
    ["step", "rule", control, "environment"]
}

/// The rules of a transition, from its conclusion to its axiom.
pub fn labels(transition: Option<&Transition>, table: &Table, title: fn(&Rule) -> String, times_sign: &str) -> String {
    let label = |Use(rule, times)| {
        title(&table[rule]) + &if times > 1 { format!("{times_sign}{times}") } else { String::new() }
    };
    transition.into_iter().flat_map(Transition::rules).map(label).collect::<Vec<_>>().join(" ")
}
