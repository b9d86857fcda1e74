//! Five families from vision and robotics, with random instances whose true root is known.

#![allow(dead_code, reason = "each user takes a part")]

use std::array::from_fn;

pub type Vector = [f64; 3];

pub struct Problem {
    pub name: &'static str,
    pub text: &'static str,
    /// The number of complex roots, from the literature.
    pub degree: usize,
    /// Draws the values of the parameters, and the root that they were made from.
    pub draw: fn(&mut Random) -> (Vec<f64>, Vec<f64>),
}

pub const FIVE_POINT: Problem = Problem {
    name: "five-point",
    text: include_str!("five_point.poly"),
    degree: 10,
    draw: five_point,
};
pub const SIX_POINT: Problem = Problem {
    name: "six-point",
    text: include_str!("six_point.poly"),
    degree: 15,
    draw: six_point,
};
pub const P3P: Problem =
    Problem { name: "P3P", text: include_str!("p3p.poly"), degree: 8, draw: p3p };
pub const ARM: Problem =
    Problem { name: "6R arm", text: include_str!("arm_6r.poly"), degree: 16, draw: arm };
pub const STEWART: Problem = Problem {
    name: "Stewart platform",
    text: include_str!("stewart.poly"),
    degree: 40,
    draw: stewart,
};

impl Problem {
    /// The values of `count` instances one after another, and the true root of each.
    pub fn instances(&self, count: usize) -> (Vec<f64>, Vec<Vec<f64>>) {
        let mut random = Random(1);
        let (values, roots): (Vec<_>, _) = (0..count).map(|_| (self.draw)(&mut random)).unzip();
        (values.concat(), roots)
    }
}

/// The distance from `truth` to the nearest root, as a share of its largest coordinate.
pub fn error<'a>(roots: impl Iterator<Item = &'a [f64]>, truth: &[f64]) -> f64 {
    let distance =
        |root: &[f64]| root.iter().zip(truth).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    let size = truth.iter().map(|x| x.abs()).fold(0.0, f64::max);
    roots.map(distance).fold(size, f64::min) / size
}

/// A linear congruential generator.
pub struct Random(pub u64);

impl Random {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        low + (high - low) * (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn within<const N: usize>(&mut self, bound: f64) -> [f64; N] {
        from_fn(|_| self.between(-bound, bound))
    }

    /// A point in front of a camera at the origin.
    pub fn in_view(&mut self) -> Vector {
        let [x, y] = self.within(2.0);
        [x, y, self.between(4.0, 8.0)]
    }
}

pub fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn cross(a: Vector, b: Vector) -> Vector {
    from_fn(|k| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])
}

/// `a + factor * b`.
pub fn plus<const N: usize>(a: [f64; N], factor: f64, b: [f64; N]) -> [f64; N] {
    from_fn(|k| a[k] + factor * b[k])
}

pub fn unit<const N: usize>(a: [f64; N]) -> [f64; N] {
    a.map(|x| x / dot(a, a).sqrt())
}

/// A turn by the quaternion `(1, turn)`, and then a shift.
pub struct Pose {
    pub turn: Vector,
    pub shift: Vector,
}

impl Pose {
    pub fn random(random: &mut Random) -> Self {
        Self { turn: random.within(0.25), shift: unit(random.within(1.0)) }
    }

    pub fn turned(&self, point: Vector) -> Vector {
        let across = cross(self.turn, plus(point, 1.0, cross(self.turn, point)));
        plus(point, 2.0 / (1.0 + dot(self.turn, self.turn)), across)
    }

    /// Where a camera at the origin and one with this pose see a point.
    pub fn images(&self, point: Vector, focal: f64) -> [Vector; 2] {
        let moved = plus(self.turned(point), 1.0, self.shift);
        [point, moved].map(|[x, y, z]| [focal * x / z, focal * y / z, 1.0])
    }

    /// The essential matrix, row by row.
    pub fn essential(&self) -> [f64; 9] {
        from_fn(|k| cross(self.shift, self.turned(from_fn(|j| f64::from(j == k % 3))))[k / 3])
    }
}

/// An orthonormal basis of the matrices `F` with `second' F first = 0` for every match.
pub fn fitting_matrices(matches: &[[Vector; 2]], random: &mut Random) -> Vec<[f64; 9]> {
    let mut basis: Vec<[f64; 9]> = Vec::new();
    for k in 0..9 {
        let row = matches.get(k).map(|[first, second]| from_fn(|k| second[k / 3] * first[k % 3]));
        let row = row.unwrap_or_else(|| random.within(1.0));
        let twice = basis.iter().chain(&basis);
        basis.push(unit(twice.fold(row, |row, &known| plus(row, -dot(row, known), known))));
    }
    basis.split_off(matches.len())
}

fn relative_pose(count: usize, focal: f64, random: &mut Random) -> (Vec<f64>, Vec<f64>) {
    let pose = Pose::random(random);
    let matches: Vec<_> = (0..count).map(|_| pose.images(random.in_view(), focal)).collect();
    let matrices = fitting_matrices(&matches, random);
    let scales = [1.0 / focal, 1.0 / focal, 1.0];
    let truth = from_fn(|k| scales[k / 3] * pose.essential()[k] * scales[k % 3]);
    let (last, others) = (matrices[8 - count], &matrices[..8 - count]);
    (
        matrices.concat(),
        others.iter().map(|&matrix| dot(matrix, truth) / dot(last, truth)).collect(),
    )
}

fn five_point(random: &mut Random) -> (Vec<f64>, Vec<f64>) {
    relative_pose(5, 1.0, random)
}

fn six_point(random: &mut Random) -> (Vec<f64>, Vec<f64>) {
    let focal = random.between(0.7, 2.0);
    let (values, mut root) = relative_pose(6, focal, random);
    root.push(focal.powi(-2));
    (values, root)
}

fn p3p(random: &mut Random) -> (Vec<f64>, Vec<f64>) {
    let points = [(); 3].map(|()| random.in_view());
    let pairs = [(0, 1), (0, 2), (1, 2)].map(|(a, b)| (points[a], points[b]));
    let cosines = pairs.map(|(a, b)| dot(unit(a), unit(b)));
    let squares = pairs.map(|(a, b)| dot(plus(a, -1.0, b), plus(a, -1.0, b)));
    ([cosines, squares].concat(), points.map(|point| dot(point, point).sqrt()).to_vec())
}

fn arm(random: &mut Random) -> (Vec<f64>, Vec<f64>) {
    let axes: [Vector; 6] =
        from_fn(|k| if k == 0 { [0.0, 0.0, 1.0] } else { unit(random.within(1.0)) });
    let cosines: [f64; 5] = from_fn(|k| dot(axes[k], axes[k + 1]));
    let lengths: [f64; 5] = from_fn(|_| random.between(0.5, 1.5));
    let offsets: [f64; 4] = random.within(1.0);
    let normals = (0..5).map(|k| (lengths[k], cross(axes[k], axes[k + 1])));
    let links = normals.chain((0..4).map(|k| (offsets[k], axes[k + 1])));
    let hand = links.fold([0.0; 3], |sum, (length, along)| plus(sum, length, along));
    ([&cosines[..], &lengths, &offsets, &axes[5], &hand].concat(), axes[1..5].concat())
}

fn stewart(random: &mut Random) -> (Vec<f64>, Vec<f64>) {
    let pose = Pose::random(random);
    let mut values = Vec::new();
    for _ in 0..6 {
        let [base, platform] = [random.within(1.0), random.within(0.7)];
        let leg = plus(plus(pose.turned(platform), 1.0, pose.shift), -1.0, base);
        values.extend([plus(platform, -1.0, base), plus(platform, 1.0, base)].concat());
        values.push(dot(leg, leg));
    }
    let vector = plus(pose.shift, 1.0, cross(pose.shift, pose.turn));
    (values, [&pose.turn[..], &[-dot(pose.shift, pose.turn)], &vector].concat())
}
