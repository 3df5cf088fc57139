import { join } from 'node:path';
import type { Compilation } from '../../compiler/compilation.js';
import { type CompileOptions, compileIn, type PipelineOptions } from '../../compiler/compile.js';
import { family } from '../../compiler/compose/composed.js';
import { lineageOf } from '../../compiler/compose/lineage.js';
import { Project } from '../../compiler/project.js';
import { ANY_PROVIDER, DEFAULT_PROVIDER } from '../../dsl/definitions/definitions.js';
import { listFiles } from '../../files/listing.js';
import { templateKey } from '../../packs/template-index.js';
import { SparkleError, UsageError } from '../../support/errors.js';
import { isRubyFile, rubyFileError } from '../../support/ruby.js';
import { COMPILE_ERROR, type Finding, inOrder } from './finding.js';
import { failure } from './review.js';
import { warmUpChecks } from './warm-up.js';

/** Stands for every template of a project and its packs. */
export const EVERY: object = Object.freeze({});

export type Judge = (compilation: Compilation, project: Project) => Promise<Finding[]>;

export interface Survey {
  readonly findings: Finding[];
  /** How many templates were looked at. */
  readonly templates: number;
}

export interface SurveyOptions extends CompileOptions, Pick<PipelineOptions, 'assets'> {
  /** When to start the provider's slow checks while a template compiles. */
  readonly warmUp?: 'always' | 'after a change';
}

interface Candidate {
  readonly name: string;
  readonly provider: string;
}

/** Compiles one template, or all, and checks each. Any failure but wrong usage becomes a finding. */
export async function survey(which: string | object, given: SurveyOptions, judge: Judge): Promise<Survey> {
  let project: Project | undefined;
  try {
    project = new Project(given);
    const options = { ...given, onProvider: given.warmUp && warmUpChecks(project, given.warmUp === 'always') };
    if (which === EVERY) return await surveyAll(project, options, judge);
    return { findings: await judge(await compileIn(project, which, options), project), templates: 1 };
  } catch (error) {
    if (error instanceof UsageError) throw error;
    return { findings: await failure(error, project), templates: which === EVERY ? 0 : 1 };
  }
}

async function surveyAll(project: Project, options: CompileOptions, judge: Judge): Promise<Survey> {
  const findings: Finding[] = [];
  const candidates = await candidatesIn(project, options.provider, findings);
  const inherited = new Set<string>();
  const nested = new Set<string>();
  const results = new Map<string, { findings: Finding[]; needsValues: boolean; isEmpty: boolean }>();

  for (const [key, { name, provider }] of candidates) {
    const result = { findings: [] as Finding[], needsValues: false, isEmpty: false };
    results.set(key, result);
    try {
      const lineage = await lineageOf(project.templates, await project.templates.find(name, provider));
      for (const base of lineage) if (keyOf(base.name, provider) !== key) inherited.add(keyOf(base.name, provider));
      const compilation = await compileIn(project, name, {
        ...options,
        allowsUnknownNames: true,
        provider,
        async ask({ name: wanted, declaration }) {
          result.needsValues ||= declaration.default === undefined && !wanted.includes('__');
          return undefined;
        },
      });
      for (const child of family(compilation.root).slice(1)) nested.add(keyOf(child.template, provider));
      result.isEmpty = compilation.root.body[compilation.provider.dialect.keys.resources] === undefined;
      result.findings = await judge(compilation, project);
    } catch (error) {
      if (error instanceof UsageError) throw error;
      result.findings = await failure(error, project);
    }
  }

  for (const [key, { findings: own, needsValues, isEmpty }] of results) {
    // A template that cannot compile alone is checked through the templates that inherit or nest it.
    const isPartial = isEmpty || own.some(({ rule }) => rule === COMPILE_ERROR);
    if (!(inherited.has(key) && isPartial) && !(nested.has(key) && needsValues)) findings.push(...own);
  }
  return { findings: inOrder(findings), templates: candidates.size };
}

async function candidatesIn(
  project: Project,
  wanted: string | undefined,
  findings: Finding[],
): Promise<Map<string, Candidate>> {
  const candidates = new Map<string, Candidate>();
  for (const item of project.templates.index.all()) {
    try {
      for (const { name, definition } of await project.templates.load(item)) {
        const provider = definition.provider === ANY_PROVIDER ? (wanted ?? DEFAULT_PROVIDER) : definition.provider;
        if (provider === (wanted ?? provider)) candidates.set(keyOf(name, provider), { name, provider });
      }
    } catch (error) {
      findings.push(...(await failure(error, project)));
    }
  }
  if (candidates.size > 0 || findings.length > 0) return candidates;
  const folder = project.packs.at(-1)?.folder ?? '';
  const ruby = listFiles(folder).find(isRubyFile);
  if (ruby !== undefined) throw rubyFileError(join(folder, ruby));
  throw new SparkleError({
    message: `there are no templates${wanted ? ` for ${wanted}` : ''} in ${folder}`,
    hint: 'name the folder that holds sparkleformation/ with --base-directory',
  });
}

function keyOf(name: string, provider: string): string {
  return `${provider} ${templateKey(name)}`;
}
