//! What `web/worker.js` calls, and what it provides.

use std::time::Duration;

use wasm_bindgen::prelude::wasm_bindgen;

use super::{Page, canvas::Window};

#[wasm_bindgen]
extern "C" {
    fn tell(message: &str);

    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

struct Worker;

impl Window for Worker {
    fn post(&self, message: &str) {
        tell(message)
    }

    fn now(&self) -> Duration {
        Duration::from_micros((now() * 1e3) as u64)
    }
}

#[wasm_bindgen]
pub struct Module(Page);

#[wasm_bindgen]
impl Module {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Module {
        Module(Page::new(Box::new(Worker)))
    }

    /// Gives the milliseconds until it wants a `tick`, if it does.
    pub fn take(&mut self, message: &str) -> Option<f64> {
        self.0.take(message).map(|delay| delay.as_secs_f64() * 1e3)
    }
}
