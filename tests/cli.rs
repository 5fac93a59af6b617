//! The command, as its users run it.

use std::fs;
use std::io::Write;
use std::process::{Command, Output, Stdio};

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_limbmul"));
    command.args(arguments).env_remove("LIMBMUL_BACKEND");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    let mut child = command(arguments).spawn().unwrap();
    // A refusal may come before the input is read.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    child.wait_with_output().unwrap()
}

#[track_caller]
fn printed(output: Output) -> String {
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn assert_refused(output: Output, message: &str) {
    assert!(!output.status.success() && output.stdout.is_empty(), "{output:?}");
    assert!(
        String::from_utf8_lossy(&output.stderr).contains(message),
        "{output:?} lacks {message:?}"
    );
}

#[test]
fn literals() {
    for (arguments, product) in [
        ("0xffff -0x1234", "-0x1233edcc"),
        ("-7 -6", "42"),
        ("-7 0", "0"),
        ("0B101 0b11", "0b1111"),
        ("0o17 -0o0", "0o0"),
        ("--base 36 ZZ -zz", "-zy01"),
        ("--base 16 0b1 0x2", "0x162"),
        ("-1,000 3 --backend portable --algorithm ntt --threads 2", "-3000"),
    ] {
        let arguments: Vec<&str> = ["mul"].into_iter().chain(arguments.split(' ')).collect();
        assert_eq!(printed(run(&arguments, "")), format!("{product}\n"));
    }
}

#[test]
fn files_as_people_save_them() {
    let texts = [
        "-1234567",
        "\u{feff}-1234567\r\n",
        "\n\n \t-0001234567 \u{a0}\n\n",
        "\u{2212}1_23_4567",
        "-1,234,567",
        "-1 234\u{a0}567",
        "-1\u{202f}234\u{202f}567\r",
        "-123\\\n45\\\r\n67\n",
    ];
    for text in texts {
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
            [mark, text].concat().encode_utf16().flat_map(bytes).collect()
        };
        let encodings: [Vec<u8>; 4] = [
            text.into(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
        ];
        for bytes in encodings {
            assert_eq!(printed(run(&["mul", "-", "+2"], bytes)), "-2469134\n", "{text:?}");
        }
    }
    assert_eq!(printed(run(&["mul", "-", "1"], b"1\xa0000")), "1000\n");
    for text in [
        "123\r\n 456\n\n789012\n",
        "123,456,\n789,012",
        "123 456\n789 012",
        "123\n456 789 012",
        "1\n23\n456\n789 01\n2",
    ] {
        assert_eq!(printed(run(&["mul", "--join-lines", "1", "-"], text)), "123456789012\n");
    }
}

#[test]
fn what_is_ambiguous_or_wrong_is_refused() {
    for (text, message) in [
        ("1.5", "line 1, column 2: a decimal point"),
        ("\r\n\r\n 2e10", "line 3, column 3: an exponent"),
        ("1,23", "line 1, column 2: digits between commas must be in groups of three"),
        ("1234 567", "line 1, column 5: digits between spaces"),
        ("0,123", "line 1, column 2: a decimal comma"),
        ("1,234 567", "line 1, column 6: this separator is mixed with commas"),
        ("\u{2212}12a", "line 1, column 4: 'a' is not a digit in base 10"),
        ("0b102", "line 1, column 5: '2' is not a digit in base 2"),
        ("1__2", "line 1, column 3: '_' stands where a digit should"),
        ("1_", "line 1, column 3: a digit is missing"),
        ("0x", "line 1, column 3: a digit is missing"),
        ("12\\\n", "line 1, column 3: the backslash continues the number"),
        (" \n", "line 1, column 1: it is empty"),
        (" 0x10", "line 1, column 2: it is in base 16, but the first is in base 10"),
        (
            "12\n34",
            "line 2, column 1: there is more on another line, which may be a second number; --join-lines",
        ),
    ] {
        assert_refused(
            run(&["mul", "1", "-"], text),
            &format!("second operand (standard input), {message}"),
        );
    }
    for text in ["1234\n567 890", "12\n34 567\n8", "1 23\n4567", "1 234\n56"] {
        assert_refused(run(&["mul", "--join-lines", "1", "-"], text), "groups of three");
    }
    assert_refused(run(&["mul", "-", "-"], "1"), "only one operand");
    assert_refused(run(&["mul", "--bass", "1"], ""), "unknown option --bass");
    assert_refused(run(&["mul", "1", "1", "--base", "37"], ""), "37");
    assert_refused(run(&["mul", "1", "1", "--backend", "sse"], ""), "unknown back end");
    assert_refused(run(&["mul", "@missing.txt", "1"], ""), "first operand (missing.txt): ");
}

#[test]
fn an_output_file_is_replaced_only_by_a_product() {
    let directory = tempfile::tempdir().unwrap();
    let [product, huge] =
        ["product", "huge"].map(|name| directory.path().join(name).display().to_string());
    fs::write(&product, "12").unwrap();
    fs::File::create(&huge).unwrap().set_len((1 << 30) + 1).unwrap();
    assert_refused(run(&["mul", "1", "x", "--output", &product], ""), "not a digit");
    assert_refused(
        run(&["mul", "1", &format!("@{huge}"), "--output", &product], ""),
        "limit of 1 GiB",
    );
    assert_refused(
        run(&["mul", "1", "1", "--output", &format!("{product}/below")], ""),
        "cannot write",
    );
    assert_eq!(printed(run(&["mul", &format!("@{product}"), "3", "--output", &product], "")), "");
    assert_eq!(fs::read_to_string(&product).unwrap(), "36\n");
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 2);
}

/// Runs `limbmul mul` with at most this many KiB of address space.
#[cfg(all(target_os = "linux", not(plain_rust)))]
fn capped(kib: usize, arguments: &[&str]) -> Output {
    let script = format!(r#"ulimit -v {kib} && exec "$0" mul "$@""#);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_limbmul")]).args(arguments).output().unwrap()
}

#[cfg(all(target_os = "linux", not(plain_rust)))]
#[test]
fn running_out_of_memory_is_reported_for_any_form_of_text() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let line = "7".repeat(69);
    let forms: [(&[u8], Vec<u8>); 4] = [
        (b"", line.clone().into()),
        (b"\xff\xfe", line.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        (b"\xa0", line.clone().into()),
        (b"7\\\n", line.clone().into()),
    ];
    for (start, piece) in forms {
        fs::write(&file, [start, &piece.repeat(400_000)].concat()).unwrap();
        let operand = format!("@{}", file.path().display());
        for kib in [40_000, 52_000, 64_000, 76_000] {
            let output = capped(kib, &[&operand, &operand]);
            assert_eq!(output.status.code(), Some(1), "{start:?} in {kib} KiB");
            assert_refused(output, "out of memory");
        }
    }
}

#[cfg(all(target_os = "linux", not(plain_rust)))]
#[test]
fn threads_that_cannot_start_leave_the_product_to_one() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "7".repeat(1_000_000)).unwrap();
    let operand = format!("@{}", file.path().display());
    let expected = printed(run(&["mul", &operand, &operand], ""));
    let mut products = 0;
    for kib in (16_000..=48_000).step_by(500) {
        let output = capped(kib, &[&operand, &operand, "--threads", "2"]);
        if output.status.success() {
            assert!(printed(output) == expected);
            products += 1;
        } else {
            assert_eq!(output.status.code(), Some(1), "{kib} KiB: {output:?}");
            assert_refused(output, "out of memory");
        }
    }
    assert!(products > 0);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = command(&["mul", "-", "7"]).spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(&[b'1'; 200_000]).unwrap();
    assert_eq!(printed(child.wait_with_output().unwrap()), "");
}

#[test]
fn the_environment_picks_a_back_end_or_is_reported() {
    let with = |name: &str, arguments: &[&str]| {
        command(arguments).env("LIMBMUL_BACKEND", name).output().unwrap()
    };
    assert!(
        printed(with("portable", &["info"])).starts_with("detected: portable\navailable: portable")
    );
    let foreign = if cfg!(target_arch = "x86_64") { "neon" } else { "avx2" };
    for (name, message) in [("fast", "unknown back end"), (foreign, "this CPU cannot run")] {
        assert_refused(
            with(name, &["mul", "2", "3"]),
            &format!("LIMBMUL_BACKEND={name}: {message}"),
        );
        assert_eq!(with(name, &["info"]).stdout, run(&["info"], "").stdout);
    }
}

#[test]
fn bench_reports_every_back_end_and_algorithm() {
    let json = |arguments: &[&str]| {
        serde_json::from_str::<serde_json::Value>(&printed(run(arguments, ""))).unwrap()
    };
    let backends = json(&["bench", "--sizes", "30", "--json"]);
    assert_eq!(
        backends["results"].as_array().unwrap().len(),
        limbmul::Backend::available().count()
    );
    assert_eq!(
        (&backends["results"][0]["name"], &backends["results"][0]["speedup"]),
        (&"portable".into(), &1.0.into())
    );
    let algorithms = json(&["bench", "--algorithms", "--sizes", "99,301", "--json"]);
    assert_eq!(algorithms["results"].as_array().unwrap().len(), 12);
    assert!(algorithms["exponents"]["four-product"].is_f64());
    assert!(printed(run(&["bench", "--sizes", "2"], "")).contains("1.00x"));
}

#[test]
fn bench_times_each_job_beside_gmp_or_else_portable() {
    let json = |arguments: &[&str]| {
        serde_json::from_str::<serde_json::Value>(&printed(run(arguments, ""))).unwrap()
    };
    let alone = json(&["bench", "--jobs", "div,matrix", "--sizes", "9", "--no-gmp", "--json"]);
    assert_eq!((&alone["jobs"]["div"][0]["name"], alone.get("gmp")), (&"portable".into(), None));
    assert!(alone["jobs"]["matrix"][1]["speedup"].is_f64());
    assert_eq!(json(&["bench", "--sizes", "2", "--no-gmp", "--json"]).get("jobs"), None);
    assert_refused(run(&["bench", "--gmp", "Cargo.toml"], ""), "cannot load Cargo.toml as GMP");

    // The command itself checks that the results are equal.
    let names = "mul,div,sqrt,print,parse,power,pow,pow-each,gcd,inverse,jacobi";
    let beside = json(&["bench", "--jobs", names, "--sizes", "5", "--json"]);
    let baseline = if beside["gmp"]["version"].is_string() { "GMP" } else { "portable" };
    if baseline != "GMP" {
        eprintln!("skipped: the comparison with GMP, which is not installed");
    }
    for name in names.split(',') {
        assert_eq!(beside["jobs"][name][0]["name"], baseline);
    }
}

#[test]
fn quotients_roots_powers_and_other_bases() {
    for (arguments, lines) in [
        ("div 1,000 7", "142 6"),
        ("div -7 2", "-3 -1"),
        ("div 7 -2 --no-remainder", "-3"),
        ("div -0x1 0x10", "0x0 -0x1"),
        ("sqrt 99", "9 18"),
        ("sqrt -0 --no-remainder", "0"),
        ("sqrt --base 36 zy01 --threads 2", "zz 0"),
        ("pow -2 65", "-36893488147419103232"),
        ("pow -0x10 10", "0x10000000000"),
        ("pow 0 0", "1"),
        ("pow 2 0x10", "65536"),
        ("pow 3 1000 --mod 1000", "1"),
        ("pow -0x2 18446744073709551617 --mod 0xb", "0x4"),
        ("pow --mod - -6 3", "0"),
        ("gcd -84 -", "12"),
        ("gcd 0 -0", "0"),
        ("gcd 0x30 -0x48", "0x18"),
        ("inverse 3 10", "7"),
        ("inverse -13 10", "3"),
        ("inverse -5 1", "0"),
        ("convert --to 36 -1295", "-zz"),
        ("convert 0xff --to 10", "255"),
        ("convert --base 3 --to 2 -", "101"),
    ] {
        let output = printed(run(&arguments.split(' ').collect::<Vec<&str>>(), "12\r\n"));
        assert_eq!(output, format!("{}\n", lines.replace(' ', "\n")), "{arguments}");
    }
    for (arguments, cause) in [
        ("div 1 -00", "the divisor is zero"),
        ("div 0x1 2", "it is in base 10, but the first is in base 16"),
        ("sqrt -4", "a negative number has no square root"),
        ("sqrt 2.5", "line 1, column 2: a decimal point"),
        ("inverse 4 10", "there is no inverse"),
        ("inverse 4 0", "the modulus is zero"),
        ("inverse 3 -10", "the modulus is negative"),
        ("pow 2 -1", "a negative exponent"),
        ("pow 2 -1 --mod 7", "a negative exponent"),
        ("pow 2 1 --mod -0", "the modulus is zero"),
        ("pow 2 1 --mod -7", "the modulus is negative"),
        ("pow 2 1 --mod 0x7", "third operand"),
        ("pow 2 18446744073709551616", "below 2^64"),
        ("pow 3 1,000,000,000,000", "and the limit is"),
        ("convert --to 37 1", "2..=36"),
    ] {
        assert_refused(run(&arguments.split(' ').collect::<Vec<&str>>(), ""), cause);
    }
}

#[test]
fn minus_h_is_a_number_where_h_is_a_digit() {
    let output = |arguments: &str| printed(run(&arguments.split(' ').collect::<Vec<&str>>(), ""));
    assert_eq!(output("convert --to 36 -17"), "-h\n");
    assert_eq!(output("convert --base 36 --to 10 -h"), "-17\n");
    assert_eq!(output("mul -hh -h --base 18"), "gh1\n");
    for arguments in [
        "convert --base 17 --to 10 -h",
        "convert --base 36 --to 10 --help",
        "mul -h",
        "mul --base 36 -h",
    ] {
        assert!(output(arguments).contains("Usage:"), "{arguments}");
    }
}
