//! Looks for a window or a cyclic product that takes longer than its whole product.

use crate::contender::hide;
use crate::race::Shape;
use crate::timing::{operand, sizes, take_turns};
use limbmul::{Backend, Multiplier, Part};
use std::{fmt, str::FromStr};

/// A part of a product, such as `127x29:ring:128`, `84^2:0:84` or `1000x1:low:1000`.
#[derive(Clone, Copy)]
pub struct Request(Shape, Part, usize);

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = match self.1 {
            Part::Cyclic => "ring".into(),
            Part::Middle { start } => start.to_string(),
            part => format!("{part:?}").to_lowercase(),
        };
        f.pad(&format!("{}:{place}:{}", self.0, self.2))
    }
}

impl FromStr for Request {
    type Err = Box<dyn std::error::Error + Send + Sync>;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let [shape, place, len] = text.split(':').collect::<Vec<&str>>()[..] else {
            return Err(
                "a request is SHAPE:PLACE:LIMBS, where PLACE is low, high, ring or an index".into(),
            );
        };
        let part = match place {
            "low" => Part::Low,
            "high" => Part::High,
            "ring" => Part::Cyclic,
            start => Part::Middle { start: start.parse()? },
        };
        Ok(Self(shape.parse()?, part, len.parse()?))
    }
}

impl Request {
    /// A request whose long operand has `long` limbs, and whose short one has at least 6.
    fn random(long: usize, multiplier: &Multiplier) -> Self {
        let up_to = |most: usize| match fastrand::bool() {
            true => fastrand::usize(1..=most),
            false => sizes(1, most, 1)[0],
        };
        let short = [None, Some(long), Some(up_to(long - 5) + 5), Some(up_to(long - 5) + 5)]
            [fastrand::usize(..4)];
        let total = long + short.unwrap_or(long);
        let len = if fastrand::u8(..4) == 0 { long } else { up_to(total) };
        let (part, len) = match fastrand::u8(..6) {
            0 => (Part::Low, len),
            1 => (Part::High, len),
            2 => (Part::Cyclic, len),
            3 => (Part::Cyclic, multiplier.cyclic_len(len)),
            _ => (Part::Middle { start: fastrand::usize(..=total - len) }, len),
        };
        Self(Shape(long, short), part, len)
    }

    /// Its nanoseconds, and its time over that of the whole product.
    fn race(self, multiplier: &mut Multiplier, all_ones: bool) -> (f64, f64) {
        let Self(Shape(long, short), part, len) = self;
        let operand = |len: usize| if all_ones { vec![u64::MAX; len] } else { operand(len) };
        let (a, other) = (operand(long), short.map(operand));
        let (mut a, mut b) = (&a[..], other.as_deref().unwrap_or(&a));
        let mut buffer = vec![0; len.max(a.len() + b.len())];
        let times = take_turns(2, |job, count| {
            let mut out = &mut buffer[..if job == 0 { len } else { a.len() + b.len() }];
            for _ in 0..count {
                hide(&mut out, &mut a, &mut b);
                match (job, part) {
                    (1, _) => multiplier.mul_into(out, a, b),
                    (_, Part::Low) => multiplier.mul_low_into(out, a, b),
                    (_, Part::High) => multiplier.mul_high_into(out, a, b),
                    (_, Part::Middle { start }) => multiplier.mul_middle_into(out, a, b, start),
                    _ => multiplier.mul_cyclic_into(out, a, b),
                }
                .unwrap();
            }
        });
        (times[0], times[0] / times[1])
    }
}

/// The most that a part should take, as a multiple of the whole product's time.
const TARGET: f64 = 1.25;

/// Times `requests`, or else `samples` random ones from 40 limbs to `longest`, and prints the worst.
pub fn run(
    backend: Backend,
    mut requests: Vec<Request>,
    samples: usize,
    longest: usize,
    all_ones: bool,
) -> Result<(), limbmul::Error> {
    let (mut multiplier, shown) = (Multiplier::with_backend(backend)?, requests.len().max(15));
    if requests.is_empty() {
        requests = sizes(40, longest, samples)
            .into_iter()
            .map(|long| Request::random(long, &multiplier))
            .collect();
    }
    let mut timed = |request: Request| {
        // Other work on the machine can spoil a whole race, so one that looks bad is run again.
        let mut races = vec![request.race(&mut multiplier, all_ones)];
        if races[0].1 > TARGET {
            races.extend([(); 2].map(|()| request.race(&mut multiplier, all_ones)));
        }
        races.sort_by(|x, y| x.1.total_cmp(&y.1));
        (request, races[races.len() / 2])
    };
    let mut results: Vec<(Request, (f64, f64))> = requests.into_iter().map(&mut timed).collect();
    results.sort_by(|x, y| y.1.1.total_cmp(&x.1.1));
    println!("| request | ns | over the whole product |\n|---|---:|---:|");
    for (request, (time, ratio)) in results.iter().take(shown) {
        println!("| {request} | {time:.0} | {ratio:.2} |");
    }
    let logs: f64 = results.iter().map(|result| result.1.1.ln()).sum();
    let over = results.iter().filter(|result| result.1.1 > TARGET).count();
    let mean = (logs / results.len() as f64).exp();
    println!(
        "\n{backend}: {over} of {} are over {TARGET}, and the mean is {mean:.2}",
        results.len()
    );
    Ok(())
}
