import { project } from './project.js';
import { link, tsc } from './tsc.js';

/** The fenced code blocks of one language in a Markdown text. */
export const blocks = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\\n([\\s\\S]*?)^\`\`\``, 'gm'))].map(([, code]) => code);

/** The TypeScript samples of some pages, by file name. */
export const samplesOf = (pages) =>
  Object.fromEntries(
    pages.flatMap(({ page, text }) =>
      blocks(text, 'ts').map((code, index) => [`${page.replaceAll('/', '-')}-${index + 1}.ts`, code]),
    ),
  );

/** What the compiler says of the samples, which may import these packages of the checkout. */
export function checkSamples(samples, packages) {
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    target: 'es2023',
    noEmit: true,
    skipLibCheck: true,
    types: ['node'],
    // A linked pack then finds the library as an installed one would.
    preserveSymlinks: true,
  };
  const folder = project({
    ...samples,
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  link(folder, {
    sparkleformation: '.',
    vitest: 'node_modules/vitest',
    '@types/node': 'node_modules/@types/node',
    ...packages,
  });
  return tsc(folder);
}
