#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| qedcrypt_fuzz::sealed_files::check(bytes));
