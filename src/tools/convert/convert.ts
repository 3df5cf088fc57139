import { resolve } from 'node:path';
import { AS_TEMPLATE, recognise } from '../../compiler/imported.js';
import { DEFAULT_PROVIDER } from '../../dsl/definitions.js';
import { parseDocument, readDocument } from '../../files/document.js';
import type { Code } from '../../providers/shared/code.js';
import { type Problem, SparkleError } from '../../support/errors.js';
import type { Path } from '../../support/values.js';
import type { ConvertOptions, ConvertResult } from './api.js';
import { BareProject, check, type Mismatch, OPENING } from './check.js';
import { Marks } from './differences.js';
import { formatted } from './format.js';
import { printBody } from './print.js';

const MAX_ATTEMPTS = 8;
const MAX_PROBLEMS = 10;

/**
 * Writes the code with all the builder's conveniences, and compiles it. Where one of them refused or changed a
 * value, that spot is written verbatim in the next attempt, so no importer has to mirror every rule of its emitter.
 */
export async function convertFile(file: string, options: ConvertOptions): Promise<ConvertResult> {
  const { text } = options;
  const document = await (text === undefined
    ? readDocument(resolve(file), AS_TEMPLATE)
    : parseDocument(text, file, AS_TEMPLATE));
  const project = new BareProject(options);
  const found = await recognise(document, project);
  if (!found) {
    throw new SparkleError({
      message: `${file} is not a template that can be converted`,
      hint: 'a CloudFormation template has Resources; an ARM template has a deploymentTemplate $schema',
    });
  }

  function refuse(faults: readonly Mismatch[]): never {
    const problemOf = ({ path = [], error }: Mismatch): Problem => ({
      message: error
        ? `the converted code would not compile: ${error.message}`
        : `the converted code would not print ${path.join('.')} as the original has it`,
      place: document.placeOf(path),
      hint: 'mend the original, or put it in sparkleformation/ as it is and inherit from it',
    });
    throw new SparkleError(faults.slice(0, MAX_PROBLEMS).map(problemOf));
  }

  const { provider, importer, value } = found;
  const settings = provider === DEFAULT_PROVIDER ? '' : `{ provider: '${provider}' }, `;
  const head = `${OPENING}template(${settings}(t) => {\n`;
  const comments = document.comments();
  const marks = new Marks();
  for (let attempt = 1; ; attempt++) {
    const statements = await importer.convert(value, marks);
    const texts = printBody(statements, comments);
    const draft = `${head}${texts.join('')}});\n`;
    const faults = await check(draft, found, project, pathsByLine(head, texts, statements));
    if (faults.length === 0) {
      const code = await formatted(draft);
      const late = code === draft ? [] : await check(code, found, project);
      return late.length === 0 ? { code, provider } : refuse(late);
    }
    if (attempt === MAX_ATTEMPTS || !marks.widen(faults.map(({ path = [] }) => path))) refuse(faults);
  }
}

/** For each line of a module, from 1, the path in the document that its statement came from. */
function pathsByLine(head: string, texts: readonly string[], statements: readonly Code[]): (Path | undefined)[] {
  const lines = (text: string, path?: Path): (Path | undefined)[] => Array(text.split('\n').length - 1).fill(path);
  return [undefined, ...lines(head), ...texts.flatMap((text, index) => lines(text, statements[index]?.at))];
}
