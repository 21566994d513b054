//! Writes a program as some course or other might: random signs, grouping, layout, comments and encoding.

use super::core::{Command, Expr};

/// Names that real test suites have, and that look like keywords.
pub const AWKWARD_NAMES: &[&str] = &[
    "x", "od", "fi", "or", "to", "IF", "DO", "tt", "ff", "done", "int", "var", "div", "mod", "inv", "é", "x'", "iffy",
    "write", "END", "Not",
];

pub struct Speller {
    seed: u64,
    closed: bool,
    capitals: bool,
    comments: bool,
    /// Whether assertions are strewn wherever one may stand.
    asserts: bool,
    tokens: Vec<String>,
}

fn tightness(e: &Expr) -> u8 {
    match e {
        Expr::Binary(_, "or", _) => 1,
        Expr::Binary(_, "and", _) => 2,
        Expr::Unary("not", _) => 3,
        Expr::Binary(_, "+" | "-", _) => 5,
        Expr::Binary(_, "*" | "/" | "%", _) => 6,
        Expr::Binary(..) => 4,
        Expr::Unary(..) => 7,
        _ => 8,
    }
}

impl Speller {
    /// `capitals` allows keywords in capitals, which a program that has such names would not use.
    pub fn new(seed: u64, capitals: bool) -> Speller {
        let mut speller =
            Speller { seed, closed: false, capitals: false, comments: false, asserts: false, tokens: Vec::new() };
        (speller.closed, speller.capitals, speller.comments) =
            (speller.below(3) == 0, capitals && speller.below(3) == 0, speller.below(2) == 0);
        speller
    }

    /// Every assignment is then written `:=`, without which `{ x = 1 }` is a block.
    pub fn with_assertions(self) -> Speller {
        Speller { asserts: true, ..self }
    }

    /// Claims that would change the run if they were taken for commands.
    fn assertions(&mut self) {
        while self.asserts && self.below(3) == 0 {
            let claim = ["x = 9", "y = x + 1", "z > 0", "x = 1 and y = 2", "true", "z == 3", "x"][self.below(7)];
            self.tokens.push(format!("{{ {claim} }}"));
        }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.seed >> 33) as usize % bound
    }

    fn pick(&mut self, choices: &str) -> String {
        let choices: Vec<&str> = choices.split(' ').collect();
        choices[self.below(choices.len())].to_owned()
    }

    fn word(&mut self, choices: &str) {
        let word = self.pick(choices);
        self.tokens.push(if self.capitals { word.to_uppercase() } else { word });
    }

    fn expr(&mut self, e: &Expr, loosest: u8) {
        let parenthesised = tightness(e) < loosest || self.below(8) == 0;
        self.tokens.extend(parenthesised.then(|| "(".to_owned()));
        match e {
            Expr::Int(n) => {
                let zero = if self.below(9) == 0 { "0" } else { "" };
                self.tokens.push(format!("{zero}{n}"));
            }
            Expr::Bool(truth) => self.word(if *truth { "true True TRUE" } else { "false False FALSE" }),
            Expr::Var(name) => self.tokens.push((*name).to_owned()),
            Expr::Unary(sign, operand) => {
                self.word(if *sign == "-" { "- − –" } else { "not ! ~ ¬" });
                self.expr(operand, tightness(e));
            }
            Expr::Binary(left, sign, right) => {
                self.expr(left, tightness(e) + u8::from(tightness(e) == 4));
                self.word(match *sign {
                    "=" => "= ==",
                    "!=" => "!= <> /= ≠",
                    "<=" => "<= =< ≤ ⩽",
                    ">=" => ">= ≥ ⩾",
                    "and" => "and && & ∧ /\\",
                    "or" => "or || | ∨ \\/",
                    "*" => "* × · ∗",
                    "-" => "- − –",
                    "/" => "/ div",
                    "%" => "% mod",
                    other => other,
                });
                self.expr(right, tightness(e) + 1);
            }
        }
        self.tokens.extend(parenthesised.then(|| ")".to_owned()));
    }

    fn group(&mut self, command: &Command, may_brace: bool) {
        let [open, close] = [["(", ")"], ["begin", "end"], ["{", "}"]][self.below(2 + usize::from(may_brace))];
        self.word(open);
        self.command(command);
        self.assertions();
        if self.below(4) == 0 {
            self.word(";");
        }
        self.word(close);
    }

    fn body(&mut self, command: &Command) {
        // Braces after `do` may hold an invariant, so there they come only round a sequence.
        self.assertions();
        match command {
            _ if self.closed => self.command(command),
            Command::Seq(..) => self.group(command, true),
            _ if self.below(3) == 0 => self.group(command, false),
            _ => self.command(command),
        }
        self.assertions();
    }

    fn command(&mut self, command: &Command) {
        self.assertions();
        match command {
            Command::Assign(name, value) => {
                self.tokens.push((*name).to_owned());
                self.word(if self.asserts { ":=" } else { ":= := = <- ← ≔ ::=" });
                self.expr(value, 0);
            }
            Command::Skip => self.word("skip"),
            Command::Seq(first, second) => {
                if matches!(**first, Command::Seq(..)) {
                    self.group(first, true)
                } else {
                    self.command(first)
                }
                self.assertions();
                self.word(";");
                self.command(second);
            }
            Command::If(test, yes, no) => {
                self.word("if");
                self.expr(test, 0);
                self.word("then");
                self.body(yes);
                self.word("else");
                self.body(no);
                if self.closed {
                    self.word("end fi endif");
                }
            }
            Command::While(test, body) => {
                self.word("while");
                self.expr(test, 0);
                self.assertions();
                self.word("do");
                self.body(body);
                if self.closed {
                    self.word("end od done endw endwhile");
                }
            }
        }
    }

    pub fn text(&mut self, command: &Command) -> String {
        self.command(command);
        self.assertions();
        let line_end = ["\n", "\r\n", "\r"][self.below(3)];
        let is_word = |c: Option<char>| c.is_some_and(|c| c.is_alphanumeric() || c == '\'');
        let mut text = String::new();
        for token in std::mem::take(&mut self.tokens) {
            let (before, next) = (text.chars().next_back(), token.chars().next());
            // Two signs that touch may be a third, and a `%` that starts a line is a comment.
            let may_touch = is_word(before) != is_word(next) || token == ";" || token == ")";
            let gaps = [" ", " ", "\t", "\u{a0}", "  ", " /* x := 0 */ ", " (* if *) ", "\n", "\n  ", " // a note\n"];
            let mut gap = gaps[self.below(gaps.len())];
            if (!self.comments && gap.len() > 3) || (token == "%" && gap.contains('\n')) {
                gap = " ";
            }
            text += &if may_touch && self.below(2) == 0 { String::new() } else { gap.replace('\n', line_end) };
            text += &token;
        }
        text
    }

    pub fn bytes(&mut self, text: &str) -> Vec<u8> {
        let (legacy, _, lossy) = encoding_rs::WINDOWS_1252.encode(text);
        let units = || "\u{feff}".encode_utf16().chain(text.encode_utf16());
        match self.below(5) {
            0 => format!("\u{feff}{text}").into_bytes(),
            1 => units().flat_map(u16::to_le_bytes).collect(),
            2 => units().flat_map(u16::to_be_bytes).collect(),
            // Some texts in Windows-1252 are valid UTF-8 by chance, and so cannot be told from it.
            3 if !lossy && std::str::from_utf8(&legacy).is_err() => legacy.into_owned(),
            _ => text.into(),
        }
    }
}
