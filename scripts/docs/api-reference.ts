// Makes the API reference from the public exports and their doc comments.
import { relative } from 'node:path';
import { packagePath } from '../../src/files/package-root.js';
import { type Declaration, type DocComment, sourceModule } from '../source-module.js';
import { type Member, membersOf, signatureOf } from './signatures.js';

export const API_FOLDER = 'docs/reference/api';

const GENERATED = '<!-- Generated from the doc comments by `npm run docs`. Edit those, and not this page. -->';

interface Page {
  readonly file: string;
  readonly title: string;
  readonly summary: string;
  readonly entries: readonly Declaration[];
}

function pages(): Page[] {
  const exportsOf = (file: string): Declaration[] => sourceModule(packagePath('src', file)).exports();
  const [templates, stacks] = [exportsOf('typing/index.ts'), exportsOf('stacks/api.ts')];
  const listed = new Set([...templates, ...stacks].map(({ name }) => name));
  const providers = sourceModule(packagePath('src/typing/providers.ts'));
  const functions = [...providers.text.matchAll(/functions: (\w+Functions)\b/g)].flatMap(
    ([, name]) => providers.find(name as string) ?? [],
  );
  return [
    {
      file: 'templates.md',
      title: 'Writing templates',
      summary: "`template`, `component`, `dynamic` and `registry` from `'sparkleformation'`, and the helpers of `t`.",
      entries: templates,
    },
    {
      file: 'functions.md',
      title: "Each provider's functions",
      summary: 'What `t.fn` holds for each provider. These types are not exported by name.',
      entries: functions,
    },
    {
      file: 'tools.md',
      title: 'Compiling and checking',
      summary: "`compile`, `validate`, `lint`, `trace`, `graph` and the other tools, from `'sparkleformation'`.",
      entries: exportsOf('index.ts').filter(({ name }) => !listed.has(name)),
    },
    {
      file: 'stacks.md',
      title: 'Running stacks',
      summary: "`openStacks` from `'sparkleformation'`, with the types of plans, results and the configuration.",
      entries: stacks,
    },
    {
      file: 'testing.md',
      title: 'Testing templates',
      summary: "The assertions in `'sparkleformation/testing'`.",
      entries: exportsOf('testing.ts'),
    },
  ];
}

/** The text of each page, by its path in the repository. */
export function apiReference(): Record<string, string> {
  const all = pages().map((page) => ({ ...page, entries: sorted(page.entries) }));
  const names = new Set(all.flatMap(({ entries }) => entries.map(({ name }) => name)));
  const index = all.flatMap(({ file, title, summary, entries }) => [
    `## [${title}](${file})`,
    summary,
    entries
      .map((entry) => `[\`${entry.name}\`](${file}#${headingOf(entry).toLowerCase().replace(' ', '-')})`)
      .join(',\n'),
  ]);
  const text = (title: string, parts: readonly string[]): string =>
    `${[`# ${title}`, GENERATED, ...parts].filter(Boolean).join('\n\n')}\n`;
  return Object.fromEntries([
    [`${API_FOLDER}/README.md`, text('API reference', index)],
    ...all.map(({ file, title, summary, entries }) => [
      `${API_FOLDER}/${file}`,
      text(`API: ${title}`, [
        `${summary} The [index](README.md) lists every name.`,
        ...entries.flatMap((entry) => section(entry, (name) => names.has(name))),
      ]),
    ]),
  ]);
}

function isType({ node }: Declaration): boolean {
  return node.type === 'TSInterfaceDeclaration' || node.type === 'TSTypeAliasDeclaration';
}

/** Functions and classes come first, and then types. Each group is in alphabetical order. */
function sorted(entries: readonly Declaration[]): Declaration[] {
  const unique = [...new Map(entries.map((entry) => [entry.name, entry])).values()];
  return unique.sort((a, b) => Number(isType(a)) - Number(isType(b)) || a.name.localeCompare(b.name, 'en'));
}

/** It includes the kind, since `template` and `Template` would otherwise share an anchor. */
function headingOf(entry: Declaration): string {
  return `${isType(entry) ? 'type' : entry.node.type === 'ClassDeclaration' ? 'class' : 'function'} ${entry.name}`;
}

function section(entry: Declaration, hasEntry: (name: string) => boolean): string[] {
  const members = membersOf(entry, hasEntry);
  const needsHeading = ({ isMethod, doc }: Member): boolean => isMethod || doc.examples.length > 0;
  // The path is not a link, since the package ships these pages without the source.
  const source = relative(packagePath(), entry.module.file).replaceAll('\\', '/');
  return [
    `## ${headingOf(entry)}`,
    ...described(entry.doc, signatureOf(entry)),
    `Declared in \`${source}\`.`,
    table(members.filter((member) => !needsHeading(member))),
    ...members
      .filter(needsHeading)
      .flatMap(({ name, isMethod, signatures, doc }) => [
        `### ${entry.name}.${name}`,
        ...described(doc, `${isMethod ? '' : `${name}: `}${signatures.join('\n')}`),
      ]),
  ];
}

function described({ text, examples }: DocComment, signature: string): string[] {
  return [text, code(signature), ...examples.flatMap((example) => ['Example:', code(example)])];
}

/** These blocks are fragments, so they are not marked `ts`, which would have them type-checked as whole files. */
function code(text: string): string {
  return `\`\`\`typescript\n${text}\n\`\`\``;
}

function table(members: readonly Member[]): string {
  const rows = members.map(({ name, isOptional, signatures, doc }) => {
    const cells = [inlineCode(`${name}${isOptional ? '?' : ''}`), inlineCode(signatures.join()), doc.text];
    return `| ${cells.map((cell) => cell.replace(/\s+/g, ' ').replaceAll('|', '\\|')).join(' | ')} |`;
  });
  return rows.length === 0 ? '' : ['| Property | Type | Description |', '|---|---|---|', ...rows].join('\n');
}

function inlineCode(text: string): string {
  return text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``;
}
