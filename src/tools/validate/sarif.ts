import { relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isInside } from '../../files/listing.js';
import type { Place } from '../../support/errors.js';
import type { JsonMap } from '../../support/values.js';
import type { Finding } from './finding.js';

/**
 * Findings as a SARIF 2.1.0 log, which code hosts show on the lines of a pull request. Files are named from `root`.
 *
 * @example
 * writeFileSync('sfn.sarif', JSON.stringify(toSarif(await validateAll())));
 */
export function toSarif(findings: readonly Finding[], root: string = process.cwd()): JsonMap {
  const rules = [...new Set(findings.map(({ rule }) => rule))];
  const results = findings.map(({ severity, rule, message, hint, path, file, line, column, related = [] }) => {
    const location = {
      ...(file !== null && locationOf({ file, line: line ?? undefined, column }, root)),
      ...(path !== '' && { logicalLocations: [{ fullyQualifiedName: path }] }),
    };
    return {
      ruleId: rule,
      ruleIndex: rules.indexOf(rule),
      level: severity,
      message: { text: plainText(hint === undefined ? message : `${message}\n${hint}`) },
      locations: Object.keys(location).length > 0 ? [location] : [],
      relatedLocations: related.map((place, id) => ({ id, ...locationOf(place, root) })),
    };
  });
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver: { name: 'sfn', rules: rules.map((id) => ({ id })) } }, results }],
  };
}

/** SARIF reads `[text](target)` as a link. */
function plainText(text: string): string {
  return text.replace(/\[([^[\]]*)\]\(/g, '\\[$1\\](');
}

function locationOf({ file, line, column }: Place, root: string): JsonMap {
  const path = relative(root, file);
  const isOutside = !isInside(file, root);
  const uri = isOutside ? pathToFileURL(file).href : path.split(sep).map(encodeURIComponent).join('/');
  const region = { startLine: line ?? 1, ...(column !== undefined && { startColumn: column }) };
  return { physicalLocation: { artifactLocation: { uri }, region } };
}
