//! Prints each public item in the files of rustdoc's JSON that are given, one to a line.

fn main() -> Result<(), public_api::Error> {
    for path in std::env::args_os().skip(1) {
        let api = public_api::Builder::from_rustdoc_json(path).omit_blanket_impls(true).build()?;
        api.items().for_each(|item| println!("{item}"));
    }
    Ok(())
}
