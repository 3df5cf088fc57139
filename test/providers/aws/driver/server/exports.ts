// Exports and their importers.
import type { Cloud } from './cloud.js';
import { invalid } from './wire.js';

const live = (cloud: Cloud) => cloud.stacks.filter(({ status }) => status !== 'DELETE_COMPLETE');

export const exportValue = (cloud: Cloud, name: string) =>
  live(cloud).flatMap(({ exports = {} }) => exports[name] ?? [])[0];

const importersOf = (cloud: Cloud, name: string) =>
  live(cloud)
    .filter(({ imported }) => imported?.has(name))
    .map((stack) => stack.name);

/** Why a stack cannot go from its exports to these, if it cannot. */
export function exportConflict(cloud: Cloud, stack, next = {}) {
  for (const [name, value] of Object.entries(stack.exports ?? {})) {
    const importers = importersOf(cloud, name);
    if (importers.length === 0 || next[name] === value) continue;
    return `Export ${name} cannot be ${name in next ? 'updated' : 'deleted'} as it is in use by ${importers.join(', ')}`;
  }
  for (const name of Object.keys(next)) {
    const owner = live(cloud).find((other) => other !== stack && other.exports?.[name] !== undefined);
    if (owner) return `Export with name ${name} is already exported by stack ${owner.name}`;
  }
}

export const exportActions = (cloud: Cloud, page) => ({
  ListExports({ NextToken }) {
    const all = live(cloud).flatMap(({ id: ExportingStackId, exports = {} }) =>
      Object.entries(exports).map(([Name, Value]) => ({ ExportingStackId, Name, Value })),
    );
    return page('Exports', all, NextToken);
  },
  ListImports({ ExportName, NextToken }) {
    if (exportValue(cloud, ExportName) === undefined) throw invalid(`Export '${ExportName}' does not exist.`);
    const importers = importersOf(cloud, ExportName);
    if (importers.length === 0) throw invalid(`Export '${ExportName}' is not imported by any stack.`);
    return page('Imports', importers, NextToken);
  },
});
