// `npm run docs`: rewrites the generated pages, and the output that the README and the tutorial show.
// It runs the built command, so build first. With `--references`, it leaves the README and the tutorial alone.
import { packagePath } from '../../src/files/package-root.js';
import { writeAtomically } from '../../src/files/write.js';
import { apiReference } from './api-reference.js';
import { commandReference } from './command-reference.js';
import { followPage, WALKTHROUGHS } from './walkthrough.js';

function save(files: Record<string, string>): void {
  for (const [path, text] of Object.entries(files)) writeAtomically(packagePath(path), text);
}

save({ 'docs/reference/commands.md': await commandReference(), ...apiReference() });
if (!process.argv.includes('--references')) for (const page of WALKTHROUGHS) save(followPage(page));
