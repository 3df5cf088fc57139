import { problemAt } from '../../../dsl/origin.js';
import { asMap, type JsonMap } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Stack } from '../../contract/templates.js';
import { MAX_TEMPLATE_BYTES } from '../model/files.js';

const MAX_ENTRIES: Readonly<Record<string, number>> = { Resources: 500, Parameters: 200, Outputs: 200, Mappings: 200 };
const MAX_DESCRIPTION_BYTES = 1024;

/** Warns of each CloudFormation quota that one template, without its children, goes past. */
export function checkLimits(template: JsonMap, stack: Stack, context: EmitContext): void {
  const check = (section: string, what: string, count: number, limit: number, hint: string): void => {
    if (count <= limit) return;
    const message = `${stack.path.join('/') || stack.template} has ${count} ${what}, past CloudFormation's limit of ${limit}`;
    context.warn(problemAt(stack.originOf([section]), message, hint));
  };
  const nest = 'split it into nested stacks with t.nest(…)';
  for (const [section, limit] of Object.entries(MAX_ENTRIES)) {
    check(section, section.toLowerCase(), Object.keys(asMap(template[section])).length, limit, nest);
  }
  check('Resources', 'bytes (1 MB is the most)', Buffer.byteLength(JSON.stringify(template)), MAX_TEMPLATE_BYTES, nest);
  const description = typeof template.Description === 'string' ? template.Description : '';
  check('Description', 'bytes of description', Buffer.byteLength(description), MAX_DESCRIPTION_BYTES, 'shorten it');
}
