//! The joint angles at which an arm on a turning base reaches a point, within its joint limits.

use floatgb::{Error, parse, solve};

/// An upper arm of length 4 and a forearm of length 3, on a shoulder at height 2.
const ARM: &str = "
    vars: base, shoulder, elbow
    reach := 4*cos(shoulder) + 3*cos(shoulder + elbow);
    reach*cos(base) = 3;
    reach*sin(base) = 4;
    2 + 4*sin(shoulder) + 3*sin(shoulder + elbow) = 2;
";
/// The shoulder cannot point down, nor the base backwards.
const LIMITS: &str = "0 <= shoulder <= pi; -pi/2 <= base <= pi/2";

fn main() -> Result<(), Error> {
    println!("every pose:\n{:.6}", solve(parse(ARM)?)?);
    println!("within the limits:\n{:.6}", solve(parse(&format!("{ARM}{LIMITS}"))?)?);
    Ok(())
}

#[test]
fn one_of_four_poses_is_within_the_limits() -> Result<(), Error> {
    assert_eq!(solve(parse(ARM)?)?.real().len(), 4);
    let poses = solve(parse(&format!("{ARM}{LIMITS}"))?)?;
    assert_eq!(poses.len(), 1);
    // The target is 5 from the shoulder, so the two links are the legs of a right triangle.
    let wanted = [4f64.atan2(3.0), 3f64.atan2(4.0), -std::f64::consts::FRAC_PI_2];
    let found = poses[0].to_f64().unwrap();
    assert!(found.iter().zip(wanted).all(|(found, wanted)| (found - wanted).abs() < 1e-15));
    Ok(())
}
