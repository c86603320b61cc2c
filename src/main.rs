mod arena;

#[global_allocator]
static ALLOCATOR: arena::Arena = arena::Arena;

fn main() -> std::process::ExitCode {
    nlsh::main()
}
