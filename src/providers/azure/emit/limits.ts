import { problemAt } from '../../../dsl/origin.js';
import { asMap, isMap, type Json, type JsonMap, type Path } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Stack } from '../../contract/templates.js';
import { isExpression } from '../model/expression/index.js';
import { field, inlineTemplate, isDeployment, resourcesOf } from '../model/keys.js';

const MAX_ENTRIES: Readonly<Record<string, number>> = { parameters: 256, variables: 512, outputs: 64 };
const MAX_RESOURCES = 800;
const MAX_EXPRESSION = 24_576;
const MEGABYTE = 1024 * 1024;

/** Warns of each of ARM's limits that a template goes past. `resources` are its own, by logical name. */
export function checkLimits(template: JsonMap, resources: JsonMap, stack: Stack, context: EmitContext): void {
  const name = stack.path.join('/') || stack.template;
  const check = (at: Path, who: string, count: number, what: string, limit: number, hint: string): void => {
    if (count <= limit) return;
    context.warn(problemAt(stack.originOf(at), `${who} has ${count} ${what}, past ARM's limit of ${limit}`, hint));
  };
  const nest = 'split it into nested stacks with t.nest(…)';
  for (const [section, limit] of Object.entries(MAX_ENTRIES)) {
    check([section], name, Object.keys(asMap(field(template, section))).length, section, limit, nest);
  }
  check(['resources'], name, countResources(template), 'resources', MAX_RESOURCES, nest);

  const apart = 'nested stacks are sent inline, so split it into stacks of their own, joined with --apply-stack';
  const bytes = sizeOf(template);
  if (stack.path.length === 0) check(['resources'], name, bytes, 'bytes (4 MB is the most)', 4 * MEGABYTE, apart);
  for (const [id, resource] of bytes > MEGABYTE ? Object.entries(resources) : []) {
    // A child counts as a template, and not as a resource.
    if (isDeployment(resource)) continue;
    const hint = 'move its data out of the template';
    check(['resources', id], `the resource ${id}`, sizeOf(resource), 'bytes (1 MB is the most)', MEGABYTE, hint);
  }
  if (bytes <= MAX_EXPRESSION) return;
  for (const section of ['variables', 'resources', 'outputs']) {
    for (const [id, value] of Object.entries(section === 'resources' ? resources : asMap(field(template, section)))) {
      if (section === 'resources' && stack.children.has(id)) continue;
      const hint = 'put long text in a variable, and refer to that';
      check([section, id], `an expression in ${id}`, longestExpression(value), 'characters', MAX_EXPRESSION, hint);
    }
  }
}

/** Copies count where their number is written out. */
function countResources(holder: JsonMap): number {
  return resourcesOf(holder).reduce((sum, { resource }) => {
    const copies = field(resource, 'copy', 'count');
    const each = 1 + (inlineTemplate(resource) ? 0 : countResources(resource));
    return sum + each * (typeof copies === 'number' ? copies : 1);
  }, 0);
}

function sizeOf(value: Json): number {
  return Buffer.byteLength(JSON.stringify(value));
}

function longestExpression(value: Json): number {
  if (isExpression(value)) return value.length;
  const parts = Array.isArray(value) ? value : isMap(value) ? Object.values(value) : [];
  return parts.reduce<number>((longest, part) => Math.max(longest, longestExpression(part)), 0);
}
