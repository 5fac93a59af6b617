//! The plan for many sums of products, whose operands are of about one length on each side.
//!
//! Each side is some *lines*: the rows of a matrix, its columns, or a polynomial's coefficients, each alone.
//! A line of one side and a line of the other add their dot product to one sum.

use super::transform::ntt_cost;
use super::{Kind, Method, Planner, TransformPlan, fft, ntt};
use crate::kernel::ntt::direct;
use crate::tuning::costs::THREADED_NTT;
use crate::tuning::costs::part::ADD;
use crate::tuning::costs::product::TRANSFORM;
use crate::tuning::costs::sums::*;
use crate::types::{Algorithm, MAX_LIMBS, Shape};

/// The most terms that are transformed back together. It is a power of two.
pub const MAX_TERMS: usize = 16;

/// The most that the products of a sum's norms may add up to. The NTT's norms are all zero.
pub fn term_limit(plan: &TransformPlan) -> u64 {
    if let Kind::Fft(length) = plan.kind { length.bound.limit } else { 0 }
}

/// What a plan needs to know of one side. It has no zeros.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    pub lines: usize,
    pub entries: usize,
    /// The limbs of its longest entry, and of an average one.
    pub longest: usize,
    pub mean: usize,
}

impl Side {
    /// About how many limbs it has in all.
    pub fn limbs(self) -> u64 {
        self.mean as u64 * self.entries as u64
    }
}

/// All that the plan for the sums of two sides depends on.
#[derive(Clone, Copy, Debug)]
pub struct SumsOutline {
    pub sides: [Side; 2],
    /// The places in a line.
    pub inner: usize,
    /// How many products there are.
    pub terms: u64,
    /// Whether both sides have the same entries.
    pub is_square: bool,
    /// For polynomials, the limbs of each once it is packed.
    pub packed: Option<[u64; 2]>,
    /// The most limbs of memory to take.
    pub budget: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SumsPlan {
    /// Each product is made alone, and added to its sum.
    Plain,
    /// The products of each tile share their transforms.
    Shared(Tiling),
    /// Kronecker substitution: one product of the packed polynomials.
    Kronecker,
    /// A substitution would take too much memory, so one polynomial is cut in two first.
    CutInTwo,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tiling {
    pub transform: TransformPlan,
    /// The most lines of each side in a tile, and the most places.
    pub lines: [usize; 2],
    pub places: usize,
}

/// The limbs that a plan may take, beside operands and results that have `limbs` in all.
///
/// The promise is 64 MiB, or 6 times the operands and results. The difference is left for the totals
/// and the lists of entries, which a plan does not count.
pub fn budget(limbs: u64) -> u64 {
    limbs.saturating_mul(4).max(6 << 20)
}

impl Planner<'_> {
    /// Whether any plan might beat the plain one, for so many `terms` among so many `numbers`: entries and
    /// results. `limbs` gives the length of the shorter side's longest entry. It is far quicker than a plan.
    #[inline]
    pub fn may_share(
        &self,
        terms: u64,
        numbers: u64,
        is_polynomial: bool,
        limbs: impl FnOnce() -> usize,
    ) -> bool {
        let may_pack =
            is_polynomial && terms >= KRONECKER_TERMS.max(numbers.saturating_mul(KRONECKER_REUSE));
        if may_pack || self.limits.forced.allows(Algorithm::Fft) {
            return true;
        }
        let (limbs, threshold) =
            (limbs(), self.tuning.mul.fft.balanced.min(LATEST_FFT_LIMBS) as u64);
        terms > 1
            && limbs >= LEAST_LIMBS
            && terms.saturating_mul(16 * limbs as u64)
                >= numbers.saturating_mul(REUSE_SIXTEENTHS * threshold)
    }

    pub fn sums(&self, outline: &SumsOutline) -> SumsPlan {
        let SumsOutline { sides: [a, b], terms, .. } = *outline;
        let is_forced = self.limits.forced.allows(Algorithm::Fft);
        let is_long = a.mean.min(b.mean) >= LEAST_LIMBS;
        // With under one product for every three entries, most entries would be transformed for nothing.
        let is_sparse = terms < 2 || 3 * terms < (a.entries + b.entries) as u64;
        if !is_forced && (is_sparse || !is_long && outline.packed.is_none()) {
            return SumsPlan::Plain;
        }
        let shape = Shape::sorted(a.mean, b.mean, false);
        let (product, added) = (self.timed_whole(shape).1, CALL + ADD * shape.total() as u64);
        let plain = (product + added).saturating_mul(terms);
        let best = (SumsPlan::Plain, plain / 16 * MARGIN_SIXTEENTHS);
        let packed =
            outline.packed.filter(|_| terms > 1).map(|packed| self.kronecker(packed, outline));
        let shared = (self.limits.allows_transforms() && (is_long || is_forced))
            .then(|| self.shared(outline));
        match shared.flatten() {
            Some((plan, _)) if is_forced && outline.packed.is_none() => plan,
            shared => {
                [packed, shared]
                    .into_iter()
                    .flatten()
                    .fold(best, |best, other| if other.1 < best.1 { other } else { best })
                    .0
            }
        }
    }

    /// The NTT for polynomials of these `lens` whose coefficients are limbs, unless Kronecker substitution is
    /// better. A coefficient of their product has so many `bits`, and they would pack into `packed` limbs.
    pub fn convolution(
        &self,
        [m, n]: [usize; 2],
        bits: u64,
        packed: [u64; 2],
    ) -> Option<TransformPlan> {
        let (lanes, len) = (self.kernels.ntt_lanes, m + n - 1);
        if !self.limits.ceiling.allows(Algorithm::Ntt) || self.limits.fft.is_none() {
            return None;
        }
        let plan = ntt::for_limbs(lanes, len, bits)?;
        if self.limits.forced == Algorithm::Ntt || !self.fits(packed, budget(2 * len as u64)) {
            return Some(plan);
        }
        let cost = 3 * TRANSFORM * ntt_cost(&self.tuning.ntt_costs, plan.len, plan.primes);
        let ticks = self.transform_ticks(&TransformPlan { cost, ..plan }) / 16
            * self.tuning.choices.convolution as u64;
        (ticks < self.substitution_ticks(packed)).then_some(plan)
    }

    /// The vectors of a direct transform for those polynomials, if the `modulus` may have one and it is the
    /// fastest way. It takes one of these `threads`.
    pub fn direct_points(
        &self,
        [m, n]: [usize; 2],
        modulus: u64,
        packed: [u64; 2],
        threads: usize,
    ) -> Option<usize> {
        let lanes = self.kernels.ntt_lanes;
        let points = (m + n - 1).div_ceil(lanes).next_power_of_two().max(direct::LEAST_POINTS);
        if modulus >> direct::MODULUS_BITS != 0
            || modulus & (points as u64 - 1) != 1
            || modulus == 1
            || !self.limits.ceiling.allows(Algorithm::Ntt)
            || self.limits.fft.is_none()
            || threads > DIRECT_THREADS && points * lanes >= THREADED_NTT
        {
            return None;
        }
        // Substitution only wins if a polynomial is short, or far shorter than the other.
        let is_faster = || {
            let plan = ntt::for_limbs(lanes, m + n - 1, 1)?;
            let cost = 3 * TRANSFORM * ntt_cost(&self.tuning.ntt_costs, points * lanes, 1);
            Some(
                self.transform_ticks(&TransformPlan { cost, ..plan }) + DIRECT_SET_UP
                    < self.substitution_ticks(packed),
            )
        };
        (n >= DIRECT_TERMS && m < DIRECT_RATIO * n
            || self.limits.forced == Algorithm::Ntt
            || is_faster()?)
        .then_some(points)
    }

    fn substitution_ticks(&self, [m, n]: [u64; 2]) -> u64 {
        let limbs = [m, n].map(|limbs| limbs.min(MAX_LIMBS as u64 / 2) as usize);
        self.timed_whole(Shape::sorted(limbs[0], limbs[1], false)).1
            + self.tuning.choices.packing_limb as u64 * (m + n)
    }

    /// Whether polynomials that pack into these lengths can be multiplied within `budget`.
    fn fits(&self, [m, n]: [u64; 2], budget: u64) -> bool {
        m.saturating_add(n) <= (MAX_LIMBS as u64).min(budget / 2) && {
            let shape = Shape::sorted(m as usize, n as usize, false);
            let scratch = match self.whole(shape) {
                Method::Transform(plan) => plan.scratch(shape),
                _ => 4 * shape.long,
            };
            2 * (m + n) + scratch as u64 <= budget
        }
    }

    fn kronecker(&self, [m, n]: [u64; 2], outline: &SumsOutline) -> (SumsPlan, u64) {
        if m.saturating_add(n) > MAX_LIMBS as u64 / 2 {
            return (SumsPlan::CutInTwo, m.saturating_add(n).saturating_mul(HUGE_PRODUCT_LIMB));
        }
        let product =
            self.timed_whole(Shape::sorted(m as usize, n as usize, outline.is_square && m == n)).1;
        let coefficients = (outline.sides[0].entries + outline.sides[1].entries) as u64;
        let ticks = product
            + self.tuning.choices.packing_limb as u64 * (m + n)
            + CALL * (coefficients + PACKING_CALLS);
        let fits = 32 * (m + n) <= outline.budget || self.fits([m, n], outline.budget);
        (if fits { SumsPlan::Kronecker } else { SumsPlan::CutInTwo }, ticks)
    }

    /// The fastest tiles. They are halved until they stay in the caches.
    fn shared(&self, outline: &SumsOutline) -> Option<(SumsPlan, u64)> {
        let SumsOutline { sides: [a, b], inner, terms, .. } = *outline;
        let (is_polynomial, mut best) = (outline.packed.is_some(), None::<(SumsPlan, u64)>);
        let (whole, most_lines) =
            ([a.lines, b.lines, inner], if is_polynomial { MAX_TERMS } else { TILE_LINES });
        let mut counts =
            [a.lines.div_ceil(most_lines), b.lines.div_ceil(most_lines), inner.div_ceil(MAX_TERMS)];
        loop {
            let tile @ [rows, columns, places] =
                [0, 1, 2].map(|axis| whole[axis].div_ceil(counts[axis]));
            let (each, sums) = match is_polynomial {
                true => (rows.min(columns), rows + columns - 1),
                false => (places, rows * columns),
            };
            let tiles: u64 =
                counts.iter().fold(1, |tiles, &count| tiles.saturating_mul(count as u64));
            let (spectra, forwards) = match outline.is_square && tiles == 1 {
                true => (a.entries, a.entries as u64),
                _ => (
                    (rows * places).min(a.entries) + (columns * places).min(b.entries),
                    a.entries as u64 * counts[1] as u64 + b.entries as u64 * counts[0] as u64,
                ),
            };
            let (transform, ends, leaves) = self.for_sums([a.longest, b.longest], each)?;
            let limbs = (spectra as u64 + 2) * transform.spectrum_limbs() as u64;
            let inverses = tiles.saturating_mul(sums as u64).min(terms);
            let late = if limbs > CACHED_LIMBS {
                self.tuning.choices.uncached_tile as u64 * transform.spectrum_limbs() as u64
            } else {
                0
            };
            let ticks = |cost: u64, count: u64| {
                let ticks =
                    self.transform_ticks(&TransformPlan { cost: cost * TRANSFORM, ..transform });
                (ticks + TERM_CALLS * CALL).saturating_mul(count)
            };
            let total = ticks(ends + late, forwards + inverses)
                .saturating_add(ticks(leaves + late, terms))
                .saturating_add((ADD * transform.capacity() as u64).saturating_mul(inverses))
                .saturating_add(tiles.saturating_mul(TILE_CALLS * CALL));
            if limbs <= outline.budget && best.is_none_or(|best| total < best.1) {
                best = Some((
                    SumsPlan::Shared(Tiling { transform, lines: [rows, columns], places }),
                    total,
                ));
            }
            let longest = (0..3).max_by_key(|&axis| tile[axis])?;
            if limbs <= CACHED_LIMBS || tile[longest] == 1 {
                return best;
            }
            counts[longest] = whole[longest].div_ceil(tile[longest].div_ceil(2));
        }
    }

    /// The transform for sums of this many `terms`, whose operands have these lengths. It also
    /// returns the cost of one transform, in either direction, and the cost of one term's leaves.
    fn for_sums(&self, [m, n]: [usize; 2], terms: usize) -> Option<(TransformPlan, u64, u64)> {
        let Self { tuning, kernels, limits } = *self;
        let (limbs, is_for_fft) =
            (m + n + 2, m.min(n) < limits.threshold(Algorithm::Ntt, tuning.mul.ntt));
        let by_fft = limits.fft.filter(|_| is_for_fft);
        let by_fft =
            by_fft.and_then(|_| fft::for_sums(kernels.fft, limbs, [m, n], [terms, MAX_TERMS]));
        let by_ntt = || {
            ntt::for_sums((kernels.ntt_lanes, &tuning.ntt_costs), limbs, MAX_TERMS)
                .filter(|_| limits.ceiling.allows(Algorithm::Ntt))
        };
        let plan = by_fft.or_else(by_ntt)?;
        let (cost, leaves) = match plan.kind {
            Kind::Fft(length) => {
                let each = FFT_LEAF[kernels.fft.lanes.ilog2() as usize];
                (
                    length.cost(&tuning.fft_costs, m.max(n), plan.capacity()),
                    each * length.len as u64,
                )
            }
            Kind::Ntt => {
                let each = NTT_LEAF[kernels.ntt_lanes.ilog2() as usize];
                (
                    ntt_cost(&tuning.ntt_costs, plan.len, plan.primes),
                    each * plan.spectrum_limbs() as u64,
                )
            }
        };
        let leaves = leaves / 16 * tuning.choices.leaves as u64;
        // A product has three transforms, whose costs share that of its leaves.
        Some((plan, cost - leaves.min(2 * cost) / 3, leaves))
    }
}
