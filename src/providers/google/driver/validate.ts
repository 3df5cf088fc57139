import { randomBytes } from 'node:crypto';
import { toYaml } from '../../../files/print-yaml.js';
import type { Problem } from '../../../support/errors.js';
import { asMap, type Json, type JsonMap, mapValues } from '../../../support/values.js';
import type { DeployRequest } from '../../contract/driver.js';
import type { ParameterInfo } from '../../contract/templates.js';
import { configOf, rootOf, rootSchemaOf } from '../model/files.js';
import { schemaFile } from '../model/names.js';
import { readParameter } from '../model/parameters.js';
import { hasFailed } from './api.js';
import { RequestError } from './errors.js';
import { errorOf, preview, removePreviewOnly } from './previews.js';
import type { Session } from './session.js';
import { submissionOf } from './submission.js';

/** The service checks a template only by previewing it, so this previews a deployment of its own and removes it. */
export async function validateTemplate(session: Session, request: DeployRequest): Promise<Problem[]> {
  const submission = submissionOf(session, request);
  const document = request.bundle?.document ?? {};
  const schema = rootSchemaOf(document);
  // A parameter that has no value gets a sample, and loses the constraints that the sample may break.
  const properties = mapValues(asMap(schema.properties), (declared, name) =>
    Object.hasOwn(submission.values, name) ? declared : { default: sample(readParameter(asMap(declared))) },
  );
  const relaxed: JsonMap = { ...schema, properties };
  delete relaxed.required;
  const imports = { ...submission.imports, [schemaFile(String(rootOf(configOf(document))?.type))]: toYaml(relaxed) };
  try {
    const name = `sfn-validate-${randomBytes(6).toString('hex')}`;
    const { operation, deployment } = await preview(session, name, { ...submission, imports }, {});
    await removePreviewOnly(session, deployment);
    return hasFailed(operation) ? [...errorOf(session, operation).problems] : [];
  } catch (error) {
    if (error instanceof RequestError && error.status === 400) return [...error.problems];
    throw error;
  }
}

function sample({ kind, allowedValues, minValue }: ParameterInfo): Json {
  const allowed = allowedValues?.[0] as Json | undefined;
  if (kind === 'list') return [allowed ?? 'sample'];
  return allowed ?? { string: 'sample', number: minValue ?? 1, boolean: false, object: {} }[kind];
}
