//! The readers and writers of assessments: no text may panic. Form feeds part the files of a run,
//! with the main one first, and each begins with a line that holds its name.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let files = text.split('\x0c').filter_map(|file| file.split_once('\n'));
    let _ = msy::import_advice(&files.collect::<Vec<_>>());
});
