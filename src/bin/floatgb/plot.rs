//! Roots in the complex plane as SVG, with one panel for each variable.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use floatgb::Root;
use floatgb::rug::Complex;
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use crate::failure::{Failure, Result};
use crate::window::Window;

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub type Drawn<T = ()> = std::result::Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// Sizes in pixels. The labels and the caption of a panel take as much width as height.
const PANEL: u32 = 360;
const HEADER: u32 = 56;
const LEAST_WIDTH: u32 = 480;
/// Characters of a name that fit above a panel.
const LONGEST_NAME: usize = 20;
/// With more roots than this, the crosses are small.
const CROWD: usize = 200;

pub const FONT: &str = "sans-serif";
/// Colours that differ for colour-blind readers too.
pub const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const REAL: RGBColor = COLOURS[0];
const COMPLEX: RGBColor = COLOURS[1];
const GRID: RGBColor = RGBColor(232, 232, 232);
const AXES: RGBColor = RGBColor(150, 150, 150);

pub fn save(path: &Path, title: &str, vars: &[String], roots: &[Root]) -> Result<()> {
    write(path, |svg| draw(svg, title, vars, roots))
}

pub fn write(path: &Path, draw: impl FnOnce(&mut String) -> Drawn) -> Result<()> {
    let mut svg = String::new();
    let drawn = draw(&mut svg).map_err(std::io::Error::other);
    drawn
        .and_then(|()| std::fs::write(path, svg))
        .map_err(|error| Failure::Usage(format!("cannot write {}: {error}", path.display())))
}

fn draw(svg: &mut String, title: &str, vars: &[String], roots: &[Root]) -> Drawn {
    let panels = if roots.is_empty() { 0 } else { vars.len() };
    let columns = if panels <= 3 { panels.max(1) } else { (panels - 1).isqrt() + 1 };
    let rows = panels.div_ceil(columns);
    let (width, height) = (PANEL * columns as u32, PANEL * rows as u32);
    let page = SVGBackend::with_string(svg, (width.max(LEAST_WIDTH), HEADER + height));
    let page = page.into_drawing_area();
    page.fill(&WHITE)?;
    page.draw(&Text::new(title, (12, 10), (FONT, 18)))?;
    if panels > 0 {
        page.draw(&Circle::new((18, 42), 4, REAL.filled()))?;
        page.draw(&Text::new("real root", (28, 37), (FONT, 15)))?;
        page.draw(&Cross::new((112, 42), 4, COMPLEX))?;
        page.draw(&Text::new("complex root", (122, 37), (FONT, 15)))?;
        let points: Vec<Vec<Complex>> = roots.iter().map(Root::point).collect();
        let areas = page.clone().shrink((0, HEADER), (width, height)).split_evenly((rows, columns));
        for (k, (area, name)) in areas.iter().zip(vars).enumerate() {
            let values: Vec<&Complex> = points.iter().map(|point| &point[k]).collect();
            panel(area, name, &values, roots)?;
        }
    }
    page.present()
}

/// Axes with these names, and a grid, around `window`.
pub fn chart<'a, 'b>(
    builder: &mut ChartBuilder<'a, '_, SVGBackend<'b>>,
    window: &Window,
    [across_name, up_name]: [String; 2],
) -> Drawn<Chart<'a, 'b>> {
    let [across, up] = window.ranges();
    let mut chart = builder
        .margin(8)
        .margin_right(20)
        .x_label_area_size(42)
        .y_label_area_size(62)
        .build_cartesian_2d(across, up)?;
    chart
        .configure_mesh()
        .x_labels(6)
        .y_labels(6)
        .x_label_formatter(&|&value| window.label(value))
        .y_label_formatter(&|&value| window.label(value))
        .x_desc(across_name)
        .y_desc(up_name)
        .label_style((FONT, 14))
        .max_light_lines(0)
        .bold_line_style(GRID)
        .axis_style(AXES)
        .draw()?;
    Ok(chart)
}

fn panel(area: &Area<'_>, name: &str, values: &[&Complex], roots: &[Root]) -> Drawn {
    let window = Window::around(values);
    let [across, up] = window.ranges();
    let mut builder = ChartBuilder::on(area);
    builder.caption(caption(name, window.exponent()), (FONT, 20));
    let mut chart = chart(&mut builder, &window, ["Re", "Im"].map(String::from))?;
    if up.contains(&0.0) {
        chart.draw_series(LineSeries::new([(across.start, 0.0), (across.end, 0.0)], AXES))?;
    }

    // Roots that fall on one pixel share their marks, and real ones lie on top.
    let (mut marks, mut multiple) = (BTreeSet::new(), BTreeMap::<_, BTreeSet<usize>>::new());
    let (left, top) = area.get_base_pixel();
    for (value, root) in values.iter().zip(roots) {
        let (x, y) = chart.backend_coord(&window.place(value));
        let pixel = (x - left, y - top);
        marks.insert((root.is_real(), pixel));
        if root.multiplicity() > 1 {
            multiple.entry(pixel).or_default().insert(root.multiplicity());
        }
    }
    let size = if roots.len() > CROWD { 2 } else { 5 };
    for (is_real, pixel) in marks {
        match is_real {
            false => area.draw(&Cross::new(pixel, size, COMPLEX))?,
            true => area.draw(&Circle::new(pixel, 4, REAL.filled()))?,
        }
    }
    multiple.into_iter().try_for_each(|((x, y), multiplicities)| {
        let labels: Vec<String> = multiplicities.iter().map(|count| format!("×{count}")).collect();
        area.draw(&Circle::new((x, y), 8, BLACK))?;
        area.draw(&Text::new(labels.join(" "), (x + 7, y - 18), (FONT, 14)))
    })
}

pub fn caption(name: &str, exponent: i32) -> String {
    let mut caption: String = name.chars().take(LONGEST_NAME).collect();
    if caption.len() < name.len() {
        caption.push('…');
    }
    if exponent == 0 { caption } else { format!("{caption} / 1e{exponent}") }
}
