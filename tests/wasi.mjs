// Runs a wasm32-wasip1 program. usage: node wasi.mjs PROGRAM [ARGUMENT...]

import { existsSync, readFileSync } from "node:fs";
import { WASI } from "node:wasi";

const args = process.argv.slice(2);
// The tuner reads the CPU's name, and writes its file.
const folders = ["/proc", "src/tuning/cores"].filter(existsSync);
const preopens = Object.fromEntries(folders.map((folder) => [folder, folder]));
const wasi = new WASI({ version: "preview1", args, env: process.env, preopens, returnOnExit: true });
const module = new WebAssembly.Module(readFileSync(args[0]));

// The benchmark's way to JavaScript's own numbers.
let operands;
const number = (address, len) => {
  const bytes = Buffer.from(new Uint8Array(instance.exports.memory.buffer, address, 8 * len));
  return BigInt(`0x${bytes.reverse().toString("hex")}`);
};
const bigint = {
  load(a, b, len, product) {
    operands = [number(a, len), number(b, len), 0n];
    return operands[0] * operands[1] === number(product, 2 * len);
  },
  // Reading and writing the array keeps the compiler from hoisting or dropping the product.
  repeat(count) {
    for (let i = 0; i < count; i++) operands[2] = operands[i & 1] * operands[~i & 1];
  },
};

// An older C library lacks some functions for threads, which no program here calls.
const env = new Proxy({}, {
  get: (_, name) => () => {
    throw new Error(`${name} is not linked`);
  },
});

const instance = new WebAssembly.Instance(module, { ...wasi.getImportObject(), bigint, env });
process.exitCode = wasi.start(instance);
