import { posix } from 'node:path';
import type { Archive } from '../../../../../files/assets/archive.js';
import { type AssetContent, textOf } from '../../../../../files/assets/entries.js';
import { warning } from '../../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../../support/errors.js';
import { suggest } from '../../../../../support/names.js';
import { asMap, dig } from '../../../../../support/values.js';
import { needsBuild, typeScriptSign, unrunBuildMethod } from '../../../model/assets/unbuilt.js';
import { type CheckedStack, valuesAt } from '../stack.js';
import { bootstrapFault } from './bootstrap.js';
import { nodeExports, pythonExports } from './exports.js';
import type { LambdaFunction } from './functions.js';

/** What is wrong, and the property to change. */
export type Fault = readonly [key: 'Code' | 'Handler' | 'Runtime', message: string, hint?: string];

interface Language {
  readonly name: string;
  readonly runtime: RegExp;
  /** Cuts a handler into its module's path and the name that is looked up there. */
  readonly handler: RegExp;
  /** What may follow that path in the archive. */
  readonly endings: readonly string[];
  /** Whether a dot in the path separates folders. */
  readonly isDotted?: true;
}

const LANGUAGES: readonly Language[] = [
  {
    name: 'JavaScript',
    runtime: /^nodejs/,
    handler: /^((?:.*\/)?[^./]+)\.([^./]+)[^/]*$/,
    endings: ['.js', '.mjs', '.cjs', '/index.js', ''],
  },
  {
    name: 'Python',
    runtime: /^python/,
    handler: /^(.+)\.(\w+)$/,
    endings: ['.py', '/__init__.py', '.pyc'],
    isDotted: true,
  },
  { name: 'Ruby', runtime: /^ruby/, handler: /^([^.]+)\.(.+)$/, endings: ['.rb'] },
  { name: 'Java', runtime: /^java/, handler: /^([^:]+)(?:::(.+))?$/, endings: ['.class'], isDotted: true },
  { name: '.NET', runtime: /^dotnet/, handler: /^([^:]+)(?:::(.+))?$/, endings: ['.dll'] },
];
/** A layer may bring a handler that wraps the function's own, but not under these names. */
const USUAL_MODULE = /^(src\/)?(index|app|main|handler|lambda_function)$/;
/** Those that cannot tell an ES module by its syntax. */
const COMMONJS_RUNTIME = /^nodejs(1\d|2[02])\./;

/** Finds a function that Lambda would accept, and then fail to start. */
export function checkFunctionCode(lambda: LambdaFunction, stack: CheckedStack): Diagnostic[] {
  const { resource, runtime, archive, isInline } = lambda;
  const { Properties, Metadata } = resource.body;
  // The Lambda Web Adapter runs the handler as a script.
  const isWrapped = valuesAt(Properties, 'Environment.Variables.AWS_LAMBDA_EXEC_WRAPPER').includes('/opt/bootstrap');
  // `sam build` would make other code of it. A plan warns if that has not been run.
  const awaitsBuild = unrunBuildMethod(asMap(Metadata), asMap(Properties).Code) !== undefined;
  if (!runtime || !archive || isWrapped || awaitsBuild) return [];
  const fault = runtime.startsWith('provided') ? bootstrapFault(lambda, archive) : handlerFault(lambda, archive);
  if (!fault) return [];
  const [key, message, hint] = fault;
  const isSam = dig(stack.view.template, [...stack.pathOf(resource), 'Type']) !== resource.type;
  const written = key === 'Code' && isSam ? (isInline ? 'InlineCode' : 'CodeUri') : key;
  return [warning('function-code', stack.pathOf(resource, written), message, hint)];
}

function handlerFault(lambda: LambdaFunction, archive: Archive): Fault | undefined {
  const { id, handler, runtime = '', resource } = lambda;
  const language = LANGUAGES.find((each) => each.runtime.test(runtime));
  // An absolute path leads into a layer.
  if (!language || !handler || handler.startsWith('/')) return undefined;
  const subject = `the handler '${handler}' of ${id}`;
  const [, written, name = ''] = language.handler.exec(handler) ?? [];
  if (!written) return ['Handler', `${subject} names no function`, "write it as 'FILE.FUNCTION'"];
  const module = posix.normalize(language.isDotted ? written.replace(/\b\./g, '/') : written);
  const find = (endings: readonly string[]): AssetContent | undefined =>
    endings.map((ending) => archive.file(module + ending)).find(Boolean);
  const file = find(language.endings);
  if (file) return exportFault(lambda, archive, file, name);

  const source = find(['.ts', '.mts', '.cts', '.tsx']);
  const bundling = 'give it as t.asset(FILE, { bundle: true }), whose handler is index.NAME';
  if (source) return ['Code', needsBuild(id, typeScriptSign(source.name)), bundling];
  const other = archive.bundle ? LANGUAGES[0] : LANGUAGES.find((each) => find(each.endings));
  if (other && other !== language) return wrongRuntime(lambda, other.name);
  const mayBeInLayer = valuesAt(resource.body, 'Properties.Layers').length > 0 && !USUAL_MODULE.test(module);
  const hasJars = archive.list('lib').some((each) => each.endsWith('.jar'));
  if (mayBeInLayer || hasJars || archive.list(`node_modules/${module.split('/')[0]}`).length > 0) return undefined;
  const held = archive.list('').map((each, at) => (at < 8 ? each : '…'));
  const message = `${subject} needs ${module}${language.endings[0]}, which its code does not hold`;
  return ['Handler', message, `at its top it has ${held.slice(0, 9).join(', ') || 'nothing'}`];
}

function exportFault(lambda: LambdaFunction, archive: Archive, file: AssetContent, name: string): Fault | undefined {
  const { id, handler, runtime = '', isInline } = lambda;
  const source = archive.bundle?.entry ?? file;
  const text = /\.(py|[cm]?[jt]sx?)$/.test(source.name) ? textOf(source) : undefined;
  if (text === undefined) return undefined;
  const isPython = file.name.endsWith('.py');
  const [read, readOther] = isPython ? [pythonExports, nodeExports] : [nodeExports, pythonExports];
  const exported = read(text);
  if (exported.mayHave(name)) {
    if (!isInline || !COMMONJS_RUNTIME.test(runtime) || !/^export\s/m.test(text)) return undefined;
    return [
      'Code',
      `the inline code of ${id} uses export, but ${runtime} loads it as CommonJS`,
      `write exports.${name}`,
    ];
  }
  if (isInline && readOther(text).names.includes(name)) return wrongRuntime(lambda, isPython ? 'JavaScript' : 'Python');
  const holder = isInline ? 'its inline code' : source.name;
  const message = `the handler of ${id} is '${handler}', but ${holder} does not ${isPython ? 'define' : 'export'} '${name}'`;
  return ['Handler', message, suggest(name, exported.names)];
}

function wrongRuntime({ id, runtime }: LambdaFunction, language: string): Fault {
  return ['Runtime', `${id} has the runtime ${runtime}, but its code is ${language}`, `choose one for ${language}`];
}
