//! What is pasted from other programs reads as they read it, and a likely slip gets a note.

mod common;

use common::system as read;
use floatgb::{Constant, Error, Order, Polynomial, parse, parse_bytes};

/// The same two conics in each format.
const SAMPLES: [&str; 11] = [
    include_str!("written/plain.poly"),
    include_str!("written/matlab.m"),
    include_str!("written/julia.jl"),
    include_str!("written/python.py"),
    include_str!("written/mathematica.wl"),
    include_str!("written/singular.sing"),
    include_str!("written/macaulay2.m2"),
    include_str!("written/bertini.input"),
    include_str!("written/msolve.ms"),
    include_str!("written/phcpack.phc"),
    include_str!("written/gfloat.txt"),
];

#[test]
fn each_sample_reads_the_same_in_every_encoding_and_line_ending() {
    let [x, y] = Polynomial::variables(["x", "y"]);
    let conics = [x.pow(2) + 4 * y.pow(2) - 4, 2 * y.pow(2) - &x];
    for sample in SAMPLES {
        let system = read(sample);
        assert_eq!((&system[..], system.notes()), (&conics[..], &[][..]), "{sample}");
        assert_eq!(system.vars(), ["x", "y"]);
        assert_eq!(read(&system.to_string()), system);
        for ending in ["\n", "\r\n", "\r"] {
            let text = sample.lines().collect::<Vec<_>>().join(ending) + ending;
            let mut files = vec![text.chars().map(|c| u8::try_from(c).unwrap()).collect()];
            for text in [format!("\u{feff}{text}"), text] {
                files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
                files.push(text.into_bytes());
            }
            for bytes in files {
                assert_eq!(parse_bytes(&bytes).as_ref(), Ok(&system), "{sample}");
            }
        }
    }
}

#[test]
fn scripts_read_as_their_plain_twins() {
    for (script, plain) in [
        (
            "ring r = 7,(d,e),Dp; ideal i = 3d2e,2e3;",
            "vars: d, e \n modulus: 7 \n order: deglex \n 3*d^2*e; 2*e^3",
        ),
        (
            "ring r = 0,(x,y),(c,dp); ideal i = xy^2, x2^3, 2/3^2;",
            "vars: x, y \n order: degrevlex \n x^2*y^2; x^6; 4/9",
        ),
        (
            "ring r = (real,30),x(1..3),lp(3); ideal i = x(2)-1.5e3;",
            "vars: x(1), x(2), x(3) \n order: lex \n x(2) - 1500",
        ),
        (
            "ring r = (0,a),(z),dp; ideal i = ideal(az2-1);",
            "vars: z \n params: a \n order: degrevlex \n a*z^2 - 1",
        ),
        (
            "k = ZZ/101; R = k[c..e]; ideal {c-1,2*e}",
            "vars: c, d, e \n modulus: 101 \n order: degrevlex \n c - 1; 2*e",
        ),
        (
            "needsPackage \"Bertini\"\nR = CC_53[x_0..x_1]\nI := ideal(x_1 - ii)",
            "vars: x_0, x_1 \n order: degrevlex \n x_1 - I",
        ),
        ("parameter a; variable x; function f; f = x - a*Pi;", "vars: x \n params: a \n x - a*pi"),
        ("Eq(x, 1)\nEq(y, 2j**2)", "x = 1; y = -4"),
        ("vars: x \n x - 2j; x - 3im", "x - 2*I; x - 3*I"),
        ("x.^2 ~= 2i; x = 1//3", "x^2 != 2*I; x = 1/3"),
        ("vars x, y\ny - x", "vars: x, y \n y - x"),
        ("x ≥ 0 ∧ x ≠ 1 ∧ x² = x", "x >= 0; x != 1; x^2 = x"),
    ] {
        assert_eq!(read(script), read(plain), "{script}");
        assert_eq!(read(&read(script).to_string()), read(plain), "{script}");
    }
    assert_eq!(read(SAMPLES[5]).order(), Some(&Order::Lex));
    assert_eq!("1.5`*^-3".parse(), Ok(Constant::from(3) / 2000));
}

#[test]
fn what_another_program_would_read_otherwise_is_refused() {
    for (text, words) in [
        ("ring r = 0,(x,y),dp; ideal i = 2x^2;", "coefficient"),
        ("ring r = 0,(x,y),ds; ideal i = x;", "`dp`"),
        ("ring r = 0,(x,y),(dp(1),lp(1)); ideal i = x;", "`dp`"),
        ("ring r = 6,(x),dp; ideal i = x;", "prime"),
        ("ring r = (0,a),(x),dp; minpoly = a2+1; ideal i = x;", "`poly f"),
        ("R = QQ[x,y]; I = ideal(x) + ideal(y)", "end the ideal"),
        ("R = QQ[x,y, Degrees => {1,2}]; I = ideal(x)", "MonomialOrder"),
        ("R = QQ[x_1..y_3]; I = ideal(x_1)", "range"),
        ("hom_variable_group x, y; function f; f = x;", "affine"),
        ("variable_group x; function f, g; f = x;", "`g` has no value"),
        ("x - 1 // the first", "comment"),
        ("x/2//3", "fraction"),
        ("[x^2-1 y^2-4]", "row"),
        ("[x.^2 - 1 y - 4]", "row"),
        ("x^2 = y; x, y > 0", "each"),
        ("x^2 - 1\n> y^2 - 1", "one line"),
        ("eq1 := x^2 = 1;", "without a name"),
    ] {
        let error = parse(text).unwrap_err();
        let is_said = matches!(&error, Error::Parse { message, .. } if message.contains(words));
        assert!(is_said, "{text}: {error}");
    }
}

#[test]
fn a_reading_that_may_surprise_gets_a_note() {
    for (text, vars, words) in [
        ("x^2 + 2im", 2, "imaginary unit"),
        ("x^2 + 2j # Eq(a, b)", 2, "imaginary unit"),
        ("g1 = x^2 - y\ng2 = x - 1", 4, "`g1` and `g2`"),
        ("vars: x, spare \n x - 1", 2, "`spare`"),
        ("f := x^2; x - 1", 1, "definition of `f`"),
        ("H*B = HB", 3, "`H*B`"),
        ("[x^2 - 1 y^2 - 4]", 2, "product"),
        ("[2, -3, 1]", 0, "coefficients"),
        ("x = (-8)^(1/3)", 1, "not real"),
        ("ring r = 0,(x),dp; ideal i = x;\ni = i, x-1;", 1, "line 2"),
    ] {
        let system = read(text);
        assert_eq!(system.vars().len(), vars, "{text}");
        assert!(matches!(system.notes(), [note] if note.contains(words)), "{:?}", system.notes());
    }
    assert!(read("x = t^2; y = t^3").notes().is_empty());
}
