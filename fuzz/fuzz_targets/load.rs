//! Any text gives an error, or a basis, a trace or a family that works and can be saved again.

#![no_main]

use std::time::Duration;

use floatgb::{
    BracketCoeff, Builder, EfloatCoeff, HybridCoeff, Language, Limit, ModularCoeff, Order,
    Polynomial, RationalCoeff, Savable,
};

/// `text` with the checksum of its content, so that the checks behind that one are reached.
fn resealed(text: &str) -> Option<String> {
    let (head, content) = text.split_once(",\"content\":")?;
    let checksum = crc32fast::hash(content.trim_end().strip_suffix('}')?.as_bytes());
    Some(format!("{}:{checksum},\"content\":{content}", head.rsplit_once(':')?.0))
}

fn use_basis<C: Savable>(builder: &Builder, text: &str) {
    let Ok(basis) = builder.load_basis::<C>(text) else { return };
    let _ = (basis.correct_digits(), basis.to_strings(Some(5)), basis.change_order(Order::Lex));
    let element: Polynomial = Polynomial::variable_list(basis.vars()).into_iter().sum();
    let _ = basis.divide(&element);
    let _ = basis.quotient_ring().and_then(|ring| ring.multiplication_matrix(&element));
    if let Ok(saved) = basis.to_json() {
        let again = builder.load_basis::<C>(&saved).and_then(|again| again.to_json());
        match again {
            Ok(again) => assert_eq!(again, saved),
            Err(error) => assert_eq!(error, floatgb::Error::TimedOut),
        }
    }
}

fn use_family(builder: &Builder, text: &str) {
    let Ok(family) = builder.load_family(text) else { return };
    let values = [1.5, 0.0].map(|value| vec![value; family.params().len()]).concat();
    let _ = (family.solve(&values), family.solve_real(&values), family.generate(Language::C));
    if let Err(error) = family.to_json().and_then(|saved| builder.load_family(&saved)) {
        assert_eq!(error, floatgb::Error::TimedOut);
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let builder = Builder::new().threads(1).timeout(Duration::from_millis(50));
    let builder = builder.limit(Limit::Roots, 100);
    let text = &resealed(text).unwrap_or_else(|| text.to_owned());
    use_basis::<RationalCoeff>(&builder, text);
    use_basis::<ModularCoeff>(&builder, text);
    use_basis::<BracketCoeff>(&builder, text);
    use_basis::<EfloatCoeff>(&builder, text);
    use_basis::<HybridCoeff>(&builder, text);
    use_family(&builder, text);
    if let Ok(trace) = builder.load_trace(text) {
        let _ = trace.apply(0..trace.parameters().len() as u64, HybridCoeff::default());
    }
});
