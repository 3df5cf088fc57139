import { distance } from 'fastest-levenshtein';
import { show } from '../../../dsl/definitions/options.js';
import { error, warning } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { asList, asMap, dig, isMap } from '../../../support/values.js';
import { isKnown } from '../../../values/marks.js';
import { checkKind, didYouMean, isTypo } from '../../shared/check-helpers.js';
import { mayFit, missingProperty } from '../../shared/service-rules.js';
import { checkProperties, pinnedSpec } from '../model/catalog/conformance.js';
import { catalog } from '../model/catalog/index.js';
import { specOf } from '../model/catalog/spec.js';
import { isExpression } from '../model/expression/index.js';
import { BESIDE, field, sameText } from '../model/keys.js';
import { isDocumented, type NameRule, nameRuleOf } from '../model/names.js';
import { segmentsOf } from '../model/resource-ids.js';
import { checkEnvelope } from './envelope.js';
import { type Item, knownPieces, labelOf } from './inventory.js';
import { alwaysRequired } from './services.js';
import { unknownKeys } from './unknown-keys.js';
import type { ArmView } from './view.js';

const API_VERSION = /^(\d{4}-(0[1-9]|1[0-2])-[0-3]\d([-.][\w.-]+)?|\d+\.\d+)$/;

const ANY_NAME: NameRule = { form: /^[^<>%&\\?]+$/, words: 'none of < > % & \\ ?', certain: true };

/** Checks what ARM asks of every resource, and what each type asks of its own. */
export function checkResources(view: ArmView): Diagnostic[] {
  const { items } = view.inventory;
  const diagnostics = Object.entries(Object(view.logical.resources)).flatMap(([id, body]) =>
    isMap(body) ? [] : [error('invalid-value', ['resources', id], `the resource ${id} must be an object`)],
  );
  const seen = new Map<string, Item>();
  for (const item of items) {
    const { body, path } = item;
    if (field(body, 'import') !== undefined || field(body, 'extension') !== undefined) continue;
    diagnostics.push(...checkKeys(item, view), ...checkType(item), ...checkName(item, view), ...checkEnvelope(item));
    if (field(body, 'existing') !== undefined) continue;
    diagnostics.push(...checkService(item), ...checkAgainstCatalog(item, view));
    if (!item.isWanted || item.conditions.length > 0 || field(body, 'name') === undefined) continue;
    const identity = item.resourceId.toLowerCase();
    const first = seen.get(identity);
    if (first)
      diagnostics.push(
        error(
          'duplicate-name',
          [...path, 'name'],
          `${labelOf(item)} has the type and name of ${labelOf(first)}`,
          'rename one',
        ),
      );
    else seen.set(identity, item);
  }
  return diagnostics;
}

function checkKeys(item: Item, { logical }: ArmView): Diagnostic[] {
  const { body, path } = item;
  const hasProfile = field(logical, 'apiProfile') !== undefined;
  const diagnostics = ['type', 'name', ...(hasProfile || field(body, 'type') === undefined ? [] : ['apiVersion'])]
    .filter((key) => field(body, key) === undefined)
    .map((key) => error('required-key', path, `the resource ${labelOf(item)} has no ${key}`));
  const version = field(body, 'apiVersion');
  if (version !== undefined && !isExpression(version) && !API_VERSION.test(String(version))) {
    const hint = `write a date, such as ${catalog().find(item.type)?.apiVersion ?? '2024-01-01'}`;
    diagnostics.push(error('invalid-value', [...path, 'apiVersion'], `${show(version)} is not an API version`, hint));
  }
  const own = specOf(item.type)?.body?.properties.keys() ?? [];
  // A type outside the catalog may have keys of its own here, so of those only a near miss is reported.
  const isDescribed = pinnedSpec(item.type, version)?.complete === true;
  const unknown = unknownKeys(body, path, ['type', ...BESIDE, ...own], 'a resource');
  return [
    ...diagnostics,
    ...unknown.filter(({ hint, path }) => isDescribed || (hint && String(path.at(-1)).length > 4)),
  ];
}

function checkType({ body, path, type }: Item): Diagnostic[] {
  const written = field(body, 'type');
  if (written === undefined || isExpression(written) || !isKnown(type) || catalog().find(type)) return [];
  const at = [...path, 'type'];
  const known = catalog()
    .types()
    .map((each) => each.type);
  if (!/^\w+(\.\w+)+(\/[\w.-]+)+$/.test(type)) {
    const hint = didYouMean(type, known) ?? 'write it as Microsoft.Namespace/type';
    return [error('invalid-type', at, `${show(written)} is not a resource type`, hint)];
  }
  // The catalog holds only some of Azure's types, so being absent from it says little.
  // Short names, such as those of DNS record types, differ by one letter without being typos.
  if (/\/\w{1,5}$/.test(type) && catalog().find(type.replace(/\/\w+$/, ''))) return [];
  const typo = known.find((each) => isTypo(type, each.toLowerCase()));
  const near = typo ?? known.find((each) => distance(each.toLowerCase(), type) <= 2);
  if (near === undefined) return [];
  return [
    (typo ? error : warning)('unknown-type', at, `${show(written)} is not a known type`, `did you mean '${near}'?`),
  ];
}

function checkName(item: Item, { stack }: ArmView): Diagnostic[] {
  const { body, path, type } = item;
  const written = field(body, 'name');
  if (written === undefined) return [];
  const at = [...path, 'name'];
  if (typeof written !== 'string' || written === '')
    return [error('invalid-name', at, `a name cannot be ${show(written)}`)];
  const { name } = item;
  const levels = type.split('/').length - 1;
  // An unknown part of a child's name may hold its parent's.
  if (!isKnown(type) || levels === 0 || (levels > 1 && !isKnown(name))) return [];
  const pieces = knownPieces(name);
  const shown = isKnown(name) ? `'${name}'` : written;
  // A logical name that stands in for the name is easily left so while a template is only rehearsed.
  const isGiven = dig(stack.body, at) !== undefined;
  const refuse = (message: string, hint: string, certain = true): Diagnostic[] => [
    (isGiven && certain ? error : warning)('invalid-name', at, message, hint),
  ];

  if (segmentsOf(name).length !== levels) {
    const message = `the name ${shown} must have ${levels} ${levels === 1 ? 'part' : 'parts'}, as its type has`;
    return refuse(message, levels > 1 ? "write it as 'parent/child', or set parent: t.ref(…)" : "leave the '/' out");
  }
  const own = levels > 1 ? name.split('/').slice(-1) : pieces;
  // No filler can stand for the rest of a GUID or of a fixed name, nor tell how an SDK's pattern treats it.
  const rules = [nameRuleOf(type) ?? [], ANY_NAME]
    .flat()
    .filter((rule) => isKnown(name) || rule === ANY_NAME || isDocumented(type));
  const broken = rules.find(({ form }) => !mayFit(form, own));
  if (!broken) return [];
  // Only a service refuses a name, and it may never see this one.
  const mayBeLeftOut = [field(body, 'condition'), field(body, 'copy', 'count')].some(isExpression);
  const message = `${shown} ${broken.certain ? 'cannot' : 'may not be able to'} name a ${field(body, 'type')}`;
  return refuse(message, `${isGiven ? 'use' : 'set its name, with'} ${broken.words}`, broken.certain && !mayBeLeftOut);
}

function checkAgainstCatalog({ body, path, type }: Item, { stack }: ArmView): Diagnostic[] {
  const checkedAlready = Object.keys(alwaysRequired(type));
  return checkProperties(type, body, path).filter(({ rule, path: at, message }) => {
    // `t.raw` is how a template writes a property that is newer than the catalog.
    if (rule === 'unknown-property') return !stack.isExact(at) || stack.originOf(at)?.layer.exact;
    if (at.length > path.length + 2) return true;
    return !checkedAlready.some((key) => message.includes(` has no ${key},`) || message.startsWith(`${key} should`));
  });
}

function checkService(item: Item): Diagnostic[] {
  const { body, path, type } = item;
  const needsLocation = catalog().find(type)?.location !== undefined && type.split('/').length === 2;
  const properties = field(body, 'properties');
  return Object.entries({ ...(needsLocation && { location: '' }), ...alwaysRequired(type) }).flatMap(
    ([key, example]) => {
      const at = field(body, key) === undefined ? ['properties', key] : [key];
      const value = field(body, ...at);
      if (value !== undefined) return isExpression(value) ? [] : checkKind(value, example, [...path, ...at]);
      const isLooped = asList(field(properties, 'copy')).some((loop) => sameText(field(loop, 'name'), key));
      if (isLooped || isExpression(properties)) return [];
      const written = String(field(body, 'type'));
      return [missingProperty(key, { name: labelOf(item), type: written, path, properties: asMap(properties) })];
    },
  );
}
