import { isIPv4 } from 'node:net';
import type { StackView } from '../../providers/contract/checks.js';
import type { Provider } from '../../providers/contract/provider.js';
import { error, warning } from '../../support/diagnostics.js';
import type { Diagnostic } from '../../support/errors.js';
import { asMap, descend } from '../../support/values.js';

const RANGE_KEY = /(cidr(block|ip|range)?|addressPrefix(es)?|(source|destination)Ranges)$/i;

/** Checks the values that mean the same on every provider. */
export function checkValues(view: StackView, provider: Provider): Diagnostic[] {
  return [...checkConstraints(view, provider), ...checkRanges(view)];
}

function checkConstraints({ stack }: StackView, provider: Provider): Diagnostic[] {
  const section = provider.dialect.keys.parameters;
  return Object.entries(asMap(stack.body[section])).flatMap(([name, declaration]) => {
    const info = provider.parameter(asMap(declaration));
    const at = (key: RegExp): string[] => [
      section,
      name,
      ...Object.keys(asMap(declaration)).filter((each) => key.test(each)),
    ];
    const diagnostics: Diagnostic[] = [];
    for (const measure of ['Value', 'Length'] as const) {
      const [least = -Infinity, most = Infinity] = [info[`min${measure}`], info[`max${measure}`]];
      const message = `no value fits ${name}: its min${measure} is ${least}, and its max${measure} ${most}`;
      if (least > most) diagnostics.push(error('invalid-value', at(new RegExp(`^max${measure}$`, 'i')), message));
    }
    if (!isBalanced(info.allowedPattern ?? '')) {
      diagnostics.push(warning('invalid-value', at(/pattern$/i), `the pattern of ${name} leaves a bracket open`));
    }
    return diagnostics;
  });
}

/** Only unbalanced brackets are checked, since each cloud's regular expressions differ from JavaScript's. */
function isBalanced(pattern: string): boolean {
  const bare = pattern.replace(/\\./g, '_').replace(/\[[^\]]*\]/g, '_');
  return !bare.includes('[') && bare.split('(').length === bare.split(')').length;
}

function checkRanges({ resources }: StackView): Diagnostic[] {
  return resources.flatMap(({ path: owner, body }) =>
    descend(body, owner, (_, value) => typeof value === 'string' && value.includes('/')).flatMap(([path, value]) => {
      const [, address, bits] = (typeof value === 'string' && /^([\d.]+)\/(\d+)$/.exec(value)) || [];
      if (address === undefined || (isIPv4(address) && Number(bits) <= 32)) return [];
      if (!RANGE_KEY.test(path.findLast((key) => !/^\d+$/.test(key)) ?? '')) return [];
      return [error('invalid-value', path, `'${value}' is not a range of addresses`, 'write it as 10.0.0.0/16')];
    }),
  );
}
