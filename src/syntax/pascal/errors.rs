//! Pseudo-Pascal's syntax errors, in the user's words.

use super::{Rule, expressions};
use crate::syntax::{
    Diagnostic,
    clean::CleanText,
    expected::{Failure, word_at, word_before},
    nearest, nesting,
};

pub fn explain(text: &CleanText, failure: &Failure<Rule>) -> Diagnostic {
    let found = word_at(text.as_str(), failure.at);
    let before = word_before(text.as_str(), found.start);
    if failure.too_deep {
        return nesting::too_deep(text.span(found));
    }
    let plain = failure.plainly(text, describe);
    let on_previous = |message: &str| Diagnostic::error(text.span(before.clone()), message);
    let lone_name = failure.expects(Rule::assign);
    match (&text.as_str()[before.clone()], &text.as_str()[found]) {
        (";", "end") => on_previous("a `;` separates instructions, and none follows this one").help("remove it"),
        (";", "else") => on_previous("this `;` ends the `if`, so the `else` belongs to nothing").help("remove it"),
        (_, "else") => plain.help("a branch is one instruction: group several in `begin … end`"),
        (word @ ("repeat" | "for" | "case" | "until"), _) if lone_name => {
            on_previous(&format!("Pseudo-Pascal has no `{word}`")).help("it has `if` and `while`")
        }
        (_, word @ ("mod" | "div" | "%")) => {
            plain.help(format!("Pseudo-Pascal has no `{word}`: `/` divides, and `a - a / b * b` is the remainder"))
        }
        ("return", _) if lone_name => {
            on_previous("Pseudo-Pascal has no `return`").help("assign the result to the function's name: `f := …`")
        }
        (_, "=") if lone_name => plain.help("`=` compares; to assign, write `:=`"),
        ("array", "[") => {
            plain.help("an array's type has no bounds: write `array of integer`, and make one with `new`")
        }
        (_, "'" | "\"") => plain.help("Pseudo-Pascal has no texts, and prints only integers"),
        ("program", _) => plain.help("a program has no name: `var`, a routine or `begin` comes next"),
        (word, _) if lone_name => match nearest(word, ["begin", "end", "while", "if", "else"]) {
            Some(keyword) => {
                on_previous(&format!("`{word}` is not a keyword")).label(format!("did you mean `{keyword}`?"))
            }
            None => plain,
        },
        _ => plain,
    }
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::instruction => "an instruction",
        Rule::expression | Rule::operand => "an expression",
        Rule::name | Rule::group => "a name",
        Rule::type_ | Rule::integer => "a type",
        Rule::routine => "a routine",
        Rule::EOI => "nothing more",
        Rule::program_ => "`program`",
        Rule::var | Rule::variables => "`var`",
        Rule::begin | Rule::block => "`begin`",
        Rule::end => "`end`",
        Rule::then => "`then`",
        Rule::do_ => "`do`",
        Rule::array => "`array`",
        Rule::of => "`of`",
        Rule::assign => "`:=`",
        Rule::colon => "`:`",
        Rule::semicolon => "`;`",
        Rule::comma => "`,`",
        Rule::dot => "`.`",
        Rule::open_paren | Rule::parameters => "`(`",
        Rule::close_paren => "`)`",
        Rule::open_bracket | Rule::index => "`[`",
        Rule::close_bracket => "`]`",
        _ if expressions::binary(rule).is_some() => "an operator",
        _ => return None,
    })
}
