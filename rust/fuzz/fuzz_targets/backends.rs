#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| qedcrypt_fuzz::backends::check(bytes));
