#![no_main]
libfuzzer_sys::fuzz_target!(|data: &[u8]| vcpc_fuzz::text(data, vcpc::Format::Trace));
