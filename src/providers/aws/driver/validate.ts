import type { Problem } from '../../../support/errors.js';
import type { DeployRequest } from '../../contract/driver.js';
import { detachChildren } from '../model/files.js';
import { templatesIn } from '../model/templates.js';
import { hasCode } from './client/errors.js';
import type { Session } from './client/session.js';
import { stageText } from './s3/templates.js';

/** Stands for a child's URL, which ValidateTemplate does not follow. */
const ANY_URL = 'https://s3.amazonaws.com/bucket/template.json';

/** Sends the root and each child to ValidateTemplate. Only a template too large to send inline is uploaded. */
export async function validateTemplates(session: Session, request: DeployRequest): Promise<Problem[]> {
  session.addSecrets(request);
  const problems: Problem[] = [];
  for (const [path, template] of request.bundle ? templatesIn(request.bundle.document) : []) {
    const { body, url } = await stageText(session, request, JSON.stringify(detachChildren(template, () => ANY_URL)));
    const input = url ? { TemplateURL: url } : { TemplateBody: body };
    try {
      await session.call('validate the template', () => session.api.validateTemplate(input));
    } catch (error) {
      if (!hasCode(error, /^ValidationError$/)) throw error;
      // moto wraps every finding in its message for a missing stack.
      const message = error.reason.replace(/^Stack with id (.*) does not exist$/s, '$1');
      problems.push({ message, ...(path && { context: `in nested stack ${path}` }) });
    }
  }
  return problems;
}
