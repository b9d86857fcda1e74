//! The least precision at which brackets find the right support for Shirayanagi's seven examples.

use floatgb::{Error, Order, least_precision, parse};

/// Each system, with his order and the precision that he reports.
const EXAMPLES: [(&str, Order, u32); 7] = [
    (include_str!("../tests/corpus/shirayanagi-1.poly"), Order::DegLex, 1),
    (include_str!("../tests/corpus/shirayanagi-2.poly"), Order::DegLex, 12),
    (include_str!("../tests/corpus/shirayanagi-3.poly"), Order::DegLex, 7),
    (include_str!("../tests/corpus/shirayanagi-4.poly"), Order::Lex, 3),
    (include_str!("../tests/corpus/shirayanagi-5.poly"), Order::Lex, 6),
    (include_str!("../tests/corpus/shirayanagi-6.poly"), Order::DegLex, 5),
    (include_str!("../tests/corpus/shirayanagi-7.poly"), Order::DegLex, 6),
];

fn table() -> Result<String, Error> {
    let mut table = "| example | order | first right μ | Shirayanagi's |\n".to_owned();
    table += "|---|---|---|---|\n";
    for (number, (text, order, published)) in (1..).zip(EXAMPLES) {
        let least = least_precision(parse(text)?, order.clone())?;
        table += &format!("| {number} | {order} | {least} | {published} |\n");
    }
    Ok(table)
}

fn main() -> Result<(), Error> {
    print!("{}", table()?);
    Ok(())
}

#[test]
fn the_manual_has_this_table() -> Result<(), Error> {
    let table = table()?;
    assert!(include_str!("../docs/domains.md").replace('\r', "").contains(&table), "{table}");
    Ok(())
}
