//! The committed header is what cbindgen makes of the source.

use std::path::Path;

#[test]
fn the_header_is_current() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(folder.join("src/lib.rs"));
    let mut generated = Vec::new();
    builder.generate().unwrap().write(&mut generated);

    let path = folder.join("include/qedcrypt.h");
    if std::env::var_os("QEDCRYPT_UPDATE").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    let is_current = std::fs::read(path).unwrap() == generated;
    assert!(is_current, "the header is stale: run this test with QEDCRYPT_UPDATE=1");
}
