//! The timing that the examples share.

#[path = "../../benches/common/turns.rs"]
mod turns;

use std::time::Duration;

/// Runs `work` a few times, prints the least time beside `name`, and returns the result.
pub fn fastest<T>(name: &str, work: impl Fn() -> T) -> T {
    let mut result = work();
    let times = turns::take_turns(1, 5..=5, Duration::ZERO, |_, count| {
        (0..count).for_each(|_| result = work())
    });
    println!("{name}: {:.2?}", Duration::from_nanos(times[0] as u64));
    result
}
