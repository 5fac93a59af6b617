//! What a column of sizes and times says about an algorithm.

/// The least-squares slope of log time against log size, over the six largest sizes.
pub fn exponent(column: &[(f64, f64)]) -> Option<f64> {
    let points: Vec<(f64, f64)> =
        column.iter().rev().take(6).map(|(size, time)| (size.ln(), time.ln())).collect();
    let centre = points.iter().map(|point| point.0).sum::<f64>() / points.len() as f64;
    let rise: f64 = points.iter().map(|(x, y)| (x - centre) * y).sum();
    let spread: f64 = points.iter().map(|(x, _)| (x - centre).powi(2)).sum();
    (points.len() >= 2).then_some(rise / spread)
}

/// The size from which `higher` stays ahead of `lower`, interpolated on log scales.
pub fn crossover(lower: &[(f64, f64)], higher: &[(f64, f64)]) -> Option<usize> {
    let leads: Vec<(f64, f64)> = lower
        .iter()
        .zip(higher)
        .map(|(lower, higher)| (lower.0, (lower.1 / higher.1).ln()))
        .collect();
    let Some(last_behind) = leads.iter().rposition(|&(_, lead)| lead <= 0.0) else {
        return leads.first().map(|&(size, _)| size as usize);
    };
    let ((from, behind), &(to, ahead)) = (leads[last_behind], leads.get(last_behind + 1)?);
    Some((from * (to / from).powf(behind / (behind - ahead))).round() as usize)
}

#[cfg(test)]
#[test]
fn power_laws_give_their_exponents_and_crossing() {
    let column = |scale: f64, power: f64| {
        [10.0_f64, 50.0, 250.0, 1250.0].map(|n| (n, scale * n.powf(power)))
    };
    assert!((exponent(&column(3.0, 1.585)).unwrap() - 1.585).abs() < 1e-9);
    assert_eq!(exponent(&column(1.0, 2.0)[..1]), None);
    assert_eq!(crossover(&column(1.0, 2.0), &column(10.0, 1.5)), Some(100));
    assert_eq!(crossover(&column(1.0, 2.0), &column(2.0, 2.0)), None);
}
