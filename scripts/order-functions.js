// Trunk runs this after a release build. It puts functions that are alike side by side in the wasm file, because gzip
// finds a repeat only within 32 KB. wasm-opt does the moving: it is given names that sort in the order wanted.
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Functions are compared by the runs of this many bytes that they share. */
const RUN = 6;
/** A run in more functions than this is always near. */
const COMMON = 300;
const WINDOW = 24_000;
const CODE_SECTION = 10;

function functionBodies(wasm) {
  let at = 8;
  const number = () => {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      value |= (wasm[at] & 0x7f) << shift;
      if (wasm[at++] < 0x80) return value;
    }
  };
  const sized = () => {
    const size = number();
    return wasm.subarray(at, (at += size));
  };
  while (wasm[at++] !== CODE_SECTION) sized();
  number();
  return Array.from({ length: number() }, sized);
}

/** For each function, the runs that it shares with a few others. */
function sharedRuns(bodies) {
  const runs = new Map();
  bodies.forEach((body, index) => {
    for (let at = 0; at + RUN <= body.length; at++) {
      const bytes = body.readUIntLE(at, RUN);
      if (!runs.has(bytes)) runs.set(bytes, []);
      if (runs.get(bytes).at(-1) !== index) runs.get(bytes).push(index);
    }
  });
  const shared = bodies.map(() => []);
  for (const holders of runs.values()) {
    const run = { holders, weight: 1 / Math.sqrt(holders.length), inWindow: 0 };
    if (holders.length > 1 && holders.length <= COMMON) holders.forEach((index) => shared[index].push(run));
  }
  return shared;
}

/** Always takes next the function that has the largest share of its runs in the window already. */
function order(bodies) {
  const shared = sharedRuns(bodies);
  const totals = shared.map((runs) => runs.reduce((sum, run) => sum + run.weight, 1));
  const scores = new Float64Array(bodies.length);
  let [filled, oldest] = [0, 0];
  const slide = (index, step) => {
    filled += step * bodies[index].length;
    for (const run of shared[index]) {
      run.inWindow += step;
      if (run.inWindow === Math.max(step, 0)) for (const holder of run.holders) scores[holder] += (step * run.weight) / totals[holder];
    }
  };
  const taken = [];
  while (taken.length < bodies.length) {
    let best = 0;
    for (let index = 1; index < scores.length; index++) if (scores[index] > scores[best]) best = index;
    taken.push(best);
    scores[best] = -Infinity;
    slide(best, 1);
    while (filled > WINDOW && oldest < taken.length - 1) slide(taken[oldest++], -1);
  }
  return taken;
}

function nameSection(taken, imported) {
  const number = (value) => (value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...number(value >> 7)]);
  const sized = (bytes) => [...number(bytes.length), ...bytes];
  const names = [];
  taken.forEach((index, rank) => (names[index] = [...number(imported + index), ...sized(Buffer.from(`f${1e6 + rank}`))]));
  return Buffer.from([0, ...sized([...sized(Buffer.from("name")), 1, ...sized([...number(names.length), ...names.flat()])])]);
}

if (process.env.TRUNK_PROFILE === "release") {
  const folder = process.env.TRUNK_STAGING_DIR;
  const file = join(folder, readdirSync(folder).find((name) => name.endsWith(".wasm")));
  const wasm = readFileSync(file);
  const imported = WebAssembly.Module.imports(new WebAssembly.Module(wasm)).filter(({ kind }) => kind === "function").length;
  writeFileSync(file, Buffer.concat([wasm, nameSection(order(functionBodies(wasm)), imported)]));
  const features = ["--enable-bulk-memory", "--enable-simd", "--enable-nontrapping-float-to-int"];
  execFileSync("wasm-opt", [...features, "--reorder-functions-by-name", file, "-o", file], { stdio: "inherit" });
}
