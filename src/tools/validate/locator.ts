import type { FinishedStack } from '../../compiler/emit/finished-stack.js';
import type { LayerKind, Origin } from '../../dsl/origin.js';
import { Expression } from '../../dsl/values/expression.js';
import { expressionsIn } from '../../dsl/values/walk.js';
import { packOfFile } from '../../packs/definition-source.js';
import type { Pack } from '../../packs/pack.js';
import type { Diagnostic, Place, Problem } from '../../support/errors.js';
import { asList, dig, isMap, type Path } from '../../support/values.js';
import { pathText } from '../trace/paths.js';
import type { SecretPlaces } from '../trace/secrets.js';
import { Sources } from '../trace/sources.js';
import { excerptOf, looksSensitive } from './excerpt.js';
import type { Finding } from './finding.js';

/** Finds the source line of a diagnostic or a problem. `secrets` is absent if the compile failed. */
export class Locator {
  private readonly sources = new Sources();

  constructor(
    private readonly packs: readonly Pack[],
    private readonly secrets?: SecretPlaces,
  ) {}

  /** `source` is the stack that the diagnostic's `wiredFrom` names. */
  async ofDiagnostic(diagnostic: Diagnostic, stack: FinishedStack, source?: FinishedStack): Promise<Finding> {
    const { severity, rule, message, hint, path, wiredFrom } = diagnostic;
    const origin = originAt(stack, path);
    const written = origin.place();
    const place = written && (await this.sources.ofKey(written, path));
    const { kind, name, pack } = origin.layer;
    const callers = callersOf(origin).filter(({ file, line }) => file !== written?.file || line !== written.line);
    const related = await Promise.all(callers.map((caller) => this.sources.ofKey(caller, path)));
    const wired = source && wiredFrom && originAt(source, wiredFrom.path).place();
    if (wired) related.unshift(await this.sources.ofKey(wired, wiredFrom.path));
    const finding = { severity, rule, message, path: pathText(stack.path, path), ...positionOf(place) };
    if (diagnostic.place) {
      // It is about a line of other code, such as a function's, which the template only leads to.
      const inCode = { ...finding, ...positionOf(diagnostic.place), hint, related: [...asList(place), ...related] };
      return this.finish(inCode, diagnostic.place);
    }
    return this.finish({ ...finding, kind, name, pack, hint, related }, place, this.secrets?.covers(stack, path));
  }

  async ofProblem(problem: Problem, severity: Finding['severity'], rule: string): Promise<Finding> {
    const { message, hint, related, context = '' } = problem;
    const word = subjectOf(message);
    const place = problem.place && word !== undefined ? await this.sources.ofWord(problem.place, word) : problem.place;
    const [, kind, name, named] = /^in (\w+) '(.*)'(?: \(pack (.*)\))?$/.exec(context) ?? [];
    const pack = named ?? (place && packOfFile(this.packs, place.file).pack);
    const finding = { severity, rule, message, path: '', ...positionOf(place) };
    return this.finish({ ...finding, kind: kind as LayerKind | undefined, name, pack, hint, related }, place);
  }

  private finish(finding: Finding, place: Place | undefined, isSecret = false): Finding {
    const scrub = (text: string | undefined): string | undefined => text && (this.secrets?.scrub(text) ?? text);
    const line = place && this.sources.line(place);
    const unsure = line !== undefined && (!this.secrets || /no_?echo|secure/i.test(line)) && looksSensitive(line);
    return {
      ...finding,
      message: scrub(finding.message) as string,
      hint: scrub(finding.hint),
      related: finding.related?.length ? finding.related : undefined,
      source: scrub(excerptOf(line, isSecret || unsure)),
    };
  }
}

/** The name that a compiler's message is about: the last that it quotes. */
export function subjectOf(message: string): string | undefined {
  return [...message.matchAll(/'([^']+)'/g)].at(-1)?.[1];
}

/** The places of the statement that wrote the value at a path, and of the helpers that made its expressions. */
export function placesAt(stack: FinishedStack, path: Path): Place[] {
  const value = dig(stack.body, path.slice(0, storedDepth(stack, path)));
  const made = value instanceof Expression ? [...expressionsIn(value)].map(({ origin }) => origin) : [];
  return [stack.originOf(path) ?? stack.origin, ...made].flatMap((origin) => origin?.place() ?? []);
}

/** How many leading keys of a path exist in the template, up to the first expression or missing key. */
function storedDepth(stack: FinishedStack, path: Path): number {
  const missing = path.findIndex((_, index) => dig(stack.body, path.slice(0, index + 1)) === undefined);
  return missing < 0 ? path.length : missing;
}

function originAt(stack: FinishedStack, path: Path): Origin {
  const depth = storedDepth(stack, path);
  // A missing property is reported at the resource's declaration, not at the line that set its first property.
  const isProperties = depth === 3 && /^properties$/i.test(path[2] ?? '');
  const value = dig(stack.body, path.slice(0, depth));
  const origin = stack.originOf(path.slice(0, isProperties && isMap(value) ? 2 : depth)) ?? stack.origin;
  if (!(value instanceof Expression)) return origin;
  return path.slice(depth).reduce((outer, key) => outer.below?.(key) ?? outer, origin);
}

function callersOf({ layer: { caller } }: Origin): Place[] {
  return caller ? [caller.place() ?? [], callersOf(caller)].flat() : [];
}

function positionOf(place: Place | undefined): Pick<Finding, 'file' | 'line' | 'column'> {
  return { file: place?.file ?? null, line: place?.line ?? null, column: place?.column };
}
