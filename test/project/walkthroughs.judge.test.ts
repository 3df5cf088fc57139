import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { followPage, WALKTHROUGHS } from '../../scripts/docs/walkthrough.js';
import { checkout } from '../helpers/project.js';
import { blocks } from '../helpers/samples.js';

const read = (file) => readFileSync(join(checkout, file), 'utf8');

it.for(WALKTHROUGHS)('%s shows what its commands print, and the pictures that they draw (npm run docs)', (page) => {
  // As at the reader's terminal, one validator serves all the commands.
  vi.stubEnv('SFN_KEEP_VALIDATOR', '10');
  const files = followPage(page);
  expect(files[page]).toContain('DATA MAY BE LOST');
  for (const [path, text] of Object.entries(files)) expect(read(path)).toBe(text);
});

it("shows only lines of the sample as the README's application", () => {
  const [shown] = blocks(read('README.md'), 'ts');
  const sample = read('samples/api/sparkleformation/api.ts').split('\n');
  // The first two lines are the file's name and the imports, of which the README needs fewer.
  expect(sample).toEqual(expect.arrayContaining(shown.split('\n').slice(2)));
});

it('notices output that is wrong, and a command that fails', () => {
  const page = (command, output) => `\`\`\`yaml\n# a.txt\n\`\`\`\n\`\`\`console\n$ ${command}\n${output}\n\`\`\`\n`;
  expect(followPage('page', page('cat a.txt', 'stale')).page).toBe(page('cat a.txt', '# a.txt'));
  expect(() => followPage('page', page('sfn print absent', ''))).toThrow('exited with 1');
});
