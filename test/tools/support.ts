import { basename } from 'node:path';
import type { Finding } from '../../src/tools/api.js';
import { project, templateFile } from '../helpers/project.js';

/** Options for a project whose own pack holds these files. A name that starts with `/` is from its top. */
export const within = (files: Record<string, string | Buffer>) => ({
  baseDirectory: project(
    Object.fromEntries(
      Object.entries(files).map(([name, text]) => [
        name.startsWith('/') ? name.slice(1) : `sparkleformation/${name}`,
        text,
      ]),
    ),
  ),
});

export const on = (provider: string, body: string) => templateFile(body, `{ provider: '${provider}' }`);

/** Each finding as `severity rule file:line`. */
export const brief = (findings: readonly Finding[]) =>
  findings.map(({ severity, rule, file, line }) => `${severity} ${rule} ${file && basename(file)}:${line}`);

export const ruleFile = (code: string) => `import { rule } from 'sparkleformation';\n${code}\n`;
