//! Every accepted form of input gives the polynomials that operators build.

mod common;

use common::system as read;
use floatgb::{Constant, Error, Polynomial, System, parse_bytes};

fn ratio(numerator: i32, denominator: i32) -> Constant {
    Constant::from(numerator) / denominator
}

/// An ellipse and a parabola.
fn conics() -> [Polynomial; 2] {
    let [x, y] = Polynomial::variables(["x", "y"]);
    [x.pow(2) + 4 * y.pow(2) - 4, 2 * y.pow(2) - &x]
}

fn assert_conics(texts: &[&str]) {
    for text in texts {
        let system = read(text);
        assert_eq!(system[..], conics(), "{text:?}");
        assert_eq!(system.vars(), ["x", "y"], "{text:?}");
        assert_eq!(system.notes(), [""; 0], "{text:?}");
    }
}

#[test]
fn equations_may_be_listed_in_many_ways() {
    assert_conics(&[
        "# conics\nvars: x, y # greatest first\nx^2 + 4*y^2 - 4; # ellipse\n2*y^2 - x;\n",
        "vars: x, y \n x^2 + 4*y^2\n - 4; 2*y^2 -\n x;",
        "Variables: [x, y]; x^2 + 4*y^2 - 4;; 2*y^2 - x",
        "vars: x,\n y\nx^2 + 4*y^2 - 4\n2*y^2 - x",
        "vars: x y\nx^2 + 4*y^2 = 4, 2*y^2 = x",
        "x^2 + 4*y^2 == 4\n\n2*y^2 == x\n",
        "x^2 + 4*y^2 = 4\n- x = -2*y^2",
        "x^2 +\n4*y^2 - (2\n+ 2)\n2\n*y^2\n= x",
        "[x^2 + 4*y^2 - 4, 2*y^2 - x]",
        "[x^2 + 4*y^2 - 4,\n 2*y^2 - x,\n]:",
        "{x^2 + 4 y^2 == 4, 2 y^2 == x};",
        "(x^2 + 4*y^2 - 4, 2*y^2 - x)",
        "[\n x^2 + 4*y^2 - 4\n 2*y^2 - x\n]",
        "[x]*[x] + 4*{y^2 - 1}; 2*y^2 - x",
        "-4+x^2+4*y^2,2*y^2-x",
    ]);
}

#[test]
fn products_and_powers_may_be_spelt_in_many_ways() {
    assert_conics(&[
        "x**2 + 4y**2 - 4; 2 y y - x",
        "x x + 4(y - 1)(y + 1); 2y^{2} - x",
        "x(x) + (2y)^2 - 2^2; y^2.0/2^-1 - x^1 y^0",
        "x² + 4·y² − 4; 2×y² – x",
        "x\u{a0}^\u{a0}2\u{202f}+\t4⋅yˆ2\u{200b} - 4; 2∗y²+-x",
        "x^2 - -4*y^2 + 2*-2; 4/2 y^2 - x",
    ]);
}

#[test]
fn every_line_ending_and_encoding_reads_the_same() {
    for ending in ["\n", "\r\n", "\r", "\u{85}", "\u{2028}"] {
        let text = ["# Gröbner", "vars: x, y", "x² + 4·y² - 4", "2×y²\u{a0}- x", ""].join(ending);
        let marked = format!("\u{feff}{text}");
        assert_conics(&[&text, &marked]);
        for text in [&text, &marked] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(parse_bytes(bytes).unwrap()[..], conics());
            }
        }
    }
    let latin = b"# Gr\xf6bner\r\nx\xb2 + 4\xb7y\xb2 \x96 4\r\n2\xd7y\xb2\xa0- x\r\n\x1a";
    let mixed = b"# Gr\xf6bner\nx\xc2\xb2 + 4*y^2 - 4; 2*y^2 - x";
    for bytes in [&latin[..], mixed] {
        assert_eq!(parse_bytes(bytes).unwrap()[..], conics());
    }
}

#[test]
fn damaged_encodings_are_refused() {
    for bytes in [&b"\xff\xfex\0;"[..], b"\xff\xfex\0\0\xd8", b"\xff\xfe\0\0x\0\0\0", b"\0\0\0\0"] {
        assert!(matches!(parse_bytes(bytes), Err(Error::Parse { line: 1, .. })), "{bytes:?}");
    }
}

#[test]
fn the_formats_of_other_programs_are_recognised() {
    assert_conics(&[
        "x,y\n0\nx^2+4*y^2-4,\n2*y^2-x\n",
        "x y\n0\nx^2+4*y^2-4, 2*y^2-x",
        "x, y,\r\n0\r\nx^2+4*y^2\r\n- 4,\r\n2*y^2-\r\nx",
        "2\n x**2 + 4*y**2\n - 4;\n 2*y**2 - x;\n\nTITLE : Cassou-Nogu`es; x = (1, @\n",
        " 2 2\n x^2 + 4.0E+00*y^2 - 4;\n 2*y^2 - x;\nsee the paper; it has more",
        "2\nx^2 + 4*y^2 - 4; 2*y^2 - x",
        "2\n{x,y}\n=x^2+4*y^2-4;\n=2*y^2-x;\n",
        "2\n[x,y]\n= x^2+4*y^2\n-4;\n= 2*y^2-x",
        "2\n(x,y)\n=x^2+4*y^2-4;=2*y^2-x;",
    ]);
}

#[test]
fn msolve_gives_the_variables_and_the_characteristic() {
    let system = read("y,x\n65521\nx^2+4*y^2-4,\n2*y^2-x\n");
    assert_eq!((system.modulus(), &system[..]), (Some(65521), &conics()[..]));
    assert_eq!(system.vars(), ["y", "x"]);
    assert_eq!(read("x\n2\nx^2+x").modulus(), Some(2));
    assert_eq!(read("x\n0\nx^2+x").modulus(), None);
}

#[test]
fn phcpack_has_two_imaginary_units_and_a_variable_e() {
    let [e, a] = Polynomial::variables(["e", "a"]);
    let system = read("1 2\n (1 + 2*i)*e - I*a;");
    assert_eq!(system[..], [(Constant::i() * 2 + 1) * e - Constant::i() * a]);
    assert_eq!(system.vars(), ["e", "a"]);
    assert!(system.notes().is_empty());
}

#[test]
fn numbers_are_exact() {
    let root = |n: i32| Constant::from(n).sqrt();
    for (text, value) in [
        ("0.1", ratio(1, 10)),
        (".5", ratio(1, 2)),
        ("3.", 3.into()),
        ("007", 7.into()),
        ("1.5D-3", ratio(3, 2000)),
        ("4.D0", 4.into()),
        ("15*^-1", ratio(3, 2)),
        ("2.5E+2", 250.into()),
        ("2e3", 2000.into()),
        ("1e−3", ratio(1, 1000)),
        ("1.5×10⁻³", ratio(3, 2000)),
        ("2·10^3", 2000.into()),
        ("18446744073709551616", (1i128 << 64).into()),
        ("9999999999999999999", 9_999_999_999_999_999_999u64.into()),
        ("2^100", (1i128 << 100).into()),
        ("1/2/3*4", ratio(2, 3)),
        ("-2^2", (-4).into()),
        ("(-2)^-3", ratio(-1, 8)),
        ("2^(3^2) - (2^3)^2", 448.into()),
        ("0^0 + 0^2", 1.into()),
        ("(1 + I)^2 + 1/I", Constant::i()),
        ("Sqrt[8] - 2^(1/2)", root(2)),
        ("3^(-3/2)", root(3) / 9),
        ("sqrt(-4)", Constant::i() * 2),
        ("2π - Pi", Constant::pi()),
        ("e^2/exp(1)", Constant::e()),
        ("cos(0) + ln(1) + sin(0) + tan(0)", 1.into()),
        ("1 - 1", 0.into()),
    ] {
        assert_eq!(text.parse::<Constant>(), Ok(value), "{text}");
    }
}

#[test]
fn functions_take_their_principal_values() {
    let z = num_complex::Complex64::new(0.5, -2.0);
    for (text, value) in [
        ("sin(0.5 - 2I)", z.sin()),
        ("cos(0.5 - 2I)", z.cos()),
        ("tan(0.5 - 2I)", z.tan()),
        ("exp(0.5 - 2I)", z.exp()),
        ("log(0.5 - 2I)", z.ln()),
        ("sqrt(0.5 - 2I)", z.sqrt()),
        ("1e1000*log(1 + 1e-1000)", 1.0.into()),
        ("1e100*sin(1e-100*(0.5 - 2I))", z),
        ("cos(exp(-999999.5)*(1 + I))", 1.0.into()),
    ] {
        let found = text.parse::<Constant>().unwrap().to_complex64();
        assert!((found - value).norm() < 1e-14, "{text} is {found}");
    }
}

#[test]
fn powers_of_sums_are_multiplied_out() {
    let [x, y] = Polynomial::variables(["x", "y"]);
    let base = &x * &x - ratio(2, 3) * &x * &y + Constant::from(2).sqrt() * &x + Constant::i();
    for exponent in 0..7 {
        let text = format!("-(x^2 - 2/3*x*y + sqrt(2)*x + I)^{exponent}*y");
        assert_eq!(text.parse(), Ok(-base.pow(exponent) * &y));
    }
    assert_eq!("-x^2y/2".parse(), Ok(-x.pow(2) * y / 2));
}

#[test]
fn indexed_and_greek_names_print_and_read_back() {
    let system = read("x[1]*x[ 2 ] + y(1)^2*y(1, 2) - z_1*z_{2}*z₃ + 2α β + w(1)(2) + µ*μ");
    let names = ["x[1]", "x[2]", "y(1)", "y(1,2)", "z_1", "z_2", "z3", "α", "β", "w(1)(2)", "μ"];
    assert_eq!(system.vars(), names);
    assert_eq!(system[0].terms().len(), 6);
    assert_eq!(read(&system.to_string()), system);
}

#[test]
fn declared_variables_shadow_constants() {
    let [e, i, pi, x] = Polynomial::variables(["e", "I", "pi", "x"]);
    assert_eq!(read("vars: e, I, pi\n2e + I*pi")[0], 2 * &e + i * pi);
    assert_eq!(read("vars: x\ne*x")[0], Constant::e() * &x);
    assert_eq!(read("e*x - exp(1)")[0], e * x - Constant::e());
}

#[test]
fn a_doubtful_reading_gets_a_note() {
    for (text, equations, words) in [
        ("a + e", 1, "`exp(1)`"),
        ("x + 2i", 1, "imaginary unit"),
        ("2xy - 1", 1, "`xy` is read as a variable"),
        ("x - sqrt2", 1, "brackets after a function"),
        ("x1 + x_1", 1, "two variables"),
        ("vars: e\n2e-3 - e", 1, "`2e-3` is read as one number"),
        ("x^2 - y\n-x + 1", 2, "Line 2 starts with a minus and is read as a new"),
        ("x^2 - y\n-x + 1;", 1, "Line 2 starts with a minus and is read as part"),
        ("1\nx - 1;\n\nx*z - 2;\nTITLE : one", 1, "line 4 is left out"),
        ("3\n", 1, "one number"),
    ] {
        let system = read(text);
        assert_eq!(system.len(), equations, "{text}");
        assert!(matches!(system.notes(), [note] if note.contains(words)), "{:?}", system.notes());
    }
}

#[test]
fn a_system_may_be_empty_or_have_unused_variables() {
    let empty: System = "vars: x, y".parse().unwrap();
    assert_eq!((empty.len(), empty.vars().len()), (0, 2));
    assert_eq!(read("vars: z, y, x\nx; 0").vars(), ["z", "y", "x"]);
    assert_eq!(read("y - y + x").vars(), ["y", "x"]);
}

#[test]
fn one_polynomial_is_read_over_the_variables_of_a_system() {
    let system = read("vars: y, x\nx");
    let polynomial = system.parse_polynomial("x^2 + 4y^2\n - 4;").unwrap();
    assert_eq!((polynomial.vars(), &polynomial), (system.vars(), &conics()[0]));
    for text in ["z", "xy", "x; y", "x, y", ""] {
        assert!(matches!(system.parse_polynomial(text), Err(Error::Parse { .. })), "{text}");
    }
    assert!("x".parse::<Constant>().is_err());
}

#[test]
fn likely_slips_that_are_still_polynomials_get_a_note() {
    for (text, words) in
        [("V = I*R; R = 2", "imaginary unit"), ("2\n2xy - 1;\nx + y - 3;", "xy, x, y")]
    {
        let system = floatgb::parse(text).unwrap();
        assert!(system.notes().iter().any(|note| note.contains(words)), "{text}");
    }
    assert!(floatgb::parse("2.5x10^2 + x9 - I; (2) * (3) x10").unwrap().notes().is_empty());
    assert_eq!(floatgb::parse_bytes(b"x\xc2\xb2 - 4 # caf\xe9").unwrap()[0].to_string(), "x^2 - 4");
}
