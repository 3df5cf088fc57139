import type { Diagnostic } from '../../../../support/errors.js';
import { dig, isMap, isWithin, own, type Path } from '../../../../support/values.js';
import { didYouMean, exceededLimits } from '../../../shared/check-helpers.js';
import { checkLimits } from '../../emit/limits.js';
import { isNative } from '../../model/keys.js';
import { pathKey, type TypedValue } from '../typed-values.js';
import type { Subject } from './index.js';

const UNKNOWN_PROPERTY = 'F3002';
const MISSING_PROPERTY = 'F3003';
const WRONG_TYPE = 'F3012';
const FARGATE_SIZE = 'E3047';
const BARE_VARIABLE = 'E1029';
const LIMITS = ['F0003', 'F0004', 'F0007', 'F0008', 'F0011', 'E1002'];
/** Advice that an author takes or leaves for the whole template. */
const ONCE_PER_TEMPLATE = ['W2001', 'W2010', 'W2508', 'W3010', 'W3011', 'W3045', 'W7001', 'W9002', 'W9010', 'W9013'];
/** Advice about a runtime or a type, which is the same for each resource that has it. */
const ONCE_PER_MESSAGE = ['W2531', 'W3696', 'W3697', 'W9009'];

/** The memory in MiB that Fargate has for each number of CPU units. */
const FARGATE_MEMORY: Readonly<Record<string, string>> = {
  256: '512, 1024 or 2048',
  512: '1024 to 4096, in steps of 1024',
  1024: '2048 to 8192, in steps of 1024',
  2048: '4096 to 16384, in steps of 1024',
  4096: '8192 to 30720, in steps of 1024',
  8192: '16384 to 61440, in steps of 4096',
  16384: '32768 to 122880, in steps of 8192',
};

/** Reports each of the validator's findings once, with the place and the remedy that it leaves out. */
export function enrichFindings(found: readonly Diagnostic[], { view, evaluatedTyped: typed }: Subject): Diagnostic[] {
  const limits = exceededLimits(view.stack, (stack, context) => checkLimits(view.template, stack, context));
  if (found.length === 0) return limits;
  const typedAt = new Map(typed.map((each) => [pathKey(each.path), each]));
  const distinct = new Map(found.map((each) => [JSON.stringify([each.severity, each.message, each.path]), each]));

  const kept = [...distinct.values()].flatMap((diagnostic): Diagnostic[] => {
    const { rule, path, message, hint } = diagnostic;
    if (limits.length > 0 && LIMITS.includes(rule)) return [];
    if (ONCE_PER_TEMPLATE.includes(rule)) return [{ ...diagnostic, group: rule }];
    if (ONCE_PER_MESSAGE.includes(rule)) return [{ ...diagnostic, group: message }];
    if (rule === WRONG_TYPE && /type '(array|object|string)'$/.test(message) && fitsCatalog(typedAt.get(pathKey(path))))
      return [
        { ...diagnostic, severity: 'warning', hint: 'the catalog allows this form, so it may still be accepted' },
      ];
    const choice = message.endsWith('(from extension)') && found.find((each) => isWrongChoice(each, path));
    if (choice) return [{ ...diagnostic, hint: `mend ${choice.path.at(-1)} first, which decides what is required` }];
    if (rule === FARGATE_SIZE) return [{ ...diagnostic, hint: fargateHint(message) }];
    if (
      rule === BARE_VARIABLE &&
      isInDefinition(path) &&
      dig(view.template, [...path.slice(0, 3), 'DefinitionSubstitutions'])
    )
      return [{ ...diagnostic, hint: 'give it a value under DefinitionSubstitutions' }];
    if (rule !== UNKNOWN_PROPERTY) return [diagnostic];
    const [key, fields] = [path.at(-1) ?? '', Object.keys(typedAt.get(pathKey(path.slice(0, -1)))?.fields ?? {})];
    if (!fields.includes(key)) return [{ ...diagnostic, hint: didYouMean(key, fields) ?? hint }];
    return [
      { ...diagnostic, severity: 'warning', hint: 'the catalog has it, so it may be new or no longer documented' },
    ];
  });
  const isMisspelt = ({ rule, path, message }: Diagnostic): boolean =>
    rule === MISSING_PROPERTY &&
    kept.some((other) => isWithin(other.path, path) && other.hint === `did you mean ${message.split(' ')[0]}?`);
  return [...limits, ...kept.filter((diagnostic) => !isMisspelt(diagnostic))];
}

/** The validator's own hint has the sizes of the smallest CPU, whichever is given. Another finding lists the CPUs. */
function fargateHint(message: string): string | undefined {
  const [, cpu, inVcpu] = /^Cpu '?([\d.]+) *(vcpu)?/i.exec(message) ?? [];
  const memory = own(FARGATE_MEMORY, String(Number(cpu) * (inVcpu ? 1024 : 1)));
  return memory && `with that Cpu, Memory is ${memory}`;
}

function isInDefinition([, , , property = '']: Path): boolean {
  return /^Definition(String)?$/.test(property);
}

function isWrongChoice({ rule, path }: Diagnostic, map: Path): boolean {
  return rule === 'W3030' && pathKey(path.slice(0, -1)) === pathKey(map);
}

/** Whether the catalog, which also has the forms that a type once took, expects a list, a map or text here. */
function fitsCatalog(typed: TypedValue | undefined): boolean {
  if (!typed || typed.isLoneItem) return false;
  const { value, kinds } = typed;
  return kinds.some((kind) => {
    if (typeof kind !== 'object')
      return kind === 'string' ? typeof value === 'string' : kind === 'json' && isMap(value) && !isNative(value);
    return 'list' in kind ? Array.isArray(value) : isMap(value) && !isNative(value);
  });
}
