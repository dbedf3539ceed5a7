//! The `simeq` command.

#[global_allocator]
static ALLOCATOR: simeq::Allocator = simeq::Allocator;

fn main() {
    simeq::run_command_line()
}
