//! Finds every four-bar linkage whose coupler curve meets five given points, and draws the curves.
//!
//! The argument names the SVG file to write; the default is `four_bar.svg`.

mod linkage;

use std::error::Error;
use std::f64::consts::PI;

use floatgb::num_complex::Complex64;
use floatgb::{Root, solve};
use plotters::prelude::*;

/// The four arcs of a coupler curve, at `steps + 1` angles of the crank each.
fn arcs(root: &Root, steps: u32) -> Vec<Vec<Complex64>> {
    let Some(&[crank, coupler, rocker, p, q]) = root.to_f64().as_deref() else { return Vec::new() };
    // The crank's end must be within reach of the coupler and the rocker.
    let angle_at =
        |reach: f64| ((crank + 1.0 - reach * reach) / (2.0 * crank.sqrt())).clamp(-1.0, 1.0).acos();
    let first = angle_at(coupler.sqrt() - rocker.sqrt());
    let last = angle_at(coupler.sqrt() + rocker.sqrt());
    let point = |step: u32, side: f64, elbow: f64| {
        // The coupler point moves fastest near the ends, so the angles crowd there.
        let share = (1.0 - (PI * f64::from(step) / f64::from(steps)).cos()) / 2.0;
        let end = Complex64::from_polar(crank.sqrt(), side * (first + share * (last - first)));
        let diagonal = 1.0 - end;
        let along = (coupler - rocker + diagonal.norm_sqr()) / (2.0 * diagonal.norm());
        let across = elbow * (coupler - along * along).max(0.0).sqrt();
        end + Complex64::new(p, q) * Complex64::new(along, across) * diagonal / diagonal.norm()
    };
    [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)]
        .map(|(side, elbow)| (0..=steps).map(|step| point(step, side, elbow)).collect())
        .into()
}

/// One panel for each linkage, with the five points in orange and the pivots in black.
fn plot(linkages: &[Root]) -> Result<String, Box<dyn Error>> {
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (1200, 600)).into_drawing_area();
        area.fill(&WHITE)?;
        let (orange, blue) = (RGBColor(213, 94, 0), RGBColor(0, 114, 178));
        let pivots = [(0.0, 0.0), (1.0, 0.0)];
        for (panel, root) in area.split_evenly((3, 6)).iter().zip(linkages) {
            let arcs = arcs(root, 40);
            let reach = |z: &Complex64| (z.re - 0.5).abs().max((z.im - 0.3).abs());
            let half = arcs.iter().flatten().map(reach).fold(0.6, f64::max);
            let mut chart = ChartBuilder::on(panel)
                .margin(8)
                .build_cartesian_2d(0.5 - half..0.5 + half, 0.3 - half..0.3 + half)?;
            for arc in arcs {
                chart.draw_series(LineSeries::new(arc.iter().map(|z| (z.re, z.im)), blue))?;
            }
            chart.draw_series(linkage::POINTS.map(|at| Circle::new(at, 3, orange.filled())))?;
            chart.draw_series(pivots.map(|at| TriangleMarker::new(at, 4, BLACK.filled())))?;
        }
        area.present()?;
    }
    Ok(svg)
}

fn main() -> Result<(), Box<dyn Error>> {
    let solutions = solve(linkage::equations())?;
    println!("{} roots, {} of them real:", solutions.len(), solutions.real().len());
    solutions.real().iter().for_each(|root| println!("{root:.6}"));
    let path = std::env::args().nth(1).unwrap_or_else(|| "four_bar.svg".to_owned());
    std::fs::write(&path, plot(solutions.real())?)?;
    println!("wrote {path}");
    Ok(())
}

#[test]
fn eighteen_linkages_pass_through_the_five_points() -> Result<(), Box<dyn Error>> {
    let solutions = solve(linkage::equations())?;
    assert_eq!((solutions.len(), solutions.real().len()), (36, 18));
    for root in solutions.real() {
        let curve = arcs(root, 20_000).concat();
        for (x, y) in linkage::POINTS {
            assert!(curve.iter().any(|z| (z - Complex64::new(x, y)).norm() < 2e-3), "{root}");
        }
    }
    assert_eq!(plot(solutions.real())?.matches("<circle").count(), 18 * 5);
    Ok(())
}
