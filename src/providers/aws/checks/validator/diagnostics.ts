import type { Diagnostic as ValidatorDiagnostic } from '@aws/cloudformation-validate';
import type { Diagnostic } from '../../../../support/errors.js';
import { fold } from '../../../../support/names.js';
import { asMap, descend, dig, type Json, type JsonMap, type Path } from '../../../../support/values.js';
import { didYouMean, isTypo } from '../../../shared/check-helpers.js';
import { SECTIONS } from '../../model/keys.js';
import { declarationOf } from '../paths.js';

const SECTION_OF: Readonly<Record<string, string>> = {
  Resource: 'Resources',
  Parameter: 'Parameters',
  Output: 'Outputs',
  Mapping: 'Mappings',
  Condition: 'Conditions',
  Rule: 'Rules',
  Metadata: 'Metadata',
};
const MAX_CHOICES = 8;

/** The validator's finding, at the deepest path that it names. Its severity is still the validator's own. */
export function diagnosticOf(diagnostic: ValidatorDiagnostic, template: JsonMap): Diagnostic {
  const { severity, ruleId, message, suggestedFix } = diagnostic;
  return {
    severity: severity === 'WARN' ? 'warning' : 'error',
    rule: ruleId,
    path: pathOf(diagnostic, template),
    ...shortened(message.replace(/\. Did you mean '[^']*'\?(?=\)$)/, ''), suggestedFix),
  };
}

/** A long pattern hides what is wrong, and a long list of choices hides the one that was meant. */
function shortened(message: string, hint: string | undefined): Pick<Diagnostic, 'message' | 'hint'> {
  const [, resource] = /^('.*') does not match '\^\(arn:/s.exec(message) ?? [];
  if (resource)
    return { message: `${resource} is not an ARN`, hint: "write arn:PARTITION:SERVICE:REGION:ACCOUNT:NAME, or '*'" };
  const [, unit, units = ''] = /^'(minute|hour|day)s?' is not one of \["minute(s?)"/.exec(message) ?? [];
  if (unit) return { message: `a rate ${units ? 'above' : 'of'} 1 takes '${unit}${units}'`, hint };
  const [, head, given, list, tail] = /^(.*?'([^']*)' is not one of )\[(.*)\](.*)$/s.exec(message) ?? [];
  if (given === undefined || list === undefined) return { message, hint };
  const choices = quotedIn(list);
  const first = choices.slice(0, MAX_CHOICES).map((choice) => `'${choice}'`);
  return {
    message: choices.length > MAX_CHOICES ? `${head}[${first.join(', ')}, …]${tail}` : message,
    hint: didYouMean(
      given,
      choices.filter((choice) => mayBeTypoOf(given, choice)),
    ),
  };
}

/** Another number is another version or size, and not a typo. Nor is another short word, such as `PUT` for `GET`. */
function mayBeTypoOf(given: string, choice: string): boolean {
  const [ours, theirs] = [fold(given), fold(choice)];
  const isShort = ours.length <= 4 && ours !== theirs && !theirs.startsWith(ours) && !isTypo(ours, theirs);
  return !isShort && ours.replace(/\D/g, '') === theirs.replace(/\D/g, '');
}

function pathOf({ entity, propertyPath = '', message, source, ruleId }: ValidatorDiagnostic, template: JsonMap): Path {
  const [, named] = / outside of an 'Fn::Sub' at (\S+)$/.exec(message) ?? [];
  if (named !== undefined && !entity) return follow(template, named);
  const section = SECTION_OF[entity?.entityType ?? /^\w+/.exec(message)?.[0] ?? ''];
  const owner = entity && section ? declarationOf(section, entity.logicalId, template) : [];
  const [first = ''] = propertyPath.split(/[./]/);
  let path: Path;
  if (owner.length === 0) path = follow(template, propertyPath);
  else if (first !== section) path = [...owner, ...follow(dig(template, owner), propertyPath)];
  else
    path = [...owner, ...follow(dig(template, owner), propertyPath.slice(`${section}/${entity?.logicalId}/`.length))];
  if (path.length === 0 && entity?.entityType === 'FormatVersion') return ['AWSTemplateFormatVersion'];
  if (path.length === 0 && entity && SECTIONS.includes(entity.entityType)) return [entity.entityType];
  if (path.length === 0 && section && Object.hasOwn(template, section)) path = [section];
  // The validator reports a reserved variable at the map that holds it.
  return (path.length > 2 && ruleId !== 'E3663') || source === 'GUARD' ? path : narrowed(path, message, template);
}

/** The keys that a text such as `Properties.Tags.0` or `Value.Fn::GetAtt[1]` names. A key may hold a separator. */
function follow(value: Json | undefined, text: string): string[] {
  if (typeof value !== 'object' || value === null) return [];
  const rest = text.replace(/^[./[\]]+/, '');
  const fits = (key: string): boolean => rest.startsWith(key) && /^($|[./[\]])/.test(rest.slice(key.length));
  const [key] = Object.keys(value)
    .filter((name) => name !== '' && fits(name))
    .sort((a, b) => b.length - a.length);
  return key === undefined ? [] : [key, ...follow(dig(value, [key]), rest.slice(key.length))];
}

/** Some findings name their subject only in the message, so each quoted word is looked for within the last. */
function narrowed(start: Path, message: string, template: JsonMap): Path {
  let path = start;
  for (const word of quotedIn(message)) {
    if (word === path.at(-1)) continue;
    const within = [...descend(dig(template, path) ?? null, path)].slice(1);
    const named = within.filter(([at, value]) => at.at(-1) === word || value === word || asMap(value).Ref === word);
    path = named.sort(([a], [b]) => a.length - b.length)[0]?.[0] ?? path;
  }
  return path;
}

function quotedIn(text: string): string[] {
  return [...text.matchAll(/'([^']*)'/g)].map(([, word = '']) => word);
}
