#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| qedcrypt_fuzz::key_files::check(bytes));
