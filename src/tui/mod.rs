pub enum Start<'a> {
    Run(Box<crate::debugger::Debugger>, Option<std::path::PathBuf>),
    Samples(
        Box<dyn Fn(crate::syntax::Source) -> Result<crate::debugger::Debugger, Vec<crate::syntax::Diagnostic>> + 'a>,
    ),
}
pub fn run(_: Start, _: Vec<crate::debugger::Command>, _: crate::render::text::Medium) -> std::io::Result<()> {
    Ok(())
}
