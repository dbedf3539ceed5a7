//! The `simeq` command.

fn main() {
    simeq::run_command_line()
}
