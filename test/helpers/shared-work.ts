// Lets the tests of one process share work that a single command does only once or twice. No result changes.
import crypto from 'node:crypto';
import { createRequire, syncBuiltinESMExports } from 'node:module';

// When the product is the first to load esbuild, it starts an esbuild process for each file that it compiles.
// Loaded first, esbuild keeps one running.
createRequire(import.meta.url)('esbuild');

// Each plan of a local stack hashes its secrets again, and scrypt is slow on purpose. This file runs once for each
// test file, so the real function is kept on its replacement.
const real = crypto.scryptSync.real ?? crypto.scryptSync;
const hashes = new Map<string, Buffer>();
function remembering(...args) {
  const key = JSON.stringify(args);
  if (!hashes.has(key)) hashes.set(key, real(...args));
  return Buffer.from(hashes.get(key));
}
crypto.scryptSync = Object.assign(remembering, { real });
syncBuiltinESMExports();
