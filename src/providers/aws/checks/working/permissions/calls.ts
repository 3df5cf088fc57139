import type { SourceFile } from '../../../../../files/assets/bundle.js';
import { textOf } from '../../../../../files/assets/entries.js';
import { warning } from '../../../../../support/diagnostics.js';
import type { Diagnostic, Place } from '../../../../../support/errors.js';
import { actionsForOperation, prefixOf } from '../../../model/catalog/iam.js';
import type { Resource } from '../../../model/evaluator/environment.js';
import type { LambdaFunction } from '../code/functions.js';
import type { CheckedStack } from '../stack.js';
import type { Permissions } from './permissions.js';

/** An `import` or a `require` of the SDK: the names that it binds, or the one name for the whole, and the service. */
const SDK_IMPORT =
  /(?:\{([^{}]*)\}|(?<![\w$])([\w$]+))\s*(?:from|=\s*(?:require|await\s+import)\s*\()\s*['"]@aws-sdk\/(?:client|lib)-([\w-]+)['"]/g;
const CALL = /(?<![\w$])(?:([\w$]+)\.)?([\w$]+)\s*(?:<[^<>()]*>)?\(/g;
const COMMENT = /^\s*\/\*[\s\S]*?\*\/|(?<=^|\s)\/\/.*/gm;
/** What anyone may call, with no credentials or with any. */
const NEEDS_NO_PERMISSION = /^(sts|sso|cognito-identity):|^cognito-idp:(?!Admin|List(Users|Groups))/;
/** Code that has other credentials than its role's. */
const OTHER_CREDENTIALS = /\b(AssumeRole\w*|fromTemporaryCredentials|secretAccessKey)\b/;

interface Call {
  /** As the file calls it, and as the SDK exports it. */
  readonly names: readonly [local: string, exported: string];
  /** It needs one of them. */
  readonly actions: readonly string[];
  readonly file: SourceFile;
  readonly place: Place;
}

/** Finds each command of the AWS SDK in bundled code that the function's role allows on nothing. */
export async function checkCalls(
  functions: readonly LambdaFunction[],
  stack: CheckedStack,
  permissions: Permissions,
): Promise<Diagnostic[]> {
  const found: Diagnostic[] = [];
  const roleOf = ({ resource }: LambdaFunction): Resource | undefined => permissions.roleOf(resource);
  for (const each of functions) {
    const [bundle, role] = [each.archive?.bundle, roleOf(each)];
    if (!bundle || !role) continue;
    const texts = bundle.sources.map((file) => [file, textOf(file) ?? ''] as const);
    if (texts.some(([, text]) => OTHER_CREDENTIALS.test(text))) continue;
    // A call may belong to another handler of the same bundle.
    const others = functions.filter(({ archive, handler }) => archive?.bundle === bundle && handler !== each.handler);
    const roles = [role, ...others.map(roleOf)];
    const reported = new Set<string>();
    for (const { names, actions, file, place } of texts.flatMap(([file, text]) => callsIn(file, text))) {
      const [action = ''] = actions;
      const isAllowed = roles.some((one) => !one || actions.some((name) => permissions.mayAllow(one, name)));
      if (isAllowed || reported.has(action)) continue;
      // A module that functions share may have calls that the bundler leaves out of this one.
      const kept = new RegExp(`\\b(${names.join('|').replaceAll('$', '\\$')})\\d*\\)?\\(`);
      if (!kept.test(await bundle.keptOf(file))) continue;
      reported.add(action);
      const message = `${each.id} calls ${names[1]}, but its role ${role.id} allows ${action} on nothing`;
      const hint = 'give it with t.grant, or add a statement to the role';
      found.push({ ...warning('missing-permission', stack.pathOf(each.resource), message, hint), place });
    }
  }
  return found;
}

function callsIn(file: SourceFile, source: string): Call[] {
  if (!source.includes('@aws-sdk/')) return [];
  const text = source.replace(COMMENT, (comment) => comment.replace(/./g, ' '));
  const imported = new Map<string, readonly [service: string, exported?: string]>();
  for (const [, list = '', whole, service = ''] of text.matchAll(SDK_IMPORT)) {
    if (whole) imported.set(whole, [service]);
    for (const [, name = '', alias] of list.matchAll(/([\w$]+)(?:\s*(?::|\sas\s)\s*([\w$]+))?/g)) {
      imported.set(alias ?? name, [service, name]);
    }
  }
  return [...text.matchAll(CALL)].flatMap(({ 1: holder, 2: local = '', index }) => {
    const [service, exported = local] = imported.get(holder ?? local) ?? [];
    const [, ...forms] = /^(?:(\w+)Command|paginate(\w+)|(Upload))$/.exec(exported) ?? [];
    const operation = forms.find(Boolean);
    if (!service || !operation) return [];
    const actions = actionsForOperation(prefixOf(service) ?? service, operation);
    if (actions.length === 0 || NEEDS_NO_PERMISSION.test(actions[0] ?? '')) return [];
    const lines = text.slice(0, index).split('\n');
    const place = { file: file.from, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
    return { names: [local, exported] as const, actions, file, place };
  });
}
