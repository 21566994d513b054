fn main() -> std::process::ExitCode {
    impdb::main()
}
