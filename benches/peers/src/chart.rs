//! The README's chart: speed-up over GMP against size.

use crate::contender::Contender;
use crate::race::{Shape, race};
use crate::timing::sizes;
use limbmul::{Algorithm, Backend};
use plotters::prelude::*;
use std::error::Error;
use std::path::Path;

const LONGEST: usize = 1_000_000;
/// num-bigint has no transform, and would take minutes beyond this.
const LONGEST_WITHOUT_TRANSFORM: usize = 100_000;

/// Each point is the geometric mean of this many runs, each with operands of its own.
const RUNS: usize = 3;
/// The pixels for the plot, and for the legend to the right of it.
const PLOT_WIDTH: u32 = 730;
const LEGEND_WIDTH: u32 = 170;

const OURS: [RGBColor; 6] = [
    RGBColor(8, 64, 160),
    RGBColor(40, 140, 220),
    RGBColor(130, 195, 235),
    RGBColor(90, 90, 200),
    RGBColor(150, 150, 225),
    RGBColor(110, 130, 150),
];
const PEERS: [(Contender, &str, RGBColor); 5] = [
    (Contender::Gmp, "GMP", RGBColor(0, 0, 0)),
    (Contender::Flint, "FLINT", RGBColor(213, 60, 0)),
    (Contender::Malachite, "malachite", RGBColor(0, 150, 100)),
    (Contender::Dashu, "dashu", RGBColor(230, 165, 0)),
    (Contender::NumBigint, "num-bigint", RGBColor(200, 120, 170)),
];

struct Line {
    contender: Contender,
    label: String,
    style: ShapeStyle,
    points: Vec<(f64, f64)>,
}

fn cpu() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let name = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    name.map_or(std::env::consts::ARCH, |name| name.1.trim()).to_owned()
}

fn measure() -> Vec<Line> {
    let backends: Vec<Backend> = Backend::available().collect();
    let ours = backends.into_iter().rev().zip(OURS).map(|(backend, color)| {
        let held = Contender::Held(backend, Algorithm::Auto, 1);
        let contender = if backend == Backend::detect() { Contender::Auto } else { held };
        (contender, format!("limbmul {backend}"), color.stroke_width(3))
    });
    let peers = PEERS.map(|(peer, name, color)| (peer, name.into(), color.stroke_width(2)));
    let mut lines: Vec<Line> = ours
        .chain(peers)
        .map(|(contender, label, style)| Line { contender, label, style, points: Vec::new() })
        .collect();
    let gmp = lines.len() - PEERS.len();
    let mut sizes = sizes(1, LONGEST, 36);
    sizes.dedup();
    // A run goes through every size before the next starts, so that a busy minute cannot spoil one point.
    for run in 0..RUNS {
        for (index, &n) in sizes.iter().enumerate() {
            let running = lines.len() - usize::from(n > LONGEST_WITHOUT_TRANSFORM);
            let contenders: Vec<Contender> = lines.iter().map(|line| line.contender).collect();
            let times = race(&contenders[..running], Shape(n, Some(n)));
            for (line, time) in lines.iter_mut().zip(&times) {
                line.points.extend((run == 0).then_some((n as f64, 1.0)));
                line.points[index].1 *= (times[gmp] / time).powf(1.0 / RUNS as f64);
            }
        }
    }
    lines
}

pub fn draw(path: &Path, cpu_name: Option<String>) -> Result<(), Box<dyn Error>> {
    let lines = measure();
    let highest =
        lines.iter().flat_map(|line| &line.points).map(|point| point.1).fold(1.0, f64::max);
    let area = SVGBackend::new(path, (PLOT_WIDTH + LEGEND_WIDTH, 380)).into_drawing_area();
    area.fill(&WHITE)?;
    let (plot, legend) = area.split_horizontally(PLOT_WIDTH);
    let title = format!("Speed-up over GMP, one core of {}", cpu_name.unwrap_or_else(cpu));
    let mut chart = ChartBuilder::on(&plot)
        .caption(title, ("sans-serif", 22))
        .margin(10)
        .margin_right(30)
        .x_label_area_size(44)
        .y_label_area_size(34)
        .build_cartesian_2d((1.0..LONGEST as f64).log_scale(), 0.0..highest.ceil())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .label_style(("sans-serif", 16))
        .x_desc("limbs in each operand")
        .x_label_formatter(&|limbs| format!("{limbs:.0}"))
        .y_labels(highest.ceil() as usize + 1)
        .y_label_formatter(&|ratio| format!("{ratio}×"))
        .draw()?;
    for (Line { label, style, points, .. }, y) in lines.into_iter().zip((60..).step_by(24)) {
        chart.draw_series(LineSeries::new(points, style))?;
        legend.draw(&PathElement::new([(4, y), (26, y)], style))?;
        legend.draw(&Text::new(label, (34, y - 7), ("sans-serif", 16)))?;
    }
    Ok(area.present()?)
}
