//! Which releases of num-bigint a project has, and the copy of each that calls limbmul.

use crate::folder::{self, Files};
use crate::places;
use crate::project::{is_published, num_bigints};
use anyhow::{Context, Result, bail, ensure};
use cargo_metadata::camino::{Utf8Path, Utf8PathBuf};
use cargo_metadata::semver::Version;
use cargo_metadata::{Metadata, Package};
use toml_edit::{Array, DocumentMut, table, value};

/// The oldest release that has every place.
const OLDEST: Version = Version::new(0, 4, 6);
/// `cargo update` cannot bring a release before this one up to the oldest.
const OLDEST_SERIES: Version = Version::new(0, 4, 0);

/// Where limbmul is.
pub enum Source {
    /// A copy names the folder by a relative path if the user did.
    Checkout {
        folder: Utf8PathBuf,
        is_relative: bool,
    },
    Git(String),
}

impl Source {
    pub fn checkout(path: &Utf8Path) -> Result<Self> {
        ensure!(
            path.join("Cargo.toml").is_file(),
            "{path} has no Cargo.toml. Give --path the folder of a checkout of limbmul."
        );
        Ok(Self::Checkout {
            folder: std::path::absolute(path)?.try_into()?,
            is_relative: path.is_relative(),
        })
    }
}

pub struct Releases<'a> {
    pub patchable: Vec<&'a Package>,
    pub too_old: Vec<&'a Package>,
}

/// The releases in a `graph` that has no copies. It refuses a graph that cannot be patched.
pub fn releases(graph: &Metadata) -> Result<Releases<'_>> {
    let (patchable, too_old): (Vec<&Package>, Vec<&Package>) =
        num_bigints(graph).partition(|release| release.version >= OLDEST_SERIES);
    match (&patchable[..], &too_old[..]) {
        ([], []) => bail!(
            "nothing in {} depends on num-bigint. Run this in a project that does.",
            graph.workspace_root
        ),
        ([], [old, ..]) => bail!(
            "num-bigint {} is too old. Upgrade what depends on it, to {OLDEST} or later.",
            old.version
        ),
        _ => {}
    }
    for &release @ Package { version, manifest_path, .. } in &patchable {
        ensure!(
            is_published(release),
            "your own num-bigint {version}, from {}, is in the way. Remove the patch or the \
             dependency that names it, so that the published crate is used.",
            release.source.as_ref().map_or(manifest_path.as_str(), |source| &source.repr)
        );
        ensure!(
            *version >= OLDEST,
            "num-bigint {version} is older than {OLDEST}. Run `cargo update num-bigint@{version}`, \
             and try again."
        );
        let mut nodes = graph.resolve.iter().flat_map(|resolve| &resolve.nodes);
        ensure!(
            !nodes
                .any(|node| graph[&node.id].name == "limbmul"
                    && node.dependencies.contains(&release.id)),
            "limbmul's feature `num-bigint` or `num-bigint-04` is on, so a num-bigint that calls \
             limbmul would make a cycle. Switch the feature off, and call num-bigint's own methods, \
             which the patch makes as fast. `cargo tree --edges features --invert limbmul` shows \
             what switches it on."
        );
    }
    Ok(Releases { patchable, too_old })
}

/// The name of a copy's folder.
pub fn name(version: &Version) -> String {
    format!("num-bigint-{version}")
}

/// The files of a copy of `release` that will be in the folder `destination`.
pub fn of(release: &Package, source: &Source, destination: &Utf8Path) -> Result<Files> {
    let mut files =
        folder::read(release.manifest_path.parent().context("a manifest has no folder")?)?;
    // Cargo made these, or a repository would ignore them.
    files.retain(|path, _| !path.starts_with('.') && path != "Cargo.toml.orig");
    places::add_calls(&mut files).with_context(|| {
        format!(
            "the code of num-bigint {0} is not recognised. Install a newer cargo-limbmul, or go back \
             with `cargo update num-bigint@{0} --precise VERSION`. The cause",
            release.version
        )
    })?;
    let manifest = files.get_mut("Cargo.toml").context("num-bigint has no Cargo.toml")?;
    *manifest = with_limbmul(str::from_utf8(manifest)?, source, destination)?.into();
    Ok(files)
}

/// The copy's `manifest`, with limbmul as a dependency.
fn with_limbmul(manifest: &str, source: &Source, destination: &Utf8Path) -> Result<String> {
    let mut document: DocumentMut = manifest.parse()?;
    let limbmul = document["dependencies"]["limbmul"].or_insert(table());
    match source {
        Source::Git(url) => limbmul["git"] = value(url),
        Source::Checkout { folder, is_relative } => {
            let relative = pathdiff::diff_utf8_paths(folder.canonicalize_utf8()?, destination);
            limbmul["path"] = value(match relative.filter(|_| *is_relative) {
                Some(path) => Vec::from_iter(&path).join("/"),
                None => folder.to_string(),
            });
        }
    }
    limbmul["default-features"] = value(false);
    limbmul["features"] = value(Array::from_iter(["euclid", "modular"]));
    let std =
        document["features"]["std"].as_array_mut().context("num-bigint has no feature `std`")?;
    std.push("limbmul/std");
    // So the copy is no member of the user's workspace, and its own tests can run.
    document["workspace"] = table();
    Ok(document.to_string())
}
