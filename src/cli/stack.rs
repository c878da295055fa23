//! Threads with room for deeply nested input.

use std::thread;

/// The deepest input within the limits needs more than the 1 MB that Windows gives a main thread.
const STACK_BYTES: usize = 32 << 20;

pub fn deep_thread() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}
