import type { CloudIdentity } from '../../../contract/driver.js';
import { AwsError, isCredentialsError } from './errors.js';
import type { Session } from './session.js';

export interface IdentityLookup {
  readonly identity: CloudIdentity;
  /** Why the identity lacks its account. */
  readonly failure?: AwsError;
}

/** The account and region that the credentials lead to. If STS is not available, a notice says so. */
export async function lookUpIdentity(session: Session): Promise<IdentityLookup> {
  const region = await session.region();
  const { STS } = await import('@aws-sdk/client-sts');
  const sts = await session.client(STS);
  try {
    const ask = (): Promise<{ Account?: string }> => sts.getCallerIdentity({});
    const { Account: account } = await session.callOptional('find out which account the credentials belong to', ask);
    return { identity: { ...(account && { account }), region } };
  } catch (error) {
    if (!(error instanceof AwsError) || isCredentialsError(error)) throw error;
    session.notifyOnce(`the AWS account is not known, because sts:GetCallerIdentity failed: ${error.reason}`);
    return { identity: { region }, failure: error };
  }
}
