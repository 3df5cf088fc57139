import { memoized } from '../../../support/memo.js';
import { asMap, isMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { wildcardRegExp } from '../../../support/wildcards.js';
import { unroll } from './evaluator/loops.js';
import { isModule, LANGUAGE_EXTENSIONS } from './keys.js';
import { expandSam, type GeneratedName, isSamTransform, usesSam } from './sam/index.js';
import { transformsOf } from './templates.js';

export const TRANSFORM = 'Fn::Transform';
/** Stands for a loop's unknown item. It has only letters and digits, so that `&{Name}` keeps it whole. */
const ANY_ITEM = '0AnyItem0';

/** Whether the whole template goes through a macro that may add, change or remove anything. */
export function hasTemplateMacro(template: JsonMap): boolean {
  const isKnown = (name: string): boolean =>
    name === LANGUAGE_EXTENSIONS || isSamTransform(name) || name.startsWith('AWS::SecretsManager-');
  return Object.hasOwn(template, TRANSFORM) || !transformsOf(template).every(isKnown);
}

/** The names of what SAM and modules may generate from a template, whatever values its parameters have. */
export function generatedNames(template: JsonMap): GeneratedName[] {
  const modules = Object.entries(asMap(template.Resources)).filter(([, resource]) => isModule(asMap(resource).Type));
  return [
    ...(usesSam(template) ? expandSam(template, () => undefined).names : []),
    ...modules.map(([source]) => ({ name: `${source}*`, source })),
  ];
}

/** The names that a template has once its loops, modules, includes and transforms are expanded. */
export class DeclaredNames {
  private readonly entries = memoized((section: string) => entriesOf(asMap(own(this.template, section))));
  private readonly generated: readonly GeneratedName[];
  private readonly hasMacro: boolean;

  constructor(private readonly template: JsonMap) {
    this.hasMacro = hasTemplateMacro(template);
    this.generated = generatedNames({ ...template, Resources: this.entries('Resources') });
  }

  /** Whether a section declares this name, or something that is not expanded here may add it. */
  mayHave(section: string, name: string): boolean {
    const entries = this.entries(section);
    if (Object.hasOwn(entries, name) || this.isOpen(section)) return true;
    if (section === 'Resources' && this.generatedAs(name)) return true;
    return Object.keys(entries).some((key) => key.includes('*') && matches(key, name));
  }

  /** Whether a macro or an include may add any name to a section. */
  isOpen(section: string): boolean {
    return this.hasMacro || Object.hasOwn(this.entries(section), TRANSFORM);
  }

  /** The resource of this name that SAM or a module generates. */
  generatedAs(name: string): GeneratedName | undefined {
    return this.generated.find((each) => each.name === name) ?? this.generated.find((each) => matches(each.name, name));
  }

  /** The names that are known in full, to suggest in place of a misspelt one. */
  known(section: string): string[] {
    const generated = section === 'Resources' ? this.generated.map(({ name }) => name) : [];
    return [...Object.keys(this.entries(section)), ...generated].filter((name) => !/[*?:]/.test(name));
  }
}

/** A section's entries under the names that its loops give them. An item that is not written out becomes `*`. */
function entriesOf(section: JsonMap): JsonMap {
  const itemsOf = (collection: Json): string[] =>
    Array.isArray(collection) ? collection.map((item) => (isMap(item) ? ANY_ITEM : String(item))) : [ANY_ITEM];
  const unrolled = unroll(section, { itemsOf });
  if (unrolled === section) return section;
  return Object.fromEntries(Object.entries(unrolled).map(([name, value]) => [name.replaceAll(ANY_ITEM, '*'), value]));
}

/** Whether a name fits the pattern of a `GeneratedName`. */
export function matches(pattern: string, name: string): boolean {
  if (!/[*?]/.test(pattern)) return pattern === name;
  return wildcardRegExp(pattern, '', '[\\da-f]').test(name);
}
