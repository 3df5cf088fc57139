// Follows a page as its reader would, in an empty folder, and gives the page with the output that really came.
//
// - A code block whose first line is a comment with only a path, such as `// sparkleformation/shop.ts`, is saved there.
// - In a `console` block, each `$ ` line is run, and the lines below it are replaced with what it printed.
// - `<!-- run: COMMAND -->` runs a command that the page does not show. `edit FILE SCRIPT` changes a file with sed.
// - `<!-- sample: NAME -->` does what `sfn init --sample NAME` does, without installing packages from a registry.
// - A command must succeed, unless its line ends in `# exits with N`.
// - `<!-- picture: FILE as PATH -->` takes a file that a command wrote as the repository's file at that path.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packagePath } from '../../src/files/package-root.js';
import { writeAtomically } from '../../src/files/write.js';

export const WALKTHROUGHS = ['README.md', 'docs/tutorial.md'];

const STEP = /^```(\w+)\n([\s\S]*?)^```|^<!-- (run|sample|picture): (.*) -->/gm;
/** The end of a name that a rehearsal generates differs in every run, so pages show fixed ones. */
const RANDOM_SUFFIX = /(?<=[a-z]-)[A-Z0-9]{12}\b/g;
const FIXED_SUFFIXES = ['A1B2C3D4E5F6', 'G7H8I9J0K1L2', 'M3N4O5P6Q7R8'];
const FILE_NAME = /^(?:\/\/|#) ([\w./-]+)\n/;
const SHELL_FUNCTIONS = `
sfn() { "$SFN_NODE" "$SFN_ENTRY" "$@"; }
sample() { "$SFN_NODE" -e "import(process.env.SFN_LIBRARY).then(({ init }) => init('.', { sample: '$1' }))"; }
edit() { edited=$(sed "$2" "$1") && printf '%s\\n' "$edited" > "$1"; }`;

/** The page and its pictures as they should be, by their paths in the repository. It runs the built `sfn`. */
export function followPage(page: string, text = readFileSync(packagePath(page), 'utf8')): Record<string, string> {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'sfn-docs-')));
  const folder = join(scratch, 'shop');
  const pictures: Record<string, string> = {};
  const fixSuffixes = suffixFixer();
  const step = (whole: string, language?: string, code = '', directive?: string, argument = ''): string => {
    if (language === 'console') {
      const commands = code.match(/(?<=^\$ ).*/gm) ?? [];
      return `\`\`\`console\n${commands.map((command) => `$ ${command}\n${fixSuffixes(run(command, folder))}`).join('')}\`\`\``;
    }
    const name = FILE_NAME.exec(code)?.[1];
    if (name) writeAtomically(join(folder, name), code);
    if (directive === 'run') run(argument, folder);
    if (directive === 'sample') run(`sample ${argument}`, folder);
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

/** Names that differ stay different, so that a replaced resource is seen to get a new one. */
function suffixFixer(): (output: string) => string {
  const seen: string[] = [];
  return (output) =>
    output.replace(RANDOM_SUFFIX, (suffix) => {
      if (!seen.includes(suffix)) seen.push(suffix);
      const fixed = FIXED_SUFFIXES[seen.indexOf(suffix)];
      if (!fixed) throw new Error('the page shows more generated names than FIXED_SUFFIXES has: add one');
      return fixed;
    });
}

function run(command: string, folder: string): string {
  const script = `${SHELL_FUNCTIONS}\nexec 2>&1\n${command}`;
  const { status, stdout } = spawnSync('sh', ['-c', script], {
    cwd: folder,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
    env: {
      ...process.env,
      NO_COLOR: '1',
      SFN_NODE: process.execPath,
      SFN_ENTRY: packagePath('dist/cli/sfn.cjs'),
      SFN_LIBRARY: pathToFileURL(packagePath('dist/lib/index.js')).href,
    },
  });
  const expected = Number(/# exits with (\d+)$/.exec(command)?.[1] ?? 0);
  if (status !== expected) throw new Error(`'${command}' exited with ${status}, and not ${expected}:\n${stdout}`);
  return stdout;
}
