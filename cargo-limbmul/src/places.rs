//! The places in num-bigint's source that call the module, and the parser's search for them.

use crate::folder::Files;
use anyhow::{Context, Result, bail, ensure};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Block, FnArg, ImplItem, Item, Pat, Signature};

const MODULE: &str = include_str!("../module/through_limbmul.rs");

/// A function or an `impl` block of num-bigint.
struct Place {
    file: &'static str,
    /// The `impl` block, if there is one, and then the function, with the types of its parameters.
    outline: &'static str,
    line: Line,
}

/// What is added at the start of a place.
enum Line {
    /// Returns the result of this function of the module, if it gives one. `$0` is the first parameter.
    Call(&'static str),
    /// Overrides a trait's default method, which has this name.
    Method { name: &'static str, text: &'static str },
    /// Nothing is added, but the module calls the place.
    None,
}

const fn call(file: &'static str, outline: &'static str, call: &'static str) -> Place {
    Place { file, outline, line: Line::Call(call) }
}

const BIGUINT: &str = "src/biguint.rs";
const CONVERT: &str = "src/biguint/convert.rs";
const DIVISION: &str = "src/biguint/division.rs";
const MULTIPLICATION: &str = "src/biguint/multiplication.rs";
const POWER: &str = "src/biguint/power.rs";

#[rustfmt::skip]
const PLACES: &[Place] = &[
    call(MULTIPLICATION, "mul3(&[BigDigit], &[BigDigit]) -> BigUint", "mul($0, $1)"),
    call(DIVISION, "div_rem(BigUint, BigUint) -> (BigUint, BigUint)", "div_rem(&$0, &$1)"),
    call(DIVISION, "div_rem_ref(&BigUint, &BigUint) -> (BigUint, BigUint)", "div_rem($0, $1)"),
    call(DIVISION, "div_rem_digit(BigUint, BigDigit) -> (BigUint, BigDigit)", "div_rem_digit(&$0, $1)"),
    call(DIVISION, "rem_digit(&BigUint, BigDigit) -> BigDigit", "rem_digit($0, $1)"),
    call(DIVISION, "Div<BigUint> for BigUint: div(self, BigUint) -> BigUint", "div(&$0, &$1)"),
    call(DIVISION, "Div<&BigUint> for &BigUint: div(self, &BigUint) -> BigUint", "div($0, $1)"),
    call(DIVISION, "Rem<BigUint> for BigUint: rem(self, BigUint) -> BigUint", "rem(&$0, &$1)"),
    call(DIVISION, "Rem<&BigUint> for &BigUint: rem(self, &BigUint) -> BigUint", "rem($0, $1)"),
    call(POWER, "Pow<T> for BigUint: pow(self, T) -> BigUint", "pow(&$0, $1)"),
    call(POWER, "modpow(&BigUint, &BigUint, &BigUint) -> BigUint", "modpow($0, $1, $2)"),
    call(BIGUINT, "BigUint: modinv(&self, &Self) -> Option<Self>", "modinv($0, $1)"),
    call(BIGUINT, "Integer for BigUint: gcd(&self, &Self) -> Self", "gcd($0, $1)"),
    call(BIGUINT, "Roots for BigUint: sqrt(&self) -> Self", "sqrt($0)"),
    call(BIGUINT, "Roots for BigUint: cbrt(&self) -> Self", "nth_root($0, 3)"),
    call(BIGUINT, "Roots for BigUint: nth_root(&self, u32) -> Self", "nth_root($0, $1)"),
    call(BIGUINT, "BigUint: to_str_radix(&self, u32) -> String", "to_string($0, $1)"),
    call(CONVERT, "Num for BigUint: from_str_radix(&str, u32) -> Result<BigUint, ParseBigIntError>", "parse($0, $1).map(Ok)"),
    call(CONVERT, "to_radix_digits_le(&BigUint, u32) -> Vec<u8>", "to_radix_le($0, $1)"),
    call(CONVERT, "from_radix_digits_be(&[u8], u32) -> BigUint", "from_radix_be($0, $1)"),
    Place {
        file: "src/bigint.rs",
        outline: "Integer for BigInt:",
        line: Line::Method {
            name: "extended_gcd",
            text: "fn extended_gcd(&self, other: &Self) -> num_integer::ExtendedGcd<Self> { crate::through_limbmul::extended_gcd(self, other) }",
        },
    },
    Place { file: BIGUINT, outline: "biguint_from_vec(Vec<BigDigit>) -> BigUint", line: Line::None },
    Place { file: BIGUINT, outline: "IntDigits for BigUint: digits(&self) -> &[BigDigit]", line: Line::None },
];

/// A function or an `impl` block that the parser has found.
struct Found {
    outline: String,
    parameters: Vec<String>,
    brace: Span,
}

/// Adds the module to the `files` of num-bigint, and a line to each place.
pub fn add_calls(files: &mut Files) -> Result<()> {
    for place in PLACES {
        edit(files, place.file, |text| add_line(text, place))?;
    }
    files.insert("src/through_limbmul.rs".into(), MODULE.into());
    // Cargo hides the warnings of a published crate, but not those of a copy.
    edit(files, "src/lib.rs", |text| {
        Ok(format!("#![allow(warnings)]\n{text}mod through_limbmul;\n"))
    })
}

fn edit(files: &mut Files, file: &str, change: impl FnOnce(&str) -> Result<String>) -> Result<()> {
    let bytes = files.get_mut(file).with_context(|| format!("there is no {file}"))?;
    *bytes = change(str::from_utf8(bytes)?).context(file.to_owned())?.into();
    Ok(())
}

fn add_line(text: &str, Place { outline, line, .. }: &Place) -> Result<String> {
    let all = outlines(&syn::parse_file(text)?.items);
    let matches: Vec<&Found> =
        all.iter().filter(|found| found.outline == compact(outline)).collect();
    let [Found { parameters, brace, .. }] = matches[..] else {
        bail!("it has `{outline}` {} times, and not once", matches.len());
    };
    let line = match line {
        Line::None => return Ok(text.into()),
        Line::Method { name, text } => {
            let start = compact(&format!("{outline}{name}("));
            ensure!(
                all.iter().all(|found| !found.outline.starts_with(&start)),
                "it has its own `{name}`"
            );
            text.to_string()
        }
        Line::Call(call) => {
            let call =
                parameters.iter().enumerate().fold(call.to_string(), |call, (index, name)| {
                    call.replace(&format!("${index}"), name)
                });
            format!("if let Some(result) = crate::through_limbmul::{call} {{ return result; }}")
        }
    };
    let (before, after) = text.split_at(brace.byte_range().end);
    let indent: String =
        after.trim_start_matches('\n').chars().take_while(|&symbol| symbol == ' ').collect();
    Ok(format!("{before}\n{indent}{line}{after}"))
}

/// The functions and `impl` blocks among `items`, and in the rules of their macros.
fn outlines(items: &[Item]) -> Vec<Found> {
    let mut found = Vec::new();
    for item in items {
        match item {
            Item::Fn(item) => found.extend(function("", &item.sig, &item.block)),
            Item::Impl(item) => {
                let name =
                    item.trait_.as_ref().map(|(name, _)| format!("{} for", name.to_token_stream()));
                let owner = compact(&format!(
                    "{} {}:",
                    name.unwrap_or_default(),
                    item.self_ty.to_token_stream()
                ));
                found.extend(item.items.iter().filter_map(|member| match member {
                    ImplItem::Fn(method) => function(&owner, &method.sig, &method.block),
                    _ => None,
                }));
                found.push(Found {
                    outline: owner,
                    parameters: Vec::new(),
                    brace: item.brace_token.span.open(),
                });
            }
            Item::Macro(item) if item.mac.path.is_ident("macro_rules") => {
                for token in item.mac.tokens.clone() {
                    if let TokenTree::Group(rule) = token
                        && rule.delimiter() == Delimiter::Brace
                        && let Ok(file) = syn::parse2::<syn::File>(without_dollars(rule.stream()))
                    {
                        found.extend(outlines(&file.items));
                    }
                }
            }
            _ => {}
        }
    }
    found
}

/// A function is left out if any of its parameters has no plain name.
fn function(owner: &str, signature: &Signature, body: &Block) -> Option<Found> {
    let parameter = |input: &FnArg| match input {
        FnArg::Receiver(receiver) => Some(("self".into(), receiver.to_token_stream().to_string())),
        FnArg::Typed(typed) => match &*typed.pat {
            Pat::Ident(name) => {
                Some((name.ident.to_string(), typed.ty.to_token_stream().to_string()))
            }
            _ => None,
        },
    };
    let (parameters, types): (Vec<String>, Vec<String>) =
        signature.inputs.iter().map(parameter).collect::<Option<_>>()?;
    let outline = format!(
        "{owner}{}({}){}",
        signature.ident,
        types.join(","),
        signature.output.to_token_stream()
    );
    Some(Found { outline: compact(&outline), parameters, brace: body.brace_token.span.open() })
}

/// Turns a macro's `$T` into `T`, so that its rule parses as code.
fn without_dollars(tokens: TokenStream) -> TokenStream {
    let plain = tokens.into_iter().filter_map(|token| match token {
        TokenTree::Punct(mark) if mark.as_char() == '$' => None,
        TokenTree::Group(group) => {
            let mut plain = Group::new(group.delimiter(), without_dollars(group.stream()));
            plain.set_span(group.span());
            Some(plain.into())
        }
        other => Some(other),
    });
    plain.collect()
}

fn compact(text: &str) -> String {
    text.split_whitespace().collect()
}
