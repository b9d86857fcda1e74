//! The `floatgb` command: a thin layer over the library.

use clap::Parser;
use floatgb::{
    BracketCoeff, Builder, Coefficient, EfloatCoeff, Error, HybridCoeff, ModularCoeff, Order,
    RationalCoeff, System,
};

#[derive(Parser)]
struct Arguments {
    command: String,
    file: String,
    #[arg(long, default_value = "degrevlex")]
    order: String,
    #[arg(long, default_value = "hybrid")]
    coeff: String,
    #[arg(long, default_value_t = 16)]
    digits: u32,
    #[arg(long, default_value_t = 16)]
    precision: u32,
    #[arg(long, default_value_t = 2)]
    modulus: u64,
    #[arg(long, default_value_t = 0)]
    threads: usize,
    #[arg(long)]
    json: bool,
}

fn basis<C: Coefficient>(
    builder: &Builder,
    system: &System,
    order: Order,
    domain: C,
) -> Result<(), Error> {
    let basis = builder.groebner(system, order, domain)?;
    let report = serde_json::json!({"degree": basis.degree(), "basis": basis.to_strings(None)?});
    println!("{report}");
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments = Arguments::parse();
    let builder = Builder::new().threads(arguments.threads);
    let system = builder.parse_bytes(&std::fs::read(&arguments.file)?)?;
    let order = match arguments.order.as_str() {
        "lex" => Order::Lex,
        "deglex" => Order::DegLex,
        _ => Order::DegRevLex,
    };
    Ok(match arguments.coeff.as_str() {
        "bracket" => {
            basis(&builder, &system, order, BracketCoeff::with_precision(arguments.precision))
        }
        "efloat" => {
            basis(&builder, &system, order, EfloatCoeff::with_precision(arguments.precision))
        }
        "rational" => basis(&builder, &system, order, RationalCoeff::new()),
        "modular" => basis(&builder, &system, order, ModularCoeff::new(arguments.modulus)?),
        _ => basis(&builder, &system, order, HybridCoeff::with_digits(arguments.digits)),
    }?)
}
