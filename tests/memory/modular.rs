//! The memory of modular powers and chains.

use super::*;
use limbmul::modular::{Modulus, Power, Residue, pow_each_with, pow_with};

/// Odd, even and folded moduli, of a length for each regime.
fn moduli() -> impl Iterator<Item = Vec<u64>> {
    let kinds = |n: usize| {
        let [odd, even] = [1, 4].map(|low| [vec![low], Random(1).limbs(n - 1)].concat());
        [odd, even, vec![u64::MAX; n]]
    };
    [3, 10, 40, 150, 700].into_iter().flat_map(kinds)
}

#[test]
fn a_power_reports_whichever_allocation_fails() {
    count_every_block();
    for modulus in &moduli().collect::<Vec<_>>() {
        let (base, exponent) = (&Random(2).limbs(modulus.len()), &[0x9_87b5]);
        let one = || pow_with(&mut Multiplier::new(), base, exponent, modulus);
        assert!(within(0, one).is_err() && Ok(squeezed(one)) == one());
        let powers = [Power { base, exponent, modulus }; 9];
        let each = || pow_each_with(&mut Multiplier::new(), &powers);
        assert_eq!(squeezed(each), vec![one().unwrap(); 9]);
    }
}

#[test]
fn a_chain_fails_cleanly_and_allocates_nothing_once_warm() {
    type Step = fn(&Modulus, &mut Residue, &Residue) -> Result<(), Error>;
    let steps: [Step; 7] = [
        |modulus, a, _| modulus.enter_into(a, &[5; 1000]),
        Modulus::mul,
        Modulus::add,
        |modulus, a, _| modulus.sqr(a),
        Modulus::sub,
        |modulus, a, _| modulus.pow(a, &[0x9_87b5]),
        |modulus, a, b| modulus.compare(a, b).map(drop),
    ];
    count_every_block();
    for (limbs, backend) in moduli().flat_map(|m| Backend::available().map(move |b| (m.clone(), b)))
    {
        let modulus =
            squeezed(|| Modulus::new_with(&mut Multiplier::with_backend(backend)?, &limbs));
        let mut b = modulus.enter(&Random(2).limbs(limbs.len())).unwrap();
        let (mut warm, mut out) = (b.clone(), limbs.clone());
        for step in steps {
            // A clone has none of the memory yet.
            let (mut cold, other) = (b.clone(), b.clone());
            squeezed(|| step(&modulus, &mut cold, &other));
            step(&modulus, &mut b, &other).and(step(&modulus, &mut warm, &other)).unwrap();
            assert_eq!(modulus.leave(&cold), modulus.leave(&b));
        }
        for step in steps {
            assert_eq!(
                within(0, || step(&modulus, &mut warm, &b)),
                Ok(()),
                "{backend}, {modulus:?}"
            );
        }
        assert_eq!(within(0, || modulus.leave_into(&mut out, &warm)), Ok(()));
    }
}

/// Setting up a reduction would take memory in proportion to the modulus.
#[test]
fn a_power_that_takes_no_products_sets_nothing_up() {
    count_every_block();
    let modulus = Random(1).limbs(50_000);
    let cases: [[&[u64]; 3]; 4] =
        [[&[], &[9], &[]], [&[1], &[9], &[1]], [&[5], &[], &[1]], [&[5], &[1], &[5]]];
    for [base, exponent, expected] in cases {
        assert_eq!(
            within(8, || Multiplier::new().pow_mod(base, exponent, &modulus)).as_deref(),
            Ok(expected)
        );
    }
}
