// Runs the module off the page's own thread, so that nothing it does can freeze the page or lose what was typed.

/** The module calls this. @param {string} message */
function tell(message) {
  postMessage(JSON.parse(message));
}

/** @type {Promise<{ take(message: string): number | undefined }> | undefined} */
let debuggerModule;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let nextTick;

/** @param {Input} input */
async function take(input) {
  try {
    const delay = (await debuggerModule)?.take(JSON.stringify(input));
    clearTimeout(nextTick);
    if (delay !== undefined) nextTick = setTimeout(take, delay, { type: "tick" });
    if (input.type !== "tick") postMessage({ type: "done" });
  } catch (error) {
    const isTooDeep = error instanceof Error && ["RangeError", "InternalError"].includes(error.name);
    postMessage({ type: "fault", text: String(error), isTooDeep });
    close();
  }
}

/** The first message is the compiled module. @param {MessageEvent<WebAssembly.Module | Input>} event */
onmessage = ({ data }) => {
  if (data instanceof WebAssembly.Module) {
    debuggerModule = wasm_bindgen({ module_or_path: data }).then(() => new wasm_bindgen.Module());
  } else {
    take(data);
  }
};
