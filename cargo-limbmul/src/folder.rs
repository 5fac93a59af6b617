//! The folder that holds the copies, and the checksums that tell whether anyone has edited them.

use anyhow::{Context, Result, bail, ensure};
use cargo_metadata::camino::{Utf8Path, Utf8PathBuf};
use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, BTreeSet};
use walkdir::WalkDir;

/// The folder's name, in the root of the workspace.
pub const FOLDER: &str = "limbmul-patch";
/// A file in the folder that lists all the others, in the format of `sha256sum`.
const CHECKSUMS: &str = "SHA256SUMS";
/// Building a copy by itself, or browsing it, leaves these behind. They are not edits.
const LEFTOVERS: [&str; 3] = ["target", "Cargo.lock", ".DS_Store"];

/// The contents of files, by paths that have `/` between their parts.
pub type Files = BTreeMap<String, Vec<u8>>;

/// Every file under `folder`, but for the leftovers.
pub fn read(folder: &Utf8Path) -> Result<Files> {
    let mut files = Files::new();
    let entries = WalkDir::new(folder).min_depth(1).into_iter();
    for entry in
        entries.filter_entry(|entry| !LEFTOVERS.iter().any(|&name| entry.file_name() == name))
    {
        let entry = entry?;
        if !entry.file_type().is_dir() {
            let path = Utf8PathBuf::try_from(entry.into_path())?;
            let parts: Vec<&str> = path.strip_prefix(folder)?.iter().collect();
            files.insert(parts.join("/"), fs_err::read(&path)?);
        }
    }
    Ok(files)
}

/// The copies in the workspace at `root`. It refuses a folder that holds anything else.
pub fn read_unedited(root: &Utf8Path) -> Result<Files> {
    let folder = root.join(FOLDER);
    let in_the_way =
        || format!("{folder} is in the way, and was not made by this command. Move it elsewhere.");
    match folder.symlink_metadata() {
        Err(_) => return Ok(Files::new()),
        Ok(metadata) => ensure!(metadata.is_dir(), in_the_way()),
    }
    let mut files = read(&folder)?;
    if files.is_empty() {
        return Ok(files);
    }
    let listed = String::from_utf8(files.remove(CHECKSUMS).with_context(in_the_way)?)?;
    let found = checksums(&files);
    let [listed, found] = [&listed, &found].map(|text| text.lines().collect::<BTreeSet<&str>>());
    let edited: BTreeSet<&str> = listed
        .symmetric_difference(&found)
        .map(|line| line.split_once("  ").map_or(CHECKSUMS, |(_, path)| path))
        .collect();
    if !edited.is_empty() {
        let edited = Vec::from_iter(edited).join(", ");
        bail!(
            "{folder} has been edited: {edited}. Save the edits that you want to keep, delete that \
             folder, and try again."
        );
    }
    Ok(files)
}

/// Makes the folder hold these `copies` alone, or removes it if there are none.
pub fn write(root: &Utf8Path, copies: &Files) -> Result<()> {
    let folder = root.join(FOLDER);
    if read_unedited(root).is_ok_and(|present| checksums(&present) == checksums(copies)) {
        return Ok(());
    }
    if folder.exists() {
        fs_err::remove_dir_all(&folder)?;
    }
    for (path, bytes) in copies {
        let path = folder.join(path);
        fs_err::create_dir_all(path.parent().unwrap_or(&folder))?;
        fs_err::write(path, bytes)?;
    }
    if !copies.is_empty() {
        fs_err::write(folder.join(CHECKSUMS), checksums(copies))?;
    }
    Ok(())
}

/// They leave out carriage returns, since git may give the files Windows' line endings.
pub fn checksums(files: &Files) -> String {
    let line = |(path, bytes): (&String, &Vec<u8>)| {
        let bytes: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != b'\r').collect();
        let digest: String =
            Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect();
        format!("{digest}  {path}\n")
    };
    files.iter().map(line).collect()
}
