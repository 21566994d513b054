mod messages;
mod pieces;
mod properties;
mod spellings;

use super::{Printer, Program};

/// The tree, as the one text that stands for it.
fn canonical(program: &Program) -> String {
    let printer = Printer::new(program);
    let functions = program.functions.iter().map(|function| {
        let names: Vec<&str> = function.locals.iter().map(|local| local.name.as_str()).collect();
        let (parameters, others) = names.split_at(function.parameters);
        let declaration = if others.is_empty() { String::new() } else { format!("var {}; ", others.join(", ")) };
        format!(
            "function {}({}) {{ {declaration}{} }}\n",
            function.name,
            parameters.join(", "),
            printer.command(function.body)
        )
    });
    functions.collect::<String>() + &printer.command(program.main)
}
