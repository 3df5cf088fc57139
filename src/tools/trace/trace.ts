import type { Compilation } from '../../compiler/compilation.js';
import { family } from '../../compiler/compose/composed.js';
import type { FinishedStack } from '../../compiler/emit/finished-stack.js';
import { foldKey } from '../../dsl/dialect/shape.js';
import type { LayerKind } from '../../dsl/origin.js';
import type { Write } from '../../dsl/tree/journal.js';
import { Expression } from '../../dsl/values/expression.js';
import type { StackView } from '../../providers/contract/checks.js';
import { partOf } from '../../providers/neutral/parts.js';
import { SparkleError } from '../../support/errors.js';
import { suggest } from '../../support/names.js';
import type { Json, Path } from '../../support/values.js';
import { MASK } from '../../values/secrets.js';
import { isSameKey, parsePath, pathText } from './paths.js';
import { SecretPlaces } from './secrets.js';
import { Sources } from './sources.js';

/** Every write to one scalar, expression or empty container, oldest first. */
export interface TracedValue {
  /** Such as `Child/Resources.Jobs.Properties.DelaySeconds`. */
  readonly path: string;
  readonly writes: readonly TracedWrite[];
}

/** One write to a value, with the definition and the line that made it. */
export interface TracedWrite {
  /** In the cloud's syntax. A secret is `****`, and a deletion has null. */
  readonly value: Json;
  readonly deleted?: true;
  /** The layer that wrote it. Wiring has the kind `nesting`, and the name of the stack that needed it. */
  readonly kind: LayerKind;
  readonly name: string;
  readonly pack: string;
  /** An absolute path. */
  readonly file: string | null;
  readonly line: number | null;
}

interface History {
  readonly view: StackView;
  readonly path: Path;
  readonly writes: Write[];
  /** The ways to name it: with its stacks in front, as `print` shows it, and by the names that code uses. */
  readonly names: readonly Path[];
}

/** The writes at or below a path, of a compile that was traced. */
export async function traceCompilation(compilation: Compilation, path: string = ''): Promise<TracedValue[]> {
  const { provider, root, emitted } = compilation;
  const checks = await partOf(provider, 'checks')();
  const views = family(checks.view(root, emitted));
  const printed = (stack: Path): Path =>
    stack.flatMap((id) => [provider.dialect.keys.resources, id, ...checks.childPath]);
  const all = views.flatMap((view) => historiesOf(view, printed(view.stack.path), provider.dialect.keys.resources));
  const wanted = parsePath(path);
  const chosen = choose(all, wanted, (a, b) => a === b) ?? choose(all, wanted, isSameKey);
  if (!chosen && wanted.length > 0) throw notWritten(path, wanted, all, views);

  const secrets = new SecretPlaces(root, provider);
  const sources = new Sources();
  const traced: TracedValue[] = [];
  for (const history of chosen ?? []) {
    const writes: TracedWrite[] = [];
    for (const write of history.writes) {
      const { kind, name, pack } = write.origin.layer;
      const statement = write.origin.place();
      const isSpelledOut = statement && kind !== 'nesting' && write.value !== undefined;
      const place = isSpelledOut ? await sources.ofKey(statement, write.path) : statement;
      writes.push({
        ...shownValue(write, history, secrets),
        kind,
        name,
        pack,
        file: place?.file ?? null,
        line: place?.line ?? null,
      });
    }
    traced.push({ path: pathText(history.view.stack.path, history.path), writes });
  }
  return traced;
}

function historiesOf(view: StackView, printed: Path, resources: string): History[] {
  const histories = new Map<string, History>();
  const inCode = new Map([...view.stack.keptNames].map(([name, kept]) => [kept, name]));
  for (const write of respelt((view.stack as FinishedStack).writes)) {
    const { path } = write;
    const key = JSON.stringify(path);
    const names = [view.stack.path, printed].map((start) => [...start, ...path]);
    const renamed = path[0] === resources ? inCode.get(path[1] ?? '') : undefined;
    names.push([...view.stack.pathInCode, ...(renamed ? path.with(1, renamed) : path)]);
    const history = histories.get(key) ?? { view, path, writes: [], names };
    history.writes.push(write);
    histories.set(key, history);
  }
  return [...histories.values()];
}

/** Nesting renames a passed value to the child's spelling. The trace shows its history under the new name. */
function respelt(writes: readonly Write[]): Write[] {
  const keyOf = ({ path }: Write): string => JSON.stringify(path.map(foldKey));
  const last = new Map<string, Write[]>();
  const result = new Set<Write>();
  for (const write of writes) {
    const earlier = last.get(keyOf(write)) ?? [];
    const [set, removal] = earlier.slice(-2);
    const isMove = removal?.value === undefined && removal?.origin === write.origin && set?.origin === write.origin;
    if (isMove && write.value !== undefined && String(removal.path) !== String(write.path)) {
      result.delete(removal);
      for (const each of earlier) Object.assign(each, { path: write.path });
      continue;
    }
    const copy = { ...write };
    last.set(keyOf(write), [...earlier, copy]);
    result.add(copy);
  }
  return [...result];
}

function choose(
  all: readonly History[],
  wanted: Path,
  isSame: (a: string, b?: string) => boolean,
): History[] | undefined {
  const chosen = all.filter(({ names, writes }) => {
    // A path may lead on into an expression, which was written whole.
    const isWhole = writes.some(({ value }) => value instanceof Expression);
    return names.some((name) =>
      wanted.every((key, index) => isSame(key, name[index]) || (isWhole && index >= name.length)),
    );
  });
  return chosen.length > 0 ? chosen : undefined;
}

function shownValue(
  write: Write,
  { view, writes }: History,
  secrets: SecretPlaces,
): Pick<TracedWrite, 'value' | 'deleted'> {
  const { path, value } = write;
  if (value === undefined) return { value: null, deleted: true };
  if (secrets.reveals(view.stack, path, value)) return { value: MASK };
  const isLeaf = typeof value !== 'object' || value instanceof Expression;
  const emitted = isLeaf && write === writes.at(-1) ? view.valueAt(path) : undefined;
  return { value: secrets.scrub(emitted ?? view.show(value, path)) };
}

function notWritten(text: string, wanted: Path, all: readonly History[], views: readonly StackView[]): SparkleError {
  const message = `nothing wrote '${text}'`;
  const isAdded = views.some(
    (view) =>
      view.stack.path.every((id, index) => isSameKey(id, wanted[index])) &&
      view.valueAt(wanted.slice(view.stack.path.length)) !== undefined,
  );
  if (isAdded) return new SparkleError({ message, hint: 'the provider fills it in when the template is emitted' });

  let names = all.flatMap((history) => history.names);
  for (const [index, key] of wanted.entries()) {
    const matching = names.filter((name) => isSameKey(key, name[index]));
    if (matching.length > 0) {
      names = matching;
      continue;
    }
    const elsewhere = all.find(
      ({ view, path }) => view.stack.path.length > 0 && wanted.every((each, at) => isSameKey(each, path[at])),
    );
    const hint = elsewhere
      ? `did you mean '${pathText(elsewhere.view.stack.path, elsewhere.path.slice(0, wanted.length))}'?`
      : suggest(
          key,
          names.flatMap((name) => name[index] ?? []),
        );
    return new SparkleError({ message: `${message}: there is no '${key}'`, hint });
  }
  return new SparkleError(message);
}
