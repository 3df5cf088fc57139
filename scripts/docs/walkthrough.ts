// Follows a page as its reader would, in an empty folder, and gives the page with the output that really came.
//
// - A code block whose first line is a comment with only a path, such as `// sparkleformation/shop.ts`, is saved there.
// - In a `console` block, each `$ ` line is run, and the lines below it are replaced with what it printed.
// - `<!-- run: COMMAND -->` runs a command that the page does not show.
// - A command must succeed, unless its line ends in `# exits with N`.
// - `<!-- picture: FILE as PATH -->` takes a file that a command wrote as the repository's file at that path.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../../src/files/package-root.js';
import { writeAtomically } from '../../src/files/write.js';

export const WALKTHROUGHS = ['README.md', 'docs/tutorial.md'];

const STEP = /^```(\w+)\n([\s\S]*?)^```|^<!-- (run|picture): (.*) -->/gm;
/** The end of a name that a rehearsal generates differs in every run, so pages show a fixed one. */
const RANDOM_SUFFIX = /(?<=[a-z]-)[A-Z0-9]{12}\b/g;
const FILE_NAME = /^(?:\/\/|#) ([\w./-]+)\n/;

/** The page and its pictures as they should be, by their paths in the repository. It runs the built `sfn`. */
export function followPage(page: string, text = readFileSync(packagePath(page), 'utf8')): Record<string, string> {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'sfn-docs-')));
  const folder = join(scratch, 'shop');
  const pictures: Record<string, string> = {};
  const step = (whole: string, language?: string, code = '', directive?: string, argument = ''): string => {
    if (language === 'console') {
      const commands = code.match(/(?<=^\$ ).*/gm) ?? [];
      return `\`\`\`console\n${commands.map((command) => `$ ${command}\n${run(command, folder)}`).join('')}\`\`\``;
    }
    const name = FILE_NAME.exec(code)?.[1];
    if (name) writeAtomically(join(folder, name), code);
    if (directive === 'run') run(argument, folder);
    if (directive === 'picture') {
      const [file = '', path = ''] = argument.split(' as ');
      pictures[path] = readFileSync(join(folder, file), 'utf8');
    }
    return whole;
  };
  try {
    mkdirSync(folder);
    return { [page]: text.replace(STEP, step), ...pictures };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function run(command: string, folder: string): string {
  const script = `sfn() { "$SFN_NODE" "$SFN_ENTRY" "$@"; }\nexec 2>&1\n${command}`;
  const { status, stdout } = spawnSync('sh', ['-c', script], {
    cwd: folder,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, NO_COLOR: '1', SFN_NODE: process.execPath, SFN_ENTRY: packagePath('dist/cli/sfn.cjs') },
  });
  const expected = Number(/# exits with (\d+)$/.exec(command)?.[1] ?? 0);
  if (status !== expected) throw new Error(`'${command}' exited with ${status}, and not ${expected}:\n${stdout}`);
  return stdout.replace(RANDOM_SUFFIX, 'A1B2C3D4E5F6');
}
