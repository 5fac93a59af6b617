//! The command on small projects. Cargo resolves their dependencies, and builds none of them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

const LIMBMUL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
const PATCH: [&str; 3] = ["patch", "--path", LIMBMUL];
const UNPATCH: [&str; 1] = ["unpatch"];
const OLD_COPY: &str = "limbmul-patch/num-bigint-0.4.6";

struct Project(TempDir);

fn package(name: &str, dependencies: &str) -> String {
    format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n\n[dependencies]\n{dependencies}\n")
}

impl Project {
    fn with_manifest(manifest: &str) -> Self {
        let project = Self(TempDir::new().unwrap());
        project.write("Cargo.toml", manifest);
        project.write("src/lib.rs", "");
        project
    }

    /// A project that depends on any 0.4, and whose lock has this `version`.
    fn locked_to(version: &str) -> Self {
        let project = Self::with_manifest(&package("user", "num-bigint = \"0.4\""));
        project.cargo(&["update", "num-bigint", "--precise", version]);
        project
    }

    fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    fn write(&self, file: &str, text: &str) {
        fs::create_dir_all(self.path(file).parent().unwrap()).unwrap();
        fs::write(self.path(file), text).unwrap();
    }

    fn files(&self) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
        let paths = walkdir::WalkDir::new(self.0.path())
            .into_iter()
            .map(|entry| entry.unwrap().into_path());
        paths.map(|path| (path.clone(), fs::read(path).ok())).collect()
    }

    fn cargo(&self, arguments: &[&str]) -> String {
        let output = Command::new(env!("CARGO"))
            .args(arguments)
            .current_dir(self.0.path())
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// The releases of num-bigint that depend on limbmul.
    fn patched(&self) -> Vec<String> {
        let tree = self.cargo(&[
            "tree",
            "--locked",
            "--workspace",
            "--invert=limbmul",
            "--depth=1",
            "--prefix=none",
        ]);
        tree.lines()
            .filter_map(|line| Some(line.strip_prefix("num-bigint v")?.split_once(' ')?.0.into()))
            .collect()
    }

    fn run_in(&self, folder: &str, arguments: &[&str]) -> Result<String, String> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cargo-limbmul"));
        let output =
            command.arg("limbmul").args(arguments).current_dir(self.path(folder)).output().unwrap();
        match output.status.success() {
            true => Ok(String::from_utf8(output.stdout).unwrap()),
            false => Err(String::from_utf8(output.stderr).unwrap()),
        }
    }

    #[track_caller]
    fn run(&self, arguments: &[&str]) -> String {
        self.run_in("", arguments).unwrap()
    }

    #[track_caller]
    fn refuses(&self, arguments: &[&str], words: &[&str]) {
        let before = self.files();
        let message = self.run_in("", arguments).unwrap_err();
        assert!(words.iter().all(|word| message.contains(word)), "{message}");
        assert!(self.files() == before, "the project has changed");
    }

    /// Patches and unpatches, each twice, and returns the patched manifest.
    #[track_caller]
    fn round_trip(&self, versions: &[&str]) -> String {
        self.cargo(&["update", "--workspace"]);
        let before = self.files();
        assert!(self.run(&PATCH).contains("commit Cargo.toml, Cargo.lock and limbmul-patch/"));
        assert_eq!(self.patched(), versions);
        let (patched, manifest) = (self.files(), self.read("Cargo.toml"));
        assert!(self.run(&PATCH).contains("nothing has changed") && self.files() == patched);
        for words in ["published num-bigint again", "nothing has changed"] {
            assert!(self.run(&UNPATCH).contains(words));
            assert!(self.files() == before, "{}", self.read("Cargo.toml"));
        }
        manifest
    }
}

#[test]
fn a_locked_release_is_patched_and_comes_back() {
    Project::locked_to("0.4.6").round_trip(&["0.4.6"]);
}

#[test]
fn several_releases_share_a_graph() {
    let project = Project::with_manifest(&package(
        "user",
        "a = { package = \"num-bigint\", version = \"0.2\" }\nb = { package = \"num-bigint\", version = \"=0.4.8\" }\n\
         num-bigint = \"=0.5.1\"",
    ));
    project.round_trip(&["0.4.8", "0.5.1"]);
    assert!(project.run(&PATCH).contains("num-bigint 0.2.6 stays as it is"));
}

#[test]
fn a_manifest_keeps_its_comments_and_layout() {
    let plain = package("user", "num-bigint   = '=0.4.8' # why\n# other = \"1\"");
    for manifest in [
        plain.clone(),
        plain.trim_end().into(),
        plain.replace('\n', "\r\n"),
        format!("\u{feff}{plain}"),
        format!(
            "{plain}\n# Ours.\n[patch.crates-io]\n# other = {{ path = \"x\" }}\n\n[profile.release]\nlto = true\n"
        ),
        format!("patch = {{ crates-io = {{}} }}\n{plain}"),
    ] {
        let patched = Project::with_manifest(&manifest).round_trip(&["0.4.8"]);
        let mut lines = patched.lines();
        let mut kept = manifest.lines().filter(|line| !line.starts_with("patch ="));
        assert!(kept.all(|line| lines.any(|other| other == line)), "{patched}");
        assert_eq!(
            patched.matches("\r\n").count() == patched.lines().count(),
            manifest.contains('\r')
        );
    }
}

#[test]
fn any_member_patches_the_workspace() {
    let project = Project(TempDir::new().unwrap());
    for (name, dependencies) in [("first", ""), ("second", "num-bigint = \"=0.4.8\"")] {
        project.write(&format!("{name}/Cargo.toml"), &package(name, dependencies));
        project.write(&format!("{name}/src/lib.rs"), "");
    }
    for members in ["['first', 'second']", "['*']", "['*']\nexclude = [\n  'target', # Cargo's\n]"]
    {
        project.write("Cargo.toml", &format!("[workspace]\nmembers = {members}\nresolver = '3'\n"));
        project.round_trip(&["0.4.8"]);
    }
    project.run_in("first/src", &PATCH).unwrap();
    assert_eq!(project.patched(), ["0.4.8"]);
    project.run(&["unpatch", "--manifest-path", "second/Cargo.toml"]);
    assert!(!project.path("limbmul-patch").exists());
}

#[test]
fn an_upgrade_renews_the_copy() {
    let project = Project::locked_to("0.4.6");
    project.run(&PATCH);
    for (old, new, version) in
        [("\"0.4\"", "\"~0.4.8, <0.4.9\"", "0.4.8"), ("\"~0.4.8, <0.4.9\"", "\"=0.5.1\"", "0.5.1")]
    {
        project.write("Cargo.toml", &project.read("Cargo.toml").replace(old, new));
        project.run(&PATCH);
        assert_eq!(project.patched(), [version]);
        assert_eq!(fs::read_dir(project.path("limbmul-patch")).unwrap().count(), 2);
        assert!(!project.read("Cargo.lock").contains("patch.unused"));
    }
}

#[test]
fn a_copy_differs_by_one_line_at_each_place() {
    let project = Project::locked_to("0.4.6");
    let graph =
        cargo_metadata::MetadataCommand::new().current_dir(project.0.path()).exec().unwrap();
    let published = graph.packages.iter().find(|package| package.name == "num-bigint").unwrap();
    project.run(&PATCH);
    for file in
        ["LICENSE-MIT", "LICENSE-APACHE", "src/bigint.rs", "src/biguint.rs", "src/biguint/power.rs"]
    {
        let copy = project.read(&format!("{OLD_COPY}/{file}"));
        let own: String =
            copy.split_inclusive('\n').filter(|line| !line.contains("through_limbmul::")).collect();
        assert!(own == fs::read_to_string(published.manifest_path.with_file_name(file)).unwrap());
        assert_eq!(own.len() < copy.len(), file.ends_with(".rs"));
    }
}

#[test]
#[cfg(unix)]
fn a_path_stays_a_string() {
    let (project, name) = (Project::locked_to("0.4.6"), "it's \"a\\b\" # é]\n[x");
    std::os::unix::fs::symlink(LIMBMUL, project.path(name)).unwrap();
    project.run(&["patch", "--path", project.path(name).to_str().unwrap()]);
    let dependency = || {
        let manifest: toml_edit::DocumentMut =
            project.read(&format!("{OLD_COPY}/Cargo.toml")).parse().unwrap();
        PathBuf::from(manifest["dependencies"]["limbmul"]["path"].as_str().unwrap())
    };
    assert_eq!(dependency(), project.path(name));
    project.run_in("src", &["patch", "--path", &format!("../{name}")]).unwrap();
    let reached = project.path(OLD_COPY).join(dependency()).canonicalize().unwrap();
    assert!(dependency().is_relative() && reached == Path::new(LIMBMUL).canonicalize().unwrap());
}

#[test]
fn an_edited_copy_is_kept_until_it_is_deleted() {
    let project = Project::locked_to("0.4.6");
    let (before, file) = (project.files(), &format!("{OLD_COPY}/src/lib.rs"));
    project.run(&PATCH);
    // Line endings and a build's files are no edits.
    project.write(file, &project.read(file).replace('\n', "\r\n"));
    project.write(&format!("{OLD_COPY}/target/log"), "");
    assert!(project.run(&PATCH).contains("nothing has changed"));
    project.write(file, &(project.read(file) + "// Mine.\n"));
    project.write("limbmul-patch/notes", "");
    for command in [&PATCH[..], &UNPATCH] {
        project
            .refuses(command, &["has been edited", "notes, num-bigint-0.4.6/src/lib.rs", "delete"]);
    }
    fs::remove_dir_all(project.path("limbmul-patch")).unwrap();
    project.run(&UNPATCH);
    assert!(project.files() == before);
}

#[test]
fn a_project_with_no_suitable_release_is_refused() {
    Project::with_manifest(&package("user", ""))
        .refuses(&PATCH, &["nothing in", "depends on num-bigint"]);
    Project::with_manifest(&package("user", "num-bigint = \"0.3\""))
        .refuses(&PATCH, &["too old", "0.4.6"]);
    Project::locked_to("0.4.4").refuses(&PATCH, &["cargo update num-bigint@0.4.4"]);
}

#[test]
fn code_that_is_not_recognised_is_refused() {
    let project = Project::locked_to("0.4.6");
    project.write(".cargo/config.toml", &project.cargo(&["vendor", "--respect-source-config"]));
    let file = "vendor/num-bigint/src/biguint/multiplication.rs";
    project
        .write(file, &project.read(file).replace("fn mul3(x: &[BigDigit]", "fn mul3(x: &BigUint"));
    project.refuses(&PATCH, &["0.4.6 is not recognised", "newer cargo-limbmul", "mul3"]);
}

#[test]
fn what_is_the_users_own_is_not_replaced() {
    let project = Project::locked_to("0.4.6");
    project.write("limbmul-patch/notes", "");
    project.refuses(&PATCH, &["limbmul-patch is in the way", "Move it"]);
    fs::remove_dir_all(project.path("limbmul-patch")).unwrap();

    project.write("fork/Cargo.toml", "[package]\nname = \"num-bigint\"\nversion = \"0.4.6\"\n");
    project.write("fork/src/lib.rs", "");
    project.write(
        "Cargo.toml",
        &(project.read("Cargo.toml") + "[patch.crates-io]\nnum-bigint.path = \"fork\"\n"),
    );
    project.refuses(&PATCH, &["your own num-bigint", "fork", "Remove the patch"]);
    assert!(project.run(&UNPATCH).contains("not patched"));
}

#[test]
fn a_cycle_is_refused() {
    let dependencies = format!(
        "num-bigint = \"0.4\"\nlimbmul = {{ path = {LIMBMUL:?}, features = [\"num-bigint-04\"] }}"
    );
    Project::with_manifest(&package("user", &dependencies))
        .refuses(&PATCH, &["cycle", "Switch the feature off"]);
}

#[test]
fn a_wrong_place_for_limbmul_changes_nothing() {
    let project = Project::locked_to("0.4.6");
    for _ in ["before the patch", "after it"] {
        project.refuses(&["patch", "--path", "src"], &["has no Cargo.toml"]);
        project.refuses(&["patch", "--path", env!("CARGO_MANIFEST_DIR")], &["cannot add limbmul"]);
        project
            .refuses(&["patch", "--git", "no \"URL\"\n"], &["cannot add limbmul", "invalid url"]);
        project.run(&PATCH);
    }
}
