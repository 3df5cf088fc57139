import { basename, join } from 'node:path';
import type { Project } from '../../compiler/project.js';
import { ANY_PROVIDER } from '../../dsl/definitions/definitions.js';
import { isRule, type Rule } from '../../dsl/definitions/rule.js';
import { isSource, listFiles } from '../../files/listing.js';
import type { Pack } from '../../packs/pack.js';
import { RULES_FOLDER } from '../../packs/template-index.js';
import type { Checks } from '../../providers/contract/checks.js';
import { PROVIDER_NAMES } from '../../providers/index.js';
import { type Problem, SparkleError } from '../../support/errors.js';
import { fold, suggest } from '../../support/names.js';

/** Files in `rules/` that are documentation or data, and not rules. */
const INERT = /^[^.]*$|\.(md|txt|json|ya?ml|csv|map)$/i;

/** What the packs' `rules/` hold. A rule or a file replaces the one of its name in a lower pack. */
export interface Rulebook {
  readonly rules: readonly Rule[];
  /** The files in a cloud's policy language. */
  readonly policies: readonly string[];
}

/** Loads every rule. Any that cannot be loaded is an error, as a policy that is not applied must not pass. */
export async function loadRulebook(project: Project): Promise<Rulebook> {
  const rules = new Map<string, { rule: Rule; pack: Pack }>();
  const policies = new Map<string, string>();
  const problems: Problem[] = [];

  function add(rule: Rule, pack: Pack, file: string): void {
    const key = `${rule.provider} ${fold(rule.name)}`;
    const known = rules.get(key);
    const place = rule.place() ?? { file };
    const providers = [...PROVIDER_NAMES, ANY_PROVIDER];
    if (!providers.includes(rule.provider)) {
      problems.push({
        message: `no provider named '${rule.provider}'`,
        place,
        hint: suggest(rule.provider, providers),
      });
    } else if (known?.pack === pack && known.rule !== rule) {
      const message = `the rule '${rule.name}' is defined twice in the pack ${pack.name}`;
      problems.push({
        message,
        place,
        related: [known.rule.place() ?? { file }],
        hint: 'rename or remove one of them',
      });
    } else rules.set(key, { rule, pack });
  }

  for (const pack of project.packs) {
    for (const name of listFiles(join(pack.folder, RULES_FOLDER))) {
      const file = join(pack.folder, RULES_FOLDER, name);
      if (basename(name).startsWith('_') || INERT.test(basename(name))) continue;
      if (!isSource(name)) {
        policies.set(name, file);
        continue;
      }
      try {
        for (const rule of await rulesIn(file, project)) add(rule, pack, file);
      } catch (error) {
        if (!(error instanceof SparkleError)) throw error;
        problems.push(...error.problems);
      }
    }
  }
  for (const file of policies.values()) {
    if (await isPolicy(file, project)) continue;
    const hint = 'rules are TypeScript, JavaScript or Guard files; start the name of any other file with _';
    problems.push({
      message: `${basename(file)} is in no language that rules can be read from`,
      place: { file },
      hint,
    });
  }
  if (problems.length > 0) throw new SparkleError(problems);
  return { rules: [...rules.values()].map(({ rule }) => rule), policies: [...policies.values()] };
}

async function rulesIn(file: string, project: Project): Promise<Rule[]> {
  const rules = Object.values(await project.modules.load(file))
    .flat()
    .filter(isRule);
  if (rules.length > 0) return rules;
  throw new SparkleError({
    message: `${basename(file)} exports no rule`,
    place: { file },
    hint: "write export default rule('name', (stack) => { … }); start the name of a helper file with _",
  });
}

export function isReadBy({ policies }: Checks, file: string): boolean {
  return policies !== undefined && file.toLowerCase().endsWith(policies.extension);
}

async function isPolicy(file: string, project: Project): Promise<boolean> {
  for (const name of PROVIDER_NAMES) {
    const checks = await (await project.provider(name)).checks?.();
    if (checks && isReadBy(checks, file)) return true;
  }
  return false;
}
