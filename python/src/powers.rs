//! Powers. A modular one can take any time at all, so it stops now and then to look for a Ctrl-C.

use crate::lists::to_list;
use crate::number::{Int, Object, to_int};
use crate::work::{GCD_PRODUCTS, collect, exception, products, run, with_capacity};
use limbmul::modular::{self, Modulus, Power};
use limbmul::{Error, Multiplier, arith, euclid, limbs};
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyList;
use std::thread;

/// Python makes a power of up to about this many bits faster itself.
const SHORT_POWER_BITS: u64 = 1200;
/// It also makes a modular power faster if, for one of these pairs, the exponent has up to the first count of bits
/// and the other operands up to the second.
const SHORT_MODULAR_BITS: [(u64, u64); 2] = [(3, 128), (16, 30)];
/// A *turn* is the work between two looks for a signal. It has about this many products of limbs, which take a few
/// hundredths of a second.
const TURN_PRODUCTS: u64 = 1 << 26;
/// A turn of many powers has a multiple of this many, which fills the lanes of any vector.
const LANES: usize = 8;
/// The most bits in a window of the exponent.
const WINDOW_BITS: u32 = 5;

/// A modular power, as one of absolute values.
struct Request {
    base: Vec<u64>,
    exponent: Vec<u64>,
    modulus: Vec<u64>,
    /// Whether the true power is the negation of that one.
    is_negated: bool,
    has_negative_modulus: bool,
}

impl Request {
    /// For a negative exponent, it inverts the base.
    fn new(base: &Int, exponent: &Int, modulus: &Int, threads: usize) -> PyResult<Self> {
        if modulus.bits == 0 {
            return Err(PyValueError::new_err("pow() 3rd argument cannot be 0"));
        }
        let (mut x, e, m) = (base.limbs()?, exponent.limbs()?, modulus.limbs()?);
        if exponent.is_negative {
            let inverse = || job!(threads, euclid::inverse | inverse(&x, &m));
            x = run(base.object.py(), products(x.len(), m.len()) * GCD_PRODUCTS, inverse)?
                .ok_or_else(|| {
                    PyValueError::new_err("base is not invertible for the given modulus")
                })?;
        }
        let is_negated = base.is_negative && e.first().is_some_and(|limb| limb % 2 == 1);
        Ok(Self {
            base: x,
            exponent: e,
            modulus: m,
            is_negated,
            has_negative_modulus: modulus.is_negative,
        })
    }

    fn power(&self) -> Power<'_> {
        Power { base: &self.base, exponent: &self.exponent, modulus: &self.modulus }
    }

    fn exponent_bits(&self) -> u64 {
        let spare = self.exponent.last().map_or(0, |top| top.leading_zeros());
        64 * self.exponent.len() as u64 - u64::from(spare)
    }

    /// The products of limbs in one modular product.
    fn step(&self) -> u64 {
        2 * products(self.modulus.len(), self.modulus.len())
    }

    fn products(&self) -> u64 {
        let entry = products(self.base.len(), self.modulus.len());
        self.exponent_bits().saturating_mul(self.step()).saturating_add(entry)
    }

    /// The least residue of the power, in as many turns as it takes.
    fn residue(&self, py: Python, threads: usize) -> PyResult<Vec<u64>> {
        let Power { base, exponent, modulus } = self.power();
        if self.products() <= TURN_PRODUCTS || exponent.is_empty() {
            return run(py, self.products(), || {
                job!(threads, modular::pow | pow_mod(base, exponent, modulus))
            });
        }
        py.detach(|| {
            self.in_turns(&Multiplier::new().threads(threads).modulus(modulus).map_err(exception)?)
        })
    }

    /// Raises the base by windows of a fixed width, with the GIL released.
    fn in_turns(&self, modulus: &Modulus) -> PyResult<Vec<u64>> {
        let mut spent = 0;
        let mut after_step = |result: Result<(), Error>| {
            result.map_err(exception)?;
            spent += self.step();
            if spent >= TURN_PRODUCTS {
                spent = 0;
                Python::attach(|py| py.check_signals())?;
            }
            PyResult::Ok(())
        };
        let (bits, enter) = (self.exponent_bits(), |a: &[u64]| modulus.enter(a).map_err(exception));
        let width = u64::from((bits.ilog2() / 2).saturating_sub(1).clamp(1, WINDOW_BITS));
        // Entry `i` of the table is power `i + 1` of the base.
        let mut table = vec![enter(&self.base)?];
        for index in 1..(1 << width) - 1 {
            let mut power = enter(&[])?;
            after_step(modulus.mul_into(&mut power, &table[index - 1], &table[0]))?;
            table.push(power);
        }
        let (mut power, mut window) = (enter(&[1])?, 0);
        for bit in (0..bits).rev() {
            after_step(modulus.sqr(&mut power))?;
            window = 2 * window + (self.exponent[(bit / 64) as usize] >> (bit % 64) & 1) as usize;
            if bit % width == 0 && window != 0 {
                after_step(modulus.mul(&mut power, &table[std::mem::take(&mut window) - 1]))?;
            }
        }
        modulus.leave(&power).map_err(exception)
    }

    /// Python's result, which has the sign of the modulus, from that `residue`.
    fn result(mut self, py: Python<'_>, residue: Vec<u64>) -> PyResult<Object<'_>> {
        if self.is_negated != self.has_negative_modulus && !residue.is_empty() {
            limbs::sub(&mut self.modulus, &residue);
            return to_int(py, self.has_negative_modulus, &self.modulus);
        }
        to_int(py, self.has_negative_modulus, &residue)
    }
}

/// Return base ** exp, or with mod, that power modulo mod, as the built-in pow does.
///
/// It is not constant-time, so it is not for private keys.
#[pyfunction]
#[pyo3(signature = (base, exp, r#mod = None, *, threads = 1))]
pub fn pow<'py>(
    py: Python<'py>,
    base: Int<'py>,
    exp: Int<'py>,
    r#mod: Option<Int<'py>>,
    threads: usize,
) -> PyResult<Object<'py>> {
    let Some(modulus) = r#mod else { return whole_power(py, base, exp, threads) };
    let is_within = |most: &(u64, u64)| exp.bits <= most.0 && base.bits.max(modulus.bits) <= most.1;
    if !exp.is_negative && SHORT_MODULAR_BITS.iter().any(is_within) {
        return base.object.pow(exp.object, modulus.object);
    }
    let request = Request::new(&base, &exp, &modulus, threads)?;
    let residue = request.residue(py, threads)?;
    request.result(py, residue)
}

fn whole_power<'py>(
    py: Python<'py>,
    base: Int<'py>,
    exp: Int<'py>,
    threads: usize,
) -> PyResult<Object<'py>> {
    if exp.is_negative || base.bits <= 1 {
        return base.object.pow(exp.object, py.None());
    }
    let too_large = |_| PyOverflowError::new_err("the power would have more than 2**64 bits");
    let exponent: u64 = exp.object.extract().map_err(too_large)?;
    let bits = base.bits.saturating_mul(exponent);
    if bits <= SHORT_POWER_BITS {
        return base.object.pow(exp.object, py.None());
    }
    let (x, half) = (base.limbs()?, (bits / 128).min(u32::MAX.into()) as usize);
    let power = run(py, products(half, half), || job!(threads, arith::pow | pow(&x, exponent)))?;
    to_int(py, base.is_negative && exponent % 2 == 1, &power)
}

/// Return [pow(base, exp, mod) for base, exp, mod in powers].
///
/// Powers whose moduli are odd and about equally long are made side by side, which is faster on some CPUs. It is not
/// constant-time, so it is not for private keys.
#[pyfunction]
#[pyo3(signature = (powers, *, threads = 1))]
pub fn pow_each<'py>(
    py: Python<'py>,
    powers: &Object<'py>,
    threads: usize,
) -> PyResult<Bound<'py, PyList>> {
    let requests = collect(powers.try_iter()?.map(|power| {
        let [base, exponent, modulus]: [Int; 3] = power?.extract()?;
        py.check_signals()?;
        Request::new(&base, &exponent, &modulus, threads)
    }))?;
    let all = || thread::available_parallelism().map_or(1, usize::from);
    let workers = match threads {
        1 => 1,
        0 => all(),
        _ => all().min(threads),
    };
    let (mut rest, mut residues) = (&requests[..], with_capacity(requests.len())?);
    while let Some(first) = rest.first() {
        let shares: Vec<&[Request]> =
            (0..workers).map_while(|_| next_share(&mut rest, workers)).collect();
        if shares.is_empty() {
            residues.push(first.residue(py, threads)?);
            rest = &rest[1..];
        } else {
            let work = shares.iter().copied().flatten().map(Request::products).sum();
            let lists = collect(
                shares.iter().map(|share| collect(share.iter().map(|request| Ok(request.power())))),
            )?;
            run(py, work, || side_by_side(&lists, &mut residues))?;
        }
        py.check_signals()?;
    }
    to_list(
        py,
        requests.into_iter().zip(residues).map(|(request, residue)| request.result(py, residue)),
    )
}

/// Takes the requests for the next turn of one of the `workers`, unless the first is too long for any turn.
fn next_share<'a>(rest: &mut &'a [Request], workers: usize) -> Option<&'a [Request]> {
    let mut spent = 0;
    let fits = |(index, request): &(usize, &Request)| {
        let has_room = spent < TURN_PRODUCTS || index % LANES != 0;
        spent += request.products().min(TURN_PRODUCTS);
        has_room && request.products() <= TURN_PRODUCTS
    };
    let most = rest.len().div_ceil(workers).next_multiple_of(LANES);
    let count = rest.iter().enumerate().take(most).take_while(fits).count();
    rest.split_off(..count).filter(|share| !share.is_empty())
}

/// Appends the residues of each list of powers to `residues`, which has room for them. The calling thread takes the
/// first list, and any list whose own thread cannot start.
fn side_by_side(lists: &[Vec<Power>], residues: &mut Vec<Vec<u64>>) -> Result<(), Error> {
    thread::scope(|scope| {
        let start =
            |list| thread::Builder::new().spawn_scoped(scope, move || modular::pow_each(list)).ok();
        let others: Vec<_> = lists[1..].iter().map(|list| start(list.as_slice())).collect();
        for (list, worker) in lists.iter().zip([None].into_iter().chain(others)) {
            residues.extend(match worker {
                Some(worker) => worker.join().expect("a power does not panic")?,
                None => modular::pow_each(list)?,
            });
        }
        Ok(())
    })
}
