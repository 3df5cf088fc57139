import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { followPage, WALKTHROUGHS } from '../../scripts/docs/walkthrough.js';
import { checkout } from '../helpers/project.js';

it.for(WALKTHROUGHS)('%s shows what its commands print, and the pictures that they draw (npm run docs)', (page) => {
  const files = followPage(page);
  expect(files[page]).toContain('$ sfn trace');
  for (const [path, text] of Object.entries(files)) expect(readFileSync(join(checkout, path), 'utf8')).toBe(text);
});

it('notices output that is wrong, and a command that fails', () => {
  const page = (command, output) => `\`\`\`yaml\n# a.txt\n\`\`\`\n\`\`\`console\n$ ${command}\n${output}\n\`\`\`\n`;
  expect(followPage('page', page('cat a.txt', 'stale')).page).toBe(page('cat a.txt', '# a.txt'));
  expect(() => followPage('page', page('sfn print absent', ''))).toThrow('exited with 1');
});
