//! Checks of the thresholds and the plans: the automatic choice, cliffs, and growth.

use crate::contender::Contender;
use crate::race::{Shape, race, race_shapes};
use limbmul::{Algorithm, Backend};

/// The algorithms worth forcing, each up to a length of the shorter operand.
const FORCED: [(Algorithm, usize); 5] = [
    (Algorithm::Schoolbook, 300),
    (Algorithm::Karatsuba, 2000),
    (Algorithm::Toom3, 4000),
    (Algorithm::Fft, usize::MAX),
    (Algorithm::Ntt, usize::MAX),
];

fn grid(from: usize, to: usize, percent: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(from), move |n| Some(n + (n * percent / 100).max(1)))
        .take_while(move |&n| n <= to)
}

/// Prints each ratio over `allowed`, and a summary. Noise only adds, so a ratio that is over is
/// measured twice more, and the lowest counts.
fn report(
    title: &str,
    allowed: f64,
    shapes: impl Iterator<Item = Shape>,
    ratio: impl Fn(Shape) -> (f64, String),
) {
    let (mut count, mut over, mut worst) = (0, 0, 0.0_f64);
    for shape in shapes {
        let mut result = ratio(shape);
        for _ in 0..2 {
            if result.0 > allowed {
                result = std::cmp::min_by(result, ratio(shape), |x, y| x.0.total_cmp(&y.0));
            }
        }
        if result.0 > allowed {
            println!("{shape:>16} {:.2} {}", result.0, result.1);
            over += 1;
        }
        (count, worst) = (count + 1, worst.max(result.0));
    }
    println!("{title}: {over} of {count} over {allowed}, worst {worst:.2}");
}

pub fn run(backend: Backend, longest: usize) {
    let held = |algorithm: Algorithm| Contender::Held(backend, algorithm, 1);
    let choice = |shape: Shape| {
        let short = shape.1.unwrap_or(shape.0);
        let forced = FORCED.iter().filter(|forced| short <= forced.1).map(|forced| forced.0);
        let contenders: Vec<Contender> =
            [Algorithm::Auto].into_iter().chain(forced).map(held).collect();
        let times = race(&contenders, shape);
        let best = (1..times.len()).min_by(|&x, &y| times[x].total_cmp(&times[y])).unwrap();
        (times[0] / times[best], contenders[best].to_string())
    };
    let balanced = |n: usize| Shape(n, Some(n));
    let lengths = || (1..300).chain(grid(300, longest, 10));
    report("auto over the best forced, n x n", 1.05, lengths().map(balanced), choice);
    report("auto over the best forced, n^2", 1.05, lengths().map(|n| Shape(n, None)), choice);
    let skewed = grid(1, longest / 100, 40)
        .flat_map(|n| [2, 5, 20, 100].map(|ratio| Shape(ratio * n, Some(n))));
    report("auto over the best forced, m x n", 1.05, skewed, choice);

    let growth = |shape: Shape, longer: usize| {
        let auto = held(Algorithm::Auto);
        let times = race_shapes(&[(auto, shape), (auto, balanced(longer))]);
        (times[1] / times[0], format!("to {longer}"))
    };
    report("3% more limbs", 1.2, grid(34, longest, 3).map(balanced), |shape| {
        growth(shape, shape.0 * 103 / 100)
    });
    for n in [100_000, 1_000_000].into_iter().filter(|&n| n <= longest) {
        let title = format!("ten times {n} limbs");
        report(&title, 16.0, [balanced(n)].into_iter(), |shape| growth(shape, 10 * n));
    }
}
