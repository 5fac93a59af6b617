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

const OURS: [RGBColor; 4] =
    [RGBColor(8, 64, 160), RGBColor(40, 140, 220), RGBColor(130, 195, 235), RGBColor(90, 90, 200)];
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
    let mut sizes = sizes(1, LONGEST, 54);
    sizes.dedup();
    for n in sizes {
        let running = lines.len() - usize::from(n > LONGEST_WITHOUT_TRANSFORM);
        let contenders: Vec<Contender> = lines.iter().map(|line| line.contender).collect();
        let times = race(&contenders[..running], Shape(n, Some(n)));
        for (line, time) in lines.iter_mut().zip(&times) {
            line.points.push((n as f64, times[gmp] / time));
        }
    }
    lines
}

pub fn draw(path: &Path, cpu_name: Option<String>) -> Result<(), Box<dyn Error>> {
    let lines = measure();
    let highest =
        lines.iter().flat_map(|line| &line.points).map(|point| point.1).fold(1.0, f64::max);
    let area = SVGBackend::new(path, (860, 380)).into_drawing_area();
    area.fill(&WHITE)?;
    let title = format!("Speed-up over GMP, one core of {}", cpu_name.unwrap_or_else(cpu));
    let mut chart = ChartBuilder::on(&area)
        .caption(title, ("sans-serif", 22))
        .margin(10)
        .margin_right(40)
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
    for Line { label, style, points, .. } in lines {
        chart
            .draw_series(LineSeries::new(points, style))?
            .label(label)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::Coordinate(115, 2))
        .label_font(("sans-serif", 16))
        .background_style(WHITE.mix(0.9))
        .draw()?;
    Ok(area.present()?)
}
