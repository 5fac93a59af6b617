//! The `limbmul` command.

#![deny(unsafe_code)]

mod bench;
mod calculate;
mod encoding;
mod number;
mod options;
mod output;
mod progress;
mod source;

use clap::{Arg, ArgAction, CommandFactory, FromArgMatches, Parser, Subcommand};
use limbmul::{Backend, Multiplier};
use std::io::{self, Write};
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Multiplies, divides and converts big integers, exactly and fast.
#[derive(Parser)]
#[command(name = "limbmul", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "Examples:
  limbmul mul 123456789 -987654321
  limbmul mul @a.txt @b.txt --output product.txt
  limbmul pow 3 1000000 | limbmul sqrt -
  limbmul convert --to 16 @a.txt
  limbmul bench";

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Calculate(calculate::Calculation),
    /// Times each back end, algorithm or job on this CPU, beside GMP if that is installed
    Bench(bench::Arguments),
    /// Shows the detected and the available back ends
    Info,
}

/// `backend`, or else the detected one. The library ignores a bad `LIMBMUL_BACKEND`; this does not.
fn chosen_backend(backend: Option<Backend>) -> Result<Backend> {
    let usable = |backend: Backend| Multiplier::with_backend(backend).map(|_| backend);
    match (backend, std::env::var_os("LIMBMUL_BACKEND")) {
        (Some(backend), _) => Ok(usable(backend)?),
        (None, Some(name)) if !name.is_empty() => {
            let name = name.to_string_lossy();
            Ok(name
                .parse()
                .and_then(usable)
                .map_err(|error| format!("LIMBMUL_BACKEND={name}: {error}"))?)
        }
        _ => Ok(Backend::detect()),
    }
}

fn info() -> Result<()> {
    let available: Vec<String> = Backend::available().map(|backend| backend.to_string()).collect();
    writeln!(io::stdout(), "detected: {}\navailable: {}", Backend::detect(), available.join(" "))?;
    chosen_backend(None).map(drop)
}

/// The command line. From base 18 up `h` is a digit, so there `-h` is a number, and only `--help` asks for help.
fn arguments() -> Arguments {
    let long_help = Arg::new("help").long("help").action(ArgAction::Help);
    let command = Arguments::command()
        .mut_subcommands(|command| command.disable_help_flag(true).arg(&long_help));
    let has_digit_h = |matches: &clap::ArgMatches| {
        let base = matches
            .subcommand()
            .and_then(|(_, options)| options.try_get_one::<u32>("base").ok()?);
        base.is_some_and(|&base| 'h'.is_digit(base))
    };
    let matches = command.try_get_matches().ok().filter(has_digit_h);
    matches
        .and_then(|matches| Arguments::from_arg_matches(&matches).ok())
        .unwrap_or_else(Arguments::parse)
}

fn main() -> ExitCode {
    let result = match arguments().command {
        Command::Calculate(calculation) => calculation.run(),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Info => info(),
    };
    let Err(error) = result else { return ExitCode::SUCCESS };
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    let _ = writeln!(io::stderr(), "limbmul: {error}");
    ExitCode::FAILURE
}
