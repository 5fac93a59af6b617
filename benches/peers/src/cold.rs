//! The first product of a process, with its detection, tables and page faults.

use crate::contender::Contender;
use crate::race::Shape;
use crate::timing::operand;
use std::process::Command;
use std::time::Instant;

/// Prints the nanoseconds of one product.
pub fn child(contender: Contender, shape: Shape) {
    let (a, b) = (operand(shape.0), shape.1.map(operand));
    let b = b.as_ref().unwrap_or(&a);
    let (mut out, mut job) = (operand(a.len() + b.len()), contender.job(&a, b));
    let start = Instant::now();
    job(&mut out, 1);
    println!("{}", start.elapsed().as_nanos());
}

/// Each contender's fastest time over several fresh processes.
pub fn race(contenders: &[Contender], shape: Shape) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; contenders.len()];
    for _ in 0..9 {
        for (contender, best) in contenders.iter().zip(&mut best) {
            let mut command = Command::new(std::env::current_exe().unwrap());
            command.args(["once".into(), contender.to_string(), shape.to_string()]);
            let printed = String::from_utf8(command.output().unwrap().stdout).unwrap();
            *best = best.min(printed.trim().parse().expect("the child prints its time"));
        }
    }
    best
}
