// A template with its loops unrolled and SAM applied, and the way back from a place in it to what was written.
import type { Diagnostic } from '../../../../support/errors.js';
import { asList, asMap, descend, dig, isMap, type Json, type JsonMap, type Path } from '../../../../support/values.js';
import { isKnown } from '../../../../values/marks.js';
import { isSame } from '../../model/equality.js';
import type { Evaluator } from '../../model/evaluator/index.js';
import { isSet } from '../../model/sam/drafts.js';
import { REVISION, samKind } from '../../model/sam/index.js';
import { declarationOf, propertyAt } from '../paths.js';

export interface Expanded {
  /** Its functions are not yet evaluated. */
  readonly template: JsonMap;
  /** Moves findings to what was written. Those about what SAM adds of its own, which no author can mend, are dropped. */
  asWritten(found: readonly Diagnostic[]): Diagnostic[];
}

/** What SAM and its tools turn into something else, so that no schema describes it. */
const TRANSLATED = /^(Properties|Location|(Code|Content|Definition|Schema|Image)Uri)$/;

export function expand({ template, declared }: Evaluator): Expanded {
  if (template.Transform === undefined || !isMap(template.Resources))
    return { template, asWritten: (found) => [...found] };
  const entries = Object.entries(declared.declarations);
  const keyOf = ([id]: [string, Json]): string => declared.declaredAs(id);
  // An include, and a loop over an unknown list, stay as they are written.
  const unknown = new Set(entries.filter((entry) => !isKnown(entry)).map(keyOf));
  const made = new Set(entries.map(keyOf));
  const Resources = Object.fromEntries([
    ...Object.entries(template.Resources).filter(([key]) => unknown.has(key) || (/^Fn::/.test(key) && !made.has(key))),
    ...entries.filter((entry) => !unknown.has(keyOf(entry))).map(([id, each]) => [id, withoutRevision(each)]),
  ]);
  const { Globals: _globals, ...rest } = template;
  const expanded: JsonMap = { ...rest, Resources };

  function writtenPath(path: Path): Path | undefined {
    const [section, id, ...inner] = path;
    if (section !== 'Resources' || id === undefined) return path;
    const source = declared.sam?.generatedBy.get(id) ?? id;
    const owner = declarationOf(section, source, template);
    const same = [...owner, ...inner];
    if (source === id && !samKind(dig(template, [...owner, 'Type']))) return same;
    if (source === id && inner[0] !== 'Properties') return same;

    // SAM passes a value on under the same name or another, or as a variable of text that it makes.
    const value = dig(expanded, path);
    // SAM takes null, and what is empty, for a property that is not set.
    if (!isSet(value) && value !== 0) return undefined;
    const wanted = [value, ...Object.values(asMap(asList(asMap(value)['Fn::Sub'])[1]))];
    const isWanted = (_: string, each: Json): boolean => wanted.some((one) => isSame(one, each));
    const likeness = (at: Path): number => {
      const event = at[at.indexOf('Events') + 1];
      const isOwnEvent = at.includes('Events') && id.startsWith(source + event);
      return (
        at.filter((key) => inner.includes(key) && /^\D/.test(key) && key !== 'Properties').length + Number(isOwnEvent)
      );
    };
    const [found] = [owner, ['Globals']]
      .flatMap((root) => descend(dig(template, root) ?? null, root, isWanted).map(([at]) => at))
      .filter((at) => !TRANSLATED.test(propertyAt(at)))
      .sort((a, b) => likeness(b) - likeness(a));
    // A map that is merged with that of `Globals` equals neither.
    return found ?? (source === id && inner.length > 1 && dig(template, same) !== undefined ? same : undefined);
  }

  function moved(found: Diagnostic): Diagnostic[] {
    const path = writtenPath(found.path);
    const message = path && found.message.replace(/^\S+(?= takes )/, () => propertyAt(path));
    return path && message ? [{ ...found, path, message }] : [];
  }
  return { template: expanded, asWritten: (found) => found.flatMap(moved) };
}

function withoutRevision(declaration: Json): Json {
  if (!isMap(declaration)) return declaration;
  const { [REVISION]: _revision, ...rest } = declaration;
  return rest;
}
