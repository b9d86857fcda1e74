//! Any bytes give an error or a system, and a system reads back from its own text.

#![no_main]

use floatgb::{Error, parse, parse_bytes};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let system = match parse_bytes(bytes) {
        Ok(system) => system,
        Err(Error::Parse { .. } | Error::Limit { .. }) => return,
        Err(other) => panic!("an error without a place: {other}"),
    };
    let text = system.to_string();
    match parse(&text) {
        Ok(again) => assert!(again == system, "{text} reads back as {again}"),
        // Written out, a system near a limit may pass it.
        Err(Error::Limit { .. }) => {}
        Err(error) => panic!("{text} does not read back: {error}"),
    }
});
