import { resolve } from 'node:path';
import { parseTemplate, type Recognised } from '../../compiler/imported.js';
import type { Project } from '../../compiler/project.js';
import { DEFAULT_PROVIDER } from '../../dsl/definitions/definitions.js';
import { readText } from '../../files/text.js';
import type { TemplateTree } from '../../providers/contract/importer.js';
import { type Code, use } from '../../providers/neutral/code.js';
import { type Problem, SparkleError } from '../../support/errors.js';
import { isRubyFile, rubyFileError } from '../../support/ruby.js';
import { isWithin, type Path } from '../../support/values.js';
import type { ConvertOptions, ConvertResult } from './api.js';
import { BareProject, check, define, type Mismatch, OPENING } from './check.js';
import { Marks } from './differences.js';
import { formatted } from './format.js';
import { keyOrderWarnings } from './key-order.js';
import { asFiles, asOneFile, type ChildModule, ChildModules, type Module } from './modules.js';
import { printBody } from './print.js';

const MAX_ATTEMPTS = 8;
const MAX_PROBLEMS = 10;

export async function convertFile(file: string, options: ConvertOptions): Promise<ConvertResult> {
  const { text, outputFile } = options;
  const project = new BareProject(options);
  const path = text === undefined ? resolve(file) : file;
  if (isRubyFile(path)) throw rubyFileError(path);
  const found = await parseTemplate(text ?? readText(path), path, project);
  if (!found) {
    throw new SparkleError({
      message: `${file} is not a template that can be converted`,
      hint: 'a CloudFormation template has Resources; an ARM template has a deploymentTemplate $schema',
    });
  }

  const { provider, tree, source } = found;
  const language = await (await project.provider(provider)).language?.();
  const warnings = [...source.warnings, ...keyOrderWarnings(tree.whole, source, language ?? {})];
  try {
    const converter = new Converter(found, project);
    const root = await converter.convert(tree);
    const children = converter.children.all;
    if (outputFile !== undefined) return { ...asFiles(root, children, outputFile), provider, warnings };
    return { code: asOneFile(root, children), children: {}, provider, warnings };
  } catch (error) {
    if (!(error instanceof SparkleError) || tree.children.size === 0) throw error;
    // Nesting may change a child that was edited by hand, such as by hiding a parameter that is handed a secret.
    const { code } = await new Converter(found, project).convert({
      ...tree,
      document: tree.whole,
      children: new Map(),
    });
    const { message, place } = error.problems[0] as Problem;
    const kept = { message: `the children stay embedded as data, since as nested templates ${message}`, place };
    return { code, children: {}, provider, warnings: [...warnings, kept] };
  }
}

class Converter {
  readonly children = new ChildModules();

  constructor(
    private readonly found: Recognised,
    private readonly project: Project,
  ) {}

  /** Converts a template after its children. `at` is its path in the file. */
  async convert(tree: TemplateTree, at: Path = [], stackPath: Path = []): Promise<Module> {
    const nested = new Map<string, ChildModule>();
    for (const [id, child] of tree.children) {
      const below = [...stackPath, id];
      nested.set(id, this.children.add(await this.convert(child, [...at, ...child.path], below), below));
    }
    const children = [...nested.values()];
    const code = await this.write(tree, at, nested);
    return { code, definition: define(code, children), children };
  }

  /**
   * Writes the code with all the builder's conveniences, and compiles it. Where one of them refused or changed a
   * value, that value is written verbatim in the next attempt, so no importer has to mirror every rule of its emitter.
   */
  private async write(tree: TemplateTree, at: Path, nested: ReadonlyMap<string, ChildModule>): Promise<string> {
    const { provider, importer, source } = this.found;
    const settings = provider === DEFAULT_PROVIDER ? '' : `{ provider: '${provider}' }, `;
    const head = `${OPENING}template(${settings}(t) => {\n`;
    const comments = source
      .comments()
      .filter(({ path }) => isWithin(path, at))
      .map((comment) => ({ ...comment, path: comment.path.slice(at.length) }))
      .filter(({ path }) => ![...tree.children.values()].some((child) => isWithin(path, child.path)));
    const references = new Map(
      [...nested].map(([id, { identifier }]) => [id, use({ about: id, identifier, used: true })]),
    );
    const mismatchesOf = (code: string, paths?: (Path | undefined)[]): Promise<Mismatch[]> =>
      check(define(code, [...nested.values()]), tree.whole, importer, this.project, paths);
    const marks = new Marks();
    for (let attempt = 1; ; attempt++) {
      const statements = await importer.convert(tree.document, marks, references);
      const texts = printBody(statements, comments);
      const draft = `${head}${texts.join('')}});\n`;
      const mismatches = await mismatchesOf(draft, pathsByLine(head, texts, statements));
      if (mismatches.length === 0) {
        const code = await formatted(draft);
        const late = code === draft ? [] : await mismatchesOf(code);
        return late.length === 0 ? code : this.refuse(late, at);
      }
      if (attempt === MAX_ATTEMPTS || !marks.widen(mismatches.map(({ path = [] }) => path)))
        this.refuse(mismatches, at);
    }
  }

  private refuse(mismatches: readonly Mismatch[], at: Path): never {
    const problemOf = ({ path = [], error }: Mismatch): Problem => ({
      message: error
        ? `the converted code would not compile: ${error.message}`
        : `the converted code would not print ${[...at, ...path].join('.')} as the original has it`,
      place: this.found.source.placeOf([...at, ...path]),
      hint: 'mend the original, or put it in sparkleformation/ as it is and inherit from it',
    });
    throw new SparkleError(mismatches.slice(0, MAX_PROBLEMS).map(problemOf));
  }
}

/** For each line of a module, from 1, the path in the document that its statement came from. */
function pathsByLine(head: string, texts: readonly string[], statements: readonly Code[]): (Path | undefined)[] {
  const lines = (text: string, path?: Path): (Path | undefined)[] => Array(text.split('\n').length - 1).fill(path);
  return [undefined, ...lines(head), ...texts.flatMap((text, index) => lines(text, statements[index]?.at))];
}
