fn main() -> std::process::ExitCode {
    nlsh::main()
}
