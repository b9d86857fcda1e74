//! The command on families: `--set`, `--values` and `generate`.

#![cfg(feature = "cli")]

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

const LINE: &str = "params: a, b \n a*x = b";

struct Run {
    status: i32,
    out: String,
    err: String,
}

/// Runs the command beside `in.poly` and `in.csv`.
fn run(arguments: &str, system: &str, table: impl AsRef<[u8]>) -> Run {
    let folder =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(std::thread::current().name().unwrap());
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("in.poly"), system).unwrap();
    fs::write(folder.join("in.csv"), table).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_floatgb"));
    let output = command.args(arguments.split(' ')).current_dir(folder).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

fn sweep(flags: &str, system: &str, table: impl AsRef<[u8]>) -> Run {
    run(format!("solve in.poly --values in.csv {flags}").trim_end(), system, table)
}

fn answer(run: &Run) -> Value {
    serde_json::from_str(&run.out).unwrap()
}

/// The one real root of each row, with proof and in doubles alike.
fn roots(table: impl AsRef<[u8]>) -> Vec<f32> {
    let [proven, doubles] = ["--json", "--json --doubles"].map(|flags| {
        let run = sweep(flags, LINE, &table);
        assert_eq!(run.status, 0, "{}", run.err);
        let root =
            |row: &Value| row["solutions"][0]["point"][0][0].as_str().unwrap().parse().unwrap();
        answer(&run)["instances"].as_array().unwrap().iter().map(root).collect::<Vec<f32>>()
    });
    assert_eq!(proven, doubles);
    proven
}

#[test]
fn set_gives_the_values_to_any_command() {
    let solved = answer(&run("solve in.poly --set b=sqrt(9),a=1.5 --json", LINE, ""));
    assert_eq!(solved["solutions"][0]["point"], json!([["2", "0"]]));
    assert_eq!(
        answer(&run("basis in.poly --set a=2 --set b=1 --json", LINE, ""))["basis"],
        json!(["x - 0.5"])
    );
    for (flags, message) in [
        ("--set a=1", "parameters b have no values"),
        ("--set a=1,5", "with a decimal point"),
        ("--set c=1", "choose from a, b"),
        ("--set a=1,a=2", "two values"),
        ("--doubles", "--values"),
    ] {
        let Run { status, err, .. } = run(&format!("solve in.poly {flags}"), LINE, "");
        assert!(status == 2 && err.contains(message), "{flags}: {err}");
    }
}

#[test]
fn tables_read_as_spreadsheets_save_them() {
    for table in [
        "a,b\n2,3\n0.5,-1\n",
        "\u{feff}b;a\r\n3;2\r\n-1;0,5\r\n",
        "name\tb\ta\nfirst, of two\t3\t2\nsecond\t-1,0\t0,5",
        "\n,,\n a , b ,\r2, 3 ,\r,,\r\r\"0,5\",\"-1\",\r",
        "Run 7, a trial\nb,x\n\na,b\n2,3\n0.5,-1",
        "sep=;\na;b;remark\n2;3E+00;\"two\nlines\"\n1/2;\u{2212}1\n",
    ] {
        assert_eq!(roots(table), [1.5, -2.0], "{table:?}");
    }
    let utf16: Vec<u8> =
        "\u{feff}a\tb\t😀\r\n2\t3\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(roots(utf16), [1.5]);
    assert_eq!(roots(b"a,b,r\xe9f\n2,3,\xb5"), [1.5]);
}

#[test]
fn a_bad_cell_is_named_and_spoils_no_other_row() {
    for (row, message) in [
        ("1,two", "row 2, column `b`: `two` is not a number"),
        (",1", "row 2, column `a`: there is no value"),
        ("1", "row 2, column `b`: there is no value"),
        ("1,5,2", "row 2, column 3"),
        ("\"1,500\",2", "thousands"),
        ("(1.5),2", "may be a negative number"),
        ("2024-01-03,2", "date"),
    ] {
        for flags in ["--json", "--json --doubles"] {
            let run = sweep(flags, LINE, format!("a,b\n1,2\n{row}\n2,1\n"));
            assert!(run.status == 2 && run.err.contains(message), "{row}: {}", run.err);
            let rows = &answer(&run)["instances"];
            assert!(rows[1]["error"].as_str().unwrap().contains(message));
            assert_eq!(rows[2]["solutions"][0]["point"], json!([["0.5", "0"]]));
        }
    }
    assert!(sweep("", LINE, "a,c\n1,2").err.contains("no column is named `b`"));
    assert!(sweep("", LINE, "a,b,a\n1,2,3").err.contains("two columns are named `a`"));
    assert!(sweep("", LINE, "").err.contains("no column is named `a`"));
}

#[test]
fn a_mark_that_later_rows_put_in_doubt_gets_a_note() {
    assert!(sweep("", LINE, "a;b\n1.500;2\n2,5;1").err.contains("`1.500` was read as a decimal"));
    assert!(!sweep("", LINE, "a;b\n1.500;2\n2.5;1").err.contains("was read as a decimal"));
}

#[test]
fn each_row_has_the_keys_of_solve() {
    let all = answer(&sweep("--json", LINE, "a,b\n2,1\n0,0\n0,1\nnan,1"));
    assert_eq!((&all["params"], &all["degree"]), (&json!(["a", "b"]), &json!(1)));
    assert_eq!(all["instances"][0], answer(&run("solve in.poly --set a=2,b=1 --json", LINE, "")));
    assert_eq!(
        (&all["instances"][1]["dimension"], &all["instances"][2]["dimension"]),
        (&json!(1), &json!(-1))
    );
    assert!(all["instances"][3]["error"].as_str().unwrap().contains("not a finite number"));
    let curves = answer(&sweep("--json", "params: a \n x*y = a", "a\n1"));
    assert_eq!(
        (&curves["degree"], &curves["instances"][0]["dimension"]),
        (&Value::Null, &json!(1))
    );
}

#[test]
fn csv_has_a_line_for_each_root_and_for_each_trouble() {
    let system = "params: a, b \n a*x[1,2]^2 = b";
    let table = "a\n1\n-4\n0\ninf";
    let Run { status, out, err } = sweep("--doubles --set b=4", system, table);
    let starts = [
        "row,status,\"x[1,2]\",\"x[1,2] imaginary\",real,residual",
        "1,regular,-2,0,true,",
        "1,regular,2,0,true,",
        "2,regular,0,-1,false,",
        "2,regular,0,1,false,",
        "3,doubtful,,,,",
        "4,error: a value is not a finite number; give one,,,,",
    ];
    let rounded = |cell: &str| cell.parse::<f32>().map_or(cell.to_owned(), |x| x.to_string());
    let lines: Vec<String> = out
        .lines()
        .map(|line| line.split(',').map(rounded).collect::<Vec<_>>().join(","))
        .collect();
    assert!(
        lines.len() == 7 && lines.iter().zip(starts).all(|(line, start)| line.starts_with(start)),
        "{out}"
    );
    assert!(status == 0 && err.contains("doubt in 1 row, first in row 3"), "{err}");
    let proven = sweep("--real --set b=4", system, table).out;
    assert!(
        proven
            .starts_with("row,status,\"x[1,2]\",real,multiplicity,radius\n1,certified,-2,true,1,"),
        "{proven}"
    );
}

#[test]
fn rows_keep_their_numbers_across_batches() {
    let table: String = (1..=100_000).map(|k| format!("1,{k}\n")).collect();
    let out = sweep("--doubles --real", LINE, format!("a,b\n{table}")).out;
    let is_own_number = |(line, k): (&str, u32)| {
        let cells: Vec<&str> = line.split(',').collect();
        cells[0] == k.to_string() && cells[2].parse() == Ok(k as f32)
    };
    assert_eq!(out.lines().skip(1).zip(1..).filter(|&pair| is_own_number(pair)).count(), 100_000);
}

#[test]
fn generate_prints_what_the_library_does() {
    let family = floatgb::Family::new(floatgb::parse(LINE).unwrap()).unwrap();
    assert_eq!(
        run("generate in.poly --lang c", LINE, "").out,
        family.generate(floatgb::Language::C).unwrap()
    );
    assert!(
        run("generate in.poly --lang rust --set a=2", LINE, "")
            .out
            .contains("pub const PARAMS: usize = 1;")
    );
    let Run { status, err, .. } = run("generate in.poly --lang c", "x - 1", "");
    assert!(status == 2 && err.contains("needs parameters"), "{err}");
}
