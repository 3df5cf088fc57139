import { DEFAULT_PROVIDER } from '../../dsl/definitions/definitions.js';
import type { Provider } from '../../providers/contract/provider.js';
import { partOf } from '../../providers/neutral/parts.js';
import { sampleFiles } from './samples.js';

export interface Starter {
  /** The npm package's name. */
  readonly name: string;
  readonly provider: Provider;
  readonly isPack: boolean;
  /** The application to start with, its packs, and what it adds to package.json. */
  readonly sample?: { readonly name: string; readonly packs: readonly string[]; readonly dependencies: object };
  /** This library's version, and where npm can get it. */
  readonly version: string;
  readonly source: string;
  /** The path from the project to the JSON Schema of its configuration. */
  readonly schema: string;
}

/** The files of a new project or pack, by path. */
export function starterFiles(starter: Starter): Record<string, string> {
  const { isPack, sample } = starter;
  return {
    'package.json': json(manifest(starter)),
    'tsconfig.json': json({
      compilerOptions: {
        target: 'es2023',
        module: 'nodenext',
        strict: true,
        skipLibCheck: true,
        noEmit: true,
        types: ['node'],
      },
      include: ['sparkleformation', ...(sample ? ['src'] : [])],
    }),
    '.gitignore': 'node_modules/\n.sfn-state/\n',
    '.sfn': [
      `# yaml-language-server: $schema=${starter.schema}`,
      'format_version: 1',
      ...stackSettings(starter),
      '',
    ].join('\n'),
    ...(sample ? sampleFiles(sample.name) : definitions(starter)),
    ...(isPack && { 'README.md': readme(starter.name) }),
  };
}

function definitions({ provider, isPack }: Starter): Record<string, string> {
  const option = provider.name === DEFAULT_PROVIDER ? '' : `{ provider: '${provider.name}' }, `;
  // A pack's templates are found by its users too, so its sample must not take a name as likely as `main`.
  const sample = sampleName(isPack);
  return {
    'sparkleformation/dynamics/store.ts': `import { dynamic } from 'sparkleformation';

export default dynamic('store', ${option}(t, name) => {
  const store = ${partOf(provider, 'starter')};
  t.tags(store, { stage: t.ref('stage') });
  return store;
});
`,
    [`sparkleformation/${sample}.ts`]: `import { template } from 'sparkleformation';
import store from './dynamics/store.js';

export default template('${sample}', ${option}(t) => {
  t.parameters.stage = { description: 'Deployment stage', default: 'dev', allowedValues: ['dev', 'prod'] };

  const assets = t.dynamic(store, 'assets');

  t.outputs.assetStore.value = t.ref(assets);
});
`,
  };
}

function stackSettings({ name: project, provider: { name, driver, rehearsal }, sample }: Starter): string[] {
  if (!driver && !rehearsal) return [];
  const local =
    '# Stacks are rehearsed on disk, and nothing is provisioned. Remove this line to use your cloud account.';
  return [
    ...(rehearsal && !sample ? [local, 'location: local'] : [`location: ${name}`]),
    '# A change that may delete stored data stops until --allow-data-loss names the resource.',
    'protect_data: true',
    ...(sample
      ? [
          `sparkle_pack: [${sample.packs.join(', ')}]`,
          'stacks:',
          `  ${sample.name}: { name: ${stackName(project, sample.name)} }`,
        ]
      : []),
  ];
}

/** It has the project's name, so that two projects in one account do not share a stack. It must start with a letter. */
function stackName(project: string, template: string): string {
  return /^[a-z]/.test(project) ? `${project}-${template}` : `${template}-${project}`;
}

export function sampleName(isPack: boolean): string {
  return isPack ? 'example' : 'main';
}

function manifest({ name, isPack, version, source, sample }: Starter): object {
  const published = {
    version: '0.1.0',
    keywords: ['sparkle-pack'],
    files: ['sparkleformation'],
    sparkleformation: { packs: [] },
    peerDependencies: { sparkleformation: `>=${version}` },
    peerDependenciesMeta: { sparkleformation: { optional: true } },
  };
  return {
    name,
    type: 'module',
    ...(isPack ? published : { private: true }),
    scripts: { check: 'tsc && sfn validate --all' },
    devDependencies: { '@types/node': '>=20', sparkleformation: source, typescript: '>=5.9', ...sample?.dependencies },
  };
}

function readme(name: string): string {
  return `# ${name}

A sparkleformation pack. Add it to your project:

\`\`\`sh
sfn add ${name}
\`\`\`

| Dynamic | Adds |
|---|---|
| \`store\` | An object store, tagged with the template's \`stage\` parameter |
`;
}

function json(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
