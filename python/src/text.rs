//! From ints to text and back, by the rules of `str` and `int`.

use crate::number::{Int, Object, to_int, to_text};
use crate::work::{collect, products, run, zeros};
use limbmul::{Error, digits};
use pyo3::exceptions::{PyMemoryError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PySlice, PyString};

/// Python prints a number of up to this many bits faster itself.
const SHORT_BITS: u64 = 192;
/// A text of up to this many bytes is made on the stack, and so is the number of one that is read.
const STACK_BYTES: usize = 128;
/// A limb has at least this many digits in any base.
const LIMB_DIGITS: usize = 12;
/// An error shows up to this many characters of its text.
const SHOWN_CHARACTERS: usize = 60;

/// An argument that is a base. One that is far out of range stands for another that is out of range.
pub struct Base(u32);

impl FromPyObject<'_, '_> for Base {
    type Error = PyErr;

    fn extract(object: Borrowed<PyAny>) -> PyResult<Self> {
        Ok(Self(object.extract::<Int>()?.object.extract().unwrap_or(u32::MAX)))
    }
}

/// Return the digits of n in a base from 2 to 36, in lower case, with a minus sign if n is negative.
///
/// In base 10 that is str(n), but there is no limit on the number of digits.
#[pyfunction]
#[pyo3(signature = (n, base = Base(10), *, threads = 1), text_signature = "(n, base=10, *, threads=1)")]
pub fn to_str<'py>(
    py: Python<'py>,
    n: Int<'py>,
    base: Base,
    threads: usize,
) -> PyResult<Object<'py>> {
    let Base(base @ 2..=36) = base else {
        return Err(PyValueError::new_err("base must be from 2 to 36"));
    };
    if base == 10 && n.bits <= SHORT_BITS {
        return Ok(n.object.str()?.into_any());
    }
    let (x, most) = (n.limbs()?, (n.bits / u64::from(base.ilog2())) as usize + 2);
    let text = if most <= STACK_BYTES { &mut [0; STACK_BYTES][..] } else { &mut zeros(most)?[..] };
    text[0] = b'-';
    let len = run(py, products(x.len(), x.len()), || {
        job!(threads, digits::to_string_into | to_string_into(&mut text[1..], &x, base))
    })?;
    to_text(py, &text[usize::from(!n.is_negative)..=len])
}

/// Return int(text, base), with no limit on the number of digits.
#[pyfunction]
#[pyo3(signature = (text, base = Base(10), *, threads = 1), text_signature = "(text, base=10, *, threads=1)")]
pub fn from_str<'py>(
    py: Python<'py>,
    text: &Object<'py>,
    base: Base,
    threads: usize,
) -> PyResult<Object<'py>> {
    let Base(base @ (0 | 2..=36)) = base else {
        return Err(PyValueError::new_err("base must be from 2 to 36, or 0"));
    };
    let number = if let Ok(text) = text.cast::<PyString>() {
        match text.to_str() {
            Ok(text) if text.is_ascii() => parse(py, text.as_bytes(), base, threads)?,
            Ok(text) => parse(py, &to_ascii(py, text)?, base, threads)?,
            Err(error) if error.is_instance_of::<PyMemoryError>(py) => return Err(error),
            // It has a lone surrogate.
            Err(_) => None,
        }
    } else if text.is_instance_of::<PyBytes>() || text.is_instance_of::<PyByteArray>() {
        // Another thread could change a bytearray, so that is copied.
        let bytes = py.get_type::<PyBytes>().call1((text,))?.cast_into::<PyBytes>()?;
        parse(py, bytes.as_bytes(), base, threads)?
    } else {
        let kind = text.get_type().name()?;
        return Err(PyTypeError::new_err(format!(
            "text must be str, bytes or bytearray, not {kind}"
        )));
    };
    number.map_or_else(
        || {
            let start = text.get_item(PySlice::new(py, 0, SHOWN_CHARACTERS as isize, 1))?;
            let (shown, more) =
                (start.repr()?, if text.len()? > SHOWN_CHARACTERS { "..." } else { "" });
            Err(PyValueError::new_err(format!(
                "invalid literal for int() with base {base}: {shown}{more}"
            )))
        },
        Ok,
    )
}

/// Replaces the spaces and the decimal digits of other scripts, as `int` does. Any other such character becomes one
/// that no number has.
fn to_ascii(py: Python, text: &str) -> PyResult<Vec<u8>> {
    let decimal = py.import("unicodedata")?.getattr("decimal")?;
    collect(text.chars().map(|character| match character {
        _ if character.is_ascii() => Ok(character as u8),
        _ if character.is_whitespace() => Ok(b' '),
        _ => Ok(b'0' + decimal.call1((character, b'?' - b'0'))?.extract::<u8>()?),
    }))
}

/// The parts of a text that has the form of an integer. Its digits have not been checked.
struct Literal<'a> {
    is_negative: bool,
    base: u32,
    digits: &'a [u8],
}

impl<'a> Literal<'a> {
    fn new(text: &'a [u8], base: u32) -> Option<Self> {
        let is_shown = |byte: &u8| !matches!(byte, b' ' | b'\t'..=b'\r');
        let text = &text[text.iter().position(is_shown)?..=text.iter().rposition(is_shown)?];
        let (is_negative, text) =
            (text[0] == b'-', &text[usize::from(matches!(text[0], b'+' | b'-'))..]);
        let named = match text {
            [b'0', b'b' | b'B', ..] => Some(2),
            [b'0', b'o' | b'O', ..] => Some(8),
            [b'0', b'x' | b'X', ..] => Some(16),
            _ => None,
        };
        let (base, digits) = match named {
            Some(named) if base == named || base == 0 => {
                (named, text[2..].strip_prefix(b"_").unwrap_or(&text[2..]))
            }
            _ if base != 0 => (base, text),
            // In base 0, only zero itself may start with a zero.
            _ if text.starts_with(b"0") && !text.iter().all(|byte| b"0_".contains(byte)) => {
                return None;
            }
            _ => (10, text),
        };
        (*digits.first()? != b'_' && *digits.last()? != b'_').then_some(Self {
            is_negative,
            base,
            digits,
        })
    }
}

/// The int that ASCII `text` writes, or `None` if it writes none.
fn parse<'py>(
    py: Python<'py>,
    text: &[u8],
    base: u32,
    threads: usize,
) -> PyResult<Option<Object<'py>>> {
    let Some(Literal { is_negative, base, mut digits }) = Literal::new(text, base) else {
        return Ok(None);
    };
    let joined;
    if digits.contains(&b'_') {
        if digits.windows(2).any(|pair| pair == b"__") {
            return Ok(None);
        }
        joined = collect(digits.iter().copied().filter(|&byte| byte != b'_').map(Ok))?;
        digits = &joined;
    }
    let (len, mut room, long) =
        (digits.len() / LIMB_DIGITS + 1, [0; STACK_BYTES / 8], &mut Vec::new());
    let limbs = run(py, products(len, len), || {
        let result = match room.get_mut(..len) {
            Some(out) => digits::parse_into(out, digits, base).map(|()| &*out),
            None => job!(threads, digits::parse | parse(digits, base)).map(|limbs| {
                *long = limbs;
                &long[..]
            }),
        };
        if let Err(Error::InvalidDigit { .. }) = result { Ok(None) } else { result.map(Some) }
    })?;
    limbs.map(|limbs| to_int(py, is_negative, limbs)).transpose()
}
