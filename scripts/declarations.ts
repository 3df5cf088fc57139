// Writes the package's type declarations to dist/types, or to the folder that is given.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { packagePath } from '../src/files/package-root.js';

const ENTRIES = ['index', 'testing'];
const GENERATED = ['providers/aws/model/catalog/generated', 'providers/azure/model/catalog/generated'];

function emit(scratch: string): string {
  const emitted = join(scratch, 'emitted');
  const project = {
    extends: packagePath('tsconfig.json'),
    compilerOptions: {
      declaration: true,
      emitDeclarationOnly: true,
      noCheck: true,
      rootDir: packagePath('src'),
      outDir: emitted,
    },
    include: [],
    files: ENTRIES.map((entry) => packagePath('src', `${entry}.ts`)),
  };
  writeFileSync(join(scratch, 'tsconfig.json'), JSON.stringify(project));
  execFileSync(process.execPath, [packagePath('node_modules/typescript/bin/tsc'), '-p', scratch], { stdio: 'inherit' });
  // tsc does not copy declarations that it is given.
  for (const folder of GENERATED) cpSync(packagePath('src', folder), join(emitted, folder), { recursive: true });
  return emitted;
}

/** Copies only what the entries' types reach, which leaves out most of the implementation. */
function copyReached(from: string, to: string): void {
  rmSync(to, { recursive: true, force: true });
  const reached = new Set(ENTRIES.map((entry) => `${entry}.d.ts`));
  for (const file of reached) {
    const text = readFileSync(join(from, file), 'utf8');
    mkdirSync(dirname(join(to, file)), { recursive: true });
    writeFileSync(join(to, file), text);
    for (const [, path] of text
      .replace(/\/\*\*[\s\S]*?\*\//g, '')
      .matchAll(/(?:from |import ?\(?)['"](\.[^'"]*)\.js['"]/g)) {
      reached.add(join(dirname(file), `${path}.d.ts`));
    }
  }
}

// The scratch folder is inside the package, so that tsc finds node_modules from it.
mkdirSync(packagePath('dist'), { recursive: true });
const scratch = mkdtempSync(packagePath('dist', 'declarations-'));
try {
  copyReached(emit(scratch), resolve(process.argv[2] ?? packagePath('dist/types')));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
