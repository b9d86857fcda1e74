//! Text that is ambiguous, not polynomial or too large is refused, at the right place.

use floatgb::{Error, Limit, parse};

/// Each case has `§` where the caret belongs, and words that the message must have.
fn assert_refused(cases: &[(&str, &str)]) {
    for (marked, words) in cases {
        let (before, after) = marked.split_once('§').unwrap();
        let place = (
            1 + before.matches('\n').count(),
            1 + before.rsplit('\n').next().unwrap().chars().count(),
        );
        match parse(&format!("{before}{after}")) {
            Err(Error::Parse { line, column, message, .. }) => {
                assert_eq!((line, column), place, "{marked:?}: {message}");
                assert!(message.contains(words), "{marked:?}: {message}");
            }
            other => panic!("{marked:?} gave {other:?}"),
        }
    }
}

#[test]
fn what_is_not_a_polynomial() {
    assert_refused(&[
        ("x + §sin(x)", "inside and outside"),
        ("§cos(t) = x; t*x > 0", "inside and outside"),
        ("§sin(x/2)", "whole multiples"),
        ("§sin(x*y)", "whole multiples"),
        ("§cos(sqrt(x))", "whole multiples"),
        ("§exp(x)", "new variable"),
        ("x^§pi", "whole number"),
        ("0^§(-1/3)", "positive exponent"),
        ("2^§x", "whole number"),
        ("x§ⁿ", "cannot stand"),
        ("x§/0", "division by zero"),
        ("x§/(y - y)", "division by zero"),
        ("x§/(sin(1)^2 + cos(1)^2 - 1)", "division by zero"),
        ("0^§-1", "division by zero"),
        ("§log(0)", "no value"),
        ("§tan(pi/2)", "no value"),
        ("§exp(1e9)", "too large"),
        ("§abs(x)", "not a known function"),
        ("x - §cbrt(2)", "not a known function"),
        ("§f(x) = x^2", "not a known function"),
        ("vars: x\n§f(x)", "not a known function"),
        ("§sin x", "brackets"),
        ("x - §NaN", "finite"),
        ("x = y §<= 1", "on its own"),
        ("x §< I", "real numbers"),
        ("0 < x §> 1", "one direction"),
        ("x != y §!= z", "each `!=`"),
        ("x - 1; §x := 2", "already has a meaning"),
        ("§r := r + 1", "already has a meaning"),
        ("x + y §:= 1", "one name"),
        ("§√2", "sqrt(2)"),
    ]);
}

#[test]
fn what_is_ambiguous() {
    assert_refused(&[
        ("1§,5*x", "`1.5`"),
        ("[x - 1§,2*y]", "space after"),
        ("x^0§,5*y", "`1.5`"),
        ("x^2§,5 - 1", "`1.5`"),
        ("x - 1§·5", "`1.5`"),
        ("x = 1\n2. §x - y = 1", "numbered equation"),
        ("(1) §x + y = 3", "numbered equation"),
        ("x + y = 3   §(2.1)\nx - y = 1", "numbered equation"),
        ("x^2 = 1.8×10§−5", "`10^-5`"),
        ("x = 6.02§x10^23", "power of ten"),
        ("V = §π(3)^2*h", "before the bracket"),
        ("x - 1 §000", "operator is missing"),
        ("x - 1§_000", "decimal digits"),
        ("x - 0§x10", "decimal digits"),
        ("1.2§.3", "second point"),
        ("x - 1.5 §E-3", "without spaces"),
        ("x - 2\t§y - 2", "factor or a new equation"),
        ("x §2", "operator is missing"),
        ("x§.y", "`*`"),
        ("1/x §y", "a/b*c"),
        ("1/2§x", "a/b*c"),
        ("x/2 §pi", "a/b*c"),
        ("x^2§^3", "(a^b)^c"),
        ("9^9§^9", "(a^b)^c"),
        ("x²§^3", "(a^b)^c"),
        ("x^§2e3", "digits alone"),
        ("x = y §= z", "x = y; y = z"),
        ("vars: x, y\n§xy - 1", "`x*y`"),
        ("x^2 + §xy + y^2", "`x*y`"),
        ("x + 2§πx", "`π*x`"),
        ("vars: x\n§x(1)", "`*` before the bracket"),
        ("x + §x(1)", "`*` before the bracket"),
        ("vars: x\nx - 1.5§e", "`2*e`"),
        ("vars: x\nx - 1.5 §e-3", "without spaces"),
        ("vars: d, e\n3d + §2e-1", "one number or a product"),
        ("vars: x, e3\n4x + §2e3", "one number or a product"),
        ("d + §3d+1", "one number or a product"),
        ("2c+§3d-1", "one number or a product"),
    ]);
}

#[test]
fn unclear_ends_of_equations() {
    assert_refused(&[
        ("x - 1;\nx^2 + y\n§y - 2;", "write `;`"),
        ("x - 1\n§(y - 2);", "write `;`"),
        ("x = 1\n-y §= 2;", "already has"),
        ("x^2 + y\n§+ 3*x", "start an equation or continue"),
        ("x^2 + y\n§- 3*x", "start an equation or continue"),
        ("x^2 + y\n§-3*x = 0", "start an equation or continue"),
        ("§Two conics\nx - 1\ny - 2", "title"),
        ("f§: x - 1", "labels"),
        ("x, §, y", "a variable"),
        ("x +§\n", "ends too soon"),
        ("x = §;", "a variable"),
        ("2*§(x + 1;", "never closed"),
        ("(x + 1§]", "matching bracket"),
        ("x + 1§)", "an operator"),
        ("[x, y§", "close the list"),
        ("[x, y] §z", "inside the brackets"),
    ]);
}

#[test]
fn faulty_files() {
    assert_refused(&[
        ("§", "no equations"),
        ("§ \n# nothing\n", "no equations"),
        ("[]§", "no equations"),
        ("vars: x, y\nx + §z", "not among the variables"),
        ("vars: x\nx + §i", "`I`"),
        ("vars: x, §x", "twice"),
        ("vars: x, §2y", "names of the variables"),
        ("3\nx - 1;\ny - 2;§\n", "announces 3"),
        ("3\nx - 1;\ny - 2;\n\n§TITLE : short", "announces 3"),
        ("1\nx - 1;\n§y - 2;", "more follow"),
        ("1 3\nx - y;§", "3 unknowns"),
        ("x,y\n§65520\nx - y", "prime"),
        ("x,y\n§18446744073709551557\nx - y", "below 2^63"),
        ("x,y\n0\nx - 1\n§y - 2", "write `,`"),
        ("x,y\n0\nx - §e", "not among the variables"),
        ("§3\n{x,y}\n=x;\n=y;", "write 2"),
        ("2\n{x,y}\n=x;\n§y;", "`=` before"),
        ("2\n{x,y}\n=x\n§=y;", "already has"),
    ]);
}

#[test]
fn the_caret_stands_under_the_place() {
    let error = parse("vars: α\r\n\tα² + 1/0;\r\n").unwrap_err().to_string();
    assert!(error.starts_with("line 2, column 8: "), "{error}");
    assert!(error.ends_with("\n   α² + 1/0;\n         ^"), "{error}");
}

#[test]
fn an_excerpt_is_short_and_harmless() {
    let sum = "x + ".repeat(1000);
    let error = parse(&format!("{sum}\u{1b}[2J\u{202e}{sum}")).unwrap_err().to_string();
    assert!(error.len() < 400 && error.contains("column 4001") && error.contains("U+001B"));
    assert!(!error.contains(['\u{1b}', '\u{202e}']), "{error:?}");
    let [_, excerpt, caret] = error.lines().collect::<Vec<_>>()[..] else { panic!("{error}") };
    assert_eq!(excerpt.chars().nth(caret.len() - 1), Some(char::REPLACEMENT_CHARACTER));
    assert!(parse(&format!("vars: x\n{}", "y".repeat(9999))).unwrap_err().to_string().len() < 400);
}

fn joined(count: u32, separator: &str, item: impl Fn(u32) -> String) -> String {
    (1..=count).map(item).collect::<Vec<_>>().join(separator)
}

fn nested(opening: &str, depth: usize) -> String {
    format!("{}2{}", opening.repeat(depth), ")".repeat(depth))
}

#[test]
fn input_past_a_limit() {
    let variables = |count| joined(count, " + ", |k| format!("x{k}"));
    let cases: [(&str, _); _] = [
        (&nested("(", 201), Limit::Nesting),
        (&nested("(", 100_000), Limit::Nesting),
        ("x^100001", Limit::Exponent),
        ("x^60000*x^60000", Limit::Exponent),
        ("(x^99999)^99999", Limit::Exponent),
        ("x^99999999999999999999", Limit::Exponent),
        ("1e999999999", Limit::NumberSize),
        ("1e-99999999999999999999999", Limit::NumberSize),
        (&"7".repeat(300_001), Limit::NumberSize),
        ("9^(9^9)", Limit::NumberSize),
        ("(2^99999)^99999", Limit::NumberSize),
        ("(pi^99999)^99999", Limit::NumberSize),
        ("(x+y+z+1)^1000", Limit::Expansion),
        ("(x+1)^99999", Limit::Expansion),
        ("(pi+exp(1)+sqrt(2))^5000", Limit::Expansion),
        (&joined(40, "*", |k| format!("(x{k}+1)")), Limit::Expansion),
        (&joined(50_000, "+", |k| format!("1/{}", 1_000_000_000 + k)), Limit::Expansion),
        (&"(x+y+z+1)^20;".repeat(1000), Limit::Expansion),
        (&"1e99999*x;".repeat(1000), Limit::Expansion),
        (&nested("sin((1+pi)*", 90), Limit::Expansion),
        ("1/(1e99999*(sqrt(pi^4 + 2*pi^3 + pi^2)/pi - pi - 1))", Limit::Expansion),
        (&variables(1001), Limit::Variables),
        (&format!("vars: {}", variables(5000).replace('+', ",")), Limit::Variables),
    ];
    for (text, expected) in cases {
        let error = parse(text).err();
        let is_expected = matches!(error, Some(Error::Limit { limit, .. }) if limit == expected);
        assert!(is_expected, "{text:.40} gave {error:?}");
    }
}

#[test]
fn input_within_the_limits() {
    let cases: [(&str, _); _] = [
        (&nested("(", 200), 1),
        (&nested("sqrt(1+", 30), 1),
        ("x^100000 - 1e-100000", 2),
        ("(x+1)^2000", 2001),
        ("(x+y+z+1)^40", 43 * 42 * 41 / 6),
        (&joined(200, "*", |k| format!("(x-{k})")), 201),
        (&joined(1000, "+", |k| format!("x{k}")), 1000),
    ];
    for (text, terms) in cases {
        assert_eq!(parse(text).map(|system| system[0].terms().len()), Ok(terms), "{text:.40}");
    }
}
