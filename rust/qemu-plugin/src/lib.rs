//! A plugin for qemu's user mode: `qemu-aarch64 -plugin LIBRARY,mode=MODE,KEY=VALUE... PROGRAM`.
//! Each mode is a module, which describes its options.

mod api;
mod count;
mod trace;

use std::ffi::{CStr, c_char, c_int, c_void};

#[unsafe(export_name = "qemu_plugin_version")]
pub static VERSION: c_int = api::VERSION;

/// The `KEY=VALUE` words that follow the plugin's path.
struct Options(Vec<String>);

impl Options {
    fn get(&self, key: &str) -> Result<&str, String> {
        let value = self.0.iter().find_map(|word| word.strip_prefix(key)?.strip_prefix('='));
        value.ok_or_else(|| format!("the option {key}= is missing"))
    }
}

fn install(id: api::Id, options: &Options) -> Result<(), String> {
    match options.get("mode")? {
        "count" => count::install(id, options),
        "trace" => {
            trace::install(id);
            Ok(())
        }
        mode => Err(format!("unknown mode {mode}")),
    }
}

/// The entry point. A result other than 0 makes qemu stop.
///
/// # Safety
///
/// `words` must point to `count` C strings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qemu_plugin_install(
    id: api::Id,
    _info: *const c_void,
    count: c_int,
    words: *const *const c_char,
) -> c_int {
    // SAFETY: the index is below `count`.
    let word = |index| unsafe { CStr::from_ptr(*words.add(index)) }.to_string_lossy().into_owned();
    match install(id, &Options((0..count as usize).map(word).collect())) {
        Ok(()) => 0,
        Err(message) => {
            eprintln!("qemu plugin: {message}");
            1
        }
    }
}
