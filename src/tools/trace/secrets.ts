import type { FinishedStack } from '../../compiler/emit/finished-stack.js';
import { foldKey } from '../../dsl/dialect/shape.js';
import { Expression } from '../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../dsl/values/value.js';
import type { Provider } from '../../providers/contract/provider.js';
import type { Stack } from '../../providers/contract/templates.js';
import { addTo } from '../../support/groups.js';
import { asMap, dig, isMap, type Path, put } from '../../support/values.js';
import { Secrets } from '../../values/secrets.js';

/** The keys of a parameter's declaration that reveal its value. */
const REVEALING = ['default', 'defaultvalue', 'allowedvalues', 'enum'];
/** A shorter secret is masked only where it is quoted, as it would match parts of ordinary words. */
const SHORT = 4;

/** Where a compilation holds the defaults and values of secret parameters, and what they are. */
export class SecretPlaces {
  private readonly texts = new Secrets(undefined, SHORT);
  private readonly paths = new Map<Stack, Path[]>();

  constructor(root: FinishedStack, provider: Provider) {
    const { keys } = provider.dialect;
    const visit = (stack: FinishedStack, parent?: FinishedStack): void => {
      const handing = [keys.resources, stack.path.at(-1) ?? '', ...provider.nesting.parametersPath];
      for (const [name, declaration] of declarationsEver(stack, keys.parameters)) {
        if (!provider.parameter(declaration).secret) continue;
        for (const key of REVEALING) this.add(stack, [keys.parameters, name, key]);
        if (parent) this.add(parent, [...handing, name]);
      }
      for (const child of stack.children.values()) visit(child, stack);
    };
    visit(root);
  }

  /** Whether the value at this path is a secret, or a part of one. */
  covers(stack: Stack, path: Path): boolean {
    return (this.paths.get(stack) ?? []).some((secret) => startsWith(path, secret));
  }

  /** Whether this value at this path reveals a secret. A bare reference to a secret does not. */
  reveals(stack: Stack, path: Path, value: Value): boolean {
    const isReference = value instanceof Expression && ['ref', 'attr', 'stackOutput'].includes(value.term.kind);
    return !isReference && this.covers(stack, path);
  }

  /** A text or a value with every secret in it masked. Source code shows no flow, so it is searched. */
  scrub<T>(value: T): T {
    return this.texts.hide(value);
  }

  private add(stack: FinishedStack, path: Path): void {
    addTo(this.paths, stack, path);
    const holder = asMap(dig(stack.body, path.slice(0, -1)));
    const values = [
      ...Object.entries(holder).flatMap(([key, value]) => (startsWith([key], path.slice(-1)) ? [value] : [])),
      ...stack.writes.flatMap((write) => (startsWith(write.path, path) ? [write.value ?? null] : [])),
    ];
    this.texts.add(values.flatMap(textsIn));
  }
}

function startsWith(path: Path, start: Path): boolean {
  return start.every((key, index) => foldKey(path[index] ?? '') === foldKey(key));
}

function textsIn(value: Value): string[] {
  if (typeof value === 'string' || typeof value === 'number') return [String(value)];
  return Array.isArray(value) || isMap(value) ? Object.values(value).flatMap(textsIn) : [];
}

/** Reads earlier writes as well, since a later layer may have removed a secret or made it public. */
function* declarationsEver(stack: FinishedStack, section: string): Generator<[string, ValueMap]> {
  for (const [name, declaration] of Object.entries(asMap(stack.body[section]))) yield [name, asMap(declaration)];
  for (const { path, value } of stack.writes) {
    const [first, name = '', key = ''] = path;
    if (first !== section || path.length !== 3 || value === undefined) continue;
    const declaration: ValueMap = {};
    put(declaration, key, value);
    yield [name, declaration];
  }
}
