//! The loops over limbs, against num-bigint.

use crate::common::{Pattern, Random, big};
use limbmul::limbs;
use num_bigint::BigInt;

/// `limbs`, with `top` above them.
fn value(limbs: &[u64], top: impl Into<BigInt>) -> BigInt {
    BigInt::from(big(limbs)) + (top.into() << (64 * limbs.len()))
}

#[test]
fn each_loop_agrees_with_num_bigint() {
    let mut random = Random(1);
    for len in (0..100).chain(190..196).flat_map(|len| [len; 6]) {
        let [a, b] = [(); 2].map(|()| Pattern::any(&mut random).limbs(len, &mut random));
        let (short, bits) = (&b[..random.below(len + 1)], random.below(64) as u32);
        let limb = [u64::MAX, random.limb(), 1, 0][random.below(4)];
        let after = |change: &dyn Fn(&mut [u64]) -> i128| {
            let mut limbs = a.clone();
            let top = change(&mut limbs);
            value(&limbs, top)
        };
        let (x, y) = (value(&a, 0), value(&b, 0));
        assert_eq!(after(&|a| limbs::add(a, short).into()), &x + value(short, 0));
        assert_eq!(after(&|a| -i128::from(limbs::sub(a, short))), &x - value(short, 0));
        assert_eq!(after(&|a| limbs::mul_1(a, limb, u64::MAX).into()), &x * limb + u64::MAX);
        assert_eq!(after(&|a| limbs::add_mul_1(a, &b, limb).into()), &x + &y * limb);
        assert_eq!(after(&|a| -i128::from(limbs::sub_mul_1(a, &b, limb))), &x - &y * limb);
        assert_eq!(after(&|a| limbs::shl(a, bits).into()), &x << bits);
        let mut lowered = a.clone();
        let lost = limbs::shr(&mut lowered, bits);
        assert_eq!((value(&lowered, 0) << 64) + lost, (&x << 64) >> bits);
        assert_eq!(limbs::cmp(&a, short), x.cmp(&value(short, 0)));
        assert_eq!(limbs::cmp(short, &b), value(short, 0).cmp(&y));
    }
}
