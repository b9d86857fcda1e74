//! Where is a camera, given the angles under which it sees four known landmarks?
//!
//! The law of cosines ties the distances to two landmarks to the angle between them: six equations
//! in four unknowns. With measured angles they have no exact solution at all.

use floatgb::{Builder, Error, Root, Tolerance, parse};

const LANDMARKS: [[f64; 3]; 4] = [[0., 0., 0.], [4., 0., 1.], [1., 5., 0.], [3., 3., 3.]];
/// Used only to make up the measurements, and to judge the answer.
const CAMERA: [f64; 3] = [-2.0, 1.0, 6.0];

fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    a.iter().zip(b).map(|(x, y)| (x - y).powi(2)).sum::<f64>().sqrt()
}

/// The equations in the distances `d0` to `d3`, with cosines measured to five places.
fn measurements() -> String {
    let mut text = "vars: d0, d1, d2, d3\n".to_owned();
    for (i, &a) in LANDMARKS.iter().enumerate() {
        for (j, &b) in LANDMARKS[..i].iter().enumerate() {
            let (r, s, base) = (distance(CAMERA, a), distance(CAMERA, b), distance(a, b).powi(2));
            let cosine = (r * r + s * s - base) / (2.0 * r * s);
            text += &format!("d{i}^2 + d{j}^2 - 2*{cosine:.5}*d{i}*d{j} = {base:.0};\n");
        }
    }
    text
}

/// The roots with every landmark in front of the camera.
fn poses() -> Result<Vec<Root>, Error> {
    let roots = Builder::new().tolerance(Tolerance::Auto).solve(parse(&measurements())?)?;
    let is_in_front = |root: &Root| root.to_f64().is_some_and(|d| d.iter().all(|&d| d > 0.0));
    Ok(roots.into_iter().filter(is_in_front).collect())
}

fn main() -> Result<(), Error> {
    let text = measurements();
    println!("{text}\nRead exactly: {} solutions.", floatgb::solve(parse(&text)?)?.len());
    for pose in poses()? {
        println!("Within the noise:");
        for ((found, radius), landmark) in
            pose.to_complex64().iter().zip(pose.radii()).zip(LANDMARKS)
        {
            let (radius, truth) = (radius.to_f64(), distance(CAMERA, landmark));
            println!("  {:.5} ± {radius:.5} to {landmark:?} (truly {truth:.5})", found.re);
        }
    }
    Ok(())
}

#[test]
fn the_one_pose_holds_the_true_distances() -> Result<(), Error> {
    let poses = poses()?;
    assert_eq!(poses.len(), 1);
    for ((found, radius), landmark) in
        poses[0].to_complex64().iter().zip(poses[0].radii()).zip(LANDMARKS)
    {
        assert!((found.re - distance(CAMERA, landmark)).abs() <= radius && radius < 1e-2);
    }
    main()
}
