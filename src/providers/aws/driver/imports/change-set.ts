import type { Parameter } from '@aws-sdk/client-cloudformation';
import { SparkleError } from '../../../../support/errors.js';
import type { JsonMap } from '../../../../support/values.js';
import type { Adoption } from '../../../contract/adoption.js';
import { alreadyHeld, cannotAdopt } from '../../../neutral/adoption.js';
import { importRefusalIn } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { capabilitiesOf } from '../plans/capabilities.js';
import { type ChangeSetRequest, makeChangeSet } from '../plans/change-set.js';
import type { Submission } from '../plans/submission.js';
import { stageTemplates } from '../s3/templates.js';
import { IMPORT_LABEL, NEW_IMPORT_LABEL } from '../stacks/lookup.js';

/** The import into one stack. Saved plans hold it. */
export type ImportStep = {
  /** `''`, or `Child/Grandchild`. */
  readonly path: string;
  readonly stackId: string;
  readonly changeSetId: string;
};

interface Import {
  readonly path: string;
  readonly adoptions: readonly Adoption[];
  readonly template: JsonMap;
  readonly parameters: Parameter[];
}

/** Makes the change set of an import, which is when CloudFormation checks that each resource exists and is free. */
export async function makeImportStep(session: Session, update: Submission, step: Import): Promise<ImportStep> {
  const { path, adoptions, template } = step;
  const { body, url } = await stageTemplates(session, update.request, template);
  const submission: ChangeSetRequest = {
    request: update.request,
    document: template,
    digest: update.stack ? IMPORT_LABEL : NEW_IMPORT_LABEL,
    // An import may not set tags, topics or a role. Left out, they stay as they are.
    input: {
      StackName: update.live.get(path)?.id ?? update.request.name,
      ...(url ? { TemplateURL: url } : { TemplateBody: body }),
      Parameters: step.parameters,
      Capabilities: capabilitiesOf(template),
    },
    changeSetOptions: {
      ChangeSetType: 'IMPORT',
      ResourcesToImport: adoptions.map(({ id, type, identifier }) => ({
        LogicalResourceId: id,
        ResourceType: type,
        ResourceIdentifier: Object.fromEntries(Object.entries(identifier)),
      })),
    },
  };
  const attempt = { capabilities: submission.input.Capabilities, nested: false };
  const { set } = await makeChangeSet(session, submission, attempt).catch((error: unknown) => {
    throw explained(error, adoptions, update);
  });
  if (!set?.details.StackId)
    throw new SparkleError(`CloudFormation found nothing to import into '${update.request.name}'`);
  return { path, stackId: set.details.StackId, changeSetId: set.id };
}

export function notFound(adoption: Adoption, reason: string): SparkleError {
  const hint = "check the identifier, and the location's account and region; to create the resource, remove t.adopt";
  return cannotAdopt(adoption, reason, hint);
}

function explained(error: unknown, adoptions: readonly Adoption[], { live, request }: Submission): unknown {
  const reason = error instanceof SparkleError ? (error.problems[0]?.message ?? '') : '';
  const refusal = importRefusalIn(reason);
  const words = reason.split(/[\s,'"[\]|()]+/).flatMap((word) => [word, word.replace(/[.:]$/, '')]);
  const isMentioned = ({ identifier, type }: Adoption): boolean =>
    (refusal?.kind === 'unsupported' ? [type] : Object.values(identifier)).some((text) => words.includes(text));
  const adoption = adoptions.find(isMentioned) ?? (adoptions.length === 1 ? adoptions[0] : undefined);
  if (!refusal || !adoption) return error;
  switch (refusal.kind) {
    case 'held': {
      const name = /:stack\/([^/]+)/.exec(refusal.stack)?.[1] ?? refusal.stack;
      const own = live.get(adoption.stack)?.id;
      return alreadyHeld(adoption, name, own === refusal.stack || (adoption.stack === '' && name === request.name));
    }
    case 'absent':
      return notFound(adoption, `it does not exist (${reason})`);
    case 'unsupported':
      return cannotAdopt(
        adoption,
        `CloudFormation does not import ${adoption.type}`,
        'remove t.adopt, and let the stack create one',
      );
  }
}
