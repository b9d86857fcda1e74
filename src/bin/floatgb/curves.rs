//! The real curves and points of the components as SVG, in two of the unknowns.

use std::path::Path;

use floatgb::rug::Complex;
use floatgb::{Component, Components, RealArc};
use plotters::prelude::*;

use crate::failure::Result;
use crate::plot::{self, Area, COLOURS, Drawn, FONT};
use crate::window::Window;

/// Sizes in pixels.
const SIDE: u32 = 560;
const LEGEND: u32 = 280;
/// The labels take this much more width than height.
const LABELS: u32 = 32;
const LINE: i32 = 22;
/// The part of an unbounded arc, from its point nearest to the origin, that the window holds.
const NEAR_SHARE: f64 = 0.1;

/// A component in the plane. A point is a chain of one.
struct Figure<'a> {
    component: &'a Component,
    chains: Vec<Vec<Complex>>,
    /// What the window has to hold.
    features: Vec<Complex>,
}

impl<'a> Figure<'a> {
    fn new(component: &'a Component, [across, up]: [usize; 2]) -> Result<Self> {
        let flat = |point: &Vec<f64>| Complex::with_val(53, (point[across], point[up]));
        let lone = component.points()[0].to_f64().filter(|_| component.dimension() == 0);
        let features: Vec<Complex> = lone.iter().map(flat).collect();
        let chains = features.iter().map(|point| vec![point.clone()]).collect();
        let mut figure = Self { component, chains, features };
        for arc in component.real_arcs()? {
            figure.features.extend(near_part(&arc, [across, up]).into_iter().map(flat));
            figure.chains.push(arc.points().iter().map(flat).collect());
        }
        Ok(figure)
    }

    fn label(&self) -> String {
        let remark = match self.component.dimension() {
            2.. => ": not drawn",
            _ if self.chains.is_empty() => ": not real",
            _ => "",
        };
        format!("{}{remark}", self.component)
    }
}

fn near_part(arc: &RealArc, [across, up]: [usize; 2]) -> Vec<&Vec<f64>> {
    let mut points: Vec<&Vec<f64>> = arc.points().iter().collect();
    if !arc.is_bounded() {
        points.sort_by(|a, b| a[across].hypot(a[up]).total_cmp(&b[across].hypot(b[up])));
        points.truncate((NEAR_SHARE * points.len() as f64).ceil() as usize);
    }
    points
}

/// Beyond the fixed colours, further ones go round the hues.
fn colour(number: usize) -> RGBAColor {
    let hue = || HSLColor((0.381_966 * number as f64).fract(), 0.6, 0.4).to_rgba();
    COLOURS.get(number).map_or_else(hue, Color::to_rgba)
}

pub fn save(path: &Path, components: &Components, axes: [usize; 2]) -> Result<()> {
    let figures = components.iter().map(|component| Figure::new(component, axes));
    let mut figures = figures.collect::<Result<Vec<_>>>()?;
    figures.retain(|figure| figure.component.dimension() > 0 || !figure.chains.is_empty());
    let names = axes.map(|k| &*components.vars()[k]);
    plot::write(path, |svg| {
        let page = SVGBackend::with_string(svg, (SIDE + LABELS + LEGEND, SIDE)).into_drawing_area();
        page.fill(&WHITE)?;
        let (left, right) = page.split_horizontally(SIDE + LABELS);
        draw(&left, &figures, names)?;
        legend(&right, &figures)?;
        page.present()
    })
}

fn draw(area: &Area<'_>, figures: &[Figure<'_>], names: [&str; 2]) -> Drawn {
    let origin = Complex::new(53);
    let mut features: Vec<&Complex> = figures.iter().flat_map(|figure| &figure.features).collect();
    features.extend(features.is_empty().then_some(&origin));
    let window = Window::around(&features);
    let [across, up] = window.ranges();
    let names = names.map(|name| plot::caption(name, window.exponent()));
    let mut chart = plot::chart(&mut ChartBuilder::on(area), &window, names)?;
    for (number, figure) in figures.iter().enumerate() {
        for chain in &figure.chains {
            let places: Vec<(f64, f64)> = chain.iter().map(|point| window.place(point)).collect();
            if let [place] = places[..] {
                chart.draw_series([Circle::new(place, 5, colour(number).filled())])?;
                continue;
            }
            let is_outside = |(x, y): &(f64, f64)| !across.contains(x) || !up.contains(y);
            for part in places.split(is_outside).filter(|part| part.len() > 1) {
                chart.draw_series([PathElement::new(part, colour(number).stroke_width(2))])?;
            }
        }
    }
    Ok(())
}

fn legend(area: &Area<'_>, figures: &[Figure<'_>]) -> Drawn {
    let room = (SIDE as i32 / LINE - 2) as usize;
    let top = |number: usize| LINE * (number as i32 + 1);
    for (number, figure) in figures.iter().enumerate().take(room) {
        area.draw(&Circle::new((6, top(number) + 5), 5, colour(number).filled()))?;
        area.draw(&Text::new(figure.label(), (18, top(number)), (FONT, 14)))?;
    }
    if figures.len() > room {
        let rest = format!("and {} more", figures.len() - room);
        area.draw(&Text::new(rest, (18, top(room)), (FONT, 14)))?;
    }
    Ok(())
}
