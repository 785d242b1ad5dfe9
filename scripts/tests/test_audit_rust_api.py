"""The list of public functions, from the real rustdoc."""

import subprocess
from pathlib import Path

from qedtools.audit.rust_api import public_functions

MANIFEST = """
[package]
name = "qedcrypt"
edition = "2024"

[features]
extra = []
"""

LIBRARY = """
mod keys {
    #[derive(Clone)]
    pub struct Key<P>(pub P);
    impl<P> Key<P> {
        pub fn public() {}
        #[doc(hidden)]
        pub fn hidden() {}
        #[cfg(feature = "extra")]
        pub fn optional() {}
        pub(crate) fn internal() {}
    }
    impl From<Key<u8>> for [u8; 1] { fn from(key: Key<u8>) -> Self { [key.0] } }

    pub trait Sealed { fn sealed() {} }
    pub trait Set: Sealed { fn provided() {} fn required(); }
    impl Sealed for Key<u8> { fn sealed() {} }
    impl Set for Key<u8> { fn required() {} }

    pub fn never_exported() {}
}
mod shell;
pub mod api {
    pub use crate::keys::{Key as Renamed, Set};
    pub use crate::shell::*;
}
"""


def test_exactly_the_functions_that_users_can_name_are_listed(checkout, monkeypatch):
    monkeypatch.delenv("CARGO_TARGET_DIR", raising=False)
    checkout.write(
        {
            "rust/Cargo.toml": MANIFEST,
            "rust/src/lib.rs": LIBRARY,
            "rust/src/shell/mod.rs": "pub fn generate() {}",
        }
    )
    subprocess.run(["cargo", "generate-lockfile"], cwd=checkout.root / "rust", check=True)
    functions = {each.path: each for each in public_functions(checkout.root / "rust")}
    assert set(functions) == {
        "<[u8; _] as From>::from",
        "<qedcrypt::api::Renamed as Set>::required",
        "qedcrypt::api::Renamed::hidden",
        "qedcrypt::api::Renamed::optional",
        "qedcrypt::api::Renamed::public",
        "qedcrypt::api::Set::provided",
        "qedcrypt::api::generate",
    }
    assert functions["qedcrypt::api::Renamed::public"].definition == "qedcrypt::keys::Key::public"
    assert functions["qedcrypt::api::generate"].file == Path("src/shell/mod.rs")
