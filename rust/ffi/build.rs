//! Names the shared library for its ABI version.

fn main() {
    let is_unix = std::env::var_os("CARGO_CFG_UNIX").is_some();
    match std::env::var("CARGO_CFG_TARGET_VENDOR").as_deref() {
        Ok("apple") => {
            println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libqedcrypt.0.dylib");
        }
        _ if is_unix => println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libqedcrypt.so.0"),
        _ => {}
    }
    println!("cargo::rerun-if-changed=build.rs");
}
