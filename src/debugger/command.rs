//! The one command language: of the prompt, the keys, `-x` and `--batch`.

use super::Spec;
use crate::{semantics::Semantics, syntax::Diagnostic};

#[derive(Clone, Debug, PartialEq)]
pub enum DebugCommand {
    Move(Move),
    Break(Spec),
    Delete(Option<u32>),
    Breakpoints,
    Print(String),
    Display(String),
    Undisplay(Option<usize>),
    History(String),
    Set { target: String, expression: String },
    Input(String),
    Choose(u64),
    Why(String),
    Quiz,
    Answer(String),
    Semantics(Semantics),
    Request(Request),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Move {
    Step(u64),
    Back(u64),
    Next,
    ReverseNext,
    Finish,
    ReverseFinish,
    Continue,
    ReverseContinue,
    Goto(u64),
    End,
    Last(String),
    /// One step that heeds the breakpoints, as `play` takes them.
    Beat,
    /// What is left of a `next` or a `finish` that had to wait for input: on until the continuation is below a height.
    Below(usize),
    /// Goes on with the move that was interrupted.
    Resume,
}

/// What only the terminal or the process can do.
#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    Edit,
    Reload,
    Play,
    Mouse,
    Save(String),
    Export(String),
    Help,
    Quit,
}

pub struct Entry {
    pub usage: &'static str,
    pub keys: &'static str,
    pub summary: &'static str,
}

const fn entry(usage: &'static str, keys: &'static str, summary: &'static str) -> Entry {
    Entry { usage, keys, summary }
}

/// Feeds the help, completion and the manual.
pub const MANUAL: &[Entry] = &[
    entry("step [N]", "→ l space", "take a transition, or N of them"),
    entry("back [N]", "← h", "undo a transition, or N of them"),
    entry("next", "n", "go over a whole command, if, loop or call"),
    entry("reverse-next", "N", "go back over the one that has just ended"),
    entry("finish", "f", "go out of the innermost loop or call"),
    entry("reverse-finish", "F", "go back to where it began"),
    entry("continue", "c", "go to the next breakpoint, or the end"),
    entry("reverse-continue", "C", "go to the one before, or the start"),
    entry("goto N|start|end", "g G", "go to a step, past any breakpoint"),
    entry("break rule R [if COND]", "3…9 r", "stop before a rule, by its id or name"),
    entry("break line L [if COND]", "b", "stop before a command on a line"),
    entry("break when COND", "", "stop where COND turns true"),
    entry("break assertion", "", "stop where an annotation is false"),
    entry("break choice", "", "stop where several rules apply"),
    entry("watch X", "w", "stop where X has changed"),
    entry("delete [ID]", "", "remove a breakpoint, or all of them"),
    entry("breakpoints", "", "list the breakpoints"),
    entry("print EXPR", "", "show a value, once"),
    entry("display EXPR", "", "show a value at every step"),
    entry("undisplay [N]", "", "stop showing the Nth of these, or all"),
    entry("last X", "Enter", "go to the latest assignment to X"),
    entry("history X", "H", "plot X, and list its recent values"),
    entry("why RULE", "", "say why a rule applies here, or why not"),
    entry("choose N", "1…9", "take the Nth of several transitions"),
    entry("quiz", "Q", "be asked for each step, or no longer"),
    entry("answer [TEXT]", "", "name the rule or the value; nothing gives up"),
    entry("set X := EXPR", "", "change X here, and so the future"),
    entry("input [N…]", "", "replace the input not yet read"),
    entry("semantics NAME", "m M", "see the program under another semantics"),
    entry("edit", "e", "open the program in $VISUAL or $EDITOR"),
    entry("reload", "R", "read the program and the rules again"),
    entry("play", "p + -", "step by itself; + and - set the pace"),
    entry("mouse", "v", "release the mouse, to copy text; or take it"),
    entry("save FILE", "", "save the run, to open it at this step"),
    entry("export FILE", "", "write the trace: .txt .md .tex .jsonl"),
    entry("help", "?", "show the commands and keys"),
    entry("quit", "q", "leave"),
];

pub const BREAK_KINDS: [&str; 5] = ["rule", "line", "when", "assertion", "choice"];

pub fn command_names() -> impl Iterator<Item = &'static str> {
    MANUAL.iter().map(|entry| first_word(entry.usage).0)
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim();
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

/// The short forms that other debuggers have taught.
fn long_form(word: &str) -> &str {
    match word {
        "s" => "step",
        "n" => "next",
        "c" => "continue",
        "b" => "break",
        "p" => "print",
        "d" => "delete",
        "q" | "exit" => "quit",
        "rn" => "reverse-next",
        "rc" => "reverse-continue",
        "reverse-step" => "back",
        "?" => "help",
        word => word,
    }
}

/// What follows a command's name.
struct Arguments<'a> {
    name: &'a str,
    text: &'a str,
}

impl Arguments<'_> {
    fn misused(&self, cause: String) -> Diagnostic {
        let usages = MANUAL.iter().map(|entry| entry.usage).filter(|usage| first_word(usage).0 == self.name);
        Diagnostic::unplaced(cause).help(format!("write `{}`", usages.collect::<Vec<_>>().join("` or `")))
    }

    fn none<T>(&self, command: T) -> Result<T, Diagnostic> {
        match self.text {
            "" => Ok(command),
            text => Err(Diagnostic::unplaced(format!("`{}` takes nothing after it, but `{text}` follows", self.name))),
        }
    }

    fn some(&self, what: &str) -> Result<String, Diagnostic> {
        match self.text {
            "" => Err(self.misused(format!("`{}` needs {what}", self.name))),
            text => Ok(text.to_owned()),
        }
    }

    /// A count past the largest is as good as the largest.
    fn number(&self, what: &str) -> Result<u64, Diagnostic> {
        let digits = self.some(what)?.replace([',', '_'], "");
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.misused(format!("`{}` needs {what}, and `{}` is none", self.name, self.text)));
        }
        Ok(digits.parse().unwrap_or(u64::MAX))
    }

    fn optional_number(&self, what: &str) -> Result<Option<u64>, Diagnostic> {
        (!self.text.is_empty()).then(|| self.number(what)).transpose()
    }

    fn file(&self) -> Result<String, Diagnostic> {
        let name = self.some("the name of a file")?;
        let unquoted = ['"', '\''].into_iter().find_map(|quote| name.strip_prefix(quote)?.strip_suffix(quote));
        Ok(unquoted.unwrap_or(&name).to_owned())
    }

    /// Splits `R if COND`. R may be a label that holds an `if` of its own, as `[if tt SOS]` does.
    fn with_condition(&self) -> Result<(Arguments<'_>, Option<String>), Diagnostic> {
        let label_end = self.text.starts_with(['(', '[']).then(|| self.text.find([')', ']'])).flatten().unwrap_or(0);
        let follows = |at: &usize| !self.text[at + 3..].starts_with(|c: char| c.is_alphanumeric() || c == '-');
        let Some(at) = self.text.match_indices(" if").map(|(at, _)| at).filter(|&at| at >= label_end).find(follows)
        else {
            return Ok((Arguments { ..*self }, None));
        };
        let condition = Arguments { text: self.text[at + 3..].trim(), ..*self }.some("a condition after `if`")?;
        Ok((Arguments { text: self.text[..at].trim(), ..*self }, Some(condition)))
    }

    fn breakpoint(&self) -> Result<Spec, Diagnostic> {
        let (kind, text) = first_word(self.text);
        let rest = Arguments { text, ..*self };
        Ok(match kind {
            "rule" => {
                let (rule, condition) = rest.with_condition()?;
                Spec::Rule { rule: rule.some("a rule")?, condition }
            }
            "line" => {
                let (line, condition) = rest.with_condition()?;
                Spec::Line { line: line.number("a line number")?.try_into().unwrap_or(usize::MAX), condition }
            }
            "when" => Spec::When(rest.some("a condition")?),
            "assertion" | "assertions" => rest.none(Spec::Assertion)?,
            "choice" | "choices" => rest.none(Spec::Choice)?,
            _ if kind.parse::<u64>().is_ok() => {
                return Err(Diagnostic::unplaced(format!("`break {kind}` could mean a rule or a line"))
                    .help(format!("write `break rule {kind}` or `break line {kind}`")));
            }
            _ if self.text.contains(['=', '<', '>']) && !self.text.contains(" if ") => {
                return Err(Diagnostic::unplaced("a condition needs a `when`")
                    .help(format!("write `break when {}`", self.text)));
            }
            "" => return Err(self.misused("`break` needs to be told where to stop".to_owned())),
            _ => {
                return Err(self
                    .misused(format!("there is no breakpoint of the kind `{kind}`"))
                    .suggest(kind, BREAK_KINDS));
            }
        })
    }

    fn assignment(&self) -> Result<DebugCommand, Diagnostic> {
        let sides = [":=", "←", "≔", "="].into_iter().find_map(|sign| self.text.split_once(sign));
        match sides.map(|(target, expression)| (target.trim(), expression.trim())) {
            None | Some(("", _) | (_, "")) => Err(self.misused("`set` needs a variable and a value".to_owned())),
            Some((target, expression)) => {
                Ok(DebugCommand::Set { target: target.into(), expression: expression.into() })
            }
        }
    }

    fn semantics(&self) -> Result<Semantics, Diagnostic> {
        let names = Semantics::ALL.map(Semantics::name);
        let by_file = (self.text == Semantics::File.name()).then_some(Semantics::File);
        Semantics::named(&self.some("a name")?).or(by_file).ok_or_else(|| {
            Diagnostic::unplaced(format!("there is no semantics `{}` to step through", self.text))
                .help(format!("there are {}; `impdb denote` gives the denotation", names.join(", ")))
                .suggest(self.text, names)
        })
    }
}

impl DebugCommand {
    pub fn parse(line: &str) -> Result<DebugCommand, Diagnostic> {
        let (word, text) = first_word(line.trim().trim_start_matches(':'));
        let rest = Arguments { name: long_form(word), text };
        let (go, ask) = (DebugCommand::Move, DebugCommand::Request);
        Ok(match rest.name {
            "step" => go(Move::Step(rest.optional_number("a number of steps")?.unwrap_or(1))),
            "back" => go(Move::Back(rest.optional_number("a number of steps")?.unwrap_or(1))),
            "next" => go(rest.none(Move::Next)?),
            "reverse-next" => go(rest.none(Move::ReverseNext)?),
            "finish" => go(rest.none(Move::Finish)?),
            "reverse-finish" => go(rest.none(Move::ReverseFinish)?),
            "continue" => go(rest.none(Move::Continue)?),
            "reverse-continue" => go(rest.none(Move::ReverseContinue)?),
            "goto" if text == "start" => go(Move::Goto(0)),
            "goto" if text == "end" => go(Move::End),
            "goto" => go(Move::Goto(rest.number("a step")?)),
            "last" => go(Move::Last(rest.some("a variable")?)),
            "break" => DebugCommand::Break(rest.breakpoint()?),
            "watch" => DebugCommand::Break(Spec::Watch(rest.some("a variable")?)),
            "delete" => DebugCommand::Delete(
                rest.optional_number("a breakpoint's id")?.map(|id| id.try_into().unwrap_or(u32::MAX)),
            ),
            "breakpoints" => rest.none(DebugCommand::Breakpoints)?,
            "print" => DebugCommand::Print(rest.some("an expression")?),
            "display" => DebugCommand::Display(rest.some("an expression")?),
            "undisplay" => {
                DebugCommand::Undisplay(rest.optional_number("a number")?.map(|n| n.try_into().unwrap_or(0)))
            }
            "history" => DebugCommand::History(rest.some("a variable")?),
            "set" => rest.assignment()?,
            "choose" => DebugCommand::Choose(rest.number("the number of a transition")?),
            "why" => DebugCommand::Why(rest.some("a rule")?),
            "quiz" => rest.none(DebugCommand::Quiz)?,
            "answer" => DebugCommand::Answer(text.to_owned()),
            "input" => DebugCommand::Input(text.to_owned()),
            "semantics" => DebugCommand::Semantics(rest.semantics()?),
            "edit" => ask(rest.none(Request::Edit)?),
            "reload" => ask(rest.none(Request::Reload)?),
            "play" => ask(rest.none(Request::Play)?),
            "mouse" => ask(rest.none(Request::Mouse)?),
            "save" => ask(Request::Save(rest.file()?)),
            "export" => ask(Request::Export(rest.file()?)),
            "help" => ask(Request::Help),
            "quit" => ask(rest.none(Request::Quit)?),
            "" => return Err(Diagnostic::unplaced("the command is empty").help("`help` lists the commands")),
            _ if line.contains(":=") => {
                return Err(Diagnostic::unplaced(format!("there is no command `{word}`"))
                    .help(format!("write `set {}`", line.trim())));
            }
            _ => {
                return Err(Diagnostic::unplaced(format!("there is no command `{word}`"))
                    .help("`help` lists the commands")
                    .suggest(word, command_names()));
            }
        })
    }
}
