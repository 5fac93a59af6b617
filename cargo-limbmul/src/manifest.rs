//! The entries in the workspace's manifest that point Cargo to the copies.

use crate::copy;
use crate::folder::FOLDER;
use anyhow::{Context, Result, ensure};
use cargo_metadata::semver::Version;
use toml_edit::{Array, DocumentMut, InlineTable, Item, TableLike, value};

/// The start of a table that this command added. It is removed once the table is empty.
const HEADER: &str = "\n# `cargo limbmul unpatch` removes this patch.\n[patch.crates-io]\n";
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub struct Manifest {
    pub text: String,
    document: DocumentMut,
}

impl Manifest {
    pub fn parse(text: String) -> Result<Self> {
        Ok(Self { document: text.parse().context("cannot read Cargo.toml")?, text })
    }

    pub fn is_patched(&self) -> bool {
        self.patches()
            .is_some_and(|patches| patches.iter().any(|(_, entry)| copy_in(entry).is_some()))
    }

    fn patches(&self) -> Option<&dyn TableLike> {
        self.document.get("patch")?.get("crates-io")?.as_table_like()
    }

    /// The text with an entry for the copy of each of these `versions`, and for no other copy.
    pub fn with_patches(&self, versions: &[&Version], has_folder: bool) -> Result<String> {
        if versions.is_empty() && !self.is_patched() {
            return Ok(self.text.clone());
        }
        let mut text = self.document.to_string().replace("\r\n", "\n");
        // As text, the header goes below any comment at the end of the file.
        if self.patches().is_none() && self.document.get("patch").is_none_or(Item::is_table) {
            text = text.strip_suffix('\n').unwrap_or(&text).to_owned() + "\n" + HEADER;
        }
        let mut document: DocumentMut = text.parse()?;
        if let Some(workspace) = document.get_mut("workspace").and_then(Item::as_table_like_mut) {
            set_excluded(workspace, has_folder);
        }
        let patches = document["patch"]["crates-io"].or_insert(value(InlineTable::new()));
        let patches = patches.as_table_like_mut().context("`patch.crates-io` is not a table")?;
        set_entries(patches, versions)?;
        let unused_header = if patches.is_empty() { HEADER } else { "" };
        Ok(self.saved_alike(document.to_string().replace(unused_header, "")))
    }

    /// Gives `edited` the byte order mark, the line endings and the last line ending that the file has.
    fn saved_alike(&self, mut edited: String) -> String {
        if !self.text.ends_with('\n') && edited.ends_with('\n') {
            edited.pop();
        }
        if self.text.starts_with(BYTE_ORDER_MARK) {
            edited.insert_str(0, BYTE_ORDER_MARK);
        }
        if self.text.contains("\r\n") { edited.replace('\n', "\r\n") } else { edited }
    }
}

fn set_entries(patches: &mut dyn TableLike, versions: &[&Version]) -> Result<()> {
    let names: Vec<String> = versions.iter().map(|version| copy::name(version)).collect();
    let is_stale =
        |entry: &Item| copy_in(entry).is_some_and(|name| !names.iter().any(|kept| kept == name));
    let stale: Vec<String> =
        patches.iter().filter(|(_, entry)| is_stale(entry)).map(|(key, _)| key.into()).collect();
    stale.iter().for_each(|key| _ = patches.remove(key));
    for (version, name) in versions.iter().zip(&names) {
        if patches.iter().all(|(_, entry)| copy_in(entry) != Some(name)) {
            let key = format!("num-bigint-{}-{}", version.major, version.minor);
            ensure!(
                !patches.contains_key(&key),
                "your own patch `{key}` in Cargo.toml is in the way. Remove or rename it."
            );
            let path = format!("{FOLDER}/{name}");
            let entry = InlineTable::from_iter([("package", "num-bigint"), ("path", &path)]);
            patches.insert(&key, value(entry));
        }
    }
    Ok(())
}

/// Cargo would take the folder for a member if a pattern such as `*` matched it, so such a workspace excludes it.
fn set_excluded(workspace: &mut dyn TableLike, has_folder: bool) {
    let is_pattern = |member: &str| {
        member.trim_start_matches("./").split('/').next().is_some_and(|top| top.contains('*'))
    };
    let members = workspace.get("members").and_then(Item::as_array);
    if !members.into_iter().flatten().any(|member| member.as_str().is_some_and(is_pattern)) {
        return;
    }
    let Some(excluded) = workspace.entry("exclude").or_insert(value(Array::new())).as_array_mut()
    else {
        return;
    };
    let position = excluded.iter().position(|folder| folder.as_str() == Some(FOLDER));
    match (position, has_folder) {
        (None, true) => excluded.insert_formatted(0, FOLDER.into()),
        (Some(position), false) => _ = excluded.remove(position),
        _ => {}
    }
    if excluded.is_empty() {
        workspace.remove("exclude");
    }
}

/// The name of the copy that an `entry` points to, if it is one of this command's.
fn copy_in(entry: &Item) -> Option<&str> {
    entry.get("path")?.as_str()?.strip_prefix(FOLDER)?.strip_prefix('/')
}
