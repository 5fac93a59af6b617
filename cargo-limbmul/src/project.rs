//! A user's workspace: what it held when the command started, and the changes that Cargo takes part in.

use crate::folder::{self, Files};
use crate::manifest::Manifest;
use anyhow::{Context, Result, ensure};
use cargo_metadata::camino::{Utf8Path, Utf8PathBuf};
use cargo_metadata::semver::Version;
use cargo_metadata::{CargoOpt, Metadata, MetadataCommand, Package};
use std::process::Command;
use toml_edit::DocumentMut;

pub struct Project {
    /// The folder of the workspace's own manifest.
    pub root: Utf8PathBuf,
    manifest: Manifest,
    lock: Option<String>,
    copies: Files,
}

impl Project {
    /// It changes nothing, and refuses a folder of copies that is not as the command left it.
    pub fn open(manifest_path: Option<Utf8PathBuf>) -> Result<Self> {
        let mut command = MetadataCommand::new();
        if let Some(path) = manifest_path {
            command.manifest_path(path);
        }
        let root = command.no_deps().exec()?.workspace_root;
        let manifest = Manifest::parse(fs_err::read_to_string(root.join("Cargo.toml"))?)?;
        let lock = root.join("Cargo.lock");
        let lock = lock.exists().then(|| fs_err::read_to_string(lock)).transpose()?;
        Ok(Self { copies: folder::read_unedited(&root)?, root, manifest, lock })
    }

    pub fn is_patched(&self) -> bool {
        !self.copies.is_empty() || self.manifest.is_patched()
    }

    /// Runs `change`. If that fails, it puts back all that the project held.
    pub fn change_or_restore<T>(&self, change: impl FnOnce() -> Result<T>) -> Result<T> {
        change().or_else(|error| {
            self.set("Cargo.toml", Some(&self.manifest.text))
                .and(self.set("Cargo.lock", self.lock.as_deref()))
                .and(folder::write(&self.root, &self.copies))
                .with_context(|| format!("{error:#}\nThe project could not be restored"))?;
            Err(error)
        })
    }

    /// Takes the patches out of the manifest, and returns the graph. Each copy gives way to the release that it
    /// was made from, unless the project now requires another.
    pub fn without_patches(&self) -> Result<Metadata> {
        self.set("Cargo.toml", Some(&self.manifest.with_patches(&[], true)?))?;
        let mut graph = self.graph()?;
        for copied in self.locked_copies()? {
            let Some(chosen) = stand_in(&graph, &copied) else { continue };
            let output = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
                .args(["update", "--package", &chosen.id.repr, "--precise", &copied.to_string()])
                .current_dir(&self.root)
                .output()?;
            let message = String::from_utf8_lossy(&output.stderr);
            ensure!(output.status.success(), "cannot go back to num-bigint {copied}: {message}");
            graph = self.graph()?;
        }
        Ok(graph)
    }

    /// Writes the `copies` of these `versions`, and has Cargo use them. It says whether the project has changed.
    pub fn install(&self, versions: &[&Version], copies: &Files) -> Result<bool> {
        let manifest = self.manifest.with_patches(versions, true)?;
        folder::write(&self.root, copies)?;
        self.set("Cargo.toml", Some(&manifest))?;
        // A lock that has limbmul and its dependencies already keeps their versions.
        if self.lock.is_some() {
            self.set("Cargo.lock", self.lock.as_deref())?;
        }
        let graph = self.graph().context("Cargo cannot add limbmul to the project")?;
        for &version in versions {
            let is_copy =
                |package: &Package| package.version == *version && package.source.is_none();
            ensure!(
                num_bigints(&graph).any(is_copy),
                "Cargo does not use the copy of num-bigint {version}. Remove any [patch] of \
                 num-bigint from Cargo's configuration files, and try again."
            );
        }
        let lock = fs_err::read_to_string(self.root.join("Cargo.lock"))?;
        let is_renewed = folder::checksums(copies) != folder::checksums(&self.copies);
        Ok(is_renewed || manifest != self.manifest.text || Some(lock) != self.lock)
    }

    /// Removes the patches and the copies.
    pub fn uninstall(&self) -> Result<()> {
        self.without_patches()?;
        folder::write(&self.root, &Files::new())?;
        self.set("Cargo.toml", Some(&self.manifest.with_patches(&[], false)?))
    }

    /// Every package that any feature of any member needs. Cargo brings the lock up to date.
    fn graph(&self) -> Result<Metadata> {
        Ok(MetadataCommand::new().current_dir(&self.root).features(CargoOpt::AllFeatures).exec()?)
    }

    /// The versions of num-bigint that the lock had from a folder.
    fn locked_copies(&self) -> Result<Vec<Version>> {
        let lock: DocumentMut = self.lock.as_deref().unwrap_or_default().parse()?;
        let packages = lock.get("package").and_then(|packages| packages.as_array_of_tables());
        let copies = packages.into_iter().flatten().filter_map(|package| {
            let is_copy =
                package.get("name")?.as_str()? == "num-bigint" && !package.contains_key("source");
            package.get("version")?.as_str()?.parse().ok().filter(|_| is_copy)
        });
        Ok(copies.collect())
    }

    /// Gives a file in the root this `text`, or removes the file.
    fn set(&self, name: impl AsRef<Utf8Path>, text: Option<&str>) -> Result<()> {
        let path = self.root.join(name);
        match text {
            _ if fs_err::read_to_string(&path).ok().as_deref() == text => {}
            Some(text) => fs_err::write(path, text)?,
            None => fs_err::remove_file(path)?,
        }
        Ok(())
    }
}

pub fn num_bigints(graph: &Metadata) -> impl Iterator<Item = &Package> {
    graph.packages.iter().filter(|package| package.name == "num-bigint")
}

pub fn is_published(package: &Package) -> bool {
    package.source.as_ref().is_some_and(|source| source.is_crates_io())
}

/// The release that Cargo chose in place of the version that was `copied`, if that version would do as well.
fn stand_in<'a>(graph: &'a Metadata, copied: &Version) -> Option<&'a Package> {
    let dependencies = || graph.packages.iter().flat_map(|package| &package.dependencies);
    num_bigints(graph).filter(|chosen| is_published(chosen) && chosen.version != *copied).find(
        |chosen| {
            dependencies()
                .filter(|needed| needed.name == "num-bigint" && needed.req.matches(&chosen.version))
                .all(|needed| needed.req.matches(copied))
        },
    )
}
