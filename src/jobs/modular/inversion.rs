//! Many inverses at the cost of one, by Montgomery's trick.

use super::reducer::Chain;
use crate::Error;
use crate::jobs::euclid::results::inverse;

/// Inverts the `words` of all the `residues`, or of none of them, and says which. After an error they are as
/// they were.
pub fn invert_each<T>(
    chain: &mut Chain,
    residues: &mut [T],
    words: fn(&mut T) -> &mut [u64],
) -> Result<bool, Error> {
    let len = chain.reducer.words;
    // Each of these is first the product of the residues up to its own, and in the end its residue's inverse.
    let products =
        chain.engine.list(residues.len(), core::iter::repeat_with(<&mut [u64]>::default))?;
    let mut last: Option<&[u64]> = None;
    for (product, residue) in products.iter_mut().zip(&mut *residues) {
        *product = chain.engine.aligned(len)?;
        match last {
            None => product.copy_from_slice(words(residue)),
            Some(_) => chain.mul(product, last, Some(words(residue)))?,
        }
        last = Some(product);
    }
    let Some(last) = last else { return Ok(true) };
    let (running, engine) = (chain.engine.aligned(len)?, &mut chain.engine.frame());
    let whole = chain.reducer.leave(engine, last, chain.modulus)?;
    let Some(inverse) = inverse(engine, [whole, chain.modulus])? else { return Ok(false) };
    chain.reducer.enter(engine, running, inverse, chain.modulus)?;

    for index in (1..residues.len()).rev() {
        let (before, rest) = products.split_at_mut(index);
        chain.mul(rest[0], Some(before[index - 1]), Some(running))?;
        chain.mul(running, None, Some(words(&mut residues[index])))?;
    }
    products[0] = running;
    residues
        .iter_mut()
        .zip(products)
        .for_each(|(residue, inverse)| words(residue).copy_from_slice(inverse));
    Ok(true)
}
