//! The set-up for a reduction by weights: the residues of the powers of the vector's radix.

use crate::Error;
use crate::engine::modular::WeightTable;
use crate::engine::{Engine, limbs};
use crate::jobs::arith::division::{Divider, Remainder};

/// A residue has less than two digits and a few bits over its modulus, which is this many limbs.
pub const EXTRA_LIMBS: usize = 2;

/// Fills in `table`. Each weight is the residue of the one before it, shifted up by a digit.
pub fn fill(
    engine: &mut Engine,
    table: &mut WeightTable,
    modulus: &[u64],
    divider: &Divider,
) -> Result<(), Error> {
    let (digit_bits, mut len) = (table.format.digit_bits, modulus.len() + EXTRA_LIMBS);
    let (weight, first_bit) = (engine.zeros(len)?, (table.layout.digits() - 1) * digit_bits);
    weight[first_bit / 64] = 1 << (first_bit % 64);
    for index in 0..table.layout.weights() {
        let quotient = &mut [0; EXTRA_LIMBS][..len - modulus.len()];
        divider.in_place(engine, quotient, &mut weight[..len], modulus, Remainder::Made)?;
        let (rest, above) = weight.split_at_mut(modulus.len());
        table.set_weight(index, rest);
        // This weight is that of the first digit past a residue.
        if index == 1 {
            let negated = engine.padded(modulus, modulus.len())?;
            limbs::sub(negated, rest);
            table.set_multiple(negated);
        }
        (above[0], len) = (limbs::shl(rest, digit_bits as u32), modulus.len() + 1);
    }
    Ok(())
}
