// Times `goto end` on the programs of the benchmark, in the page and with the release binary: the best of three each.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { ADDRESS, launch, shows } from "./visit.mjs";

const inProject = (/** @type {string} */ path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** @param {() => unknown} work */
async function seconds(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1e3;
}

const browser = await launch();
for (const name of ["countdown.imp", "collatz.imp", "primes.imp", "sieve.pp", "fibonacci.pp"]) {
  const file = inProject(`benches/programs/${name}`);
  let [native, inPage] = [Infinity, Infinity];
  for (let round = 0; round < 3; round += 1) {
    native = Math.min(native, await seconds(() => execFileSync(inProject("target/release/impdb"), [file, "--batch", "-x", "goto end"])));
    const page = await browser.newPage();
    await page.goto(`${ADDRESS}#program=${encodeURIComponent(readFileSync(file, "utf8"))}`);
    await shows(page, "step 0 of");
    const hasEnded = () => document.getElementById("summary")?.textContent?.includes("terminated");
    inPage = Math.min(inPage, await seconds(() => page.keyboard.press("G").then(() => page.waitForFunction(hasEnded, null, { polling: 10 }))));
    await page.close();
  }
  console.log(`${name.padEnd(14)} ${inPage.toFixed(2)} s, ${(inPage / native).toFixed(1)} × the native ${native.toFixed(2)} s`);
}
await browser.close();
