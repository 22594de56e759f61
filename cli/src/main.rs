//! The `earfield` command.

fn main() -> std::process::ExitCode {
    earfield::run()
}
