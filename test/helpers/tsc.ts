import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from './project.js';

/** Makes packages of this checkout importable from a scratch folder. */
export function link(folder, packages = { sparkleformation: '.' }) {
  mkdirSync(join(folder, 'node_modules/@types'), { recursive: true });
  for (const [name, path] of Object.entries(packages)) {
    const target = join(folder, 'node_modules', name);
    if (!existsSync(target)) symlinkSync(join(checkout, path), target);
  }
}

/** What the compiler says of a folder. It is empty if all is well. */
export function tsc(folder, ...args) {
  const { stdout, stderr, status } = spawnSync(join(checkout, 'node_modules/.bin/tsc'), args, {
    cwd: folder,
    encoding: 'utf8',
  });
  return stdout + stderr || (status === 0 ? '' : `tsc exited with ${status}`);
}
