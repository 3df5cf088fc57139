import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { checkout } from '../helpers/project.js';

const types = join(checkout, 'dist/types');
const read = (file) => readFileSync(file, 'utf8').replace(/\/\*\*[\s\S]*?\*\//g, '');
const fileOf = (from, path) => join(dirname(from), path.replace(/\.js$/, '.d.ts'));
const namesIn = (list) =>
  list
    .split(',')
    .map((item) =>
      item
        .trim()
        .replace(/^type /, '')
        .split(' as '),
    )
    .filter(([name]) => name);

/** A declaration file's own declarations, and the names that it imports or passes on, each with its first home. */
function moduleOf(file) {
  const text = read(file);
  const declared = new Map();
  for (const statement of text.split(/^(?=export |declare |interface |type |import )/m)) {
    const [, exported, name] =
      /^(export )?(?:declare )?(?:interface|type|function|class|const) (\w+)/.exec(statement) ?? [];
    if (name) declared.set(name, { file, name, exported, text: (declared.get(name)?.text ?? '') + statement });
  }
  const links = [...text.matchAll(/^(import|export) (?:type )?\{([^}]*)\} from ['"](\.[^'"]+)['"]/gm)].flatMap(
    ([, verb, list, path]) =>
      namesIn(list).map(([name, alias = name]) => ({ verb, name, alias, file: fileOf(file, path) })),
  );
  const stars = [...text.matchAll(/^export (?:type )?\* from ['"]([^'"]+)['"]/gm)].map(([, path]) =>
    fileOf(file, path),
  );
  return { declared, links, stars };
}

const modules = new Map();
const load = (file) => modules.get(file) ?? modules.set(file, moduleOf(file)).get(file);

function lookUp(file, name) {
  const { declared, links, stars } = load(file);
  const link = links.find(({ alias }) => alias === name);
  return (
    declared.get(name) ?? (link ? lookUp(link.file, link.name) : stars.map((star) => lookUp(star, name)).find(Boolean))
  );
}

function exportsOf(file) {
  const { declared, links, stars } = load(file);
  const own = [...declared.values()].filter(({ exported }) => exported).map(({ name }) => name);
  return [
    ...own,
    ...links.filter(({ verb }) => verb === 'export').map(({ alias }) => alias),
    ...stars.flatMap(exportsOf),
  ];
}

const entries = ['index.d.ts', 'testing.d.ts'].map((name) => join(types, name));

it('exports every type that a public signature names', () => {
  const exported = new Set(entries.flatMap((entry) => exportsOf(entry).map((name) => lookUp(entry, name))));
  const reached = new Set(exported);
  // The builder's types are computed from many helper types, which no program needs to name.
  const isBuilder = ({ file }) => /\/types\/(typing|dsl\/types|providers\/\w+\/(model|dialect))\//.test(file);
  for (const declaration of reached) {
    if (isBuilder(declaration)) continue;
    for (const [word] of declaration.text.matchAll(/\b[A-Z]\w+/g)) {
      const found = lookUp(declaration.file, word);
      if (found?.exported && !isBuilder(found)) reached.add(found);
    }
  }
  expect(reached.size).toBeGreaterThan(60);
  const missing = [...reached].filter((each) => !exported.has(each));
  expect(missing.map(({ file, name }) => `${file.slice(types.length + 1)} ${name}`)).toEqual([]);
});

// Programs are written against these. A name may be added to the golden file, and never taken away.
it('exports the pinned names', async () => {
  const lines = entries.flatMap((entry) =>
    exportsOf(entry)
      .sort()
      .map((name) => `${entry.slice(types.length + 1, -5)} ${name}\n`),
  );
  await expect(lines.join('')).toMatchFileSnapshot('golden/public-names.txt');
});
