//! `fermata`: the standalone, and the offline commands.

mod live;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use fermata_offline::cli;

/// Random modulation that belongs to the song position. Without a command, it plays live.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true, after_help = cli::EXAMPLES)]
// Turn off the wrapping of help text, which would break the examples across lines. It is on only
// because nice-plug enables that feature of the argument parser, `clap`.
#[command(term_width = 0)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    live: live::Options,
}

#[derive(Subcommand)]
enum Command {
    /// Play under JACK, or on the system's audio device
    Live(Box<live::Options>),

    #[command(flatten)]
    Offline(cli::Command),

    /// List the parameters of a CLAP or a VST3, with their ranges and defaults
    Params(cli::ParamsArgs),
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    match arguments.command.unwrap_or(Command::Live(Box::new(arguments.live))) {
        Command::Offline(command) => command.run(),
        Command::Params(arguments) => arguments.run(),
        Command::Live(options) => match live::run(&options) {
            Ok(()) => ExitCode::SUCCESS,
            Err(error) => {
                format!("{error:#}").lines().for_each(|line| eprintln!("error: {line}"));
                ExitCode::FAILURE
            }
        },
    }
}
