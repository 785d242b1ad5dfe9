//! Links OpenSSL if `QEDCRYPT_BENCH_OPENSSL` names the folder of its `libcrypto.a`.
//!
//! `scripts/bench` builds that library. It is not a cargo feature, since every build with
//! `--all-features` would then need it.

fn main() {
    println!("cargo::rerun-if-env-changed=QEDCRYPT_BENCH_OPENSSL");
    if let Ok(folder) = std::env::var("QEDCRYPT_BENCH_OPENSSL") {
        println!("cargo::rustc-link-search=native={folder}");
        println!("cargo::rustc-link-lib=static=crypto");
    }
}
