//! The native part of the Python module, over the public API of `floatgb`.
//!
//! Each call takes text, releases the interpreter's lock, and answers in JSON or flat arrays. Types,
//! conversions and the wait for Ctrl-C are in Python, beside the stubs in `floatgb/_native.pyi`.

mod answers;
mod basis;
mod components;
mod errors;
mod family;
mod session;
mod system;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        basis::Basis, components::Components, family::Family, session::Session, system::System,
    };
}
