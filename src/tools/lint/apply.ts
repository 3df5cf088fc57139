import { placeOfError } from '../../dsl/call-site.js';
import type { ReportOptions, Rule, RuleStack } from '../../dsl/definitions/rule.js';
import type { StackView } from '../../providers/contract/checks.js';
import type { Diagnostic } from '../../support/errors.js';
import { messageOf, SparkleError } from '../../support/errors.js';
import type { JsonMap, Path } from '../../support/values.js';
import { dig } from '../../support/values.js';
import { isSameKey, parsePath } from '../trace/paths.js';

/** Runs one rule on one stack. What the rule throws becomes a `SparkleError` at its own line. */
export async function applyRule(rule: Rule, view: StackView, provider: string): Promise<Diagnostic[]> {
  const diagnostics: Diagnostic[] = [];
  const reporter =
    (base: Path) =>
    (message: string, { at = [], hint = rule.description }: ReportOptions = {}): void => {
      const keys = typeof at === 'string' ? parsePath(at) : at.map(String);
      diagnostics.push({
        severity: rule.severity,
        rule: rule.name,
        message: String(message),
        path: spelled(view, base, keys),
        hint,
      });
    };
  const stack: RuleStack = {
    name: view.stack.template,
    path: view.stack.path.join('/'),
    provider,
    template: frozenCopy(view.template),
    resources: (...types) =>
      view.resources
        .filter(({ type }) => types.length === 0 || types.some((wanted) => wanted.toLowerCase() === type.toLowerCase()))
        .map(({ name, type, path, body, properties }) => ({
          name,
          type,
          body: frozenCopy(body),
          properties: frozenCopy(properties),
          report: reporter(path),
        })),
    report: reporter([]),
  };
  try {
    await rule.check(stack);
    return diagnostics;
  } catch (error) {
    const message = `the rule '${rule.name}' failed on the template ${stack.name}: ${messageOf(error)}`;
    throw new SparkleError({ message, place: placeOfError(error) ?? rule.place() }, { cause: error });
  }
}

/** Gives the keys that a rule names the spelling that they have in the template. */
function spelled({ stack }: StackView, base: Path, keys: Path): Path {
  const path = [...base];
  for (const typed of keys) {
    const known = Object.keys(Object(dig(stack.body, path)));
    path.push(known.includes(typed) ? typed : (known.find((key) => isSameKey(key, typed)) ?? typed));
  }
  return path;
}

const copies = new WeakMap<JsonMap, JsonMap>();

/** One rule must not change what the next one sees. */
function frozenCopy(map: JsonMap): JsonMap {
  const copy: JsonMap = copies.get(map) ?? JSON.parse(JSON.stringify(map), (_, value) => Object.freeze(value));
  copies.set(map, copy);
  return copy;
}
