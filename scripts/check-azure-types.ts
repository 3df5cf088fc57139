// Checks the table of Azure types against `generator/resources.json` of Azure/azure-resource-manager-schemas.
// Usage: npx tsx scripts/check-azure-types.ts path/to/resources.json
import { readFileSync } from 'node:fs';
import { catalog } from '../src/providers/azure/model/catalog/index.js';

const [file] = process.argv.slice(2);
if (!file) throw new Error('give the path of resources.json');

const published = new Map<string, string[]>();
for (const [type, versions] of Object.entries<string[]>(JSON.parse(readFileSync(file, 'utf8')))) {
  published.set(type.toLowerCase(), [...(published.get(type.toLowerCase()) ?? []), ...versions]);
}

const types = catalog().types();
let wrong = 0;
for (const { type, apiVersion } of types) {
  const stable = (published.get(type.toLowerCase()) ?? []).filter((version) => /^[\d-]+$/.test(version));
  if (stable.includes(apiVersion)) continue;
  wrong++;
  console.error(
    `${type} has no stable version ${apiVersion}; the latest are: ${stable.slice(-5).join(', ') || 'none'}`,
  );
}
console.log(`${types.length - wrong} of ${types.length} types have a published, stable apiVersion`);
process.exitCode = wrong > 0 ? 1 : 0;
