import { error, warning } from '../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../support/errors.js';
import { Hints } from '../../../../support/names.js';
import {
  asList,
  asMap,
  descend,
  dig,
  isMap,
  type Json,
  type JsonMap,
  own,
  type Path,
} from '../../../../support/values.js';
import { didYouMean } from '../../../shared/check-helpers.js';
import type { Catalog } from '../../model/catalog/spec.js';
import { DeclaredNames } from '../../model/declared-names.js';
import { FOR_EACH, PSEUDO_PARAMETERS } from '../../model/keys.js';
import { underlyingType } from '../../model/sam/index.js';
import { namesInSub } from '../../model/sub.js';
import { hasMacros } from '../../model/templates.js';
import { pathKey } from '../typed-values.js';

/** One use of a name. */
export interface NameUse {
  readonly path: Path;
  readonly form: keyof typeof FORMS;
  /** As written. It may end in an attribute: `Queue.Arn`. */
  readonly name: string;
}

/** The sections that each form looks in, and the rule of a name that is missing, which is that of AWS's validator. */
const FORMS = {
  Ref: { sections: ['Parameters', 'Resources'], rule: 'F1020' },
  GetAtt: { sections: ['Resources'], rule: 'F1020' },
  Sub: { sections: ['Parameters', 'Resources'], rule: 'F1018' },
  DependsOn: { sections: ['Resources'], rule: 'E3005' },
  FindInMap: { sections: ['Mappings'], rule: 'F1012' },
  If: { sections: ['Conditions'], rule: 'E1028' },
  Condition: { sections: ['Conditions'], rule: 'E8002' },
} as const satisfies Record<string, { sections: readonly string[]; rule: string }>;

/** Whether a use of this form may name a resource. */
export function namesResource(form: NameUse['form']): boolean {
  return FORMS[form].sections.at(-1) === 'Resources';
}

const NAMING_KEY = /^(Ref|DependsOn|Condition|Fn::\w+)$/;

/** CloudFormation evaluates no function in these. */
const DATA_SECTIONS = ['Mappings', 'Metadata'];

/** Every name that a template uses, wherever it does. */
export function nameUses(template: JsonMap): NameUse[] {
  return descend(template, [], (key) => NAMING_KEY.test(key)).flatMap(([path, value]) => {
    const uses = (form: NameUse['form'], names: readonly (Json | undefined)[]): NameUse[] =>
      names.flatMap((name) => (typeof name === 'string' ? { path, form, name } : []));
    const key = path.at(-1) ?? '';
    const [first, second] = asList<Json>(value);
    const isAttribute = path.length === 3 || (path.at(-4)?.startsWith(FOR_EACH) === true && path[0] !== 'Conditions');
    if (key === 'Condition') return path[0] === 'Conditions' || isEntry(path, isAttribute) ? uses(key, [value]) : [];
    if (key === 'DependsOn') {
      if (!isEntry(path, isAttribute)) return [];
      if (!Array.isArray(value)) return uses(key, [value]);
      return value.flatMap((name, at) => uses(key, [name]).map((use) => ({ ...use, path: [...path, String(at)] })));
    }
    // Beside other keys, it is data.
    if (Object.keys(asMap(dig(template, path.slice(0, -1)))).length > 1) return [];
    if (key === 'Ref') return uses(key, [value]);
    if (typeof first !== 'string') return [];
    if (key === 'Fn::GetAtt') return uses('GetAtt', [typeof second === 'string' ? `${first}.${second}` : first]);
    if (key === 'Fn::Sub') return uses('Sub', namesInSub(first, asMap(second)));
    if (key === 'Fn::ValueOf') return uses('Ref', [first]);
    return key === 'Fn::If' || key === 'Fn::FindInMap' ? uses(key === 'Fn::If' ? 'If' : 'FindInMap', [first]) : [];
  });
}

function isEntry([section]: Path, isAttribute: boolean): boolean {
  return isAttribute && (section === 'Resources' || section === 'Outputs');
}

/** The path keys of the parameters, mappings and conditions that are used, or that a macro or a loop may use. */
export function usedNames(template: JsonMap, uses: readonly NameUse[]): Set<string> {
  const isComputed = (key: string): boolean => new RegExp(`"${key}":\\[(\\{|"[^"]*\\{)`).test(JSON.stringify(template));
  const isOpen = hasMacros(template) || JSON.stringify(template).includes(FOR_EACH);
  const computed = [
    isOpen && 'Parameters',
    (isOpen || isComputed('Fn::FindInMap')) && 'Mappings',
    (isOpen || isComputed('Fn::If')) && 'Conditions',
  ];
  return new Set([
    ...uses.map(({ form, name }) => pathKey([FORMS[form].sections[0], name])),
    ...computed.flatMap((section) =>
      section ? Object.keys(asMap(template[section])).map((name) => pathKey([section, name])) : [],
    ),
  ]);
}

/** Reports the names that nothing declares or generates, and unknown attributes of what SAM makes. */
export function checkReferences(template: JsonMap, uses: readonly NameUse[], catalog: Catalog): Diagnostic[] {
  const names = new DeclaredNames(template);
  const hints = new Hints();
  return uses.flatMap(({ path, form, name }) => {
    const { sections, rule } = FORMS[form];
    if (DATA_SECTIONS.includes(path[0] ?? '') || isFilledIn(template, path, name)) return [];
    const takesAttribute = form === 'GetAtt' || form === 'Sub';
    const [head = '', ...rest] = takesAttribute ? name.split('.') : [name];
    const exists = (each: string): boolean =>
      PSEUDO_PARAMETERS.includes(each) || sections.some((section) => names.mayHave(section, each));
    if (rest.length > 0 && names.generatedAs(`${head}.${rest[0]}`)) return [];
    if (exists(head)) return rest.length > 0 ? checkSamAttribute(head, rest.join('.'), path) : [];
    const known = [...sections.flatMap((section) => names.known(section)), ...PSEUDO_PARAMETERS];
    const what = sections.map((section) => section.slice(0, -1).toLowerCase()).join(' or ');
    const hint = hints.for(`${what} ${head}`, () => didYouMean(head, known) ?? '');
    return error(rule, path, `no ${what} named '${head}'`, hint || undefined);
  });

  function checkSamAttribute(id: string, attribute: string, path: Path): Diagnostic[] {
    const declared = asMap(own(asMap(template.Resources), id)).Type;
    const type = declared === undefined ? names.generatedAs(id)?.type : underlyingType(String(declared));
    const spec = type === undefined || type === declared ? undefined : catalog.spec(type);
    if (!spec || Object.hasOwn(spec.attributes, attribute)) return [];
    const generated = names.known('Resources').flatMap((name) => name.split(`${id}.`).slice(1));
    const hint = didYouMean(attribute, [...Object.keys(spec.attributes), ...generated]);
    // CloudFormation also gives some properties as attributes, without documenting it.
    const isProperty = Object.hasOwn(spec.properties, attribute.split('.')[0] as string);
    // A name that is like no known one may be newer than the catalog.
    const report = hint ? error : warning;
    return isProperty ? [] : [report('E9004', path, `${id}, an ${type}, has no attribute '${attribute}'`, hint)];
  }
}

/** Whether a loop supplies the name, or a part of it. */
function isFilledIn(template: JsonMap, path: Path, name: string): boolean {
  return path.some((key, index) => {
    if (!key.startsWith(FOR_EACH)) return false;
    const identifier = dig(template, [...path.slice(0, index + 1), '0']);
    return isMap(identifier) || /[$&]\{/.test(name) || name.split('.').includes(String(identifier));
  });
}
