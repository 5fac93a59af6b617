//! `cargo limbmul`, which makes the num-bigint of an existing project call limbmul.

#![forbid(unsafe_code)]

mod copy;
mod folder;
mod manifest;
mod places;
mod project;

use anyhow::{Context, Result};
use cargo_metadata::camino::Utf8PathBuf;
use clap::{Args, Parser, Subcommand};
use copy::Source;
use folder::{FOLDER, Files};
use project::Project;
use std::process::ExitCode;

#[derive(Parser)]
#[command(bin_name = "cargo")]
enum Cargo {
    /// Makes the num-bigint of an existing project call limbmul, with no change to your code.
    #[command(version)]
    Limbmul {
        #[command(subcommand)]
        action: Action,
        /// The Cargo.toml of the workspace or of any member [default: the nearest one]
        #[arg(long, global = true, value_name = "FILE")]
        manifest_path: Option<Utf8PathBuf>,
    },
}

#[derive(Subcommand)]
enum Action {
    /// Copies each num-bigint into the project, and makes the copy call limbmul.
    ///
    /// Run it again after an upgrade, to renew the copy. limbmul is not constant-time.
    Patch(Location),
    /// Removes the copies, and goes back to the published num-bigint.
    Unpatch,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
struct Location {
    /// The folder of a checkout of limbmul
    #[arg(long, value_name = "DIR")]
    path: Option<Utf8PathBuf>,
    /// The URL of limbmul's git repository
    #[arg(long, value_name = "URL")]
    git: Option<String>,
}

fn main() -> ExitCode {
    let Cargo::Limbmul { action, manifest_path } = Cargo::parse();
    let report = Project::open(manifest_path).and_then(|project| match action {
        Action::Patch(Location { path, git }) => {
            let source = match path {
                Some(path) => Source::checkout(&path)?,
                None => Source::Git(git.context("give --path or --git")?),
            };
            project.change_or_restore(|| patch(&project, &source))
        }
        Action::Unpatch => project.change_or_restore(|| unpatch(&project)),
    });
    match report {
        Ok(lines) => {
            println!("{}", lines.join("\n"));
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Returns the lines that say what it did.
fn patch(project: &Project, source: &Source) -> Result<Vec<String>> {
    let graph = project.without_patches()?;
    let releases = copy::releases(&graph)?;
    let (mut copies, mut report) = (Files::new(), Vec::new());
    for release in &releases.patchable {
        let name = copy::name(&release.version);
        let files = copy::of(release, source, &project.root.join(FOLDER).join(&name))?;
        copies.extend(files.into_iter().map(|(path, bytes)| (format!("{name}/{path}"), bytes)));
        report.push(format!("num-bigint {} calls limbmul, from {FOLDER}/{name}.", release.version));
    }
    report.extend(releases.too_old.iter().map(|release| {
        format!("num-bigint {} stays as it is: it is older than 0.4.", release.version)
    }));
    let versions: Vec<_> = releases.patchable.iter().map(|release| &release.version).collect();
    report.push(match project.install(&versions, &copies)? {
        true => format!("In {}, commit Cargo.toml, Cargo.lock and {FOLDER}/.", project.root),
        false => "That was so already, and nothing has changed.".into(),
    });
    Ok(report)
}

/// Returns the lines that say what it did.
fn unpatch(project: &Project) -> Result<Vec<String>> {
    if !project.is_patched() {
        return Ok(vec!["The project is not patched, and nothing has changed.".into()]);
    }
    project.uninstall()?;
    Ok(vec![
        "The project uses the published num-bigint again.".into(),
        format!("In {}, commit Cargo.toml, Cargo.lock and the removal of {FOLDER}/.", project.root),
    ])
}
